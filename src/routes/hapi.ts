// All that the plugin knows about how and when hapi builds a route. The order is: read the realm's modifiers, call an
// `options` function, run the rules, normalise the settings, call a handler decoration, build the lifecycle.

import type { Lifecycle, RequestRoute, RouteOptions, RouteSettings, Server, ServerRealm, ServerRoute } from '@hapi/hapi';


/** A route with a single method. hapi's own types lack `config`, and take no route's `method` back. */
export type Definition = Omit<ServerRoute, 'method'> & { method: string; config?: ServerRoute['options'] };

/** A route's normalised CORS settings. */
export interface Cors {
    readonly origin: string[] | 'ignore';
    readonly maxAge: number;
    readonly headers: string[];
    readonly additionalHeaders: string[];
    readonly exposedHeaders: string[];
    readonly additionalExposedHeaders: string[];
    readonly credentials: boolean;

    /** Not in hapi 20. */
    readonly preflightStatusCode?: number;
}

type Modifiers = Partial<ServerRealm['modifiers']['route']>;


const ALIAS_HANDLER = 'apivAlias';


/** The route's vhosts, or `['*']` when it serves any host. */
export function hostsOf(route: RequestRoute): string[] {

    const { vhost = '*' }: RouteSettings & { vhost?: string | string[] } = route.settings;      // The routes in table() have it only here
    return typeof vhost === 'string' ? [vhost] : vhost;
}


export function corsOf(route: RequestRoute): Cors | false {

    return route.settings.cors as Cors | false;         // hapi has filled in the defaults
}


export function rootOf(realm: ServerRealm): ServerRealm {

    return realm.parent ? rootOf(realm.parent) : realm;
}


/**
 * Runs `action` after every onPreStart extension, and again when the server has started. No extension can be sure
 * to come last, but hapi initialises the servers that one controls after them all.
 */
export function afterPreStart(server: Server, action: () => void): void {

    const run = (): Promise<void> => Promise.resolve(action());
    server.control(derive(server, { initialize: run, start: run, stop: () => Promise.resolve() }));
}


/** Adds a route at exactly its `path`, in the server's realm but without the realm's prefix. */
export function addUnprefixed(server: Server, definition: Definition): void {

    const { config, options = config, ...route } = definition;
    const { realm } = server;

    add(server, { vhost: realm.modifiers.route.vhost }, route, () => {

        return typeof options === 'function' ? options.call(realm.settings.bind, server) : { ...options };
    });
}


/**
 * Makes aliases. Normalised settings cannot be passed back to `server.route`, and merging them with the
 * server's defaults again would change them. So an alias starts out empty, and takes over its original's
 * settings in the handler decoration, just before hapi builds the lifecycle from them.
 */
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

        add(scope, {}, { method: original.method, path, vhost, handler }, () => {

            // The route has its realm by now, and hapi looks again only to find rules. Their result is in the settings.

            scope.realm = this.#realmWithoutRules;

            // The cache policy alone is built before the handler decoration runs. The cast is for the type's either-or.

            const { expiresIn, expiresAt }: { expiresIn?: number | undefined; expiresAt?: string | undefined } = { ...cache };
            return { auth: false, ...(expiresIn ?? expiresAt) !== undefined && { cache: { expiresIn, expiresAt } } } as RouteOptions;
        });
    }
}


// The route must get the real realm, which holds sandboxed extensions and other plugins' state. So its modifiers
// are swapped while hapi reads them, and are back before any code of the app runs.

function add(server: Server, modifiers: Modifiers, route: Definition, options: () => RouteOptions): void {

    const slot: { route: Modifiers } = server.realm.modifiers;
    const saved = slot.route;

    const restoring = (): RouteOptions => {

        slot.route = saved;
        return options();
    };

    slot.route = modifiers;

    try {
        server.route({ ...route, options: restoring } as ServerRoute);      // hapi validates `method`
    }
    finally {
        slot.route = saved;
    }
}


function derive<T extends object>(parent: T, own: Partial<T>): T {

    return Object.assign(Object.create(parent) as T, own);      // Object.create() is typed `any`
}
