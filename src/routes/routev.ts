import type { Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { addUnprefixed } from '../hapi/realm';
import { hostsOf } from '../hapi/settings';
import type { Api } from '../model/api';
import type { Registry } from '../model/registry';
import * as Schemas from '../model/schemas';
import type { Version } from '../model/versions';
import type { ApiVersion, VersionedRoute } from '../types';
import type { Catalogue } from './catalogue';
import { type Entry, nameOf } from './entry';
import { ownPrefix } from './prefix';


interface Target {
    readonly version: Version;
    readonly spelling: ApiVersion;
    readonly prefix: string;
}


/** `server.routev` for one route. `server` is the caller's, so the route lands in the calling realm. */
export function routev(catalogue: Catalogue, api: Api, server: Server, route: VersionedRoute | undefined): void {

    Schemas.explain(`Invalid routev ${String(route?.method).toUpperCase()} ${route?.path}`, () => {

        assertRoute(route);

        const { method: methods, path, version: values = implicitVersion(api), isDefault, ...definition } = route;
        const targets = Schemas.versionList(values, api.versions).map((value) => targetOf(api, value));

        const age = ({ version }: Target): number => api.versions.list.indexOf(version);
        const oldest = targets.reduce((a, b) => (age(b) < age(a) ? b : a));
        const preferred = targets.reduce((a, b) => (b.version === api.defaultVersion || a.version.isPreview ? b : a));
        const rest = ownPrefix(catalogue.registry, server.realm) + (path === '/' ? '' : path);

        Hoek.assert(!isDefault || !preferred.version.isPreview, `"isDefault" cannot be used with the preview ${preferred.version.value}`);

        for (const method of [methods].flat()) {
            const original = { ...definition, method, path: oldest.prefix + rest };
            const entry = catalogue.adding(original, { spelling: oldest.spelling }, () => addUnprefixed(server, original));

            for (const { prefix, spelling } of targets.filter((target) => target !== oldest)) {
                catalogue.alias(entry, prefix, { spelling });
            }

            if (isDefault && api.settings.enabled) {
                addDefault(catalogue, api, entry, preferred);
            }
        }
    });
}


/** Warnings about routes whose path was given to `routev` with the base or a version's segment, which it adds itself. */
export function doubledPaths(registry: Registry, entries: readonly Entry[]): string[] {

    const isDoubled = ({ api, rest }: Entry): unknown => (api?.base && registry.isUnder(registry.fold(api.base), rest)) || api?.versions.at(String(rest.split('/')[1]));

    return entries
        .filter((entry) => entry.spelling !== undefined && !entry.original && isDoubled(entry))
        .map(({ route }) => `routev added ${nameOf(route)}, because it puts the base and the version before each path. Leave them out of "path".`);
}


// hapi validates the rest. A joi schema here would add a quarter to the time it takes to add a route.

function assertRoute(route: VersionedRoute | undefined): asserts route {

    Hoek.assert(route, '"route" is required');

    const { method, path, isDefault = false, options, config } = route;
    const methods: unknown[] = [method].flat();

    Hoek.assert(methods.length && methods.every((name) => typeof name === 'string'), '"method" must be a string or a list of them');
    Hoek.assert(typeof path === 'string' && path.startsWith('/'), '"path" must start with a slash');
    Hoek.assert(typeof isDefault === 'boolean', '"isDefault" must be a boolean');
    Hoek.assert(!options || !config, '"options" cannot be used with "config"');
}


function targetOf(api: Api, spelling: ApiVersion): Target {

    const version = api.versions.declare(spelling);
    return { version, spelling, prefix: api.pathOf(version) };
}


function implicitVersion({ settings, defaultVersion }: Api): ApiVersion {

    return settings.version === '' ? defaultVersion?.value ?? 'v1' : settings.version;
}


function addDefault(catalogue: Catalogue, api: Api, entry: Entry, { version, spelling }: Target): void {

    for (const host of hostsOf(entry.route)) {
        const other = catalogue.conflict(entry, api.base, host);
        if (other?.kind === 'default') {
            throw new Error(`${nameOf(other.route)} already has a default version, ${other.spelling}`);
        }
    }

    catalogue.alias(entry, api.base, { spelling, belongsTo: { kind: 'default', api, version, hasSegment: false } });
}
