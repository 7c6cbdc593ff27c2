// Questions about a joi schema, answered from its own members

import type { Condition, Flags, Preferences, Ref, Rule, Schema, Template, Values, Where } from './members';

export type * from './members';


export function isSchema(value: unknown): value is Schema {

    return value instanceof Object && '$_modify' in value;
}


export function isRef(value: unknown): value is Ref {

    return value instanceof Object && 'updateDisplay' in value;
}


export function isTemplate(value: unknown): value is Template {

    return value instanceof Object && 'isDynamic' in value;
}


/** Whether joi works a value out from others. */
export function isReference(value: unknown): value is Ref | Template {

    return isRef(value) || isTemplate(value);
}


export function flagsOf(schema: Schema): Readonly<Flags> {

    return schema._flags;
}


export function rulesOf(schema: Schema): readonly Rule[] {

    return schema._rules;
}


/** What `allow` and `valid` list, references included. */
export function allowedOf({ _valids }: Schema): unknown[] {

    return _valids ? [..._valids._values, ..._valids._refs] : [];
}


/** What `invalid` lists, references included. */
export function deniedOf({ _invalids }: Schema): unknown[] {

    return _invalids ? [..._invalids._values, ..._invalids._refs] : [];
}


/** A default that is a value and needs no other. A field that is forbidden has none, as it would not pass again. */
export function plainDefaultOf({ _flags }: Schema): unknown {

    const isPlain = !['function', 'symbol'].includes(typeof _flags.default) && !isReference(_flags.default);
    return isPlain && _flags.presence !== 'forbidden' ? _flags.default : undefined;
}


/** Whether a schema's type may make something else of text, as an extension for JSON in a query does. */
export function coercesText({ _definition: { coerce } }: Schema): boolean {

    const { from = ['string'] } = coerce ?? { from: new Array<string>() };
    return from.includes('string');
}


export function hasPreferences(schema: Schema): boolean {

    return schema._preferences !== null;
}


/** The preferences that hold in a schema, where `outer` hold around it. */
export function preferencesOf(schema: Schema, outer: Preferences): Preferences {

    return schema._preferences ? { ...outer, ...schema._preferences } : outer;
}


export function presenceOf(schema: Schema, outer: Preferences): string {

    return schema._flags.presence ?? (schema._flags._endedSwitch ? undefined : preferencesOf(schema, outer).presence) ?? 'optional';
}


/** Whether an object schema takes a key that it does not name, if only to strip it. */
export function takesUnknown(schema: Schema, preferences: Preferences): boolean {

    const { keys, patterns } = schema.$_terms;
    return (!keys && !patterns) || stripsUnknown(schema, preferences) || (schema._flags.unknown ?? preferences.allowUnknown) === true;
}


export function stripsUnknown(schema: Schema, { stripUnknown = false }: Preferences): boolean {

    const stripsObjects = typeof stripUnknown === 'boolean' ? stripUnknown : stripUnknown.objects === true;
    return stripsObjects && schema._flags.unknown === undefined;
}


// Going by the terms, and not by `type`, holds for a type that `Joi.extend` has made too

export function isObjectSchema(schema: Schema): boolean {

    return schema.$_terms.keys !== undefined;
}


export function isArraySchema(schema: Schema): boolean {

    return schema.$_terms.items !== undefined;
}


/** The names that `.meta({ resource })` has given a schema. One that extends another resource has that one's too, first. */
export function resourcesOf(schema: Schema): string[] {

    const metas = schema.$_terms.metas.map((meta) => Object(meta) as { resource?: unknown });       // Object() is typed `any`
    return metas.map(({ resource }) => resource).filter((name) => typeof name === 'string');
}


/** The schemas that conditions choose between. */
export function branchesOf(conditions: readonly Condition[] | null | undefined): Schema[] {

    const tests = (conditions ?? []).flatMap((condition) => condition.switch ?? condition);
    return tests.flatMap(({ schema, then, otherwise }) => [schema, then, otherwise]).filter(isSchema);
}


