import type { NamedPlugin, Server } from '@hapi/hapi';

import { Converter } from './changes/converter';
import { type Context, contextOf, setContext } from './context';
import { decorateRequest } from './dispatch/decorations';
import { Dispatcher } from './dispatch/dispatcher';
import { ExtensionOrder } from './hapi/extension-order';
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

export type { ApiVersionChange } from './change-types';
export type { ApiVersion, ApiVersionPluginOptions, ApiVersionRefs, ApiVersionRouteOptions, ApiVersionState, VersionedRoute } from './types';


// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would pull package.json into the build
const { version } = require('../package.json') as { version: string };      // require() is typed `any`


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

        const existing = contextOf(server);
        const registry = existing?.catalogue.registry ?? new Registry(server.settings.router?.isCaseSensitive);
        const { api, setsPrefix } = explain('Invalid plugin options', () => registry.add(validateOptions(options)));
        const { scheduler, dispatcher, converter } = existing ?? install(server, registry, api);

        if (setsPrefix) {
            applyPrefix(registry, server.realm);
        }

        if (api.settings.enabled) {
            if (dispatcher.isIdle) {
                server.ext('onRequest', (request, h) => {

                    scheduler.run();
                    return dispatcher.onRequest(request, h);
                });
            }

            dispatcher.add(api);
            converter.add(api);
        }

        if (existing) {
            scheduler.invalidate();
        }
        else {
            scheduler.attach();
        }
    }
};

export default plugin;


function install(server: Server, registry: Registry, first: Api): Context {

    const order = new ExtensionOrder(server);
    const catalogue = new Catalogue(server, registry, order);
    const converter = new Converter(server, catalogue, order);
    const dispatcher = new Dispatcher(server, catalogue, converter);

    const scheduler = new Scheduler(server, catalogue, order, (warn) => {

        converter.update(warn);
        dispatcher.guard();
    });

    decorateRequest(server, catalogue, first);

    server.decorate('server', 'routev', function (this: Server, routes: VersionedRoute | VersionedRoute[]): void {

        for (const route of [routes].flat()) {
            routev(catalogue, first, this, route);
        }
    });

    server.expose('migrate', converter.migrate.bind(converter));
    server.expose('versions', () => {

        scheduler.updateAliases();
        return listVersions(catalogue);
    });

    return setContext(server, { catalogue, scheduler, dispatcher, converter });
}
