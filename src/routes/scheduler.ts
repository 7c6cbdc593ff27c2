import type { RequestRoute, Server } from '@hapi/hapi';

import { countExtensions, type ExtensionOrder } from '../hapi/extension-order';
import { afterPreStart } from '../hapi/start-up';
import type { Catalogue } from './catalogue';
import { corsWarnings } from './cors';
import { type Entry, nameOf } from './entry';
import { inherit } from './inherit';
import { applyOverrides } from './overrides';
import { doubledPaths } from './routev';
import { tag } from './tags';


/** Runs each time that the aliases are complete. If it throws, it runs again the next time. */
type OnUpdate = (warn: (message: string) => void) => void;


/** Decides when aliases are made: at start-up, and later for the routes that come later. */
export class Scheduler {

    readonly #server: Server;
    readonly #catalogue: Catalogue;
    readonly #order: ExtensionOrder;
    readonly #onUpdate: OnUpdate;
    readonly #warned = new Set<string>();
    readonly #pending: Entry[] = [];

    /** Routes that came before the plugin, so that it did not see where their own extensions stand. */
    readonly #unordered = new Set<Entry>();

    #isStale = true;
    #isAnnounced = false;
    #isPastStartUp = false;
    #failure: { error: unknown } | undefined;

    /** Takes in the routes that exist, and each later one. */
    constructor(server: Server, catalogue: Catalogue, order: ExtensionOrder, onUpdate: OnUpdate) {

        this.#server = server;
        this.#catalogue = catalogue;
        this.#order = order;
        this.#onUpdate = onUpdate;

        const existing = new Map(server.table().map((route) => [route.settings, route]));       // Listed once for each vhost
        const hasExtensions = this.#order.hasOthersThan([...existing.values()]);

        for (const route of existing.values()) {
            const entry = this.#catalogue.record(route);
            this.#pending.push(entry);

            if (hasExtensions && countExtensions(route)) {
                this.#unordered.add(entry);
            }
        }

        server.events.on('route', (route) => this.#onRoute(route));
    }

    /** Joins the server's start-up, or makes up for it. */
    attach(): void {

        const server = this.#server;

        const startUp = (): void => {

            this.run();
            this.#isPastStartUp = true;
        };

        // Inheritance waits for the last onPreStart extension, which may yet declare a newer version's route

        afterPreStart(server, startUp);

        try {
            server.ext('onPreStart', () => this.#attempt(() => this.#declarePending()));
        }
        catch {

            // The only way to learn that start-up has begun. Until the server has started, onPreStart may still be running.

            if (server.info.started) {
                startUp();
            }
            else {
                this.#declarePending();
                this.#isPastStartUp = true;
            }
        }
    }

    /** A new registration can change what the routes mean. */
    invalidate(): void {

        this.#isStale = true;
    }

    /** Makes the routes ready to serve. Every request calls it, because `server.inject` needs no start-up. */
    run(): void {

        this.updateAliases();

        if (!this.#isAnnounced) {
            this.#onUpdate((message) => this.#warn(message));
            this.#isAnnounced = true;
        }
    }

    updateAliases(): void {

        if (this.#isStale) {
            this.#isAnnounced = false;
            this.#attempt(() => this.#update());

            if (this.#failure) {
                throw this.#failure.error;
            }

            this.#isStale = false;
        }
    }

    #onRoute(route: RequestRoute): void {

        const entry = this.#catalogue.record(route);
        this.#isStale = true;

        if (entry.original) {
            return;
        }

        if (this.#isPastStartUp) {
            this.#declare(entry);
        }
        else {
            this.#pending.push(entry);
        }
    }

    // Routes cannot be removed, so a failure cannot be mended: it is kept, and thrown at every start-up

    #attempt(action: () => void): void {

        try {
            if (!this.#failure) {
                action();
            }
        }
        catch (error) {
            this.#failure = { error };
        }
    }

    #declarePending(): void {

        for (const entry of this.#pending.splice(0)) {
            this.#catalogue.classify(entry);
            this.#declare(entry);
        }
    }

    #update(): void {

        const catalogue = this.#catalogue;

        this.#declarePending();
        catalogue.all().forEach((entry) => catalogue.classify(entry));

        // Inheritance waits for this update even after start-up, so that it sees a batch of new routes whole

        for (const api of catalogue.registry.apis.filter(({ settings }) => settings.enabled)) {
            inherit(catalogue, api);
        }

        const entries = catalogue.all().filter(({ api }) => api?.settings.enabled);

        entries.forEach(tag);

        [...corsWarnings(entries), ...doubledPaths(catalogue.registry, entries)].forEach((warning) => this.#warn(warning));

        if (!this.#order.isSupported) {
            this.#warn('This hapi does not let hapi-apiv order extensions: the plugin\'s, and an alias\'s own, run after all that were added before them.');
        }

        for (const { original } of entries) {
            if (original && this.#unordered.has(original)) {
                this.#warn(`${nameOf(original.route)} has its own extensions and was added before hapi-apiv, so in its aliases they run after ` +
                    'every extension added before hapi-apiv. Register hapi-apiv before adding the route.');
            }
        }
    }

    #declare(entry: Entry): void {

        const { api, route } = entry;

        if (route.settings.plugins?.apiv === undefined) {
            return;
        }

        if (api?.settings.enabled) {
            applyOverrides(this.#catalogue, entry, api);
        }
        else if (!api && this.#catalogue.registry.apis.some(({ settings }) => settings.enabled)) {
            this.#warn(`plugins.apiv on ${nameOf(route)} is skipped because the route is outside the base. Add the route under the base: ` +
                'for a prefix, await the registration of hapi-apiv in a register() call of its own first, and give a plugin\'s routes.prefix in the second argument of register().');
        }
    }

    #warn(message: string): void {

        if (!this.#warned.has(message)) {
            this.#warned.add(message);
            this.#server.log(['apiv', 'warn'], message);
        }
    }
}
