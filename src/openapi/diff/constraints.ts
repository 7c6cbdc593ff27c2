// What two variants of one type ask of a value itself, leaving aside what is inside it

import { canonical, listOf, objectOf } from '../json';
import { type Pair, WORDING } from './documents';
import { compareNotes } from './notes';
import type { Shift } from './types';
import { isInteger, matches, valuesOf, type Variant } from './variants';
import { changed } from './words';


/** A limit, as [value, whether the value itself is left out]. It is negated for an upper one, so that more is always tighter. */
type Limit = [number, boolean];

const SIZES = new Map([['string', 'Length'], ['array', 'Items'], ['object', 'Properties']]);

// Each of these only ever refuses values, and only those of its type

const RESTRICTIONS = new Map([
    ['pattern', 'string'], ['multipleOf', 'number'], ['uniqueItems', 'array'], ['contains', 'array'],
    ['propertyNames', 'object'], ['dependentRequired', 'object'], ['dependentSchemas', 'object'], ['format', undefined], ['not', undefined]
]);

const COMPARED = new Set([
    'type', 'nullable', 'enum', 'const', 'allOf', 'anyOf', 'oneOf', 'default', 'readOnly', 'writeOnly',
    'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'minLength', 'maxLength', 'minItems', 'maxItems', 'minProperties', 'maxProperties',
    'items', 'prefixItems', 'properties', 'patternProperties', 'additionalProperties', 'required'
]);

// A format, and one that takes all its values

const WIDER_FORMATS = new Map<unknown, string>([['int32', 'int64'], ['float', 'double'], ['uri', 'uri-reference']]);

const NEVER_EMPTY = new Set<unknown>(['date-time', 'date', 'time', 'duration', 'email', 'uuid', 'uri']);


export function compareConstraints(pair: Pair, before: Variant, after: Variant): Shift[] {

    const shifts: Shift[] = [];

    if (before.type === 'number' && isInteger(before) !== isInteger(after)) {
        shifts.push(isInteger(after) ? { effect: 'tighter', text: 'is now an integer' } : { effect: 'looser', text: 'need no longer be an integer' });
    }

    for (const side of ['min', 'max'] as const) {
        const [[a, isAOpen], [b, isBOpen]] = [limitOf(before, side), limitOf(after, side)];
        const show = (limit: number, isOpen: boolean): string => (Number.isFinite(limit) ? `${side === 'min' ? limit : -limit}${isOpen ? ' (exclusive)' : ''}` : 'none');

        if (a !== b || isAOpen !== isBOpen) {
            const text = `has its ${side}${SIZES.get(before.type) ?? 'imum'} changed from ${show(a, isAOpen)} to ${show(b, isBOpen)}`;
            shifts.push({ effect: b > a || (b === a && isBOpen) ? 'tighter' : 'looser', kind: 'limit', text });
        }
    }

    for (const [keyword, type = before.type] of RESTRICTIONS) {
        if (type === before.type) {
            shifts.push(...compareRestriction(pair, keyword, restrictionsOf(before, keyword), restrictionsOf(after, keyword)));
        }
    }

    return [...shifts, ...compareUnknown(pair, before, after)];
}


/** `x-joi`, and any other keyword that the differ does not know. */
export function compareUnknown(pair: Pair, before: Variant, after: Variant): Shift[] {

    const keywords = new Set([...before.parts, ...after.parts].flatMap(Object.keys).filter((key) => !COMPARED.has(key) && !RESTRICTIONS.has(key) && !WORDING.has(key)));

    return [...keywords].sort().flatMap((keyword) => {

        const [a, b] = [valuesOf(before, keyword), valuesOf(after, keyword)];

        // A reference is known by what it stands for

        const meaningOf = (value: unknown): unknown => (keyword.startsWith('$') ? { [keyword]: value } : value);

        if (pair.isSame(a.map(meaningOf), b.map(meaningOf))) {
            return [];
        }

        return keyword === 'x-joi' ? compareNotes(pair, before, after) : { effect: 'unknown', ...changed(pair, keyword, a, b) };
    });
}


