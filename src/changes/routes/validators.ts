// A route's validators in one version, for what describes it

import type { RequestRoute } from '@hapi/hapi';

import { isJoi, responseSchemaOf, validationOf, type Validator } from '../../hapi/validators';
import type { Step } from '../schemas/versions';
import { type ChangedRoute, finishingFrom } from './changed-route';
import type { Part } from './part';
import { olderStatus, olderValidators } from './statuses';


/** The validators of a route that can differ by version. */
export interface Validators {
    readonly query: Validator;
    readonly payload: Validator;
    readonly response: Validator;

    /** By the status that the client gets. */
    readonly statuses: ReadonlyMap<number, Validator>;

    /** The status that the client gets for a handler's. */
    statusFor(status: number): number;
}


/** For a client that lacks the changes from index `from` on. With a `method`, they are as a request by that method meets them. */
export function validatorsOf(route: RequestRoute, changed: ChangedRoute | undefined, from: number, method?: string): Validators {

    const { validate, response } = validationOf(route);

    const of = (part: Part | undefined, unchanged: Validator): Validator => {

        if (!changed || !part) {
            return unchanged;
        }

        const { versions, preferences: { stripUnknown } } = part;
        const validator = versions.validator(from);

        if (method === undefined || !isJoi(validator) || !versions.steps(from).some(bringsSchema)) {
            return validator;
        }

        const { isRequest } = versions.history;
        const isPatch = isRequest && [method, changed.route.method].includes('patch');
        const modifying = !isRequest && response.modify ? { stripUnknown } : undefined;

        return changed.histories.inEffect.of(validator, { isPatch, modifying });
    };

    const finishing = changed ? finishingFrom(changed, from) : [];

    const schema = of(changed?.response, responseSchemaOf(route));
    const byStatus = new Map<number, Validator>();

    for (const [status, validator] of Object.entries(response.status ?? {})) {
        byStatus.set(Number(status), of(changed?.statuses.get(Number(status)), validator));
    }

    return {
        query: of(changed?.query, validate.query),
        payload: of(changed?.payload, validate.payload),
        response: schema,
        statuses: olderValidators(byStatus, schema, finishing),
        statusFor: (status) => olderStatus(status, finishing)
    };
}


function bringsSchema({ conversion }: Step): boolean {

    return conversion.fields.some(({ was, removed }) => was ?? removed);
}
