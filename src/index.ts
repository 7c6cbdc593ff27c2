import type { NamedPlugin, PluginsStates, Server } from '@hapi/hapi';

import type { Api } from './api';
import { validateOptions } from './options';
import { Registry } from './registry';
import { Gate } from './request/gate';
import { Catalogue } from './routes/catalogue';
import { rootOf } from './routes/hapi';
import { listVersions } from './routes/listing';
import { AliasPass } from './routes/pass';
import { routev } from './routes/routev';
import { explain } from './schemas';
import type { ApiVersionPluginOptions, VersionedRoute } from './types';

export type { ApiVersion, ApiVersionPluginOptions, ApiVersionRefs, ApiVersionRouteOptions, ApiVersionState, VersionedRoute } from './types';


// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would pull package.json into the build
const { version } = require('../package.json') as { version: string };      // require() is typed `any`

const SHARED = Symbol('hapi-apiv');


/** What all registrations on one server share. It is kept on the server's root realm. */
interface Shared {
    readonly registry: Registry;
    readonly pass: AliasPass;
    readonly gate: Gate;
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

        const root = rootOf(server.realm);
        const store: PluginsStates & { [SHARED]?: Shared } = root.plugins;

        const registry = store[SHARED]?.registry ?? new Registry(server.settings.router?.isCaseSensitive);
        const api = explain('Invalid plugin options', () => registry.add(validateOptions(options)));
        const { pass, gate } = store[SHARED] ??= install(server, registry, api);

        if (registry.mount) {
            root.modifiers.route.prefix = registry.mount;
        }

        if (api.settings.enabled && gate.isIdle) {
            server.ext('onRequest', (request, h) => {

                pass.run();
                return gate.onRequest(request, h);
            });
        }

        gate.open(api);
        pass.invalidate();
    }
};

export default plugin;


function install(server: Server, registry: Registry, first: Api): Shared {

    const catalogue = new Catalogue(server, registry);
    const pass = new AliasPass(server, catalogue);

    server.decorate('server', 'routev', function (this: Server, routes: VersionedRoute | VersionedRoute[]): void {

        for (const route of [routes].flat()) {
            routev(catalogue, first, this, route);
        }
    });

    server.expose('versions', () => {

        pass.run();
        return listVersions(catalogue);
    });

    pass.attach();
    return { registry, pass, gate: new Gate(catalogue) };
}
