import { type Deprecation, statusOf } from '../model/deprecation';
import type { Version } from '../model/versions';
import type { Entry } from '../routes/entry';
import { isNeutral, isStripped, type Lookup, type Match, match } from './lookup';
import { isMoreSpecific } from './specificity';


/** The route that serves a version: the more specific of its own and the neutral one. */
export function select(lookup: Lookup, version: Version | undefined): Match | undefined {

    const { direct } = lookup;

    // A neutral route gets a stripped URL only without its segment, even one that could take the segment as a parameter

    const own = version && (lookup.isNegotiated ? versioned(lookup, version) : ownOf(direct, version));
    const found = isStripped(lookup) ? lookup.stripped ?? (isNeutral(lookup, direct) ? undefined : direct) : direct;
    const other = uncover(lookup, found, version);

    if (own && (!losesTo(lookup, own, other) || isAbsent(lookup, other, version))) {
        return own;
    }

    return !other?.entry.version || other.entry.version === version ? other : undefined;
}


/** The version of a request that names none: its route's `isDefault`, else `defaultVersion`. */
export function defaultVersion(lookup: Lookup): Version | undefined {

    const { direct, api } = lookup;
    if (direct?.entry.kind !== 'default' || direct.entry.api !== api) {
        return api.defaultVersion;
    }

    // The alias of /users/{id} also matches /users/me, which may be another route

    const own = api.defaultVersion && versioned(lookup, api.defaultVersion);
    return own && isMoreSpecific(own.entry, direct.entry) ? api.defaultVersion : direct.entry.version;
}


/** Whether a request with no version is one for a versioned route, although a neutral one may match it too. */
export function needsVersion(lookup: Lookup): boolean {

    const { direct } = lookup;

    if (isNeutral(lookup, direct)) {
        const hasParameter = /[?#]/.test(direct.entry.fingerprint);
        return hasParameter && inEveryVersion(lookup).some(({ entry }) => isMoreSpecific(entry, direct.entry));
    }

    return inEveryVersion(lookup).length > 0;
}


/** Whether `changes` say that a version lacks a route. No version counts as the newest. */
export function isAbsent({ api }: Lookup, found: Match | undefined, version: Version | undefined): boolean {

    return found?.entry.lifetime.absentIn?.has(version ?? api.versions.newest) ?? false;
}


/** A neutral route that a version lacks hides no other. Returns the one behind it, or else what was found. */
export function uncover(lookup: Lookup, found: Match | undefined, version: Version | undefined): Match | undefined {

    if (!isNeutral(lookup, found) || !isAbsent(lookup, found, version)) {
        return found;
    }

    const { request, catalogue, api, method } = lookup;

    const router = catalogue.routerOf(api, version ?? api.versions.newest);
    const route = router.match(method, found.path, request.info.hostname);
    const entry = route && catalogue.get(route);

    return entry ? { entry, path: found.path, router } : found;
}


/** A route's own deprecation, else its version's. */
export function deprecationOf({ api, direct }: Lookup, version: Version | undefined, entry: Entry | undefined): Deprecation | undefined {

    // An alias shares its lifetime with its original, to which negotiation may take the request

    const isOptedOut = direct?.entry.isOptedOut && direct.entry.lifetime === entry?.lifetime;
    return entry?.lifetime.deprecation ?? (isOptedOut ? undefined : api.deprecations.get(version ?? entry?.version));
}


/** The versions in which the request would be served. */
export function supportedVersions(lookup: Lookup): Version[] {

    const neutral = lookup.stripped ?? lookup.direct;
    const changed = isNeutral(lookup, neutral) && neutral.entry.lifetime.absentIn ? neutral : undefined;

    return lookup.api.versions.list.filter((version) => {

        const found = published(lookup, version) ?? uncover(lookup, changed, version);
        return found && !isAbsent(lookup, found, version) && statusOf(deprecationOf(lookup, version, found.entry)) !== 'retired';
    });
}


/** The route whose CORS settings hold for a request with no usable version: the default's, else the newest. */
export function corsRoute(lookup: Lookup): Match | undefined {

    const { api, isNegotiated } = lookup;

    const usual = select(lookup, isNegotiated ? defaultVersion(lookup) ?? api.versions.newest : lookup.version);
    const isCatchAll = usual && (isNegotiated || isStripped(lookup)) && !usual.entry.version && usual.entry.fingerprint.endsWith('#');

    if (usual && !isCatchAll) {
        return usual;
    }

    // The route in front of a catch-all is some other version's, whose clients send this preflight too

    const neutral = isNegotiated && usual?.router ? lookup.direct : usual;
    const others = inEveryVersion(lookup).filter((own) => !losesTo(lookup, own, neutral));
    const ofDefault = others.find(({ entry }) => entry.version === api.defaultVersion);

    return ofDefault ?? others.findLast(({ entry }) => !entry.version?.isPreview) ?? others.at(-1) ?? neutral;
}


function losesTo(lookup: Lookup, own: Match, other: Match | undefined): boolean {

    return isNeutral(lookup, other) && isMoreSpecific(other.entry, own.entry);
}


// The public routes that the versions have for the request, oldest first

function inEveryVersion(lookup: Lookup): Match[] {

    return lookup.api.versions.list.flatMap((version) => published(lookup, version) ?? []);
}


function published(lookup: Lookup, version: Version): Match | undefined {

    const own = versioned(lookup, version);
    return own?.entry.route.settings.isInternal ? undefined : own;
}


function versioned(lookup: Lookup, version: Version): Match | undefined {

    const { request, catalogue, api, rest } = lookup;
    if (rest === undefined || !catalogue.versionsWithRoutes.has(version)) {
        return undefined;
    }

    const path = `${request.path.slice(0, api.base.length)}/${version.segment}${rest}`;

    // `/` is both the base and the base with a slash

    return ownOf(match(lookup, path), version) ?? (request.path === '/' ? ownOf(match(lookup, `${path}/`), version) : undefined);
}


function ownOf(found: Match | undefined, version: Version): Match | undefined {

    return found?.entry.kind === 'versioned' && found.entry.version === version ? found : undefined;
}
