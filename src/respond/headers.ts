import type { ServerResponse } from 'node:http';

import type { Request, ResponseObject } from '@hapi/hapi';

import { statusOf } from '../hapi/response';
import { type Cors, corsOf } from '../hapi/settings';
import { beforeHead, type HeaderWriter } from '../hapi/write-head';
import type { Api } from '../model/api';
import type { Deprecation } from '../model/deprecation';
import type { ApiVersion } from '../types';
import { corsHeaders } from './cors';
import type { DeprecationHeaders, Headers } from './deprecation';


/** What one response must say about versions. It is written as the response goes out. */
export class ResponseHeaders implements HeaderWriter {

    version: ApiVersion | undefined;
    deprecation: Deprecation | undefined;
    vary = '';

    /** Takes the place of `application/json`. hapi is not told, because it would keep each type that a client makes up. */
    contentType: string | undefined;

    /** For a response made in onRequest: the settings of the route that it is made in place of. */
    cors: Cors | false | undefined;

    /** Gives the `Location` to send in place of the response's own. */
    relocate: ((location: string) => string) | undefined;

    readonly #request: Request;
    readonly #responseHeader: string | false;
    readonly #deprecations: DeprecationHeaders;

    #jsonType: string | string[] | undefined;

    constructor(request: Request, api: Api, deprecations: DeprecationHeaders) {

        this.#request = request;
        this.#responseHeader = api.settings.responseHeader;
        this.#deprecations = deprecations;

        beforeHead(request.raw.res, this);
    }

    /** Puts `contentType` in hapi's own headers until `hideType`, if this response will be sent with it. */
    showType({ statusCode, headers }: ResponseObject): void {

        if (this.contentType && isJsonSuccess(statusCode, headers['content-type'])) {
            this.#jsonType = headers['content-type'];
            headers['content-type'] = this.contentType;
        }
    }

    hideType({ headers }: ResponseObject): void {

        if (this.#jsonType && headers['content-type'] === this.contentType) {
            headers['content-type'] = this.#jsonType;
        }
    }

    writeTo(res: ServerResponse): void {

        if (this.version !== undefined && this.#responseHeader) {
            res.setHeader(this.#responseHeader, this.version);
        }

        if (this.vary) {
            addVary(res, this.vary);
        }

        if (this.contentType && isJsonSuccess(statusOf(this.#request.response), res.getHeader('content-type'))) {
            res.setHeader('content-type', this.contentType);
        }

        if (this.relocate) {
            relocate(res, this.relocate);
        }

        const headers = this.#deprecations.for(this.deprecation);

        for (const [name, value] of headers) {
            res.setHeader(name, name === 'link' ? withLink(res, value) : value);
        }

        if (this.cors !== undefined) {
            addCors(res, this.#request, this.cors);
        }

        if (res.hasHeader('access-control-allow-origin')) {
            expose(res, this.#responseHeader, headers);
        }
    }
}


// An onPreResponse extension may have replaced the handler's response

function isJsonSuccess(status: number, type: unknown): boolean {

    return status < 400 && /^application\/json(?:;|$)/.test(String(type));
}


function relocate(res: ServerResponse, replace: (location: string) => string): void {

    const location = res.getHeader('location');

    if (typeof location === 'string') {
        res.setHeader('location', replace(location));
    }
}


function addCors(res: ServerResponse, request: Request, cors: Cors | false): void {

    if (corsOf(request.route)) {                        // The server's defaults have spoken, and may allow more
        for (const name of ['allow-origin', 'allow-credentials', 'expose-headers']) {
            res.removeHeader(`access-control-${name}`);
        }
    }

    if (cors && cors.origin !== 'ignore') {
        addVary(res, 'origin');
    }

    for (const [name, value] of Object.entries(corsHeaders(request, cors))) {
        res.setHeader(name, value);
    }
}


function addVary(res: ServerResponse, names: string): void {

    const existing = res.getHeader('vary');

    if (existing !== '*') {
        res.setHeader('vary', existing === undefined ? names : merge(String(existing), names));
    }
}


function withLink(res: ServerResponse, link: string): string {

    const existing = [res.getHeader('link') ?? []].flat().join(', ');
    return existing.includes(link) ? existing : [existing, link].filter(Boolean).join(', ');
}


function expose(res: ServerResponse, responseHeader: string | false, headers: Headers): void {

    const names = [responseHeader, ...headers.map(([name]) => name)].filter(Boolean).join();

    if (names) {
        res.setHeader('access-control-expose-headers', merge(String(res.getHeader('access-control-expose-headers') ?? ''), names));
    }
}


// Both are lists of header names, and `names` is in lower case

function merge(existing: string, names: string): string {

    const present = existing.toLowerCase().split(',').map((name) => name.trim());
    return [existing, ...names.split(',').filter((name) => !present.includes(name))].filter(Boolean).join();
}
