import type { Request, ResponseToolkit } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { Api } from '../api';
import type { Catalogue } from '../routes/catalogue';
import { negotiate, type Outcome } from './negotiate';
import { Notices } from './notices';
import { assertMethod, preflight, preflightMethod } from './preflight';
import { Reader } from './reader';
import { startReport } from './report';
import { visitInside, visitOutside } from './visit';


/** Where every request comes in: finds its API, if it has one, and starts negotiation. */
export class Gate {

    readonly #catalogue: Catalogue;
    readonly #open = new Map<Api, { api: Api; reader: Reader; notices: Notices }>();

    constructor(catalogue: Catalogue) {

        this.#catalogue = catalogue;
    }

    get isIdle(): boolean {

        return this.#open.size === 0;
    }

    /** Takes in a registration: an API to serve, or more sources for one. */
    open(api: Api): void {

        if (api.settings.enabled) {
            this.#open.set(api, { api, reader: new Reader(api), notices: new Notices(api) });
        }
    }

    onRequest(request: Request, h: ResponseToolkit): Outcome | Promise<Outcome> {

        const catalogue = this.#catalogue;
        const place = catalogue.registry.locate(request.path);
        const askedMethod = preflightMethod(request);
        const method = askedMethod ?? request.method;

        let visit;

        if (place?.api.settings.enabled) {
            if (askedMethod !== undefined) {
                assertMethod(askedMethod);
            }

            visit = visitInside(request, catalogue, place, method);
        }
        else if (catalogue.hasPinned) {
            visit = visitOutside(request, catalogue, method);
        }

        if (!visit) {
            return h.continue;
        }

        const open = this.#open.get(visit.api);
        Hoek.assert(open, 'Only an enabled API has visits');

        const exchange = { visit, reader: open.reader, report: startReport(request, open.notices), h };
        return askedMethod === undefined ? negotiate(exchange) : preflight(exchange);
    }
}
