// The route's schema, for a request that has been converted. Only a value that the older schema has validated under a
// cover is relaxed, and that is told by the notes on that very value. So a wrong pick cannot let anything through.

import { originOf } from '../../joi/draft';
import type { Edit } from '../../joi/edit';
import type { Effect } from '../../joi/effects';
import type { Slot } from '../../joi/lens';
import { asksBranches } from '../../joi/presence';
import {
    allowedOf, branchesOf, descendantsOf, flagsOf, isObjectSchema, keyOf, presenceOf, resourcesOf, type Result,
    type Schema, type State, withholdsByPattern
} from '../../joi/schema';
import { attempt, Root, type Visit } from '../../joi/visit';
import { memoize } from '../memoize';
import { hasOpenPresence } from '../schemas/form-additions';
import type { Cover } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import { isContainer, own } from '../values/data';
import { type Covering, type Note, type Notes, WHOLE } from '../values/notes';
import type { Run } from '../values/run';
import { putBack, removedFrom, setAside, shown } from '../values/set-aside';
import { isAmong } from './covers';
import { EffectSplit } from './effect-split';
import { countRelaxed, Guard, type Guarding, startGuarding } from './guard';
import { Probe } from './probe';
import { type Outcome, type Relaxation, Relaxed, type Top } from './relaxed';


export interface RequestGuardOptions {
    readonly summaries: Summaries;

    /** All that the route's schema has. */
    readonly effects: ReadonlySet<Effect>;

    readonly hasRemoved: boolean;

    /** The names under which a covered or filled field may arrive. */
    readonly names: ReadonlySet<string>;

    /** False for a schema that holds no resource with such a field. */
    enters(schema: Schema): boolean;
}


export class RequestGuard extends Guard {

    readonly #options: RequestGuardOptions;
    readonly #probe: Probe;
    readonly #schemas: ReadonlySet<Schema | undefined>;
    readonly #root: Root<Guarding>;

    readonly #splitOf = memoize((covering: Covering) => new EffectSplit(this.#options.effects, covering));
    readonly #lensesOf = memoize<Covering, WeakMap<Schema, Relaxed>>(() => new WeakMap());

    /** For a branch that is not the resource: no rule is lifted, but no function runs again. */
    readonly #foreignOf = memoize((covering: Covering) => {

        const split = this.#splitOf(covering);
        const effect = (each: Effect): Outcome => (split.hasRun(each) ? 'lifted' : 'runs');

        return new Relaxed({ ...this.#relaxation(covering), effect, isInherited: (): boolean => false }, undefined);
    });

    constructor(schema: Schema, options: RequestGuardOptions) {

        super();

        this.#options = options;
        this.#probe = new Probe(options);
        this.#schemas = descendantsOf(schema);
        this.#root = new Root(this.standIn(schema));
    }

    async validateAsync(value: unknown, { options, notes }: Run): Promise<unknown> {

        const shownValue = this.#options.hasRemoved ? setAside(value, notes) : value;
        const result = await this.#root.validateAsync(shownValue, options, startGuarding(notes)).result;

        return shownValue === value ? result : putBack(result);
    }

    override visit(visit: Visit<Guarding>): Result {

        return this.#noted(visit, undefined) ?? this.validate(visit, valueToValidate(visit));
    }

    protected override guards(child: Schema, { term, at }: Slot): boolean {

        // Any branch may be the one that gets a covered value

        const isBranch = term === 'matches' || term === 'link' || (term === 'items' && isObjectSchema(child));
        return isBranch || this.#options.names.has(String(at)) || this.#options.enters(child);
    }

    protected override edit(edit: Edit, schema: Schema): void {

        if (isObjectSchema(schema)) {
            edit.countTowardsMin((value) => removedFrom(value).length);
        }
    }

    // `paired` is what stands here in the resource of a cover around this one

    #noted(visit: Visit<Guarding>, paired: Schema | undefined): Result | undefined {

        const { schema, source, input, prefs, shared } = visit;
        const note = noteOf(visit);

        // Only now is it known what a `when` makes of a value that the client did not send

        const presence = presenceOf(schema, prefs);
        const refusesDefault = presence === 'forbidden' || (presence === 'required' && presenceOf(source, prefs) !== 'required');

