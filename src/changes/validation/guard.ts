// The route's own schema, with a way in for what a change covers. Wherever nothing is covered it is the schema itself.

import { Lens, type Slot } from '../../joi/lens';
import { descendantsOf, type Result, type Schema } from '../../joi/schema';
import { standIn, type Visit } from '../../joi/visit';
import type { Notes } from '../values/notes';
import type { Probe } from './probe';


/** What the visits of one validation share. */
export interface Guarding {
    readonly notes: Notes;

    /** How many unions with branches yet to try are under way. */
    unions: number;

    /** How many values have passed, within one of those, that the route's schema would have refused. */
    relaxed: number;

    /** In a response: whether the visits do not lead to all that is sent. */
    isIncomplete: boolean;

    /** In a response: the keys that are left for the older schema to judge. */
    readonly unchecked: Visit[];
}


export function startGuarding(notes: Notes): Guarding {

    return { notes, unions: 0, relaxed: 0, isIncomplete: false, unchecked: [] };
}


export abstract class Guard extends Lens<Guarding> {

    /** Whether a child needs a stand-in. */
    protected abstract guards(child: Schema, slot: Slot): boolean;

    protected override child(child: Schema, slot: Slot): Schema {

        if (!this.guards(child, slot)) {
            return child;
        }

        const { rivals } = slot;
        const lens = this.lensFor(slot);

        return rivals?.length ? standIn<Guarding>(child, (visit) => yielding(lens, visit, rivals)) : lens.standIn(child);
    }

    protected lensFor(slot: Slot): Guard {          // eslint-disable-line @typescript-eslint/no-unused-vars -- for subclasses

        return this;
    }
}


/** To be called before a visit is relaxed. It matters only if another branch could take the value as it is. */
export function countRelaxed(visit: Visit<Guarding>, probe: Probe): void {

    if (visit.shared.unions && !probe.takes(visit)) {
        ++visit.shared.relaxed;
    }
}


/** The keys that any object in a schema declares. */
export function declaredNames(root: Schema): Set<string> {

    return new Set([...descendantsOf(root)].flatMap(({ $_terms }) => $_terms.keys?.map(({ key }) => key) ?? []));
}


// A relaxed branch never takes a value that another branch takes unrelaxed

function yielding(lens: Guard, visit: Visit<Guarding>, rivals: readonly Schema[]): Result {

    const { shared, input, state, prefs, source } = visit;
    const before = shared.relaxed;

    ++shared.unions;

    const result = lens.visit(visit);

    --shared.unions;

    const isTaken = !result.errors && (shared.relaxed === before || !rivals.some((rival) => takes(rival, visit)));

    if (isTaken) {
        return result;
    }

    shared.relaxed = before;
    return result.errors ? result : { value: input, errors: [source.$_createError('any.invalid', input, null, state, prefs)] };
}


function takes(rival: Schema, { input, state, prefs }: Visit): boolean {

    return rival.$_match(input, state, prefs);
}
