// What one version's response goes through

import { isJoi, runValidator } from '../../hapi/validators';
import { finish } from '../../joi/draft';
import { isObject } from '../../joi/is-object';
import type { Schema } from '../../joi/schema';
import { kindsOf } from '../fields';
import { removalsOf, removedNames, resourcesWithRemovals, routeRemovalsOf } from '../schemas/removals';
import { resourcesIn, type Step } from '../schemas/versions';
import { effectsIn } from '../validation/covers';
import { inClientTerms, pathNamer } from '../validation/errors';
import { ResponseGuard } from '../validation/guard-response';
import { Locator } from '../validation/locate';
import { OlderResponse } from '../validation/older-response';
import { type Located, ValueConverter } from '../values/converter';
import { mayHaveKey, without, withPrototypeOf } from '../values/data';
import type { Run } from '../values/run';
import { type Part, splitAtForeignWas } from './part';


/** Conversions, and the older validator that follows them. There are two legs only where a `was` is not joi's. */
export interface Leg {
    readonly converter: ValueConverter;

    /** Gives the value to send, or a promise of it. */
    readonly validate: ((value: unknown, run: Run) => unknown) | undefined;
}


export interface Validated {

    /** Under `modify`, what validation made of the handler's value. */
    readonly value: unknown;

    readonly located?: Located | undefined;
}


export class ResponsePlan {

    /** None if the client gets the handler's value as it is. */
    readonly legs: readonly Leg[];

    /** Whether the client's version has another shape than the newest. */
    readonly isOlder: boolean;

    /** Whether the response is what validation makes of it. */
    readonly modifies: boolean;

    readonly #part: Part;
    readonly #steps: readonly Step[];
    readonly #guard: ResponseGuard | undefined;

    /** Whether the route's schema may run as it is first, which is quicker: nothing is lost or done twice if it refuses. */
    readonly #triesPlainly: boolean;

    /** Where the fields that may have to be dropped are all there is to do, and only joi could find them: their names. */
    readonly #onlyDropped: ReadonlySet<string> | undefined;

    #locator: Locator | undefined;

