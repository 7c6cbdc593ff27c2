// Gives an object its keys in another version, each in the place that it had

import { isObject } from '../../joi/is-object';
import type { Preferences } from '../../joi/schema';
import type { KeyConversion } from '../fields/kind';
import { own, setKey, withPrototypeOf } from './data';
import type { Covering, Note, NoteKey } from './notes';
import { chain, type Convert, type Run, type Supply } from './run';


export interface KeyPlan extends KeyConversion {

    /** The cover that a value comes under here, if an older change has filled it in. */
    readonly covering?: Covering | undefined;
}


/** What becomes of a key. It is dropped if it has no `to`. */
interface Move {
    readonly to?: string | undefined;
    readonly converts: readonly Convert[];
    readonly covering?: Covering | undefined;
}

type Moves = ReadonlyMap<NoteKey, Move>;

/** One that does nothing else shows its moves, so that it can be joined to the next. */
type Mover = Convert & { readonly moves?: Moves };


const DROP: Move = Object.freeze({ converts: [] });


/** A name in `dropped` is dropped unless one of `keys` is read there. `gather` first makes nested fields keys of the object. */
export function keysConverter(keys: readonly KeyPlan[], dropped: readonly string[], isRequest: boolean, gather?: Convert): Convert | undefined {

    const moves = new Map<NoteKey, Move>(dropped.map((name) => [name, DROP]));
    const supplies = keys.flatMap(({ to, supply }) => (supply && to !== undefined ? { to, supply } : []));

    for (const { from, to, converts, covering } of keys) {
        if (from !== undefined) {
            moves.set(from, { to, converts, covering });
        }
    }

    const move = mover(moves, isRequest);

    if (!supplies.length) {
        return chain([gather, moves.size ? move : undefined]);
    }

    return supplying(chain([gather, move]) as Convert, supplies);           // There is at least one
}


/** As `chain`, but an object is copied once for a run of conversions that only move its keys. */
export function chainMoves(converts: readonly (Convert | undefined)[], isRequest: boolean): Convert | undefined {

    const joined: Mover[] = [];

    for (const convert of converts.filter((each): each is Mover => each !== undefined)) {
        const last = joined.at(-1);

        if (last?.moves && convert.moves) {
            joined.splice(-1, 1, mover(join(last.moves, convert.moves), isRequest));
        }
        else {
            joined.push(convert);
        }
    }

    return chain(joined);
}


function mover(moves: Moves, isRequest: boolean): Mover {

    // The items of a list often share one map of notes

    let last: { from: unknown; to: Map<NoteKey, Note> } | undefined;

    const convert: Convert = (object, run, preferences) => {

        if (!isObject(object)) {
            return object;
        }

        const result: Record<string, unknown> = {};

        for (const key of Object.keys(object)) {
            const move = moves.get(key);

            if (!move) {
                setKey(result, key, object[key]);
            }
            else if (move.to !== undefined) {
                setKey(result, move.to, convertValue(object[key], move, run, preferences));
            }
        }

        const notes = run.notes.of(object);

        if (notes) {
            last = last?.from === notes ? last : { from: notes, to: moveNotes(notes, moves) };
            run.notes.set(result, last.to);
        }

        return isRequest ? withPrototypeOf(object, result) : result;
    };

    return Object.assign(convert, { moves });
}


function convertValue(given: unknown, { converts }: Move, run: Run, preferences: Preferences): unknown {

    let value = given;

    for (let i = 0; i < converts.length && value !== undefined && value !== null; ++i) {
        value = (converts[i] as Convert)(value, run, preferences);          // It is in range
    }

    return value;
}


// `move` makes a new object, which may be edited

function supplying(move: Convert, supplies: readonly { to: string; supply: Supply }[]): Convert {

    return (object, run, preferences) => {

        if (!isObject(object)) {
            return object;
        }

        const result = move(object, run, preferences) as Record<string, unknown>;       // As is what it is given

        for (const { to, supply } of supplies) {
            const supplied = supply(own(result, to), { object, run, preferences });

            if (supplied) {
                setKey(result, to, supplied.value);
                run.notes.put(result, to, supplied.note);
            }

            if (supplied && supplied.value === undefined) {
                delete result[to];
            }
        }

        return result;
    };
}


function join(first: Moves, second: Moves): Moves {

    const joined = new Map(second);

    for (const [key, move] of first) {
        const next = move.to === undefined ? undefined : second.get(move.to);
        const both = next && { to: next.to, converts: [...move.converts, ...next.converts], covering: move.covering ?? next.covering };

        joined.set(key, both ?? move);
    }

    return joined;
}


function moveNotes(notes: ReadonlyMap<NoteKey, Note>, moves: Moves): Map<NoteKey, Note> {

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
