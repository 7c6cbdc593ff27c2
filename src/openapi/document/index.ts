import type { Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';
import Joi from 'joi';

import { type Context, contextOf } from '../../context';
import type { Api } from '../../model/api';
import { explain, validate } from '../../model/schemas';
import type { Version } from '../../model/versions';
import type { ApiVersion } from '../../types';
import { compact, type Json, METHODS, sortedBy, unlessEmpty } from '../json';
import type { OpenApiDocument, OpenApiOptions } from '../types';
import { Components } from './components';
import { type Endpoint, endpointsOf } from './endpoints';
import { JsonSchemas } from './json-schema';
import { describeOperation } from './operation';
import { Security } from './security';


const optionsSchema = Joi.object<OpenApiOptions>({
    by: Joi.valid('path', 'header', 'accept', 'query'),
    info: Joi.object(),
    servers: Joi.array().items(Joi.object({ url: Joi.string().required() }).unknown()),
    securitySchemes: Joi.object().pattern(Joi.string(), Joi.object({ type: Joi.string().required() }).unknown()),
    filter: Joi.function()
})
    .label('options');


/**
 * A version's OpenAPI 3.1 document. The same app always gives the same one.
 * @example openapi(server, 2, { by: 'header', info: { title: 'Shop' } })
 */
export function openapi(server: Server, version: ApiVersion, options: OpenApiOptions = {}): OpenApiDocument {

    const settings = explain('Invalid OpenAPI options', () => validate(optionsSchema, options));
    const context = readyContext(server);

    // Where several APIs have the version, one document holds them all

    const found = apisOf(context).flatMap((api) => [api.versions.find(version) ?? []].flat().map((own) => ({ api, version: own })));
    const [first] = found;
    Hoek.assert(first, `The API has no version ${version}`);

    const components = new Components();
    const schemas = new JsonSchemas(components);
    const security = new Security(server, settings);

    const paths = byTemplate(found.flatMap((each) => endpointsOf(context.catalogue, each.api, each.version, settings))).map(({ path, names, endpoints }) => {

        return [path, Object.fromEntries(endpoints.map((endpoint) => {

            const validators = context.converter.validators(endpoint.entry.route, endpoint.api, endpoint.version);
            return [endpoint.method, { ...describeOperation(endpoint, names, validators, schemas), ...security.of(endpoint.entry.route) }];
        }))] as const;
    });

    const document = {
        openapi: '3.1.0',
        info: { title: 'API', version: String(first.version.value), ...settings.info },
        servers: settings.servers,
        'x-apiv': lifeOf(first.api, first.version),
        paths: Object.fromEntries(paths),
        components: unlessEmpty(compact({ schemas: unlessEmpty(components.finish()), securitySchemes: unlessEmpty(security.schemes) }))
    };

    return JSON.parse(JSON.stringify(document)) as OpenApiDocument;         // So that it shares nothing with the app, or within itself
}


/** Each version of the server's APIs, once. */
export function versionsOf(server: Server): Version[] {

    const apis = apisOf(readyContext(server));
    return apis.flatMap((api, index) => api.versions.list.filter(({ value }) => !apis.slice(0, index).some(({ versions }) => versions.find(value))));
}


function readyContext(server: Server): Context {

    const context = contextOf(server);

    Hoek.assert(context, 'hapi-apiv is not registered on this server');
    context.scheduler.run();
    return context;
}


function apisOf({ catalogue }: Context): Api[] {

    return catalogue.registry.apis.filter(({ settings }) => settings.enabled);
}


// Dates, never a status, which would depend on the clock

function lifeOf(api: Api, version: Version): Json {

    const { sunset, retire } = api.deprecations.get(version) ?? {};
    return { version: version.segment, preview: version.isPreview || undefined, retires: retire ? sunset : undefined };
}


// OpenAPI has one path for all routes of a shape, so they share the parameters' names

function byTemplate(all: Endpoint[]): { path: string; names: string[]; endpoints: Endpoint[] }[] {

    const groups = new Map<string, { path: string; names: string[]; endpoints: Endpoint[] }>();

    for (const endpoint of sortedBy(all, ({ template, method }) => `${template} ${METHODS.indexOf(method)}`)) {
        const names = endpoint.parameters.map(({ name }) => name);
        const path = names.reduce((text, name) => text.replace('{}', `{${name}}`), endpoint.template);
        const group = groups.get(endpoint.template) ?? { path, names, endpoints: [] };

        group.endpoints.push(endpoint);
        groups.set(endpoint.template, group);
    }

    return [...groups.values()];
}
