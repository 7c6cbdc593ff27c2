// One route, in one version, as an OpenAPI operation

import { changesByRoute } from '../../changes/targets';
import { hostsOf } from '../../hapi/settings';
import { validationOf } from '../../hapi/validators';
import type { Preferences } from '../../joi/schema';
import type { Api } from '../../model/api';
import type { Change } from '../../model/changes';
import type { Entry } from '../../routes/entry';
import { compact, type Json, unlessEmpty } from '../json';
import type { Endpoint } from './endpoints';
import { fillsOf } from './fills';
import { parametersOf } from './parameters';
import { preferencesRecordOf, routeRecordOf } from './records';
import { requestBodyOf } from './request-body';
import { responsesOf } from './responses';
import { swaggerOf } from './swagger';
import type { Writer } from './writer';


/** The operations of one document. */
export class Operations {

    readonly #writer: Writer;
    readonly #ids = new Set<unknown>();
    readonly #changes = new Map<Api, Map<Entry, Change[]>>();

    /** By the route that the app defined: its aliases that are no operations themselves. */
    readonly #aliases = new Map<Entry | undefined, Entry[]>();

    constructor(writer: Writer) {

        this.#writer = writer;

        for (const alias of writer.context.catalogue.all().filter(({ kind }) => kind === 'default' || kind === 'override')) {
            this.#aliases.set(alias.original, [...this.#aliases.get(alias.original) ?? [], alias]);
        }
    }

    /** `names` are those of the path's parameters in the document, which may not be the route's own. */
    describe(endpoint: Endpoint, names: readonly string[]): Json {

        const writer = this.#writer;
        const { entry, api, version } = endpoint;
        const { route, lifetime } = entry;
        const { description, notes = [], tags = [] } = route.settings;

        const validators = writer.context.converter.validators(route, api, version);
        const changes = this.#changesLacked(endpoint);
        const deprecation = lifetime.deprecation ?? api.deprecations.get(version);
        const hosts = hostsOf(route).filter((host) => host !== '*');

        const operation = {
            operationId: this.#idOf(endpoint),
            summary: description,
            description: [notes].flat().join('\n\n') || undefined,
            tags: unlessEmpty([tags].flat().filter((tag) => !api.versions.at(tag) && !(writer.readsSwagger && tag === 'api'))),
            deprecated: deprecation ?? swaggerOf(writer, route).deprecated ? true : undefined,
            'x-sunset': deprecation?.sunset?.toISOString(),
            servers: unlessEmpty(hosts.map((host) => ({ url: `//${host}` }))),
            ...parametersOf(writer, endpoint, names, validators),
            requestBody: requestBodyOf(writer, endpoint, validators.payload),
            responses: responsesOf(writer, endpoint, validators, changes.some(({ conversions }) => conversions.response))
        };

        const preferences: Preferences = { ...validationOf(route).validate.options };

        if (writer.isFormat1) {
            return compact({ ...operation, 'x-joi': preferences.convert === false ? { convert: false } : undefined });
        }

        const aliases = (this.#aliases.get(entry.original ?? entry) ?? []).filter((alias) => (alias.version ?? version) === version);

        return compact({
            ...operation,
            'x-joi': unlessEmpty(preferencesRecordOf(preferences)),
            'x-hapi': unlessEmpty(routeRecordOf(writer, endpoint, validators, aliases)),
            'x-fill': unlessEmpty(fillsOf(writer, endpoint, validators, changes))
        });
    }

    // A route may be several operations, and only the first gets the id that it has for hapi-swagger

    #idOf({ entry, operationId }: Endpoint): string {

        const { id } = swaggerOf(this.#writer, entry.route);
        const chosen = typeof id === 'string' && !this.#ids.has(id) ? id : operationId;

        this.#ids.add(chosen);
        return chosen;
    }

    // Those that name the route, oldest first

    #changesLacked({ entry, api, version }: Endpoint): Change[] {

        const byRoute = this.#changes.get(api) ?? changesByRoute(this.#writer.context.catalogue, api, false);

        this.#changes.set(api, byRoute);
        return (byRoute.get(entry.original ?? entry) ?? []).filter(({ index }) => index >= api.firstChangeAfter(version));
    }
}
