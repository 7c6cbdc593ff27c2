// Has joi validate with a schema that is edited as it goes. joi still applies each `when`, follows each link and picks
// each branch, all on the schemas that the app wrote. Only the outcome is edited, so no edit can change what a
// condition means, and nothing is left in joi's caches that bare hapi would not leave there.

import { Edit } from './edit';
import { onlyPoints, showToLinks, targetValidator } from './link-target';
import { branchesOf, copyOf, type Helpers, type Preferences, type Result, type Schema, type State } from './schema';


const TRACE = Symbol('trace');

interface Trace<Shared> {
    readonly shared: Shared;

    /** The visit that is under way. */
    current: Visit<Shared> | undefined;

    root?: Visit<Shared>;
}


/** Where a child stands in its schema. */
export interface Slot {
    readonly term: 'keys' | 'patterns' | 'ordered' | 'items' | 'matches' | 'link';

    /** Its key, or else its position in the term. */
    readonly at: string | number;

    /** If it is one of several that joi tries: those that would get the value if it did not. */
    readonly rivals?: readonly Schema[] | undefined;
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
    readonly state: State;

    /** Those that hold around the schema. */
    readonly prefs: Preferences;

    /** What all visits of one validation share. */
    readonly shared: Shared;

    output: unknown;

    /** For a lens to leave word with. */
    mark: unknown;

    constructor(source: Schema, input: unknown, state: State, prefs: Preferences) {

        const trace = traceOf<Shared>(prefs);

        showToLinks(source, state);

        this.parent = trace.current;
        this.source = source;
        this.schema = source.$_terms.whens ? source._generate(input, state, prefs).schema : source;
        this.input = input;
        this.state = state;
        this.prefs = prefs;
        this.shared = trace.shared;
        this.key = state.path.length === this.parent?.state.path.length ? undefined : state.path.at(-1);
    }
}


interface Visitor<Shared> {
    visit(visit: Visit<Shared>): Result;
}


/** One way to read a schema. What a subclass does not edit is validated as joi would. */
export class Lens<Shared = unknown> {

    readonly #edited = new WeakMap<Schema, Schema>();

    /** What a parent's edited copy has in place of `schema`. */
    standIn(schema: Schema): Schema {

        const standing = standIn<Shared>(schema, this);

        // Going straight to the target leaves the stack that a deep value needs

        if (onlyPoints(schema)) {
            const [validateLink, validateTarget] = [standing.$_validate.bind(standing), this.#targetValidator(schema)];

            standing.$_validate = (value, state, prefs): Result => {

                return (value === undefined || prefs.presence === 'forbidden' ? validateLink : validateTarget)(value, state, prefs);
            };
        }

        return standing;
    }

    /** A subclass may validate another value, or hand the visit to another lens. */
    visit(visit: Visit<Shared>): Result {

        return this.validate(visit, visit.input);
    }

    validate({ schema, state, prefs }: Visit<Shared>, value: unknown): Result {

        return this.edited(schema).$_validate(value, state, prefs);
    }

    protected edited(schema: Schema): Schema {

        let edited = this.#edited.get(schema);

        if (!edited) {
            const edit = new Edit(schema);

            this.#replaceChildren(edit.schema, schema);
            this.edit(edit, schema);

            edited = edit.schema;
            this.#edited.set(schema, edited);
        }

        return edited;
    }

    /** Runs once for each schema. */
    protected edit(edit: Edit, schema: Schema): void {}         // eslint-disable-line @typescript-eslint/no-unused-vars -- for subclasses

    /** A child that is returned as it is has no visit, and nor has anything in it. */
    protected child(child: Schema, slot: Slot, parent: Schema): Schema {        // eslint-disable-line @typescript-eslint/no-unused-vars -- as above

        return this.standIn(child);
    }

    /** What joi tries in place of a union's branches. `standIns` are what `child` gave for them. */
    protected union(standIns: Schema[], branches: readonly Schema[], parent: Schema): Schema[] {        // eslint-disable-line @typescript-eslint/no-unused-vars -- as above

        return standIns;
    }

    #replaceChildren(copy: Schema, schema: Schema): void {

        const terms = copy.$_terms;
        const child = (each: Schema, term: Slot['term'], at: Slot['at']): Schema => this.child(each, { term, at }, schema);

        terms.keys &&= terms.keys.map(({ key, schema: each }) => ({ key, schema: child(each, 'keys', key) }));
        terms.patterns &&= terms.patterns.map((pattern, index) => ({ ...pattern, rule: child(pattern.rule, 'patterns', index) }));
        terms.ordered &&= terms.ordered.map((item, index) => child(item, 'ordered', index));

        if (terms.items) {
            const items = this.#branches(branchesIn(schema, 'items'), 'items', schema);

            terms._requireds = items.filter(({ _flags }) => _flags.presence === 'required');
            terms._inclusions = items.filter(({ _flags }) => _flags.presence !== 'required');
        }

        if (terms.matches) {
            terms.matches = this.#matches(schema);
        }

        if (terms.link) {
            const validateTarget = this.#targetValidator(schema);
            copy._definition = { ...schema._definition, validate: (value, { state, prefs }): Result => validateTarget(value, state, prefs) };
        }
    }

