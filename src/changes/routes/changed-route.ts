import type { Request, RequestRoute, Server } from '@hapi/hapi';

import { scopesOf } from '../../hapi/settings';
import { compileValidator, responseSchemaOf, validationOf, type Validator } from '../../hapi/validators';
import { isSchema } from '../../joi/schema';
import type { Api } from '../../model/api';
import type { Change, Conversion, Source } from '../../model/changes';
import type { Histories } from '../schemas/histories';
import type { History } from '../schemas/history';
import { ValidatorVersions } from '../schemas/versions';
import { versionOf } from './exchange';
import { Part } from './part';
import { RequestPlan } from './request-plan';
import { ResponsePlan } from './response-plan';


/** What changes mean for one route and its aliases. It has only the parts that some change touches. */
export interface ChangedRoute {
    readonly api: Api;
    readonly histories: Histories;
    readonly route: RequestRoute;
    readonly query: Part<RequestPlan> | undefined;
    readonly payload: Part<RequestPlan> | undefined;

    /** For `response.schema`. */
    readonly response: Part<ResponsePlan> | undefined;

    /** For each of `response.status`. */
    readonly statuses: ReadonlyMap<number, Part<ResponsePlan> | undefined>;

    /** The changes that have a `status` or an `onPreResponse`, oldest first: those that name the route, and those for all. */
    readonly finishing: readonly Change[];
    readonly finishingAll: readonly Change[];

    /** What the route's scopes read, such as `['payload', 'owner']`. */
    readonly scopePaths: readonly string[][];

    /** Why a route that was added to a running server cannot be served. */
    failure?: unknown;
}


const BODILESS = new Set([204, 205, 304]);


/** What is known of a route, to work out what changes mean for it. */
export interface Target {
    readonly api: Api;
    readonly route: RequestRoute;

    /** Those that name it. */
    readonly changes: readonly Change[];

    /** Those for every route. All routes share the list. */
    readonly forAll: readonly Change[];
}


/** Returns nothing if no change touches the route. */
export function changedRoute(server: Server, histories: Histories, { api, route, changes, forAll }: Target): ChangedRoute | undefined {

    const { validate, response } = validationOf(route);
    const conversionsOf = (source: Source): Conversion[] => changes.flatMap(({ conversions }) => conversions[source] ?? []);

    const versionsOf = (history: History, validator: Validator, conversions: Conversion[]): ValidatorVersions | undefined => {

        if (!conversions.length && !(isSchema(validator) && histories.touches(validator))) {
            return undefined;
        }

        return new ValidatorVersions(history, validator, { conversions, compile: (was) => compileValidator(route, was) });
    };

    const inputPart = (source: 'query' | 'payload'): Part<RequestPlan> | undefined => {

        const versions = versionsOf(histories.request, validate[source], conversionsOf(source));
        return versions && new Part(versions, validate.options, (part, from) => new RequestPlan(part, from, route.settings.bind));
    };

    const schema = responseSchemaOf(route);
    const byStatus = Object.entries(response.status ?? {}).map(([status, validator]) => ({ status: Number(status), validator }));
    const hasSchema = Boolean(schema) || byStatus.some(({ status, validator }) => validator && isConverted(status));

    const responsePart = (validator: Validator, status: number): Part<ResponsePlan> | undefined => {

        // Where some successes have a schema, a `was` is about those

        const own = isConverted(status) ? conversionsOf('response') : [];
        const conversions = validator || !hasSchema ? own : own.map((conversion) => ({ ...conversion, was: undefined }));
        const versions = versionsOf(histories.response, validator, conversions);

        return versions && new Part(versions, response.options ?? {}, (part, from) => new ResponsePlan(part, from, response.modify === true));
    };

    const scopes = scopesOf(server, route).flatMap(({ required, selection, forbidden }) => [...required, ...selection, ...forbidden]);

    const changed = {
        api,
        histories,
        route,
        query: inputPart('query'),
        payload: route.method === 'get' ? undefined : inputPart('payload'),
        response: responsePart(schema, 200),
        statuses: new Map(byStatus.map(({ status, validator }) => [status, responsePart(validator, status)])),
        finishing: changes.filter(({ statuses, onPreResponse }) => statuses ?? onPreResponse),
        finishingAll: forAll,
        scopePaths: scopes.flatMap(pathsIn)
    };

    return partsOf(changed).length || isFinished(changed, 0) ? changed : undefined;
}


/** Whether a client that lacks the changes from index `from` on lacks one with a `status` or an `onPreResponse`. */
export function isFinished({ finishing, finishingAll }: ChangedRoute, from: number): boolean {

    return Math.max(finishing.at(-1)?.index ?? -1, finishingAll.at(-1)?.index ?? -1) >= from;
}


/** Those changes, newest first. */
export function finishingFrom({ finishing, finishingAll }: ChangedRoute, from: number): Change[] {

    return [...finishing, ...finishingAll].filter(({ index }) => index >= from).sort((a, b) => b.index - a.index);
}


/** The index of the first change that a request's client lacks. */
export function firstLacked(request: Request, { api }: ChangedRoute): number {

    return api.firstChangeAfter(versionOf(request, api));
}


export function partsOf(changed: ChangedRoute): Part[] {

    return [changed.query, changed.payload, ...responsesOf(changed)].filter((part) => part !== undefined);
}


export function responsesOf({ response, statuses }: ChangedRoute): Part<ResponsePlan>[] {

    return [response, ...statuses.values()].filter((part) => part !== undefined);
}


/** The part that a response belongs to, picked as hapi picks its schema. */
export function partFor({ response, statuses }: ChangedRoute, status: number): Part<ResponsePlan> | undefined {

    return statuses.has(status) || status >= 400 ? statuses.get(status) : response;
}


// Whether a route's own conversion is for a response of this status

function isConverted(status: number): boolean {

    return status < 400 && !BODILESS.has(status);
}


function pathsIn(scope: string): string[][] {

    return [...scope.matchAll(/\{([^}]+)\}/g)].map(([, path]) => String(path).split('.'));
}