/** Whether a variant takes a value of its type; nothing if the differ cannot tell. */
export function takes(variant: Variant, value: unknown): boolean | undefined {

    const size = typeof value === 'string' ? [...value].length : typeof value === 'number' ? value : undefined;
    const isWithin = ([limit, isOpen]: Limit, sign: number): boolean => size === undefined || (isOpen ? size * sign > limit : size * sign >= limit);
    const nots = restrictionsOf(variant, 'not').map(objectOf);

    const isRefused = (variant.values && !variant.values.map(canonical).includes(canonical(value))) ||
        !isWithin(limitOf(variant, 'min'), 1) || !isWithin(limitOf(variant, 'max'), -1) ||
        (typeof value === 'number' && ((isInteger(variant) && !Number.isInteger(value)) || valuesOf(variant, 'multipleOf').some((base) => !Number.isInteger(value / Number(base))))) ||
        (typeof value === 'string' && !valuesOf(variant, 'pattern').every((pattern) => matches(pattern, value))) ||
        nots.some((not) => isExclusion(not) && canonical(not.const) === canonical(value));

    if (isRefused) {
        return false;
    }

    // What is inside an object or an array is not looked at

    const isUnchecked = (key: string): boolean => (value instanceof Object ? !['type', 'enum', 'const', 'allOf', 'anyOf', 'oneOf'].includes(key) && !WORDING.has(key) : key === 'format' && size !== undefined);
    return nots.every(isExclusion) && !variant.parts.flatMap(Object.keys).some(isUnchecked) ? true : undefined;
}


function limitOf(variant: Variant, side: 'min' | 'max'): Limit {

    const size = SIZES.get(variant.type);
    const sign = side === 'min' ? 1 : -1;
    const exclusive = side === 'min' ? 'exclusiveMinimum' : 'exclusiveMaximum';

    // In OpenAPI 3.0, `exclusiveMinimum` is a flag on `minimum`

    const limits = variant.parts.flatMap((part) => (size ? [[part[side + size], false]] : [[part[`${side}imum`], part[exclusive] === true], [part[exclusive], true]]));
    const given = limits.flatMap(([value, isOpen]): Limit[] => (typeof value === 'number' ? [[value * sign, isOpen === true]] : []));

    const leastSize = Number(variant.type === 'string' && valuesOf(variant, 'format').some((format) => NEVER_EMPTY.has(format)));

    return given.reduce((a, b) => (b[0] > a[0] || (b[0] === a[0] && b[1]) ? b : a), [size && side === 'min' ? leastSize : -Infinity, false]);
}


// Each restriction by itself, so that one of several can be seen to come or go

function restrictionsOf(variant: Variant, keyword: string): unknown[] {

    return valuesOf(variant, keyword).flatMap((value): unknown[] => {

        const object = objectOf(value);

        if (keyword === 'dependentRequired') {
            return Object.entries(object).flatMap(([key, peers]) => listOf(peers).map((peer) => [key, peer]));
        }

        if (keyword === 'not' && Object.keys(object).join() === 'enum') {
            return listOf(object.enum).map((each) => ({ const: each }));
        }

        const isForAnotherType = keyword === 'not' && typeof object.type === 'string' && ![variant.type, 'integer'].includes(object.type);
        return isForAnotherType || (keyword === 'uniqueItems' && value === false) ? [] : [value];
    });
}


function compareRestriction(pair: Pair, keyword: string, before: unknown[], after: unknown[]): Shift[] {

    const implies = (a: unknown, b: unknown): boolean => (keyword === 'multipleOf' ? Number.isInteger(Number(a) / Number(b)) : keyword === 'format' && WIDER_FORMATS.get(a) === b);

    const isTighter = after.some((b) => !before.some((a) => pair.isSame(a, b) || implies(a, b)));
    const isLooser = before.some((a) => !after.some((b) => pair.isSame(a, b) || implies(b, a)));

    if (!isTighter && !isLooser) {
        return [];
    }

    const wording = changed(pair, keyword, before, after);

    // One pattern or schema in place of another may allow more or less. Other values in place of these do both.

    const isTold = ['multipleOf', 'format', 'dependentRequired'].includes(keyword) || [...before, ...after].every((each) => isExclusion(objectOf(each)));

    if (isTighter && isLooser && !isTold) {
        return [{ effect: 'unknown', ...wording }];
    }

    return [...isTighter ? [{ effect: 'tighter', ...wording } as const] : [], ...isLooser ? [{ effect: 'looser', ...wording } as const] : []];
}


function isExclusion(not: object): boolean {

    return Object.keys(not).join() === 'const';
}
