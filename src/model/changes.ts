import type { Lifecycle, Request } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';
import Joi from 'joi';

import { isSchema, resourcesOf, type Schema } from '../joi/schema';
import type { ApiVersion } from '../types';
import * as Schemas from './schemas';
import type { Version, Versions } from './versions';


export type Source = 'query' | 'payload' | 'response';

export const SOURCES = ['query', 'payload', 'response'] as const;

export type AppFunction = (value: unknown, request?: Request) => unknown;


export type Scalar = string | number | boolean;


export interface Field {

    /** The newer name; of a removed field, the only one. */
    readonly name: string;

    readonly olderName: string;

    /** The two names as keys. Only those of a field that `isMoved` are split at their dots. */
    readonly path: readonly string[];
    readonly olderPath: readonly string[];
    readonly isMoved: boolean;

    /** By the text of a newer value: the older. */
    readonly values?: ReadonlyMap<string, Scalar> | undefined;

    readonly from?: AppFunction;
    readonly added?: true;
    readonly removed?: Schema;
    readonly was?: Schema;
    readonly up?: AppFunction;
    readonly down?: AppFunction;
    readonly fill?: unknown;
}


export interface Conversion {
    readonly change: Change;
    readonly fields: readonly Field[];
    readonly was?: unknown;
    readonly up?: AppFunction;
    readonly down?: AppFunction;
}


export interface Change {

    /** Its place among the API's changes: oldest first, and in list order within a version. */
    readonly index: number;

    readonly version: Version;
    readonly description: string;

    /** What messages call it. */
    readonly name: string;

    readonly resource: { readonly name: string; readonly schema: Schema } | undefined;
    readonly routes: readonly string[];

    /** Whether it is for every route of the API. It then names none. */
    readonly isForAll: boolean;

    /** The method and path by which older versions reach its one route. */
    readonly renamedFrom?: string | undefined;

    /** Newer status to older. */
    readonly statuses?: ReadonlyMap<number, number> | undefined;

    readonly conversions: Partial<Record<Source | 'resource', Conversion>>;
    readonly added?: true | undefined;
    readonly removed?: true | undefined;
    readonly onPreResponse?: Lifecycle.Method | undefined;
}


type GivenField = Pick<Field, 'added' | 'removed' | 'was' | 'up' | 'down' | 'from' | 'fill'> & {
    renamedFrom?: string;
    movedFrom?: string;
    values?: Record<string, Scalar>;
};

type GivenConversion = Pick<Conversion, 'was' | 'up' | 'down'> & { fields?: Record<string, GivenField> };

type Given = GivenConversion & Partial<Record<Source, GivenConversion>> & {
    version: ApiVersion;
    resource?: Schema;
    route?: string[];
    status?: Record<string, number>;
} & Pick<Change, 'description' | 'added' | 'removed' | 'renamedFrom' | 'onPreResponse'>;


const EVERY_ROUTE = '*';

const DOTTED = /^[^.]+(?:\.[^.]+)*$/;


// The app's schemas may be of another joi than ours, so joi's own object().schema() would refuse them

const joiSchema = Joi.any().custom((value: unknown, helpers) => {

    return isSchema(value) ? value : helpers.message({ custom: '{{#label}} must be a joi schema' });
});

const scalar = Joi.alternatives(Joi.string().allow(''), Joi.number(), Joi.boolean()).strict().required();

const field = Joi.object({
    renamedFrom: Joi.string(),
    movedFrom: Joi.string().pattern(DOTTED, 'dotted path'),
    added: Joi.valid(true),
    removed: joiSchema,
    was: joiSchema,
    values: Joi.object().pattern(Joi.any(), scalar).min(1),
    up: Joi.function(),
    down: Joi.function(),
    from: Joi.function(),
    fill: Joi.any()
})
    .min(1)
    .without('added', ['renamedFrom', 'movedFrom', 'removed', 'was', 'values', 'up', 'down', 'from'])
    .without('removed', ['renamedFrom', 'movedFrom', 'was', 'values', 'fill'])
    .without('values', ['up', 'down', 'from'])
    .without('movedFrom', 'renamedFrom')
    .without('from', 'down');

