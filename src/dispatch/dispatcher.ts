import type { Boom } from '@hapi/boom';
import type { Request, ResponseObject, ResponseToolkit } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { rewrite } from '../hapi/rewrite';
import type { Api } from '../model/api';
import { Reader, type Requested } from '../read/reader';
import { allowPreflight } from '../respond/cors';
import { DeprecationHeaders } from '../respond/deprecation';
import { ResponseHeaders } from '../respond/headers';
import { redirect } from '../respond/redirect';
import { refuse } from '../respond/refusals';
import type { Catalogue } from '../routes/catalogue';
import { valueOf } from '../routes/entry';
import { decide, type Decision, failure } from './decide';
import { type Lookup, lookUp } from './lookup';
import { assertMethod, decidePreflight, preflightMethod } from './preflight';


type Result = symbol | ResponseObject | Boom;

interface Negotiation {
    readonly lookup: Lookup;
    readonly reader: Reader;
    readonly requested: Requested;
    readonly headers: ResponseHeaders;
}


/** Takes each request through the steps: look its URL up, read its version, decide, and apply the decision. */
export class Dispatcher {

    readonly #catalogue: Catalogue;
    readonly #apis = new Map<Api, { reader: Reader; deprecations: DeprecationHeaders }>();

    constructor(catalogue: Catalogue) {

        this.#catalogue = catalogue;
    }

    get isIdle(): boolean {

        return this.#apis.size === 0;
    }

    /** Takes in a registration: an API to serve, or more sources for one. */
    add(api: Api): void {

        this.#apis.set(api, { reader: new Reader(api), deprecations: new DeprecationHeaders(api) });
    }

    onRequest(request: Request, h: ResponseToolkit): Result | Promise<Result> {

        const preflight = preflightMethod(request);
        const negotiation = this.#begin(request, preflight);

        if (!negotiation) {
            return h.continue;
        }

        const decision = preflight === undefined ? negotiate(negotiation) : decidePreflight(negotiation.lookup, negotiation.requested, negotiation.reader);
        return decision instanceof Promise ? decision.then((late) => apply(negotiation, late, h)) : apply(negotiation, decision, h);
    }

    #begin(request: Request, preflight: string | undefined): Negotiation | undefined {

        const found = this.#catalogue.registry.parse(request.path);
        const parsed = found?.api.settings.enabled ? found : undefined;

        if (parsed && preflight !== undefined) {
            assertMethod(preflight);
        }

        const lookup = lookUp(request, this.#catalogue, preflight ?? request.method, parsed);
        if (!lookup) {
            return undefined;
        }

        const served = this.#apis.get(lookup.api);
        Hoek.assert(served, 'Only an enabled API is looked up');

        const { reader, deprecations } = served;
        return { lookup, reader, requested: reader.start(lookup.version), headers: new ResponseHeaders(request, lookup.api, deprecations) };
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


function apply({ lookup, reader, requested, headers }: Negotiation, decision: Decision, h: ResponseToolkit): Result {

    const { request, api } = lookup;
    const { version, match } = decision;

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
