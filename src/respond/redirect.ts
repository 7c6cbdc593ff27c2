import type { Request, ResponseObject, ResponseToolkit } from '@hapi/hapi';

import { urlOf } from '../hapi/rewrite';


/** The `Location` of `path` with the request's query, unless no URL would take a client to that same path. */
export function locationOf(request: Request, path: string): string | undefined {

    const url = urlOf(request);

    if (!url || hasDotSegment(path)) {
        return undefined;
    }

    return path.replace(/[^\w!$&'()*+,;=:@.~/%-]+/g, (text) => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&')) + url.search;
}


/** Whether a client would resolve a path to another. */
export function hasDotSegment(path: string): boolean {

    return /\/(?:\.|%2e){1,2}(?:\/|$)/i.test(path);
}


export function redirect(h: ResponseToolkit, location: string): ResponseObject {

    const { method } = h.request;
    return h.redirect(location).code(method === 'get' || method === 'head' ? 302 : 307).takeover();
}
