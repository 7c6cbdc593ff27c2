import type { RequestRoute, Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { ExtensionOrder } from '../hapi/extension-order';
import { RequestMark } from '../hapi/request-mark';
import { rebuildRoutes, type Validation, validationOf } from '../hapi/validators';
import { isSchema, type Schema } from '../joi/schema';
import type { Api } from '../model/api';
import type { Conversion, Field } from '../model/changes';
import type { Version } from '../model/versions';
import type { Catalogue } from '../routes/catalogue';
import type { Entry } from '../routes/entry';
import type { ApiVersion } from '../types';
import { kindsOf } from './fields';
import { functions } from './fields/functions';
import { replaceValidators, warningsFor } from './routes/attach';
import { type ChangedRoute, changedRoute } from './routes/changed-route';
import { Check } from './routes/check';
import { placeRoute } from './routes/moves';
import { Part } from './routes/part';
import { finishResponse } from './routes/pre-response';
import { finishRequest } from './routes/request';
import { changesByRoute } from './routes/targets';
import { type Validators, validatorsOf } from './routes/validators';
import { Histories } from './schemas/histories';
import { ValidatorVersions } from './schemas/versions';
import { ValueConverter } from './values/converter';
import { Notes } from './values/notes';


interface Converted {
    readonly histories: Histories;

    /** For `migrate`. */
    readonly parts: WeakMap<Schema, Part<ValueConverter>>;

    isChecked: boolean;
}


/** Puts the changes of a server's APIs on its routes. A server with none gets nothing added. */
export class Converter {

    readonly #server: Server;
    readonly #catalogue: Catalogue;
    readonly #order: ExtensionOrder;
    readonly #apis = new Map<Api, Converted>();

    /** By the settings that a route shares with its aliases. Undefined for a route that no change touches. */
    readonly #routes = new Map<Validation['validate'], ChangedRoute | undefined>();

    /** The routes that came before the extensions, which hapi cannot put first in them. */
    #earlier = new Set<Entry>();

    constructor(server: Server, catalogue: Catalogue, order: ExtensionOrder) {

        this.#server = server;
        this.#catalogue = catalogue;
        this.#order = order;
    }

    add(api: Api): void {

        if (api.changes.length && !this.#apis.has(api)) {
            if (!this.#apis.size) {
                this.#extend();
            }

            this.#apis.set(api, { histories: new Histories(api.changes), parts: new WeakMap(), isChecked: false });
        }
    }

    get(route: RequestRoute): ChangedRoute | undefined {

        return this.#routes.get(validationOf(route).validate);
    }

    /** A route's validators as a version has them. With a `method`, what each form adds to a `was` is in them too. */
    validators(route: RequestRoute, api: Api, version: Version, method?: string): Validators {

        const changed = this.get(route);
        const from = changed?.api.firstChangeAfter(changed.api === api ? version : undefined) ?? 0;

        return validatorsOf(route, changed, from, method);
    }

    /** Whether any change between two versions, in either order, converts a route's payload. No version counts as the newest. */
    payloadDiffers(route: RequestRoute, api: Api, a: Version | undefined, b: Version | undefined): boolean {

        const changed = this.get(route);
        const payload = changed?.api === api ? changed.payload : undefined;

        const lacked = (version: Version | undefined): number | undefined => {

            return payload?.versions.steps(api.firstChangeAfter(version)).filter(({ conversion }) => shapesRequest(conversion)).length;
        };

        return lacked(a) !== lacked(b);
    }

    /** Takes in the routes that are new. */
    update(warn: (message: string) => void): void {

        for (const [api, converted] of this.#apis) {
            const { histories, isChecked } = converted;
            const named = changesByRoute(this.#catalogue, api, !isChecked);
            const check = new Check(histories);
            const forAll = api.changes.filter(({ isForAll }) => isForAll);
            const routes = new Map<Entry, ChangedRoute | undefined>();

            for (const [entry, served] of this.#newRoutes(api)) {
                const changes = named.get(entry) ?? [];
                const target = { api, route: entry.route, changes, forAll: entry.api === api ? forAll : [] };
                const changed = changedRoute(this.#server, histories, target);

                routes.set(entry, changed);

                try {
                    const oldest = oldestOf(api, [...served, ...placeRoute(this.#catalogue, api, entry, changes)]);

                    if (changed) {
                        check.route(changed, api.firstChangeAfter(oldest));
                    }
                }
                catch (err) {
                    this.#fail(changed, err, isChecked);
                }
            }

            if (!isChecked) {
                for (const { name, resource } of check.finish(api.firstChangeAfter(api.versions.list[0]))) {
                    warn(`${name} has no effect on any route: no route's schemas have the resource "${resource?.name}"`);
                }
            }

            converted.isChecked = true;
            this.#attach(routes, warn);
        }
    }

    /** `server.plugins.apiv.migrate`. */
    migrate(schema: unknown, value: unknown, given: ApiVersion): unknown {

        const api = [...this.#apis.keys(), ...this.#catalogue.registry.apis].find(({ versions }) => versions.find(given));

        Hoek.assert(isSchema(schema), 'migrate() needs a joi schema');
        Hoek.assert(api, `migrate() needs a valid version, not ${given}`);

        const converted = this.#apis.get(api);
        if (!converted) {
            return value;
        }

        const part = converted.parts.get(schema) ?? migrating(new ValidatorVersions(converted.histories.response, schema));
        const converter = part.plan(api.firstChangeAfter(api.versions.find(given)));

        converted.parts.set(schema, part);
        return converter.convert(value, { request: undefined, options: undefined, notes: new Notes() });
    }

    // The two extensions go before every other, so that no extension of the app's sees a value half way

    #extend(): void {

        const server = this.#server;

        this.#earlier = new Set(this.#catalogue.all());
        server.decorate('request', Symbol('hapi-apiv mark'), (request) => RequestMark.put(request), { apply: true });

        this.#order.addFirst(server, 'onPreHandler', (request, h) => {

            const changed = this.get(request.route);
            return (changed && finishRequest(request, changed)) ?? h.continue;
        });

        this.#order.addFirst(server, 'onPreResponse', (request, h) => {

            const changed = this.get(request.route);
            return changed ? finishResponse(request, h, changed) : h.continue;
        });
    }

    // Each route that the app defined, with itself and its aliases. One outside every base goes with the first API.

    #newRoutes(api: Api): Map<Entry, Entry[]> {

        const [first] = this.#apis.keys();
        const routes = new Map<Entry, Entry[]>();

        for (const entry of this.#catalogue.all()) {
            const original = entry.original ?? entry;

            if ((original.api ?? first) === api && !this.#routes.has(validationOf(entry.route).validate)) {
                routes.set(original, [...routes.get(original) ?? [], entry]);
            }
        }

        return routes;
    }

    // A bad route that is added to a running server fails by itself, and does not take the others with it

    #fail(changed: ChangedRoute | undefined, err: unknown, isChecked: boolean): void {

        if (!changed || !isChecked || !this.#server.info.started) {
            throw err;
        }

        changed.failure = err;
    }

    #attach(routes: Map<Entry, ChangedRoute | undefined>, warn: (message: string) => void): void {

        const unvalidated = new Set<Validation['validate']>();

        for (const [entry, changed] of routes) {
            const { validate } = validationOf(entry.route);

            this.#routes.set(validate, changed);

            if (!changed) {
                continue;
            }

            if ((changed.query && !validate.query) || (changed.payload && !validate.payload)) {
                unvalidated.add(validate);
            }

            replaceValidators(changed);

            warningsFor(changed, this.#earlier.has(entry)).forEach(warn);
        }

        if (unvalidated.size) {
            rebuildRoutes(this.#server, (route) => unvalidated.has(validationOf(route).validate));
        }
    }
}


function migrating(versions: ValidatorVersions): Part<ValueConverter> {

    return new Part(versions, {}, (part, from) => new ValueConverter(versions, versions.steps(from), from, part.preferences));
}


// A change that has only a `down` leaves a request as it is

function shapesRequest({ fields, was, up }: Conversion): boolean {

    const shapes = (field: Field): boolean => Boolean(field.up) || kindsOf(field).some((kind) => kind !== functions);
    return Boolean(was ?? up) || fields.some(shapes);
}


// The oldest version that one of a route's entries serves

function oldestOf(api: Api, entries: readonly Entry[]): Version | undefined {

    const serves = ({ kind, version: own, lifetime }: Entry, version: Version): boolean => {

        return (kind === 'neutral' || own === version) && !lifetime.absentIn?.has(version);
    };

    return api.versions.list.find((version) => entries.some((entry) => serves(entry, version)));
}
