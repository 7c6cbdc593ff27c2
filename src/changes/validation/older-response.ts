// The older schema, as a response meets it. The route's schema has already passed the rest, so it checks only what a `was`
// or a `removed` brings, and what a `down` wrote.

import * as Hoek from '@hapi/hoek';

import { originOf } from '../../joi/draft';
import type { Edit } from '../../joi/edit';
import { type Effect, effectsOf, methodOf } from '../../joi/effects';
import { Lens, type Slot } from '../../joi/lens';
import { withOwnLinks } from '../../joi/links';
import {
    descendantsOf, flagsOf, keyOf, mayWithhold, plainDefaultOf, type Preferences, type Report, type Result, type Schema,
    stripsUnknown, withholds
} from '../../joi/schema';
import { currentVisit, PLAIN, Root, standIn, unstripped, type Visit } from '../../joi/visit';
import { memoize } from '../memoize';
import { allowedByForm, withOpenPresence } from '../schemas/form-additions';
import { type Cover, type KeyMark, keyMarkOf } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import { isContainer } from '../values/data';
import { Follower, take } from '../values/follow';
import type { Notes } from '../values/notes';
import type { Run } from '../values/run';
import { asItCame, choice } from './choice';
import { effectsReached, inheritedIn, standsAlone, wholeCoverOf } from './covers';
import { mayBeAbsent } from './probe';
import { type Shortcut, shortcutFor } from './shortcut';
import { type Covers, Skim } from './skim';
import { withholding } from './withholding';


export interface OlderResponseOptions {
    readonly summaries: Summaries;
    readonly preferences: Preferences;

    /** Whether the response is what validation makes of it. */
    readonly modifies: boolean;

    /** Whether the route has a schema of joi's. */
    readonly hasRoute: boolean;

    /** All that the route's schema has. */
    readonly effects: ReadonlySet<Effect>;

    enters(schema: Schema): boolean;
}


interface Shared {
    readonly notes: Notes;

    /** What the covers have refused. Nothing else counts. */
    readonly errors: Report[];
}


type Conclude = (result: Result, visit: Visit) => Result;


export class OlderResponse {

    readonly #options: OlderResponseOptions;
    readonly #root: Root<Shared>;
    readonly #shortcut: Shortcut | undefined;

    constructor(schema: Schema, options: OlderResponseOptions) {

        const root = withOwnLinks(schema);
        const { skim } = new ResponseCovers(root, options);

        this.#options = options;
        this.#shortcut = shortcutFor(root, { ...options, isRequest: false, takes: options.modifies });
        this.#root = new Root<Shared>(skim.standIn(root), ({ value }, { errors }) => ({ value, errors: errors.length ? errors : null }));
    }

    /** Gives the value to send, or a promise of it. */
    validate(value: unknown, run: Run): unknown {

        const passed = run.notes.hasUnchecked ? undefined : this.#shortcut?.(value, run);
        return passed ?? this.#validateInFull(value, run);
    }

    async #validateInFull(value: unknown, run: Run): Promise<unknown> {

        const { result, visit } = this.#root.validateAsync(value, { ...run.options, ...PLAIN }, { notes: run.notes, errors: [] });
        const output = await result;

        if (!this.#options.modifies) {
            return value;
        }

        const walk = { isRequest: false, at: (): undefined => undefined };
        return new Follower(walk, run).follow(visit as Visit, value, output);          // A skim that refuses nothing has one
    }
}


/** Hands each cover to its lens. Reached from the skim, a cover's errors are kept aside, as the skim would pass over them. */
class ResponseCovers {

    readonly skim: Skim;
    readonly options: OlderResponseOptions;

    readonly #lensOf = memoize((cover: Cover) => new Covered(this, this.#afterRoute(cover)));

    readonly #thoroughOf = memoize((cover: Cover) => new Thorough(cover, this.options));

    readonly #asWritten: AsWritten;

    readonly #wholeAt = memoize(wholeCoverOf);

    constructor(root: Schema, options: OlderResponseOptions) {

        const covers: Covers = {
            key: (child, mark) => this.key(child, mark, keepingErrors),
            whole: (visit) => {

                const result = this.whole(visit);
                return result && keepingErrors(result, visit);
            }
        };

        this.options = options;
        this.#asWritten = new AsWritten(options);
        this.skim = new Skim(root, { ...options, refuses: false, readsJson: true, covers });
    }

