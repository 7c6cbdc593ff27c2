import type { Api } from '../api';
import type { Version } from '../versions';
import type { Catalogue } from './catalogue';
import type { Entry } from './entry';
import { hostsOf } from './hapi';


/**
 * Gives each version an alias of the routes it lacks. A version inherits only from the one just before it,
 * aliases included, so a route that has ended or been replaced cannot come back.
 */
export function inherit(catalogue: Catalogue, api: Api): void {

    const routes = catalogue.byVersion();
    const { list } = api.versions;

    let older: Entry[] = [];

    for (const [index, version] of list.entries()) {
        const head = api.pathOf(version);
        const own = routes.get(version) ?? [];

        for (const source of older) {
            const { fallback = api.settings.fallback, until } = source.lifetime;
            if (!fallback || (until && list.indexOf(until) < index)) {
                continue;
            }

            const hosts = hostsOf(source.route).filter((host) => !catalogue.occupant(source, head, host));
            if (hosts.length) {
                own.push(catalogue.alias(source, head, { inheritedFrom: declaredIn(source) }, hosts));
            }
        }

        older = own;
    }
}


function declaredIn({ origin, version }: Entry): Version | undefined {

    return origin.inheritedFrom ?? version;
}
