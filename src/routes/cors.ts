import { corsOf, hostsOf } from '../hapi/settings';
import { type Entry, nameOf } from './entry';


/**
 * Warnings about versions of one route that allow different CORS origins. One of them answers every preflight
 * for the unversioned URL, so a browser would be held to the origins of a version it did not ask for.
 */
export function corsWarnings(entries: readonly Entry[]): string[] {

    const negotiated = new Set(entries.filter(({ kind }) => kind === 'default').map(({ api }) => api));
    const first = new Map<string, Entry>();
    const warnings = new Map<string, string>();

    for (const entry of entries) {
        const { api, route } = entry;
        if (entry.kind !== 'versioned' || !(api?.versions.isClosed || negotiated.has(api))) {
            continue;
        }

        for (const host of hostsOf(route)) {
            const key = `${route.method} ${host} ${api?.base} ${entry.fingerprint}`;
            const other = first.get(key);

            if (!other) {
                first.set(key, entry);
            }
            else if (!warnings.has(key) && originsOf(other) !== originsOf(entry)) {
                warnings.set(key, `${nameOf(other.route)} and ${nameOf(route)} allow different CORS origins, but a preflight names no version, so one answers for both. Give them the same cors.origin.`);
            }
        }
    }

    return [...warnings.values()];
}


function originsOf({ route }: Entry): string {

    const cors = corsOf(route);
    return cors ? [cors.origin].flat().sort().join(' ') : '';
}
