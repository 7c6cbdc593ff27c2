import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';

import type { PartialRouter } from '../hapi/router';
import type { Api } from '../model/api';
import { TOKEN } from '../model/schemas';
import type { Version } from '../model/versions';
import type { Catalogue } from '../routes/catalogue';
import type { Entry } from '../routes/entry';


/** A route, and the path that reaches it. */
export interface Match {
    readonly entry: Entry;
    readonly path: string;

    /** If hapi's own router would give the path to a route that the version lacks: one that does not. */
    readonly router?: PartialRouter;
}


/** What the URL alone tells about a request. */
export interface Lookup {
    readonly request: Request;
    readonly catalogue: Catalogue;
    readonly api: Api;

    /** For a preflight, the method that it asks about. */
    readonly method: string;

    /** The route that hapi would give the request as it stands. */
    readonly direct: Match | undefined;

    /** With `stripVersion`: the neutral route at a versioned URL less its segment. */
    readonly stripped: Match | undefined;

    /** Whether the URL leaves the version to the other sources. */
    readonly isNegotiated: boolean;

    /** The version that the URL names. */
    readonly version: Version | undefined;

    /** Whether the URL names a version that is not valid. */
    readonly isUnsupported: boolean;

    /** The path after the base and any version segment. Undefined for an override's alias, which has no other versions. */
    readonly rest: string | undefined;
}

type Target = Pick<Lookup, 'request' | 'catalogue' | 'method'>;


/** Returns nothing for a request that the plugin leaves alone. `preflight` is the method that a preflight asks about. */
export function lookUp(request: Request, catalogue: Catalogue, preflight: string | undefined): Lookup | undefined {

    const method = preflight ?? request.method;
    const parsed = catalogue.registry.parse(request.path);

    if (!parsed?.api.settings.enabled) {
        return catalogue.hasOverrides ? outside({ request, catalogue, method }) : undefined;
    }

    if (preflight !== undefined && !TOKEN.test(preflight)) {
        throw Boom.badRequest('The Access-Control-Request-Method header must name a method');
    }

    const { api, version, rest } = parsed;
    const direct = match({ request, catalogue, method }, request.path);
    const hasSegment = version !== undefined || parsed.isUnsupported;
    const stripped = api.settings.stripVersion && hasSegment ? strip({ request, catalogue, method }, api, rest) : undefined;
    const lookup = { request, catalogue, api, method, direct, stripped, isNegotiated: !version, version, isUnsupported: false, rest };

    if (version) {
        return lookup;
    }

    if (parsed.isUnsupported) {
        const isParameter = isNeutral(lookup, direct);
        if (isParameter) {
            return { ...lookup, stripped: undefined, rest: request.path.slice(api.base.length) };
        }

        return { ...lookup, direct: undefined, isNegotiated: false, isUnsupported: true };
    }

    // An override's wildcard from outside the base must not take requests away from negotiation

    if (direct?.entry.kind === 'override' && (!api.versions.isClosed || catalogue.registry.parse(direct.entry.route.path)?.api === api)) {
        return ofOverride(lookup, direct);
    }

    return api.versions.isClosed || (direct?.entry.kind === 'default' && direct.entry.api === api) ? lookup : undefined;
}


/** The same URL with another method. */
export function withMethod(lookup: Lookup, method: string): Lookup {

    const { request, catalogue, api, version, rest = '' } = lookup;
    const target = { request, catalogue, method };

    return {
        ...lookup,
        method,
        direct: lookup.isUnsupported ? undefined : match(target, request.path),
        stripped: isStripped(lookup) && version ? strip(target, api, rest) : undefined
    };
}


/** Whether the URL has a version's segment that `stripVersion` takes off. */
export function isStripped({ api, isNegotiated, rest }: Lookup): boolean {

    return api.settings.stripVersion === true && !isNegotiated && rest !== undefined;
}


/** Asks hapi's router. */
export function match({ request, catalogue, method }: Target, path: string): Match | undefined {

    let route;

    try {
        route = request.server.match(method as Request['method'], path, request.info.hostname);     // hapi takes any method
    }
    catch {
        throw Boom.badRequest('Invalid request path');          // A parameter with bad percent-encoding
    }

    const entry = route && catalogue.get(route);
    return entry ? { entry, path } : undefined;
}


export function isNeutral({ api }: Pick<Lookup, 'api'>, found: Match | undefined): found is Match {

    return found?.entry.kind === 'neutral' && found.entry.api === api;
}


// Only a neutral route counts. So a second segment reaches no other version's route, and no URL reaches another API.

function strip(target: Target, api: Api, rest: string): Match | undefined {

    const path = target.request.path.slice(0, api.base.length) + rest || '/';
    const found = target.catalogue.registry.parse(path)?.api === api ? match(target, path) : undefined;

    return isNeutral({ api }, found) ? found : undefined;
}


// Outside every base, only a request for an override's alias concerns the plugin

function outside(target: Target): Lookup | undefined {

    try {
        return ofOverride(target, match(target, target.request.path));
    }
    catch {
        return undefined;               // Its bad path is hapi's to answer
    }
}


function ofOverride({ request, catalogue, method }: Target, direct: Match | undefined): Lookup | undefined {

    if (direct?.entry.belongsTo?.kind !== 'override') {
        return undefined;
    }

    const { api, version } = direct.entry.belongsTo;
    return { request, catalogue, api, method, direct, stripped: undefined, isNegotiated: false, version, isUnsupported: false, rest: undefined };
}
