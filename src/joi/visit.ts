// Stand-ins for schemas, and the record that they keep of a validation

import { showToLinks } from './link-target';
import { copyOf, type Helpers, isArraySchema, isObjectSchema, type Preferences, type Result, type Schema, type State } from './schema';


const TRACE = Symbol('trace');

const ENDED = Object.freeze({}) as State;           // Nothing reads it

interface Trace<Shared> {
    readonly shared: Shared;

    /** The visit that is under way. */
    current: Visit<Shared> | undefined;

    root?: Visit<Shared>;
}


/** One schema's validation of one value. Those that succeed form a tree, which tells the branches that joi picked. */
export class Visit<Shared = unknown> {

    readonly parent: Visit<Shared> | undefined;
    readonly children: Visit<Shared>[] = [];

    /** As the app wrote it. */
    readonly source: Schema;

    /** With its `when`s applied. */
    readonly schema: Schema;

    /** The value's key or index in its parent's. None if it is the parent's own value, as a branch's is. */
    readonly key: State['path'][number] | undefined;

    readonly input: unknown;

    /** joi's copy of the object or array that has the value. An `external` puts its result there. */
    readonly holder: unknown;

    /** Only while the visit is under way. It grows with the depth, so keeping it for each value would take the square of that. */
    state: State;

    /** Those that hold around the schema. */
    readonly prefs: Preferences;

    /** What all visits of one validation share. */
    readonly shared: Shared;

    output: unknown;
    hasSucceeded = false;

    /** Where an object's or an array's input is text: what the type made of the text, before it looked inside. */
    coerced: unknown;

    /** For a lens to leave word with. */
    mark: unknown;

    constructor(source: Schema, input: unknown, state: State, prefs: Preferences) {

        const trace = traceOf<Shared>(prefs);

        showToLinks(source, state);

        this.parent = trace.current;
        this.source = source;
        this.schema = source.$_terms.whens ? source._generate(input, state, prefs).schema : source;
        this.input = input;
        this.holder = state.ancestors[0];
        this.state = state;
        this.prefs = prefs;
        this.shared = trace.shared;
        this.key = state.path.length === this.parent?.state.path.length ? undefined : state.path.at(-1);
    }
}


interface Visitor<Shared> {
    visit(visit: Visit<Shared>): Result;
}


/**
 * Stands for `schema` in an edited copy, and has `visitor` give the result of each visit. It is one function because each
 * call on the way down takes from how deep a recursive value may be.
 */
export function standIn<Shared>(schema: Schema, visitor: Visitor<Shared> | Visitor<Shared>['visit']): Schema {

    const copy = copyOf(schema);
    const receiver = typeof visitor === 'function' ? { visit: visitor } : visitor;

    copy.$_validate = (value, state, prefs): Result => {

        const trace = traceOf<Shared>(prefs);
        const visit = new Visit<Shared>(schema, value, state, prefs);

        trace.current = visit;
        return conclude(trace, visit, receiver.visit(visit));
    };

    return copy;
}


/** Keeps a parent from dropping the value of a stand-in that has `strip`. */
export function unstripped(standing: Schema): Schema {

    standing._flags = { ...standing._flags, result: undefined };
    return standing;
}


/** Runs a validation within a visit, and undoes all that it leaves behind unless `keeps` says otherwise. */
export function attempt({ state, children }: Visit, validate: () => Result, keeps = (result: Result): boolean => !result.errors): Result {

    const { mainstay } = state;
    const before = { children: children.length, externals: mainstay.externals.length };

    state.snapshot();

    const result = validate();

    // The state's own commit() would forget a value that has been stripped, and a sibling's `when` may still read it

    if (keeps(result)) {
        mainstay.commit?.();
    }
    else {
        state.restore();
        children.length = before.children;
        mainstay.externals.length = before.externals;
    }

    return result;
}


function isContainerSchema(schema: Schema): boolean {

    return isObjectSchema(schema) || isArraySchema(schema);
}


function coercedIn({ schema, input, state, prefs }: Visit): unknown {

    const error = schema.$_createError.bind(schema, 'any.invalid', input, null, state, prefs);      // Only the value counts
    const helpers = { schema, state, prefs, error };

    return schema._definition.coerce?.method(input, helpers)?.value ?? input;
}


/** The visit that is under way, for code that joi gives only the preferences. */
export function currentVisit<Shared>(prefs: Preferences): Visit<Shared> {

    return traceOf<Shared>(prefs).current as Visit<Shared>;         // Only asked during a visit
}


export interface Traced<T, Shared> {
    readonly result: T;

    /** Absent if the schema refused the value. */
    readonly visit: Visit<Shared> | undefined;
}


/** Validates values with a stand-in as the root. */
export class Root<Shared> {

    readonly #carrier: Schema;

    /** joi calls a root's own members, and never its `$_validate`. So the stand-in is carried by a schema of no type. */
    constructor(standing: Schema, finish: (result: Result, shared: Shared) => Result = (result) => result) {

        const validate = (value: unknown, { state, prefs }: Helpers): Result => {

            return finish(standing.$_validate(value, state, prefs), traceOf<Shared>(prefs).shared);
        };

        const carrier = copyOf(standing.$_root.any());

        carrier._definition = { rules: {}, validate };
        carrier._flags = { presence: 'ignore' };
        carrier._ids = standing._ids;               // Tells joi whether there is a link

        this.#carrier = carrier;
    }

    validate(value: unknown, options: object | undefined, shared: Shared): Traced<Error | undefined, Shared> {

        const trace: Trace<Shared> = { shared, current: undefined };
        const { error } = this.#carrier.validate(value, { ...options, ...PLAIN, externals: false, [TRACE]: trace });

        return { result: error, visit: trace.root };
    }

    /** The visit is there at once. Its outputs are final once the result has settled. */
    validateAsync(value: unknown, options: object | undefined, shared: Shared): Traced<Promise<unknown>, Shared> {

        const trace: Trace<Shared> = { shared, current: undefined };
        const result = this.#carrier.validateAsync(value, { ...options, [TRACE]: trace });

        return { result, visit: trace.root };
    }
}


/** Options under which joi gives the value alone. */
export const PLAIN = Object.freeze({ warnings: undefined, artifacts: undefined, debug: false });


function traceOf<Shared>(prefs: Preferences & { [TRACE]?: Trace<Shared> }): Trace<Shared> {

    return prefs[TRACE] as Trace<Shared>;           // Root has put it there, and joi hands preferences down
}


function conclude<Shared>(trace: Trace<Shared>, visit: Visit<Shared>, result: Result): Result {

    trace.current = visit.parent;

    if (!result.errors) {
        visit.output = result.value;
        visit.hasSucceeded = true;
        visit.coerced = typeof visit.input === 'string' && isContainerSchema(visit.schema) ? coercedIn(visit) : undefined;
        visit.state = ENDED;

        if (visit.parent) {
            visit.parent.children.push(visit);
        }
        else {
            trace.root = visit;
        }
    }

    return result;
}
