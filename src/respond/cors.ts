// A response made in onRequest gets the server's default CORS settings and not its route's, so they are applied here

import type { Request, ResponseObject, ResponseToolkit } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { Cors } from '../hapi/settings';
import type { Reader } from '../read/reader';


/** The headers that hapi would send for a route with these settings: none if they do not allow the origin. */
export function corsHeaders(request: Request, cors: Cors | false): Record<string, string> {

    const { origin } = request.headers;

    if (!cors || !allowsOrigin(cors, origin)) {
        return {};
    }

    const exposed = [...cors.exposedHeaders, ...cors.additionalExposedHeaders].join();

    return {
        'access-control-allow-origin': cors.origin === 'ignore' ? '*' : String(origin),
        ...cors.credentials && { 'access-control-allow-credentials': 'true' },
        ...exposed && { 'access-control-expose-headers': exposed }
    };
}


/** The version headers that a preflight asks for and the route does not list; nothing if the route forbids the request. */
export function extraHeaders(request: Request, cors: Cors, reader: Reader): string[] | undefined {

    const { origin, 'access-control-request-headers': requested = '' } = request.headers;

    const listed = new Set(['', 'origin', ...cors.headers, ...cors.additionalHeaders].map((name) => name.toLowerCase()));
    const extra = [...new Set(String(requested).toLowerCase().split(',').map((name) => name.trim()))].filter((name) => !listed.has(name));

    return allowsOrigin(cors, origin) && extra.every((name) => reader.sources.some(({ header }) => header === name)) ? extra : undefined;
}


/** hapi's answer to a preflight, with more headers allowed. It still needs `corsHeaders`. */
export function allowPreflight(h: ResponseToolkit, cors: Cors, method: string, extra: string[]): ResponseObject {

    const { preflightStatusCode = 204 } = cors;

    return h.response()
        .code(preflightStatusCode)
        .header('access-control-allow-methods', method)
        .header('access-control-allow-headers', [...cors.headers, ...cors.additionalHeaders, ...extra].join())
        .header('access-control-max-age', String(cors.maxAge))
        .takeover();
}


function allowsOrigin(cors: Cors, origin: unknown): boolean {

    if (cors.origin === 'ignore') {
        return true;
    }

    return typeof origin === 'string' && origin !== '' && cors.origin.some((allowed) => {

        if (!allowed.includes('*')) {
            return allowed === origin;
        }

        return new RegExp(`^${Hoek.escapeRegex(allowed).replaceAll('\\*', '.*').replaceAll('\\?', '.')}$`).test(origin);
    });
}