    #targetValidator(link: Schema): Schema['$_validate'] {

        return targetValidator(link, (target) => this.child(target, { term: 'link', at: 0 }, link));
    }

    #branches(branches: readonly Schema[], term: 'items' | 'matches', parent: Schema): Schema[] {

        const mode = term === 'matches' ? parent._flags.match : undefined;

        if (branches.length < 2 || mode === 'all') {
            return branches.map((branch, at) => this.child(branch, { term, at }, parent));
        }

        const standIns = branches.map((branch, at) => {

            const rivals = branches.filter((other, index) => (mode === 'one' ? index !== at : index > at));
            return this.child(branch, { term, at, rivals }, parent);
        });

        return this.union(standIns, branches, parent);
    }

    #matches(parent: Schema): NonNullable<Schema['$_terms']['matches']> {

        const { matches = [] } = parent.$_terms;

        if (matches.every(({ schema }) => schema)) {
            return this.#branches(branchesIn(parent, 'matches'), 'matches', parent).map((schema) => ({ schema }));
        }

        const all = branchesIn(parent, 'matches');

        const replace = (branch: Schema | undefined, isTried = false): Schema | undefined => {

            if (!branch) {
                return undefined;
            }

            const at = all.indexOf(branch);
            return this.child(branch, { term: 'matches', at, rivals: isTried ? all.slice(at + 1) : undefined }, parent);
        };

        return matches.map((match) => ({
            ...match,
            schema: replace(match.schema, true),
            then: replace(match.then),
            otherwise: replace(match.otherwise),
            switch: match.switch?.map((test) => ({ ...test, then: replace(test.then), otherwise: replace(test.otherwise) }))
        }));
    }
}


/** The branches of alternatives, or an array's items, in the order in which joi tries them. */
export function branchesIn(schema: Schema, term: 'items' | 'matches'): Schema[] {

    const { _requireds = [], _inclusions = [], matches } = schema.$_terms;
    return term === 'items' ? [..._requireds, ..._inclusions] : branchesOf(matches);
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

    const { length } = children;

    state.snapshot();

    const result = validate();

    if (keeps(result)) {
        state.commit();
    }
    else {
        state.restore();
        children.length = length;
    }

    return result;
}


/** What a visit's type made of its value before it looked into it. */
export function coercedIn({ schema, input, state, prefs }: Visit): unknown {

    const error: Helpers['error'] = (code, local) => schema.$_createError(code, input, local, state, prefs);
    return schema._definition.coerce?.method(input, { schema, state, prefs, error })?.value ?? input;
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

        if (visit.parent) {
            visit.parent.children.push(visit);
        }
        else {
            trace.root = visit;
        }
    }

    return result;
}
