import type { ServerResponse } from 'node:http';

import type { Request } from '@hapi/hapi';

import type { Deprecation } from '../deprecation';
import { type Cors, corsOf } from '../routes/hapi';
import type { ApiVersion, ApiVersionState } from '../types';
import { corsHeaders } from './cors';
import type { Headers, Notices } from './notices';


/** What the response must say about versions. Negotiation fills it in. */
export interface Report {
    readonly request: Request;
    readonly notices: Notices;

    version: ApiVersion | undefined;
    deprecation: Deprecation | undefined;
    vary: string;

    /** For a response made in onRequest: the settings of the route that it stands in for. */
    cors: Cors | false | undefined;
}


/**
 * A report is written as the headers go out, not in onPreResponse: so it survives any later replacing of the
 * response, leaves a shared Boom unchanged, and costs no extension.
 */
export function startReport(request: Request, notices: Notices): Report {

    const report: Report = { request, notices, version: undefined, deprecation: undefined, vary: '', cors: undefined };
    const { res } = request.raw;

    // Not a function literal: V8 puts one that is assigned to a property in old space, where it keeps the whole
    // request alive through young collections. That doubles the cost of a request.

    res.writeHead = writeHead.bind(res, report, res.writeHead);     // eslint-disable-line @typescript-eslint/unbound-method -- applied to `res`
    return report;
}


/** Tells the app, and later the client, which version this is. */
export function announce(report: Report, state: ApiVersionState, isVersioned: boolean): void {

    const { pre, plugins } = report.request;

    report.version = state.apiVersion;
    pre.apiVersion = state.apiVersion;
    plugins.apiv = state;

    if (isVersioned) {
        plugins['hapi-api-version'] = state;
    }
}


// hapi writes the head again if the first attempt fails, so this must be safe to repeat

function writeHead(this: ServerResponse, report: Report, next: ServerResponse['writeHead'], ...args: unknown[]): ServerResponse {

    const { request, notices, version, deprecation, vary, cors } = report;

    if (version !== undefined && notices.responseHeader) {
        this.setHeader(notices.responseHeader, version);
    }

    if (vary) {
        addVary(this, vary);
    }

    const headers = notices.headers(deprecation);
    if (headers.length) {
        addNotices(this, headers);
    }

    if (cors !== undefined) {
        addCors(this, request, cors);
    }

    if (this.hasHeader('access-control-allow-origin')) {
        expose(this, notices.responseHeader, headers);
    }

    return next.apply(this, args as Parameters<typeof next>);       // Passed on as given, whichever overload
}


function addNotices(res: ServerResponse, headers: Headers): void {

    for (const [name, value] of headers) {
        if (name === 'link') {
            addLink(res, value);
        }
        else {
            res.setHeader(name, value);
        }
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
