// Brings a response down to the client's shape: in hapi's own validation step where that runs, else in onPreResponse

import * as Boom from '@hapi/boom';
import type { Lifecycle, Request, ResponseToolkit } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { RequestMark } from '../hapi/request-mark';
import { bodyOf, copyError, isPlain, type Response, setBody, setResponse, statusOf, withStatus } from '../hapi/response';
import { contextOf, runValidator, type Validate, validationOf, type ValidationOptions } from '../hapi/validators';
import type { Change } from '../model/changes';
import type { Part, Plan } from './part';
import { firstLacked, isConvertible, progressOf, run, serverError } from './progress';
import { type ChangedRoute, partFor } from './route';
import type { Convert } from './walk';


type Method = (request: Request, h: ResponseToolkit, err?: unknown) => unknown;


/** Converts, and then validates against the client's version. As in `requestValidator`, other errors are kept for later. */
export function responseValidator(changed: ChangedRoute, part: Part): Validate {

    return (value, options) => {

        const request = RequestMark.find(options);
        return request ? convertAround(request, changed, part, options) : runValidator(part.options.validator, value, options);
    };
}


/** In onPreResponse, before every other extension. Makes a promise only if there is something to wait for. */
export function finishResponse(request: Request, h: ResponseToolkit, changed: ChangedRoute): Lifecycle.ReturnValue {

    const isConverted = progressOf(request).response === true;
    return isConverted && !changed.extensions.length ? h.continue : respond(request, h, changed);
}


// Unlike between hapi's extensions, an error does not end the run: the app's extensions must see it

async function respond(request: Request, h: ResponseToolkit, changed: ChangedRoute): Promise<Lifecycle.ReturnValue> {

    const original = request.response;
    const progress = progressOf(request);
    const part = progress.response ? undefined : partFor(changed, statusOf(original));
    const from = firstLacked(request, changed);

    const steps = [
        (): unknown => (part ? convertUnvalidated(request, h, changed, part) : h.continue),
        (): unknown => (Boom.isBoom(progress.response) ? progress.response : h.continue),
        ...changed.extensions.filter(({ index }) => index >= from).map((change) => callExtension.bind(null, request, h, change))
    ];

    for (const step of steps) {
        let result;

        try {
            result = await step();
        }
        catch (err) {
            result = err instanceof Error ? err : Boom.badImplementation('Cannot throw non-error object', err);
        }

        if (typeof result !== 'symbol') {
            setResponse(request, result instanceof Error ? Boom.boomify(result) : withStatus(h.response(result as object)));     // hapi takes any value
        }
        else if (result !== h.continue) {
            return result;
        }
    }

    return handOver(request, h, original);
}


// hapi prepares a response that an extension returns, and closes the one that it replaces

function handOver(request: Request, h: ResponseToolkit, original: Response): Lifecycle.ReturnValue {

    const { response } = request;

    if (Boom.isBoom(response)) {
        if (!Boom.isBoom(original) && original.variety === 'stream') {
            (original.source as { destroy(): void }).destroy();         // As its variety says
        }

        return h.continue;
    }

    setResponse(request, original);
    return response === original ? h.continue : response;
}


async function callExtension(request: Request, h: ResponseToolkit, { name, onPreResponse }: Change): Promise<unknown> {

    if (Boom.isBoom(request.response)) {
        setResponse(request, copyError(request.response));
    }

    const result: unknown = await (onPreResponse as Method)(request, h);          // Only changes that have one get here
    return result === undefined ? Boom.badImplementation(`${name}: onPreResponse returned nothing`) : result;
}


// hapi has not validated this response. If that is for want of a schema, and the client's version has one, it is done here.

async function convertUnvalidated(request: Request, h: ResponseToolkit, changed: ChangedRoute, part: Part): Promise<unknown> {

    const { sample = 100, options = {}, failAction } = validationOf(request.route).response;
    const hasBody = isPlain(request.response) && typeof (bodyOf(request.response) ?? '') !== 'string';
    const validates = !part.options.validator && hasBody && Math.random() * 100 < sample;

    try {
        await convertAround(request, changed, part, validates ? Hoek.merge({ context: contextOf(request) }, options) : undefined);
    }
    catch (err) {
        if (typeof failAction === 'function') {
            return (failAction as Method)(request, h, err);        // As hapi's options say
        }

        if (failAction === 'error') {
            throw err;
        }

        if (failAction === 'log') {
            request.log(['validation', 'response', 'error'], err as Error);
        }
    }

    return h.continue;
}


// Validates only if there are `options`. It sets the body itself, and so gives hapi no value for `modify`.

async function convertAround(request: Request, changed: ChangedRoute, part: Part, options: ValidationOptions | undefined): Promise<undefined> {

    const progress = progressOf(request);
    const { response } = request;

    progress.response = true;

    const plan = attempt(request, (): Plan => part.plan(firstLacked(request, changed)));
    const isData = (plan?.before ?? plan?.after) && isConvertible(request, 'response', bodyOf(response), isPlain(response));
    const convert = (step: Convert | undefined): unknown => isData && step && progress.response === true && attempt(request, () => setBody(request, run(step, bodyOf(request.response), request)));

    convert(plan?.before);

    try {
        if (progress.response === true && options) {
            const value: unknown = await runValidator(plan?.validator, bodyOf(request.response), options);

            if (value !== undefined && validationOf(request.route).response.modify) {
                setBody(request, value);
            }
        }
    }
    finally {
        convert(plan?.after);
    }

    return undefined;
}


function attempt<T>(request: Request, action: () => T): T | undefined {

    try {
        return action();
    }
    catch (err) {
        progressOf(request).response = serverError(err);
        return undefined;
    }
}
