import type { NamedPlugin, PluginsStates, Server } from '@hapi/hapi';

import { Dispatcher } from './dispatch/dispatcher';
import { ExtensionOrder } from './hapi/extension-order';
import { rootOf } from './hapi/realm';
import type { Api } from './model/api';
import { validateOptions } from './model/options';
import { Registry } from './model/registry';
import { explain } from './model/schemas';
import { Catalogue } from './routes/catalogue';
import { listVersions } from './routes/listing';
import { applyPrefix } from './routes/prefix';
import { routev } from './routes/routev';
import { Scheduler } from './routes/scheduler';
import type { ApiVersionPluginOptions, VersionedRoute } from './types';

export type { ApiVersion, ApiVersionPluginOptions, ApiVersionRefs, ApiVersionRouteOptions, ApiVersionState, VersionedRoute } from './types';


// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would pull package.json into the build
const { version } = require('../package.json') as { version: string };      // require() is typed `any`

const SHARED = Symbol('hapi-apiv');


/** What all registrations on one server share. It is kept on the server's root realm. */
interface Shared {
    readonly registry: Registry;
    readonly scheduler: Scheduler;
    readonly dispatcher: Dispatcher;
}


/**
 * Versions an API by URL prefix and by request header.
 * @example await server.register({ plugin, options: { prefix: 'api', validVersions: [1, 2], defaultVersion: 1 } });
 */
export const plugin: NamedPlugin<ApiVersionPluginOptions> = {
    name: 'apiv',
    version,
    multiple: true,
    requirements: { hapi: '>=20' },

    register(server: Server, options: ApiVersionPluginOptions): void {

        const store: PluginsStates & { [SHARED]?: Shared } = rootOf(server.realm).plugins;

        const registry = store[SHARED]?.registry ?? new Registry(server.settings.router?.isCaseSensitive);
        const { api, setsPrefix } = explain('Invalid plugin options', () => registry.add(validateOptions(options)));
        const { scheduler, dispatcher } = store[SHARED] ??= install(server, registry, api);

        if (setsPrefix) {
            applyPrefix(registry, server.realm);
        }

        if (api.settings.enabled && dispatcher.isIdle) {
            server.ext('onRequest', (request, h) => {

                scheduler.run();
                return dispatcher.onRequest(request, h);
            });
        }

        if (api.settings.enabled) {
            dispatcher.add(api);
        }

        scheduler.invalidate();
    }
};

export default plugin;


function install(server: Server, registry: Registry, first: Api): Shared {

    const order = new ExtensionOrder(server);
    const catalogue = new Catalogue(server, registry, order);
    const dispatcher = new Dispatcher(server, catalogue);
    const scheduler = new Scheduler(server, catalogue, order, (entries) => dispatcher.guard(entries));

    server.decorate('server', 'routev', function (this: Server, routes: VersionedRoute | VersionedRoute[]): void {

        for (const route of [routes].flat()) {
            routev(catalogue, first, this, route);
        }
    });

    server.expose('versions', () => {

        scheduler.run();
        return listVersions(catalogue);
    });

    scheduler.attach();
    return { registry, scheduler, dispatcher };
}
