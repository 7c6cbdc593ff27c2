// Brings a response down to the client's shape: in hapi's own validation step where that runs, else in onPreResponse

import type { Request, ResponseToolkit } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { RequestMark } from '../../hapi/request-mark';
import { bodyOf, isPlain, setBody, statusOf } from '../../hapi/response';
import { contextOf, runValidator, type Validate, validationOf } from '../../hapi/validators';
import { nameOf } from '../../routes/entry';
import { messageOf } from '../mistake';
import { Notes } from '../values/notes';
import type { Run } from '../values/run';
import { withoutUnchecked } from '../values/unchecked';
import { type ChangedRoute, firstLacked, partFor } from './changed-route';
import { Exchange, isConvertible, serverError, versionOf } from './exchange';
import type { Part } from './part';
import type { Leg, ResponsePlan, Validated } from './response-plan';


/** A response on its way to the client. */
interface Outgoing {
    readonly request: Request;
    readonly changed: ChangedRoute;
    readonly plan: ResponsePlan;
    readonly run: Run;

    /** Which validators it meets. hapi skips them all for a takeover, and for what `sample` leaves out. */
    readonly meets: { readonly route: boolean; readonly older: boolean };
}


/** What the response is so far. It goes on once it is refused, as a `failAction` may send it all the same. */
interface Body extends Validated {
    readonly refusal?: { readonly error: unknown } | undefined;
}


/** A response's steps: handler, the route's schema, down, older schema, client. It gives hapi no value for `modify`. */
async function validateAndConvert(outgoing: Outgoing): Promise<undefined> {

    const { request, plan } = outgoing;

    let body = await validateAsRoute(outgoing, bodyOf(request.response));

    for (const leg of isConvertible(request, 'response', body.value, isPlain(request.response)) ? plan.legs : []) {
        body = convertDown(outgoing, leg, body);
        body = await validateAsOlder(outgoing, leg, body);
    }

    const { value, refusal } = withholdUnchecked(outgoing, body);

    setBody(request, value);

    if (refusal) {
        throw refusal.error;
    }

    return undefined;
}


async function validateAsRoute({ plan, run, meets }: Outgoing, value: unknown): Promise<Body> {

    try {
        return meets.route ? await plan.validateAsRoute(value, run) : { value };
    }
    catch (err) {
        return { value, refusal: { error: plan.inClientTerms(err, value, run) } };
    }
}


// A function that fails is a bug, which no `failAction` may pass over

function convertDown({ request, run }: Outgoing, { converter }: Leg, { value, located, refusal }: Body): Body {

    const exchange = Exchange.of(request);

    try {
        return { value: exchange.failure ? value : converter.convert(value, run, located), refusal };
    }
    catch (err) {
        exchange.failure = serverError(err);
        return { value, refusal };
    }
}


async function validateAsOlder(outgoing: Outgoing, { validate }: Leg, body: Body): Promise<Body> {

    const { request, run, meets } = outgoing;

    if (!validate || !meets.older || body.refusal || Exchange.of(request).failure) {
        return body;
    }

    try {
        return { value: await validate(body.value, run) };
    }
    catch (err) {
        return { value: body.value, refusal: { error: namingVersion(err, outgoing) } };
    }
}


function withholdUnchecked(outgoing: Outgoing, body: Body): Body {

    const { request, plan, run: { notes } } = outgoing;

    // Neither the handler's value nor joi's is fit for a `failAction` to send

    if (notes.lost !== undefined) {
        const fault = `A function in the schema of ${nameOf(request.route)} has moved or changed "${notes.lost}"`;
        Exchange.of(request).failure = serverError(new Error(`${fault}, which the older schema had yet to check`));
    }

    const checked = notes.hasUnchecked ? withoutUnchecked(body.value, notes) : body.value;

    if (checked === body.value) {
        return body;
    }

    const error = new Error('A field that the route\'s schema refuses could not be found in the older schema');
    return { value: plan.modifies ? checked : body.value, refusal: body.refusal ?? { error: namingVersion(error, outgoing) } };
}


/** What stands in the place of the route's validator. */
export function responseValidator(changed: ChangedRoute, part: Part<ResponsePlan>): Validate {

    const meets = { route: true, older: true };

    return (value, options) => {

        const request = RequestMark.find(options);
        const plan = request && planFor(request, changed, part);

        if (!request || !plan || plan.leaves(value)) {
            return runValidator(part.versions.newest, value, options);
        }

        return validateAndConvert({ request, changed, plan, run: { request, options, notes: new Notes() }, meets });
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

    const meets = { route: false, older: !part?.versions.newest && Math.random() * 100 < sample };
    const run = { request, options: Hoek.merge({ context: contextOf(request) }, options), notes: new Notes() };

    try {
        await validateAndConvert({ request, changed, plan, run, meets });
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

function namingVersion(err: unknown, { request, changed: { api, route } }: Outgoing): unknown {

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
