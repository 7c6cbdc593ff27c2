// A document may come from any tool, or from a hand. So it is read as plain JSON, and no member is trusted to have its type.

import { isObject } from '../joi/is-object';


export type Json = Record<string, unknown>;

export const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];


export function objectOf(value: unknown): Json {

    return isObject(value) ? value : {};
}


export function listOf(value: unknown): unknown[] {

    return Array.isArray(value) ? value : [];
}


export function mapOf(value: unknown): Map<string, unknown> {

    return new Map(Object.entries(objectOf(value)));
}


export function typeOf(value: unknown): string {

    return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}


/** By code unit, which unlike `localeCompare` is the same on every machine. */
export function sortedBy<T>(items: Iterable<T>, keyOf: (item: T) => string): T[] {

    return [...items].map((item) => ({ item, key: keyOf(item) })).sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ item }) => item);
}


/** Without its undefined members. Its keys are not the app's own names. */
export function compact(object: Json): Json {

    const result: Json = {};

    for (const key of Object.keys(object)) {
        if (object[key] !== undefined) {
            result[key] = object[key];
        }
    }

    return result;
}


/** Nothing in place of an empty list or object. */
export function unlessEmpty<T extends object>(value: T): T | undefined {

    return Object.keys(value).length ? value : undefined;
}


/** One text for a value, whatever the order of its keys. */
export function canonical(value: unknown): string {

    return JSON.stringify(value, (key, item: unknown) => (isObject(item) ? Object.fromEntries(sortedBy(Object.entries(item), ([name]) => name)) : item));
}
