import type { Server } from '@hapi/hapi';
import Joi from 'joi';

import type { Api } from '../api';
import * as Schemas from '../schemas';
import type { ApiVersion } from '../types';
import type { Version } from '../versions';
import type { Catalogue } from './catalogue';
import { type Entry, nameOf } from './entry';
import { addUnprefixed, type Definition, hostsOf } from './hapi';


interface Own {
    method: string[];
    path: string;
    version?: ApiVersion[];
    isDefault?: boolean;
}

interface Target {
    readonly version: Version;
    readonly declared: ApiVersion;
    readonly head: string;
}


// hapi validates the rest

const schema = Joi.object<Own>({
    method: Joi.array().items(Joi.string()).single().min(1).required(),
    path: Joi.string().pattern(/^\//, 'leading slash').required(),
    version: Joi.array().items(Schemas.version).single().min(1),
    isDefault: Joi.boolean()
})
    .unknown()
    .oxor('options', 'config')
    .required()
    .label('route');


/** `server.routev` for one route. `server` is the caller's, so the route lands in the calling realm. */
export function routev(catalogue: Catalogue, api: Api, server: Server, route: Partial<Definition> | undefined): void {

    Schemas.explain(`Invalid routev ${String(route?.method).toUpperCase()} ${route?.path}`, () => {

        const { method: methods, path, version: values = [implicitVersion(api)], isDefault, ...definition } = Schemas.validate(schema, route);

        const targets = values.map((declared): Target => {

            const version = api.versions.declare(declared);
            return { version, declared, head: api.pathOf(version) };
        });

        const age = ({ version }: Target): number => api.versions.list.indexOf(version);
        const oldest = targets.reduce((a, b) => (age(b) < age(a) ? b : a));
        const preferred = targets.reduce((a, b) => (b.version === api.defaultVersion ? b : a));
        const rest = ownPrefix(catalogue, server) + (path === '/' ? '' : path);

        for (const method of methods) {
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
