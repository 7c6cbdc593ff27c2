// @hapi/accept drops or throws on the loose forms that clients send, and reorders ties, so Accept is read here

import * as Hoek from '@hapi/hoek';

import type { Version, Versions } from '../model/versions';
import { type Reading, readValue, unquote } from './values';
import { Vendor } from './vendor';


interface Range {
    readonly reading: Reading;
    readonly q: number;
}


/** Finds versions in an `Accept` header, in time linear in its length. Never throws. */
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

        for (const { value, segment } of versions.list) {
            for (const form of [`application/vnd.${vendorName}.${segment}+json`, `application/json; ${parameter}=${value}`, `application/json;${parameter}=${value}`]) {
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

        return { reading: this.#reading(type, values), q };
    }

    #reading(type: string, values: string[]): Reading {

        const subtype = type.slice(type.indexOf('/') + 1);

        if (!this.#vendor || !subtype.startsWith('vnd.')) {
            const reading = values.length ? readValue(this.#versions, values) : undefined;
            return type && typeof reading === 'string' ? 'doubtful' : reading;
        }

        const version = this.#vendor.versionIn(subtype);
        return version === undefined ? undefined : readValue(this.#versions, version ? [...values, version] : values);
    }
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
