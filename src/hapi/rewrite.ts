// setUrl() parses by other rules than hapi's first parse: it reads `\` as `/`, decodes and resolves dots again, and
// rebuilds the query. The router must get the path that was matched, and the route the query it had. So `request.path`
// and `request.query` are written afterwards. Guarded by test/hapi/assumptions.js.

import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';


/** Moves a request to `path`, and changes nothing else about it. */
export function rewrite(request: Request, path: string): void {

    const { query } = request;
    const url = urlOf(request);
    if (!url) {
        return;
    }

    // An absolute URL would normalise the host, so one is used only to keep a scheme that an earlier setUrl() gave

    const { href } = url;
    const origin = href.startsWith(`${request.server.info.protocol}:`) ? '' : `${url.protocol}//${url.host}`;
    const end = href.search(/[?#]/);                    // Unlike `search` and `hash`, this keeps a `?` with nothing after it

    try {
        request.setUrl(origin + path + (end === -1 ? '' : href.slice(end)));
    }
    catch (err) {
        throw Boom.boomify(err as Error, { statusCode: 400, override: false });      // As hapi treats its own first parse
    }

    const writable: { path: string; query: Request['query'] } = request;
    writable.path = path;
    writable.query = query;
}


/** `request.url`, which is null when hapi could not parse it. hapi reports that after onRequest. */
export function urlOf(request: Request): URL | null {

    try {
        return request.url;
    }
    catch {
        throw Boom.badRequest('Invalid request URL');
    }
}
