// Has joi validate with a schema that is edited as it goes. joi still applies each `when`, follows each link and picks
// each branch, all on the schemas that the app wrote. Only the outcome is edited, so no edit can change what a
// condition means, and nothing is left in joi's caches that bare hapi would not leave there.

import { Edit } from './edit';
import { onlyPoints, targetValidator } from './link-target';
import { branchesOf, type Result, type Schema } from './schema';
import { standIn, Visit } from './visit';


/** Where a child stands in its schema. */
export interface Slot {
    readonly term: 'keys' | 'patterns' | 'ordered' | 'items' | 'matches' | 'link';

    /** Its key, or else its position in the term. */
    readonly at: string | number;

    /** If it is one of several that joi tries: those that would get the value if it did not. */
    readonly rivals?: readonly Schema[] | undefined;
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

    /* eslint-disable @typescript-eslint/no-unused-vars -- the parameters are for subclasses */

    /** Runs once for each schema. */
    protected edit(edit: Edit, schema: Schema): void {}

    /** A child that is returned as it is has no visit, and nor has anything in it. */
    protected child(child: Schema, slot: Slot, parent: Schema): Schema {

        return this.standIn(child);
    }

    /** What joi tries in place of a union's branches. `standIns` are what `child` gave for them. */
    protected union(standIns: Schema[], branches: readonly Schema[], parent: Schema): Schema[] {

        return standIns;
    }

    /* eslint-enable @typescript-eslint/no-unused-vars */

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
