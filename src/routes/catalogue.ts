import type { RequestRoute, RouteSettings, Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { Api } from '../api';
import type { Place, Registry } from '../registry';
import type { Version } from '../versions';
import { type Entry, nameOf, type Origin } from './entry';
import { Aliaser, hostsOf } from './hapi';
import { ANY_SEGMENT, segmentsAfter } from './reach';
import { Slots } from './slots';


interface Expected {
    readonly name: string;
    readonly origin: Origin;
    entry?: Entry;
}


/** Every route of the server: where it is, and which version it answers for. */
export class Catalogue {

    readonly registry: Registry;

    /** Whether a request outside every base can have anything to do with the plugin. */
    hasPinned = false;

    // table() and match() give different objects for one route, with the same settings

    readonly #entries = new Map<RouteSettings, Entry>();

    readonly #firstSegments = new Map<Api, Set<string>>();
    readonly #slots = new Slots();
    readonly #aliaser: Aliaser;
    #expected: Expected | undefined;

    constructor(server: Server, registry: Registry) {

        this.registry = registry;
        this.#aliaser = new Aliaser(server);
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

        for (const entry of this.all().filter(({ role }) => role === 'versioned')) {
            const group = routes.get(entry.version) ?? [];
            group.push(entry);
            routes.set(entry.version, group);
        }

        return routes;
    }

    /** False if no route can match a URL there, which is quicker to find than by asking the router. */
    mayMatch({ api, segment }: Place): boolean {

        const { fold } = this.registry;

        let segments = this.#firstSegments.get(api);
        if (!segments) {
            segments = segmentsAfter(fold(api.base), this.all());
            this.#firstSegments.set(api, segments);
        }

        return segments.has(fold(segment)) || segments.has(ANY_SEGMENT);
    }

    /** Takes note of a route that hapi has added. */
    record(route: RequestRoute): Entry {

        const expected = this.#expected?.name === nameOf(route) ? this.#expected : undefined;
        const origin = expected?.origin ?? {};
        const entry: Entry = { route, origin, lifetime: origin.original?.lifetime ?? {}, role: 'outside', api: undefined, version: undefined, rest: '', shape: '' };

        if (expected) {
            expected.entry = entry;
        }

        this.#entries.set(route.settings, entry);
        this.#firstSegments.clear();
        this.#slots.add(entry);
        this.place(entry);
        return entry;
    }

    /** Runs `add`, which adds the given route to hapi, and records it with its origin. */
    adding(route: { method: string; path: string }, origin: Origin, add: () => void): Entry {

        const outer = this.#expected;
        const expected: Expected = { name: nameOf(route), origin };

        this.#expected = expected;

        try {
            add();
        }
        finally {
            this.#expected = outer;
        }

        Hoek.assert(expected.entry, `hapi did not add ${expected.name}`);
        return expected.entry;
    }

    /** Works out a route's role. A later registration or version can change it. */
    place(entry: Entry): void {

        const { path, fingerprint } = entry.route;
        const { bound } = entry.origin;

        this.#declareByPath(path);

        const place = this.registry.locate(path);

        entry.rest = place ? place.rest : path;
        entry.shape = fingerprint.slice(path.length - entry.rest.length);
        entry.api = (bound ?? place)?.api;
        entry.version = (bound ?? place)?.version;

        if (bound) {
            entry.role = bound.role;
            this.hasPinned ||= bound.role === 'pinned';
        }
        else if (place) {
            entry.role = place.version ? 'versioned' : place.isStray ? 'stray' : 'neutral';
        }
    }

    /** The route in the way of an alias of `source` at `head` followed by the source's `rest`. */
    occupant(source: Entry, head: string, host: string): Entry | undefined {

        return this.#slots.occupant(source.route.method, host, source.rest, this.registry.fold(head) + source.shape || '/');
    }

    /** Adds an alias of `source` at `head` followed by the source's `rest`. Every alias is made here. */
    alias(source: Entry, head: string, origin: Origin, hosts = hostsOf(source.route)): Entry {

        const route = { method: source.route.method, path: head + source.rest || '/' };

        for (const host of hosts) {
            const other = this.occupant(source, head, host);
            if (other) {
                const { original } = other.origin;
                throw new Error(`its alias ${nameOf(route)} conflicts with ${nameOf(other.route)}${original ? `, an alias of ${nameOf(original.route)}` : ''}`);
            }
        }

        return this.adding(route, { ...origin, original: source.origin.original ?? source }, () => this.#aliaser.add(source.route, route.path, hosts));
    }

    // Without validVersions, a route declares a version by sitting under the plugin's `version` or under `v` and a number

    #declareByPath(path: string): void {

        const place = this.registry.locate(path);
        if (!place || place.api.versions.isClosed) {
            return;
        }

        const { api } = place;
        const segment = this.registry.fold(place.segment);
        const isPlain = segment !== '' && segment === this.registry.fold(api.segment);

        if ((isPlain || /^v(?:0|[1-9]\d*)$/.test(segment)) && !api.versions.find(segment)) {
            api.versions.declare(isPlain ? api.segment : segment);
        }
    }
}
