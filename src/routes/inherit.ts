import { hostsOf } from '../hapi/settings';
import type { Api } from '../model/api';
import type { Catalogue } from './catalogue';
import type { Entry } from './entry';


/**
 * Gives each version an alias of the routes it lacks. A version inherits only from the last one before it that is
 * no preview, aliases included, so a route that has ended or been replaced cannot come back.
 */
export function inherit(catalogue: Catalogue, api: Api): void {

    const routes = catalogue.byVersion();
    const { list } = api.versions;

    let older: Entry[] = [];

    for (const [index, version] of list.entries()) {
        const prefix = api.pathOf(version);
        const own = routes.get(version) ?? [];

        for (const source of older) {
            const { fallback = api.settings.fallback, until } = source.lifetime;
            if (!fallback || (until && list.indexOf(until) < index)) {
                continue;
            }

            const hosts = hostsOf(source.route).filter((host) => !catalogue.conflict(source, prefix, host));
            if (hosts.length) {
                own.push(catalogue.alias(source, prefix, { inheritedFrom: source.inheritedFrom ?? source.version }, hosts));
            }
        }

        older = version.isPreview ? older : own;
    }
}
