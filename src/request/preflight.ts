import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';

import { corsOf } from '../routes/hapi';
import { TOKEN } from '../schemas';
import { allowPreflight, extraHeaders } from './cors';
import { decide, type Exchange, type Outcome, record, serve } from './negotiate';
import { rewrite } from './rewrite';
import { impliedVersion, representative, select } from './select';
import { match } from './visit';


/** The method that a CORS preflight asks about, as it was sent; nothing for any other request. */
export function preflightMethod(request: Request): string | undefined {

    const method = request.method === 'options' && request.headers['access-control-request-method'];
    return typeof method === 'string' ? method : undefined;
}


export function assertMethod(method: string): void {

    if (!TOKEN.test(method)) {
        throw Boom.badRequest('The Access-Control-Request-Method header must name a method');
    }
}


/** A preflight carries no version header, so no source is asked, and one route answers for all versions. */
export function preflight(exchange: Exchange): Outcome {

    const { visit, reader, report, h } = exchange;
    const { request, api } = visit;

    const asked = reader.start(visit.version);
    const answer = representative(visit);

    // As in hapi, a route of the app's that takes OPTIONS comes first

    const asOptions = { ...visit, method: 'options', direct: visit.isStray ? undefined : match(visit, 'options', request.path) };
    const ordinary = { ...exchange, visit: asOptions };
    const usual = api.settings.passiveMode ? undefined : impliedVersion(visit);
    const version = visit.isFixed ? visit.version : (answer ?? representative(asOptions))?.entry.version ?? usual;
    const own = select(asOptions, version);

    if (own) {
        return serve(ordinary, asked, version, own);
    }

    if (!answer) {
        return visit.isFixed ? decide(ordinary, asked) : serve(ordinary, asked, version, undefined);
    }

    // The URL's version lacks the route. The browser must still get as far as the refusal that says so.

    const isStandIn = visit.isFixed && answer.path !== request.path;

    const cors = corsOf(answer.entry.route);
    const extra = cors && extraHeaders(request, cors, reader);

    if (cors && extra && (extra.length || isStandIn)) {
        record(exchange, asked, version, answer.entry);
        report.cors = cors;
        return allowPreflight(h, cors, visit.method, extra);
    }

    if (isStandIn) {
        return decide(ordinary, asked);
    }

    // hapi gives the right answer by itself, yes or no, once it looks at the right route

    record(exchange, asked, version, answer.entry);

    if (answer.path !== request.path) {
        rewrite(request, answer.path);
    }

    return h.continue;
}
