// hapi documents a route's options, but not the form that they have in `route.settings`. Guarded by test/hapi.js.

import type { RequestRoute, RouteSettings } from '@hapi/hapi';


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
