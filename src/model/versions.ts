import * as Hoek from '@hapi/hoek';

import type { ApiVersion } from '../types';


/** The longest version, prefix or base, in options and in requests. */
export const MAX_LENGTH = 255;


/** One version of one API. There is one object for each, so they compare by identity. */
export interface Version {
    value: ApiVersion;
    readonly segment: string;
    isPreview: boolean;
}


/** Gives the version for a text that names none exactly. */
export type Matcher = (text: string) => Version | undefined;


export function segmentOf(value: ApiVersion): string {

    return typeof value === 'number' ? `v${value}` : value;
}


/** What every spelling of a version has in common: `2` for `V2`, `02` and `2.0`. */
export function keyOf(value: ApiVersion): string {

    const key = String(value).toLowerCase().replace(/^v(?=\d)/, '');
    return /^\d+(?:\.0+)?$/.test(key) ? key.replace(/^0+(?=\d)|\..*/g, '') : key;
}


/** A preview is never chosen for a client. */
export function newestOf(versions: readonly Version[]): Version | undefined {

    return versions.findLast(({ isPreview }) => !isPreview);
}


/** The versions of one API. Closed when `validVersions` lists them; otherwise routes declare them. */
export class Versions {

    /** Oldest first. */
    readonly list: Version[] = [];

    readonly isClosed: boolean;

    /** The length of the longest segment. */
    longest = 0;

    /** With `versionMatch`. */
    matcher: Matcher | undefined;

    readonly #fold: (text: string) => string;
    readonly #bySegment = new Map<string, Version>();
    readonly #bySpelling = new Map<string, Version>();

    /** `fold` gives the form in which the router compares segments. */
    constructor(valid: readonly ApiVersion[] | undefined, fold: (text: string) => string) {

        this.#fold = fold;
        this.isClosed = valid !== undefined;

        for (const value of valid ?? []) {
            this.#add(value);
        }

        if (!this.hasLabels) {
            this.#sort();
        }
    }

    get hasLabels(): boolean {

        return this.list.some(({ value }) => typeof value === 'string');
    }

    /** What a request with no version counts as. */
    get newest(): Version | undefined {

        return newestOf(this.list);
    }

    /** The version that a URL segment names. Unlike `find`, it knows no other spellings. */
    at(segment: string): Version | undefined {

        return this.#bySegment.get(this.#fold(segment));
    }

    /** The version that a value names, in any spelling. */
    find(value: ApiVersion): Version | undefined {

        const text = String(value);
        return this.#bySpelling.get(text) ?? this.#bySpelling.get(keyOf(text));
    }

    /** The version that serves a client who names `text` anywhere but in the URL. */
    match(text: string): Version | undefined {

        return this.find(text) ?? this.matcher?.(text);
    }

    /** The version that a route declares. An open set gains it; a closed set throws if it lacks it. */
    declare(value: ApiVersion): Version {

        let version = this.find(value);

        if (this.isClosed) {
            Hoek.assert(version, `version ${value} is not in validVersions`);
            return version;
        }

        if (!version) {
            version = this.#add(value);
            this.#sort();
        }

        Hoek.assert(version === this.at(segmentOf(value)), `versions ${value} and ${version.value} read alike but have different segments`);

        if (typeof value === 'number') {
            version.value = value;                  // Of `2` and 'v2', the same one is kept whichever route came first
        }

        return version;
    }

    #add(value: ApiVersion): Version {

        const version: Version = { value, segment: segmentOf(value), isPreview: false };

        this.list.push(version);
        this.longest = Math.max(this.longest, version.segment.length);
        this.#bySegment.set(this.#fold(version.segment), version);
        this.#bySpelling.set(keyOf(value), version).set(version.segment, version);
        return version;
    }

    #sort(): void {

        // Padded numbers sort as text: v2 before v10, 1.9 before 1.10

        const padded = ({ value }: Version): string => keyOf(value).replace(/\d+/g, (digits) => digits.padStart(20, '0'));
        this.list.sort((a, b) => (padded(a) < padded(b) ? -1 : 1));
    }
}
