import { isKeyless, keyMarkOf } from '../../changes/schemas/marks';
import type { Key, Schema } from '../../joi/schema';


/** The keys that a document gives an object. Format 1 had no `was` for a field of a form that declares none. */
export function keysIn(form: Schema, isFormat1: boolean): readonly Key[] {

    const keys = form.$_terms.keys ?? [];

    if (!isFormat1 || !isKeyless(form)) {
        return keys;
    }

    return keys.filter(({ key }) => {

        const { given, removed } = { ...keyMarkOf(form, key)?.cover };
        return !given || removed;
    });
}
