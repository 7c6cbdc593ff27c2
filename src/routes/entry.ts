import type { RequestRoute } from '@hapi/hapi';

import type { Api } from '../model/api';
import type { Change } from '../model/changes';
import type { Deprecation } from '../model/deprecation';
import type { Version } from '../model/versions';
import type { ApiVersion } from '../types';


export type Kind =
    | 'versioned'       // At base/segment/rest
    | 'neutral'         // Any other route under a base
    | 'default'         // The unversioned alias that `isDefault` adds
    | 'override'        // An override's alias that negotiation does not reach. It keeps its version, or lack of one.
    | 'unsupported'     // Under a segment that looks like a version and is not valid
    | 'outside';        // Under no base


/** What the plugin knows about a route that it adds, beyond what the path tells. */
export interface Declaration {

    /** On an alias: the route that the app defined. */
    readonly original?: Entry;

    /** The version as the route spells it. */
    readonly spelling?: ApiVersion | undefined;

    readonly inheritedFrom?: Version | undefined;

    /** On the alias of a route's older name: the change that renamed it, and the versions that have that name. */
    readonly movedBy?: Change;
    readonly lifetime?: Lifetime;

    /** The alias of `apiv: false`, whose URL has no part in any version's deprecation. */
    readonly isOptedOut?: boolean;

    /** For an alias that is not a versioned route and yet belongs to one version. */
    readonly belongsTo?: {
        readonly kind: 'default' | 'override';
        readonly api: Api;
        readonly version: Version | undefined;
        readonly hasSegment: boolean;
    } | undefined;
}


/** In which versions a route is, and until when. It shares this with its aliases, save those of its older names. */
export interface Lifetime {
    fallback?: boolean | undefined;
    until?: Version | undefined;
    deprecation?: Deprecation | undefined;

    /** The versions that lack it, going by `changes`. */
    absentIn?: ReadonlySet<Version | undefined> | undefined;
}


/** One route in the catalogue. */
export interface Entry extends Declaration {
    readonly route: RequestRoute;
    readonly lifetime: Lifetime;

    /** Where the route's own extensions stand among the server's. */
    readonly position: number;

    kind: Kind;
    api: Api | undefined;

    /** The only version that the route answers for. */
    version: Version | undefined;

    /** The path after the base and the version's segment. */
    rest: string;

    /** `rest` as in hapi's fingerprint: `?` for a parameter and `#` for a wildcard. */
    fingerprint: string;
}


/** The version as handlers and clients get it: as `validVersions` declares it, else as the route does. */
export function valueOf(api: Api, version: Version, entry: Entry | undefined): ApiVersion {

    if (api.versions.isClosed || entry?.version !== version) {
        return version.value;
    }

    return entry.spelling ?? version.segment;
}


export function nameOf({ method, path }: { method: string; path: string }): string {

    return `${method.toUpperCase()} ${path}`;
}
