import { hostsOf } from '../hapi/settings';
import type { Entry } from './entry';


/**
 * Which route holds each fingerprint in hapi's router. hapi finds a conflict only after it has added part of the
 * new route, and does not say where an alias came from, so aliases are checked here first.
 */
export class Conflicts {

    readonly #tables = new Map<string, Map<string, Entry>>();

    add(entry: Entry): void {

        const { method, path, fingerprint } = entry.route;

        for (const host of hostsOf(entry.route)) {
            const key = `${method} ${host}`;
            const table = this.#tables.get(key) ?? new Map<string, Entry>();
            this.#tables.set(key, table);

            for (const held of fingerprintsOf(path, fingerprint)) {
                table.set(held, entry);
            }
        }
    }

    /** The route that hapi would not let a new one stand beside. */
    find(method: string, host: string, path: string, fingerprint: string): Entry | undefined {

        const table = this.#tables.get(`${method} ${host}`);
        const candidates = fingerprintsOf(path, fingerprint);

        if (fingerprint.endsWith('/#')) {
            candidates.push(fingerprint.replace(/#$/, '?/#'), fingerprint.replace(/\/\?\/#$/, '/#'));        // /{a*} and /{a}/{b*} conflict
        }

        return candidates.map((candidate) => table?.get(candidate)).find(Boolean);
    }
}


// /users/{id?} holds /users as well

function fingerprintsOf(path: string, fingerprint: string): string[] {

    return /\/\{\w+\?\}$/.test(path) ? [fingerprint, fingerprint.slice(0, -2) || '/'] : [fingerprint];
}
