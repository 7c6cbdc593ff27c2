// A route's `params`, `query`, `headers` and `state`, as an operation's parameters

import type { Validators } from '../../changes/routes/validators';
import { validationOf } from '../../hapi/validators';
import { enter, rootScope, type Scope } from '../../joi/links';
import { branchesOf, flagsOf, isSchema, takesUnknown } from '../../joi/schema';
import { SOURCES } from '../inputs';
import { compact, type Json, objectOf, sortedBy, unlessEmpty } from '../json';
import type { Endpoint } from './endpoints';
import { keysIn } from './keys';
import { extend } from './keywords';
import { NOT_JOI, type Writer } from './writer';


interface Key {
    readonly scope: Scope;
    readonly isRequired: boolean;
}


/** `names` are those of the path's parameters in the document, which may not be the route's own. */
export function parametersOf(writer: Writer, endpoint: Endpoint, names: readonly string[], validators: Validators): Json {

    const { validate } = validationOf(endpoint.entry.route);
    const parameters: Json[] = [];
    const rules: Json = {};

    for (const [location, source] of SOURCES) {
        const validator = source === 'query' ? validators.query : validate[source];
        const scope = isSchema(validator) ? rootScope(validator, validate.options) : undefined;
        const keys = new Map(scope && keysOf(writer, scope, true));

        parameters.push(...location === 'path' ? inPath(writer, endpoint, names, keys) : named(writer, endpoint, location, keys));

        if (scope) {
            const omitted = location === 'path' && !writer.isFormat1 ? keys.get(String(endpoint.omitted)) : undefined;
            const given = omitted && objectOf(writer.parameters.of(omitted.scope)).default;

            rules[location] = unlessEmpty(compact({ ...rulesAcross(writer, scope, location), default: given }));
        }
        else if (validator) {
            rules[location] = NOT_JOI;
        }
    }

    return { parameters: unlessEmpty(parameters.filter(({ schema }) => schema !== false)), 'x-parameters': unlessEmpty(compact(rules)) };
}


/** Whether the path leaves out a parameter that `validate.params` requires, so that no request to it is served. */
export function lacksParameter(writer: Writer, endpoint: Endpoint): boolean {

    const scope = endpoint.omitted === undefined ? undefined : paramsOf(endpoint);
    return scope !== undefined && keysOf(writer, scope, true).some(([key, { isRequired }]) => isRequired && key === endpoint.omitted);
}


/** What else `validate.params` does to a request that the parameters' schemas would let through, in words. */
export function refusalOf(writer: Writer, endpoint: Endpoint): string | undefined {

    const scope = paramsOf(endpoint);
    if (scope?.schema.type !== 'object') {
        return undefined;
    }

    const { schema, preferences } = scope;
    const keys = new Map(keysOf(writer, scope, true));
    const isClosed = !takesUnknown(schema, preferences) && !schema.$_terms.patterns && !schema.$_terms.renames;

    if (isClosed && endpoint.parameters.some(({ key }) => !keys.has(key))) {
        return 'refuses a parameter of the path';
    }

    const certain = endpoint.parameters.filter(({ isWildcard }) => !isWildcard).map(({ key }) => key);
    const isUncertain = [...keys].some(([name, { isRequired }]) => isRequired && !certain.includes(name));

    return isUncertain ? 'requires a parameter that the path may lack' : undefined;
}


function paramsOf({ entry: { route } }: Endpoint): Scope | undefined {

    const { params, options } = validationOf(route).validate;
    return isSchema(params) ? rootScope(params, options) : undefined;
}


function inPath(writer: Writer, endpoint: Endpoint, names: readonly string[], keys: Map<string, Key>): Json[] {

    // A segment that is let through is never empty, as with Joi.string(). So a validator that says only that changes nothing.

    const statesLength = !writer.isFormat1 && !refusalOf(writer, endpoint);

    return endpoint.parameters.map(({ key, name, isWildcard, mayBeEmpty }, index) => {

        const own = keys.get(key);
        const isFirstJoined = name === `${key}1` && !writer.isFormat1;
        const text = statesLength && !mayBeEmpty ? { type: 'string', minLength: 1 } : { type: 'string' };

        return compact({
            name: names[index],
            in: 'path',
            required: true,
            schema: own && name === key ? writer.parameters.of(own.scope) : text,
            'x-wildcard': isWildcard || undefined,
            'x-joined': own && isFirstJoined ? writer.parameters.of(own.scope) : undefined
        });
    });
}


function named(writer: Writer, { versionParameter }: Endpoint, location: string, keys: Map<string, Key>): Json[] {

    const own = (versionParameter?.way === 'query' ? 'query' : 'header') === location ? versionParameter : undefined;
    const first = own && { name: own.name, in: location, required: true, schema: { type: 'string', enum: [own.value], default: own.value } };

    const others = sortedBy(keys, ([name]) => name).filter(([name]) => name !== own?.name).map(([name, { scope, isRequired }]) => {

        const described = writer.parameters.of(scope);
        const schema = location === 'query' ? asRepeated(writer, scope, described) : described;

        return compact({ name, in: location, description: flagsOf(scope.schema).description, required: isRequired || undefined, schema });
    });

    return first ? [first, ...others] : others;
}


// hapi makes a list only of a query parameter that is repeated

function asRepeated({ server, isFormat1 }: Writer, { schema }: Scope, described: unknown): unknown {

    const needsList = schema.type === 'array' && !flagsOf(schema).single && !server.settings.query?.parser;
    const { minItems = 0 } = objectOf(described);

    return needsList && described && !isFormat1 ? extend(objectOf(described), { minItems: Math.max(Number(minItems), 2) }) : described;
}


// The keys of an object, or of the objects that it may be

function keysOf(writer: Writer, scope: Scope, isCertain: boolean): [string, Key][] {

    const { matches } = scope.schema.$_terms;

    const own = keysIn(scope.schema, writer.isFormat1).map(({ key, schema }): [string, Key] => {

        const child = enter(scope, schema, key);
        return [key, { scope: child, isRequired: isCertain && writer.parameters.isRequired(child) }];
    });

    return [...branchesOf(matches).flatMap((branch) => keysOf(writer, enter(scope, branch), false)), ...own];
}


// What a list of parameters cannot say: peers, patterns, and whether there may be others. With no validator there may, so
// for headers and cookies only the opposite is stated. Format 1 took it that a query usually has no others.

function rulesAcross(writer: Writer, scope: Scope, location: string): Json {

    const schema = writer.parameters.inline(scope);
    const { properties, additionalProperties } = schema;
    const usual = location !== 'query' || (writer.isFormat1 ? false : undefined);
    const forbidden = Object.entries(objectOf(properties)).filter(([, each]) => each === false);

    return {
        ...schema,
        type: undefined,
        required: undefined,
        description: undefined,
        properties: unlessEmpty(Object.fromEntries(forbidden)),
        additionalProperties: additionalProperties === usual || location === 'path' ? undefined : additionalProperties
    };
}