const fields = Joi.object().pattern(Joi.string(), field.required()).min(1);

const onRoute = (direction: 'up' | 'down'): Joi.Schema => {

    return Joi.object({ fields, was: [Joi.function(), Joi.object()], [direction]: Joi.function() }).or('fields', 'was', direction);
};

const routeName = Joi.string().pattern(/^\S+ \/\S*$/, 'method and path');

const NO_STATUS = '{{#label}} is no HTTP status. Give each newer status its older one, both from 200 to 599';

const status = Joi.object()
    .pattern(/^[2-5]\d\d$/, Joi.number().strict().integer().min(200).max(599).required().messages({ '*': NO_STATUS }))
    .min(1)
    .messages({ 'object.unknown': NO_STATUS });

const ofResource = { fields, was: Joi.function(), up: Joi.function(), down: Joi.function() };
const ofEveryRoute = { status, onPreResponse: Joi.function() };

const ofRoute = {
    payload: onRoute('up'),
    query: onRoute('up'),
    response: onRoute('down'),
    added: Joi.valid(true),
    removed: Joi.valid(true),
    renamedFrom: routeName,
    ...ofEveryRoute
};

const schema = Joi.object<Given>({
    version: Schemas.listedVersion.required(),
    description: Joi.string().required(),
    resource: joiSchema,
    route: Joi.array().items(routeName.allow(EVERY_ROUTE)).single().min(1),
    ...ofResource,
    ...ofRoute
})
    .oxor('resource', 'route')
    .oxor('added', 'removed')
    .without('renamedFrom', ['added', 'removed'])
    .label('change');


/** Validates the `changes` option, and puts it in order. */
export function readChanges(given: readonly unknown[], versions: Versions): Change[] {

    const read = given.map((item, position) => {

        const { description }: { description?: unknown } = { ...item as object };       // Spreading takes any value
        const name = `changes[${position}]${typeof description === 'string' ? ` "${description}"` : ''}`;

        return Schemas.explain(name, () => readChange(Schemas.validate(schema.required(), item), name, versions));
    });

    read.sort((a, b) => versions.list.indexOf(a.version) - versions.list.indexOf(b.version));
    return read.map((change, index) => Object.assign(change, { index }));
}


function readChange(given: Given, name: string, versions: Versions): Change {

    const { description, resource, route = [], added, removed, renamedFrom, onPreResponse } = given;

    const version = versions.find(given.version);
    if (!version) {
        throw new Error(`"version" must be one of "validVersions". ${adviceOnDropping(given)}`);
    }

    assertTarget(given, 'resource', Object.keys(ofResource));
    assertTarget(given, 'route', Object.keys(ofRoute));
    assertRoutes(given, route);

    const isForAll = route.includes(EVERY_ROUTE);

    const change: Change = {
        index: 0,
        version,
        description,
        name,
        resource: resource && named(resource),
        routes: isForAll ? [] : route,
        isForAll,
        renamedFrom,
        statuses: given.status && new Map(Object.entries(given.status).map(([newer, older]) => [Number(newer), older])),
        conversions: {},
        added,
        removed,
        onPreResponse
    };

    for (const target of ['resource', ...SOURCES] as const) {
        const conversion = target === 'resource' ? resource && given : given[target];
        if (conversion) {
            change.conversions[target] = readConversion(change, conversion, target);
        }
    }

    return change;
}


// Deleting only the change would bring back what it removed

