// An onPreResponse extension that returns an error keeps the later ones from seeing it, and hapi has no setter for a
// response's body. So `request.response` and `response.source` are written. Guarded by test/hapi/assumptions.js.

import * as Boom from '@hapi/boom';
import type { Request, ResponseObject } from '@hapi/hapi';

import { derive } from './derive';


export type Response = Request['response'];


export function setResponse(request: Request, response: Response): void {

    request.response = response;
}


export function statusOf(response: Response): number {

    return Boom.isBoom(response) ? response.output.statusCode : response.statusCode;
}


/** hapi turns a 200 with no body into a 204 as it sends it, unless `code()` has been called. Only a private member tells that. */
export function sentStatusOf({ response, route }: Request): number {

    const body = bodyOf(response) ?? '';
    const isEmpty = (typeof body === 'string' || Buffer.isBuffer(body)) && !body.length;
    const isOpen = statusOf(response) === 200 && !Reflect.get(response, '_statusCode');

    return isEmpty && isOpen ? Number(route.settings.response?.emptyStatusCode) : statusOf(response);
}


export function isPlain(response: Response): boolean {

    return Boom.isBoom(response) || response.variety === 'plain';
}


export function bodyOf(response: Response): unknown {

    return Boom.isBoom(response) ? response.output.payload : response.source;
}


export function setBody(request: Request, body: unknown): void {

    const { response } = request;

    if (body === bodyOf(response)) {
        return;
    }

    if (Boom.isBoom(response)) {
        request.response = copyError(response, body);
        return;
    }

    if (typeof body === 'string' && !response.headers['content-type']) {
        response.type('text/html');                 // As if the handler had returned it
    }

    setSource(response, body);
}


export function setSource(response: ResponseObject, source: unknown): void {

    const writable: { source: unknown } = response;

    writable.source = source;
    delete response.headers['content-length'];      // It was the handler's body's
}


/** An app may answer many requests with one error, so only a copy is changed. */
export function copyError(error: Boom.Boom, payload: unknown): Boom.Boom {

    const headers = { ...error.output.headers };
    return derive(error, { output: { ...error.output, headers, payload: payload as Boom.Payload } });       // hapi sends any
}


/** hapi gives a new response its status only once the extension that made it has returned. */
export function withStatus(response: ResponseObject): ResponseObject {

    const writable: { statusCode: number | null } = response;

    writable.statusCode ??= response.variety === 'stream' ? null : 200;
    return response;
}
