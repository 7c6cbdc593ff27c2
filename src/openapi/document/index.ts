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
import { type Endpoint, endpointsOf } from './endpoints';
import { hasOlder } from './meanings';
import { Memory } from './memory';
import { Operations } from './operation';
import { lacksParameter } from './parameters';
import { FORMAT, versionRecordOf } from './records';
import { Security } from './security';
import { swaggerDataOf } from './swagger';
import { Writer } from './writer';


const optionsSchema = Joi.object<OpenApiOptions>({
    by: Joi.valid('path', 'header', 'accept', 'query'),
    info: Joi.object(),
    servers: Joi.array().items(Joi.object({ url: Joi.string().required() }).unknown()),
    securitySchemes: Joi.object().pattern(Joi.string(), Joi.object({ type: Joi.string().required() }).unknown()),
    filter: Joi.function(),
    hapiSwagger: Joi.boolean()
})
    .label('options');


/**
 * A version's OpenAPI 3.1 document. The same app always gives the same one.
 * @example openapi(server, 2, { by: 'header', info: { title: 'Shop' } })
 */
export function openapi(server: Server, version: ApiVersion, options: OpenApiOptions = {}): OpenApiDocument {

    return new Documents(server, options).of(version);
}


/** The documents of a server that does not change meanwhile. Each after the first is written more quickly. */
export class Documents {

    readonly #server: Server;
    readonly #settings: OpenApiOptions;
    readonly #context: Context;
    readonly #format: number;
    readonly #memory = new Memory();

    /** With an older `format`, they are as the release that wrote it would give them. */
    constructor(server: Server, options: OpenApiOptions, format = FORMAT) {

        this.#server = server;
        this.#settings = explain('Invalid OpenAPI options', () => validate(optionsSchema, options));
        this.#context = readyContext(server);
        this.#format = format;
    }

    of(version: ApiVersion): OpenApiDocument {

        const settings = this.#settings;
        const context = this.#context;

        // Where several APIs have the version, one document holds them all

        const found = servedBy(context, version);
        const [first] = found;
        Hoek.assert(first, `The API has no version ${version}`);

        const writer = new Writer(this.#server, context, settings, this.#format);
        const operations = new Operations(writer, this.#memory);
        const security = new Security(this.#server, settings);

        const all = found.flatMap((each) => endpointsOf(context.catalogue, each.api, each.version, settings));
        const served = all.filter((endpoint) => writer.isFormat1 || !lacksParameter(writer, endpoint));

        const paths = byTemplate(served).map(({ path, names, endpoints }) => {

            const describe = (endpoint: Endpoint): Json => Object.assign(operations.describe(endpoint, names), security.of(endpoint.entry.route));
            return [path, Object.fromEntries(endpoints.map((endpoint) => [endpoint.method, describe(endpoint)]))] as const;
        });

        const document = {
            openapi: '3.1.0',
            info: { title: 'API', version: String(first.version.value), ...settings.info },
            servers: settings.servers,
            'x-apiv': versionRecordOf(writer, found),
            paths: Object.fromEntries(paths),
            components: unlessEmpty(compact({ schemas: unlessEmpty(writer.components.finish()), securitySchemes: unlessEmpty(security.schemes) }))
        };

        return JSON.parse(JSON.stringify(document)) as OpenApiDocument;         // So that it shares nothing with the app, or within itself
    }
}


/** Each version of the server's APIs, once. */
export function versionsOf(server: Server): Version[] {

    const apis = apisOf(readyContext(server));
    return apis.flatMap((api, index) => api.versions.list.filter(({ value }) => !apis.slice(0, index).some(({ versions }) => versions.find(value))));
}


/** Of the APIs that have the version, and one before it. */
export function basesWithOlder(server: Server, version: ApiVersion): string[] {

    const served = servedBy(readyContext(server), version);
    return served.filter((each) => hasOlder(each.api, each.version)).map(({ api }) => api.base || '/');
}


/** How many of the routes that documents describe have data for hapi-swagger that they leave out. */
export function countSwaggerRoutes(server: Server, { hapiSwagger, filter }: OpenApiOptions): number {

    const described = readyContext(server).catalogue.all().filter(({ kind, route }) => {

        return (kind === 'neutral' || kind === 'versioned') && !route.settings.isInternal && (!filter || filter(route));
    });

    const originals = new Set(described.map((entry) => entry.original ?? entry));
    return hapiSwagger ? 0 : [...originals].filter(({ route }) => unlessEmpty(swaggerDataOf(route))).length;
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


function servedBy(context: Context, version: ApiVersion): { api: Api; version: Version }[] {

    return apisOf(context).flatMap((api) => [api.versions.find(version) ?? []].flat().map((own) => ({ api, version: own })));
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
