import type { Request, Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { Api } from '../model/api';
import type { Catalogue } from '../routes/catalogue';
import type { ApiVersion } from '../types';
import { NEGOTIATION, type Negotiated } from './negotiation';
import { versionedPath } from './versioned-path';


/** Adds the request's methods. `first` is the API of a request that is under no base. */
export function decorateRequest(server: Server, catalogue: Catalogue, first: Api): void {

    const methods = {
        versionAtLeast(this: Negotiated, given: ApiVersion): boolean {

            const { versions } = this[NEGOTIATION]?.lookup.api ?? first;
            const wanted = versions.find(given);
            Hoek.assert(wanted, `versionAtLeast() needs a valid version, not ${given}`);

            return versions.list.slice(versions.list.indexOf(wanted)).some((version) => version === (this[NEGOTIATION]?.version ?? versions.newest));
        },

        versionedPath(this: Negotiated, path: string): string {

            return versionedPath(this, catalogue, this[NEGOTIATION]?.lookup.api ?? first, this[NEGOTIATION]?.version, path);
        }
    } satisfies Partial<Request>;

    // An app that has made its own keeps it

    for (const [name, method] of Object.entries(methods)) {
        if (!server.decorations.request.includes(name)) {
            server.decorate('request', name, method);
        }
    }
}
