// The routes that changes name, and the versions that have each

import * as Hoek from '@hapi/hoek';

import type { Api } from '../../model/api';
import type { Change } from '../../model/changes';
import type { Version } from '../../model/versions';
import type { Catalogue } from '../../routes/catalogue';
import { type Entry, nameOf } from '../../routes/entry';
import { Mistake } from '../mistake';


/** The changes that name each route that the app defined, oldest first. With `mustExist`, fails for a name that no route has. */
export function changesByRoute(catalogue: Catalogue, api: Api, mustExist: boolean): Map<Entry, Change[]> {

    const neutral = new Map<string, Entry[]>();

    for (const entry of catalogue.all().filter(({ kind, api: own, movedBy }) => kind === 'neutral' && own === api && !movedBy)) {
        const key = keyOf(catalogue, `${entry.route.method} ${entry.rest}`);
        neutral.set(key, [...neutral.get(key) ?? [], entry.original ?? entry]);
    }

    const entriesOf = (name: string): Entry[] => {

        const found = neutral.get(keyOf(catalogue, name));
        const cure = `Give its method, and its path after ${api.base || 'the base'} with no version`;

        Hoek.assert(found ?? !mustExist, `there is no neutral route ${name}. ${cure}`);
        return found ?? [];
    };

    const changes = new Map<Entry, Change[]>();

    // Newest first, as a change may name a route as it was called in its own time

    for (const change of [...api.changes].reverse()) {
        const entries = Mistake.within(change, () => change.routes.flatMap(entriesOf));

        const takesPayload = !entries.length || !change.conversions.payload || entries.some(({ route }) => route.method !== 'get');
        Mistake.within(change, () => Hoek.assert(takesPayload, 'a GET has no "payload"'));

        if (change.renamedFrom !== undefined) {
            neutral.set(keyOf(catalogue, change.renamedFrom), entries);
        }

        new Set(entries).forEach((entry) => changes.set(entry, [change, ...changes.get(entry) ?? []]));
    }

    return changes;
}


/** The versions that lack a route, going by the `added` and `removed` of its changes. */
export function versionsWithout(api: Api, changes: readonly Change[]): Set<Version> | undefined {

    const turns = changes.filter(({ added, removed }) => added ?? removed);

    const lacks = (version: Version): unknown => {

        const next = turns.find(({ index }) => index >= api.firstChangeAfter(version));
        return next ? next.added : turns.at(-1)?.removed;
    };

    return turns.length ? new Set(api.versions.list.filter(lacks)) : undefined;
}


/** A route's method and path, as the router tells them from others. */
export function keyOf({ registry }: Catalogue, name: string): string {

    const [method = '', path = ''] = name.split(' ');
    return nameOf({ method, path: registry.fold(path) || '/' });
}
