import type { Schema } from '../../joi/schema';
import type { Change } from '../../model/changes';
import { History } from './history';
import { InEffect } from './in-effect';
import { Summaries } from './summaries';


/** An API's changes, and what is worked out from them once for all its routes. */
export class Histories {

    readonly changes: readonly Change[];
    readonly summaries: Summaries;
    readonly request: History;
    readonly response: History;
    readonly inEffect: InEffect;

    readonly #resources: Set<string | undefined>;

    constructor(changes: readonly Change[], summaries = new Summaries()) {

        this.changes = changes;
        this.summaries = summaries;
        this.request = new History(changes, summaries, true);
        this.response = new History(changes, summaries, false);
        this.inEffect = new InEffect(summaries);
        this.#resources = new Set(changes.map(({ resource }) => resource?.name));
    }

    /** Whether a resource that has changes stands in a schema. */
    touches(schema: Schema): boolean {

        return [...this.summaries.of(schema).resources].some((name) => this.#resources.has(name));
    }
}
