import type { Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { Api } from '../api';
import * as Schemas from '../schemas';
import type { ApiVersion, VersionedRoute } from '../types';
import type { Version } from '../versions';
import type { Catalogue } from './catalogue';
import { type Entry, nameOf } from './entry';
import { addUnprefixed, hostsOf } from './hapi';


interface Target {
    readonly version: Version;
    readonly declared: ApiVersion;
    readonly head: string;
}


/** `server.routev` for one route. `server` is the caller's, so the route lands in the calling realm. */
export function routev(catalogue: Catalogue, api: Api, server: Server, route: VersionedRoute | undefined): void {

    Schemas.explain(`Invalid routev ${String(route?.method).toUpperCase()} ${route?.path}`, () => {

        assertRoute(route);

        const { method: methods, path, version: values = implicitVersion(api), isDefault, ...definition } = route;
        const targets = Schemas.versionList(values, api.versions).map((value) => targetOf(api, value));

        const age = ({ version }: Target): number => api.versions.list.indexOf(version);
        const oldest = targets.reduce((a, b) => (age(b) < age(a) ? b : a));
        const preferred = targets.reduce((a, b) => (b.version === api.defaultVersion ? b : a));
        const rest = ownPrefix(catalogue, server) + (path === '/' ? '' : path);

        for (const method of [methods].flat()) {
            const original = { ...definition, method, path: oldest.head + rest };
            const entry = catalogue.adding(original, { declared: oldest.declared }, () => addUnprefixed(server, original));

            for (const { head, declared } of targets.filter((target) => target !== oldest)) {
                catalogue.alias(entry, head, { declared });
            }

            if (isDefault && api.settings.enabled) {
                addDefault(catalogue, api, entry, preferred);
            }
        }
    });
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


function targetOf(api: Api, declared: ApiVersion): Target {

    const version = api.versions.declare(declared);
    return { version, declared, head: api.pathOf(version) };
}


function implicitVersion({ settings, defaultVersion }: Api): ApiVersion {

    return settings.version === '' ? defaultVersion?.value ?? 'v1' : settings.version;
}


// The realm's prefix, less the part that came from this plugin

function ownPrefix({ registry }: Catalogue, server: Server): string {

    const { prefix = '' } = server.realm.modifiers.route;
    return registry.isUnder(registry.fold(registry.mount), prefix) ? prefix.slice(registry.mount.length) : prefix;
}


function addDefault(catalogue: Catalogue, api: Api, entry: Entry, { version, declared }: Target): void {

    for (const host of hostsOf(entry.route)) {
        const other = catalogue.occupant(entry, api.base, host);
        if (other?.role === 'default') {
            throw new Error(`${nameOf(other.route)} already has a default version, ${other.origin.declared}`);
        }
    }

    catalogue.alias(entry, api.base, { declared, bound: { role: 'default', api, version, hasSegment: false } });
}
