// What both directions ask about a cover

import { originOf } from '../../joi/draft';
import { type Effect, effectsOf } from '../../joi/effects';
import { allowedOf, branchesOf, descendantsOf, type Schema } from '../../joi/schema';
import { allUndoneIn, type Cover } from '../schemas/marks';


export function wholeCoverOf(schema: Schema): Cover | undefined {

    return allUndoneIn(schema).findLast(({ whole }) => whole)?.whole;
}


/** Tells the parts of an older schema that are the route's own from those that a `was` or a `removed` has brought. */
export function inheritedIn({ given, newest }: Cover): (schema: Schema) => boolean {

    if (!given) {
        return () => true;
    }

    const inherited = new Set(newest ? descendantsOf(newest) : []);
    return (schema) => inherited.has(originOf(schema));
}


/** The values that this form allows beyond the change's `resource`, such as `null`. A `was` takes none of them away. */
export function allowedByForm({ newest, own }: Cover): unknown[] {

    const allowedIn = (schema: Schema): unknown[] => [...allowedOf(schema), ...branchesOf(schema.$_terms.whens).flatMap(allowedIn)];

    return newest && own ? allowedIn(newest).filter((value) => !allowedIn(own).includes(value)) : [];
}


export function effectsIn(schema: Schema | undefined): Set<Effect> {

    return new Set(schema ? [...descendantsOf(schema)].flatMap(effectsOf) : []);
}
