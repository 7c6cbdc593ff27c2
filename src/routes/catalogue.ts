import type { RequestRoute, RouteSettings, Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { Aliaser } from '../hapi/alias';
import type { ExtensionOrder } from '../hapi/extension-order';
import { PartialRouter } from '../hapi/router';
import { hostsOf } from '../hapi/settings';
import type { Api } from '../model/api';
import type { Registry } from '../model/registry';
import type { Version } from '../model/versions';
import { Conflicts } from './conflicts';
import { type Declaration, type Entry, nameOf } from './entry';


interface Expected {
    readonly name: string;
    readonly declaration: Declaration;
    entry?: Entry;
}


/** Every route of the server: where it is, and which version it answers for. */
export class Catalogue {

    readonly registry: Registry;

    /** The router need not be asked about any other version. With `stripVersion`, there are often none. */
    readonly versionsWithRoutes = new Set<Version | undefined>();

    /** Whether a request outside every base can have anything to do with the plugin. */
    hasOverrides = false;

    // table() and match() give different objects for one route, with the same settings

    readonly #entries = new Map<RouteSettings, Entry>();

    readonly #conflicts = new Conflicts();
    readonly #routers = new Map<Version | undefined, PartialRouter>();
    readonly #server: Server;
    readonly #order: ExtensionOrder;
    readonly #aliaser: Aliaser;
    #expected: Expected | undefined;

    constructor(server: Server, registry: Registry, order: ExtensionOrder) {

        this.registry = registry;
        this.#server = server;
        this.#order = order;
        this.#aliaser = new Aliaser(server, order);
    }

    get(route: RequestRoute): Entry | undefined {

        return this.#entries.get(route.settings);
    }

    all(): Entry[] {

        return [...this.#entries.values()];
    }

    /** The versioned routes of each version, in new arrays. */
    byVersion(): Map<Version | undefined, Entry[]> {

        const routes = new Map<Version | undefined, Entry[]>();

        for (const entry of this.all().filter(({ kind }) => kind === 'versioned')) {
            const group = routes.get(entry.version) ?? [];
            group.push(entry);
            routes.set(entry.version, group);
        }

        return routes;
    }

    /** Takes note of a route that hapi has added. */
    record(route: RequestRoute): Entry {

        const expected = this.#expected?.name === nameOf(route) ? this.#expected : undefined;
        const reserved = this.#order.reserve(route);
        const { lifetime = {}, position = reserved } = expected?.declaration.original ?? {};
        const unclassified = { kind: 'outside', api: undefined, version: undefined, rest: '', fingerprint: '' } as const;
        const entry: Entry = { route, lifetime, position, ...unclassified, ...expected?.declaration };

        if (expected) {
            expected.entry = entry;
        }

        this.#entries.set(route.settings, entry);
        this.#routers.clear();
        this.#conflicts.add(entry);
        this.classify(entry);
        return entry;
    }

    /** Runs `add`, which adds the given route to hapi, and records it with its declaration. */
    adding(route: { method: string; path: string }, declaration: Declaration, add: () => void): Entry {

        const outer = this.#expected;
        const expected: Expected = { name: nameOf(route), declaration };

        this.#expected = expected;

        try {
            add();
        }
        catch (err) {
            const ofMethod = this.all().filter((entry) => entry.route.method === route.method.toLowerCase());
            const other = ofMethod.find((entry) => String(err).endsWith(`conflicts with existing ${entry.route.path}`));

            throw other?.inheritedFrom ? new Error(`it conflicts with ${describe(other)}`, { cause: err }) : err;
        }
        finally {
            this.#expected = outer;
        }

        Hoek.assert(expected.entry, `hapi did not add ${expected.name}`);
        return expected.entry;
    }

    /** Works out a route's kind. A later registration or version can change it. */
    classify(entry: Entry): void {

        const { route: { path, fingerprint }, belongsTo } = entry;

        this.#declareByPath(path);

        const parsed = this.registry.parse(path);

        entry.rest = parsed ? parsed.rest : path;
        entry.fingerprint = fingerprint.slice(path.length - entry.rest.length);
        entry.api = (belongsTo ?? parsed)?.api;
        entry.version = (belongsTo ?? parsed)?.version;

        if (belongsTo) {
            entry.kind = belongsTo.kind;
            this.hasOverrides ||= belongsTo.kind === 'override';
        }
        else if (parsed) {
            entry.kind = parsed.version ? 'versioned' : parsed.isUnsupported ? 'unsupported' : 'neutral';
        }

        if (entry.kind === 'versioned') {
            this.versionsWithRoutes.add(entry.version);
        }
    }

    /** The route in the way of an alias of `source` at `prefix` followed by the source's `rest`. */
    conflict(source: Entry, prefix: string, host: string): Entry | undefined {

        return this.#conflicts.find(source.route.method, host, source.rest, this.registry.fold(prefix) + source.fingerprint || '/');
    }

    /** Adds an alias of `source` at `prefix` followed by the source's `rest`. */
    alias(source: Entry, prefix: string, declaration: Declaration, hosts = hostsOf(source.route)): Entry {

        const route = { method: source.route.method, path: prefix + source.rest || '/' };

        for (const host of hosts) {
            const other = this.conflict(source, prefix, host);
            if (other) {
                throw new Error(`its alias ${nameOf(route)} conflicts with ${describe(other)}`);
            }
        }

        const add = (): void => this.#aliaser.add(source.route, source.position, route, hosts);
        return this.adding(route, { ...declaration, original: source.original ?? source }, add);
    }

    /** Adds an alias of `original` by another method and path. */
    move(original: Entry, route: { method: string; path: string }, declaration: Declaration): Entry {

        const add = (): void => this.#aliaser.add(original.route, original.position, route, hostsOf(original.route));
        return this.adding(route, { ...declaration, original }, add);
    }

    /** The neutral routes that a version has. Made when it is first needed. */
    routerOf(api: Api, version: Version | undefined): PartialRouter {

        const has = (route: RequestRoute): boolean => {

            const entry = this.get(route);
            return entry?.kind === 'neutral' && entry.api === api && !entry.lifetime.absentIn?.has(version);
        };

        const router = this.#routers.get(version) ?? new PartialRouter(this.#server, has);

        this.#routers.set(version, router);
        return router;
    }

    // Without validVersions, a route declares a version by sitting under the plugin's `version` or under `v` and a number

    #declareByPath(path: string): void {

        const parsed = this.registry.parse(path);
        if (!parsed || parsed.api.versions.isClosed) {
            return;
        }

        const { api } = parsed;
        const segment = this.registry.fold(parsed.segment);
        const isPlain = segment !== '' && segment === this.registry.fold(api.segment);

        if ((isPlain || /^v(?:0|[1-9]\d*)$/.test(segment)) && !api.versions.find(segment)) {
            api.versions.declare(isPlain ? api.segment : segment);
        }
    }
}


// A route that is in another's way

function describe({ route, original, inheritedFrom }: Entry): string {

    const name = original ? `${nameOf(route)}, an alias of ${nameOf(original.route)}` : nameOf(route);

    return !inheritedFrom ? name : `${name}, which that version has already inherited, and hapi cannot remove a route. Add a version's own routes ` +
        'before start-up ends and before the first request or call of versions(), or give the older route plugins.apiv.until.';
}
