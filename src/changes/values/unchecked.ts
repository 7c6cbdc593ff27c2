// The route's schema lets some covered values pass for the older schema to judge, once a `down` has run. Should that not
// find one again, it is not sent.

import * as Hoek from '@hapi/hoek';

import { isContainer, own, setKey, shallowCopy } from './data';
import type { Notes } from './notes';


type Container = Record<string, unknown>;


export interface Unchecked {
    readonly holder: Container;
    readonly key: string;
    readonly value: unknown;
}


export function noteUnchecked(fields: readonly Omit<Unchecked, 'value'>[], notes: Notes): void {

    for (const { holder, key } of fields) {
        notes.put(holder, key, { isUnchecked: true });
        notes.hasUnchecked = true;
    }
}


/** A `custom` or an `external` may have replaced a field's object with a copy. That is known by the field's key and value. */
export function findAgain(output: unknown, fields: readonly Unchecked[], notes: Notes): unknown {

    const containers = containersIn(output);
    const missing = new Map<string, Set<unknown>>();

    for (const { holder, key, value } of fields) {
        if (!containers.has(holder) || !Object.hasOwn(holder, key)) {
            missing.set(key, (missing.get(key) ?? new Set()).add(own(holder, key) ?? value));
        }
    }

    for (const [key, values] of missing) {
        const equalTo = (value: unknown): unknown[] => {

            return values.has(value) ? [value] : [...values].filter((each) => Hoek.deepEqual(each, value));
        };

        const copies = [...containers].filter((each) => Object.hasOwn(each, key) && equalTo(each[key]).length);
        const found = new Set(copies.flatMap((each) => equalTo(each[key])));

        noteUnchecked(copies.map((holder) => ({ holder, key })), notes);

        if (found.size < values.size) {
            notes.lost = key;
        }
    }

    return output;
}


function containersIn(value: unknown): Set<Container> {

    const found = new Set([value].filter(isContainer));

    for (const container of found) {
        Object.values(container).filter(isContainer).forEach((child) => found.add(child));
    }

    return found;
}


/** The value less the fields that are still unchecked, at any depth; the value itself if there are none. */
export function withoutUnchecked(value: unknown, notes: Notes): unknown {

    if (!isContainer(value)) {
        return value;
    }

    let result = value;

    for (const [key, child] of Object.entries(value)) {
        const inner = notes.of(value)?.get(key)?.isUnchecked ? undefined : withoutUnchecked(child, notes);

        if (inner !== child) {
            result = result === value ? shallowCopy(value) : result;
            setKey(result, key, inner);
        }
    }

    return result;
}
