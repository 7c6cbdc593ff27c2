import * as Hoek from '@hapi/hoek';

import type { Api } from '../model/api';
import type { Version } from '../model/versions';
import type { VersionInfo } from '../types';
import type { Catalogue } from './catalogue';
import type { Entry } from './entry';


/** `server.plugins.apiv.versions()`. Everything in the result is the caller's to change. */
export function listVersions(catalogue: Catalogue): VersionInfo[] {

    const routes = catalogue.byVersion();
    const apis = catalogue.registry.apis.filter(({ settings }) => settings.enabled);

    return apis.flatMap((api) => api.versions.list.map((version) => describe(api, version, routes.get(version) ?? [])));
}


function describe(api: Api, version: Version, entries: Entry[]): VersionInfo {

    const deprecation = api.deprecations.get(version);
    const changes = api.changes.filter((change) => change.version === version).map(({ description }) => ({ description }));

    return {
        version: version.value,
        basePath: api.pathOf(version),
        isDefault: version === api.defaultVersion,
        status: api.status(version),
        ...deprecation && { deprecation: Hoek.clone(deprecation) },
        ...changes.length && { changes },
        routes: listRoutes(entries)
    };
}


function listRoutes(entries: Entry[]): VersionInfo['routes'] {

    return entries
        .filter(({ route }) => !route.settings.isInternal)
        .map(({ route: { method, path }, inheritedFrom: from }) => ({ method, path, ...from && { inheritedFrom: from.value } }))
        .sort((a, b) => (`${a.path} ${a.method}` < `${b.path} ${b.method}` ? -1 : 1));
}
