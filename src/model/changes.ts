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


export interface Field {

    /** The newer name; of a removed field, the only one. */
    readonly name: string;

    readonly olderName: string;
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
    readonly conversions: Partial<Record<Source | 'resource', Conversion>>;
    readonly added?: true | undefined;
    readonly removed?: true | undefined;
    readonly onPreResponse?: Lifecycle.Method | undefined;
}


type GivenConversion = Pick<Conversion, 'was' | 'up' | 'down'> & { fields?: Record<string, Omit<Field, 'name' | 'olderName'> & { renamedFrom?: string }> };

type Given = GivenConversion & Partial<Record<Source, GivenConversion>> & Pick<Change, 'description' | 'added' | 'removed' | 'onPreResponse'> & {
    version: ApiVersion;
    resource?: Schema;
    route?: string[];
};


// The app's schemas may be of another joi than ours, so joi's own object().schema() would refuse them

const joiSchema = Joi.any().custom((value: unknown, helpers) => (isSchema(value) ? value : helpers.message({ custom: '{{#label}} must be a joi schema' })));

const field = Joi.object({
    renamedFrom: Joi.string(),
    added: Joi.valid(true),
    removed: joiSchema,
    was: joiSchema,
    up: Joi.function(),
    down: Joi.function(),
    fill: Joi.any()
})
    .min(1)
    .without('added', ['renamedFrom', 'removed', 'was', 'up', 'down'])
    .without('removed', ['renamedFrom', 'was', 'fill']);

const fields = Joi.object().pattern(Joi.string(), field.required()).min(1);

const onRoute = (direction: 'up' | 'down'): Joi.Schema => Joi.object({ fields, was: [Joi.function(), Joi.object()], [direction]: Joi.function() }).or('fields', 'was', direction);

const ofResource = { fields, was: Joi.function(), up: Joi.function(), down: Joi.function() };
const ofRoute = { payload: onRoute('up'), query: onRoute('up'), response: onRoute('down'), added: Joi.valid(true), removed: Joi.valid(true), onPreResponse: Joi.function() };

const schema = Joi.object<Given>({
    version: Schemas.listedVersion.required(),
    description: Joi.string().required(),
    resource: joiSchema,
    route: Joi.array().items(Joi.string().pattern(/^\S+ \/\S*$/, 'method and path')).single().min(1),
    ...ofResource,
    ...ofRoute
})
    .oxor('resource', 'route')
    .oxor('added', 'removed')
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

    const { description, resource, route: routes = [], added, removed, onPreResponse } = given;
    const version = versions.find(given.version);

    Hoek.assert(version, '"version" must be one of "validVersions"');
    Hoek.assert(version !== versions.list[0], '"version" cannot be the oldest, which has no older one to differ from');

    assertTarget(given, 'resource', Object.keys(ofResource));
    assertTarget(given, 'route', Object.keys(ofRoute));

    const change: Change = { index: 0, version, description, name, resource: resource && named(resource), routes, conversions: {}, added, removed, onPreResponse };

    for (const target of ['resource', ...SOURCES] as const) {
        const conversion = target === 'resource' ? resource && given : given[target];
        if (conversion) {
            change.conversions[target] = readConversion(change, conversion);
        }
    }

    return change;
}


function assertTarget(given: Given, target: 'resource' | 'route', keys: string[]): void {

    const used = keys.find((key) => Reflect.get(given, key) !== undefined);

    Hoek.assert(given[target] || !used, `"${used}" needs "${target}"`);
    Hoek.assert(!given[target] || used, `"${target}" needs one of ${keys.map((key) => `"${key}"`).join(', ')}`);
}


function named(resource: Schema): Change['resource'] {

    const name = resourcesOf(resource).at(-1);

    Hoek.assert(resource.type === 'object', '"resource" must be a joi object schema');
    Hoek.assert(name, '"resource" has no name. Give its schema one with .meta({ resource: \'name\' })');
    return { name, schema: resource };
}


function readConversion(change: Change, { fields: given = {}, was, up, down }: GivenConversion): Conversion {

    const list = Object.entries(given).map(([name, { renamedFrom, ...rest }]) => {

        Hoek.assert(renamedFrom !== name, `"${name}" is renamed from itself`);
        return { ...rest, name, olderName: renamedFrom ?? name };
    });

    const olderNames = list.filter(({ added }) => !added).map(({ olderName }) => olderName);
    const repeated = olderNames.find((name, index) => olderNames.indexOf(name) !== index);

    Hoek.assert(repeated === undefined, `the name "${repeated}" is in use by two of its fields in the older version`);
    return { change, fields: list, was, up, down };
}
