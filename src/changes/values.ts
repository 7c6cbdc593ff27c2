// Reading and copying the app's values. None is ever changed in place.

import * as Hoek from '@hapi/hoek';

import { isObject } from '../joi/is-object';


/** How deep a request's objects and arrays may nest. joi and the conversions recurse, and must not run out of stack. */
export const MAX_DEPTH = 512;


/** What JSON.stringify would make of a value, at the top only. A Date or a Buffer stays what it is. */
export function toJson(value: unknown): unknown {

    const { toJSON }: { toJSON?: unknown } = typeof value === 'object' && value !== null ? value : {};
    return typeof toJSON === 'function' && !(value instanceof Date) && !Buffer.isBuffer(value) ? toJSON.call(value, '') : value;
}


/** A copy that shares nothing with `value`, and in which no object stands at two places. */
export function deepCopy(value: unknown): unknown {

    const json = toJson(value);

    if (typeof json !== 'object' || json === null) {
        return json;
    }

    if (Array.isArray(json)) {
        return json.map(deepCopy);
    }

    if (json instanceof Date || json instanceof Map || json instanceof Set || Buffer.isBuffer(json)) {
        return Hoek.clone(json);
    }

    const copy: Record<string, unknown> = { ...json };      // Spreading keeps `__proto__` as data

    for (const key of Object.keys(copy)) {
        copy[key] = deepCopy(copy[key]);
    }

    return copy;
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


/** Gives a request's converted object the prototype of the one that it was made from: a query has none. */
export function withPrototypeOf(source: object, copy: Record<string, unknown>): Record<string, unknown> {

    const prototype = Object.getPrototypeOf(source) as object | null;       // Typed `any`

    if (prototype !== Object.prototype) {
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
