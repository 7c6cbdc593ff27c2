// The formats of stored documents. Whatever a release has written is read by every later one.

import { isDeepStrictEqual } from 'node:util';

import type { Server } from '@hapi/hapi';

import type { ApiVersion } from '../types';
import { detailsOf, idOf, olderDetailsOf } from './diff';
import { Document, formatOf } from './diff/documents';
import { hasPassed } from './diff/life';
import type { Detail } from './diff/types';
import { basesWithOlder, Documents } from './document';
import { FORMAT } from './document/records';
import { type Json, objectOf } from './json';
import type { OpenApiDocument, OpenApiOptions } from './types';


export { countSwaggerRoutes } from './document';
export { FORMAT };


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

    assertKnown(stored, file);

    // Like is compared with like, so what a later format adds or corrects is no difference

    const before = new Document(stored, file);
    const isOlderFormat = before.format === 1;
    const compared = isOlderFormat ? new Documents(app.server, app.options, before.format).of(app.version) : app.document;
    const isSame = isDeepStrictEqual(stored, compared);

    if (isSame) {
        return { isSame, isOlderFormat, compared, differences: [] };
    }

    const after = new Document(compared, file);
    const ofOlder = olderDetailsOf(before, after, basesWithOlder(app.server, app.version));

    return { isSame, isOlderFormat, compared, differences: [...ofOlder, ...detailsOf(before, after)] };
}


/** For a file whose version the app lacks. Nothing if it is not this package's. Throws, naming `file`, for a later format. */
export function versionGone(stored: Json, file: string, version: string): Detail | undefined {

    if (!stored['x-apiv']) {
        return undefined;
    }

    assertKnown(stored, file);

    const { preview, retires } = objectOf(stored['x-apiv']);
    const excuse = preview ? 'It was a preview.' : hasPassed(retires) ? 'It was retired.' : undefined;
    const outcome = excuse ?? 'Its clients will be refused, and its file does not show that it was retired.';

    return {
        id: idOf(version, 'gone'),
        level: excuse ? 'safe' : 'breaking',
        method: '',
        path: '',
        message: `The version is gone. ${outcome}`,
        kind: 'gone',
        source: 'version',
        field: [],
        subject: 'The version',
        text: 'is gone',
        outcome
    };
}


function assertKnown(stored: Json, file: string): void {

    const format = formatOf(stored);

    if (format > FORMAT) {
        const cure = `This one reads up to format ${FORMAT}, so upgrade it`;
        throw new Error(`${file} is of format ${format}, which a later release of hapi-apiv wrote. ${cure}`);
    }

    if (stored['x-apiv'] && format !== 1 && format !== FORMAT) {
        throw new Error(`${file} has a format in its x-apiv that no release of hapi-apiv wrote`);
    }
}
