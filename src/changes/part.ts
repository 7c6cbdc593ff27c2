import type { Validator } from '../hapi/validators';
import { finish } from '../joi/draft';
import { rootScope, type Scope } from '../joi/links';
import { isSchema, type Preferences, type Schema } from '../joi/schema';
import type { Conversion, Field } from '../model/changes';
import { converterDown, converterUp, type ThroughNewer } from './convert';
import { targetOf, undoneIn } from './history';
import { dropRemoved } from './removed';
import type { Timeline } from './timeline';
import { toJson } from './values';
import { chain, type Convert, Walker } from './walk';


export interface PartOptions {

    /** For the newest version. */
    readonly validator: Validator;

    readonly isRequest: boolean;
    readonly preferences?: Preferences | undefined;

    /** Whether a request may leave out any field. It counts only where there is no schema to tell. */
    readonly isPatch?: boolean;

    /** The route's own conversions, oldest first, and what makes a validator of their `was`. */
    readonly own?: { readonly conversions: readonly Conversion[]; compile(was: unknown): Validator };
}


/** One change, as it concerns one part. */
export interface Step {
    readonly conversion: Conversion;
    readonly newer: Validator;
    readonly older: Validator;

    /** Whether `older` is only the newer validator, which is not joi's and could not be changed to suit. */
    readonly isOpaque: boolean;
}


/** What one version needs: convert, validate, and convert the rest of the way. */
export interface Plan {
    readonly before: Convert | undefined;
    readonly validator: Validator;
    readonly after: Convert | undefined;
}


/** A route's query, its payload or one of its responses, in every version. A version is worked out when it is first needed. */
export class Part {

    readonly options: PartOptions;

    readonly #timeline: Timeline;
    readonly #plans = new Map<number, Plan>();
    readonly #converters = new Map<Step, Convert | undefined>();

    /** Newest first, for the changes from `#from` on. */
    readonly #steps: Step[] = [];
    #from: number;

    constructor(timeline: Timeline, options: PartOptions) {

        this.options = options;
        this.#timeline = timeline;
        this.#from = timeline.changes.length;
    }

    /** For a client that lacks the changes from index `from` on. */
    plan(from: number): Plan {

        let plan = this.#plans.get(from);

        if (!plan) {
            const { isRequest, validator, preferences = {}, own } = this.options;
            const steps = this.steps(from);

            // Where the client's version has no validator, a value is validated in the nearest version that has one

            const [near, far] = [false, true].map((isBeyond) => this.#chain(steps.filter((step, index) => isBeyond === steps.slice(index).every(({ isOpaque }) => isOpaque))));

            plan = isRequest ?
                { before: far, validator: this.validator(from), after: near } :
                { before: chain([dropRemoved(this.#timeline, validator, preferences, own?.conversions ?? [], from), near]), validator: this.validator(from), after: far };

            this.#plans.set(from, plan);
        }

        return plan;
    }

    validator(from: number): Validator {

        const validator = this.steps(from).at(-1)?.older ?? this.options.validator;
        return isSchema(validator) ? finish(validator) : validator;
    }

    /** Newest first. */
    steps(from: number): Step[] {

        for (const change of this.#timeline.changes.slice(from, this.#from).reverse()) {
            const step = this.#undo(change.conversions.resource ?? this.options.own?.conversions.find((each) => each.change === change));

            if (step) {
                this.#steps.push(step);
            }

            this.#from = change.index;
        }

        return this.#steps.filter(({ conversion }) => conversion.change.index >= from);
    }

    #undo(conversion: Conversion | undefined): Step | undefined {

        const { isRequest, validator, own } = this.options;
        const { history } = this.#timeline.side(isRequest);
        const { older: newer = validator, isOpaque = false } = this.#steps.at(-1) ?? {};

        if (!conversion) {
            return undefined;
        }

        if (conversion.change.resource) {
            const older = isSchema(newer) ? history.undoResource(newer, conversion) : newer;
            return older === newer ? undefined : { conversion, newer, older, isOpaque };
        }

        const staysOpaque = conversion.was === undefined && (isOpaque || (!isSchema(newer) && conversion.fields.some(changesSchema)));
        return { conversion, newer, older: history.undoRoute(newer, conversion, (was) => own?.compile(was)), isOpaque: staysOpaque };
    }

    #chain(steps: Step[]): Convert | undefined {

        const converters = steps.map((step) => {

            const convert = this.#converters.get(step) ?? this.#compile(step);
            this.#converters.set(step, convert);
            return convert;
        });

        return chain(this.options.isRequest ? converters.reverse() : converters);
    }

    // A value is read by the schema of the shape that it has: a request by the older, and a response by the newer

    #compile({ conversion, newer, older }: Step): Convert | undefined {

        const { isRequest, isPatch, preferences = {} } = this.options;
        const { change } = conversion;

        const throughNewer: ThroughNewer = (removed) => {

            const part = new Part(this.#timeline, { validator: removed, isRequest, preferences });
            return part.#chain(part.steps(change.index + 1));
        };

        const convert = (newerForm: Schema | undefined, olderForm: Schema | undefined, inForce: Preferences): Convert | undefined => {

            return isRequest ?
                converterUp(conversion, { newer: newerForm, older: olderForm, preferences: inForce, isWhole: !isPatch }, throughNewer) :
                converterDown(conversion, newerForm, throughNewer);
        };

        const [newerRoot, olderRoot] = [newer, older].map((validator) => (isSchema(validator) ? rootScope(validator, preferences) : undefined));

        if (!change.resource) {
            const own = convert(newerRoot?.schema, olderRoot?.schema, newerRoot?.preferences ?? preferences);
            return own && chain([isRequest ? undefined : toJson, own]);
        }

        const { summaries } = this.#timeline;
        const { name } = change.resource;
        const target = targetOf(conversion);

        const at = ({ schema, preferences: inForce }: Scope): Convert | undefined => {

            if (!isRequest) {
                return target.applies(schema) ? convert(schema, undefined, inForce) : undefined;
            }

            const undone = undoneIn(schema);
            return undone?.change === change && undone.newer ? convert(undone.newer, schema, inForce) : undefined;
        };

        const enters = (schema: Schema): boolean => summaries.of(schema).resources.has(name) || summaries.of(schema).hasLinks;
        return new Walker({ isRequest, branches: this.#timeline.side(isRequest).branches, enters, at }).compile((isRequest ? olderRoot : newerRoot) as Scope);      // Only a joi schema holds a resource
    }
}


function changesSchema({ name, olderName, added, removed, was, fill }: Field): boolean {

    return name !== olderName || [added, removed, was, fill].some((value) => value !== undefined);
}
