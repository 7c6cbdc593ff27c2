// A handler may always return a removed field, though no newer schema has it

import { finish, mapChildren } from '../../joi/draft';
import { withNewKeys } from '../../joi/ids';
import { keyOf, resourcesOf, type Schema } from '../../joi/schema';
import type { Change, Conversion } from '../../model/changes';
import { memoize } from '../memoize';
import type { Summaries } from './summaries';
import type { ValidatorVersions } from './versions';


/** By the field's name: the change that removed it. */
export type Removals = ReadonlyMap<string, Change>;


/** The fields that a newest form has lost as the resource that it is. */
export function removalsOf(form: Schema, changes: readonly Change[]): Removals {

    const names = resourcesOf(form);
    const all = changes.flatMap(({ conversions }) => conversions.resource ?? []);
    const own = all.filter(({ change }) => names.includes(String(change.resource?.name)));

    return collect(own, (name) => Boolean(keyOf(form, name)));
}


/** The fields that a whole response has lost by the route's own changes. */
export function routeRemovalsOf({ own }: ValidatorVersions, root: Schema | undefined): Removals {

    const conversions = own?.conversions ?? [];

    // With no schema to tell, a name that a later change brings back is that change's field

    const isBack = (name: string, { index }: Change): boolean => {

        const later = conversions.filter(({ change }) => change.index > index).flatMap(({ fields }) => fields);
        return Boolean(root && keyOf(root, name)) || later.some((field) => field.name === name && !field.removed);
    };

    return collect(conversions, isBack);
}


/** The resources that have lost a field. */
export function resourcesWithRemovals(changes: readonly Change[]): Set<string> {

    const losing = changes.filter(({ conversions }) => conversions.resource?.fields.some(({ removed }) => removed));
    return new Set(losing.map(({ resource }) => String(resource?.name)));
}


/** The name of every field that a resource has lost. */
export function removedNames(changes: readonly Change[]): Set<string> {

    const fields = changes.flatMap(({ conversions }) => conversions.resource?.fields ?? []);
    return new Set(fields.filter(({ removed }) => removed).map(({ name }) => name));
}


/** Those that are gone for a client that has the changes before index `from`. */
export function goneAt(removals: Removals, from: number): string[] {

    return [...removals].filter(([, { index }]) => index < from).map(([name]) => name);
}


/** A schema whose conditions know a resource by its fields even if it has a removed one. `removedFrom` gives their names. */
export function withTolerantConditions(root: Schema, summaries: Summaries, removedFrom: (form: Schema) => string[]): Schema {

    const tolerant = memoize((schema: Schema): Schema => {

        const inner = mapChildren(schema, (child) => (summaries.of(child).resources.size ? tolerant(child) : child));
        const extra = removedFrom(schema).map((key) => ({ key, schema: schema.$_root.any().optional() }));

        return extra.length && inner.$_terms.keys ? withNewKeys(inner, [...inner.$_terms.keys, ...extra]) : inner;
    });

    const adjust = memoize((schema: Schema): Schema => {

        return mapChildren(schema, (child, { name, path }) => {

            const isCondition = path[0] === 'is' || name === 'has' || name === 'assert';
            return summaries.of(child).resources.size ? (isCondition ? tolerant : adjust)(child) : child;
        });
    });

    return finish(adjust(root));
}


// Of two removals of one name, the later holds

function collect(conversions: readonly Conversion[], isBack: (name: string, change: Change) => boolean): Removals {

    const entries = conversions.flatMap(({ change, fields }) => {

        return fields.filter(({ name, removed }) => removed && !isBack(name, change)).map(({ name }) => [name, change] as const);
    });

    return new Map(entries);
}
