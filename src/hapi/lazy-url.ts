// setUrl() parses a URL at once, and few requests ever read `request.url`. hapi itself builds it on the first read, but
// only from the URL that was sent. So the getter is replaced, in the subclass of Request that hapi makes for each server.
// That takes the private `_core.Request`, `_url`, `_urlError` and `_parseUrl`. Guarded by test/hapi/rewrite.js.

/* eslint-disable no-restricted-syntax -- see above */

import type { Request, Server } from '@hapi/hapi';


const DEFERRED = Symbol('hapi-apiv url');

// Nothing but the host can make a relative URL fail to parse, and these hosts never do. URL.canParse() costs 3% of a request.

const NAME = /(?:(?!xn--)[\w-]+\.)*(?!xn--)[a-z][\w-]*/;                // A number at the end makes an address of it
const BYTE = /(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)/;
const PORT = /(?:[1-5]?\d{1,4}|6[0-4]\d{3})/;

const PLAIN_HOST = new RegExp(`^(?:${NAME.source}|(?:${BYTE.source}\\.){3}${BYTE.source}|\\[::1\\])(?::${PORT.source})?$`, 'i');


/** What the URL is built from, as it was at the rewrite. An extension may change any of it before the first read. */
interface Deferred {
    readonly host: string;
    readonly path: string;
    readonly sent: string;
}


interface Internals {
    readonly _url?: URL | null;
    readonly _urlError?: Error | null;
    _parseUrl(source: string, options: object): URL;
    [DEFERRED]?: Deferred;
}


/** Lets the requests of this server, and of no other, take `deferUrl`. */
export function allowDeferredUrls(server: Server): void {

    const { prototype } = (server as Server & { _core: { Request: { prototype: object } } })._core.Request;       // hapi's types leave it out
    const inherited = Object.getPrototypeOf(prototype) as object;                                               // Typed `any`

    Object.defineProperty(prototype, 'url', {
        configurable: true,
        get(this: Request & Internals): unknown {

            const deferred = this[DEFERRED];

            // hapi keeps the URL once it is built, by this getter or by a later setUrl()

            return deferred && !this._url ? build(this, deferred) : Reflect.get(inherited, 'url', this);
        }
    });
}


/**
 * Has the first read of `request.url` give it `path`. Returns false, with nothing done, where that could differ from
 * setUrl(): an extension may have edited a URL that is already built, and a bad one must be refused now.
 */
export function deferUrl(request: Request & Partial<Internals>, path: string): boolean {

    const { host } = request.info;
    const { url: sent } = request.raw.req;

    if (request._url !== null || request._urlError !== null || !sent?.startsWith('/') || !PLAIN_HOST.test(host)) {
        return false;
    }

    request[DEFERRED] = { host, path, sent };
    return true;
}


/** The query and the fragment of a URL. Unlike `search` and `hash`, it keeps a `?` with nothing after it. */
export function afterPath(url: string): string {

    const end = url.search(/[?#]/);
    return end === -1 ? '' : url.slice(end);
}


function build(request: Request & Internals, { host, path, sent }: Deferred): URL {

    const info: { host: string } = request.info;
    const current = info.host;

    info.host = host;
    const url = request._parseUrl(path + afterPath(sent), {});
    info.host = current;

    return url;
}
