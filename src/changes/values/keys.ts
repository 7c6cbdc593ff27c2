// Gives an object its keys in another version, each in the place that it had

import { isObject } from '../../joi/is-object';
import type { KeyConversion } from '../fields/kind';
import { own, setKey, withPrototypeOf } from './data';
import type { Covering, Note, NoteKey } from './notes';
import { chain, type Convert } from './run';


export interface KeyPlan extends KeyConversion {

    /** The cover that a value comes under here, if an older change has filled it in. */
    readonly covering?: Covering | undefined;
}


/** What becomes of a key. It is dropped if it has no `to`. */
interface Move {
    readonly to?: string | undefined;
    readonly convert?: Convert | undefined;
    readonly covering?: Covering | undefined;
}


/** A name in `dropped` is dropped unless it is where one of `keys` is read. `gather` makes nested fields keys of the object first. */
export function keysConverter(keys: readonly KeyPlan[], dropped: readonly string[], isRequest: boolean, gather?: Convert): Convert | undefined {

    const moves = new Map<NoteKey, Move>(dropped.map((name) => [name, {}]));
    const supplies = keys.flatMap(({ to, supply }) => (supply && to !== undefined ? { to, supply } : []));

    for (const { from, to, converts, covering } of keys) {
        if (from !== undefined) {
            moves.set(from, { to, convert: chain(converts), covering });
        }
    }

    if (!moves.size && !supplies.length) {
        return undefined;
    }

    // The items of a list often share one map of notes

    let last: { from: unknown; to: Map<NoteKey, Note> } | undefined;

    return (given, run, preferences) => {

        const object = gather ? gather(given, run, preferences) : given;

        if (!isObject(object)) {
            return object;
        }

        const result: Record<string, unknown> = {};

        for (const key of Object.keys(object)) {
            const move = moves.get(key);
            const value = object[key];

            if (!move) {
                setKey(result, key, value);
            }
            else if (move.to !== undefined) {
                const isSkipped = value === undefined || value === null;
                setKey(result, move.to, move.convert && !isSkipped ? move.convert(value, run, preferences) : value);
            }
        }

        const notes = run.notes.of(object);

        if (notes) {
            last = last?.from === notes ? last : { from: notes, to: moveNotes(notes, moves) };
            run.notes.set(result, last.to);
        }

        for (const { to, supply } of supplies) {
            const supplied = supply(own(result, to), { object: given as object, run, preferences });        // As is what was made of it

            if (supplied) {
                setKey(result, to, supplied.value);
                run.notes.put(result, to, supplied.note);
            }

            if (supplied && supplied.value === undefined) {
                delete result[to];
            }
        }

        return isRequest ? withPrototypeOf(object, result) : result;
    };
}


function moveNotes(notes: ReadonlyMap<NoteKey, Note>, moves: ReadonlyMap<NoteKey, Move>): Map<NoteKey, Note> {

    const moved = new Map<NoteKey, Note>();

    for (const [key, note] of notes) {
        const move = moves.get(key);

        if (!move) {
            moved.set(key, note);
        }
        else if (move.to !== undefined) {
            moved.set(move.to, note.fill && !note.covering ? { ...note, covering: move.covering } : note);
        }
    }

    return moved;
}
