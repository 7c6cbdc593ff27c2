import * as Boom from '@hapi/boom';
import type { ResponseObject, ResponseToolkit } from '@hapi/hapi';

import { statusOf } from '../deprecation';
import { type Entry, valueOf } from '../routes/entry';
import { corsOf } from '../routes/hapi';
import type { Version } from '../versions';
import type { Asked, Reader } from './reader';
import { refusal } from './refusals';
import { announce, type Report } from './report';
import { redirect, rewrite } from './rewrite';
import { impliedVersion, needsVersion, representative, select, type Selection, servingVersions } from './select';
import type { Visit } from './visit';


export type Outcome = symbol | ResponseObject | Boom.Boom;


/** One request on its way through the plugin. */
export interface Exchange {
    readonly visit: Visit;
    readonly reader: Reader;
    readonly report: Report;
    readonly h: ResponseToolkit;
}


/** Reads the version, then serves or refuses the request. */
export function negotiate(exchange: Exchange): Outcome | Promise<Outcome> {

    const { visit, reader, report } = exchange;
    const start = reader.start(visit.version);

    if (visit.isFixed && !(visit.version && visit.api.settings.strict)) {
        return decide(exchange, start);
    }

    report.vary = reader.vary;

    try {
        const asked = reader.read(visit.request, start);
        return asked instanceof Promise ? asked.then((late) => decide(exchange, late), fail.bind(null, exchange)) : decide(exchange, asked);
    }
    catch (err) {
        return fail(exchange, err);
    }
}


/** Serves or refuses a request, once its sources have been asked. */
export function decide(exchange: Exchange, asked: Asked): Outcome {

    const { visit, reader } = exchange;
    const { settings } = visit.api;

    const unsupported = (): Outcome => refuse(exchange, refusal(visit, reader, 'unsupported', { status: asked.status }));

    if (visit.isStray || asked.fault === 'unsupported') {
        return unsupported();
    }

    if (asked.fault === 'ambiguous') {
        return refuse(exchange, refusal(visit, reader, 'ambiguous'));
    }

    const version = asked.version ?? (visit.isFixed || settings.passiveMode ? undefined : impliedVersion(visit));

    if (!version) {
        if (!visit.isFixed && (asked.fault || settings.requireVersion) && needsVersion(visit)) {
            return asked.fault ? unsupported() : refuse(exchange, refusal(visit, reader, 'missing'));
        }

        return serve(exchange, asked, undefined, visit.direct && { entry: visit.direct, path: visit.request.path });
    }

    const selection = select(visit, version);

    // Only a neutral route can overlook what may not have been about the API's version at all

    if (!selection || selection.entry.version) {
        if (asked.fault || (!asked.version && reader.sources.some((source) => source.excludes?.(visit.request, version)))) {
            return unsupported();
        }
    }

    return serve(exchange, asked, version, selection, settings.redirect && asked.version !== undefined);
}


/** Hands the request to its route, unless there is none or it is retired. */
export function serve(exchange: Exchange, asked: Asked, version: Version | undefined, selection: Selection | undefined, redirects = false): Outcome {

    const { visit, reader, report, h } = exchange;
    const { request } = visit;
    const entry = selection?.entry;

    record(exchange, asked, version, entry);

    if (statusOf(report.deprecation) === 'retired') {

        // A retired default does not take the neutral routes with it, nor turn every 404 into a 410

        const isSpared = !asked.version && !entry?.lifetime.deprecation && (entry ? !entry.version : !needsVersion(visit));
        if (!isSpared) {
            const supported = servingVersions(visit);
            const isAboutRoute = supported.length > 0 || entry?.lifetime.deprecation !== undefined;
            return refuse(exchange, refusal(visit, reader, 'retired', isAboutRoute ? { supported } : {}), selection);
        }
    }

    if (!selection) {
        const supported = version ? servingVersions(visit) : [];
        if (supported.length) {
            return refuse(exchange, refusal(visit, reader, 'noRoute', { supported }));
        }

        return visit.direct ? refuse(exchange, Boom.notFound()) : h.continue;       // `direct` belongs to another version
    }

    if (selection.path !== request.path) {
        const response = redirects && !selection.entry.route.settings.isInternal && redirect(request, h, selection.path);
        if (response) {
            return refuse(exchange, response, selection);
        }

        rewrite(request, selection.path);
    }

    for (const source of reader.sources) {
        source.clean?.(request);
    }

    return h.continue;
}


/** Notes the version, and its deprecation, for the app and the client. */
export function record({ visit: { api }, report }: Exchange, asked: Asked, version: Version | undefined, entry: Entry | undefined): void {

    report.deprecation = entry?.lifetime.deprecation ?? api.deprecations.get(version ?? entry?.version);

    if (version) {
        const state = { apiVersion: valueOf(api, version, entry), useDefault: !asked.version, descriptor: asked.descriptor, count: asked.count };
        announce(report, state, entry?.version !== undefined);
    }
}


// Answers in place of a route, as readable cross-origin as that route is

function refuse<T>({ visit, report }: Exchange, response: T, selection = representative(visit)): T {

    report.cors = selection && corsOf(selection.entry.route);
    return response;
}


// What getVersion throws is the response

function fail(exchange: Exchange, err: unknown): never {

    throw refuse(exchange, err);
}
