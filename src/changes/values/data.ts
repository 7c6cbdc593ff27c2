// Reading and copying the app's values. None is ever changed in place.

import * as Hoek from '@hapi/hoek';

import { isObject } from '../../joi/is-object';


/** How deep a request's objects and arrays may nest. joi and the conversions recurse, and must not run out of stack. */
export const MAX_DEPTH = 512;


/** What JSON.stringify would make of a value, at the top only. A Date or a Buffer stays what it is. */
export function toJson(value: unknown): unknown {

    return hasToJson(value) ? value.toJSON('') : value;
}


export function hasToJson(value: unknown): value is { toJSON(key: string): unknown } {

    if (typeof value !== 'object' || value === null) {
        return false;
    }

    const { toJSON }: { toJSON?: unknown } = value;
    return typeof toJSON === 'function' && !(value instanceof Date) && !Buffer.isBuffer(value);
}


/** Whether a value is an array, or an object that JSON shows by its keys. */
export function isContainer(value: unknown): value is Record<string, unknown> {

    if (typeof value !== 'object' || value === null) {
        return false;
    }

    return !(value instanceof Date || value instanceof Map || value instanceof Set || Buffer.isBuffer(value));
}


/** A copy that shares nothing with `value`, and in which no object stands at two places. `onCopy` is told of each container. */
export function deepCopy(value: unknown, onCopy?: (copy: object, source: unknown, json: Record<string, unknown>) => void): unknown {

    const json = toJson(value);

    if (!isContainer(json)) {
        return Hoek.clone(json);
    }

    const copy = shallowCopy(json);

    for (const key of Object.keys(copy)) {
        copy[key] = deepCopy(copy[key], onCopy);
    }

    onCopy?.(copy, value, json);
    return copy;
}


/** Of an array or an object. Spreading keeps `__proto__` as data. */
export function shallowCopy(container: Record<string, unknown>): Record<string, unknown> {

    const copy: object = Array.isArray(container) ? [...container as unknown[]] : { ...container };
    return copy as Record<string, unknown>;         // An array is read by index
}


/** A copy without some keys, or the object itself if it has none of them. */
export function without(object: Record<string, unknown>, keys: readonly string[]): Record<string, unknown> {

    if (!keys.some((key) => Object.hasOwn(object, key))) {
        return object;
    }

    return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}


/** False only if the JSON of a value has none of these keys, at any depth. It does not go far, as the value may hold itself. */
export function mayHaveKey(value: unknown, keys: ReadonlySet<string>, depth = 32): boolean {

    if (!isContainer(value)) {
        return false;
    }

    if (!depth || hasToJson(value)) {
        return true;
    }

    if (Array.isArray(value)) {
        return value.some((item) => mayHaveKey(item, keys, depth - 1));
    }

    return Object.keys(value).some((key) => keys.has(key) || mayHaveKey(value[key], keys, depth - 1));
}


export function own(object: Record<string, unknown>, key: string): unknown {

    return Object.hasOwn(object, key) ? object[key] : undefined;
}


export function setKey(object: Record<string, unknown>, key: string, value: unknown): void {

    if (key === '__proto__') {
        Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
    }
    else {
        object[key] = value;
    }
}


/** Gives a copy the prototype of the object that it was made from: a query has none. */
export function withPrototypeOf(source: object, copy: Record<string, unknown>): Record<string, unknown> {

    const prototype = Object.getPrototypeOf(source) as object | null;       // Typed `any`

    if (prototype !== Object.getPrototypeOf(copy)) {
        Object.setPrototypeOf(copy, prototype);
    }

    return copy;
}


export function isStream(value: unknown): boolean {

    return isObject(value) && typeof value.pipe === 'function';
}


export function isTooDeep(value: unknown, allowed = MAX_DEPTH): boolean {

    if (typeof value !== 'object' || value === null || Buffer.isBuffer(value) || isStream(value)) {
        return false;
    }

    return allowed === 0 || Object.values(value).some((child) => isTooDeep(child, allowed - 1));
}
