// A joi schema from the inside. describe() and build() take milliseconds for each schema, which is too slow for every
// route in every version, so this folder reads joi's own members. The suite runs on joi 17 and on joi 18 to guard that.

export interface Ref {
    readonly type: 'value' | 'global' | 'local';
    readonly ancestor?: number | 'root';
    readonly separator: string | false;
    readonly display: string;
    readonly adjust: ((value: unknown) => unknown) | null;
    readonly map: Map<unknown, unknown> | null;
    readonly path: string[];
    readonly key: string | null;
    readonly root: string | undefined;
    updateDisplay(): void;
}

export interface Template {
    readonly source: string;
    refs(): Ref[] | undefined;
}

export interface Key {
    readonly key: string;
    readonly schema: Schema;
}

export interface Pattern {
    readonly regex?: RegExp;
    readonly schema?: Schema;
    readonly rule: Schema;
    readonly matches?: Schema;
    readonly fallthrough?: boolean;
}

/** A `when`, one of its `switch` cases, or one of the `matches` of alternatives. */
export interface Condition {
    readonly schema?: Schema;
    readonly ref?: Ref;
    readonly is?: Schema;
    readonly then?: Schema;
    readonly otherwise?: Schema;
    readonly switch?: Condition[];
    readonly break?: boolean;
    readonly concat?: Schema;
}

/** A peer rule, such as `and` or `with`. */
export interface Dependency {
    readonly rel: string;
    readonly key: Ref | null;
    readonly peers: Ref[];
    readonly paths: string[];
    readonly options: { readonly isPresent?: unknown };
}

export interface Rule {
    readonly name: string;
    readonly args?: Record<string, unknown>;
    readonly path?: string[];
    readonly warn?: boolean;
}

export interface Flags {
    [name: string]: unknown;
    id?: string;
    presence?: string;
    unknown?: boolean;
}

export interface Preferences {
    readonly presence?: string;
    readonly allowUnknown?: boolean;
    readonly stripUnknown?: boolean | { readonly objects?: boolean; readonly arrays?: boolean };
    readonly noDefaults?: boolean;
    readonly convert?: boolean;
}

interface Terms {
    [name: string]: unknown[] | null | undefined;
    keys?: Key[] | null;
    patterns?: Pattern[] | null;
    dependencies?: Dependency[] | null;
    renames?: { readonly from: string | RegExp; readonly to: string | Template }[] | null;
    items?: Schema[];
    ordered?: Schema[];
    matches?: Condition[];
    whens?: Condition[] | null;
    shared?: Schema[] | null;
    link?: { readonly ref: Ref }[] | null;
    metas: unknown[];
}

interface Values {
    _values: Set<unknown>;
    _refs: Set<Ref | Template>;
}

export interface Schema {
    readonly type: string;
    readonly $_root: { readonly version: string; object(keys?: Record<string, Schema>): Schema };
    readonly $_terms: Terms;
    readonly $_temp: Record<symbol, boolean>;
    readonly _flags: Flags;
    readonly _singleRules: Map<string, Rule>;
    readonly _preferences: Preferences | null;
    _rules: Rule[];
    _valids: Values | null;
    _invalids: Values | null;

    allow(value: unknown): Schema;
    clone(): Schema;
    optional(): Schema;
    concat(other: Schema): Schema;
    validate(value: unknown, options?: object): { value: unknown; error?: Error };
    $_modify(options: { ref: false; each(child: Schema, where: { name: string; key: string | false | undefined }): Schema | undefined }): Schema;
    $_mutateRebuild(): Schema;
    $_mutateRegister(ref: Ref | Template): void;
}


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


/** The preferences that hold in a schema, where `outer` hold around it. */
export function preferencesOf(schema: Schema, outer: Preferences): Preferences {

    return schema._preferences ? { ...outer, ...schema._preferences } : outer;
}


export function presenceOf(schema: Schema, outer: Preferences): string {

    return schema._flags.presence ?? (schema._flags._endedSwitch ? undefined : preferencesOf(schema, outer).presence) ?? 'optional';
}


/** Whether an object schema takes a key that it does not name, if only to strip it. */
export function takesUnknown(schema: Schema, preferences: Preferences): boolean {

    const { allowUnknown = false, stripUnknown = false } = preferences;
    const strips = typeof stripUnknown === 'boolean' ? stripUnknown : stripUnknown.objects === true;

    return (!schema.$_terms.keys && !schema.$_terms.patterns) || (schema._flags.unknown ?? (allowUnknown || strips));
}


/** The names that `.meta({ resource })` has given a schema. One that extends another resource has that one's too, first. */
export function resourcesOf(schema: Schema): string[] {

    return schema.$_terms.metas.map((meta) => (Object(meta) as { resource?: unknown }).resource).filter((name) => typeof name === 'string');        // Object() is typed `any`
}


/** The schemas that conditions choose between. */
export function branchesOf(conditions: readonly Condition[] | null | undefined): Schema[] {

    return (conditions ?? []).flatMap((condition) => condition.switch ?? condition).flatMap(({ schema, then, otherwise }) => [schema, then, otherwise]).filter(isSchema);
}


/** An object's schema for a key, which may be declared only under a `when`. */
export function keyOf(schema: Schema, name: string): Schema | undefined {

    const { keys, whens } = schema.$_terms;
    return keys?.find(({ key }) => key === name)?.schema ?? branchesOf(whens).map((branch) => keyOf(branch, name)).find(Boolean);
}


/** Whether two schemas differ in flags alone, as `User` and `User.required()` do. */
export function isSameButForFlags(a: Schema, b: Schema): boolean {

    const partsOf = (schema: Schema): unknown[] => [schema.type, schema._preferences, ...schema._rules, ...Object.values(schema.$_terms).flat()];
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

    schema.$_modify({ ref: false, each: (child) => void children.push(child) });
    return children;
}
