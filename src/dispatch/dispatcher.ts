import type { Boom } from '@hapi/boom';
import type { ResponseObject, ResponseToolkit, Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { allowDeferredUrls } from '../hapi/lazy-url';
import { rewrite } from '../hapi/rewrite';
import { answerPreflightAs } from '../hapi/router';
import type { Api } from '../model/api';
import { Reader } from '../read/reader';
import { allowPreflight } from '../respond/cors';
import { DeprecationHeaders } from '../respond/deprecation';
import { ResponseHeaders } from '../respond/headers';
import { redirect } from '../respond/redirect';
import { refuse } from '../respond/refusals';
import type { Catalogue } from '../routes/catalogue';
import { valueOf } from '../routes/entry';
import { checkBodyType, type Payloads } from './body-type';
import { decide, type Decision, decideMatch, failure } from './decide';
import { withSegment } from './location';
import { type Lookup, lookUp } from './lookup';
import { type Negotiated, type Negotiation, NEGOTIATION } from './negotiation';
import { decidePreflight, preflightMethod } from './preflight';
import { chooseType } from './response-type';


type Result = symbol | ResponseObject | Boom;


/** Takes each request through the steps: look its URL up, read its version, decide, and apply the decision. */
export class Dispatcher {

    readonly #server: Server;
    readonly #catalogue: Catalogue;
    readonly #payloads: Payloads;
    readonly #apis = new Map<Api, { reader: Reader; deprecations: DeprecationHeaders }>();

    #isGuarding = false;
    #isCheckingBodies = false;

    constructor(server: Server, catalogue: Catalogue, payloads: Payloads) {

        this.#server = server;
        this.#catalogue = catalogue;
        this.#payloads = payloads;

        allowDeferredUrls(server);
    }

    get isIdle(): boolean {

        return this.#apis.size === 0;
    }

    /** Takes in a registration: an API to serve, or more sources for one. */
    add(api: Api): void {

        const reader = new Reader(api);

        if (reader.choosesType && ![...this.#apis.values()].some((other) => other.reader.choosesType)) {
            this.#server.ext('onPreResponse', chooseType);
        }

        if (reader.readsBodyType && api.changes.length && !this.#isCheckingBodies) {
            this.#isCheckingBodies = true;
            this.#server.ext('onPreAuth', (request, h) => checkBodyType(this.#payloads, request, h));
        }

        this.#apis.set(api, { reader, deprecations: new DeprecationHeaders(api) });
    }

    /** Adds the onPreAuth extension once a route can end. Other servers are spared its cost. */
    guard(): void {

        const versionCanEnd = this.#catalogue.registry.apis.some(({ deprecations }) => deprecations.size);
        const canEnd = versionCanEnd || this.#catalogue.all().some(({ lifetime }) => lifetime.deprecation ?? lifetime.absentIn);

        if (canEnd && !this.#isGuarding) {
            this.#isGuarding = true;
            this.#server.ext('onPreAuth', (request, h) => this.#onPreAuth(request, h));
        }
    }

    onRequest(request: Negotiated, h: ResponseToolkit): Result | Promise<Result> {

        const preflight = preflightMethod(request);
        const lookup = lookUp(request, this.#catalogue, preflight);

        if (!lookup) {
            return h.continue;
        }

        const negotiation = this.#begin(lookup);
        const { requested, reader } = negotiation;
        const decision = preflight === undefined ? negotiate(negotiation) : decidePreflight(lookup, requested, reader);

        request[NEGOTIATION] = negotiation;
        return decision instanceof Promise ? decision.then((late) => apply(negotiation, late, h)) : apply(negotiation, decision, h);
    }

    /**
     * Holds a request to the lifetime of the route that hapi has picked. A later onRequest extension may have
     * moved it, and only now is it known that it may reach an internal route.
     */
    #onPreAuth(request: Negotiated, h: ResponseToolkit): Result {

        const earlier = request[NEGOTIATION];
        const entry = this.#catalogue.get(request.route);

        if (!entry?.api || (entry === earlier?.entry && !entry.route.settings.isInternal)) {
            return h.continue;
        }

        const lookup = lookUp(request, this.#catalogue, undefined);
        if (!lookup) {
            return h.continue;
        }

        const { reader, requested, headers, version } = earlier?.lookup.api === lookup.api ? earlier : this.#begin(lookup);
        const decision = decideMatch(lookup, entry.version ?? version, { entry, path: request.path }, requested.version !== undefined);

        headers.deprecation = decision.deprecation;

        if (decision.action === 'refuse') {
            return refuse(lookup.api, reader, decision.reason, decision.supported, requested.status);
        }

        return h.continue;
    }

    #begin(lookup: Lookup): Negotiation {

        const { request, api } = lookup;
        const served = this.#apis.get(api);
        Hoek.assert(served, 'Only an enabled API is looked up');

        const { reader, deprecations } = served;
        const headers = new ResponseHeaders(request, api, deprecations);

        return { lookup, reader, requested: reader.start(lookup.version), headers, version: undefined, entry: undefined };
    }
}


// Makes a promise only if `getVersion` returns one

function negotiate({ lookup, reader, requested, headers }: Negotiation): Decision | Promise<Decision> {

    if (lookup.isNegotiated || (lookup.version && lookup.api.settings.strict)) {
        headers.vary = reader.vary;

        try {
            const reading = reader.read(lookup.request, requested);
            if (reading instanceof Promise) {
                return reading.then(() => decide(lookup, requested, reader), (err) => failure(lookup, err));
            }
        }
        catch (err) {
            return failure(lookup, err);
        }
    }

    return decide(lookup, requested, reader);
}


function apply(negotiation: Negotiation, decision: Decision, h: ResponseToolkit): Result {

    const { lookup, reader, requested, headers } = negotiation;
    const { request, api } = lookup;
    const { version, match } = decision;

    negotiation.version = version;
    negotiation.entry = match?.entry;
    headers.deprecation = decision.deprecation;
    headers.cors = decision.cors;

    if (version) {
        const apiVersion = valueOf(api, version, match?.entry);
        const state = { apiVersion, useDefault: !requested.version, descriptor: requested.descriptor, count: requested.count };

        headers.version = apiVersion;
        request.pre.apiVersion = apiVersion;
        request.plugins.apiv = state;

        if (match?.entry.version) {
            request.plugins['hapi-api-version'] = state;
        }
    }

    switch (decision.action) {
        case 'serve':
            if (decision.match.path !== request.path) {
                rewrite(request, decision.match.path);
            }

            if (decision.asked) {
                answerPreflightAs(request, decision.asked);
            }
            else {
                decision.match.router?.lendTo(request);
            }

            if (version && decision.match.path === lookup.stripped?.path) {
                headers.relocate = withSegment.bind(undefined, lookup, version, decision.match.path);
            }

            reader.clean(request);
            return h.continue;

        case 'pass':
            return h.continue;

        case 'redirect':
            return redirect(h, decision.location);

        case 'refuse':
            return refuse(api, reader, decision.reason, decision.supported, requested.status);

        case 'allow':
            return allowPreflight(h, decision.cors, lookup.method, decision.headers);

        default:
            throw decision.error;
    }
}
