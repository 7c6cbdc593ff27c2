import type { ReqRef, ReqRefDefaults, Request, ServerRoute } from '@hapi/hapi';

import type { ApiVersionChange, JoiSchema } from './change-types';
import type { ApiVersion } from './version-types';


export type { ApiVersion };


/** When a version or a route ends. A string is ISO 8601, in UTC unless it gives an offset. */
export interface DeprecationOptions {

    /**
     * When it is, or will be, deprecated. Sent as `Deprecation` (RFC 9745).
     * @example '2026-01-01'
     */
    date?: Date | string | undefined;

    /**
     * When it stops answering; not before `date`. Sent as `Sunset` (RFC 8594).
     * @example '2027-01-01T09:00:00+01:00'
     */
    sunset?: Date | string | undefined;

    /**
     * A URL, or a path from the root, of a page about the change. Appended to `Link`.
     * @example 'https://example.com/upgrade'
     */
    link?: string | undefined;

    /**
     * Answer 410 from `sunset` on.
     * @default false
     */
    retire?: boolean | undefined;
}


export interface ApiVersionPluginOptions {

    /**
     * `false` turns off the prefix, aliases and negotiation. `routev` still adds its versioned paths.
     * @default true
     */
    enabled?: boolean | undefined;

    /**
     * Put before every route added from now on; `''` for none.
     * @default 'api', or '' with `validVersions` or `basePath`
     * @example 'shop/api'
     */
    prefix?: string | undefined;

    /**
     * The segment after `prefix` for plain routes; `''` for none. With `validVersions`, one of them,
     * and only then may it be a number.
     * @default 'v1', or '' with `validVersions` or `basePath`
     * @example 'v2'
     */
    version?: ApiVersion | undefined;

    /**
     * The base, for routes that spell out their own paths. Moves no route. Not with `prefix`.
     * @example '/api'
     */
    basePath?: string | undefined;

    /**
     * Turns on negotiation for the whole base. A list that has labels is written oldest first.
     * @example [1, 2, 3]
     */
    validVersions?: readonly ApiVersion[] | undefined;

    /**
     * The version of a request that names none. Required with `validVersions`, unless `requireVersion`.
     * @example 1
     */
    defaultVersion?: ApiVersion | undefined;

    /**
     * Those of `validVersions` that are served only when named exactly. No later version inherits from one.
     * @default []
     * @example ['v2-preview']
     */
    previews?: readonly ApiVersion[] | undefined;

    /**
     * What a client may name beside a listed version, anywhere but in the URL. `'date'`: any day, which gets the newest
     * version on or before it. `'semver'`: a range, which gets the highest that satisfies it and is not retired.
     * @default 'exact'
     */
    versionMatch?: 'exact' | 'date' | 'semver' | undefined;

    /**
     * Refuse a request for a versioned route that names no version. Not with `defaultVersion`.
     * @default false
     */
    requireVersion?: boolean | undefined;

    /**
     * Leave alone a request that names no version.
     * @default false
     */
    passiveMode?: boolean | undefined;

    /**
     * The request header to read, a list of them (the first present wins), or `false`.
     * @default 'api-version'
     * @example ['api-version', 'x-api-version']
     */
    versionHeader?: string | readonly string[] | false | undefined;

    /** Another name for `versionHeader`. */
    header?: string | readonly string[] | false | undefined;

    /**
     * Turns on `Accept: application/vnd.NAME.v2+json`. With `.*` after it, a resource may come first: `vnd.NAME.user.v2+json`.
     * @example 'acme', 'acme.*'
     */
    vendorName?: string | undefined;

    /**
     * The parameter in `Accept: application/json; version=2`, or `false`.
     * @default 'version'
     */
    acceptParameter?: string | false | undefined;

    /**
     * `Content-Type` names a version as `Accept` does, and is asked after it. A JSON response to a vendor's
     * `Accept` range has that media type, unless the handler set one. A body whose type names another version than
     * the request's is refused, if `changes` give its payload another shape there.
     * @default false
     */
    contentType?: boolean | undefined;

