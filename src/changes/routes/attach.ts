// Puts a changed route's validators in place, and tells what about it deserves a warning

import { hasReplacer } from '../../hapi/settings';
import { replacing, validationOf } from '../../hapi/validators';
import { nameOf } from '../../routes/entry';
import { type ChangedRoute, isFinished, responsesOf } from './changed-route';
import type { Part } from './part';
import { requestValidator } from './request';
import { responseValidator } from './response';
import type { ResponsePlan } from './response-plan';


export function replaceValidators(changed: ChangedRoute): void {

    const { validate, response } = validationOf(changed.route);

    for (const source of ['query', 'payload'] as const) {
        const part = changed[source];

        if (part) {
            validate[source] = replacing(validate[source], requestValidator(changed, source, part));
        }
    }

    const replace = (part: Part<ResponsePlan> | undefined, original: unknown): unknown => {

        return part?.versions.newest ? replacing(original, responseValidator(changed, part)) : original;
    };

    const byStatus = response.status ?? {};

    response.schema &&= replace(changed.response, response.schema);

    for (const [status, part] of changed.statuses) {
        byStatus[status] = replace(part, byStatus[status]);
    }
}


/** `isEarlier` is whether the route was added before the plugin's extensions. */
export function warningsFor(changed: ChangedRoute, isEarlier: boolean): string[] {

    const { route } = changed;
    const warnings: string[] = [];

    if (isEarlier && needsExtension(changed, validationOf(route).response.sample)) {
        const fault = 'onPreResponse extensions that were too may see its response before it is converted';
        warnings.push(`${nameOf(route)} was added before hapi-apiv, so ${fault}. Register hapi-apiv before adding the route.`);
    }

    if (hasReplacer(route) && renamesResponse(changed)) {
        const fault = 'has a json.replacer, which sees the names of each client\'s version';
        warnings.push(`${nameOf(route)} ${fault}. Have it know the older names too, or redact with response.modify.`);
    }

    return warnings;
}


function renamesResponse(changed: ChangedRoute): boolean {

    const steps = responsesOf(changed).flatMap(({ versions }) => versions.steps(0));
    return steps.some(({ conversion }) => conversion.fields.some(({ name, olderName }) => name !== olderName));
}


// Whether hapi's own validation step is not enough to convert each response

function needsExtension(changed: ChangedRoute, sample = 100): boolean {

    return isFinished(changed, 0) || responsesOf(changed).some(({ versions }) => !versions.newest || sample < 100);
}
