import type { RequestRoute, Server } from '@hapi/hapi';

import { scopesOf } from '../hapi/settings';
import { compileValidator, responseSchemaOf, validationOf, type Validator } from '../hapi/validators';
import { isSchema } from '../joi/schema';
import type { Api } from '../model/api';
import type { Change, Conversion, Source } from '../model/changes';
import { Part } from './part';
import type { Timeline } from './timeline';


/** What changes mean for one route and its aliases. It has only the parts that some change touches. */
export interface ChangedRoute {
    readonly api: Api;
    readonly route: RequestRoute;
    readonly query: Part | undefined;
    readonly payload: Part | undefined;

    /** For `response.schema`. */
    readonly response: Part | undefined;

    /** For each of `response.status`. */
    readonly statuses: ReadonlyMap<number, Part | undefined>;

    /** The changes that have an `onPreResponse`, newest first. */
    readonly extensions: readonly Change[];

    /** What the route's scopes read, such as `['payload', 'owner']`. */
    readonly scopePaths: readonly string[][];

    /** Why a route that was added to a running server cannot be served. */
    failure?: unknown;
}


/** The validators of a route that can differ by version. */
export interface Validators {
    readonly query: Validator;
    readonly payload: Validator;
    readonly response: Validator;
    readonly statuses: ReadonlyMap<number, Validator>;
}


const BODILESS = new Set([204, 205, 304]);


/** `changes` are those that name the route. Returns nothing if no change touches it. */
export function changedRoute(server: Server, api: Api, timeline: Timeline, route: RequestRoute, changes: readonly Change[]): ChangedRoute | undefined {

    const { validate, response } = validationOf(route);
    const conversionsOf = (source: Source): Conversion[] => changes.flatMap(({ conversions }) => conversions[source] ?? []);

    const part = (validator: Validator, isRequest: boolean, conversions: Conversion[]): Part | undefined => {

        if (!conversions.length && !(isSchema(validator) && timeline.touches(validator))) {
            return undefined;
        }

        const own = { conversions, compile: (was: unknown): Validator => compileValidator(route, was) };
        return new Part(timeline, { validator, isRequest, preferences: (isRequest ? validate : response).options, isPatch: route.method === 'patch', own });
    };

    const schema = responseSchemaOf(route);
    const byStatus = Object.entries(response.status ?? {}).map(([status, validator]) => ({ status: Number(status), validator }));
    const isConverted = (status: number): boolean => status < 400 && !BODILESS.has(status);
    const hasSchema = Boolean(schema) || byStatus.some(({ status, validator }) => validator && isConverted(status));

    // Where some successes have a schema, a `was` is about those

    const responsePart = (validator: Validator, status: number): Part | undefined => {

        const conversions = isConverted(status) ? conversionsOf('response') : [];
        return part(validator, false, validator || !hasSchema ? conversions : conversions.map((conversion) => ({ ...conversion, was: undefined })));
    };

    const changed = {
        api,
        route,
        query: part(validate.query, true, conversionsOf('query')),
        payload: route.method === 'get' ? undefined : part(validate.payload, true, conversionsOf('payload')),
        response: responsePart(schema, 200),
        statuses: new Map(byStatus.map(({ status, validator }) => [status, responsePart(validator, status)])),
        extensions: changes.filter(({ onPreResponse }) => onPreResponse).reverse(),
        scopePaths: scopesOf(server, route).flatMap(({ required, selection, forbidden }) => [...required, ...selection, ...forbidden]).flatMap(pathsIn)
    };

    return partsOf(changed).length || changed.extensions.length ? changed : undefined;
}


export function partsOf(changed: ChangedRoute): Part[] {

    return [changed.query, changed.payload, ...responsesOf(changed)].filter((part) => part !== undefined);
}


export function responsesOf({ response, statuses }: ChangedRoute): Part[] {

    return [response, ...statuses.values()].filter((part) => part !== undefined);
}


/** For a client that lacks the changes from index `from` on. */
export function validatorsOf(route: RequestRoute, changed: ChangedRoute | undefined, from: number): Validators {

    const { validate, response } = validationOf(route);
    const of = (part: Part | undefined, unchanged: Validator): Validator => (part ? part.validator(from) : unchanged);

    return {
        query: of(changed?.query, validate.query),
        payload: of(changed?.payload, validate.payload),
        response: of(changed?.response, responseSchemaOf(route)),
        statuses: new Map(Object.entries(response.status ?? {}).map(([status, validator]) => [Number(status), of(changed?.statuses.get(Number(status)), validator)]))
    };
}


/** The part that a response belongs to, picked as hapi picks its schema. */
export function partFor({ response, statuses }: ChangedRoute, status: number): Part | undefined {

    return statuses.has(status) || status >= 400 ? statuses.get(status) : response;
}


function pathsIn(scope: string): string[][] {

    return [...scope.matchAll(/\{([^}]+)\}/g)].map(([, path]) => String(path).split('.'));
}