/** The `then` and `otherwise` of a schema's `when`s, or of the conditions among its alternatives. */
export function conditionalBranchesOf({ $_terms: { whens, matches = [] } }: Schema): Schema[] {

    return branchesOf([...whens ?? [], ...matches.filter(({ schema }) => !schema)]);
}


/** Whether a schema strips or forbids its value. */
export function withholds({ _flags }: Schema): boolean {

    return _flags.result === 'strip' || _flags.presence === 'forbidden';
}


/** The same, if only under a `when`. */
export function mayWithhold(schema: Schema): boolean {

    return withholds(schema) || branchesOf(schema.$_terms.whens).some(mayWithhold);
}


/** Whether an object schema may strip or forbid a key that it does not declare. */
export function withholdsByPattern(schema: Schema, key: string): boolean {

    return schema.$_terms.patterns?.some(({ regex, rule }) => mayWithhold(rule) && regex?.test(key) !== false) ?? false;
}


export function readsOthers({ args = {} }: Rule): boolean {

    return Object.values(args).some(isReference);
}


/** An object's schema for a key, which may be declared only under a `when`. */
export function keyOf(schema: Schema, name: string): Schema | undefined {

    const { keys, whens } = schema.$_terms;
    return keys?.find(({ key }) => key === name)?.schema ?? branchesOf(whens).map((branch) => keyOf(branch, name)).find(Boolean);
}


/** The schema at a path of keys that each object itself declares. */
export function keyAt(schema: Schema, path: readonly string[]): Schema | undefined {

    return path.reduce((holder: Schema | undefined, name) => holder?.$_terms.keys?.find(({ key }) => key === name)?.schema, schema);
}


/** Whether two schemas differ in flags alone, as `User` and `User.required()` do. */
export function isSameButForFlags(a: Schema, b: Schema): boolean {

    const partsOf = ({ type, _preferences, _rules, $_terms }: Schema): unknown[] => [type, _preferences, ..._rules, ...Object.values($_terms).flat()];
    const [ours, theirs] = [partsOf(a), partsOf(b)];

    return ours.length === theirs.length && ours.every((part, index) => part === theirs[index]);
}


/** The terms that are set, by name. Some of a type's terms are sets of values, as a boolean's `truthy` is. */
export function termsOf(schema: Schema): [string, unknown[]][] {

    return Object.entries(schema.$_terms as Record<string, unknown[] | Values | null>)
        .map(([name, term]): [string, unknown[]] => [name, term && '_values' in term ? [...term._values] : term ?? []])
        .filter(([name, items]) => !name.startsWith('_') && items.length);
}


/** Every schema directly inside another. */
export function childrenOf(schema: Schema): Schema[] {

    const children: Schema[] = [];

    modify(schema, (child) => void children.push(child));
    return children;
}


/** A clone with the children that `each` replaces, or else `schema` itself. */
export function modify(schema: Schema, each: (child: Schema, where: Where) => Schema | undefined): Schema {

    const { error, ...flags } = schema._flags;

    if (error === undefined) {
        return schema.$_modify({ ref: false, each });
    }

    // joi looks for schemas in each flag, and hapi makes the Error of an `error()` circular once it is thrown

    const bare = Object.assign(copyOf(schema), { _flags: flags });
    const modified = bare.$_modify({ ref: false, each });

    modified._flags.error = error;
    return modified === bare ? schema : modified;
}


/** A copy that shares all its members with `schema`. Far cheaper than a clone. */
export function copyOf(schema: Schema): Schema {

    const prototype = Object.getPrototypeOf(schema) as object;              // Typed `any`, as is the next
    return Object.assign(Object.create(prototype) as Schema, schema);
}


/** A schema, and all that stand in it at any depth. */
export function descendantsOf(schema: Schema, found = new Set<Schema>()): Set<Schema> {

    if (!found.has(schema)) {
        found.add(schema);
        childrenOf(schema).forEach((child) => descendantsOf(child, found));
    }

    return found;
}
