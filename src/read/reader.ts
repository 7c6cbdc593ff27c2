import type { Request } from '@hapi/hapi';

import type { Api } from '../model/api';
import type { Version } from '../model/versions';
import { type Source, sourcesOf } from './sources';
import type { Fault, Reading } from './values';


/** The version that a request names, and how it names it. */
export interface Requested {
    version: Version | undefined;
    descriptor: string;

    /** How many registrations were asked. */
    count: number;

    fault: Fault | undefined;

    /** The status for an unsupported version, from the registration that found it. */
    status: number;
}


/** A source, with what its registration adds. */
interface Registered {
    readonly source: Source;
    readonly descriptor: string;
    readonly count: number;
    readonly status: number;
}


/** Asks the sources of all of an API's registrations, in order. */
export class Reader {

    readonly sources: readonly Source[];

    /** The `Vary` of a negotiated response. */
    readonly vary: string;

    /** Whether `Accept` may choose a response's `Content-Type`. */
    readonly choosesType: boolean;

    /** Whether `Content-Type` may name a version. */
    readonly readsBodyType: boolean;

    readonly #api: Api;
    readonly #registered: readonly Registered[];

    constructor(api: Api) {

        this.#api = api;
        this.#registered = api.registrations.flatMap((settings, index) => {

            const { descriptor, invalidVersionErrorCode: status } = settings;
            return sourcesOf(api, settings).map((source) => ({ source, descriptor: descriptor ?? source.name, count: index + 1, status }));
        });

        this.sources = this.#registered.map(({ source }) => source);
        this.vary = [...new Set(this.sources.flatMap(({ vary }) => vary))].join();
        this.choosesType = this.sources.some(({ responseType }) => responseType);
        this.readsBodyType = this.sources.some(({ isBodyType }) => isBodyType);
    }

    /** What is known before any source is asked: the URL's version, or none. */
    start(version: Version | undefined): Requested {

        return { version, descriptor: version ? 'path' : 'default', count: 0, fault: undefined, status: this.#api.settings.invalidVersionErrorCode };
    }

    /** Completes `requested`. Makes a promise only if `getVersion` returns one. */
    read(request: Request, requested: Requested, sources = this.#registered): Requested | Promise<Requested> {

        let done = 0;

        for (const each of sources) {
            const reading = each.source.read(request);
            ++done;

            if (reading instanceof Promise) {
                const remaining = sources.slice(done);
                return reading.then((late) => (this.#settles(requested, each, late) ? requested : this.read(request, requested, remaining)));
            }

            if (this.#settles(requested, each, reading)) {
                return requested;
            }
        }

        requested.count = this.#api.registrations.length;
        return requested;
    }

    /** Whether a request that names no version rules this one out. */
    excludes(request: Request, version: Version): boolean {

        return this.sources.some((source) => source.excludes?.(request, version));
    }

    responseType(request: Request, version: Version | undefined): string | undefined {

        return this.sources.map(({ responseType }) => responseType?.(request, version)).find(Boolean);
    }

    /** The versions that a body's type may stand for, whichever source named the request's. Of an ambiguous type, all. */
    bodyVersions(request: Request): Version[] {

        const readings = this.sources.filter(({ isBodyType }) => isBodyType).map((source) => source.read(request));
        return this.#api.versions.list.filter((version) => readings.includes(version) || readings.includes('ambiguous'));
    }

    /** Removes from a request what only carried its version. */
    clean(request: Request): void {

        for (const source of this.sources) {
            source.clean?.(request);
        }
    }

    #settles(requested: Requested, each: Registered, reading: Reading): boolean {

        if (reading === undefined) {
            return false;
        }

        requested.count = each.count;

        if (typeof reading === 'string') {
            requested.fault = reading;
            requested.status = each.status;
            return reading !== 'doubtful';
        }

        if (!requested.version) {
            requested.version = reading;
            requested.descriptor = each.descriptor;
        }
        else if (requested.version !== reading) {
            requested.fault = 'ambiguous';
            return true;
        }

        return !this.#api.settings.strict;
    }
}
