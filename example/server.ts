import * as Hapi from '@hapi/hapi';
import Apiv, { type ApiVersionRefs } from 'hapi-apiv';
import Joi from 'joi';

import { changes } from './changes';
import { addDocumentation } from './documentation';
import { addJobs } from './jobs';
import { addUsers } from './users';

export { openapiOptions } from './documentation';


export async function createServer(port = 0): Promise<Hapi.Server> {

    const server = Hapi.server({ host: 'localhost', port });

    // What comes before hapi-apiv stays outside the prefix

    await addDocumentation(server);

    server.route({ method: 'GET', path: '/health', handler: () => ({ ok: true }) });
    server.route({ method: 'GET', path: '/versions', handler: () => server.plugins.apiv.versions() });

    await server.register({
        plugin: Apiv,
        options: {
            prefix: 'api',
            validVersions: [1, 2, 3],
            defaultVersion: 1,
            vendorName: 'acme',
            stripVersion: true,
            changes,
            deprecations: { 1: { date: '2026-01-01', link: '/documentation' } },
            reportVersions: true
        }
    });

    addUsers(server);
    addJobs(server);

    server.route<ApiVersionRefs>({
        method: 'GET',
        path: '/status',
        options: { description: 'The version that answers', response: { schema: Joi.object({ apiVersion: Joi.number().required() }) } },
        handler: (request) => ({ apiVersion: request.pre.apiVersion })
    });

    // Where no conversion would do, a version keeps a handler of its own

    server.routev({
        version: 1,
        method: 'GET',
        path: '/status',
        options: { description: 'Whether the service is up', response: { schema: Joi.object({ up: Joi.boolean().required() }) } },
        handler: () => ({ up: true })
    });

    return server;
}
