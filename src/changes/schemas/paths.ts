// What a conversion does to a path of field names, such as a joi reference or a scope's `{payload.owner.id}`

import * as Hoek from '@hapi/hoek';

import { brokenLinks, rootScope } from '../../joi/links';
import { mapPaths, type PathMap, type Start } from '../../joi/references';
import { branchesOf, isArraySchema, isObjectSchema, isSchema, keyOf, type Schema } from '../../joi/schema';
import type { Conversion, Field } from '../../model/changes';
import type { Summaries } from './summaries';


/** A conversion, and which schemas it is for. */
export interface Target {
    readonly conversion: Conversion;
    readonly applies: (schema: Schema) => boolean;

    /** What a condition says of a field, as the older version would say it. */
    readonly refit?: (fragment: Schema, field: Field, newer: Schema | undefined) => Schema;
}


export interface Piece {
    readonly names: readonly string[];
    readonly field: Field | undefined;

    /** The newer schema at the end of the piece. */
    readonly schema: Schema | undefined;
}


/** Runs `undo` with the references that start at `start` following renames, and sees that none is left naming nothing. */
export function followingReferences<T>(
    schema: Schema, start: Start, target: Target, summaries: Summaries, undo: (followed: Schema) => T
): T {

    const { hasPaths, hasLinks } = summaries.of(schema);
    const holdsPaths = (child: Schema): boolean => summaries.of(child).hasPaths;

    // A field that is dropped, or gets another schema or place, takes its own references with it

    const fields = target.applies(schema) ? target.conversion.fields : [];
    const replaced = fields.filter((field) => field.added ?? field.was ?? leavesItsObject(field));
    const enters = (child: Schema, key?: string): boolean => holdsPaths(child) && !replaced.some(({ name }) => name === key);
    const older = undo(hasPaths ? mapPaths(schema, start, olderPaths(schema, target), enters) : schema);

    if (!isSchema(older)) {
        return older;
    }

    const assertDeclared = (path: string[]): string[] => {

        const isLost = !declares(older, path) && declares(schema, path);

        Hoek.assert(!isLost, `a joi reference or peer rule would be left naming "${path.join('.')}", which the older version lacks`);
        return path;
    };

    if (hasPaths) {
        mapPaths(older, start, { rename: assertDeclared }, holdsPaths);
    }

    if (hasLinks && start === 'root' && !brokenLinks(rootScope(schema)).length) {
        const [broken] = brokenLinks(rootScope(older));
        Hoek.assert(!broken, `the link ${broken} would be left naming a schema that the older version lacks. Link to an id instead`);
    }

    return older;
}


/** A path in pieces: each a name that no field change concerns, or the names that one does. */
export function fieldsAlong(schema: Schema, path: readonly string[], { conversion, applies }: Target): Piece[] {

    const pieces: Piece[] = [];
    let schemas = variantsOf(schema);
    let rest = path;

    while (rest.length) {
        const field = schemas.some(applies) ? fieldAtStart(conversion, rest) : undefined;
        const names = field?.path ?? rest.slice(0, 1);

        if (field && field.olderName !== field.name) {
            const isAlike = schemas.every((other) => applies(other) || !keyOf(other, String(names[0])));
            Hoek.assert(isAlike, `a joi rule names "${path.join('.')}" in several alternatives, and only some rename it`);
        }

        schemas = names.reduce(childrenAt, schemas);
        rest = rest.slice(names.length);
        pieces.push({ names, field, schema: schemas[0] });
    }

    return pieces;
}


/** The field change for the longest start of a path. */
export function fieldAtStart({ fields }: Conversion, path: readonly (string | number)[]): Field | undefined {

    const matching = fields.filter((field) => field.path.every((name, index) => name === path[index]));
    return matching.sort((a, b) => b.path.length - a.path.length)[0];
}


// A path is gone if the older version lacks its field

function olderPaths(schema: Schema, target: Target): PathMap {

    return {
        rename(path): string[] | undefined {

            const pieces = fieldsAlong(schema, path, target);
            const isGone = pieces.some(({ field }) => field?.added);

            return isGone ? undefined : pieces.flatMap(({ names, field }) => field?.olderPath ?? names);
        },

        refit(fragment, path): Schema {

            const last = fieldsAlong(schema, path, target).at(-1);
            return last?.field && target.refit ? target.refit(fragment, last.field, last.schema) : fragment;
        }
    };
}


/** Whether the older version has in a nested object a field that is now the form's own. */
export function leavesItsObject({ path, olderPath }: Field): boolean {

    return path.length === 1 && olderPath.length > 1;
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
