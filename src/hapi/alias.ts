// hapi cannot copy a route. Its normalised settings cannot be passed back to `server.route`, and merging them with the
// server's defaults again would change them. So an alias starts out empty, and takes over its original's settings.
// That rests on the order in which hapi builds a route: read the realm's modifiers, call an `options` function, run the
// rules, normalise the settings, call a handler decoration, build the lifecycle. Guarded by test/aliases.js.

import type { Lifecycle, RequestRoute, RouteOptions, RouteSettings, Server, ServerRealm } from '@hapi/hapi';

import { derive } from './derive';
import { addRoute } from './realm';


const ALIAS_HANDLER = 'apivAlias';


export class Aliaser {

    readonly #server: Server;
    readonly #realmWithoutRules: ServerRealm;

    constructor(server: Server) {

        this.#server = server;
        this.#realmWithoutRules = derive(server.realm, { parent: null });

        server.decorate('handler', ALIAS_HANDLER, (route, settings: RouteSettings) => {

            Object.assign(route.settings, settings);
            delete route.settings.id;
            return settings.handler as Lifecycle.Method;        // The original's decorated handler is a function by now
        });
    }

    add(original: RequestRoute, path: string, hosts: string[]): void {

        const { cache, bind } = original.settings;
        const vhost = hosts[0] === '*' ? undefined : hosts.length === 1 ? hosts[0] : hosts;
        const scope: Server & { realm: ServerRealm } = derive(this.#server, { realm: original.realm });

        // `bind` is named so that an alias gains none from a later server.bind()

        const handler = { [ALIAS_HANDLER]: { ...original.settings, bind, vhost } };

        addRoute(scope, {}, { method: original.method, path, vhost, handler }, () => {

            // The route has its realm by now, and hapi looks again only to find rules. Their result is in the settings.

            scope.realm = this.#realmWithoutRules;

            // The cache policy alone is built before the handler decoration runs. The cast is for the type's either-or.

            const { expiresIn, expiresAt }: { expiresIn?: number | undefined; expiresAt?: string | undefined } = { ...cache };
            return { auth: false, ...(expiresIn ?? expiresAt) !== undefined && { cache: { expiresIn, expiresAt } } } as RouteOptions;
        });
    }
}
