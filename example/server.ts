import * as Hapi from '@hapi/hapi';
import * as Inert from '@hapi/inert';
import * as Vision from '@hapi/vision';
import Apiv, { type ApiVersionRefs } from 'hapi-apiv';
import HapiSwagger from 'hapi-swagger';

import { addUsers } from './users';


const VERSIONS = [1, 2];


export async function createServer(port: number): Promise<Hapi.Server> {

    const server = Hapi.server({ host: 'localhost', port });

    // What comes before hapi-apiv stays outside the prefix

    const urls = VERSIONS.toReversed().map((version) => ({ name: `v${version}`, url: `/swagger.json?tags=v${version}` }));

    await server.register([Inert, Vision]);
    await server.register({ plugin: HapiSwagger, options: { info: { title: 'Users' }, pathPrefixSize: 3, tryItOutEnabled: true, uiOptions: { urls } } });

    server.route({ method: 'GET', path: '/health', handler: () => ({ ok: true }) });
    server.route({ method: 'GET', path: '/versions', handler: () => server.plugins.apiv.versions() });

    await server.register({
        plugin: Apiv,
        options: {
            prefix: 'api',
            validVersions: VERSIONS,
            defaultVersion: 1,
            vendorName: 'acme',
            fallback: true,
            deprecations: { 1: { date: '2026-01-01', link: '/documentation' } },
            reportVersions: true,
            versionTags: true
        }
    });

    // A neutral route: /api/status serves every version

    server.route<ApiVersionRefs>({ method: 'GET', path: '/status', handler: (request) => ({ apiVersion: request.pre.apiVersion }) });

    addUsers(server);
    return server;
}
