// What an app has written for hapi-swagger, in a route's `plugins['hapi-swagger']`

import type { RequestRoute } from '@hapi/hapi';

import type { Validator } from '../../hapi/validators';
import { rootScope } from '../../joi/links';
import { childrenOf, isSchema, type Schema } from '../../joi/schema';
import { compact, type Json, mapOf, objectOf, unlessEmpty } from '../json';
import { FILE, isFile } from './json-schema';
import { isJson } from './keywords';
import type { Writer } from './writer';


/** One of its `responses`. */
export interface Declared {
    readonly description?: string | undefined;
    readonly headers?: Json | undefined;

    /** As the app gave it. */
    readonly schema?: unknown;

    /** Whether it tells what the body is, or that there is none. */
    readonly isComplete?: true | undefined;
}


export function swaggerDataOf(route: RequestRoute): Json {

    return objectOf(objectOf(route.settings.plugins)['hapi-swagger']);
}


/** Nothing unless the document is to have it. */
export function swaggerOf({ readsSwagger }: Writer, route: RequestRoute): Json {

    return readsSwagger ? swaggerDataOf(route) : {};
}


export function consumedBy(writer: Writer, route: RequestRoute, validator: Validator): string[] {

    const { consumes, payloadType } = swaggerOf(writer, route);
    const hasFile = (schema: Schema): boolean => isFile(schema) || childrenOf(schema).some(hasFile);

    if (String(payloadType).toLowerCase() !== 'form') {
        return typesIn(consumes) ?? [];
    }

    return typesIn(consumes) ?? [isSchema(validator) && hasFile(validator) ? 'multipart/form-data' : 'application/x-www-form-urlencoded'];
}


export function producedBy(writer: Writer, route: RequestRoute): string[] | undefined {

    return typesIn(swaggerOf(writer, route).produces);
}


/**
 * By status. No change to a resource sees these schemas, so every version is sent the newest shape. A change to the route does
 * convert a success, into a shape that no schema tells.
 */
export function declaredResponses(writer: Writer, route: RequestRoute, isConverted: boolean): Map<string, Declared> {

    const responses = [...mapOf(swaggerOf(writer, route).responses)].filter(([status]) => /^(?:[1-5](?:\d\d|XX)|default)$/.test(status));

    return new Map(responses.map(([status, given]) => {

        const { description, headers, schema } = objectOf(given);
        const isUntold = isConverted && Number(status) < 400;

        return [status, {
            description: typeof description === 'string' ? description : undefined,
            headers: unlessEmpty(Object.fromEntries([...mapOf(headers)].map(([name, header]) => [name, headerOf(writer, header)]))),
            schema: schema && (isUntold ? {} : schema),
            isComplete: (Boolean(schema) && !isUntold) || status === '204' || undefined
        }];
    }));
}


// Swagger 2 has a header's keywords beside its description

function headerOf(writer: Writer, header: unknown): Json {

    if (isSchema(header)) {
        return { schema: declaredSchema(writer, header) };
    }

    const { description, schema, ...keywords } = objectOf(header);
    return compact({ description, schema: declaredSchema(writer, schema ?? keywords) });
}


/** One that is JSON is taken as it is, unless it refers to hapi-swagger's own definitions. */
export function declaredSchema(writer: Writer, given: unknown): unknown {

    if (isSchema(given)) {
        return writer.bodies.of(rootScope(given));
    }

    if (!isJson(given) || JSON.stringify(given).includes('"$ref"')) {
        return {};
    }

    return objectOf(given).type === 'file' ? FILE : objectOf(given);
}


function typesIn(given: unknown): string[] | undefined {

    return given === undefined ? undefined : unlessEmpty([given].flat().map(String));
}
