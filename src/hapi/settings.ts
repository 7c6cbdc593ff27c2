// hapi documents a route's options, but not the form that they have in `route.settings`. Guarded by test/hapi/assumptions.js.

import type { RequestRoute, RouteSettings, Server } from '@hapi/hapi';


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


/** The route's vhosts, or `['*']` when it serves any host. */
export function hostsOf(route: RequestRoute): string[] {

    const { vhost = '*' }: RouteSettings & { vhost?: string | string[] } = route.settings;      // The routes in table() have it only here
    return typeof vhost === 'string' ? [vhost] : vhost;
}


export function corsOf(route: RequestRoute): Cors | false {

    return route.settings.cors as Cors | false;         // hapi has filled in the defaults
}


export function hasReplacer(route: RequestRoute): boolean {

    return Boolean(route.settings.json?.replacer);
}


/** One of a route's access rules. Credentials need all of `required`, one of `selection` and none of `forbidden`. */
export interface Access {
    readonly required: readonly string[];
    readonly selection: readonly string[];
    readonly forbidden: readonly string[];
    readonly entity: string | undefined;
}


interface Auth {
    readonly strategies: readonly string[];
    readonly mode: string;
    readonly access?: readonly { readonly scope: Partial<Access> | false; readonly entity?: string }[];
}


/** The route's authentication, which may be the server's default. */
export function authOf(server: Server, route: RequestRoute): Auth | undefined {

    const { auth }: { auth?: unknown } = route.settings;
    return (auth ?? server.auth.settings.default) as Auth | false | null || undefined;      // hapi has normalised both
}


/** A request must meet one of these. */
export function scopesOf(server: Server, route: RequestRoute): Access[] {

    return (authOf(server, route)?.access ?? []).map(({ scope, entity }) => ({ required: [], selection: [], forbidden: [], ...scope, entity }));
}
