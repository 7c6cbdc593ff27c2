import * as Hoek from '@hapi/hoek';
import Joi from 'joi';

import type { Api } from '../model/api';
import { type Deprecation, deprecationSchema } from '../model/deprecation';
import * as Schemas from '../model/schemas';
import type { ApiVersion } from '../types';
import type { Catalogue } from './catalogue';
import { type Entry, nameOf, valueOf } from './entry';


interface Overrides {
    enabled?: boolean;
    prefix?: string;
    version?: unknown;
    fallback?: boolean;
    until?: ApiVersion;
    deprecation?: Deprecation;
}


const schema = Joi.object<Overrides>({
    enabled: Joi.boolean(),
    prefix: Schemas.base,
    version: Joi.any(),
    fallback: Joi.boolean(),
    until: Schemas.version,
    deprecation: deprecationSchema
})
    .label('plugins.apiv');


/** Validates the `plugins.apiv` of a route under a base, and adds the aliases it declares. */
export function applyOverrides(catalogue: Catalogue, entry: Entry, api: Api): void {

    Schemas.explain(`Invalid plugins.apiv on ${nameOf(entry.route)}`, () => {

        const overrides = read(entry.route.settings.plugins?.apiv);

        setLifetime(entry, api, overrides);

        const named = overrides.version === undefined ? [undefined] : Schemas.versionList(overrides.version, api.versions, true);
        const { prefix = api.base, versions } = overrides.enabled === false ? { prefix: '', versions: [''] } : { ...overrides, versions: named };

        if (prefix !== api.base || versions[0] !== undefined) {
            for (const version of versions) {
                addAlias(catalogue, entry, api, prefix, version, overrides.enabled === false);
            }
        }
    });
}


// joi is slow beside adding a route, and has nothing to check in the usual `{ version }`

function read(given: unknown): Overrides {

    if (given instanceof Object && Object.getPrototypeOf(given) === Object.prototype && Object.keys(given).join() === 'version') {
        return given;
    }

    return Schemas.validate(schema, given === false ? { enabled: false } : given);
}


function setLifetime(entry: Entry, { versions }: Api, { fallback, until, deprecation }: Overrides): void {

    for (const [name, value] of Object.entries({ fallback, until, deprecation })) {
        Hoek.assert(versions.isClosed || value === undefined || value === false, `"${name}" needs "validVersions"`);
    }

    const last = until === undefined ? undefined : versions.declare(until);
    if (last) {
        Hoek.assert(entry.version === undefined || versions.list.indexOf(entry.version) <= versions.list.indexOf(last), '"until" is older than the route\'s own version');
    }

    Object.assign(entry.lifetime, { fallback, until: last, deprecation });
}


// `named` is the alias's version: '' for none in the path, undefined for the original's

function addAlias(catalogue: Catalogue, entry: Entry, api: Api, prefix: string, named: ApiVersion | undefined, isOptedOut: boolean): void {

    const { registry } = catalogue;

    const isOwn = named !== undefined && named !== '';
    const version = isOwn ? api.versions.declare(named) : entry.version;
    const spelling = isOwn ? named : version && valueOf(api, version, entry);

    const hasSegment = version !== undefined && named !== '';
    const aliasPrefix = hasSegment ? `${prefix}/${version.segment}` : prefix;
    const path = aliasPrefix + entry.rest || '/';

    if (registry.fold(path) === registry.fold(entry.route.path)) {
        return;
    }

    // Where negotiation reaches it, an alias with no segment is a neutral route like any other

    const parsed = registry.parse(path);
    const isNegotiated = parsed?.version !== undefined || (!hasSegment && parsed?.api === api && api.versions.isClosed);

    catalogue.alias(entry, aliasPrefix, { spelling, isOptedOut, belongsTo: isNegotiated ? undefined : { kind: 'override', api, version, hasSegment } });
}
