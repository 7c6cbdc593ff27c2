// What the older names, values, statuses and routes stand for, by a version's own changes. No schema shows that two of
// them have swapped. They are in the document of the change's version, so that a new change leaves the older ones as they were.

import type { Api } from '../../model/api';
import type { Change, Conversion } from '../../model/changes';
import type { Version } from '../../model/versions';
import { type Json, sortedBy, unlessEmpty } from '../json';


interface Meaning {

    /** A kind and what it is of: `field of user`, `value of user.state`, `status of POST /jobs` or `route`. */
    readonly table: string;

    readonly older: string;
    readonly newer: string;
}


/** By table, and then by what the older version has: the newer ones, of which a request gets the first. */
export function meaningsOf(api: Api, version: Version): Json | undefined {

    const own = hasOlder(api, version) ? api.changes.filter((change) => change.version === version) : [];

    return unlessEmpty(grouped(own.flatMap(meaningsIn), 'table', (table) => {

        return grouped(table, 'older', (meanings) => [...new Set(meanings.map(({ newer }) => newer))]);
    }));
}


/** The changes of the oldest version convert for nobody. */
export function hasOlder({ versions }: Api, version: Version): boolean {

    return versions.list.indexOf(version) > 0;
}


function meaningsIn({ resource, routes, isForAll, conversions, statuses, renamedFrom }: Change): Meaning[] {

    const names = isForAll ? ['*'] : routes.map(routeName);

    const ofFields = Object.entries(conversions).flatMap(([source, conversion]) => {

        const owners = resource ? [resource.name] : names.map((name) => `${name} ${source}`);
        return owners.flatMap((owner) => fieldMeanings(owner, conversion));
    });

    return [
        ...ofFields,
        ...names.flatMap((name) => rowsOf(`status of ${name}`, statuses)),
        ...renamedFrom ? rowsOf('route', names.map((name) => [name, routeName(renamedFrom)])) : []
    ];
}


function fieldMeanings(owner: string, { fields }: Conversion): Meaning[] {

    const renamed = fields.filter(({ name, olderName }) => name !== olderName);

    return [
        ...rowsOf(`field of ${owner}`, renamed.map(({ name, olderName }) => [name, olderName])),
        ...fields.flatMap(({ olderName, values }) => rowsOf(`value of ${owner}.${olderName}`, values))
    ];
}


function rowsOf(table: string, pairs: Iterable<readonly [unknown, unknown]> = []): Meaning[] {

    return [...pairs].map(([newer, older]) => ({ table, older: String(older), newer: String(newer) }));
}


// No client sees the names of parameters

function routeName(name: string): string {

    return name.replace(/^\S+/, (method) => method.toUpperCase()).replace(/\{\w+/g, '{');
}


function grouped(meanings: Meaning[], by: keyof Meaning, valueOf: (group: Meaning[]) => unknown): Json {

    const keys = sortedBy(new Set(meanings.map((meaning) => meaning[by])), String);
    return Object.fromEntries(keys.map((key) => [key, valueOf(meanings.filter((meaning) => meaning[by] === key))]));
}
