import * as Boom from '@hapi/boom';

import type { Api } from '../model/api';
import { newestOf, type Version } from '../model/versions';
import type { Reader } from '../read/reader';


// No message repeats what the client sent

const REFUSALS = {
    unsupported: { code: 'API_VERSION_UNSUPPORTED', status: 400, message: 'The API version is not supported.' },
    ambiguous: { code: 'API_VERSION_AMBIGUOUS', status: 400, message: 'The request names more than one API version.' },
    missing: { code: 'API_VERSION_MISSING', status: 400, message: 'The request must name an API version.' },
    noRoute: { code: 'API_VERSION_NO_ROUTE', status: 404, message: 'This API version does not have the route.' },
    retired: { code: 'API_VERSION_RETIRED', status: 410, message: 'This API version of the route is retired.' }
} as const;


/** `notFound` is hapi's plain 404. */
export type Reason = keyof typeof REFUSALS | 'notFound';


/** `offered` takes the place of every version that is not retired. */
export function refuse(api: Api, reader: Reader, reason: Reason, offered: readonly Version[] | undefined, invalidVersionErrorCode: number): Boom.Boom {

    if (reason === 'notFound') {
        return Boom.notFound();
    }

    const { code, message, status } = REFUSALS[reason];
    const supported = offered ?? api.versions.list.filter((version) => api.status(version) !== 'retired');
    const supportedVersions = supported.map(({ value }) => value);
    const example = newestOf(supported);

    let text: string = message;

    if (supported.length) {
        text += ` Supported versions: ${supportedVersions.join(', ')}.`;
    }

    if (example) {
        const ways = new Set([`the path ${api.pathOf(example)}`, ...reader.sources.map(({ usage }) => usage?.(example))]);
        text += ` Ask for one with ${[...ways].filter(Boolean).join(' or ')}.`;
    }

    const error = new Boom.Boom(text, { statusCode: reason === 'unsupported' ? invalidVersionErrorCode : status });
    Object.assign(error.output.payload, { message: text, code, supportedVersions });        // Boom hides the message of a 500
    return error;
}
