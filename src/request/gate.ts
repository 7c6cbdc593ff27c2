import type { Request, ResponseToolkit } from '@hapi/hapi';

import type { Api } from '../api';
import type { Catalogue } from '../routes/catalogue';
import { negotiate, type Outcome } from './negotiate';
import { Notices } from './notices';
import { assertMethod, preflight, preflightMethod } from './preflight';
import { Reader } from './reader';
import { Report } from './report';
import { visitInside, visitOutside } from './visit';


/** Where every request comes in: finds its API, if it has one, and starts negotiation. */
export class Gate {

    readonly #catalogue: Catalogue;
    readonly #open = new Map<Api | undefined, { reader: Reader; notices: Notices }>();

    constructor(catalogue: Catalogue) {

        this.#catalogue = catalogue;
    }

    get isIdle(): boolean {

        return this.#open.size === 0;
    }

    /** Starts to serve an API, or takes in the sources of a registration that joined it. */
    open(api: Api): void {

        this.#open.set(api, { reader: new Reader(api), notices: new Notices(api) });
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

        const open = this.#open.get(visit?.api);
        if (!visit || !open) {
            return h.continue;
        }

        const exchange = { visit, reader: open.reader, report: new Report(request, open.notices), h };
        return askedMethod === undefined ? negotiate(exchange) : preflight(exchange);
    }
}
