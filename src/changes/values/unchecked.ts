// The route's schema lets some covered values pass for the older schema to judge, once a `down` has run. Should that not
// find one again, it is not sent.

import { isContainer, setKey, shallowCopy } from './data';
import type { Notes } from './notes';


/** The value less the fields that are still unchecked, at any depth; the value itself if there are none. */
export function withoutUnchecked(value: unknown, notes: Notes): unknown {

    if (!isContainer(value)) {
        return value;
    }

    let result = value;

    for (const [key, child] of Object.entries(value)) {
        const inner = notes.of(value)?.get(key)?.isUnchecked ? undefined : withoutUnchecked(child, notes);

        if (inner !== child) {
            result = result === value ? shallowCopy(value) : result;
            setKey(result, key, inner);
        }
    }

    return result;
}
