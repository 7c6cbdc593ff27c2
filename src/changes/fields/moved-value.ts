// `movedFrom`, in a value. As in the schema, a nested field is first made a key of the object itself, and last put in its place.

import { isObject } from '../../joi/is-object';
import { flagsOf, keyAt, type Schema } from '../../joi/schema';
import { isKeyless, keyMarkOf } from '../schemas/marks';
import { own, setKey, toJson, withPrototypeOf } from '../values/data';
import type { Convert, Run } from '../values/run';
import type { Place } from './moved-peers';


type Holder = Record<string, unknown>;

type Edit = (root: Holder, copies: Copies) => void;


/** A form as one version has it, and with the places made keys of its own. Both are absent where there is no schema. */
export interface Forms {
    readonly nested: Schema | undefined;
    readonly flat: Schema | undefined;
}


/** Takes each field out of its nested object. An object that is only there for such fields goes. */
export function gather(places: readonly Place[], forms: Forms, isRequest: boolean): Convert | undefined {

    const holders = holdersOf(places).reverse().map((path) => ({ path, fate: fateOf(path, forms) }));

    return forObjects(places, isRequest, (root, copies) => {

        for (const { name, path } of places) {
            delete root[name];
            move(copies.along(path.slice(0, -1), false), lastOf(path), root, name, copies.run);
        }

        for (const { path, fate } of holders) {
            const parent = copies.along(path.slice(0, -1), false);
            const holder = parent && own(parent, lastOf(path));

            if (fate === 'only for them' || (fate === 'unknown' && isObject(holder) && !Object.keys(holder).length)) {
                delete parent?.[lastOf(path)];
            }
        }
    });
}


/** Puts each field in its nested object, which is made if it is needed. What stood in the field's place is not that field. */
export function scatter(places: readonly Place[], forms: Forms, isRequest: boolean): Convert | undefined {

    const holders = holdersOf(places).map((path) => {

        const { nested } = forms;
        const schema = nested && keyAt(nested, path);
        const cover = nested && keyMarkOf(nested, path.join('.'))?.cover;
        const isOwn = fateOf(path, forms) === 'only for them';

        // The route's schema takes a removed field only with a note, and no client has sent this one

        const note = isRequest && cover?.removed ? { covering: { cover, older: undefined } } : undefined;

        // A required object is made only if the other version lacks it

        const isNew = isOwn || places.some((place) => place.isInAdded && place.path[0] === path[0]);
        const isRequired = isNew && schema !== undefined && flagsOf(schema).presence === 'required';

        return { path, isOwn, note, isRequired };
    });

    return forObjects(places, isRequest, (root, copies) => {

        for (const { path, isOwn } of holders) {
            if (isOwn) {
                delete copies.along(path.slice(0, -1), false)?.[lastOf(path)];
            }
        }

        for (const { name, path } of places) {
            const holder = copies.along(path.slice(0, -1), own(root, name) !== undefined);

            delete holder?.[lastOf(path)];
            move(root, name, holder, lastOf(path), copies.run);
        }

        for (const { path, isRequired, note } of holders) {
            if (isRequired && copies.along(path.slice(0, -1), false)) {
                copies.along(path, true);
            }

            if (note) {
                copies.run.notes.put(root, lastOf(path), note);
            }
        }
    });
}


/** The objects of one value that have been copied, and so may be edited. */
class Copies {

    readonly root: Holder;
    readonly run: Run;

    readonly #isRequest: boolean;
    readonly #made = new Set<unknown>();

    constructor(root: Holder, run: Run, isRequest: boolean) {

        this.run = run;
        this.#isRequest = isRequest;
        this.root = this.#copy(root, root);
    }

    /** The object at a path, if there is one or `makes` says to make it. */
    along(path: readonly string[], makes: boolean): Holder | undefined {

        let holder = this.root;

        for (const key of path) {
            const given = own(holder, key);
            const json = this.#isRequest ? given : toJson(given);

            if (!isObject(json) && !makes) {
                return undefined;
            }

            const next = isObject(json) && this.#made.has(json) ? json : this.#copy(isObject(json) ? json : {}, given);

            setKey(holder, key, next);
            holder = next;
        }

        return holder;
    }

    #copy(json: Holder, source: unknown): Holder {

        const copy = { ...json };

        this.#made.add(copy);
        this.run.notes.carry(source, copy);

        return this.#isRequest ? withPrototypeOf(json, copy) : copy;
    }
}


function forObjects(places: readonly Place[], isRequest: boolean, edit: Edit): Convert | undefined {

    if (!places.length) {
        return undefined;
    }

    return (value, run) => {

        if (!isObject(value)) {
            return value;
        }

        const copies = new Copies(value, run, isRequest);

        edit(copies.root, copies);
        return copies.root;
    };
}


// A field's note goes with it, and takes the place of any other

function move(from: Holder | undefined, key: string, to: Holder | undefined, name: string, { notes }: Run): void {

    const value = from && own(from, key);
    const note = notes.of(from)?.get(key);

    delete from?.[key];

    if (to && value !== undefined) {
        setKey(to, name, value);
    }

    if (to && (note ?? notes.of(to)?.has(name))) {
        notes.put(to, name, { ...note });
    }
}


// The paths of the objects around the places, outermost first

function holdersOf(places: readonly Place[]): (readonly string[])[] {

    const paths = places.flatMap(({ path }) => path.slice(1).map((key, index) => path.slice(0, index + 1)));
    return [...new Map(paths.map((path) => [path.join('.'), path])).values()].sort((a, b) => a.length - b.length);
}


function fateOf(path: readonly string[], { nested, flat }: Forms): 'only for them' | 'stays' | 'unknown' {

    if (!nested || isKeyless(nested) || !keyAt(nested, path)) {
        return 'unknown';
    }

    return keyAt(flat as Schema, path) ? 'stays' : 'only for them';         // It was made from `nested`
}


function lastOf(path: readonly string[]): string {

    return String(path.at(-1));
}
