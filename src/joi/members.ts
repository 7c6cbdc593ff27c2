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

    /** The rule's definition, which several names may share. */
    readonly method: string;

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
    readonly abortEarly?: boolean;
}

/** Where joi is in a value. */
export interface State {

    /** The index of an array's `single` item is a Number object. */
    readonly path: readonly (string | number | { toString(): string })[];

    /** joi's copies of the values around, nearest first. */
    readonly ancestors: readonly unknown[];

    /** The schemas around, nearest first. joi keeps them only if there is a link. */
    readonly schemas: { readonly schema: Schema; readonly key?: string }[] | null;

    readonly mainstay: Mainstay;

    nest(schema: Schema): State;
    snapshot(): void;
    restore(): void;
}

/** What joi keeps for one validation. */
export interface Mainstay {
    externals: unknown[];

    /** Ends the last snapshot. Early releases of joi 17 take none of the `externals`, and so lack it. */
    commit?(): void;
}

/** An error before joi words it, or the Error of an `error()`. */
export interface Report {
    readonly code?: string;
    readonly path?: State['path'];
    readonly local?: { readonly valids?: readonly unknown[] };
    toString(): string;
}

export interface Result {
    readonly value: unknown;
    readonly errors: Report[] | null;
}

export interface Helpers {
    readonly schema: Schema;
    readonly state: State;
    readonly prefs: Preferences;
    error(code: string, local: object): Report;
}

/** What makes a type. */
interface Definition {
    readonly rules: object;
    readonly prepare?: unknown;
    readonly coerce?: { readonly from?: string[]; method(value: unknown, helpers: Helpers): { value: unknown } | undefined } | undefined;
    readonly validate?: (value: unknown, helpers: Helpers) => Result;
    readonly generate?: (link: Schema, value: unknown, state: State, prefs: Preferences) => Schema;
}

interface Terms {
    [name: string]: unknown[] | null | undefined;
    keys?: Key[] | null;
    patterns?: Pattern[] | null;
    dependencies?: Dependency[] | null;
    renames?: { readonly from: string | RegExp; readonly to: string | Template }[] | null;
    items?: Schema[];
    ordered?: Schema[];
    _inclusions?: Schema[];
    _requireds?: Schema[];
    externals?: object[] | null;
    replacements?: object[] | null;
    matches?: Condition[];
    whens?: Condition[] | null;
    shared?: Schema[] | null;
    link?: { readonly ref: Ref }[] | null;
    metas: unknown[];
}

export interface Values {
    _values: Set<unknown>;
    _refs: Set<Ref | Template>;
    clone(): Values;
    add(value: unknown): void;
    remove(value: unknown): void;
}

/** The joi that has made a schema. */
interface Joi {
    readonly version: string;
    any(): Schema;
    object(keys?: Record<string, Schema>): Schema;
    alternatives(list: Schema[]): Schema;
}

export interface Schema {
    readonly type: string;
    readonly $_root: Joi;
    readonly _preferences: Preferences | null;
    $_terms: Terms;
    $_temp: Record<symbol, unknown>;
    _definition: Definition;
    _flags: Flags;
    _rules: Rule[];
    _singleRules: Map<string, Rule>;
    _valids: Values | null;
    _invalids: Values | null;
    _cache: unknown;
    _ids: { readonly _byId: ReadonlyMap<string, unknown> };

    allow(value: unknown): Schema;
    clone(): Schema;
    optional(): Schema;
    concat(other: Schema): Schema;
    validate(value: unknown, options?: object): { value: unknown; error?: Error };
    validateAsync(value: unknown, options?: object): Promise<unknown>;
    $_createError(code: string, value: unknown, local: object | null, state: State, prefs: Preferences): Report;
    $_match(value: unknown, state: State, prefs: Preferences): boolean;
    $_modify(options: { ref: false; each(child: Schema, where: Where): Schema | undefined }): Schema;
    $_mutateRebuild(): Schema;
    $_mutateRegister(ref: Ref | Template): void;
    $_validate(value: unknown, state: State, prefs: Preferences): Result;
    _generate(value: unknown, state: State, prefs: Preferences): { schema: Schema };
}

/** The term or rule that holds a child, and its key if it is one of an object's. */
export interface Where {
    readonly name: string;
    readonly key: string | false | undefined;

    /** Within that term or rule, innermost first. */
    readonly path: readonly unknown[];
}
