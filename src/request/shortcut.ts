// In an app with one version and no `validVersions`, every URL under that version gets the same treatment,
// whichever route it reaches. So the router need not be asked.

import type { Request } from '@hapi/hapi';

import type { Api } from '../api';
import type { Catalogue } from '../routes/catalogue';
import { valueOf } from '../routes/entry';
import { ANY_SEGMENT, segmentsAfter } from '../routes/reach';
import type { ApiVersion } from '../types';
import type { Notices } from './notices';
import type { Reader } from './reader';
import { announce, startReport } from './report';


export interface Shortcut {

    /** The base and the segment, with a slash after them. */
    readonly head: string;

    readonly apiVersion: ApiVersion;
    readonly notices: Notices;
}


export function findShortcut(catalogue: Catalogue, api: Api, reader: Reader, notices: Notices): Shortcut | undefined {

    const [version, ...others] = api.versions.list;
    const hasWork = api.settings.strict || reader.sources.some((source) => source.clean !== undefined);

    if (!version || others.length || api.versions.isClosed || hasWork || catalogue.registry.apis.length > 1) {
        return undefined;
    }

    const head = api.pathOf(version);
    const entries = catalogue.all();

    const isSpelledAlike = entries.every((entry) => valueOf(api, version, entry) === version.value);
    const isShared = segmentsAfter(catalogue.registry.fold(head), entries.filter((entry) => !entry.version)).has(ANY_SEGMENT);

    return isSpelledAlike && !isShared ? { head: `${head}/`, apiVersion: version.value, notices } : undefined;
}


/** Gives the request its version and returns true, if that is all there is to do. */
export function takeShortcut({ head, apiVersion, notices }: Shortcut, request: Request): boolean {

    if (!request.path.startsWith(head) || request.method === 'options') {
        return false;
    }

    announce(startReport(request, notices), { apiVersion, useDefault: false, descriptor: 'path', count: 0 }, true);
    return true;
}
