// hapi has one router, which cannot be told to pass over a route. So a second one of its kind is filled with the routes
// that a version has, and lent to the one request that needs it. That takes the private `_core.router`, and a request's
// `_lookup` and `server`. Guarded by test/changes/hidden-routes.js.

/* eslint-disable no-restricted-syntax -- see above */

import type { Request, RequestRoute, Server } from '@hapi/hapi';

import { derive } from './derive';
import { hostsOf } from './settings';


interface CallRouter {
    readonly specials: { options?: unknown };
    add(config: { method: string; path: string; vhost: string }, route: RequestRoute): unknown;
    route(method: string, path: string, hostname: string): { route: RequestRoute } | Error;
}

interface Core {
    router: CallRouter;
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
        this.#router.specials.options = this.#core.router.specials.options;         // hapi's preflight route comes before a `*`

        for (const route of routes) {
            hostsOf(route).forEach((vhost) => this.#router.add({ method: route.method, path: route.path, vhost }, route));
        }
    }

    match(method: string, path: string, hostname: string): RequestRoute | undefined {

        const found = this.#router.route(method.toLowerCase(), path, hostname);
        return found instanceof Error ? undefined : found.route;
    }

    /** Has hapi route the request with this router, unless an extension has given it another method or path by then. */
    lendTo(request: Request): void {

        const core = this.#core;
        const { method, path } = request;
        const internals = request as Request & { _lookup?: () => void };

        internals._lookup = (): void => {

            const { router } = core;

            if (request.method === method && request.path === path) {
                core.router = this.#router;
            }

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


/** hapi's preflight route asks `request.server.match()` whose CORS settings hold. This gives it the answer. */
export function answerPreflightAs(request: Request, route: RequestRoute): void {

    const { server, path } = request;
    const writable: { server: Server } = request;
    const asked: unknown = request.headers['access-control-request-method'];

    const match: Server['match'] = (...args) => (args[0] === asked && args[1] === path ? route : server.match(...args));

    writable.server = derive(server, { match });
}
