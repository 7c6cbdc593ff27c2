// A handler may always return a removed field. It is dropped, before any other conversion, for the clients that have its change.

import { enter, rootScope, type Scope } from '../joi/links';
import { isSchema, keyOf, type Preferences, resourcesOf, type Schema } from '../joi/schema';
import type { Conversion } from '../model/changes';
import { keysConverter } from './convert';
import { removalsOf, type Timeline } from './timeline';
import { toJson } from './values';
import { chain, type Convert, Walker } from './walk';


/** For a client that has the changes before `from`. `own` are the route's conversions of this response, oldest first. */
export function dropRemoved(timeline: Timeline, validator: unknown, preferences: Preferences, own: readonly Conversion[], from: number): Convert | undefined {

    const resources = new Set(timeline.removals.map(({ change }) => change.resource?.name));
    const holdsOne = (schema: Schema): boolean => [...timeline.summaries.of(schema).resources].some((name) => resources.has(name));

    const dropping = (removals: Timeline['removals'], scope: Scope | undefined): Convert | undefined => {

        const converters = new Map<string, Convert | undefined>();

        for (const { change, name, removed } of removals) {
            const inside = change.index >= from && walker.compile(scope ? enter(scope, removed) : rootScope(removed, preferences));

            converters.delete(name);                // Of two removals of one name, the later holds

            if (!(scope && keyOf(scope.schema, name)) && (change.index < from || inside)) {
                converters.set(name, inside || undefined);
            }
        }

        return keysConverter(converters);
    };

    const walker: Walker = new Walker({
        isRequest: false,
        branches: timeline.side(false).branches,
        enters: (schema) => holdsOne(schema) || timeline.summaries.of(schema).hasLinks,
        at: (scope) => dropping(timeline.removals.filter(({ change }) => resourcesOf(scope.schema).includes(String(change.resource?.name))), scope)
    });

    // With no schema to tell, a name that a later change brings back is that change's field

    const isBack = (name: string, index: number): boolean => own.some(({ change, fields }) => change.index > index && fields.some((field) => field.name === name && !field.removed));

    const root = isSchema(validator) ? rootScope(validator, preferences) : undefined;
    const ofRoute = dropping(own.flatMap(removalsOf).filter(({ change, name }) => !isBack(name, change.index)), root);

    return chain([root && holdsOne(root.schema) ? walker.compile(root) : undefined, ofRoute && ((value, context): unknown => ofRoute(toJson(value), context))]);
}
