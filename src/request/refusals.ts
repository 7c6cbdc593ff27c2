import * as Boom from '@hapi/boom';

import type { Version } from '../versions';
import type { Reader } from './reader';
import type { Visit } from './visit';


// No message repeats what the client sent

const REFUSALS = {
    unsupported: { code: 'API_VERSION_UNSUPPORTED', status: 400, message: 'The API version is not supported.' },
    ambiguous: { code: 'API_VERSION_AMBIGUOUS', status: 400, message: 'The request names more than one API version.' },
    missing: { code: 'API_VERSION_MISSING', status: 400, message: 'The request must name an API version.' },
    noRoute: { code: 'API_VERSION_NO_ROUTE', status: 404, message: 'This API version does not have the route.' },
    retired: { code: 'API_VERSION_RETIRED', status: 410, message: 'This API version of the route is retired.' }
} as const;


interface Details {
    readonly status?: number;

    /** What to offer, in place of every version that is not retired. */
    readonly supported?: readonly Version[];
}


export function refusal({ api }: Visit, reader: Reader, reason: keyof typeof REFUSALS, details: Details = {}): Boom.Boom {

    const { code, message, status: usualStatus } = REFUSALS[reason];
    const { status = usualStatus, supported = api.versions.list.filter((version) => api.status(version) !== 'retired') } = details;

    const supportedVersions = supported.map(({ value }) => value);
    const example = supported.at(-1);

    let text: string = message;

    if (example) {
        const ways = new Set([`the path ${api.pathOf(example)}`, ...reader.sources.map(({ usage }) => usage?.(example))]);
        text += ` Supported versions: ${supportedVersions.join(', ')}. Ask for one with ${[...ways].filter(Boolean).join(' or ')}.`;
    }

    const error = new Boom.Boom(text, { statusCode: status });
    Object.assign(error.output.payload, { message: text, code, supportedVersions });        // Boom hides the message of a 500
    return error;
}
