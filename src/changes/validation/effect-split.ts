// Which of the two schemas runs each function in a covered field of a request. It is never both.

import { type Effect, fieldEffectsIn, methodOf } from '../../joi/effects';
import type { Schema } from '../../joi/schema';
import type { Covering } from '../values/notes';
import { effectsIn, effectsReached } from './covers';


export class EffectSplit {

    /** All that the route's schema has. */
    readonly #ofRoute: ReadonlySet<Effect>;

    /** The resource's own that read one field. They go with the field, so that an `up` gets converted values. */
    readonly #ofFields: ReadonlySet<Effect>;

    readonly #ofOlder: ReadonlySet<Effect>;

    /** The functions that wait for the route's schema, and those that do not. */
    readonly #waiting: ReadonlySet<unknown>;
    readonly #ran: ReadonlySet<unknown>;

    constructor(ofRoute: ReadonlySet<Effect>, { cover, older }: Covering) {

        const base: Schema | undefined = cover.change.resource?.schema ?? cover.own;

        this.#ofRoute = ofRoute;
        this.#ofFields = new Set(base && fieldEffectsIn(base));
        this.#ofOlder = effectsReached(older, ofRoute);

        const ofOwn = effectsIn(cover.own);
        const waiting = [...effectsIn(cover.newest)].filter((effect) => this.routeRuns(effect, ofOwn.has(effect)));

        this.#waiting = methodsOf(waiting);
        this.#ran = methodsOf([...this.#ofOlder].filter((effect) => this.olderRuns(effect)));
    }

    olderRuns(effect: Effect): boolean {

        if (this.#ofRoute.has(effect)) {
            return this.#ofFields.has(effect);
        }

        // A `was` may repeat a function that the form adds

        return !this.#waiting.has(methodOf(effect));
    }

    /** `isOwn` is whether the change's `resource` has the effect in that very place. */
    routeRuns(effect: Effect, isOwn: boolean): boolean {

        const isInOlder = this.#ofOlder.has(effect);
        return this.#ofFields.has(effect) ? !isOwn && !isInOlder : isInOlder || !isOwn;
    }

    /** For a branch that is not the resource, and so has functions of its own. */
    hasRun(effect: Effect): boolean {

        return this.#ran.has(methodOf(effect));
    }
}


function methodsOf(effects: readonly Effect[]): Set<unknown> {

    return new Set(effects.map(methodOf).filter(Boolean));
}
