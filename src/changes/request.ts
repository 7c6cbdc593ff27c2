// Brings a request up to the newest shape, inside hapi's own validation step

import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { RequestMark } from '../hapi/request-mark';
import { runValidator, type Validate } from '../hapi/validators';
import type { Part, Plan } from './part';
import { firstLacked, isConvertible, progressOf, run, serverError } from './progress';
import type { ChangedRoute } from './route';
import { isTooDeep, MAX_DEPTH } from './values';
import type { Convert } from './walk';


type Input = 'query' | 'payload';

const INPUTS = ['query', 'payload'] as const;


/**
 * Validates against the client's version, and then converts. What goes wrong besides validation is kept for
 * `finishRequest`: thrown here, it would go to the route's `failAction`, which may ignore it.
 */
export function requestValidator(changed: ChangedRoute, source: Input, part: Part, isRecursive: boolean): Validate {

    const { bind } = changed.route.settings;

    const convertAround = async (request: Request, plan: Plan, value: unknown, options: Parameters<Validate>[1]): Promise<unknown> => {

        const isData = isConvertible(request, source, value);
        const older = isData ? convert(request, changed, source, plan.before, value, !part.options.validator) : value;

        if (progressOf(request)[source]) {
            return value;
        }

        const { validated = older } = { validated: await runValidator(plan.validator, older, options, bind) };
        const newest = isData ? convert(request, changed, source, plan.after, validated, true) : validated;

        progressOf(request)[source] ??= true;
        return newest;
    };

    return (value, options) => {

        const request = RequestMark.find(options);
        if (!request) {
            return runValidator(part.options.validator, value, options, bind);
        }

        const plan = planFor(request, changed, source, part);
        const converts = plan?.before ?? plan?.after;

        if ((converts || isRecursive) && isTooDeep(value)) {
            progressOf(request)[source] = Boom.badRequest(`The ${source} is nested more than ${MAX_DEPTH} levels deep`);
            return value;
        }

        return plan && (converts ? convertAround(request, plan, value, options) : runValidator(plan.validator, value, options, bind));
    };
}


/** In onPreHandler: converts what failed validation and was let through all the same, and returns any error that was kept. */
export function finishRequest(request: Request, changed: ChangedRoute): Boom.Boom | undefined {

    if (changed.failure) {
        return serverError(changed.failure);
    }

    const progress = progressOf(request);

    for (const source of INPUTS) {
        const part = progress[source] ? undefined : changed[source];
        const plan = part && planFor(request, changed, source, part);
        const steps = [plan?.before, plan?.after].filter(Boolean);

        if (steps.length && isConvertible(request, source, request[source])) {
            const writable: Record<Input, unknown> = request;
            writable[source] = steps.reduce((value, step) => convert(request, changed, source, step, value, false), writable[source]);
        }

        const result = progress[source];
        if (Boom.isBoom(result)) {
            return result;
        }
    }

    return undefined;
}


function planFor(request: Request, changed: ChangedRoute, source: Input, part: Part): Plan | undefined {

    try {
        return part.plan(firstLacked(request, changed));
    }
    catch (err) {
        progressOf(request)[source] = serverError(err);
        return undefined;
    }
}


// An `up` that fails on a value which has passed whatever validation there is has a bug. Else the request is at fault.

function convert(request: Request, { scopePaths }: ChangedRoute, source: Input, step: Convert | undefined, value: unknown, isValid: boolean): unknown {

    const progress = progressOf(request);
    const scoped = (data: unknown): unknown[] => scopePaths.map((path) => Hoek.clone<unknown>(Hoek.reach({ [source]: data }, path)));

    try {
        const before = scoped(value);
        const result = run(step, value, request);

        // hapi has checked the scopes against what the client sent

        if (scopePaths.length && !Hoek.deepEqual(before, scoped(result))) {
            throw new Error(`A change's "up" altered a field of the ${source} that the route's scope reads`);
        }

        return result;
    }
    catch (err) {
        progress[source] ??= isValid ? serverError(err) : Boom.badRequest(`Invalid request ${source} input`, err);
        return value;
    }
}
