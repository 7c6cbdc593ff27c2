import { statusOf } from '../deprecation';
import type { Entry } from '../routes/entry';
import type { Version } from '../versions';
import { isMoreSpecific } from './specificity';
import { match, type Visit } from './visit';


/** A route, and the path that reaches it. */
export interface Selection {
    readonly entry: Entry;
    readonly path: string;
}


/** The route that serves a version: the more specific of its own and the neutral one. */
export function select(visit: Visit, version: Version | undefined): Selection | undefined {

    const { direct } = visit;

    const own = version && !visit.isFixed ? versioned(visit, version) : undefined;
    if (own && !(isNeutral(visit, direct) && isMoreSpecific(direct, own.entry))) {
        return own;
    }

    return direct && (!direct.version || direct.version === version) ? { entry: direct, path: visit.request.path } : undefined;
}


/** The version of a request that names none: its route's `isDefault`, else `defaultVersion`. */
export function impliedVersion(visit: Visit): Version | undefined {

    const { direct, api } = visit;
    if (direct?.role !== 'default' || direct.api !== api) {
        return api.defaultVersion;
    }

    // The alias of /users/{id} also matches /users/me, which may be another route

    const own = api.defaultVersion && versioned(visit, api.defaultVersion);
    return own && isMoreSpecific(own.entry, direct) ? api.defaultVersion : direct.version;
}


/** The public routes that the versions have for the request, oldest first. */
function alternatives(visit: Visit): Selection[] {

    return visit.api.versions.list.flatMap((version) => published(visit, version) ?? []);
}


/** Whether a request with no version is one for a versioned route, although `direct` may match it too. */
export function needsVersion(visit: Visit): boolean {

    const { direct } = visit;

    if (isNeutral(visit, direct)) {
        return /[?#]/.test(direct.shape) && alternatives(visit).some(({ entry }) => isMoreSpecific(entry, direct));
    }

    return alternatives(visit).length > 0;
}


/** The versions in which the request would be served. */
export function servingVersions(visit: Visit): Version[] {

    const { versions, deprecations } = visit.api;

    return versions.list.filter((version) => {

        const own = published(visit, version);
        return own && statusOf(own.entry.lifetime.deprecation ?? deprecations.get(version)) !== 'retired';
    });
}


/** The route whose CORS settings stand for a request with no usable version: the default's, else the newest. */
export function representative(visit: Visit): Selection | undefined {

    const { api, isFixed } = visit;

    const usual = select(visit, isFixed ? visit.version : impliedVersion(visit) ?? api.versions.list.at(-1));
    const isCatchAll = usual && !isFixed && !usual.entry.version && usual.entry.shape.endsWith('#');

    if (usual && !isCatchAll) {
        return usual;
    }

    const others = alternatives(visit).filter(({ entry }) => !usual || !isNeutral(visit, usual.entry) || !isMoreSpecific(usual.entry, entry));
    return others.find(({ entry }) => entry.version === api.defaultVersion) ?? others.at(-1) ?? usual;
}


function published(visit: Visit, version: Version): Selection | undefined {

    const own = versioned(visit, version);
    return own?.entry.route.settings.isInternal ? undefined : own;
}


function versioned(visit: Visit, version: Version): Selection | undefined {

    const { request, api, rest } = visit;
    if (rest === undefined) {
        return undefined;
    }

    const path = `${request.path.slice(0, api.base.length)}/${version.segment}${rest}`;

    // `/` is both the base and the base with a slash

    return versionedAt(visit, version, path) ?? (request.path === '/' ? versionedAt(visit, version, `${path}/`) : undefined);
}


function versionedAt(visit: Visit, version: Version, path: string): Selection | undefined {

    const entry = match(visit, visit.method, path);
    return entry?.role === 'versioned' && entry.version === version ? { entry, path } : undefined;
}


function isNeutral({ api }: Visit, entry: Entry | undefined): entry is Entry {

    return entry?.role === 'neutral' && entry.api === api;
}