    /**
     * A query parameter to read. It is taken out of `request.query`.
     * @example 'api-version'
     */
    queryParameter?: string | undefined;

    /**
     * Asked after the URL and before the other sources, ahead of authentication. Returns a version or a promise of one.
     * `null`, `undefined` and `NaN` name no version, and anything else that is none is refused. A thrown Boom is the response.
     * @example (request) => pinnedVersions.get(request.headers['x-client'])
     */
    getVersion?: ((request: Request, options: ApiVersionPluginOptions) => unknown) | undefined;

    /**
     * The headers that `getVersion` reads, for `Vary`.
     * @default []
     * @example ['x-client']
     */
    vary?: readonly string[] | undefined;

    /**
     * This registration's name in `request.plugins.apiv.descriptor`. Not `'default'`.
     * @example 'legacy-clients'
     */
    descriptor?: string | undefined;

    /**
     * Also refuse sources that disagree, and a header that is no version at all.
     * @default false
     */
    strict?: boolean | undefined;

    /**
     * The status for an unsupported version, 400 to 599.
     * @default 400
     * @example 406
     */
    invalidVersionErrorCode?: number | undefined;

    /**
     * The response header that reports the version served, or `false`.
     * @default the first `versionHeader`, else 'api-version'
     */
    responseHeader?: string | false | undefined;

    /**
     * Redirect a request that names a version to the versioned URL, instead of rewriting it.
     * @default false
     */
    redirect?: boolean | undefined;

    /**
     * A versioned URL also reaches the neutral routes: `/api/v2/users` is served by `/api/users`, unless that version
     * has a route of its own. A `Location` that begins with the request's own path gets the version back. Needs `validVersions`.
     * @default false
     */
    stripVersion?: boolean | undefined;

    /**
     * What each version changed. Routes are written for the newest version, and converted for older clients. Needs `validVersions`.
     * @default []
     * @example [{ version: 2, description: 'summary is now bio', resource: User, fields: { bio: { renamedFrom: 'summary' } } }]
     */
    changes?: readonly ApiVersionChange[] | undefined;

    /**
     * A version that lacks a route inherits the nearest older one. Needs `validVersions`.
     * @default false
     */
    fallback?: boolean | undefined;

    /**
     * The versions that are ending. Needs `validVersions`.
     * @example { 1: { date: '2026-01-01', sunset: '2027-01-01', retire: true } }
     */
    deprecations?: Readonly<Record<ApiVersion, DeprecationOptions>> | undefined;

    /**
     * Send `api-supported-versions` and `api-deprecated-versions`. Needs `validVersions`.
     * @default false
     */
    reportVersions?: boolean | undefined;

    /**
     * Tag each versioned route with its segment, for hapi-swagger. Needs `validVersions`.
     * @default false
     */
    versionTags?: boolean | undefined;
}


/** A route's `options.plugins.apiv`. Overrides add aliases; the original stays. */
export interface ApiVersionRouteOptions {

    /**
     * `false` adds an alias with no prefix and no version, as `apiv: false` does. It does not retire with its version.
     * @default true
     */
    enabled?: boolean | undefined;

    /**
     * Adds an alias under this prefix in place of the base.
     * @example 'service'
     */
    prefix?: string | undefined;

    /**
     * Adds an alias in each of these versions; `''` for one with no segment.
     * @example [2, 3]
     */
    version?: ApiVersion | readonly ApiVersion[] | undefined;

    /**
     * Whether newer versions inherit this route.
     * @default the plugin's `fallback`
     */
    fallback?: boolean | undefined;

    /**
     * The last version that inherits this route.
     * @example 2
     */
    until?: ApiVersion | undefined;