function adviceOnDropping(given: Given): string {

    const fieldsOf = (conversion: GivenConversion | undefined): string[] => {

        return Object.entries(conversion?.fields ?? {}).filter(([, { removed }]) => removed).map(([name]) => name);
    };

    const names = [...fieldsOf(given), ...fieldsOf(given.response)];

    const leftovers = [
        ...names.map((name) => `the field "${name}" from what handlers return`),
        ...given.removed ? (given.route ?? []).map((route) => `the route ${route}`) : [],
        ...given.resource ?? given.route ? [] : [`each versionAtLeast(${JSON.stringify(given.version)})`]
    ];

    if (!leftovers.length) {
        return 'If that version has been dropped, delete the change';
    }

    const otherwise = names.length || given.removed ? ', or give the change the oldest version to keep that hidden' : '';
    return `If that version has been dropped, delete the change and with it ${leftovers.join(' and ')}${otherwise}`;
}


function assertTarget(given: Given, target: 'resource' | 'route', keys: string[]): void {

    const used = keys.find((key) => Reflect.get(given, key) !== undefined);

    Hoek.assert(given[target] || !used, `"${used}" needs "${target}"`);
    Hoek.assert(!given[target] || used, `"${target}" needs one of ${keys.map((key) => `"${key}"`).join(', ')}`);
}


function assertRoutes(given: Given, routes: readonly string[]): void {

    const [route = ''] = routes;
    const { renamedFrom } = given;

    if (routes.includes(EVERY_ROUTE)) {
        const other = Object.keys(ofRoute).find((key) => !(key in ofEveryRoute) && Reflect.get(given, key) !== undefined);

        Hoek.assert(routes.length === 1, '"route" has "*", which is every route, so leave the others out');
        Hoek.assert(!other, `"route" is "*", which goes only with "status" and "onPreResponse". For "${other}", name the routes`);
    }

    if (renamedFrom !== undefined) {
        const [newer, older] = [route, renamedFrom].map((name) => (name.match(/\{[^}]*\}/g) ?? []).sort().join(', ') || 'none');

        Hoek.assert(routes.length === 1, '"renamedFrom" is for one route, so give each a change of its own');
        Hoek.assert(renamedFrom !== route, `${route} is renamed from itself`);
        Hoek.assert(newer === older, `the parameters of "renamedFrom" (${older}) and "route" (${newer}) must agree. No client sees their names, so use the route's`);
    }
}


function named(resource: Schema): Change['resource'] {

    const name = resourcesOf(resource).at(-1);

    Hoek.assert(resource.type === 'object', '"resource" must be a joi object schema');
    Hoek.assert(name, '"resource" has no name. Give its schema one with .meta({ resource: \'name\' })');
    return { name, schema: resource };
}


function readConversion(change: Change, { fields: given = {}, was, up, down }: GivenConversion, target: Source | 'resource'): Conversion {

    const list = Object.entries(given).map(([name, each]) => readField(name, each, target));

    const olderNames = list.filter(({ added }) => !added).map(({ olderName }) => olderName);
    const repeated = olderNames.find((name, index) => olderNames.indexOf(name) !== index);

    Hoek.assert(repeated === undefined, `the name "${repeated}" is in use by two of its fields in the older version`);
    return { change, fields: list, was, up, down };
}


function readField(name: string, { renamedFrom, movedFrom, values, ...rest }: GivenField, target: Source | 'resource'): Field {

    const isMoved = movedFrom !== undefined;
    const olderName = movedFrom ?? renamedFrom ?? name;
    const [path = [], olderPath = []] = [name, olderName].map((each) => (isMoved ? each.split('.') : [each]));

    Hoek.assert(renamedFrom !== name, `"${name}" is renamed from itself`);
    Hoek.assert(movedFrom !== name, `"${name}" is moved from itself`);
    Hoek.assert(!isMoved || DOTTED.test(name), `"${name}" must be a dotted path, with a name on each side of each dot`);
    Hoek.assert(!rest.from || (rest.was ?? rest.removed), `"from" of "${name}" needs "was" or "removed", for the schema of what it gives`);
    Hoek.assert(!rest.from || ['resource', 'response'].includes(target), `"from" of "${name}" is for a response, so use "up" or "fill"`);

    return { ...rest, name, olderName, path, olderPath, isMoved, values: values && new Map(Object.entries(values)) };
}
