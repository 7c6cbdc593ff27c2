// The plugin's own onPreResponse, which runs before every other

import * as Boom from '@hapi/boom';
import type { Lifecycle, Request, ResponseToolkit } from '@hapi/hapi';

import { bodyOf, copyError, isPlain, type Response, setResponse, setSource, withStatus } from '../../hapi/response';
import type { Change } from '../../model/changes';
import { deepCopy, isContainer } from '../values/data';
import { type ChangedRoute, firstLacked } from './changed-route';
import { Exchange } from './exchange';
import { convertUnvalidated } from './response';


/** Makes a promise only if there is something to wait for. */
export function finishResponse(request: Request, h: ResponseToolkit, changed: ChangedRoute): Lifecycle.ReturnValue {

    const { isResponseConverted, failure } = Exchange.of(request);
    return isResponseConverted && !failure && !changed.extensions.length ? h.continue : respond(request, h, changed);
}


// Unlike between hapi's extensions, an error does not end the run: the app's extensions must see it

async function respond(request: Request, h: ResponseToolkit, changed: ChangedRoute): Promise<Lifecycle.ReturnValue> {

    const original = request.response;
    const exchange = Exchange.of(request);
    const from = firstLacked(request, changed);

    const steps = [
        (): unknown => (exchange.isResponseConverted ? h.continue : convertUnvalidated(request, h, changed)),
        (): unknown => exchange.takeFailure() ?? h.continue,
        ...changed.extensions.filter(({ index }) => index >= from).map((change) => callExtension.bind(null, request, h, change))
    ];

    for (const step of steps) {
        const result = await settle(step);

        if (result instanceof Error) {
            setResponse(request, Boom.boomify(result));
        }
        else if (typeof result !== 'symbol') {
            setResponse(request, withStatus(h.response(result as object)));         // hapi takes any value
        }
        else if (result !== h.continue) {
            return result;
        }
    }

    return handOver(request, h, original);
}


async function settle(step: () => unknown): Promise<unknown> {

    try {
        return await step();
    }
    catch (err) {
        return err instanceof Error ? err : Boom.badImplementation('Cannot throw non-error object', err);
    }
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


// The app may answer other requests with the same object or error, so the method gets a copy

async function callExtension(request: Request, h: ResponseToolkit, { name, onPreResponse }: Change): Promise<unknown> {

    const { response } = request;
    const body = bodyOf(response);

    if (Boom.isBoom(response)) {
        setResponse(request, copyError(response, deepCopy(body)));
    }
    else if (isPlain(response) && isContainer(body)) {
        setSource(response, deepCopy(body));
    }

    const result: unknown = await (onPreResponse as (...args: unknown[]) => unknown)(request, h);       // Only changes that have one get here
    return result === undefined ? Boom.badImplementation(`${name}: onPreResponse returned nothing`) : result;
}
