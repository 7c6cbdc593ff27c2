// The older schema, as a request meets it. It refuses what the client's version lacks, finds the resources, and validates
// the covered fields. All else goes on as it came, for the route's schema to judge.

import * as Hoek from '@hapi/hoek';

import { originOf } from '../../joi/draft';
import type { Edit } from '../../joi/edit';
import type { Effect } from '../../joi/effects';
import { Lens, PLAIN, Root, type Slot, standIn, unstripped, type Visit } from '../../joi/lens';
import { withOwnLinks } from '../../joi/links';
import { descendantsOf, flagsOf, plainDefaultOf, type Preferences, type Result, type Schema } from '../../joi/schema';
import { memoize } from '../memoize';
import { allowedByForm, withOpenPresence } from '../schemas/form-additions';
import { type Cover, type KeyMark, keyMarkOf } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import type { Located } from '../values/converter';
import type { Taken } from '../values/follow';
import type { Covering } from '../values/notes';
import type { Run } from '../values/run';
import { effectsIn, inheritedIn, wholeCoverOf } from './covers';
import { EffectSplit } from './effect-split';
import { mayBeAbsent, mayLack } from './probe';
import { type Shortcut, shortcutFor } from './shortcut';
import { asItCame, type Covers, Skim } from './skim';


export interface OlderRequestOptions {
    readonly summaries: Summaries;
    readonly preferences: Preferences;

    /** All that the route's schema has. */
    readonly effects: ReadonlySet<Effect>;

    enters(schema: Schema): boolean;
}


export interface Passed {
    readonly value: unknown;

    /** Absent if joi has not been through the value. */
    readonly located?: Located;
}


export class OlderRequest implements Covers {

    readonly schema: Schema;

    readonly #options: OlderRequestOptions;
    readonly #skim: Skim;
    readonly #root: Root<Run>;
    readonly #wording: Root<Run>;
    readonly #shortcut: Shortcut | undefined;

    readonly #wholeAt = memoize((schema: Schema) => {

