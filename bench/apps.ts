// The servers under test. Each has the same routes with the same handler, so they differ only in the plugin.

import type { Plugin, Server, ServerRoute } from '@hapi/hapi';
import Apiv, { type ApiVersionPluginOptions } from 'hapi-apiv';

import { type App, range, type Size } from './app';
import { peer } from './peers';
import { resourceApps } from './resources';


const handler: ServerRoute['handler'] = (request) => ({ id: request.params.id });

const routesAt = (head: string, count: number): ServerRoute[] => range(count).map((n) => ({ method: 'GET', path: `${head}/items${n}/{id}`, handler }));

const negotiating = ({ versions }: Size): ApiVersionPluginOptions => ({ validVersions: range(versions), defaultVersion: 1, vendorName: 'acme' });


function spelledOut(server: Server, { routes, versions }: Size): void {

    server.route(range(versions).flatMap((version) => routesAt(`/v${version}`, routes / versions)));
}


function byRoutev(server: Server, { routes, versions }: Size): void {

    for (const version of range(versions)) {
        server.routev(routesAt('', routes / versions).map((route) => ({ ...route, version: `v${version}`, isDefault: version === 1 })));
    }
}


const DATES = ['2025-01-15', '2026-03-01'];
const RELEASES = ['1.9.0', '1.10.0'];


function labelled(validVersions: string[], options: ApiVersionPluginOptions): App {

    return async (server, { routes }) => {

        await server.register({ plugin: Apiv, options: { validVersions, defaultVersion: validVersions[0], vendorName: 'acme', ...options } });
        server.route(validVersions.flatMap((version) => routesAt(`/${version}`, routes / validVersions.length)));
    };
}


export const apps = {

    ...resourceApps,

    bare: (server, size): void => spelledOut(server, size),

    exact: labelled(RELEASES, {}),
    dates: labelled(DATES, { versionMatch: 'date' }),
    ranges: labelled(RELEASES, { versionMatch: 'semver', vendorName: 'acme.*' }),
    contentTypes: labelled(RELEASES, { vendorName: 'acme.*', contentType: true }),

    bareWithPrefix: (server, { routes }): void => server.route(routesAt('/api/v1', routes)),

    /** The least that a plugin can do and still send the same response: it reads no header and finds no route. */
    headersOnly(server, size): void {

        resourceApps.bareNeutral(server, size);
        server.ext('onRequest', (request, h) => {

            request.pre.apiVersion = 2;
            request.raw.res.setHeader('api-version', 2).setHeader('vary', 'api-version,accept');
            return h.continue;
        });
    },

    async negotiation(server, size): Promise<void> {

        await server.register({ plugin: Apiv, options: negotiating(size) });
        spelledOut(server, size);
    },

    async 'hapi-api-version'(server, size): Promise<void> {

        await server.register({ plugin: peer<Plugin<object>>('hapi-api-version'), options: negotiating(size) });
        spelledOut(server, size);
    },

    async routev(server, size): Promise<void> {

        await server.register({ plugin: Apiv, options: { basePath: '/' } });
        byRoutev(server, size);
    },

    async 'hapi-hydra'(server, size): Promise<void> {

        await server.register(peer<Plugin<void>>('hapi-hydra'));
        byRoutev(server, size);
    },

    async prefix(server, { routes }): Promise<void> {

        await server.register({ plugin: Apiv, options: { prefix: 'api', version: 'v1' } });
        server.route(routesAt('', routes));
    },

    async apiv(server, { routes }): Promise<void> {

        await server.register({ plugin: peer<Plugin<object>>('apiv'), options: { prefix: 'api', version: 'v1' } });
        server.route(routesAt('', routes));
    },

    /** As `inheriting`, with each route's aliases declared in `plugins.apiv`. */
    async overriding(server, size): Promise<void> {

        await server.register({ plugin: Apiv, options: negotiating(size) });
        server.route(routesAt('/v1', size.routes / size.versions).map((route) => ({ ...route, options: { plugins: { apiv: { version: range(size.versions).slice(1) } } } })));
    },

    /** As `inheriting`, with a list of versions given to `routev`. */
    async listing(server, size): Promise<void> {

        await server.register({ plugin: Apiv, options: negotiating(size) });
        server.routev(routesAt('', size.routes / size.versions).map((route) => ({ ...route, version: range(size.versions) })));
    },

    /** Only the first version is declared. Every other route is an alias. */
    async inheriting(server, size): Promise<void> {

        await server.register({ plugin: Apiv, options: { ...negotiating(size), fallback: true } });
        server.route(routesAt('/v1', size.routes / size.versions));
    }
} satisfies Record<string, App>;

export type AppName = keyof typeof apps;
