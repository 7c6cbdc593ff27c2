// @hapi/accept drops or throws on the loose forms that clients send, and reorders ties, so Accept is read here

import * as Hoek from '@hapi/hoek';

import { TOKEN } from '../model/schemas';
import type { Version, Versions } from '../model/versions';
import { type Reading, readValue, unquote } from './values';
import { mediaTypeOf, Vendor } from './vendor';


interface Range {

    /** In lower case, if it is the vendor's. */
    readonly vendorType: string | undefined;

    readonly hasParameter: boolean;
    readonly reading: Reading;
    readonly q: number;
}


const FOREIGN = { reading: undefined, vendorType: undefined };

// With the suffix `+json` or none. It goes into a response, so it has only what RFC 6838 allows in a name.

const JSON_TYPE = /^application\/(?:[\w!#$&^.-]{1,127}|[\w!#$&^.+-]{1,122}\+json)$/;


/** Finds versions in an `Accept` or `Content-Type` header, in time linear in its length. Never throws. */
export class AcceptReader {

    readonly #versions: Versions;
    readonly #vendor: Vendor | undefined;
    readonly #parameter: string | false;
    readonly #hint: RegExp;

    // The forms that most clients send, read once. Never keyed by a request.

    readonly #usual = new Map<string, Reading>();

    constructor(versions: Versions, vendorName: string | undefined, parameter: string | false) {

        this.#versions = versions;
        this.#vendor = vendorName ? new Vendor(vendorName, versions) : undefined;
        this.#parameter = parameter;
        this.#hint = new RegExp([this.#vendor?.tree, parameter].filter((word) => typeof word === 'string').map(Hoek.escapeRegex).join('|'), 'i');

        for (const version of versions.list) {
            for (const form of [mediaTypeOf(String(vendorName), version), `application/json; ${parameter}=${version.value}`, `application/json;${parameter}=${version.value}`]) {
                this.#usual.set(form, this.#parse(form));
            }
        }
    }

    /** The valid version with the highest q; failing that, what is wrong with those that are named. */
    read(header: string): Reading {

        return this.#usual.get(header) ?? this.#parse(header);
    }

    /** Whether the header turns a version down with `q=0`. */
    excludes(header: string, version: Version): boolean {

        return this.#hint.test(header) && this.#ranges(header).some(({ reading, q }) => q === 0 && reading === version);
    }

    /** The vendor's media type that the header prefers for a JSON body of `version`. */
    responseType(header: string, version: Version | undefined): string | undefined {

        const fitting = this.#ranges(header).filter(({ vendorType = '', reading = version, q }) => q > 0 && reading === version && JSON_TYPE.test(vendorType));
        const [best] = fitting.sort((a, b) => b.q - a.q);

        return best?.hasParameter && version ? `${best.vendorType}; ${this.#parameter}=${quoted(String(version.value))}` : best?.vendorType;
    }

    #parse(header: string): Reading {

        if (!this.#hint.test(header)) {
            return undefined;
        }

        let best: Range | undefined;
        let fault: Reading;

        for (const range of this.#ranges(header)) {
            if (range.q === 0) {
                continue;
            }

            if (typeof range.reading === 'object') {
                best = best && best.q >= range.q ? best : range;
            }
            else if (!fault || fault === 'doubtful') {
                fault = range.reading ?? fault;
            }
        }

        return best ? best.reading : fault;
    }

    #ranges(header: string): Range[] {

        return split(header).map((parts) => this.#range(parts));
    }

    #range(parts: string[]): Range {

        const values: string[] = [];
        let type = '';
        let q = 1;

        for (const part of parts) {
            const equals = part.indexOf('=');
            if (equals === -1) {
                type ||= part.trim().toLowerCase();
                continue;
            }

            const name = part.slice(0, equals).trim().toLowerCase();
            if (name === 'q') {
                q = weight(unquote(part.slice(equals + 1)));
            }
            else if (name === this.#parameter) {
                values.push(unquote(part.slice(equals + 1)));
            }
        }

        return { ...this.#reading(type, values), hasParameter: values.length > 0, q };
    }

    #reading(type: string, values: string[]): Pick<Range, 'reading' | 'vendorType'> {

        const subtype = type.slice(type.indexOf('/') + 1);

        if (!this.#vendor || !subtype.startsWith('vnd.')) {
            const reading = values.length ? readValue(this.#versions, values) : undefined;
            return { reading: type && typeof reading === 'string' ? 'doubtful' : reading, vendorType: undefined };
        }

        const version = this.#vendor.versionIn(subtype);
        return version === undefined ? FOREIGN : { reading: readValue(this.#versions, version ? [...values, version] : values), vendorType: type };
    }
}


// A label may have characters that a token may not, but no quote or backslash

function quoted(text: string): string {

    return TOKEN.test(text) ? text : `"${text}"`;
}


// A q that is no number counts as absent

function weight(text: string): number {

    return /^(?:\d+(?:\.\d*)?|\.\d+)$/.test(text) ? Math.min(Number(text), 1) : 1;
}


// The ranges, each as its parts between semicolons. A quoted value hides separators, if it is ever closed.

function split(header: string): string[][] {

    let parts: string[] = [];
    const ranges = [parts];

    let start = 0;
    let canQuote = true;

    for (let i = 0; i < header.length; ++i) {
        const char = header[i];

        if (char === '"' && canQuote && header[i - 1] === '=') {
            const end = closingQuote(header, i);
            canQuote = end !== i;                       // Looking again for each later quote would be quadratic
            i = end;
        }
        else if (char === ';' || char === ',') {
            if (i > start) {
                parts.push(header.slice(start, i));
            }

            start = i + 1;

            if (char === ',' && parts.length) {
                parts = [];
                ranges.push(parts);
            }
        }
    }

    parts.push(header.slice(start));
    return ranges;
}


function closingQuote(header: string, opening: number): number {

    for (let i = opening + 1; i < header.length; ++i) {
        if (header[i] === '"') {
            return i;
        }

        if (header[i] === '\\') {
            ++i;
        }
    }

    return opening;
}
