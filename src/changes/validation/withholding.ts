// A `was` inside a removed field. The route's schema has no say there, so no other would strip or forbid the value.

import { finish, withFlag } from '../../joi/draft';
import type { Lens } from '../../joi/lens';
import { branchesOf, flagsOf, mayWithhold, type Schema } from '../../joi/schema';
import { standIn, unstripped } from '../../joi/visit';
import { allUndoneIn, type KeyMark } from '../schemas/marks';


/** The stand-in for a key of `parent`, which strips or forbids wherever the schema that its `was` has replaced does. */
export function withholding(lens: Lens, child: Schema, mark: KeyMark | undefined, parent: Schema): Schema {

    const plain = lens.standIn(child);
    const newest = mark?.cover?.given && mark.cover.newest;

    if (!newest || !mayWithhold(newest)) {
        return plain;
    }

    const stripping = lens.standIn(finish(withFlag(child, 'result', 'strip')));
    const forbidding = lens.standIn(finish(withFlag(child, 'presence', 'forbidden')));

    // A `when` would misread a field that has changed too

    const hasOtherChanges = allUndoneIn(parent).some(({ keys }) => keys.size > 1);
    const otherwise = hasOtherChanges && withholdsByField(newest) ? stripping : plain;

    return unstripped(standIn(newest, ({ schema, input, state, prefs }) => {

        const { presence, result } = flagsOf(schema);
        const allowing = result === 'strip' ? stripping : otherwise;

        return (presence === 'forbidden' ? forbidding : allowing).$_validate(input, state, prefs);
    }));
}


// Rather than by hapi's context

function withholdsByField({ $_terms: { whens } }: Schema): boolean {

    return (whens ?? []).some((when) => branchesOf([when]).some(when.ref?.type === 'global' ? withholdsByField : mayWithhold));
}
