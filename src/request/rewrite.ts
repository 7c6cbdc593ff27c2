import * as Boom from '@hapi/boom';
import type { Request, ResponseObject, ResponseToolkit } from '@hapi/hapi';


/** Moves a request to `path`, and changes nothing else about it. */
export function rewrite(request: Request, path: string): void {

    const { query } = request;
    const url = asParsed(request, path);
    if (!url) {
        return;
    }

    try {
        request.setUrl(url);
    }
    catch (err) {
        throw Boom.boomify(err as Error, { statusCode: 400, override: false });      // As hapi treats its own first parse
    }

    // setUrl() parses by other rules than hapi's first parse: it reads `\` as `/`, decodes and resolves dots
    // again, and rebuilds the query. The router must get the path that was matched, and the route the query it had.

    const writable: { path: string; query: Request['query'] } = request;
    writable.path = path;
    writable.query = query;
}


/** A redirect to `path`, unless no URL would take a client to that same path. */
export function redirect(request: Request, h: ResponseToolkit, path: string): ResponseObject | undefined {

    const url = urlOf(request);

    if (!url || /\/(?:\.|%2e){1,2}(?:\/|$)/i.test(path)) {
        return undefined;
    }

    const encoded = path.replace(/[^\w!$&'()*+,;=:@.~/%-]+/g, (text) => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&'));
    return h.redirect(encoded + url.search).code(request.method === 'get' || request.method === 'head' ? 302 : 307).takeover();
}


function asParsed(request: Request, path: string): string | undefined {

    const url = urlOf(request);
    if (!url) {
        return undefined;
    }

    // An absolute URL would normalise the host, so one is used only to keep a scheme that an earlier setUrl() gave

    const origin = url.protocol === `${request.server.info.protocol}:` ? '' : `${url.protocol}//${url.host}`;
    return origin + path + afterPath(url.href);
}


// Unlike `search` and `hash`, this keeps a `?` with nothing after it

function afterPath(href: string): string {

    const start = href.search(/[?#]/);
    return start === -1 ? '' : href.slice(start);
}


// null when hapi could not parse the URL, which it reports after onRequest

function urlOf(request: Request): URL | null {

    try {
        return request.url;
    }
    catch {
        throw Boom.badRequest('Invalid request URL');
    }
}
