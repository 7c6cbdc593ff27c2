import type { RequestRoute } from '@hapi/hapi';

import type { Api } from '../api';
import type { Deprecation } from '../deprecation';
import type { ApiVersion } from '../types';
import type { Version } from '../versions';


export type Role =
    | 'versioned'       // At base/segment/rest
    | 'neutral'         // Any other route under a base
    | 'default'         // The unversioned alias that `isDefault` adds
    | 'pinned'          // An alias that keeps its version, or lack of one, although negotiation does not reach it
    | 'stray'           // Under a segment that looks like a version and is not valid
    | 'outside';        // Under no base


/** What the plugin knows about a route that it adds, beyond what the path tells. */
export interface Origin {

    /** On an alias: the route that the app defined. */
    readonly original?: Entry;

    /** The version as the route spells it. */
    readonly declared?: ApiVersion | undefined;

    readonly inheritedFrom?: Version | undefined;

    /** For an alias that is not a versioned route and yet belongs to one version. */
    readonly bound?: {
        readonly role: 'default' | 'pinned';
        readonly api: Api;
        readonly version: Version | undefined;
        readonly hasSegment: boolean;
    } | undefined;
}


/** The part of `plugins.apiv` that makes no alias by itself. A route shares it with its aliases. */
export interface Lifetime {
    fallback?: boolean | undefined;
    until?: Version | undefined;
    deprecation?: Deprecation | undefined;
}


/** One route in the catalogue. */
export interface Entry {
    readonly route: RequestRoute;
    readonly origin: Origin;
    readonly lifetime: Lifetime;

    role: Role;
    api: Api | undefined;

    /** The only version that the route answers for. */
    version: Version | undefined;

    /** The path after the base and the version's segment. */
    rest: string;

    /** `rest` as in hapi's fingerprint: `?` for a parameter and `#` for a wildcard. */
    shape: string;
}


/** The version as handlers and clients get it: as `validVersions` declares it, else as the route does. */
export function valueOf(api: Api, version: Version, entry: Entry | undefined): ApiVersion {

    if (api.versions.isClosed || entry?.version !== version) {
        return version.value;
    }

    return entry.origin.declared ?? version.segment;
}


export function nameOf({ method, path }: { method: string; path: string }): string {

    return `${method.toUpperCase()} ${path}`;
}
