// What becomes of a request, as a value. Nothing here changes the request: the dispatcher applies the decision.

import type { RequestRoute } from '@hapi/hapi';

import { type Cors, corsOf } from '../hapi/settings';
import { type Deprecation, statusOf } from '../model/deprecation';
import type { Version } from '../model/versions';
import type { Reader, Requested } from '../read/reader';
import { locationOf } from '../respond/redirect';
import type { Reason } from '../respond/refusals';
import type { Lookup, Match } from './lookup';
import { corsRoute, defaultVersion, deprecationOf, isAbsent, needsVersion, select, supportedVersions, uncover } from './select';


interface Context {

    /** The version that the request gets. */
    readonly version?: Version | undefined;

    /** That version's route for it. */
    readonly match?: Match | undefined;

    readonly deprecation?: Deprecation | undefined;

    /** For a response that is made in place of a route's: the CORS settings of that route. */
    readonly cors?: Cors | false | undefined;

    /** For a preflight that hapi answers: the route that it asks about, if hapi would find another. */
    readonly asked?: RequestRoute | undefined;
}


export type Decision = Context & (
    | { readonly action: 'serve'; readonly match: Match }
    | { readonly action: 'pass' }                                       // To hapi, as it stands
    | { readonly action: 'redirect'; readonly location: string }
    | { readonly action: 'refuse'; readonly reason: Reason; readonly supported?: readonly Version[] | undefined }
    | { readonly action: 'fail'; readonly error: unknown }              // What getVersion threw
    | { readonly action: 'allow'; readonly cors: Cors; readonly headers: string[] }     // A preflight
);


export function decide(lookup: Lookup, requested: Requested, reader: Reader): Decision {

    const { request, api: { settings }, isNegotiated } = lookup;
    const { fault } = requested;

    if (lookup.isUnsupported || fault === 'unsupported') {
        return refusal(lookup, 'unsupported');
    }

    if (fault === 'ambiguous') {
        return refusal(lookup, fault);
    }

    const isNamed = requested.version !== undefined;
    const version = requested.version ?? (isNegotiated && !settings.passiveMode ? defaultVersion(lookup) : undefined);

    if (!version) {
        if (isNegotiated && (fault || settings.requireVersion) && needsVersion(lookup)) {
            return refusal(lookup, fault ? 'unsupported' : 'missing');
        }

        return decideRoute(lookup, undefined, uncover(lookup, lookup.direct, undefined), false);
    }

    const match = select(lookup, version);

    // Only a neutral route can overlook what may not have been about the API's version at all

    const isNeutral = match && !match.entry.version;
    if (!isNeutral && (fault || (!isNamed && reader.excludes(request, version)))) {
        return refusal(lookup, 'unsupported');
    }

    const decision = decideRoute(lookup, version, match, isNamed);
    return settings.redirect && isNamed && isNegotiated ? asRedirect(lookup, decision) : decision;
}


/** As `decideMatch`, before routing. hapi may yet hide an internal route, and its 404 must not tell of that route's end. */
export function decideRoute(lookup: Lookup, version: Version | undefined, match: Match | undefined, isNamed: boolean): Decision {

    if (match?.entry.route.settings.isInternal) {
        const deprecation = deprecationOf(lookup, version, undefined);
        return { action: 'serve', version, match, deprecation: statusOf(deprecation) === 'retired' ? undefined : deprecation };
    }

    return decideMatch(lookup, version, match, isNamed);
}


/** The request goes to `match`, unless the version lacks it or it is retired. `isNamed` is whether the client named a version. */
export function decideMatch(lookup: Lookup, version: Version | undefined, match: Match | undefined, isNamed: boolean): Decision {

    const entry = match?.entry;
    const deprecation = deprecationOf(lookup, version, entry);

    if (statusOf(deprecation) === 'retired') {
        const isOwn = entry?.lifetime.deprecation !== undefined;

        // A retired default does not take the neutral routes with it, nor turn every 404 into a 410

        if (isNamed || isOwn || (entry ? entry.version : needsVersion(lookup))) {
            const supported = supportedVersions(lookup);
            return refusal(lookup, 'retired', { version, match, deprecation }, supported.length || isOwn ? supported : undefined);
        }
    }

    if (isAbsent(lookup, match, version)) {
        return refusal(lookup, 'noRoute', { version, match, deprecation }, supportedVersions(lookup));
    }

    if (match) {
        return { action: 'serve', version, match, deprecation };
    }

    const supported = version ? supportedVersions(lookup) : [];
    if (supported.length) {
        return refusal(lookup, 'noRoute', { version, deprecation }, supported);
    }

    // hapi would give it to `direct`, which does not serve this version at this URL

    return lookup.direct ? refusal(lookup, 'notFound', { version, deprecation }) : { action: 'pass', version, deprecation };
}


export function failure(lookup: Lookup, error: unknown): Decision {

    return { action: 'fail', error, cors: corsFor(corsRoute(lookup)) };
}


function refusal(lookup: Lookup, reason: Reason, context: Context = {}, supported?: readonly Version[]): Decision {

    return { action: 'refuse', reason, supported, ...context, cors: corsFor(context.match ?? corsRoute(lookup)) };
}


function asRedirect({ request }: Lookup, decision: Decision): Decision {

    if (decision.action !== 'serve' || decision.match.path === request.path || decision.match.entry.route.settings.isInternal) {
        return decision;
    }

    const location = locationOf(request, decision.match.path);
    return location ? { ...decision, action: 'redirect', location, cors: corsFor(decision.match) } : decision;
}


function corsFor(match: Match | undefined): Context['cors'] {

    return match && corsOf(match.entry.route);
}
