// The plugin's own onPreResponse, which runs before every other

import * as Boom from '@hapi/boom';
import type { Lifecycle, Request, ResponseToolkit } from '@hapi/hapi';

import { bodyOf, copyError, isPlain, type Response, setResponse, setSource, statusOf, withStatus } from '../../hapi/response';
import type { Change } from '../../model/changes';
import { deepCopy, isContainer } from '../values/data';
import { type ChangedRoute, finishingFrom, firstLacked, isFinished, partFor } from './changed-route';
import { Exchange } from './exchange';
import { convertUnvalidated } from './response';
import { convertStatus } from './statuses';


/** Makes a promise only if there is something to wait for. */
export function finishResponse(request: Request, h: ResponseToolkit, changed: ChangedRoute): Lifecycle.ReturnValue {

    const { isResponseConverted, failure } = Exchange.of(request);
    const isConverted = isResponseConverted || !partFor(changed, statusOf(request.response));

    return isConverted && !failure && !isFinished(changed, firstLacked(request, changed)) ? h.continue : respond(request, h, changed);
}


// Unlike between hapi's extensions, an error does not end the run: the app's extensions must see it

async function respond(request: Request, h: ResponseToolkit, changed: ChangedRoute): Promise<Lifecycle.ReturnValue> {

    const original = request.response;
    const exchange = Exchange.of(request);
    const from = firstLacked(request, changed);

    const steps = [
        (): unknown => (exchange.isResponseConverted ? h.continue : convertUnvalidated(request, h, changed)),
        (): unknown => exchange.takeFailure() ?? h.continue,
        ...finishingFrom(changed, from).map((change) => finishAs.bind(null, request, h, change))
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


function finishAs(request: Request, h: ResponseToolkit, change: Change): unknown {

    if (change.statuses) {
        convertStatus(request, change.statuses);
    }

    return change.onPreResponse ? callExtension(request, h, change) : h.continue;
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

    const method = onPreResponse as (...args: unknown[]) => unknown;        // Only changes that have one get here
    const result: unknown = await method(request, h);

    return result === undefined ? Boom.badImplementation(`${name}: onPreResponse returned nothing`) : result;
}
