// The formats of stored documents. Whatever a release has written is read by every later one.

import { isDeepStrictEqual } from 'node:util';

import type { Server } from '@hapi/hapi';

import type { ApiVersion } from '../types';
import { diff, hasPassed, idOf } from './diff';
import { Document } from './diff/documents';
import type { Detail } from './diff/types';
import { type Json, objectOf } from './json';
import type { OpenApiDocument, OpenApiOptions } from './types';


export const FORMAT = 2;


export interface App {
    readonly server: Server;
    readonly version: ApiVersion;
    readonly options: OpenApiOptions;

    /** The version's document, in today's format. */
    readonly document: OpenApiDocument;
}


export interface Comparison {

    /** Whether the file says what the app would say in the file's own format. */
    readonly isSame: boolean;

    readonly isOlderFormat: boolean;

    /** The app's document in the file's format. The differences lead to this one. */
    readonly compared: OpenApiDocument;

    readonly differences: Detail[];
}


/** Throws, naming `file`, for what is no OpenAPI document or is of a later format. */
export function compareStored(stored: Json, file: string, app: App): Comparison {

    const { root } = new Document(stored, file);
    const isSame = isDeepStrictEqual(root, app.document);
    const differences = diff(root, app.document).map((each): Detail => ({ ...each, kind: 'other', source: 'operation', field: [], subject: '', text: each.message }));

    return { isSame, isOlderFormat: false, compared: app.document, differences };
}


/** For a file whose version the app lacks. Nothing if it is not this package's. Throws, naming `file`, for a later format. */
export function versionGone(stored: Json, file: string, version: string): Detail | undefined {

    const { preview, retires } = objectOf(stored['x-apiv']);
    const excuse = preview ? 'It was a preview.' : hasPassed(retires) ? 'It was retired.' : undefined;
    const message = `The version is gone. ${excuse ?? 'Its clients will be refused, and its file does not show that it was retired.'}`;
    const facts = { kind: 'gone', source: 'version', field: [], subject: 'The version', text: 'is gone' } as const;

    return stored['x-apiv'] ? { id: idOf(version, 'gone'), level: excuse ? 'safe' : 'breaking', method: '', path: '', message, ...facts } : undefined;
}


/** How many routes have data for hapi-swagger that the documents leave out. */
export function countSwaggerRoutes(server: Server, options: OpenApiOptions): number {

    return options.hapiSwagger ? 0 : server.table().filter(({ settings }) => 'hapi-swagger' in objectOf(settings.plugins)).length;
}
