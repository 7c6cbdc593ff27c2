import type { ServerRealm } from '@hapi/hapi';

import { prefixOf, rootOf, setPrefix } from '../hapi/realm';
import type { Registry } from '../model/registry';


/** Puts the registry's prefix on the realm that registers the plugin, and on each one around it. */
export function applyPrefix(registry: Registry, { parent }: ServerRealm): void {

    if (parent) {

        // The prefix takes the place of one that the root had, which a plugin's realm has in front of its own

        const own = without(registry, prefixOf(rootOf(parent)), ownPrefix(registry, parent));

        setPrefix(parent, registry.prefix + (parent.parent ? own : ''));
        applyPrefix(registry, parent);
    }
}


/** A realm's prefix, less the part that came from this plugin. */
export function ownPrefix(registry: Registry, realm: ServerRealm): string {

    return without(registry, registry.prefix, prefixOf(realm));
}


function without(registry: Registry, start: string, prefix: string): string {

    return registry.isUnder(registry.fold(start), prefix) ? prefix.slice(start.length) : prefix;
}
