// Stand-ins for a whole union

import type { Result, Schema } from '../../joi/schema';
import { attempt, standIn, type Visit } from '../../joi/visit';


/** Gives the position of the branch for a visit's value, if there is one. */
export type Picker = (visit: Visit) => number | undefined;


/** Stands for all of a union's branches, and hands a value to the one that is picked. */
export function choice(union: Schema, pick: Picker, branches: readonly Schema[], refuses: boolean): Schema {

    return standIn(union.$_root.any(), (visit) => {

        const { input, state, prefs } = visit;
        const branch = branches[pick(visit) ?? -1];

        if (branch) {
            return branch.$_validate(input, state, prefs);
        }

        return refuses ? { value: input, errors: [union.$_createError('any.invalid', input, null, state, prefs)] } : asItCame(visit);
    });
}


/** Stands for branches that are tried in turn. If none takes a value, it is the first that says why. */
export function firstOf(union: Schema, branches: readonly Schema[]): Schema {

    return standIn(union.$_root.any(), (visit) => {

        const results: Result[] = [];

        for (const branch of branches) {
            const result = attempt(visit, () => branch.$_validate(visit.input, visit.state, visit.prefs));

            if (!result.errors) {
                return result;
            }

            results.push(result);
        }

        return results[0] as Result;            // There is at least one
    });
}


export function asItCame({ input }: Visit): Result {

    return { value: input, errors: null };
}
