import type { Entry } from './entry';
import { hostsOf } from './hapi';


/**
 * Which route holds each place in hapi's router. hapi finds a conflict only after it has added part of the
 * new route, and does not say where an alias came from, so aliases are checked here first.
 */
export class Slots {

    readonly #tables = new Map<string, Map<string, Entry>>();

    add(entry: Entry): void {

        const { method, path, fingerprint } = entry.route;

        for (const host of hostsOf(entry.route)) {
            const key = `${method} ${host}`;
            const table = this.#tables.get(key) ?? new Map<string, Entry>();
            this.#tables.set(key, table);

            for (const slot of slotsOf(path, fingerprint)) {
                table.set(slot, entry);
            }
        }
    }

    /** The route that hapi would not let a new one stand beside. */
    occupant(method: string, host: string, path: string, fingerprint: string): Entry | undefined {

        const table = this.#tables.get(`${method} ${host}`);
        const slots = slotsOf(path, fingerprint);

        if (fingerprint.endsWith('/#')) {
            slots.push(fingerprint.replace(/#$/, '?/#'), fingerprint.replace(/\/\?\/#$/, '/#'));        // /{a*} and /{a}/{b*} conflict
        }

        return slots.map((slot) => table?.get(slot)).find(Boolean);
    }
}


// /users/{id?} holds /users as well

function slotsOf(path: string, fingerprint: string): string[] {

    return /\/\{\w+\?\}$/.test(path) ? [fingerprint, fingerprint.slice(0, -2) || '/'] : [fingerprint];
}