    key(child: Schema, { cover }: KeyMark, conclude: Conclude = (result): Result => result): Schema | undefined {

        if (!cover) {
            return undefined;
        }

        const isSettled = this.#settled(this.#afterRoute(cover));
        const isStripped = this.options.modifies && isStrippedIfAbsent(cover);
        const isExcused = !cover.statesPresence || Boolean(cover.removed && cover.isPartial && this.options.modifies);

        return standIn(withOpenPresence(child, cover), (visit) => {

            const holder = (visit.parent as Visit).input as object;            // A key has one
            const note = notesOf(visit).of(holder)?.get(String(visit.key));

            if ((isStripped && visit.input === undefined) || (!note?.isUnchecked && isSettled(visit.input))) {
                return asItCame(visit);
            }

            take(visit, {});

            const result = this.#lensFor(cover, note?.isUnchecked === true).visit(visit);

            if (note?.isUnchecked && !result.errors) {
                notesOf(visit).put(holder, String(visit.key), { ...note, isUnchecked: false });
            }

            return result.errors && visit.input === undefined && isExcused ? asItCame(visit) : conclude(result, visit);
        });
    }

    whole(visit: Visit): Result | undefined {

        const cover = this.#wholeAt(visit.schema);
        const isUntouched = isContainer(visit.input) && !notesOf(visit).of(visit.input);

        if (!cover || visit.input === undefined || (!cover.given && isUntouched)) {
            return undefined;
        }

        take(visit, {});
        return this.#lensOf(cover).validate(visit, visit.input);
    }

    #lensFor(cover: Cover, isUnchecked: boolean): Lens {

        if (cover.removed && (isUnchecked || !this.#afterRoute(cover).newest)) {
            return this.#asWritten;
        }

        return isUnchecked ? this.#thoroughOf(cover) : this.#lensOf(cover);
    }

    // Under `modify`, the route's schema has validated a removed field too

    #afterRoute(cover: Cover): Cover {

        const { modifies, hasRoute, summaries } = this.options;
        const { removed } = cover;

        return modifies && hasRoute && removed && standsAlone(removed, summaries) ? { ...cover, newest: removed } : cover;
    }

    // The values on which the route's schema has the last word: those that this form allows, and those that it has made

    #settled(cover: Cover): (value: unknown) => boolean {

        const { newest, isConverted } = cover;
        const isMade = this.options.modifies && newest !== undefined && !isConverted;

        if (isMade && (effectsOf(newest).length || flagsOf(newest).cast || flagsOf(newest).presence === 'forbidden')) {
            return (value) => value !== undefined;
        }

        const fallback = this.options.modifies && newest ? plainDefaultOf(newest) : undefined;
        const allowed = [...allowedByForm(cover), ...fallback === undefined ? [] : [fallback]];

        return (value) => allowed.some((each) => Hoek.deepEqual(each, value));
    }
}


/** For a removed field that the route's schema has not validated. */
class AsWritten extends Lens {

    readonly #options: OlderResponseOptions;

    constructor(options: OlderResponseOptions) {

        super();
        this.#options = options;
    }

    protected override child(child: Schema, { term, at }: Slot, parent: Schema): Schema {

        const mark = term === 'keys' ? keyMarkOf(parent, String(at)) : undefined;
        const standing = afterStrip(withholding(this, child, mark, parent), child, this.#options);

        if (!this.#options.modifies || !mark?.cover?.removed || !mark.cover.isPartial) {
            return standing;
        }

        // A form that hides things is stripped of its own removed fields, as it would be by the route's schema

        return standIn(child, ({ input, state, prefs }) => {

            return stripsUnknown(parent, prefs) ? { value: undefined, errors: null } : standing.$_validate(input, state, prefs);
        });
    }
}


/** Validates all of a value, but runs no function that the route's schema has run. */
class Thorough extends Lens {

    readonly #ran: ReadonlySet<unknown>;

    constructor({ newest }: Cover, { effects }: OlderResponseOptions) {

        super();
        this.#ran = new Set([...effectsReached(newest, effects)].map((effect) => methodOf(effect) ?? effect));
    }

