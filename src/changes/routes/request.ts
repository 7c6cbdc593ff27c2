// Brings a request up to the newest shape, inside hapi's own validation step

import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { RequestMark } from '../../hapi/request-mark';
import { runValidator, type Validate } from '../../hapi/validators';
import { isSchema } from '../../joi/schema';
import type { Passed } from '../validation/older-request';
import { isContainer, isTooDeep, MAX_DEPTH } from '../values/data';
import { Notes } from '../values/notes';
import type { Run } from '../values/run';
import { type ChangedRoute, firstLacked } from './changed-route';
import { Exchange, isConvertible, serverError } from './exchange';
import type { Part } from './part';
import type { Leg, RequestPlan } from './request-plan';


type Input = 'query' | 'payload';

const INPUTS = ['query', 'payload'] as const;


/** A query or a payload on its way to the handler. */
interface Incoming {
    readonly request: Request;
    readonly changed: ChangedRoute;
    readonly source: Input;
    readonly plan: RequestPlan;
    readonly run: Run;
}


/** A request's steps: client, older schema, up, the route's schema, handler. */
async function validateAndConvert(incoming: Incoming, sent: unknown): Promise<unknown> {

    const { request, source, plan, run } = incoming;
    const exchange = Exchange.of(request);

    const isData = isConvertible(request, source, sent);
    let newest = sent;

    exchange[source] = isData ? (input): unknown => convertInvalid(incoming, input) : asItIs;

    for (const leg of plan.legs) {
        const passed = await leg.validate(newest, run);

        try {
            newest = isData || isMadeData(passed) ? convertUp(incoming, leg, passed) : passed.value;
        }
        catch (err) {
            exchange.failure ??= await leg.blame(newest, run) ? serverError(err) : invalidInput(source, err);
            return sent;
        }
    }

    exchange[source] = (input): unknown => (input === sent ? newest : convertInvalid(incoming, input));

    const validated = await plan.validateAsRoute(newest, sent, run);

    exchange[source] = asItIs;
    return validated;
}


/** What stands in the place of the route's validator. */
export function requestValidator(changed: ChangedRoute, source: Input, part: Part<RequestPlan>): Validate {

    const { newest, history } = part.versions;
    const { bind } = changed.route.settings;
    const isRecursive = isSchema(newest) && history.summaries.of(newest).hasLinks;

    return (value, options) => {

        const request = RequestMark.find(options);
        if (!request) {
            return runValidator(newest, value, options, bind);
        }

        const plan = planFor(request, changed, part);
        if (!plan) {
            return value;
        }

        if ((plan.legs.length || isRecursive) && isTooDeep(value)) {
            Exchange.of(request).failure ??= Boom.badRequest(`The ${source} is nested more than ${MAX_DEPTH} levels deep`);
            return value;
        }

        if (!plan.legs.length) {
            return runValidator(newest, value, options, bind);
        }

        // An older client may reach a PATCH by the method that it had then

        const isPatch = request.method === 'patch' || changed.route.method === 'patch';
        return validateAndConvert({ request, changed, source, plan, run: { request, options, isPatch, notes: new Notes() } }, value);
    };
}


/** In onPreHandler: converts what a `failAction` has let through, and returns any error that was kept. */
export function finishRequest(request: Request, changed: ChangedRoute): Boom.Boom | undefined {

    if (changed.failure) {
        return serverError(changed.failure);
    }

    const exchange = Exchange.of(request);
    const inputs: Record<Input, unknown> = request;

    for (const source of INPUTS) {
        const letThrough = exchange[source];

        if (exchange.failure) {
            break;
        }

        if (letThrough) {
            inputs[source] = letThrough(inputs[source]);
        }
        else if (isUnseen(request, changed, source)) {
            const cure = 'Do not replace both request.auth and request.app, or the route\'s validator';
            exchange.failure ??= serverError(`The ${source} was validated without its changes. ${cure}`);
        }
    }

    return exchange.takeFailure();
}


function planFor(request: Request, changed: ChangedRoute, part: Part<RequestPlan>): RequestPlan | undefined {

    try {
        return part.plan(firstLacked(request, changed));
    }
    catch (err) {
        Exchange.of(request).failure ??= serverError(err);
        return undefined;
    }
}


// Whether an input that has to be converted has not been to the plugin's validator. hapi validates no payload of a GET.

function isUnseen(request: Request, changed: ChangedRoute, source: Input): boolean {

    const part = source === 'payload' && ['get', 'head'].includes(request.method) ? undefined : changed[source];
    return Boolean(part && planFor(request, changed, part)?.legs.length);
}


// joi may make data of an empty body, with a default

function isMadeData({ value, located }: Passed): boolean {

    return located !== undefined && located.output !== value && isContainer(located.output);
}


function convertUp({ changed: { scopePaths }, source, run }: Incoming, leg: Leg, { value, located }: Passed): unknown {

    if (!scopePaths.length) {
        return leg.converter.convert(value, run, located);
    }

    // hapi has checked the scopes against what the client sent

    const scoped = (data: unknown): unknown[] => scopePaths.map((path) => Hoek.clone<unknown>(Hoek.reach({ [source]: data }, path)));

    const [sent, validated] = [scoped(value), scoped(located?.output)];
    const result = leg.converter.convert(value, run, located);

    const isKept = (each: unknown, index: number): boolean => {

        return Hoek.deepEqual(each, sent[index]) || (located !== undefined && Hoek.deepEqual(each, validated[index]));
    };

    if (!scoped(result).every(isKept)) {
        throw new Error(`A change's "up" altered a field of the ${source} that the route's scope reads`);
    }

    return result;
}


// An `up` that fails on a value which validation has refused is not at fault

function convertInvalid(incoming: Incoming, input: unknown): unknown {

    const { request, source, plan } = incoming;
    const run = { ...incoming.run, notes: new Notes() };

    try {
        return plan.legs.reduce((value: unknown, leg) => convertUp({ ...incoming, run }, leg, { value }), input);
    }
    catch (err) {
        Exchange.of(request).failure ??= invalidInput(source, err);
        return input;
    }
}


function invalidInput(source: Input, cause: unknown): Boom.Boom {

    return Boom.badRequest(`Invalid request ${source} input`, cause);
}


function asItIs(input: unknown): unknown {

    return input;
}
