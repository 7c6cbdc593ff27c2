// The values that a field lists: its own, those of its items, and those of its branches

import { draft, finish, mapChildren, withFlag } from './draft';
import { Edit } from './edit';
import { allowedOf, branchesOf, deniedOf, flagsOf, isArraySchema, isObjectSchema, rulesOf, type Schema } from './schema';


/** Gives the value to list in place of another, or nothing to leave it out. */
export type Revalue = (value: unknown) => unknown;


export function listedIn(schema: Schema): unknown[] {

    return [...allowedOf(schema), ...partsOf(schema).flatMap(listedIn)];
}


/** Whether a field takes nothing that it does not list. */
export function takesOnlyListed(schema: Schema): boolean {

    const { items = [], ordered = [], matches } = schema.$_terms;
    const parts = [...items, ...ordered, ...branchesOf(matches)];

    return flagsOf(schema).only === true || isObjectSchema(schema) || (parts.length > 0 && parts.every(takesOnlyListed));
}


/** A draft with other values in its `valid` and `invalid` lists, and as its default and examples. */
export function mapListed(schema: Schema, allowed: Revalue, denied: Revalue): Schema {

    if (isObjectSchema(schema)) {
        return schema;
    }

    const parts = partsOf(schema);
    const copy = draft(mapChildren(schema, (child) => (parts.includes(child) ? mapListed(child, allowed, denied) : child)));

    for (const [list, revalue] of [[copy._valids, allowed], [copy._invalids, denied]] as const) {
        const values = [...list?._values ?? []];

        values.forEach((value) => list?.remove(value));
        mapList(values, revalue).forEach((value) => list?.add(value));
    }

    const revalue = (value: unknown): unknown => (Array.isArray(value) ? mapList(value, allowed) : allowed(value));

    copy.$_terms.examples &&= mapList(copy.$_terms.examples, revalue);

    return withFlag(copy, 'default', revalue(flagsOf(schema).default));
}


/** A field that has no closed list, or a list of such, which also takes those of `values` that its type or its rules refuse. */
export function withAllowed(schema: Schema, values: readonly unknown[]): Schema {

    if (isArraySchema(schema)) {
        return mapChildren(schema, (child) => withAllowed(child, values));
    }

    if (flagsOf(schema).only || !['string', 'number', 'boolean'].includes(schema.type)) {
        return schema;
    }

    const alone = new Edit(finish(schema));

    alone.keepEffects(() => false);
    alone.dropReferences();
    alone.keepDenied(() => false);

    const refused = values.filter((value) => alone.schema.validate(value).error && !deniedOf(schema).includes(value));
    return refused.length ? allowing(schema, refused) : schema;
}


function allowing(schema: Schema, values: readonly unknown[]): Schema {

    const copy = draft(schema);

    copy._valids = (schema as Schema & { allow(...args: unknown[]): Schema }).allow(...values)._valids;     // Each of joi's has it
    return copy;
}


function mapList(values: readonly unknown[], revalue: Revalue): unknown[] {

    return values.map(revalue).filter((value) => value !== undefined);
}


function partsOf(schema: Schema): Schema[] {

    const { items = [], ordered = [], matches, whens } = schema.$_terms;
    const sought = rulesOf(schema).flatMap(({ name, args }) => (name === 'has' ? (args as { schema: Schema }).schema : []));

    return [...items, ...ordered, ...sought, ...branchesOf(matches), ...branchesOf(whens)];
}
