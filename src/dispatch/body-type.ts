// With `contentType`, a body says which version it is written for. Read as another, cents could pass for dollars.

import type { Boom } from '@hapi/boom';
import type { Request, RequestRoute, ResponseToolkit } from '@hapi/hapi';

import type { Api } from '../model/api';
import type { Version } from '../model/versions';
import { refuse } from '../respond/refusals';
import { type Negotiated, NEGOTIATION } from './negotiation';


/** What the dispatcher needs to know of `changes`. */
export interface Payloads {
    payloadDiffers(route: RequestRoute, api: Api, a: Version | undefined, b: Version | undefined): boolean;
}


/** An onPreAuth extension: only now is the route certain, and a refusal cannot tell of an internal one. */
export function checkBodyType(payloads: Payloads, request: Negotiated, h: ResponseToolkit): symbol | Boom {

    const negotiation = request[NEGOTIATION];

    if (!negotiation || !hasBody(request)) {
        return h.continue;
    }

    const { lookup: { api }, reader, requested, version } = negotiation;
    const others = reader.bodyVersions(request).filter((typed) => typed !== version);
    const isMisread = others.some((typed) => payloads.payloadDiffers(request.route, api, typed, version));

    return isMisread ? refuse(api, reader, 'ambiguous', undefined, requested.status) : h.continue;
}


// Some clients send one Content-Type with every request

function hasBody({ method, headers, raw }: Request): boolean {

    if (method === 'get' || method === 'head') {
        return false;
    }

    if (headers['content-length'] !== undefined) {
        return Number(headers['content-length']) > 0;
    }

    return headers['transfer-encoding'] !== undefined || raw.req.httpVersionMajor > 1;      // HTTP/2 need not announce a body
}
