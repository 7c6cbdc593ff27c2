// joi sorts an object's keys anew for each edit, which is slow. So a run of edits is made on drafts, and only the
// schema that is used in the end is rebuilt.

import { allowedOf, childrenOf, deniedOf, isReference, type Key, modify, type Rule, type Schema, type Where } from './schema';


const DRAFT = Symbol('draft');

/** Kept in `$_temp`, which a clone inherits. So it says which schema it is about. */
interface Draft {
    readonly schema: Schema;
    readonly origin: Schema;
    isFinished: boolean;
}


/** A copy to edit in place. It must go through `finish` before joi or the app sees it. */
export function draft(schema: Schema): Schema {

    return asDraft(schema.clone(), schema);
}


export function finish(schema: Schema): Schema {

    const state = draftOf(schema);

    if (state?.isFinished === false) {
        childrenOf(schema).forEach(finish);
        rebuild(schema);
        state.isFinished = true;
    }

    return schema;
}


/** The app's own schema that a draft was made from. */
export function originOf(schema: Schema): Schema {

    return draftOf(schema)?.origin ?? schema;
}


/** A draft with each child replaced, or `schema` itself if none changes. */
export function mapChildren(schema: Schema, each: (child: Schema, where: Where) => Schema): Schema {

    const mapped = modify(schema, each);
    return mapped === schema ? schema : asDraft(mapped, schema);
}


export function withKeys(schema: Schema, keys: readonly Key[]): Schema {

    const copy = draft(schema);

    copy.$_terms.keys ??= schema.$_root.object({}).$_terms.keys?.slice();       // joi's own kind of list, which concat() relies on
    copy.$_terms.keys?.splice(0, Infinity, ...keys);
    return copy;
}


export function withRules(schema: Schema, rules: readonly Rule[]): Schema {

    const copy = draft(schema);

    copy._rules.push(...rules);
    return copy;
}


export function withFlag(schema: Schema, name: string, value: unknown): Schema {

    if (schema._flags[name] === value) {
        return schema;
    }

    const copy = draft(schema);

    copy._flags[name] = value;

    if (value === undefined) {
        delete copy._flags[name];               // Else concat() would copy it over another's
    }

    return copy;
}


function asDraft(copy: Schema, source: Schema): Schema {

    const state: Draft = { schema: copy, origin: originOf(source), isFinished: false };

    copy.$_temp[DRAFT] = state;
    return copy;
}


function draftOf(schema: Schema): Draft | undefined {

    const state = schema.$_temp[DRAFT] as Draft | undefined;        // Only asDraft() writes it
    return state?.schema === schema ? state : undefined;
}


function rebuild(schema: Schema): void {

    // See modify() for why `error` is kept from joi

    const { error, ...flags } = schema._flags;

    schema._flags = flags;
    schema.$_mutateRebuild();

    if (error) {
        schema._flags.error = error;
    }

    // A rebuild forgets these, and they decide in which order keys are validated

    for (const ref of [...allowedOf(schema), ...deniedOf(schema)].filter(isReference)) {
        schema.$_mutateRegister(ref);
    }
}
