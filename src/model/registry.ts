import * as Hoek from '@hapi/hoek';

import { Api } from './api';
import { type Settings, withDefaults } from './options';
import type { Version } from './versions';


/** A path under a base, a request's or a route's, taken apart. */
export interface ParsedPath {
    readonly api: Api;

    /** What follows the base up to the next slash. */
    readonly segment: string;

    /** The version that `segment` names. */
    readonly version: Version | undefined;

    /** Whether `segment` looks like a version that `validVersions` lacks. */
    readonly isUnsupported: boolean;

    /** What follows the base, and `segment` too if that is a version, valid or not. Empty at the root. */
    readonly rest: string;
}


// One API has one value for each of these, so a registration that joins cannot change them

const SHARED = [
    'previews', 'versionMatch', 'requireVersion', 'passiveMode', 'strict', 'responseHeader', 'redirect',
    'stripVersion', 'changes', 'fallback', 'deprecations', 'reportVersions', 'versionTags'
] as const;


/** The APIs of one server, and which of them a path belongs to. */
export class Registry {

    /** In registration order, disabled ones too. */
    readonly apis: Api[] = [];

    /** What is put before plain routes, or `''`. */
    prefix = '';

    /** Gives the form in which the router compares literal segments. */
    readonly fold: (text: string) => string;

    readonly #longestFirst: { api: Api; base: string }[] = [];

    constructor(isCaseSensitive: boolean | undefined) {

        this.fold = isCaseSensitive ? (text): string => text : (text): string => text.toLowerCase();
    }

    /** Adds a registration, and returns the API that it started or joined, and whether it names the prefix. */
    add(given: Partial<Settings>): { api: Api; setsPrefix: boolean } {

        const own = new Api(withDefaults(given), this.fold);
        const namesBase = given.prefix !== undefined || given.basePath !== undefined;
        const host = this.apis.find((api) => !namesBase || this.fold(api.base) === this.fold(own.base));

        if (host && !own.settings.enabled) {
            return { api: host, setsPrefix: false };
        }

        if (host) {
            assertJoins(host, own, given);
        }

        const api = host ?? own;
        const movesRoutes = api.settings.enabled && given.basePath === undefined && (namesBase || !host);
        const prefix = movesRoutes ? api.base + (api.segment && `/${api.segment}`) : '';

        if (prefix && prefix !== this.prefix) {
            Hoek.assert(!this.prefix, `"prefix" can be set by only one registration, and ${this.prefix} is already set; use "basePath"`);
            this.prefix = prefix;
        }

        if (host) {
            host.registrations.push({ ...own.settings, invalidVersionErrorCode: given.invalidVersionErrorCode ?? host.settings.invalidVersionErrorCode });
        }
        else {
            this.apis.push(own);
            this.#longestFirst.push({ api: own, base: this.fold(own.base) });
            this.#longestFirst.sort((a, b) => b.base.length - a.base.length);
        }

        return { api, setsPrefix: prefix !== '' };
    }

    parse(path: string): ParsedPath | undefined {

        for (const { api, base } of this.#longestFirst) {
            if (this.isUnder(base, path)) {
                const start = base.length + 1;
                const slash = path.indexOf('/', start);
                const end = slash === -1 ? path.length : slash;

                const segment = path.slice(start, end);
                const version = api.versions.at(segment);
                const isUnsupported = !version && api.versions.isClosed && /^v\d+$/.test(this.fold(segment));
                const rest = path.slice(version || isUnsupported || path === '/' ? end : base.length);

                return { api, segment, version, isUnsupported, rest };
            }
        }

        return undefined;
    }

    /** Whether `path` is the folded `base` or lies below it, by whole segments. */
    isUnder(base: string, path: string): boolean {

        return (path[base.length] === '/' || path.length === base.length) && this.fold(path.slice(0, base.length)) === base;
    }
}


function assertJoins(host: Api, own: Api, given: Partial<Settings>): void {

    const context = `a registration that joins the API at ${host.base || '/'}`;
    const { descriptor } = given;

    Hoek.assert(descriptor && host.registrations.every((other) => other.descriptor !== descriptor), `${context} needs its own "descriptor"`);

    const valid = ({ versions }: Api): string[] => (versions.isClosed ? versions.list.map(({ segment }) => segment) : []);
    const assertSame = (option: string, theirs: unknown, ours: unknown): void => Hoek.assert(Hoek.deepEqual(theirs, ours), `${context} needs the same "${option}"`);

    assertSame('validVersions', valid(host), valid(own));
    assertSame('defaultVersion', host.defaultVersion?.segment, own.defaultVersion?.segment);

    if (given.version !== undefined) {
        assertSame('version', host.segment, own.segment);
    }

    for (const option of SHARED.filter((name) => name in given)) {
        assertSame(option, host.settings[option], given[option]);
    }
}
