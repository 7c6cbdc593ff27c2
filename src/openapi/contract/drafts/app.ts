// What a draft must know of the app, and no document says: how a change names a route or a resource

import type { Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { contextOf } from '../../../context';
import { childrenOf, flagsOf, isSchema, resourcesOf, type Schema } from '../../../joi/schema';
import type { Api } from '../../../model/api';
import type { Version } from '../../../model/versions';
import { componentName } from '../../document/components';
import { type Endpoint, endpointsOf } from '../../document/endpoints';
import type { OpenApiOptions } from '../../types';
import { type Found, templateOf } from '../found';


/** One version of one API. */
export class AppVersion {

    readonly api: Api;
    readonly version: Version;

    readonly #endpoints: Map<string, Endpoint>;

    /** By the name of their component. */
    readonly #resources: Map<string, string>;

    constructor(server: Server, options: OpenApiOptions, api: Api, version: Version) {

        const context = contextOf(server);
        Hoek.assert(context, 'hapi-apiv is not registered on this server');

        const endpoints = endpointsOf(context.catalogue, api, version, options);

        const roots = endpoints.flatMap(({ entry }) => {

            const { query, payload, response, statuses } = context.converter.validators(entry.route, api, version);
            return [query, payload, response, ...new Map(statuses).values()].filter(isSchema);
        });

        this.api = api;
        this.version = version;
        this.#endpoints = new Map(endpoints.map((endpoint) => [`${endpoint.method} ${endpoint.template}`, endpoint]));
        this.#resources = resourcesWithin(roots);
    }

    /** Nothing for a component that is no resource, as with a link. Its forms are numbered. */
    resourceOf(component: string): string | undefined {

        return this.#resources.get(component) ?? this.#resources.get(component.replace(/_\d+$/, ''));
    }

    /** Nothing for a version's own route, which no change can name. */
    routeOf({ method, path, of }: Found): string | undefined {

        const entry = this.#endpoints.get(`${method} ${templateOf(path)}`)?.entry;

        if (entry) {
            return entry.kind === 'neutral' ? `${entry.route.method.toUpperCase()} ${entry.rest || '/'}` : undefined;
        }

        // The route is gone. Only `stripVersion` lets a neutral one have the version in its path.

        const own = `${this.api.base}/${of.version}`;
        const hasSegment = `${path}/`.startsWith(`${own}/`);
        const rest = path.slice((hasSegment ? own : this.api.base).length);

        return hasSegment && !this.api.settings.stripVersion ? undefined : `${method.toUpperCase()} ${rest || '/'}`;
    }
}


// With `hapiSwagger`, a resource that has a label goes by that

function resourcesWithin(roots: Schema[]): Map<string, string> {

    const schemas = new Set(roots);
    const resources = new Map<string, string>();

    for (const schema of schemas) {
        childrenOf(schema).forEach((child) => schemas.add(child));

        const resource = resourcesOf(schema).at(-1);
        const { label } = flagsOf(schema);

        if (resource) {
            resources.set(componentName(resource), resource);
        }

        if (resource && typeof label === 'string') {
            resources.set(componentName(label), resource);
        }
    }

    return resources;
}
