// What one version's query or payload goes through

import { isJoi, runValidator } from '../../hapi/validators';
import { isObject } from '../../joi/is-object';
import { isSchema } from '../../joi/schema';
import { kindsOf } from '../fields';
import { resourcesIn, type Step } from '../schemas/versions';
import { effectsIn } from '../validation/covers';
import { inClientTerms, pathNamer } from '../validation/errors';
import { RequestGuard } from '../validation/guard-request';
import { Locator } from '../validation/locate';
import { OlderRequest, type Passed } from '../validation/older-request';
import { ValueConverter } from '../values/converter';
import { isContainer, withPrototypeOf, without } from '../values/data';
import { WHOLE } from '../values/notes';
import type { Run } from '../values/run';
import { type Part, splitAtForeignWas } from './part';


/** An older validator, and the conversions that follow it. There are two legs only where a `was` is not joi's. */
export interface Leg {
    validate(value: unknown, run: Run): Promise<Passed> | Passed;

    readonly converter: ValueConverter;

    /** After a conversion has failed: rejects if the value was at fault, and else tells whether it is known not to be. */
    blame(value: unknown, run: Run): Promise<boolean> | boolean;
}


export class RequestPlan {

    /** None for a version that has the newest shape. */
    readonly legs: readonly Leg[];

    readonly #part: Part;
    readonly #steps: readonly Step[];
    readonly #bind: unknown;
    readonly #older: OlderRequest | undefined;
    readonly #guard: RequestGuard | undefined;

    #locator: Locator | undefined;

    /** `bind` is the route's, for a validator that is a function. */
    constructor(part: Part, from: number, bind: unknown) {

        const { newest, history: { summaries } } = part.versions;

        const steps = part.versions.steps(from);
        const { newer, older } = splitAtForeignWas(steps);
        const schema = part.versions.schema(from);

        const effects = effectsIn(steps.length && isJoi(newest) ? newest : undefined);
        const covering = steps.filter(covers);

        this.#part = part;
        this.#steps = steps;
        this.#bind = bind;

        if (older.length && isJoi(schema)) {
            this.#older = new OlderRequest(schema, { summaries, effects, preferences: part.preferences, enters: summaries.leadingTo(resourcesIn(steps)) });
        }

        if (covering.length && isJoi(newest)) {
            const hasRemoved = steps.some(({ conversion }) => conversion.fields.some(({ removed }) => removed));
            const enters = summaries.leadingTo(resourcesIn(covering));

            this.#guard = new RequestGuard(newest, { summaries, effects, hasRemoved, names: coveredNames(steps), enters });
        }

        this.legs = [...older.length ? [this.#olderLeg(older, from)] : [], ...newer.length ? [this.#foreignLeg(newer, from)] : []];
    }

    /** Runs the route's own validator on a value in the newest shape. `sent` is what the client sent. */
    async validateAsRoute(newest: unknown, sent: unknown, run: Run): Promise<unknown> {

        const { newest: validator } = this.#part.versions;

        try {
            if (isJoi(validator)) {
                return await (this.#guard ? this.#guard.validateAsync(newest, run) : validator.validateAsync(newest, run.options));
            }

            return await withoutRemoved(newest, run, (value) => runValidator(validator, value, run.options, this.#bind));
        }
        catch (err) {
            const hasMoves = this.#steps.some(({ conversion }) => conversion.fields.some(({ isMoved }) => isMoved));
            const olderError = (): Error | undefined => this.#olderError(sent, run);

            throw inClientTerms(err, { olderPath: this.#pathNamer(newest, run), olderError, hasMoves });
        }
    }

    #olderLeg(steps: readonly Step[], from: number): Leg {

        const { versions, preferences } = this.#part;
        const older = this.#older;
        const validator = versions.validator(from);

        return {
            validate: (value, run) => older?.validate(value, run) ?? { value },
            converter: new ValueConverter(versions, steps, from, preferences),

            // The older schema has not run the functions that wait for the route's, and an `up` may count on them

            blame: async (value, run): Promise<boolean> => {

                if (isSchema(validator)) {
                    await runValidator(older?.schema ?? validator, value, run.options);
                }

                return isSchema(validator) || !versions.newest;
            }
        };
    }

    #foreignLeg(steps: readonly Step[], from: number): Leg {

        const { versions, preferences } = this.#part;
        const { conversion: { change }, older: { validator } } = steps.at(-1) as Step;          // There is at least one

        const route = isJoi(versions.newest) ? versions.newest : undefined;
        const note = { covering: { cover: { change, own: route, newest: route }, older: undefined } };

        const validate = async (given: unknown, run: Run): Promise<Passed> => {

            const value = await runValidator(validator, given, run.options, this.#bind) ?? given;

            if (isContainer(value)) {
                run.notes.put(value, WHOLE, note);
            }

            return { value };
        };

        return { validate, converter: new ValueConverter(versions, steps, from, preferences), blame: () => true };
    }

    #olderError(sent: unknown, run: Run): Error | undefined {

        return this.#older?.errorOf(sent, run);
    }

    #pathNamer(newest: unknown, { options }: Run): ReturnType<typeof pathNamer> {

        const { newest: validator, history } = this.#part.versions;

        if (isJoi(validator)) {
            this.#locator ??= new Locator(validator, history, history.summaries.leadingTo(resourcesIn(this.#steps)));
        }

        return pathNamer(this.#locator?.locate(newest, options), this.#steps.map(({ conversion }) => conversion));
    }
}


function covers({ conversion: { fields, was, up } }: Step): boolean {

    return Boolean(was ?? up) || fields.flatMap(kindsOf).some(({ reshapes }) => reshapes);
}


// Each name that a covered or filled field has from then on, and those of the objects that it is moved into

function coveredNames(steps: readonly Step[]): Set<string> {

    const names = new Set<string>();

    for (const field of [...steps].reverse().flatMap(({ conversion }) => conversion.fields)) {
        const mayBeCovered = field.olderPath.length > 1 || field.olderPath.some((name) => names.has(name));

        if (mayBeCovered || kindsOf(field).some(({ reshapes }) => reshapes)) {
            field.path.forEach((name) => names.add(name));
        }
    }

    return names;
}


// A validator that is not joi's cannot be told of a removed field, so it is not shown one

async function withoutRemoved(value: unknown, { notes }: Run, validate: (value: unknown) => unknown): Promise<unknown> {

    const noted = notes.of(value);

    if (!noted || !isObject(value)) {
        return await validate(value) ?? value;
    }

    const removed = Object.entries(value).filter(([key]) => noted.get(key)?.covering?.cover.removed);
    const shown = withPrototypeOf(value, without(value, removed.map(([key]) => key)));
    const result = await validate(shown) ?? shown;

    return isObject(result) && removed.length ? withPrototypeOf(result, { ...result, ...Object.fromEntries(removed) }) : result;
}
