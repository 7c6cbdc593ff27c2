// hapi cannot copy a route. Its normalised settings cannot be passed back to `server.route`, and merging them with the
// server's defaults again would change them. So an alias starts out empty, and takes over its original's settings.
// That rests on the order in which hapi builds a route: read the realm's modifiers, call an `options` function, run the
// rules, normalise the settings, call a handler decoration, build the lifecycle. Guarded by test/routes/aliases.js.

import type { Lifecycle, RequestRoute, RouteOptions, RouteSettings, Server, ServerRealm } from '@hapi/hapi';

import { derive } from './derive';
import type { ExtensionOrder } from './extension-order';
import { addRoute } from './realm';


const ALIAS_HANDLER = 'apivAlias';


export class Aliaser {

    readonly #server: Server;
    readonly #order: ExtensionOrder;
    readonly #realmWithoutRules: ServerRealm;

    constructor(server: Server, order: ExtensionOrder) {

        this.#server = server;
        this.#order = order;
        this.#realmWithoutRules = derive(server.realm, { parent: null });

        server.decorate('handler', ALIAS_HANDLER, (route, takeOver: (alias: RequestRoute) => Lifecycle.Method) => takeOver(route));
    }

    /** `position` is where the original's own extensions stand among the server's. */
    add(original: RequestRoute, position: number, { method, path }: { method: string; path: string }, hosts: string[]): void {

        const { cache, bind, handler } = original.settings;
        const vhost = hosts[0] === '*' ? undefined : hosts.length === 1 ? hosts[0] : hosts;
        const scope: Server & { realm: ServerRealm } = derive(this.#server, { realm: original.realm });

        const options = (): RouteOptions => {

            // The route has its realm by now, and hapi looks again to find rules. Their result is in the settings.

            scope.realm = this.#realmWithoutRules;

            // The cache policy alone is built before the handler decoration runs. The cast is for the type's either-or.

            const { expiresIn, expiresAt }: { expiresIn?: number | undefined; expiresAt?: string | undefined } = { ...cache };
            return { auth: false, ...(expiresIn ?? expiresAt) !== undefined && { cache: { expiresIn, expiresAt } } } as RouteOptions;
        };

        const takeOver = ({ settings }: RequestRoute): Lifecycle.Method => {

            // With `bind` named, it gains none from a later server.bind()

            Object.assign(settings, { ...original.settings, ...byMethod(original, method, settings), bind, vhost });
            delete settings.id;

            scope.realm = original.realm;                   // hapi's own preflight route joins the realm of the first route with CORS
            this.#order.rewind(position);
            return handler as Lifecycle.Method;             // The original's decorated handler is a function by now
        };

        const route = { method: method as RequestRoute['method'], path, vhost, handler: { [ALIAS_HANDLER]: takeOver } };

        try {
            addRoute(scope, {}, route, options);
        }
        finally {
            this.#order.resume();
        }
    }
}


// hapi gives payload settings to all but a GET, and readies the cache settings only of a GET

function byMethod(original: RequestRoute, method: string, own: RouteSettings): object {

    const { cache } = original.settings;

    if ((method === 'get') === (original.method === 'get')) {
        return {};
    }

    return { payload: own.payload, ...cache && { cache: { ...cache, _statuses: new Set(cache.statuses) } } };
}
