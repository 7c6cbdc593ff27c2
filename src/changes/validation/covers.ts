// What both directions ask about a cover

import { originOf } from '../../joi/draft';
import { type Effect, effectsOf } from '../../joi/effects';
import { descendantsOf, type Schema } from '../../joi/schema';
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


export function effectsIn(schema: Schema | undefined): Set<Effect> {

    return new Set(schema ? [...descendantsOf(schema)].flatMap(effectsOf) : []);
}
