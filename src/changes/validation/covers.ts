// What both directions ask about a cover

import { originOf } from '../../joi/draft';
import { type Effect, effectsOf } from '../../joi/effects';
import { branchesOf, descendantsOf, type Schema } from '../../joi/schema';
import { allUndoneIn, type Cover } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';


export function wholeCoverOf(schema: Schema): Cover | undefined {

    return allUndoneIn(schema).findLast(({ whole }) => whole)?.whole;
}


/** Tells the parts of an older schema that are the route's own from those that a `was` or a `removed` has brought. */
export function inheritedIn({ given, newest }: Cover, isKnown = isAmong): (schema: Schema) => boolean {

    if (!given) {
        return () => true;
    }

    const inherited = new Set(newest ? descendantsOf(newest) : []);
    return (schema) => isKnown(schema, inherited);
}


/** What a `when` has made of a schema is known by the branches that it still has. */
export function isAmong(schema: Schema, origins: ReadonlySet<Schema>): boolean {

    return [schema, ...branchesOf(schema.$_terms.whens)].some((each) => origins.has(originOf(each)));
}


/** Whether a schema means the same wherever it stands. */
export function standsAlone(schema: Schema, summaries: Summaries): boolean {

    const { hasLinks, hasPaths } = summaries.of(schema);
    return !hasLinks && !hasPaths;
}


/** Those in a part of a route's schema. A link in it may lead to any of the route's. */
export function effectsReached(part: Schema | undefined, ofRoute: ReadonlySet<Effect>): Set<Effect> {

    const hasLink = part !== undefined && [...descendantsOf(part)].some(({ type }) => type === 'link');
    return new Set([...effectsIn(part), ...hasLink ? ofRoute : []]);
}


export function effectsIn(schema: Schema | undefined): Set<Effect> {

    return new Set(schema ? [...descendantsOf(schema)].flatMap(effectsOf) : []);
}
