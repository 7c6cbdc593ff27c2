import type { Validators } from '../../changes/routes/validators';
import { validationOf, type Validator } from '../../hapi/validators';
import { allowedOf, branchesOf, flagsOf, isSchema, type Schema } from '../../joi/schema';
import { compact, type Json, sortedBy } from '../json';
import type { Endpoint } from './endpoints';
import { type Declared, declaredResponses, declaredSchema, producedBy } from './swagger';
import { isEmpty, schemaOf, type Writer } from './writer';


const JSON_TYPE = 'application/json';

/** By joi's type, for what hapi does not send as JSON. */
const MEDIA_TYPES = new Map([['string', 'text/html'], ['binary', 'application/octet-stream']]);


/** `isConverted` is whether a change of the route's own converts its responses in this version. */
export function responsesOf(writer: Writer, endpoint: Endpoint, validators: Validators, isConverted: boolean): Json {

    const { entry: { route }, versionParameter } = endpoint;
    const { options, modify } = validationOf(route).response;
    const schemas = modify && !writer.isFormat1 ? writer.modified : writer.bodies;
    const accepted = versionParameter?.way === 'accept' ? versionParameter.value : undefined;

    const byStatus = validatorsByStatus(writer, endpoint, validators);
    const declared = inOlderStatuses(declaredResponses(writer, route, isConverted), validators);
    const described = new Map<Validator, unknown>();

    // What hapi validates comes before what was only written down

    const describe = (status: string): Json => {

        const validator = byStatus.has(status) || !isSuccess(status) ? byStatus.get(status) : validators.response;
        const { description = isSuccess(status) ? 'Success' : 'Error', headers, schema: given }: Declared = declared.get(status) ?? {};

        if (status === '204' || (validator ? isEmpty(validator) : !given)) {
            return compact({ description, headers });
        }

        const schema = validator ? described.get(validator) ?? schemaOf(validator, options, schemas) : declaredSchema(writer, given);
        const produced = isSuccess(status) ? producedBy(writer, route) : undefined;
        const types = produced ?? (writer.isFormat1 ? [JSON_TYPE] : mediaTypesOf(validator ?? given));
        const content = Object.fromEntries(types.map((type) => [type === JSON_TYPE ? accepted ?? type : type, { schema }]));

        described.set(validator, schema);
        return compact({ description, headers, content });
    };

    const statuses = sortedBy(new Set([...byStatus.keys(), ...declared.keys()]), String);
    const responses = Object.fromEntries(statuses.map((status) => [status, describe(status)]));

    // Where no success is described, its status is not known either. A client learns what to accept from the media type.

    const isKnown = statuses.some((status) => isSuccess(status) && (byStatus.get(status) ?? declared.get(status)?.isComplete));
    const unknown = { description: 'Not described', content: accepted && { [accepted]: {} } };

    return isKnown ? responses : { ...responses, default: responses.default ?? unknown };
}


// Of two that become one, that which had the status all along is kept

function inOlderStatuses(declared: ReadonlyMap<string, Declared>, validators: Validators): Map<string, Declared> {

    const olderOf = (status: string): string => (/^\d+$/.test(status) ? String(validators.statusFor(Number(status))) : status);
    const kept = [...declared].filter(([status]) => olderOf(status) === status);

    return new Map([...[...declared].map(([status, each]) => [olderOf(status), each] as const), ...kept]);
}


function isSuccess(status: string): boolean {

    return /^[0-3]/.test(status);
}


// hapi holds every success to `response.schema`, unless `response.status` has it. Format 1 had it for 200 alone.

function validatorsByStatus({ isFormat1 }: Writer, { entry }: Endpoint, validators: Validators): Map<string, Validator> {

    const { response, statuses } = validators;
    const whenEmpty = String(validators.statusFor(Number(entry.route.settings.response?.emptyStatusCode)));
    const mayBeEmpty = isSchema(response) && allowedOf(response).includes(null);
    const covered = isFormat1 ? ['200'] : [...isEmpty(response) ? [] : ['200'], ...mayBeEmpty ? [whenEmpty] : [], '2XX'];

    return new Map([
        ...response ? covered.map((status) => [status, response] as const) : [],
        ...[...statuses].map(([status, validator]) => [String(status), validator] as const)
    ]);
}


// As hapi picks one for what a handler returns

function mediaTypesOf(validator: Validator): string[] {

    const typesOf = (schema: Schema): string[] => {

        if (flagsOf(schema).only) {
            return allowedOf(schema).filter((value) => value !== null).map((value) => typeof value);
        }

        return schema.type === 'alternatives' ? branchesOf(schema.$_terms.matches).flatMap(typesOf) : [schema.type];
    };

    const types = isSchema(validator) ? typesOf(validator) : [];
    const mediaTypes = types.map((type) => MEDIA_TYPES.get(type) ?? JSON_TYPE);

    return types.length ? [...new Set(mediaTypes)].sort() : [JSON_TYPE];
}
