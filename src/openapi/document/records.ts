// The settings of a route and of a version, as `x-hapi` and `x-apiv` record them

import type { Validators } from '../../changes/routes/validators';
import { authOf, corsOf } from '../../hapi/settings';
import { validationOf, type Validator } from '../../hapi/validators';
import type { Api } from '../../model/api';
import type { Settings } from '../../model/options';
import type { Version } from '../../model/versions';
import { canonical, compact, type Json, objectOf, sortedBy, unlessEmpty } from '../json';
import { ROUTE_OPTIONS, SERVER_OPTIONS } from '../settings/hapi';
import { PREFERENCES } from '../settings/joi';
import { PLUGIN_OPTIONS } from '../settings/plugin';
import { recordOf } from '../settings/table';
import type { Endpoint } from './endpoints';
import { meaningsOf } from './meanings';
import { refusalOf } from './parameters';
import { BODY_METHODS } from './request-body';
import { isEmpty, type Writer } from './writer';


/** The format of the documents that this release writes. */
export const FORMAT = 2;

/** The options that each registration of an API has its own of. */
const OWN_OPTIONS = [
    'versionHeader', 'vendorName', 'acceptParameter', 'queryParameter', 'getVersion', 'vary', 'invalidVersionErrorCode'
] as const;


interface Served {
    readonly api: Api;
    readonly version: Version;
}


/** An operation's `x-joi` and `x-hapi`. `aliases` are its other paths. */
export function routeRecordsOf(writer: Writer, endpoint: Endpoint, validators: Validators, aliases: string[]): Json {

    const preferences = objectOf(validationOf(endpoint.entry.route).validate.options);

    if (writer.isFormat1) {
        return { 'x-joi': preferences.convert === false ? { convert: false } : undefined };
    }

    return {
        'x-joi': unlessEmpty(preferencesRecordOf(preferences)),
        'x-hapi': unlessEmpty(optionsRecordOf(writer, endpoint, validators, aliases))
    };
}


function optionsRecordOf(writer: Writer, endpoint: Endpoint, validators: Validators, aliases: string[]): Json {

    const { entry: { route }, method } = endpoint;
    const { settings } = route;
    const { validate, response } = validationOf(route);
    const cors = corsOf(route);

    const headers = (...lists: string[][]): string[] => [...new Set(lists.flat().map((name) => name.toLowerCase()))].sort();

    return objectOf(dataOf(recordOf(ROUTE_OPTIONS, {
        ...settings,
        aliases,
        auth: authOf(writer.server, route),
        cors: cors && {
            ...cors,
            headers: headers(cors.headers, cors.additionalHeaders),
            exposedHeaders: headers(cors.exposedHeaders, cors.additionalExposedHeaders)
        },
        payload: method !== 'get' && { ...settings.payload, allow: settings.payload?.allow && 'listed' },
        response: { ...response, options: response.options && preferencesRecordOf(response.options) },
        validate: { ...validate, params: refusalOf(writer, endpoint), payload: rareBodyOf(method, validators.payload) }
    })));
}


// A DELETE with no validator takes any body, though its operation has none

function rareBodyOf(method: string, validator: Validator): unknown {

    if (!validator || method === 'get' || BODY_METHODS.includes(method)) {
        return true;
    }

    return isEmpty(validator) ? false : 'validated';
}


// Of the preferences that a route gives joi

function preferencesRecordOf(preferences: object): Json {

    const { convert } = objectOf(preferences);
    return objectOf(dataOf(recordOf(PREFERENCES, { ...preferences, convert: convert === true ? undefined : convert })));
}


/** `served` is the version in each API that has it. */
export function versionRecordOf({ server, isFormat1 }: Writer, served: readonly Served[]): Json {

    const lives = served.map(lifeOf);
    const segment = served[0]?.version.segment;

    if (isFormat1) {
        return { version: segment, preview: lives[0]?.preview, retires: lives[0]?.retires };
    }

    // The life that promises most is the document's, as that frees nothing too soon

    const ends = (date: unknown): string => (typeof date === 'string' ? date : 'never');
    const life = sortedBy(lives, ({ preview, retires, sunset }) => [!preview, ends(retires), ends(sunset)].join()).at(-1);

    const apis = served.map((each, index) => {

        const own = canonical(lives[index]) === canonical(life) ? undefined : lives[index];
        return [each.api.base || '/', { ...apiRecordOf(each), life: own }] as const;
    });

    const meanings = served.map(({ api, version }) => [api.base || '/', meaningsOf(api, version)] as const);
    const { router, query } = server.settings;

    return {
        format: FORMAT,
        version: segment,
        ...life,
        apis: Object.fromEntries(sortedBy(apis, ([base]) => base)),
        meanings: unlessEmpty(compact(Object.fromEntries(sortedBy(meanings, ([base]) => base)))),
        server: unlessEmpty(objectOf(dataOf(recordOf(SERVER_OPTIONS, { router, query }))))
    };
}


/** As JSON that depends on nothing but the value: not on a function's source, or on what an instance holds. */
export function dataOf(value: unknown, around: readonly unknown[] = []): unknown {

    if (value instanceof Date) {
        return value.toJSON();
    }

    if (typeof value !== 'object' || value === null) {
        return typeof value === 'function' ? 'function' : typeof value === 'bigint' ? String(value) : value;
    }

    const path = [...around, value];
    const inner = (item: unknown): unknown => (path.includes(item) ? 'object' : dataOf(item, path));

    if (Array.isArray(value)) {
        return value.map(inner);
    }

    if (![Object.prototype, null].includes(Reflect.getPrototypeOf(value))) {
        return 'object';
    }

    return Object.fromEntries(sortedBy(Object.entries(value), ([key]) => key).map(([key, item]) => [key, inner(item)]));
}


// Dates, never a status, which would depend on the clock

function lifeOf({ api, version }: Served): Json {

    const { date, sunset, retire } = api.deprecations.get(version) ?? {};

    return compact({
        preview: version.isPreview || undefined,
        deprecated: date?.toISOString(),
        sunset: sunset?.toISOString(),
        retires: retire ? sunset?.toISOString() : undefined
    });
}


function apiRecordOf({ api, version }: Served): Json {

    const { settings, registrations } = api;
    const allOf = (name: keyof Settings): unknown[] => [...new Set(registrations.flatMap((each): unknown => each[name]).filter(Boolean))];

    return objectOf(dataOf(recordOf(PLUGIN_OPTIONS, {
        ...settings,
        ...Object.fromEntries(OWN_OPTIONS.map((name) => [name, allOf(name)])),
        contentType: registrations.some(({ contentType }) => contentType),
        defaultVersion: version === api.defaultVersion && !settings.passiveMode,
        spelling: settings.responseHeader ? String(version.value) : undefined
    })));
}
