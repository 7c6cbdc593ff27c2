// Goes through a value only as far as its resources, to find them. It runs no function and tries no rule: that is for
// the route's schema, and for the lens that a cover hands a field to.

import { type Edit, passing } from '../../joi/edit';
import { Lens, type Slot } from '../../joi/lens';
import { descendantsOf, flagsOf, type Result, type Schema } from '../../joi/schema';
import { attempt, standIn, unstripped, type Visit } from '../../joi/visit';
import { type KeyMark, keyMarkOf } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import { toJson } from '../values/data';
import { take } from '../values/follow';
import { asItCame, choice } from './choice';
import { hasTagOf } from './nearest';
import { dropFunctions, mayBeAbsent, Probe, type ProbeOptions } from './probe';


/** Takes over the fields and objects that a change covers. */
export interface Covers {

    /** The stand-in for a key, if it is covered. */
    key(child: Schema, mark: KeyMark): Schema | undefined;

    /** The result of a visit, if its object is covered as a whole. */
    whole(visit: Visit): Result | undefined;
}


export interface SkimOptions extends Pick<ProbeOptions, 'summaries' | 'readsJson' | 'extraKeys'> {

    /** False for a schema in which there is nothing to find. */
    readonly enters: (schema: Schema) => boolean;

    /** Whether a value may be refused for its type or for a key. Else what fits no schema is passed over. */
    readonly refuses: boolean;

    readonly covers?: Covers;
}


const REFUSED = Symbol('refused');


export class Skim extends Lens {

    readonly probe: Probe;

    readonly #options: SkimOptions;

    /** Whether a field may be read by a reference, which must then find it converted. */
    readonly #hasPaths: boolean;

    readonly #hasFunctions: boolean;

    constructor(root: Schema, options: SkimOptions) {

        super();

        this.#options = options;
        this.#hasPaths = options.summaries.of(root).hasPaths;
        this.#hasFunctions = options.summaries.of(root).hasFunctions;
        this.probe = new Probe({ ...options, deciding: decidingKeys(root, options.summaries, options) });
    }

    override standIn(schema: Schema): Schema {

        const standing = unstripped(super.standIn(schema));

        if (flagsOf(schema).failover === undefined) {
            return standing;
        }

        // What is refused here must not go on. The route's schema is given what it will refuse too, and replace.

        return standIn(schema.$_root.any(), (visit) => {

            const result = attempt(visit, () => standing.$_validate(visit.input, visit.state, visit.prefs));

            if (!result.errors) {
                return result;
            }

            take(visit, {});
            return { value: REFUSED, errors: null };
        });
    }

    override visit(visit: Visit): Result {

        return this.#options.covers?.whole(visit) ?? this.read(visit);
    }

    /** As `visit`, for an object whose own cover has been seen to. */
    read(visit: Visit): Result {

        const { readsJson, refuses } = this.#options;
        const result = this.edited(visit.schema).$_validate(readsJson ? toJson(visit.input) : visit.input, visit.state, visit.prefs);

        // What is beyond could not be found, and must not go on as if there were nothing

        if (result.errors?.some(({ code }) => code === 'link.depth')) {
            throw new Error('The value is nested too deep to be converted');
        }

        return result.errors && !refuses ? asItCame(visit) : result;
    }

    protected override edit(edit: Edit, schema: Schema): void {

        dropFunctions(edit, schema);

        edit.keepRules(() => false);
        edit.keepDependencies(() => false);
        edit.dropFlags('result', 'cast', 'failover', ...flagsOf(schema).match === 'one' ? ['match'] : []);

        if (!this.#options.refuses) {
            edit.setFlag('unknown', true);
        }
    }

    protected override child(child: Schema, slot: Slot, parent: Schema): Schema {

        const mark = slot.term === 'keys' ? keyMarkOf(parent, String(slot.at)) : undefined;
        const covered = mark && this.#options.covers?.key(child, mark);

        if (covered) {
            return covered;
        }

        const standing = mark?.holdsMoved ? this.standIn(child) : this.#uncovered(child, slot);
        const tried = slot.rivals ? this.#tried(child, standing) : standing;

        return mark?.isFilled ? mayBeAbsent(tried) : tried;
    }

    protected override union(standIns: Schema[], branches: readonly Schema[], parent: Schema): Schema[] {

        // What no branch takes is refused, unless a function that has not run might have made the difference

        const { refuses, enters } = this.#options;
        const isLenient = !refuses || this.#hasFunctions;

        const isForAnother = (branch: Schema, value: unknown): boolean => {

            return refuses && !hasTagOf(value, branch) && branches.some((other) => hasTagOf(value, other));
        };

        const pick = this.probe.picker(branches, (branch, value) => isLenient && enters(branch) && !isForAnother(branch, value));
        const picked = branches.map((branch, at) => this.#uncovered(branch, { term: 'items', at }));

        return [choice(parent, pick, picked, refuses)];
    }

    #uncovered(child: Schema, slot: Slot): Schema {

        if (slot.term === 'link' || this.#options.enters(child)) {
            return this.standIn(child);
        }

        // Each of an array's items has a visit, which tells that joi has kept it

        if (!this.#hasPaths) {
            return slot.term === 'keys' ? passing() : unstripped(standIn(child.$_root.any(), asItCame));
        }

        const probed = this.probe.standInAt(child, slot);

        return standIn(child.$_root.any(), (visit) => {

            const result = probed.$_validate(visit.input, visit.state, visit.prefs);

            visit.children.length = 0;
            return result.errors || result.value === undefined ? asItCame(visit) : result;
        });
    }

    // One of the alternatives that stand beside a condition

    #tried(branch: Schema, standing: Schema): Schema {

        const probed = this.probe.standIn(branch);

        return standIn(branch.$_root.any(), ({ input, state, prefs, children }) => {

            const result = probed.$_validate(input, state, prefs);

            children.length = 0;
            return result.errors ? result : standing.$_validate(input, state, prefs);
        });
    }
}


// The names of the keys that a condition reads, where it decides whether a resource stands somewhere

function decidingKeys(root: Schema, summaries: Summaries, { enters }: Pick<SkimOptions, 'enters'>): Set<string> {

    const { hasFunctions, hasPaths } = summaries.of(root);
    const schemas = hasFunctions && hasPaths ? [...descendantsOf(root)].filter(enters) : [];
    const conditions = schemas.flatMap(({ $_terms }) => [...$_terms.whens ?? [], ...$_terms.matches ?? []]);

    return new Set(conditions.flatMap(({ ref }) => ref?.path.at(-1) ?? []));
}