        if ((note?.fill === 'tentative' && !this.#requires(visit)) || (note?.isUnsent && refusesDefault)) {
            return this.validate(visit, undefined);
        }

        const whole = shared.notes.of(input)?.get(WHOLE)?.covering;
        const isWhole = whole !== undefined && (whole.cover.change.resource ? isObjectSchema(schema) : !visit.parent);
        const covering = isWhole ? whole : note?.covering;

        if (!covering) {
            return undefined;
        }

        const { cover } = covering;

        if ((isWhole ? !isFormOf(schema, cover) : !isWithin(visit.parent, cover)) || this.#isAnother(source, cover)) {
            return this.#foreignOf(covering).read(visit);
        }

        const bySchema = this.#lensesOf(covering);
        let lens = bySchema.get(source);

        if (!lens) {
            const top = isWhole ? { older: covering.older } : topOfField(covering, source);

            lens = new Relaxed(this.#relaxation(covering), ownFor(cover, source, paired), top);
            bySchema.set(source, lens);
        }

        countRelaxed(visit, this.#probe);
        return lens.read(visit);
    }

    #requires(visit: Visit<Guarding>): boolean {

        if (asksBranches(visit.schema)) {
            return attempt(visit, () => this.#probe.validate(visit, undefined), () => false).errors !== null;
        }

        return presenceOf(visit.schema, visit.prefs) === 'required';
    }

    // Whether the value was validated for another of the route's schemas. What a `when` has joined is not among those.

    #isAnother(source: Schema, { newest, change }: Cover): boolean {

        const areOfRoute = [newest, source].every((schema) => this.#schemas.has(schema));

        if (!change.resource || !areOfRoute || newest?.type === 'link') {
            return false;
        }

        const isIn = (schema: Schema): boolean => schema === newest || branchesOf(schema.$_terms.whens).some(isIn);
        return !isIn(source);
    }

    #relaxation(covering: Covering): Relaxation {

        const split = this.#splitOf(covering);
        const { cover, older } = covering;
        const inOlder = new Set(older ? [...descendantsOf(older)].map(originOf) : []);

        return {
            probe: this.#probe,
            resource: cover.change.resource?.schema,
            effect: (effect, isOwn) => (split.routeRuns(effect, isOwn) ? 'runs' : 'lifted'),
            isInherited: (schema) => older !== undefined && (!cover.given || isAmong(schema, inOlder)),
            takesUnknown: () => true,               // The older schema has judged them, or an `up` has written them
            isCovered: ({ shared, input }, path) => isCovered((shared as Guarding).notes, input, path),         // As below
            handOver: (visit, paired) => this.#noted(visit as Visit<Guarding>, paired)         // The root is this lens's
        };
    }
}


// The schema whose rules are lifted from `source`

function ownFor(cover: Cover, source: Schema, paired: Schema | undefined): Schema | undefined {

    const { resource } = cover.change;
    const declared = cover.own ?? paired;

    if (!resource) {
        return source;
    }

    if (declared?.type !== 'link') {
        return declared;
    }

    // `source` may be what the link stands for, and that may be a form with rules of its own

    return isFormOf(source, cover) ? resource.schema : source;
}


function topOfField({ cover, older }: Covering, source: Schema): Top {

    const allowed = older && !flagsOf(older).only ? allowedOf(older) : [];
    const stated = cover.statesPresence ? flagsOf(source).presence : undefined;

    // Where the older schema has left it open, a `required` is not lifted

    return { presence: hasOpenPresence(cover) ? 'optional' : stated, allowed, olderType: older?.type };
}


// A removed field is shown after all to an object that is not the resource, and to a form that has its own say on the name

function valueToValidate(visit: Visit): unknown {

    const { schema, input } = visit;

    const mustSee = removedFrom(input).some(({ key, cover }) => {

        return keyOf(schema, key) !== undefined || withholdsByPattern(schema, key) || !isWithin(visit, cover);
    });

    return mustSee && isObjectSchema(schema) ? shown(input as Record<string, unknown>) : input;        // Only an object has any
}


// A note is on the object that has the key. It is not about a value that joi's own `rename` has put there since.

function noteOf({ parent, key, input, shared }: Visit<Guarding>): Note | undefined {

    const holder = parent?.input as Record<string, unknown>;            // If the value has a key

    if (typeof key !== 'string' || !shared.notes.of(holder) || own(holder, key) !== input) {
        return undefined;
    }

    return shared.notes.of(holder)?.get(key);
}


function isCovered(notes: Notes, holder: unknown, [step, ...rest]: State['path']): boolean {

    if (step === undefined || !isContainer(holder)) {
        return false;
    }

    return notes.of(holder)?.get(String(step))?.covering !== undefined || isCovered(notes, own(holder, String(step)), rest);
}


function isFormOf(schema: Schema, { change: { resource } }: Cover): boolean {

    return !resource || resourcesOf(schema).includes(resource.name);
}


function isWithin(visit: Visit | undefined, cover: Cover): boolean {

    return visit !== undefined && (isFormOf(visit.schema, cover) || isWithin(visit.parent, cover));
}
