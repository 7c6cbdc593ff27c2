// One route, in one version, as an OpenAPI operation

import { changesByRoute } from '../../changes/routes/targets';
import { hostsOf } from '../../hapi/settings';
import type { Api } from '../../model/api';
import type { Change } from '../../model/changes';
import type { Entry } from '../../routes/entry';
import { type Json, unlessEmpty } from '../json';
import type { Endpoint } from './endpoints';
import { fillsOf, hasFill } from './fills';
import type { Memory } from './memory';
import { parametersOf } from './parameters';
import { routeRecordsOf } from './records';
import { requestBodyOf } from './request-body';
import { responsesOf } from './responses';
import { swaggerOf } from './swagger';
import { isEmpty, type Writer } from './writer';


/** The operations of one document. */
export class Operations {

    readonly #writer: Writer;
    readonly #memory: Memory;
    readonly #ids = new Set<unknown>();
    readonly #hasFills: boolean;
    readonly #changes = new Map<Api, Map<Entry, Change[]>>();

    /** By the route that the app defined: its aliases that are no operations themselves. */
    readonly #aliases = new Map<Entry | undefined, Entry[]>();

    constructor(writer: Writer, memory: Memory) {

        const { catalogue } = writer.context;

        this.#writer = writer;
        this.#memory = memory;
        this.#hasFills = !writer.isFormat1 && catalogue.registry.apis.some(({ changes }) => changes.some(hasFill));

        for (const alias of catalogue.all().filter(({ kind }) => kind === 'default' || kind === 'override')) {
            this.#aliases.set(alias.original, [...this.#aliases.get(alias.original) ?? [], alias]);
        }
    }

    /** `names` are those of the path's parameters in the document, which may not be the route's own. */
    describe(endpoint: Endpoint, names: readonly string[]): Json {

        const writer = this.#writer;
        const { entry, api, version, method, omitted, versionParameter } = endpoint;
        const { route, lifetime } = entry;
        const { description, notes = [], tags = [] } = route.settings;

        const validators = writer.context.converter.validators(route, api, version, writer.isFormat1 ? undefined : method);
        const changes = this.#changesLacked(endpoint);
        const deprecation = lifetime.deprecation ?? api.deprecations.get(version);
        const hosts = hostsOf(route).filter((host) => host !== '*');

        const aliases = (this.#aliases.get(entry.original ?? entry) ?? []).filter((alias) => (alias.version ?? version) === version);
        const aliasPaths = aliases.map((alias) => alias.route.path.replace(/\{\w+/g, '{')).sort();

        const form = `${method} ${omitted}`;
        const parameterInputs = [validators.query, names.join(), versionParameter?.name, versionParameter?.value];
        const parameters = this.#memory.recall(route, `parameters ${form}`, parameterInputs, () => {

            return parametersOf(writer, endpoint, names, validators);
        });

        const recordInputs = [Boolean(validators.payload), isEmpty(validators.payload), aliasPaths.join()];
        const records = this.#memory.recall(route, `records ${form}`, recordInputs, () => {

            return routeRecordsOf(writer, endpoint, validators, aliasPaths);
        });

        return {
            operationId: this.#idOf(endpoint),
            summary: description,
            description: [notes].flat().join('\n\n') || undefined,
            tags: unlessEmpty([tags].flat().filter((tag) => !api.versions.at(tag) && !(writer.readsSwagger && tag === 'api'))),
            deprecated: deprecation ?? swaggerOf(writer, route).deprecated ? true : undefined,
            'x-sunset': deprecation?.sunset?.toISOString(),
            servers: unlessEmpty(hosts.map((host) => ({ url: `//${host}` }))),
            parameters: parameters.parameters,
            'x-parameters': parameters['x-parameters'],
            requestBody: requestBodyOf(writer, endpoint, validators.payload),
            responses: responsesOf(writer, endpoint, validators, changes.some(({ conversions }) => conversions.response)),
            'x-joi': records['x-joi'],
            'x-hapi': records['x-hapi'],
            'x-fill': this.#hasFills ? unlessEmpty(fillsOf(writer, endpoint, validators, changes)) : undefined
        };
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
