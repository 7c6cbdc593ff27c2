// What a conversion does to a path of field names, such as a joi reference or a scope's `{payload.owner.id}`

import * as Hoek from '@hapi/hoek';

import { branchesOf, keyOf, type Schema } from '../joi/schema';
import type { Conversion, Field } from '../model/changes';


/** A conversion, and which schemas it is for. */
export interface Target {
    readonly conversion: Conversion;
    readonly applies: (schema: Schema) => boolean;
}


/** For each name in a path, the field change that concerns it, if any. */
export function fieldsAlong(schema: Schema, path: readonly string[], { conversion, applies }: Target): (Field | undefined)[] {

    let schemas = variantsOf(schema);

    return path.map((name) => {

        const field = schemas.some(applies) ? conversion.fields.find((each) => each.name === name) : undefined;

        if (field && field.olderName !== name) {
            Hoek.assert(schemas.every((other) => applies(other) || !keyOf(other, name)), `a joi rule names "${path.join('.')}" in several alternatives, and only some rename it`);
        }

        schemas = childrenAt(schemas, name);
        return field;
    });
}


/** The path in the older version, or nothing if that lacks the field. */
export function olderPath(schema: Schema, path: string[], target: Target): string[] | undefined {

    const fields = fieldsAlong(schema, path, target);
    return fields.some((field) => field?.added) ? undefined : path.map((name, index) => fields[index]?.olderName ?? name);
}


export function declares(schema: Schema, path: readonly string[]): boolean {

    return path.reduce(childrenAt, variantsOf(schema)).length > 0;
}


// The schemas that may describe one value

function variantsOf(schema: Schema): Schema[] {

    return schema.type === 'object' ? [schema] : [schema, ...[...branchesOf(schema.$_terms.matches), ...branchesOf(schema.$_terms.whens)].flatMap(variantsOf)];
}


function childrenAt(schemas: Schema[], name: string): Schema[] {

    return schemas.flatMap((schema) => {

        const { items = [], ordered = [] } = schema.$_terms;
        return /^\d+$/.test(name) && schema.type === 'array' ? [...ordered, ...items] : keyOf(schema, name) ?? [];
    }).flatMap(variantsOf);
}
