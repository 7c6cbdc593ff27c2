// hapi documents `realm.modifiers` as read-only, and has no other way to prefix the routes of a realm that exists, or
// to add a route to a realm without its prefix. Guarded by test/hapi/assumptions.js.

import type { RouteOptions, Server, ServerRealm, ServerRoute } from '@hapi/hapi';


/** A route with a single method. hapi's own types lack `config`, and take no route's `method` back. */
export type Definition = Omit<ServerRoute, 'method'> & { method: string; config?: ServerRoute['options'] };

type Modifiers = Partial<ServerRealm['modifiers']['route']>;


export function rootOf(realm: ServerRealm): ServerRealm {

    return realm.parent ? rootOf(realm.parent) : realm;
}


export function prefixOf(realm: ServerRealm): string {

    return realm.modifiers.route.prefix ?? '';
}


export function setPrefix(realm: ServerRealm, prefix: string): void {

    realm.modifiers.route.prefix = prefix;
}


/** Adds a route at exactly its `path`, in the server's realm but without the realm's prefix. */
export function addUnprefixed(server: Server, definition: Definition): void {

    const { config, options = config, ...route } = definition;
    const { realm } = server;

    addRoute(server, { vhost: realm.modifiers.route.vhost }, route, () => {

        return typeof options === 'function' ? options.call(realm.settings.bind, server) : { ...options };
    });
}


/**
 * Adds a route with other modifiers than its realm's. It must get the real realm, which holds sandboxed extensions
 * and other plugins' state. So the modifiers are swapped while hapi reads them, and are back before the app's code runs.
 */
export function addRoute(server: Server, modifiers: Modifiers, route: Definition, options: () => RouteOptions): void {

    const current: { route: Modifiers } = server.realm.modifiers;
    const saved = current.route;

    const restoring = (): RouteOptions => {

        current.route = saved;
        return options();
    };

    current.route = modifiers;

    try {
        server.route({ ...route, options: restoring } as ServerRoute);      // hapi validates `method`
    }
    finally {
        current.route = saved;
    }
}
