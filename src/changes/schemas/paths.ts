// What a conversion does to a path of field names, such as a joi reference or a scope's `{payload.owner.id}`

import * as Hoek from '@hapi/hoek';

import { brokenLinks, rootScope } from '../../joi/links';
import { mapPaths } from '../../joi/references';
import { branchesOf, isArraySchema, isObjectSchema, isSchema, keyOf, type Schema } from '../../joi/schema';
import type { Conversion, Field } from '../../model/changes';
import type { Summaries } from './summaries';


/** A conversion, and which schemas it is for. */
export interface Target {
    readonly conversion: Conversion;
    readonly applies: (schema: Schema) => boolean;
}


/** Runs `undo` with the references that start at `start` following renames, and sees that none is left naming nothing. */
export function followingReferences<T>(schema: Schema, start: 'self' | 'root', target: Target, summaries: Summaries, undo: (followed: Schema) => T): T {

    const { hasPaths, hasLinks } = summaries.of(schema);
    const holdsPaths = (child: Schema): boolean => summaries.of(child).hasPaths;

    // A field that is dropped, or gets another schema, takes its own references with it

    const replaced = target.applies(schema) ? target.conversion.fields.filter(({ added, was }) => added ?? was) : [];
    const enters = (child: Schema, key?: string): boolean => holdsPaths(child) && !replaced.some(({ name }) => name === key);
    const older = undo(hasPaths ? mapPaths(schema, start, (path) => olderPath(schema, path, target), enters) : schema);

    if (!isSchema(older)) {
        return older;
    }

    const assertDeclared = (path: string[]): string[] => {

        const isLost = !declares(older, path) && declares(schema, path);

        Hoek.assert(!isLost, `a joi reference or peer rule would be left naming "${path.join('.')}", which the older version lacks`);
        return path;
    };

    if (hasPaths) {
        mapPaths(older, start, assertDeclared, holdsPaths);
    }

    if (hasLinks && start === 'root' && !brokenLinks(rootScope(schema)).length) {
        const [broken] = brokenLinks(rootScope(older));
        Hoek.assert(!broken, `the link ${broken} would be left naming a schema that the older version lacks. Link to an id instead`);
    }

    return older;
}


/** For each name in a path, the field change that concerns it, if any. */
export function fieldsAlong(schema: Schema, path: readonly string[], { conversion, applies }: Target): (Field | undefined)[] {

    let schemas = variantsOf(schema);

    return path.map((name) => {

        const field = schemas.some(applies) ? conversion.fields.find((each) => each.name === name) : undefined;

        if (field && field.olderName !== name) {
            const isAlike = schemas.every((other) => applies(other) || !keyOf(other, name));
            Hoek.assert(isAlike, `a joi rule names "${path.join('.')}" in several alternatives, and only some rename it`);
        }

        schemas = childrenAt(schemas, name);
        return field;
    });
}


// The path in the older version, or nothing if that lacks the field

function olderPath(schema: Schema, path: string[], target: Target): string[] | undefined {

    const fields = fieldsAlong(schema, path, target);
    return fields.some((field) => field?.added) ? undefined : path.map((name, index) => fields[index]?.olderName ?? name);
}


export function declares(schema: Schema, path: readonly string[]): boolean {

    return path.reduce(childrenAt, variantsOf(schema)).length > 0;
}


// The schemas that may describe one value

function variantsOf(schema: Schema): Schema[] {

    const { matches, whens } = schema.$_terms;
    const branches = isObjectSchema(schema) ? [] : [...branchesOf(matches), ...branchesOf(whens)];

    return [schema, ...branches.flatMap(variantsOf)];
}


function childrenAt(schemas: Schema[], name: string): Schema[] {

    return schemas.flatMap((schema) => {

        const { items = [], ordered = [] } = schema.$_terms;
        return /^\d+$/.test(name) && isArraySchema(schema) ? [...ordered, ...items] : keyOf(schema, name) ?? [];
    }).flatMap(variantsOf);
}
