// joi sorts an object's keys anew for each edit, which is slow. So a run of edits is made on drafts, and only the
// schema that is used in the end is rebuilt.

import { allowedOf, childrenOf, deniedOf, isReference, type Key, type Schema } from './schema';


const DRAFT = Symbol('draft');


/** A copy to edit in place. It must go through `finish` before joi or the app sees it. */
export function draft(schema: Schema): Schema {

    const copy = schema.clone();
    copy.$_temp[DRAFT] = true;
    return copy;
}


export function finish(schema: Schema): Schema {

    if (schema.$_temp[DRAFT]) {
        childrenOf(schema).forEach(finish);
        schema.$_mutateRebuild();
        schema.$_temp[DRAFT] = false;

        // A rebuild forgets these, and they decide in which order keys are validated

        for (const ref of [...allowedOf(schema), ...deniedOf(schema)].filter(isReference)) {
            schema.$_mutateRegister(ref);
        }
    }

    return schema;
}


/** A draft with each child replaced, or `schema` itself if none changes. `name` is the term or rule that holds the child. */
export function mapChildren(schema: Schema, each: (child: Schema, where: { name: string; key: string | false | undefined }) => Schema): Schema {

    const mapped = schema.$_modify({ ref: false, each });

    if (mapped !== schema) {
        mapped.$_temp[DRAFT] = true;
    }

    return mapped;
}


export function withKeys(schema: Schema, keys: readonly Key[]): Schema {

    const copy = draft(schema);

    copy.$_terms.keys ??= [];               // Else it is joi's own kind of list, which concat() relies on
    copy.$_terms.keys.splice(0, Infinity, ...keys);
    return copy;
}


/** Sets a flag, unless `value` is undefined. */
export function withFlag(schema: Schema, name: string, value: unknown): Schema {

    if (value === undefined || schema._flags[name] === value) {
        return schema;
    }

    const copy = draft(schema);
    copy._flags[name] = value;
    return copy;
}


/** What a schema says without running any function of the app's, and without looking at other values. */
export function withoutEffects(schema: Schema): Schema {

    const copy = draft(schema);

    copy._rules = copy._rules.filter(({ name, args = {} }) => name !== 'custom' && !Object.values(args).some(isReference));
    copy.$_terms.whens = null;
    copy.$_terms.externals = null;
    delete copy._flags.error;

    if (copy._valids?._refs.size) {
        copy._valids = null;
    }

    copy._invalids?._refs.clear();
    return finish(copy);
}
