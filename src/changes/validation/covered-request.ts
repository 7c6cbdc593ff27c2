import { originOf } from '../../joi/draft';
import type { Edit } from '../../joi/edit';
import type { Effect } from '../../joi/effects';
import { Lens, type Slot } from '../../joi/lens';
import { descendantsOf, flagsOf, plainDefaultOf, type Preferences, type Result, type Schema } from '../../joi/schema';
import { unstripped, type Visit } from '../../joi/visit';
import { keyMarkOf } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import type { Covering } from '../values/notes';
import { inheritedIn } from './covers';
import type { EffectSplit } from './effect-split';
import { mayBeAbsent } from './probe';
import type { Covers } from './skim';
import { withholding } from './withholding';


export interface OlderRequestOptions {
    readonly summaries: Summaries;
    readonly preferences: Preferences;

    /** All that the route's schema has. */
    readonly effects: ReadonlySet<Effect>;

    enters(schema: Schema): boolean;
}


/** Validates a covered value in earnest, but leaves to the route's schema what takes effect there. */
export class Covered extends Lens {

    readonly covering: Covering;

    /** None inside a removed field. The route's schema never sees that, so nothing in it waits. */
    readonly #covers: Covers | undefined;

    /** But it does see a field that moves out of one. */
    readonly #coversOfMoved: Covers;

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
        this.#covers = covering.cover.removed ? undefined : covers;
        this.#coversOfMoved = covers;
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
        const covers = mark?.isMoved ? this.#coversOfMoved : this.#covers;
        const covered = mark?.cover && covers?.key(child, mark);
        const standing = covered ?? withholding(this.#inside, child, mark, parent);

        return mark?.isFilled ? mayBeAbsent(standing) : standing;
    }
}


// A default that reads no other field

function hasOwnDefault(schema: Schema): boolean {

    const { default: fallback, presence } = flagsOf(schema);
    const isMade = typeof fallback === 'symbol' || (typeof fallback === 'function' && !fallback.length);

    return plainDefaultOf(schema) !== undefined || (isMade && presence !== 'forbidden');
}