    /**
     * Takes the place of the version's entry in `deprecations`.
     * @example { date: '2026-06-01' }
     */
    deprecation?: DeprecationOptions | undefined;
}


/** What `server.routev` takes: a hapi route and its version. */
export interface VersionedRoute<Refs extends ReqRef = ReqRefDefaults> extends ServerRoute<Refs> {

    /**
     * The version, or versions, to add the route to.
     * @default the plugin's `version`, else `defaultVersion`, else 'v1'
     * @example [2, 3]
     */
    version?: ApiVersion | readonly ApiVersion[] | undefined;

    /**
     * Also add the unversioned path, and serve this version of the route when a request names none.
     * @default false
     */
    isDefault?: boolean | undefined;

    /** hapi's older name for `options`. */
    config?: ServerRoute<Refs>['options'];
}


/** `request.plugins.apiv`: the version of a request and where it came from. */
export interface ApiVersionState {

    /** The version, as `validVersions` declares it, else as the route does. */
    apiVersion: ApiVersion;

    /** Whether the request named no version. */
    useDefault: boolean;

    /** `'default'`, `'path'`, the registration's `descriptor`, or else `'custom'`, `'header'`, `'mediatype'` or `'query'`. */
    descriptor: string;

    /** How many registrations were asked; 0 when the URL settled it. */
    count: number;
}


/**
 * Types `request.pre.apiVersion` in a route.
 * @example server.route<ApiVersionRefs<1 | 2>>({ method: 'GET', path: '/', handler: (request) => request.pre.apiVersion })
 */
export interface ApiVersionRefs<Version extends ApiVersion = ApiVersion> {
    Pres: { apiVersion: Version };
}


/** One item of `server.plugins.apiv.versions()`. */
export interface VersionInfo {
    version: ApiVersion;

    /** Where the version's routes are, such as `/api/v2`. */
    basePath: string;

    isDefault: boolean;
    status: 'active' | 'deprecated' | 'retired';
    deprecation?: { date?: Date; sunset?: Date; link?: string; retire?: boolean };

    /** Present if the version brought any. */
    changes?: { description: string }[];

    /** Method and path as in `server.table()`. Internal routes are left out. */
    routes: { method: string; path: string; inheritedFrom?: ApiVersion }[];
}


declare module '@hapi/hapi' {

    interface Server {

        /**
         * Adds routes at `base/segment/path`.
         * @example server.routev({ version: 2, method: 'GET', path: '/users', handler })
         */
        routev<Refs extends ReqRef = ReqRefDefaults>(route: VersionedRoute<Refs> | readonly VersionedRoute<Refs>[]): void;
    }

    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- it must match hapi's declaration
    interface Request<Refs extends ReqRef = ReqRefDefaults> {

        /**
         * Whether the request's version is this one or newer. One with no version counts as the newest.
         * @example if (request.versionAtLeast(3)) { await sendReceipt(); }
         */
        versionAtLeast(version: ApiVersion): boolean;

        /**
         * The path that reaches a route in this request's version. Takes `/users/7`, or a path under the base in any
         * version. Keeps the query.
         * @example h.response(user).created(request.versionedPath(`/users/${user.id}`))
         */
        versionedPath(path: string): string;
    }

    interface PluginSpecificConfiguration {
        apiv?: ApiVersionRouteOptions | false | undefined;
    }

    interface PluginsStates {

        /** Absent when the request has no version. */
        apiv?: ApiVersionState;

        /** The same object as `apiv`, on versioned routes only. */
        'hapi-api-version'?: ApiVersionState;
    }

    interface PluginProperties {
        apiv: {

            /** Every version with its status and routes, oldest first. */
            versions(): VersionInfo[];

            /**
             * A value of the newest shape as `version` has it, for webhooks and jobs. The value itself is not changed.
             * @example server.plugins.apiv.migrate(User, user, subscriber.version)
             */
            migrate(schema: JoiSchema, value: unknown, version: ApiVersion): unknown;
        };
    }
}