    constructor(part: Part, from: number, modifies: boolean) {

        const steps = part.versions.steps(from);
        const { newer, older } = splitAtForeignWas(steps);

        this.#part = part;
        this.#steps = steps;
        this.modifies = modifies;

        const last = older.length || !newer.length ? [this.#olderLeg(older, from)] : [];
        const legs = [...newer.length ? [this.#foreignLeg(newer, from)] : [], ...last];

        this.isOlder = steps.length > 0;
        this.legs = legs.filter(({ converter }) => converter.converts);
        this.#guard = this.#makeGuard(from);

        const { newest, history: { summaries, changes } } = part.versions;

        const hasPicks = this.legs[0]?.converter.hasPicks;
        const isRepeatable = isJoi(newest) && !modifies && !summaries.of(newest).hasFunctions;
        const removed = new Set([...removedNames(changes), ...routeRemovalsOf(part.versions, undefined).keys()]);

        this.#triesPlainly = this.#guard !== undefined && !hasPicks && isRepeatable;
        this.#onlyDropped = hasPicks && !this.isOlder ? removed : undefined;
    }

    /** Whether bare hapi's way with a value is already right. */
    leaves(value: unknown): boolean {

        return !this.legs.length || (this.#onlyDropped !== undefined && !mayHaveKey(value, this.#onlyDropped));
    }

    /** Runs the route's own validator on the handler's value. */
    async validateAsRoute(value: unknown, run: Run): Promise<Validated> {

        const { newest } = this.#part.versions;

        if (this.#triesPlainly) {
            try {
                await runValidator(newest, value, run.options);
                return { value };
            }
            catch {
                // The guard may take it
            }
        }

        const guarded = this.#guard?.validateAsync(value, run);
        const output = await (guarded?.result ?? this.#validateUnguarded(value, run));
        const visit = this.legs[0]?.converter.hasPicks ? guarded?.visit : undefined;

        return { value: this.modifies && output !== undefined ? output : value, located: visit && { visit, output } };
    }

    /** An error of the route's validator, for the handler's `value`. */
    inClientTerms(err: unknown, value: unknown, { options }: Run): unknown {

        const { newest, history } = this.#part.versions;

        if (!this.isOlder) {
            return err;
        }

        if (isJoi(newest)) {
            this.#locator ??= new Locator(newest, history, history.summaries.leadingTo(resourcesIn(this.#steps)));
        }

        const olderPath = pathNamer(this.#locator?.locate(value, options), this.#steps.map(({ conversion }) => conversion));
        return inClientTerms(err, { olderPath, olderError: () => undefined });
    }

    // A validator that is not joi's cannot be told of a removed field, so it is not shown one

    async #validateUnguarded(value: unknown, { options }: Run): Promise<unknown> {

        const { versions } = this.#part;

        if (isJoi(versions.newest) || !isObject(value)) {
            return runValidator(versions.newest, value, options);
        }

        const names = [...routeRemovalsOf(versions, undefined).keys()];
        const removed = Object.entries(value).filter(([key]) => names.includes(key));
        const result = await runValidator(versions.newest, withPrototypeOf(value, without(value, names)), options);

        return isObject(result) && removed.length ? { ...result, ...Object.fromEntries(removed) } : result;
    }

    #olderLeg(steps: readonly Step[], from: number): Leg {

        const { versions, preferences } = this.#part;
        const { summaries } = versions.history;

        const schema = steps.some(covers) ? versions.schema(from) : undefined;
        const enters = summaries.leadingTo(resourcesIn(steps.filter(covers)));
        const route = isJoi(versions.newest) ? versions.newest : undefined;
        const options = { summaries, preferences, enters, modifies: this.modifies, hasRoute: route !== undefined };
        const older = isJoi(schema) ? new OlderResponse(schema, { ...options, effects: effectsIn(route) }) : undefined;

        return { converter: new ValueConverter(versions, steps, from, preferences), validate: older?.validate.bind(older) };
    }

    #foreignLeg(steps: readonly Step[], from: number): Leg {

        const { versions, preferences } = this.#part;

        const validate = async (value: unknown, { options }: Run): Promise<unknown> => {

            const result = await runValidator(steps.at(-1)?.older.validator, value, options);
            return this.modifies && result !== undefined ? result : value;
        };

        return { converter: new ValueConverter(versions, steps, from, preferences), validate };
    }

    // Where there is nothing to relax and nothing to pick, the route's schema runs as it is

    #makeGuard(from: number): ResponseGuard | undefined {

        const { versions } = this.#part;
        const { newest, history } = versions;
        const { summaries, changes } = history;

        if (!isJoi(newest)) {
            return undefined;
        }

        const replacing = this.#steps.filter(({ conversion: { was, fields } }) => was ?? fields.some((field) => field.was));
        const losing = [...resourcesWithRemovals(changes)].filter((name) => summaries.of(newest).resources.has(name));
        const hasPicks = this.legs[0]?.converter.hasPicks;

        if (!replacing.length && !losing.length && !routeRemovalsOf(versions, newest).size && !hasPicks) {
            return undefined;
        }

        // A field that the client's version lacks may still hold what only a version in between takes

        const oldersOf = (form: Schema, isRoot: boolean): Schema[] => {

            if (isRoot && this.#steps.some(({ conversion }) => !conversion.change.resource)) {
                return this.#steps.flatMap(({ older }) => (older.schema ? finish(older.schema) : [])).reverse();
            }

            const olders = [form];

            for (const { conversion } of this.#steps.filter((step) => step.conversion.change.resource)) {
                olders.unshift(history.undoInside(olders[0] as Schema, conversion));            // There is at least one
            }

            return olders;
        };

        const guarded = new Set([...resourcesWithRemovals(changes), ...resourcesIn(hasPicks ? this.#steps : replacing)]);

        return new ResponseGuard(newest, {
            summaries,
            from,
            modifies: this.modifies,
            enters: summaries.leadingTo(guarded),
            removalsOf: (form, isRoot) => new Map([...removalsOf(form, changes), ...isRoot ? routeRemovalsOf(versions, form) : []]),
            oldersOf: (form, isRoot) => (replacing.length && form.$_terms.keys ? oldersOf(form, isRoot) : [])
        });
    }
}


function covers({ conversion: { fields, was, down } }: Step): boolean {

    return Boolean(was ?? down) || fields.flatMap(kindsOf).some(({ reshapes }) => reshapes);
}
