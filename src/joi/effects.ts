// The parts of a schema that must not act twice on one value

import Joi from 'joi';

import { childrenOf, conditionalBranchesOf, deniedOf, isReference, readsOthers, type Rule, type Schema } from './schema';


const TYPES = new Map(Object.entries(Joi.types() as Record<string, unknown> as Record<string, Schema>));       // Its own members are read

const BUILT_IN_RULES = new Set([...TYPES.values()].flatMap(({ _definition }) => Object.keys(_definition.rules)));


/** A `custom` rule, a rule of an extension's, an `external` or a `replace`. A schema's clones share these very objects. */
export type Effect = object;


export function isAppRule({ method }: Rule): boolean {

    return method === 'custom' || !BUILT_IN_RULES.has(method);
}


/** Whether `Joi.extend` has made a schema's type, which may then convert a value in its own way. */
export function isExtension({ type }: Schema): boolean {

    return !TYPES.has(type);
}


/** Those of the schema itself, not of its children. */
export function effectsOf(schema: Schema): Effect[] {

    const { externals, replacements } = schema.$_terms;
    return [...schema._rules.filter(isAppRule), ...externals ?? [], ...replacements ?? []];
}


/** What two effects that do the same share: the app's function, or the name of an extension's rule. A `replace` has none. */
export function methodOf(effect: Effect): unknown {

    const { args, method }: { args?: { method?: unknown }; method?: unknown } = effect;
    return method === 'custom' ? args?.method : method;
}


/** Whether an effect is a function that the app has given to `custom` or `external`. */
export function isFunction(effect: Effect): boolean {

    return typeof methodOf(effect) === 'function';
}


/** Whether validating with this schema, leaving its children aside, calls such a function, or one for a default. */
export function callsFunctions(schema: Schema): boolean {

    const { default: fallback, failover } = schema._flags;
    return effectsOf(schema).some(isFunction) || typeof fallback === 'function' || typeof failover === 'function';
}


/** The effects in a schema, at any depth, whose schema reads no other field and that no condition brings. */
export function fieldEffectsIn(schema: Schema): Effect[] {

    const conditional = conditionalBranchesOf(schema);
    const inside = childrenOf(schema).filter((child) => !conditional.includes(child)).flatMap(fieldEffectsIn);
    const readsOther = schema._rules.some(readsOthers) || deniedOf(schema).some(isReference);

    return hasFields(schema) || readsOther ? inside : [...effectsOf(schema), ...inside];
}


function hasFields(schema: Schema): boolean {

    const { keys, link } = schema.$_terms;
    return Boolean(keys ?? link) || childrenOf(schema).some(hasFields);
}
