// setUrl() parses by other rules than hapi's first parse: it reads `\` as `/`, decodes and resolves dots again, and
// rebuilds the query. The router must get the path that was matched, and the route the query it had. So `request.path`
// and `request.query` are written here. Guarded by test/hapi/assumptions.js and test/hapi/rewrite.js.

import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';

import { afterPath, deferUrl } from './lazy-url';


/** Moves a request to `path`, and changes nothing else about it. */
export function rewrite(request: Request, path: string): void {

    const writable: { path: string; query: Request['query'] } = request;

    if (deferUrl(request, path)) {
        writable.path = path;
        return;
    }

    const { query } = request;
    const url = urlOf(request);

    if (url) {
        setPathname(request, url, path);
        writable.path = path;
        writable.query = query;
    }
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


function setPathname(request: Request, { href, protocol, host }: URL, path: string): void {

    // An absolute URL would normalise the host, so one is used only to keep a scheme that an earlier setUrl() gave

    const origin = protocol === `${request.server.info.protocol}:` ? '' : `${protocol}//${host}`;

    try {
        request.setUrl(origin + path + afterPath(href));
    }
    catch (err) {
        throw Boom.boomify(err as Error, { statusCode: 400, override: false });      // As hapi treats its own first parse
    }
}