        const cover = wholeCoverOf(schema);
        return cover && this.#coveredBy({ cover, older: schema });
    });

    constructor(schema: Schema, options: OlderRequestOptions) {

        this.schema = withOwnLinks(schema);

        this.#options = options;
        this.#skim = new Skim(this.schema, { ...options, refuses: true, covers: this });
        this.#root = new Root(this.#skim.standIn(this.schema));
        this.#wording = new Root(this.#skim.probe.standIn(this.schema));
        this.#shortcut = shortcutFor(this.schema, { ...options, isRequest: true, takes: true });
    }

    validate(value: unknown, run: Run): Passed | Promise<Passed> {

        const passed = this.#shortcut?.(value, run);
        return passed === undefined ? this.#validateInFull(value, run) : { value: passed };
    }

    async #validateInFull(value: unknown, run: Run): Promise<Passed> {

        const { result, visit } = this.#root.validateAsync(value, { ...run.options, ...PLAIN }, run);

        try {
            return { value, located: { output: await result, visit: visit as Visit } };         // There is one unless the value is refused
        }
        catch (err) {
            throw this.errorOf(value, run) ?? err;
        }
    }

    /** What the whole older schema, short of its functions, says against a value. That is in the client's own terms. */
    errorOf(value: unknown, run: Run): Error | undefined {

        return this.#wording.validate(value, run.options, run).result;
    }

    key(older: Schema, mark: KeyMark): Schema | undefined {

        const { cover, isFilled, isMapped } = mark;
        const child = withOpenPresence(older, cover);

        if (!cover && isMapped) {
            return mayBeAbsent(this.#mapped(child), (prefs) => mayLack(mark, prefs));
        }

        if (!cover) {
            return isFilled && flagsOf(child).empty ? mayBeAbsent(this.#emptied(child)) : undefined;
        }

        const covered = this.#coveredBy({ cover, older: child }, true);
        const allowed = allowedByForm(cover);

        const standing = standIn(child, (visit) => {

            const result = allowed.includes(visit.input) ? asItCame(visit) : covered.visit(visit);

            take(visit, { field: covered.covering });
            return result;
        });

        return mayBeAbsent(covered.keepsStrip(child) ? standing : unstripped(standing), (prefs) => mayLack(mark, prefs));
    }

    whole(visit: Visit): Result | undefined {

        const covered = this.#wholeAt(visit.schema);

        if (covered) {
            take(visit, { whole: covered.covering });
        }

        return covered?.validate(visit, visit.input);
    }

    #coveredBy(covering: Covering, isField = false): Covered {

        const split = new EffectSplit(this.#options.effects, covering);
        const inside = new Covered(this, covering, split, this.#options);

        return isField && leavesDefault(covering.cover) ? new Covered(this, covering, split, this.#options, inside) : inside;
    }

    // The newer values are refused here. One of the older is taken as it is listed, whatever its case or its spaces were.

    #mapped(child: Schema): Schema {

        const probed = this.#skim.probe.standIn(child);
        const isTaken = !effectsIn(child).size && !flagsOf(child).cast && !flagsOf(child).result;

        return standIn(child.$_root.any(), (visit) => {

            const { input, state, prefs, children } = visit;
            const result = probed.$_validate(input, state, prefs);

            children.length = 0;

            if (isTaken && input !== undefined && result.value !== undefined) {
                take(visit, {});
            }

            return result;
        });
    }

    // A value that counts as none is left out, so that the `fill` finds its place free

    #emptied(child: Schema): Schema {

        const probed = this.#skim.probe.standIn(child);
        const standing = this.#skim.standIn(child);

        return standIn(child.$_root.any(), (visit) => {

            const { input, state, prefs, children } = visit;
            const { value, errors } = probed.$_validate(input, state, prefs);

            children.length = 0;

            if (errors || value !== undefined || flagsOf(child).result) {
                return standing.$_validate(input, state, prefs);
            }

            take(visit, {});
            return { value, errors };
        });
    }
}


/** Validates a covered value in earnest, but leaves to the route's schema what takes effect there. */
class Covered extends Lens {

    readonly covering: Covering;

    /** None inside a removed field. The route's schema never sees that, so nothing in it waits. */
    readonly #covers: Covers | undefined;

    readonly #split: EffectSplit;
    readonly #options: OlderRequestOptions;
    readonly #isInherited: (schema: Schema) => boolean;

    /** The schemas that the change's `resource` has in this place. */
    readonly #own: ReadonlySet<Schema>;

    /** For the children. It is another lens if this one leaves out the field's default. */
    readonly #inside: Covered;

    constructor(covers: Covers, covering: Covering, split: EffectSplit, options: OlderRequestOptions, inside?: Covered) {

        super();

        this.covering = covering;
        this.#covers = covering.cover.isRemoved ? undefined : covers;
        this.#split = split;
        this.#options = options;
        this.#isInherited = inheritedIn(covering.cover);
        this.#own = covering.cover.own ? descendantsOf(covering.cover.own) : new Set();
        this.#inside = inside ?? this;
    }

    /** The route's own `strip` waits for the route's schema, whose rules may read the field first. */
    keepsStrip(schema: Schema): boolean {

        return !this.#isInherited(schema);
    }

    override standIn(schema: Schema): Schema {

        return this.keepsStrip(schema) ? super.standIn(schema) : unstripped(super.standIn(schema));
    }

    override visit(visit: Visit): Result {

        return this.#covers?.whole(visit) ?? super.visit(visit);
    }

    protected override edit(edit: Edit, schema: Schema): void {

        const { result } = flagsOf(schema);
        const isInherited = this.#isInherited(schema);

        edit.keepEffects((effect) => !this.#covers || this.#split.olderRuns(effect));

        if (this.#inside !== this || (isInherited && !hasOwnDefault(schema))) {
            edit.dropFlags('default');
        }

        // Another field may not have its final value yet. A cast of the form's would keep its other rules from passing.

        if (isInherited) {
            edit.dropReferences();
        }

        if (isInherited && !this.#own.has(originOf(schema))) {
            edit.dropFlags('cast');
        }

        if (isInherited && result === 'strip') {
            edit.dropFlags('result');
        }

        // The resources in it are still to be converted

        if (this.#options.enters(schema)) {
            edit.dropFlags('cast', ...result === 'raw' ? ['result'] : []);
        }
    }

    protected override child(child: Schema, slot: Slot, parent: Schema): Schema {

        const mark = slot.term === 'keys' ? keyMarkOf(parent, String(slot.at)) : undefined;
        const covered = mark?.cover && this.#covers?.key(child, mark);
        const standing = covered ?? this.#inside.standIn(child);

        return mark?.isFilled ? mayBeAbsent(standing) : standing;
    }
}


function take(visit: Visit, taken: Taken): void {

    visit.mark = { ...visit.mark as Taken | undefined, ...taken };      // No other is left on a visit
}


// Whether the route's schema gives the default: it is in a newer version's terms, or this form has one of its own

function leavesDefault({ hasNewerDefault, newest, own }: Cover): boolean {

    if (hasNewerDefault || !newest || !own) {
        return hasNewerDefault === true;
    }

    return flagsOf(newest).presence === 'forbidden' || !Hoek.deepEqual(flagsOf(newest).default, flagsOf(own).default);
}


// A default that reads no other field

function hasOwnDefault(schema: Schema): boolean {

    const { default: fallback, presence } = flagsOf(schema);
    const isMade = typeof fallback === 'symbol' || (typeof fallback === 'function' && !fallback.length);

    return plainDefaultOf(schema) !== undefined || (isMade && presence !== 'forbidden');
}
