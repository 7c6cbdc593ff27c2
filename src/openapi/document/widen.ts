// What joi takes beside a schema's own type

import { type Json, objectOf } from '../json';
import type { Style } from './containers';


/** The values of `allow` pass whatever the rest says. */
export function allowing(schema: Json, values: unknown[]): Json {

    const { type, minLength, ...rest } = schema;
    const takes = (...others: string[]): boolean => Object.keys(rest).every((name) => [...others, 'description', 'examples'].includes(name));

    if (!values.length || (type === undefined && takes())) {
        return schema;
    }

    if (values.includes('') && type === 'string' && minLength === 1 && takes('maxLength')) {
        return allowing({ type, ...rest }, values.filter((value) => value !== ''));
    }

    const isOnlyNull = values.length === 1 && values[0] === null;
    const canListNull = typeof type === 'string' && !['enum', 'not', 'allOf', 'anyOf', 'oneOf'].some((name) => name in rest);

    return isOnlyNull && canListNull ? { ...schema, type: [type, 'null'] } : { anyOf: [schema, isOnlyNull ? { type: 'null' } : { enum: values }] };
}


/** `single` takes a value that is no array as a list of one. */
export function orSingle(array: Json, { isFormat1 }: Style): Json {

    const { items, prefixItems, minItems = 0, maxItems = 1, contains, not, allOf } = array;
    const isExact = ![prefixItems, contains, not, allOf].some(Boolean) && Number(minItems) <= 1 && Number(maxItems) >= 1;

    if (!isExact) {
        return { ...array, 'x-joi': { ...objectOf(array['x-joi']), single: true } };
    }

    const item = typeof objectOf(items).type === 'string' ? objectOf(items) : { allOf: [items], not: { type: 'array' } };
    return { anyOf: [array, isFormat1 ? item : { ...item, 'x-single': true }] };
}
