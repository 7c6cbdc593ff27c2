// The parts of a schema that must not act twice on one value

import { branchesOf, childrenOf, type Schema } from './schema';


/** A `custom` rule, an `external` or a `replace`. Schemas that are made from one another share these very objects. */
export type Effect = object;


/** Those of the schema itself, not of its children. */
export function effectsOf(schema: Schema): Effect[] {

    const { externals, replacements } = schema.$_terms;
    return [...schema._rules.filter(({ name }) => name === 'custom'), ...externals ?? [], ...replacements ?? []];
}


/** The app's function, which two effects may share. A `replace` has none. */
export function methodOf(effect: Effect): unknown {

    const { args, method }: { args?: { method?: unknown }; method?: unknown } = effect;
    return args?.method ?? method;
}


/** Whether validating with this schema, leaving its children aside, calls a function of the app's. */
export function callsFunctions(schema: Schema): boolean {

    const { default: fallback, failover } = schema._flags;
    return effectsOf(schema).some(methodOf) || typeof fallback === 'function' || typeof failover === 'function';
}


/** The effects in a schema, at any depth, that are given a single field and that no `when` brings. */
export function fieldEffectsIn(schema: Schema): Effect[] {

    const conditional = branchesOf(schema.$_terms.whens);
    const inside = childrenOf(schema).filter((child) => !conditional.includes(child)).flatMap(fieldEffectsIn);

    return hasFields(schema) ? inside : [...effectsOf(schema), ...inside];
}


function hasFields(schema: Schema): boolean {

    const { keys, link } = schema.$_terms;
    return Boolean(keys ?? link) || childrenOf(schema).some(hasFields);
}
