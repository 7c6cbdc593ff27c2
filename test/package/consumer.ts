// Compiled by the package test as a user's code, once as CommonJS and once as ESM

import * as Hapi from '@hapi/hapi';
import Default, { plugin } from 'hapi-apiv';
import * as Namespace from 'hapi-apiv';
import type { ApiVersion, ApiVersionChange, ApiVersionPluginOptions, ApiVersionRefs, ApiVersionRouteOptions, ApiVersionState, VersionedRoute } from 'hapi-apiv';
import { check, diff, type Difference, openapi, type OpenApiOptions, update } from 'hapi-apiv/openapi';
import Joi from 'joi';


const options: ApiVersionPluginOptions = { prefix: 'api', validVersions: [1, 2], defaultVersion: 1, getVersion: (request) => request.info.host.match(/^v\d/)?.[0] };
export const byHeader: ApiVersionPluginOptions[] = [{ getVersion: (r) => r.headers['x-v'] }, { getVersion: (r) => Promise.resolve(r.query.v) }];
export const matching: ApiVersionPluginOptions = { versionMatch: 'semver', previews: ['2.0.0'], contentType: true, getVersion: (r) => r.versionedPath('/u').length };
const apiv: ApiVersionRouteOptions = { version: [2] };

const route: VersionedRoute<ApiVersionRefs<1 | 2>> = {
    version: 1,
    method: 'GET',
    path: '/u',
    options: { plugins: { apiv } },
    handler(request): object {

        const version: 1 | 2 = request.pre.apiVersion;
        const state: ApiVersionState | undefined = request.plugins.apiv;
        return { version, descriptor: state?.descriptor };
    }
};


const User = Joi.object({ bio: Joi.string() }).meta({ resource: 'user' });

export const changes: ApiVersionChange[] = [
    { version: 2, description: 'a', resource: User, fields: { bio: { renamedFrom: 'summary', was: Joi.string(), up: (text) => text.trim() } }, was: (user) => user.unknown() },
    { version: 2, description: 'b', route: 'GET /u', response: { was: Joi.array().items(User), down: (page, request) => page[request.method] }, query: { was: { n: Joi.number() } } },
    { version: 2, description: 'c', route: ['GET /u'], onPreResponse: (request, h) => (request.versionAtLeast(2) ? h.continue : h.close) },
    { version: 2, description: 'd' },
    { version: 2, description: 'values', resource: User, fields: { state: { values: { review: 'draft', on: true, high: 2 } } } },
    { version: 2, description: 'from', resource: User, fields: { paid: { removed: Joi.boolean(), from: (invoice) => invoice.status === 'paid' } } },
    { version: 2, description: 'from, on a route', route: 'GET /u', response: { fields: { self: { was: Joi.string(), from: (user, request) => request.path + user.id } } } },
    { version: 2, description: 'movedFrom', resource: User, fields: { 'profile.name': { movedFrom: 'business_name' } } },
    { version: 2, description: 'renamedFrom', route: 'PATCH /jobs/{id}', renamedFrom: 'POST /jobs/{id}/edit' },
    { version: 2, description: 'status', route: '*', status: { 201: 200, 409: 400 } },

    // @ts-expect-error: an older value that is no text, number or boolean
    { version: 2, description: 'values', resource: User, fields: { state: { values: { review: ['draft'] } } } },

    // @ts-expect-error: `migrate` gives a resource's `from` no request
    { version: 2, description: 'from', resource: User, fields: { self: { removed: Joi.string(), from: (user, request) => request.path } } },

    // @ts-expect-error: a path that is not dotted text
    { version: 2, description: 'movedFrom', resource: User, fields: { name: { movedFrom: ['profile', 'name'] } } },

    // @ts-expect-error: a route's key on a resource
    { version: 2, description: 'renamedFrom', resource: User, renamedFrom: 'POST /jobs' },

    // @ts-expect-error: a status that is no number
    { version: 2, description: 'status', route: '*', status: { 409: '400' } },

    // @ts-expect-error: a misspelt key
    { version: 2, description: 'e', resourse: User },

    // @ts-expect-error: a misspelt key of a field
    { version: 2, description: 'f', resource: User, fields: { bio: { renamedfrom: 'summary' } } },

    // @ts-expect-error: a misspelt key of a conversion
    { version: 2, description: 'g', route: 'GET /u', response: { dwon: String } },

    // @ts-expect-error: two targets
    { version: 2, description: 'h', route: 'GET /u', resource: User },

    // @ts-expect-error: a conversion with no target
    { version: 2, description: 'i', fields: {} }
];


export async function refused(server: Hapi.Server): Promise<void> {

    // @ts-expect-error: an option of the wrong type
    await server.register({ plugin, options: { validVersions: 2 } });

    // @ts-expect-error: an option of the wrong type, with the default import
    await server.register({ plugin: Default, options: { strict: 'yes' } });

    // @ts-expect-error: an unknown option
    await server.register({ plugin, options: { prefx: 'api' } });

    // @ts-expect-error: a misspelt key of a change, in options that are written in the call
    await server.register({ plugin, options: { changes: [{ version: 2, description: 'a', route: 'GET /u', remove: true }] } satisfies ApiVersionPluginOptions });

    // @ts-expect-error: a version of the wrong type
    server.plugins.apiv.migrate(User, {}, true);

    // @ts-expect-error: an option of the wrong value
    openapi(server, 1, { by: 'cookie' });

    const { ok, differences } = await check(server, { dir: 'docs' });
    await update(server, { accept: ok ? [] : differences.map(({ id }) => id) });

    // @ts-expect-error: a route option of the wrong type
    server.route({ method: 'GET', path: '/', options: { plugins: { apiv: { until: true } } } });

    // @ts-expect-error: a version of the wrong type
    server.routev({ version: true, method: 'GET', path: '/' });
}


async function serve(register: (server: Hapi.Server) => Promise<unknown>): Promise<void> {

    const server = Hapi.server();

    await register(server);
    server.routev(route);

    const versions: ApiVersion[] = server.plugins.apiv.versions().map(({ version }) => version);
    const { payload } = await server.inject({ url: '/api/u', headers: { 'api-version': '2' } });
    const documented: OpenApiOptions = { by: 'header', filter: ({ path }) => path.length };
    const document = openapi(server, 2, documented);
    const differences: Difference[] = diff(document, document);

    console.log(versions.join(), document.paths['/api/u']?.get?.operationId, differences.length, payload);
}


serve((server) => server.register({ plugin: Default, options }));
serve((server) => server.register({ plugin: Namespace, options }));
serve((server) => server.register({ plugin, options }));