    protected override edit(edit: Edit, schema: Schema): void {

        super.edit(edit, schema);
        edit.keepEffects((effect) => !this.#ran.has(methodOf(effect) ?? effect));
    }
}


/** Passes over what the route's schema has taken, and no `down` has written since. */
class Covered extends Thorough {

    readonly #covers: ResponseCovers;
    readonly #isInherited: (schema: Schema) => boolean;

    /** For a child, whose `when`s are still to be applied. One that a `was` has forked has those too, but other rules. */
    readonly #isUnedited: (schema: Schema) => boolean;

    constructor(covers: ResponseCovers, cover: Cover) {

        super(cover, covers.options);

        this.#covers = covers;
        this.#isInherited = inheritedIn(cover);
        this.#isUnedited = inheritedIn(cover, (schema, origins) => origins.has(originOf(schema)));
    }

    override visit(visit: Visit): Result {

        return this.#covers.whole(visit) ?? super.visit(visit);
    }

    protected override edit(edit: Edit, schema: Schema): void {

        super.edit(edit, schema);

        // A `down` gets an instance as its JSON

        if (this.#isInherited(schema)) {
            edit.keepRules(({ name }) => name !== 'instance');
            edit.allowKeys('first', (key, prefs) => !isWritten(currentVisit(prefs), key));
        }

        // A function of the route's schema may have added a key

        const newest = wholeCoverOf(schema)?.newest;

        if (newest && this.#covers.options.modifies && effectsOf(newest).length) {
            edit.allowKeys('last', (key, prefs) => !keyOf(newest, key) && !isWritten(currentVisit(prefs), key));
        }
    }

    protected override child(child: Schema, slot: Slot, parent: Schema): Schema {

        const mark = slot.term === 'keys' ? keyMarkOf(parent, String(slot.at)) : undefined;
        const covered = mark && this.#covers.key(child, mark);

        return covered ?? (this.#isUnedited(child) ? this.#ifWritten(child) : afterStrip(this.standIn(child), child, this.#covers.options));
    }

    protected override union(standIns: Schema[], branches: readonly Schema[], parent: Schema): Schema[] {

        // A branch whose unwritten fields go unchecked cannot be picked by trying it

        if (!branches.some((branch) => [...descendantsOf(branch)].some(this.#isInherited))) {
            return standIns;
        }

        return [choice(parent, this.#covers.skim.probe.picker(branches, () => true), standIns, true)];
    }

    #ifWritten(child: Schema): Schema {

        const { skim, options } = this.#covers;
        const unwritten = options.enters(child) ? (visit: Visit): Result => skim.visit(visit) : asItCame;

        return unstripped(standIn(child, (visit) => (isWrittenValue(visit) ? this.visit(visit) : unwritten(visit))));
    }
}


// A required field that has already been stripped is not missing

function afterStrip(standing: Schema, schema: Schema, { modifies }: OlderResponseOptions): Schema {

    return modifies && mayWithhold(schema) ? mayBeAbsent(standing) : standing;
}


// Whether it can only be the route's `strip` that leaves the field out. The default of a `was` must not take its place.

function isStrippedIfAbsent({ newest }: Cover): boolean {

    if (!newest || !mayWithhold(newest)) {
        return false;
    }

    return withholds(newest) || flagsOf(newest).default !== undefined;
}


function notesOf({ shared }: Visit): Notes {

    return (shared as Shared).notes;            // OlderResponse has given it
}


function isWritten(holder: Visit, key: unknown): boolean {

    return Boolean(notesOf(holder).of(holder.input)?.get(String(key))?.isWritten);
}


// A branch has the key of its union. The covered value itself counts as written.

function isWrittenValue(visit: Visit): boolean {

    const { parent, key } = visit;
    const holder = parent as Visit;         // The covered value is around it

    return key === undefined ? holder.mark !== undefined || isWrittenValue(holder) : isWritten(holder, key);
}


function keepingErrors(result: Result, visit: Visit): Result {

    const { errors } = visit.shared as Shared;          // As above

    if (!result.errors) {
        return result;
    }

    if (!errors.length || !visit.prefs.abortEarly) {
        errors.push(...result.errors);
    }

    return asItCame(visit);
}
