// hapi has one router, which cannot be told to pass over a route. So a second one of its kind is filled with the routes
// that a version has, and lent to the one request that needs it. That takes the private `_core.router`, and a request's
// `_lookup`. Guarded by test/changes/hidden-routes.js.

/* eslint-disable no-restricted-syntax -- see above */

import type { Request, RequestRoute, Server } from '@hapi/hapi';

import { hostsOf } from './settings';


interface CallRouter {
    add(config: { method: string; path: string; vhost: string }, route: RequestRoute): unknown;
    route(method: string, path: string, hostname: string): { route: RequestRoute } | Error;
}

interface Core {
    router: Pick<CallRouter, 'route'>;
}


/** Some of a server's routes. */
export class PartialRouter {

    readonly #core: Core;
    readonly #router: CallRouter;

    constructor(server: Server, has: (route: RequestRoute) => boolean) {

        this.#core = (server as Server & { _core: Core })._core;            // Each server has it

        const Router = this.#core.router.constructor as new (settings: unknown) => CallRouter;
        const routes = new Set(server.table().filter(has));                 // hapi's own route objects, once for each vhost

        this.#router = new Router(server.settings.router);

        for (const route of routes) {
            hostsOf(route).forEach((vhost) => this.#router.add({ method: route.method, path: route.path, vhost }, route));
        }
    }

    match(method: string, path: string, hostname: string): RequestRoute | undefined {

        const found = this.#router.route(method.toLowerCase(), path, hostname);
        return found instanceof Error ? undefined : found.route;
    }

    /** Has hapi ask this router first, when it routes the request. */
    lendTo(request: Request): void {

        const core = this.#core;
        const internals = request as Request & { _lookup?: () => void };

        internals._lookup = (): void => {

            const { router } = core;

            core.router = {
                route: (method, path, hostname): ReturnType<CallRouter['route']> => {

                    const found = this.#router.route(method, path, hostname);
                    return found instanceof Error ? router.route(method, path, hostname) : found;
                }
            };

            try {
                delete internals._lookup;
                (request as Request & { _lookup(): void })._lookup();       // The prototype's, which does not wait
            }
            finally {
                core.router = router;
            }
        };
    }
}
