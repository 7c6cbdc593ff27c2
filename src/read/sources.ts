import type { Request } from '@hapi/hapi';

import type { Api } from '../model/api';
import type { Settings } from '../model/options';
import { MAX_LENGTH, type Version } from '../model/versions';
import { AcceptReader } from './accept';
import { type Reading, readValue } from './values';
import { mediaTypeOf } from './vendor';


/** One way to name a version, other than the URL. */
export interface Source {

    /** The `descriptor` of a registration that has none. */
    readonly name: string;

    /** The request headers that the result depends on. */
    readonly vary: readonly string[];

    /** The request header that is there to carry a version, which CORS must let through. */
    readonly header?: string;

    /** How a client uses it, for a refusal's message. */
    readonly usage?: (version: Version) => string;

    read(request: Request): Reading | Promise<Reading>;

    /** Whether the request, which named no version, rules this one out. */
    excludes?(request: Request, version: Version): boolean;

    /** The `Content-Type` that the request asks for, if the response is JSON of this version. */
    readonly responseType?: ((request: Request, version: Version | undefined) => string | undefined) | undefined;

    /** Whether it reads the type of the request's body. */
    readonly isBodyType?: boolean;

    /** Removes what the route must not see. */
    clean?(request: Request): void;
}


/** A registration's sources, in the order they are asked. */
export function sourcesOf(api: Api, settings: Settings): Source[] {

    return [custom, headers, mediaTypes, query].flatMap((make) => make(api, settings));
}


function custom({ versions }: Api, settings: Settings): Source[] {

    const { getVersion, vary } = settings;
    if (!getVersion) {
        return [];
    }

    const interpret = (value: unknown): Reading => (Number.isNaN(value) ? undefined : readValue(versions, value));

    return [{
        name: 'custom',
        vary,
        read(request): Reading | Promise<Reading> {

            const value = getVersion(request, settings);
            return value && typeof value === 'object' ? Promise.resolve(value).then(interpret) : interpret(value);
        }
    }];
}


function headers({ versions, settings: { strict } }: Api, { versionHeader }: Settings): Source[] {

    // Clients of hapi-api-version send words such as `latest` and expect the default. A path is no such word.

    const isWord = (value: string): boolean => value.length <= MAX_LENGTH && !/[\d/\\]|\.\./.test(value);

    return versionHeader.map((header): Source => ({
        name: 'header',
        vary: [header],
        header,
        usage: ({ value }) => `the header "${header}: ${value}"`,
        read(request): Reading {

            const value = request.headers[header];
            const reading = readValue(versions, value);
            return typeof reading === 'string' && !strict && !versions.hasLabels && isWord(String(value)) ? undefined : reading;
        }
    }));
}


function mediaTypes({ versions }: Api, { vendorName, acceptParameter, contentType }: Settings): Source[] {

    if (!vendorName && !acceptParameter) {
        return [];
    }

    const reader = new AcceptReader(versions, vendorName, acceptParameter);

    const accept: Source = {
        name: 'mediatype',
        vary: ['accept'],
        header: 'accept',
        usage: (version) => `the header "Accept: ${vendorName ? mediaTypeOf(vendorName, version) : `application/json; ${acceptParameter}=${version.value}`}"`,
        read: (request) => reader.read(headerOf(request, 'accept')),
        excludes: (request, version) => reader.excludes(headerOf(request, 'accept'), version),
        responseType: contentType && vendorName ? (request, version): string | undefined => reader.responseType(headerOf(request, 'accept'), version) : undefined
    };

    const body: Source = {
        name: 'mediatype',
        vary: ['content-type'],
        header: 'content-type',
        isBodyType: true,
        read: (request) => reader.read(headerOf(request, 'content-type'))
    };

    return contentType ? [accept, body] : [accept];
}


function headerOf(request: Request, name: string): string {

    const { [name]: value = '' } = request.headers;
    return String(value);
}


function query({ versions }: Api, { queryParameter }: Settings): Source[] {

    if (!queryParameter) {
        return [];
    }

    return [{
        name: 'query',
        vary: [],
        usage: ({ value }) => `the query "${queryParameter}=${value}"`,
        read: (request) => readValue(versions, request.query[queryParameter]),
        clean: (request) => Reflect.deleteProperty(request.query, queryParameter)
    }];
}
