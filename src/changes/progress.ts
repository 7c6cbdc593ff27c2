import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';

import { NEGOTIATION, type Negotiated } from '../dispatch/negotiation';
import { contextOf } from '../hapi/validators';
import type { Source } from '../model/changes';
import type { ChangedRoute } from './route';
import { isStream } from './values';
import type { Convert } from './walk';


const PROGRESS = Symbol('hapi-apiv progress');


/** For each part of a request that has been converted: true, or the error that is to be its response. */
export type Progress = Partial<Record<Source, true | Boom.Boom>>;


export function progressOf(request: Request & { [PROGRESS]?: Progress }): Progress {

    request[PROGRESS] ??= {};
    return request[PROGRESS];
}


/** The index of the first change that a request's client lacks. */
export function firstLacked(request: Negotiated, { api }: ChangedRoute): number {

    const negotiation = request[NEGOTIATION];
    return api.firstChangeAfter(negotiation?.lookup.api === api ? negotiation.version : undefined);
}


/** Whether a body is JSON data. Warns of one that is not, unless it is empty. */
export function isConvertible(request: Request, source: Source, body: unknown, isPlain = true): boolean {

    const isText = typeof body === 'string' || Buffer.isBuffer(body);

    if (isText ? !body.length : (body ?? null) === null) {
        return false;
    }

    if (isText || !isPlain || isStream(body)) {
        request.log(['apiv', 'warn'], `The ${source} is not JSON data, so the changes to it were not applied`);
        return false;
    }

    return true;
}


export function run(convert: Convert | undefined, value: unknown, request: Request): unknown {

    return convert ? convert(value, { request, ancestors: [], context: contextOf(request) }) : value;
}


/** A 500, whose log has the message that names the change. */
export function serverError(err: unknown): Boom.Boom {

    const error = Boom.badImplementation((err as Error).message, err);          // Only Errors are thrown here
    return Object.assign(error, { cause: err });
}
