// Compares what a document records from a table of settings

import { canonical, type Json, mapOf, objectOf } from '../json';
import { ROUTE_OPTIONS, SERVER_OPTIONS } from '../settings/hapi';
import { PLUGIN_OPTIONS } from '../settings/plugin';
import { rowOf, type Table } from '../settings/table';
import type { Pair } from './documents';
import type { Change, Source } from './types';
import { wordsOf } from './words';


const OUTCOME = 'A client may now get another answer to the same request.';


/** Of an operation. The mode of its authentication is weighed with its security. */
export function compareRouteOptions(pair: Pair, before: Json, after: Json): Change[] {

    const [a, b] = [before, after].map((operation) => ({ ...objectOf(operation['x-hapi']), 'auth.mode': undefined }));
    return bothRecord(pair) ? compareSettings(ROUTE_OPTIONS, 'operation', (name) => `The route option ${name}`, a, b) : [];
}


/** Of the plugin, in each API that both documents have, and of the server. */
export function compareAppOptions(pair: Pair): Change[] {

    const [before, after] = [objectOf(pair.before.root['x-apiv']), objectOf(pair.after.root['x-apiv'])];
    const [older, newer] = [mapOf(before.apis), mapOf(after.apis)];

    const ofApis = [...older.keys()].filter((base) => newer.has(base)).flatMap((base) => {

        const subject = (name: string): string => `The plugin option ${name}${older.size > 1 ? ` of ${base}` : ''}`;
        const [a, b] = [older, newer].map((apis) => ({ ...objectOf(apis.get(base)), life: undefined }));

        return compareSettings(PLUGIN_OPTIONS, 'version', subject, a, b);
    });

    const ofServer = compareSettings(SERVER_OPTIONS, 'version', (name) => `The server option ${name}`, before.server, after.server);
    return bothRecord(pair) ? [...ofApis, ...ofServer] : [];
}


/** Where only one document records settings, nothing is known to have changed. */
export function bothRecord({ before, after }: Pair): boolean {

    return before.format > 1 && after.format > 1;
}


function compareSettings(table: Table, source: Source, subjectOf: (name: string) => string, before: unknown, after: unknown): Change[] {

    const [older, newer] = [mapOf(before), mapOf(after)];

    const valueOf = (settings: Map<string, unknown>, name: string): unknown => {

        return settings.has(name) ? settings.get(name) : rowOf(table, name).usual;
    };

    const isChanged = (name: string): boolean => canonical(valueOf(older, name)) !== canonical(valueOf(newer, name));
    const names = [...new Set([...older.keys(), ...newer.keys()])].filter(isChanged);

    // A group that is turned on or off takes its members with it

    const switchOf = (name: string): string => name.replace(/\..*/, '.enabled');
    const isTold = (name: string): boolean => name.endsWith('.enabled') || !name.includes('.') || !names.includes(switchOf(name));

    return names.filter(isTold).sort().flatMap((name) => {

        const [a, b] = [valueOf(older, name), valueOf(newer, name)];
        const level = rowOf(table, name).weigh?.(a, b) ?? 'review';
        const subject = subjectOf(name.replace(/\.enabled$/, ''));
        const identity = `has changed from ${canonical(a)} to ${canonical(b)}`;
        const outcome = level === 'breaking' ? OUTCOME : undefined;

        return level === 'none' ? [] : { level, kind: 'other', source, field: [], subject, text: textOf(name, a, b), identity, outcome };
    });
}


function textOf(name: string, before: unknown, after: unknown): string {

    switch (name) {
        case 'defaultVersion':
            return 'no longer names this version';

        case 'payload.allow':
            return `${after === 'any' ? 'no longer' : 'now'} shuts out the media types that are not listed`;

        case 'validate.params':
            return typeof after === 'string' ? `now ${after}` : `no longer ${String(before)}`;

        default:
    }

    if (name.endsWith('.enabled')) {
        return `is now ${after ? 'on' : 'off'}`;
    }

    return `has changed from ${wordsOf(before)} to ${wordsOf(after)}`;
}
