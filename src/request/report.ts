import type { ServerResponse } from 'node:http';

import type { Request } from '@hapi/hapi';

import type { Deprecation } from '../deprecation';
import { type Cors, corsOf } from '../routes/hapi';
import type { ApiVersion } from '../types';
import { corsHeaders } from './cors';
import type { Headers, Notices } from './notices';


/**
 * What the response must say about versions. It is written as the headers go out, not in onPreResponse: so it
 * survives any later replacing of the response, leaves a shared Boom unchanged, and costs no extension.
 */
export class Report {

    version: ApiVersion | undefined;
    deprecation: Deprecation | undefined;
    vary = '';

    /** For a response made in onRequest: the settings of the route that it stands in for. */
    cors: Cors | false | undefined;

    readonly #request: Request;
    readonly #notices: Notices;

    constructor(request: Request, notices: Notices) {

        this.#request = request;
        this.#notices = notices;

        const { res } = request.raw;

        // Not a function literal: V8 puts one that is assigned to a property in old space, where it keeps the whole
        // request alive through young collections. That doubles the cost of a request.

        res.writeHead = this.#writeHead.bind(this, res, res.writeHead);     // eslint-disable-line @typescript-eslint/unbound-method -- applied to `res`
    }

    #writeHead(res: ServerResponse, writeHead: ServerResponse['writeHead'], ...args: unknown[]): ServerResponse {

        this.#write(res);
        return writeHead.apply(res, args as Parameters<typeof writeHead>);      // Passed on as given, whichever overload
    }

    // hapi writes the head again if the first attempt fails, so this must be safe to repeat

    #write(res: ServerResponse): void {

        const { responseHeader } = this.#notices;

        if (this.version !== undefined && responseHeader) {
            res.setHeader(responseHeader, this.version);
        }

        if (this.vary) {
            addVary(res, this.vary);
        }

        const notices = this.#notices.headers(this.deprecation);
        for (const [name, value] of notices) {
            if (name === 'link') {
                addLink(res, value);
            }
            else {
                res.setHeader(name, value);
            }
        }

        if (this.cors !== undefined) {
            this.#writeCors(res, this.cors);
        }

        if (res.hasHeader('access-control-allow-origin')) {
            expose(res, responseHeader, notices);
        }
    }

    #writeCors(res: ServerResponse, cors: Cors | false): void {

        if (corsOf(this.#request.route)) {                  // The server's defaults have spoken, and may allow more
            for (const name of ['allow-origin', 'allow-credentials', 'expose-headers']) {
                res.removeHeader(`access-control-${name}`);
            }
        }

        if (cors && cors.origin !== 'ignore') {
            addVary(res, 'origin');
        }

        for (const [name, value] of Object.entries(corsHeaders(this.#request, cors))) {
            res.setHeader(name, value);
        }
    }
}


function addVary(res: ServerResponse, names: string): void {

    const existing = res.getHeader('vary');

    if (existing !== '*') {
        res.setHeader('vary', existing === undefined ? names : merge(String(existing), names));
    }
}


function addLink(res: ServerResponse, link: string): void {

    const existing = [res.getHeader('link') ?? []].flat().join(', ');

    if (!existing.includes(link)) {
        res.setHeader('link', existing ? `${existing}, ${link}` : link);
    }
}


function expose(res: ServerResponse, responseHeader: string | false, notices: Headers): void {

    const names = [responseHeader, ...notices.map(([name]) => name)].filter(Boolean).join();

    if (names) {
        res.setHeader('access-control-expose-headers', merge(String(res.getHeader('access-control-expose-headers') ?? ''), names));
    }
}


// Both are lists of header names, and `names` is in lower case

function merge(existing: string, names: string): string {

    const present = existing.toLowerCase().split(',').map((name) => name.trim());
    return [existing, ...names.split(',').filter((name) => !present.includes(name))].filter(Boolean).join();
}
