// A schema as a choice of variants: each has one type, and keywords that must all hold. So `nullable`, a list of types,
// `anyOf`, `allOf` and `$ref` are all read alike.

import { isObject } from '../../joi/is-object';
import { canonical, type Json, listOf, objectOf, typeOf } from '../json';
import type { Document } from './documents';


export interface Variant {
    readonly type: string;
    readonly parts: readonly Json[];

    /** If it takes only some values, which can be listed. */
    readonly values: readonly unknown[] | undefined;
}


/** A schema that is beyond the differ. */
export class TooComplex extends Error {}


const TYPES = ['null', 'boolean', 'string', 'number', 'array', 'object'];

const MAX_CHOICES = 512;
const MAX_DEPTH = 100;


/** The variants of the values that meet all of `schemas`. */
export function variantsOf(document: Document, schemas: readonly unknown[]): Variant[] {

    return choices(document, { allOf: schemas }, []).flatMap((parts) => TYPES.flatMap((type) => variantOf(type, parts) ?? []));
}


function variantOf(type: string, parts: Json[]): Variant | undefined {

    const lists = parts.flatMap((part) => [...'enum' in part ? [listOf(part.enum)] : [], ...'const' in part ? [[part.const]] : []]);
    const [listed = { null: [null], boolean: [true, false] }[type], ...others] = lists;
    const texts = others.map((list) => new Set(list.map(canonical)));
    const values = listed?.filter((value) => typeOf(value) === type && texts.every((set) => set.has(canonical(value))));

    // In OpenAPI 3.0, `nullable` is also written beside a reference or allOf, and then meant for the whole

    const hasType = parts.every((part) => takesType(part, type)) || (type === 'null' && parts.some(({ nullable }) => nullable === true));
    return hasType && values?.length !== 0 ? { type, parts, values } : undefined;
}


/** The value of a keyword in each part that has it. */
export function valuesOf({ parts }: Variant, keyword: string): unknown[] {

    return parts.filter((part) => Object.hasOwn(part, keyword)).map((part) => part[keyword]);
}


export function isInteger({ parts }: Variant): boolean {

    return parts.some(({ type }) => [type].flat().includes('integer') && ![type].flat().includes('number'));
}


export function requiredOf(variant: Variant): Set<string> {

    return new Set(valuesOf(variant, 'required').flatMap(listOf).map(String));
}


export function namesOf(variant: Variant): Set<string> {

    return new Set(valuesOf(variant, 'properties').flatMap((properties) => Object.keys(objectOf(properties))));
}


/** All that an object's variant asks of the value under a key. */
export function schemasFor({ parts }: Variant, key: string): unknown[] {

    return parts.flatMap(({ properties, patternProperties, additionalProperties }) => {

        const own = Object.hasOwn(objectOf(properties), key) ? [objectOf(properties)[key]] : [];
        const all = [...own, ...Object.entries(objectOf(patternProperties)).filter(([pattern]) => matches(pattern, key)).map(([, schema]) => schema)];

        return all.length || additionalProperties === undefined ? all : [additionalProperties];
    });
}


export function matches(pattern: unknown, text: string): boolean {

    try {
        return new RegExp(String(pattern), 'u').test(text);
    }
    catch {
        throw new TooComplex();
    }
}


/** Whether a `oneOf` of the variant may refuse a value for matching two of its branches. */
export function overlapping(document: Document, variant: Variant): unknown[] {

    const overlaps = (branches: unknown): boolean => {

        const all = listOf(branches).map((branch) => variantsOf(document, [branch]).filter(({ type }) => type === variant.type));
        return all.some((ours, index) => all.slice(index + 1).flat().some((b) => ours.some((a) => !isApart(document, a, b) && !isApart(document, b, a))));
    };

    return variant.parts.filter(({ oneOf, discriminator }) => !discriminator && overlaps(oneOf)).map(({ oneOf }) => oneOf);
}


// By their values, or by a key that `a` requires and for which the two have no value in common

function isApart(document: Document, a: Variant, b: Variant, isTop = true): boolean {

    if (a.type !== b.type) {
        return true;
    }

    if (a.values && b.values) {
        const texts = new Set(b.values.map(canonical));
        return !a.values.some((value) => texts.has(canonical(value)));
    }

    return isTop && a.type === 'object' && [...requiredOf(a)].some((key) => {

        const theirs = variantsOf(document, schemasFor(b, key));
        return variantsOf(document, schemasFor(a, key)).every((x) => theirs.every((y) => isApart(document, x, y, false)));
    });
}


// Each way to meet a schema, as the parts that must then hold. `around` are the schemas that this one is within.

function choices(document: Document, schema: unknown, around: unknown[]): Json[][] {

    if (!isObject(schema)) {
        return schema === false ? [] : [[]];
    }

    if (around.includes(schema) || around.length > MAX_DEPTH) {
        throw new TooComplex();
    }

    const of = (child: unknown): Json[][] => choices(document, child, [...around, schema]);
    const target = document.target(schema.$ref);

    // A reference that cannot be followed stays, as a keyword that the differ does not know

    const own = target === undefined ? schema : Object.fromEntries(Object.entries(schema).filter(([key]) => key !== '$ref'));
    const unions = [schema.anyOf, schema.oneOf].filter(Array.isArray).map((branches) => branches.flatMap(of));
    const nullable = schema.nullable === true && unions.length ? [[own, { type: 'null' }]] : [];

    const all = [of(target), ...listOf(schema.allOf).map(of), ...unions].reduce((ours, theirs) => {

        if (ours.length * theirs.length > MAX_CHOICES) {
            throw new TooComplex();
        }

        return ours.flatMap((a) => theirs.map((b) => [...new Set([...a, ...b])]));
    }, [[own]]);

    return [...all, ...nullable];
}


function takesType({ type: given }: Json, type: string): boolean {

    return given === undefined || [given].flat().some((name) => name === type || (name === 'integer' && type === 'number'));
}
