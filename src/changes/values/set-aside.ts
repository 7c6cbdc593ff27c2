// The route's schema must judge a request as it would a newest client's, so it is not shown the removed fields: a rule that
// counts keys, or a condition that looks at the object, would come out otherwise. They travel under a symbol, which joi
// does not see and which survives a copy that the app makes.

import { isObject } from '../../joi/is-object';
import type { Cover } from '../schemas/marks';
import { isContainer, setKey, shallowCopy, withPrototypeOf } from './data';
import type { Notes } from './notes';


const ASIDE = Symbol('hapi-apiv removed');

type Holder = Record<string, unknown> & { [ASIDE]?: Aside };

interface Removed {
    readonly key: string;
    readonly value: unknown;
    readonly cover: Cover;
}


/** Its field is private, so that `unique` finds two objects equal that differ only in this. */
class Aside {

    readonly #fields: readonly Removed[];

    constructor(fields: readonly Removed[]) {

        this.#fields = fields;
    }

    get fields(): readonly Removed[] {

        return this.#fields;
    }
}


/** The value with its removed fields set aside, at any depth; the value itself if it has none. */
export function setAside(value: unknown, notes: Notes): unknown {

    if (!isContainer(value)) {
        return value;
    }

    let result: Holder = value;

    for (const [key, child] of Object.entries(value)) {
        const cover = notes.of(value)?.get(key)?.covering?.cover;
        const inner = cover?.isRemoved ? undefined : setAside(child, notes);

        if (inner === child) {
            continue;
        }

        if (result === value) {
            result = withPrototypeOf(value, shallowCopy(value));
            notes.carry(value, result);
        }

        if (cover?.isRemoved) {
            result[ASIDE] = new Aside([...removedFrom(result), { key, value: child, cover }]);
            delete result[key];
        }
        else {
            setKey(result, key, inner);
        }
    }

    return result;
}


export function removedFrom(value: unknown): readonly Removed[] {

    return (isObject(value) ? (value as Holder)[ASIDE]?.fields : undefined) ?? [];      // Any object may be asked
}


/** A copy of an object with its own removed fields in sight again. */
export function shown(object: Record<string, unknown>): Record<string, unknown> {

    const copy = withPrototypeOf(object, { ...object });

    restore(copy);
    return copy;
}


/** Puts the fields back, wherever in what validation gave they have come to be. */
export function putBack(value: unknown, seen = new Set<unknown>()): void {

    if (typeof value !== 'object' || value === null || seen.has(value) || ArrayBuffer.isView(value)) {
        return;
    }

    const children: Iterable<unknown> = value instanceof Map || value instanceof Set ? value.values() : Object.values(value);

    seen.add(value);
    [...children].forEach((child) => putBack(child, seen));
    restore(value as Holder);           // As above
}


function restore(holder: Holder): void {

    const fields = removedFrom(holder);

    if (fields.length && !Object.isFrozen(holder)) {
        fields.forEach(({ key, value }) => setKey(holder, key, value));
        delete holder[ASIDE];
    }
}
