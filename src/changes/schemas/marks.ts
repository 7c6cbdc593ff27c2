// What an older schema remembers of how it was made. It is kept in the object schema's `meta`, where it survives what a
// `was` function or a `when` does to the schema.

import { draft } from '../../joi/draft';
import { resourcesOf, type Schema } from '../../joi/schema';
import type { Change, Conversion } from '../../model/changes';


const UNDONE = Symbol('hapi-apiv undone');


/** A field, or a whole object, that a change has taken over from the route's schema. */
export interface Cover {

    /** Its `resource` has the rules that are lifted. With none, they are the route's. */
    readonly change: Change;

    /** What stands in this place in the change's `resource`. */
    readonly own: Schema | undefined;

    /** What stands in this place in the newest form. */
    readonly newest: Schema | undefined;

    /** The schema that a `was` or a `removed` gave. */
    readonly given?: Schema | undefined;

    /** The schema that a `removed` gave, even if an older `was` has replaced it. */
    readonly removed?: Schema | undefined;

    /** Whether the form lacks some key of the change's `resource`. */
    readonly isPartial?: boolean;

    /** Whether a `was` says if the field is required. */
    readonly statesPresence?: boolean;

    /** Whether a function stands between this version's value and the newest. A default is then in other terms. */
    readonly isConverted?: boolean | undefined;

    /** Whether the older schema's default is one of a newer version's values. */
    readonly hasNewerDefault?: boolean;
}


export interface KeyMark {

    /** From this object or, if the field `isMoved`, from the form that it was moved out of. */
    readonly newestPath: readonly string[];

    readonly isMoved?: boolean;

    /** Whether it is an object that a field has been moved into or out of. */
    readonly holdsMoved?: boolean;

    /** Whether `values` give it other values. */
    readonly isMapped?: boolean | undefined;

    readonly cover?: Cover | undefined;

    /** Whether a request may leave it out, for a `fill`. */
    readonly isFilled?: boolean | undefined;
}


export interface Undone {

    /** The last one that was undone. */
    readonly conversion: Conversion;

    /** The schema that this one was made from. Absent in what a `was` function is given. */
    readonly newer?: Schema | undefined;

    /** By older name, for each key that some change has touched. */
    readonly keys: ReadonlyMap<string, KeyMark>;

    readonly whole?: Cover | undefined;

    /** Whether the newest form declares no keys, and so has every field. */
    readonly isKeyless: boolean;
}


/** One change to one form. */
export interface FormStep {
    readonly conversion: Conversion;
    readonly newer: Schema;
    readonly older: Schema;
}


/** A schema with none is in the newest shape. */
export function undoneIn(schema: Schema): Undone | undefined {

    return schema.$_terms.metas.findLast(isMark)?.[UNDONE];
}


/** There are several where a `when` has joined one resource to another. */
export function allUndoneIn(schema: Schema): Undone[] {

    return schema.$_terms.metas.filter(isMark).map((meta) => meta[UNDONE]);
}


export function isKeyless(form: Schema): boolean {

    return undoneIn(form)?.isKeyless ?? !form.$_terms.keys;
}


export function keyMarkOf(schema: Schema, key: string): KeyMark | undefined {

    return allUndoneIn(schema).map(({ keys }) => keys.get(key)).findLast(Boolean);
}


/** The steps that lead from an older form to the newest, oldest first. */
export function stepsFrom(older: Schema): FormStep[] {

    const chainOf = (form: Schema, undone: Undone | undefined): FormStep[] => {

        const newer = undone?.newer;
        return newer ? [{ conversion: undone.conversion, newer, older: form }, ...chainOf(newer, undoneIn(newer))] : [];
    };

    return allUndoneIn(older).flatMap((undone) => chainOf(older, undone));
}


/** `resources` are names that the schema must have, even if a `was` has made it anew. */
export function mark(schema: Schema, undone: Undone, resources: readonly string[] = []): Schema {

    const marked = draft(schema);
    const others = schema.$_terms.metas.filter((meta) => !isMark(meta));
    const lost = resources.filter((name) => !resourcesOf(schema).includes(name));

    marked.$_terms.metas = [...others, ...lost.map((resource) => ({ resource })), { [UNDONE]: undone }];
    return marked;
}


function isMark(meta: unknown): meta is { [UNDONE]: Undone } {

    return meta instanceof Object && UNDONE in meta;
}
