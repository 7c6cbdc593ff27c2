// The routes that changes name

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
    const keyOf = (method: string, path: string): string => nameOf({ method, path: catalogue.registry.fold(path) || '/' });

    for (const entry of catalogue.all().filter(({ kind, api: own }) => kind === 'neutral' && own === api)) {
        const key = keyOf(entry.route.method, entry.rest);
        neutral.set(key, [...neutral.get(key) ?? [], entry.original ?? entry]);
    }

    const changes = new Map<Entry, Change[]>();

    for (const change of api.changes) {
        const entries = change.routes.flatMap((name) => {

            const [method = '', path = ''] = name.split(' ');
            const found = neutral.get(keyOf(method, path));

            Mistake.within(change, () => Hoek.assert(found ?? !mustExist, `there is no neutral route ${name}. Give its method, and its path after ${api.base || 'the base'} with no version`));
            return found ?? [];
        });

        const takesPayload = !entries.length || !change.conversions.payload || entries.some(({ route }) => route.method !== 'get');
        Mistake.within(change, () => Hoek.assert(takesPayload, 'a GET has no "payload"'));

        new Set(entries).forEach((entry) => changes.set(entry, [...changes.get(entry) ?? [], change]));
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
