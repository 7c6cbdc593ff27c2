import { isSchema, type Preferences } from '../../joi/schema';
import type { Step, ValidatorVersions } from '../schemas/versions';


/** A route's query, its payload or one of its responses. */
export class Part<Plan = unknown> {

    readonly versions: ValidatorVersions;

    /** The route's options for joi. */
    readonly preferences: Preferences;

    readonly #makePlan: (part: Part, from: number) => Plan;
    readonly #plans = new Map<number, Plan>();

    constructor(versions: ValidatorVersions, preferences: Preferences, makePlan: (part: Part, from: number) => Plan) {

        this.versions = versions;
        this.preferences = preferences;
        this.#makePlan = makePlan;
    }

    /** For a client that lacks the changes from index `from` on. It is worked out when it is first needed. */
    plan(from: number): Plan {

        let plan = this.#plans.get(from);

        if (!plan) {
            plan = this.#makePlan(this, from);
            this.#plans.set(from, plan);
        }

        return plan;
    }
}


/**
 * Splits steps, which are newest first, at the oldest `was` if that is not joi's. No older validator can be derived from
 * it, so it must see a value in its own shape.
 */
export function splitAtForeignWas(steps: readonly Step[]): { newer: Step[]; older: Step[] } {

    const index = steps.findLastIndex(({ conversion }) => !conversion.change.resource && conversion.was !== undefined);
    const count = index < 0 || isSchema(steps[index]?.older.validator) ? 0 : index + 1;

    return { newer: steps.slice(0, count), older: steps.slice(count) };
}
