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
        const inner = cover?.removed ? undefined : setAside(child, notes);

        if (inner === child) {
            continue;
        }

        if (result === value) {
            result = withPrototypeOf(value, shallowCopy(value));
            notes.carry(value, result);
        }

        if (cover?.removed) {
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

    return restore(withPrototypeOf(object, { ...object }));
}


/** Puts the fields back, wherever in what validation gave they have come to be. What the app has frozen is replaced. */
export function putBack(value: unknown, seen = new Set<unknown>()): unknown {

    if (typeof value !== 'object' || value === null || seen.has(value) || ArrayBuffer.isView(value)) {
        return value;
    }

    seen.add(value);

    if (value instanceof Map || value instanceof Set) {
        value.forEach((child) => putBack(child, seen));
        return value;
    }

    const holder = value as Holder;             // As above
    const children = Object.entries(holder).map(([key, child]) => ({ key, child, restored: putBack(child, seen) }));
    const replaced = children.filter(({ child, restored }) => !Object.is(child, restored));

    if (!replaced.length && !removedFrom(holder).length) {
        return holder;
    }

    const isFrozen = Object.isFrozen(holder);
    const result = restore(isFrozen ? withPrototypeOf(holder, shallowCopy(holder)) : holder);

    replaced.forEach(({ key, restored }) => setKey(result, key, restored));
    return isFrozen ? Object.freeze(result) : result;
}


function restore(holder: Holder): Holder {

    removedFrom(holder).forEach(({ key, value }) => setKey(holder, key, value));
    delete holder[ASIDE];

    return holder;
}
