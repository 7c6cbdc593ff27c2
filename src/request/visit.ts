import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';

import type { Api } from '../api';
import type { Place } from '../registry';
import type { Catalogue } from '../routes/catalogue';
import type { Entry } from '../routes/entry';
import type { Version } from '../versions';


/** A request that concerns the plugin, and what its URL alone tells. */
export interface Visit {
    readonly request: Request;
    readonly catalogue: Catalogue;
    readonly api: Api;

    /** For a preflight, the method that it asks about. */
    readonly method: string;

    /** The route that hapi would give the request as it stands. */
    readonly direct: Entry | undefined;

    /** Whether the URL leaves nothing to negotiate. */
    readonly isFixed: boolean;

    /** Whether the URL names a version that is not valid. */
    readonly isStray: boolean;

    /** The version that the URL names. */
    readonly version: Version | undefined;

    /** The path after the base and any version segment. Undefined for a pinned alias, which has no other versions. */
    readonly rest: string | undefined;
}


export function match({ request, catalogue }: Pick<Visit, 'request' | 'catalogue'>, method: string, path: string): Entry | undefined {

    let route;

    try {
        route = request.server.match(method as Request['method'], path, request.info.hostname);     // hapi takes any method
    }
    catch {
        throw Boom.badRequest('Invalid request path');          // A parameter with bad percent-encoding
    }

    return route ? catalogue.get(route) : undefined;
}


/** Returns nothing for a request under a base that is to be left alone. */
export function visitInside(request: Request, catalogue: Catalogue, place: Place, method: string): Visit | undefined {

    const { api, version } = place;
    const direct = catalogue.mayMatch(place) ? match({ request, catalogue }, method, request.path) : undefined;
    const visit = { request, catalogue, api, method, direct, isFixed: version !== undefined, isStray: false, version, rest: place.rest };

    if (version) {
        return visit;
    }

    if (place.isStray) {
        const isParameter = direct?.role === 'neutral' && direct.api === api;
        return isParameter ? { ...visit, rest: request.path.slice(api.base.length) } : { ...visit, direct: undefined, isFixed: true, isStray: true };
    }

    // A pinned wildcard from outside the base must not take requests away from negotiation

    const pinned = visitPinned(request, catalogue, direct, method);
    if (pinned && (!api.versions.isClosed || catalogue.registry.locate(pinned.direct.route.path)?.api === api)) {
        return pinned;
    }

    return api.versions.isClosed || (direct?.role === 'default' && direct.api === api) ? visit : undefined;
}


/** Outside every base, only a request for a pinned alias concerns the plugin. */
export function visitOutside(request: Request, catalogue: Catalogue, method: string): Visit | undefined {

    try {
        return visitPinned(request, catalogue, match({ request, catalogue }, method, request.path), method);
    }
    catch {
        return undefined;               // Its bad path is hapi's to answer
    }
}


function visitPinned(request: Request, catalogue: Catalogue, direct: Entry | undefined, method: string): Visit & { direct: Entry } | undefined {

    if (direct?.origin.bound?.role !== 'pinned') {
        return undefined;
    }

    const { api, version } = direct.origin.bound;
    return { request, catalogue, api, method, direct, isFixed: true, isStray: false, version, rest: undefined };
}
