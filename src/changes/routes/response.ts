// Brings a response down to the client's shape: in hapi's own validation step where that runs, else in onPreResponse

import type { Request, ResponseToolkit } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { RequestMark } from '../../hapi/request-mark';
import { bodyOf, isPlain, setBody, statusOf } from '../../hapi/response';
import { contextOf, runValidator, type Validate, validationOf, type ValidationOptions } from '../../hapi/validators';
import { nameOf } from '../../routes/entry';
import { messageOf } from '../mistake';
import { Notes } from '../values/notes';
import { type ChangedRoute, firstLacked, partFor } from './changed-route';
import { Exchange, isConvertible, serverError, versionOf } from './exchange';
import type { Part } from './part';
import type { ResponsePlan, Validated } from './response-plan';


/** A response on its way to the client. */
interface Outgoing {
    readonly request: Request;
    readonly changed: ChangedRoute;
    readonly plan: ResponsePlan;
    readonly options: ValidationOptions | undefined;
}


/** Which validators a response meets. hapi skips them all for a takeover, and for what `sample` leaves out. */
interface Checks {
    readonly route: boolean;
    readonly older: boolean;
}


/**
 * A response's steps: handler, the route's schema, down, older schema, client. A refused response is converted too, as a
 * `failAction` may send it. It sets the body itself, and so gives hapi no value for `modify`.
 */
async function validateAndConvert({ request, changed, plan, options }: Outgoing, checks: Checks): Promise<undefined> {

    const run = { request, options, notes: new Notes() };
    const refusals: unknown[] = [];

    let validated: Validated = { value: bodyOf(request.response) };

    if (checks.route) {
        try {
            validated = await plan.validateAsRoute(validated.value, run);
        }
        catch (err) {
            refusals.push(plan.inClientTerms(err, validated.value, run));
        }
    }

    let { value, located } = validated;

    if (validated.refusal) {
        refusals.push(namingVersion(validated.refusal, request, changed));
    }

    for (const { converter, validate } of isConvertible(request, 'response', value, isPlain(request.response)) ? plan.legs : []) {
        try {
            value = converter.convert(value, run, located);
            located = undefined;
        }
        catch (err) {
            Exchange.of(request).failure = serverError(err);
            break;
        }

        try {
            value = validate && checks.older && !refusals.length ? await validate(value, run) : value;
        }
        catch (err) {
            refusals.push(namingVersion(err, request, changed));
        }
    }

    setBody(request, value);

    if (refusals.length) {
        throw refusals[0];
    }

    return undefined;
}


/** What stands in the place of the route's validator. */
export function responseValidator(changed: ChangedRoute, part: Part<ResponsePlan>): Validate {

    const checks = { route: true, older: true };

    return (value, options) => {

        const request = RequestMark.find(options);
        const plan = request && planFor(request, changed, part);

        if (!request || !plan || plan.leaves(value)) {
            return runValidator(part.versions.newest, value, options);
        }

        return validateAndConvert({ request, changed, plan, options }, checks);
    };
}


/** Converts a response that hapi has not validated. If the route has no schema and the client's version has, it is validated here. */
export async function convertUnvalidated(request: Request, h: ResponseToolkit, changed: ChangedRoute): Promise<unknown> {

    const { response } = request;
    const { sample = 100, options = {}, failAction } = validationOf(request.route).response;

    const part = partFor(changed, statusOf(response));
    const plan = part && planFor(request, changed, part);

    if (!plan || plan.leaves(bodyOf(response))) {
        return h.continue;
    }

    const checks = { route: false, older: !part?.versions.newest && Math.random() * 100 < sample };

    try {
        await validateAndConvert({ request, changed, plan, options: Hoek.merge({ context: contextOf(request) }, options) }, checks);
    }
    catch (err) {
        return applyFailAction(request, h, failAction, err);
    }

    return h.continue;
}


function planFor(request: Request, changed: ChangedRoute, part: Part<ResponsePlan>): ResponsePlan | undefined {

    const exchange = Exchange.of(request);

    exchange.isResponseConverted = true;

    try {
        return part.plan(firstLacked(request, changed));
    }
    catch (err) {
        exchange.failure = serverError(err);
        return undefined;
    }
}


// The newest version's tests do not show this fault, so the log must say whose schema it is. Only a joi error is made for
// this one request, and may be changed. A `failAction` of 'log' on a route with no schema gets it as the validator gave it.

function namingVersion(err: unknown, request: Request, { api, route }: ChangedRoute): unknown {

    const fault = `The response of ${nameOf(route)} fails the schema of version ${versionOf(request, api)?.value}`;
    const { schema, failAction } = validationOf(route).response;

    request.server.log(['apiv', 'error'], `${fault}: ${messageOf(err)}`);

    if (err instanceof Error && 'isJoi' in err && (schema || failAction !== 'log')) {
        err.message = `${fault}: ${err.message}`;
    }

    return err;
}


// As hapi does

function applyFailAction(request: Request, h: ResponseToolkit, failAction: unknown, err: unknown): unknown {

    if (typeof failAction === 'function') {
        return (failAction as (...args: unknown[]) => unknown)(request, h, err);        // Any function may be called so
    }

    if (failAction === 'error') {
        throw err;
    }

    if (failAction === 'log') {
        request.log(['validation', 'response', 'error'], err as Error);                 // It takes any value
    }

    return h.continue;
}
