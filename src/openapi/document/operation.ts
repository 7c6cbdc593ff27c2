// One route, in one version, as the parameters, body and responses of an OpenAPI operation

import type { Validators } from '../../changes/routes/changed-route';
import { hostsOf } from '../../hapi/settings';
import { validationOf, type Validator } from '../../hapi/validators';
import { enter, rootScope, type Scope } from '../../joi/links';
import { allowedOf, branchesOf, flagsOf, isSchema, type Preferences, presenceOf, rulesOf, type Schema } from '../../joi/schema';
import { compact, type Json, objectOf, sortedBy, unlessEmpty } from '../json';
import type { Endpoint } from './endpoints';
import type { JsonSchemas } from './json-schema';


const NOT_JOI = { 'x-joi': { type: 'not joi' } };

const PLACES = [['params', 'path'], ['query', 'query'], ['headers', 'header'], ['state', 'cookie']] as const;


/** `names` are those of the path's parameters in the document, which may not be the route's own. */
export function describeOperation(endpoint: Endpoint, names: readonly string[], validators: Validators, schemas: JsonSchemas): Json {

    const { entry: { route, lifetime }, api, version, operationId } = endpoint;
    const { description, notes = [], tags = [] } = route.settings;
    const deprecation = lifetime.deprecation ?? api.deprecations.get(version);
    const hosts = hostsOf(route).filter((host) => host !== '*');
    const { convert }: Preferences = { ...validationOf(route).validate.options };

    return compact({
        operationId,
        summary: description,
        description: [notes].flat().join('\n\n') || undefined,
        tags: unlessEmpty([tags].flat().filter((tag) => !api.versions.at(tag))),
        deprecated: deprecation && true,
        'x-sunset': deprecation?.sunset?.toISOString(),
        servers: unlessEmpty(hosts.map((host) => ({ url: `//${host}` }))),
        ...parametersOf(endpoint, names, validators, schemas),
        requestBody: requestBodyOf(endpoint, validators.payload, schemas),
        responses: responsesOf(endpoint, validators, schemas),
        'x-joi': convert === false ? { convert } : undefined
    });
}


function parametersOf({ entry: { route }, parameters: inPath, versionParameter }: Endpoint, names: readonly string[], validators: Validators, schemas: JsonSchemas): Json {

    const { validate } = validationOf(route);
    const parameters: Json[] = [];
    const rules: Json = {};

    for (const [source, place] of PLACES) {
        const validator = source === 'query' ? validators.query : validate[source];
        const scope = isSchema(validator) ? rootScope(validator, validate.options) : undefined;
        const keys = new Map(scope && keysOf(scope, true));

        if (place === 'path') {
            for (const [index, { key, isWildcard }] of inPath.entries()) {
                const own = keys.get(String(key));
                parameters.push(compact({ name: names[index], in: place, required: true, schema: own ? schemas.of(own.scope) : { type: 'string' }, 'x-wildcard': isWildcard || undefined }));
            }
        }
        else {
            const own = (versionParameter?.way === 'query' ? 'query' : 'header') === place ? versionParameter : undefined;

            if (own) {
                keys.delete(own.name);
                parameters.push({ name: own.name, in: place, required: true, schema: { type: 'string', enum: [own.value], default: own.value } });
            }

            for (const [name, { scope: child, isRequired }] of sortedBy(keys, ([key]) => key)) {
                parameters.push(compact({ name, in: place, description: flagsOf(child.schema).description, required: isRequired || undefined, schema: schemas.of(child) }));
            }
        }

        rules[place] = scope ? rulesAcross(schemas.inline(scope), place) : validator ? NOT_JOI : undefined;
    }

    return { parameters: unlessEmpty(parameters.filter(({ schema }) => schema !== false)), 'x-parameters': unlessEmpty(compact(rules)) };
}


// The keys of an object, or of the objects that it may be

function keysOf(scope: Scope, isCertain: boolean): [string, { scope: Scope; isRequired: boolean }][] {

    const { keys, matches } = scope.schema.$_terms;

    return [
        ...branchesOf(matches).flatMap((branch) => keysOf(enter(scope, branch), false)),
        ...(keys ?? []).map(({ key, schema }): ReturnType<typeof keysOf>[number] => [key, { scope: enter(scope, schema, key), isRequired: isCertain && presenceOf(schema, scope.preferences) === 'required' }])
    ];
}


// What a list of parameters cannot say: peers, patterns, and whether there may be others. Other headers and cookies usually
// may be sent, and other parameters may not, so only the opposite is stated.

function rulesAcross(schema: Json, place: string): Json | undefined {

    const { properties, additionalProperties } = schema;
    const usual = place === 'header' || place === 'cookie';
    const forbidden = Object.entries(objectOf(properties)).filter(([, each]) => each === false);

    return unlessEmpty(compact({
        ...schema,
        type: undefined,
        required: undefined,
        description: undefined,
        properties: unlessEmpty(Object.fromEntries(forbidden)),
        additionalProperties: additionalProperties === usual || place === 'path' ? undefined : additionalProperties
    }));
}


function requestBodyOf({ entry: { route }, method }: Endpoint, validator: Validator, schemas: JsonSchemas): Json | undefined {

    const { allow, multipart, parse } = { ...route.settings.payload };

    if (method === 'get' || (validator ? isEmpty(validator) : !['post', 'put', 'patch'].includes(method))) {
        return undefined;
    }

    const usual = parse === true ? ['application/json', ...multipart ? ['multipart/form-data'] : []] : ['*/*'];
    const { options } = validationOf(route).validate;
    const schema = schemaOf(validator, options, schemas);

    return compact({
        required: (isSchema(validator) && !takesNull(validator)) || undefined,          // hapi validates a missing body as null
        content: Object.fromEntries([allow ?? usual].flat().map((type) => [type, { schema }]))
    });
}


function responsesOf({ entry: { route }, versionParameter }: Endpoint, { response, statuses }: Validators, schemas: JsonSchemas): Json {

    const { options } = validationOf(route).response;
    const accepted = versionParameter?.way === 'accept' ? versionParameter.value : undefined;
    const byStatus = new Map<number, Validator>([...response ? [[200, response] as const] : [], ...statuses]);

    const describe = (status: number, validator: Validator): Json => {

        const hasBody = validator && !isEmpty(validator) && status !== 204;
        return compact({ description: status < 400 ? 'Success' : 'Error', content: hasBody ? { [accepted ?? 'application/json']: { schema: schemaOf(validator, options, schemas) } } : undefined });
    };

    const responses = Object.fromEntries(sortedBy(byStatus, ([status]) => String(status)).map(([status, validator]) => [status, describe(status, validator)]));

    // Where no success is described, its status is not known either. A client learns what to accept from the media type.

    const isKnown = [...byStatus].some(([status, validator]) => status < 400 && validator);
    return isKnown ? responses : { ...responses, default: compact({ description: 'Not described', content: accepted && { [accepted]: {} } }) };
}


function schemaOf(validator: Validator, options: Preferences | undefined, schemas: JsonSchemas): unknown {

    return isSchema(validator) ? schemas.of(rootScope(validator, options)) : validator ? NOT_JOI : {};
}


// What hapi makes of `false`

function isEmpty(validator: Validator): boolean {

    return isSchema(validator) && !('describe' in validator);
}


function takesNull(schema: Schema): boolean {

    const isAny = schema.type === 'any' && !flagsOf(schema).only && !rulesOf(schema).length;
    return isAny || allowedOf(schema).includes(null) || branchesOf(schema.$_terms.matches).some(takesNull);
}
