import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';

import { NEGOTIATION, type Negotiated } from '../../dispatch/negotiation';
import type { Api } from '../../model/api';
import type { Source } from '../../model/changes';
import type { Version } from '../../model/versions';
import { messageOf } from '../mistake';
import { isStream } from '../values/data';


const EXCHANGE = Symbol('hapi-apiv exchange');


/** What the validators of one request leave for the plugin's extensions. */
export class Exchange {

    /** The error that is to be the response. Thrown by a validator, it would go to a `failAction`, which may ignore it. */
    failure: Boom.Boom | undefined;

    /** For an input that has been to its validator: what is to be done if it was refused and is let through all the same. */
    query: LetThrough | undefined;
    payload: LetThrough | undefined;

    isResponseConverted = false;

    static of(request: Request & { [EXCHANGE]?: Exchange }): Exchange {

        request[EXCHANGE] ??= new Exchange();
        return request[EXCHANGE];
    }

    /** The failure, once. */
    takeFailure(): Boom.Boom | undefined {

        const { failure } = this;

        this.failure = undefined;
        return failure;
    }
}


/** Given the input as hapi has left it, returns what the handler gets. */
export type LetThrough = (input: unknown) => unknown;


/** A request's version of this API, if it has one. */
export function versionOf(request: Negotiated, api: Api): Version | undefined {

    const negotiation = request[NEGOTIATION];
    return negotiation?.lookup.api === api ? negotiation.version : undefined;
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


/** A 500, whose log has the message that names the change. */
export function serverError(err: unknown): Boom.Boom {

    return Object.assign(Boom.badImplementation(messageOf(err)), { cause: err });
}
