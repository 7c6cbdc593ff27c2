import type { Request } from '@hapi/hapi';

import { corsOf } from '../hapi/settings';
import type { Reader, Requested } from '../read/reader';
import { extraHeaders } from '../respond/cors';
import { decide, type Decision, decideRoute } from './decide';
import { type Lookup, withMethod } from './lookup';
import { corsRoute, defaultVersion, deprecationOf, isAbsent, select } from './select';


/** The method that a CORS preflight asks about, as it was sent; nothing for any other request. */
export function preflightMethod(request: Request): string | undefined {

    const method = request.method === 'options' && request.headers['access-control-request-method'];
    return typeof method === 'string' ? method : undefined;
}


/** A preflight carries no version header, so no source is asked, and one route answers for all versions. */
export function decidePreflight(lookup: Lookup, requested: Requested, reader: Reader): Decision {

    const { request, api, isNegotiated } = lookup;
    const target = corsRoute(lookup);

    // As in hapi, a route of the app's that takes OPTIONS comes first

    const asOptions = withMethod(lookup, 'options');
    const usual = api.settings.passiveMode ? undefined : defaultVersion(lookup);
    const version = isNegotiated ? (target ?? corsRoute(asOptions))?.entry.version ?? usual : lookup.version;
    const own = select(asOptions, version);
    const asOwn = (): Decision => decideRoute(asOptions, version, own, lookup.version !== undefined);

    if ((own && !isAbsent(lookup, own, version)) || (!target && isNegotiated)) {
        return asOwn();
    }

    // The URL's version may lack the route. The browser must still get as far as the refusal that says so.

    const willBeRefused = !isNegotiated && (lookup.isUnsupported || target?.path !== select(lookup, version)?.path);
    const cors = target && corsOf(target.entry.route);
    const headers = cors && extraHeaders(request, cors, reader);
    const deprecation = deprecationOf(lookup, version, target?.entry.route.settings.isInternal ? undefined : target?.entry);

    if (cors && headers && (headers.length || willBeRefused || own)) {
        return { action: 'allow', version, match: target, deprecation, cors, headers };
    }

    if (own) {
        return asOwn();
    }

    if (!target || willBeRefused) {
        return decide(asOptions, requested, reader);
    }

    // hapi gives the right answer by itself, yes or no, once it looks at the right route

    return { action: 'serve', version, match: target, deprecation, asked: target.router && target.entry.route };
}
