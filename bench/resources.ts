// Servers whose routes have joi schemas: with changes, and written by hand

import type { Plugin, Server, ServerRoute } from '@hapi/hapi';
import Apiv, { type ApiVersionChange } from 'hapi-apiv';
import Joi from 'joi';

import { type App, range, type Size } from './app';
import { peer } from './peers';


const RESOURCES = 20;

function resource(name: string): Joi.ObjectSchema {

    return Joi.object({
        id: Joi.number().integer().required(),
        name: Joi.string().max(100).required(),
        email: Joi.string(),
        bio: Joi.string(),
        role: Joi.valid('member', 'admin'),
        active: Joi.boolean()
    }).meta({ resource: name });
}


const pageOf = (item: Joi.Schema): Joi.ObjectSchema => Joi.object({ items: Joi.array().items(item), total: Joi.number() });


// The change that a version brings: `bio` gets a new name, so that any number of them can be made

function renames(schema: Joi.ObjectSchema, versions: number[]): ApiVersionChange[] {

    const nameIn = (step: number): string => (step === versions.length ? 'bio' : `bio${step}`);
    return versions.map((version, step) => ({ version, description: 'Renamed', resource: schema, fields: { [nameIn(step + 1)]: { renamedFrom: nameIn(step) } } }));
}


function register(server: Server, versions: number, changes: ApiVersionChange[]): Promise<unknown> {

    return server.register({ plugin: Apiv, options: { validVersions: range(versions), defaultVersion: 1, stripVersion: true, changes } });
}


// Half the routes read a page, and half write a resource. Each has schemas of its own around the shared resources.

function crud(schemas: Joi.ObjectSchema[], count: number): ServerRoute[] {

    return range(count).map((n): ServerRoute => {

        const schema = schemas[Math.floor(n / 2) % schemas.length] as Joi.ObjectSchema;         // The index is in range
        const handler = (): null => null;

        return n % 2 ?
            { method: 'GET', path: `/items${n}`, handler, options: { validate: { query: Joi.object({ limit: Joi.number().max(100) }) }, response: { schema: pageOf(schema) } } } :
            { method: 'PUT', path: `/items${n}/{id}`, handler, options: { validate: { params: Joi.object({ id: Joi.number() }), payload: schema.required() }, response: { schema } } };
    });
}


function manyRoutes(resources: number, hasPlugin: boolean): App {

    return async (server, { routes, versions, hasExtraField }) => {

        const schemas = range(resources).map((n) => resource(`r${n}`)).map((schema) => (hasExtraField ? schema.keys({ extra: Joi.string() }) : schema));

        if (hasPlugin) {
            await register(server, versions, schemas.flatMap((schema, index) => renames(schema, range(versions).slice(1).filter((version) => version % resources === index))));
        }

        server.route(crud(schemas, routes));
    };
}


// GET /users is a page of `items` users. GET /other has no resource.

function addPage(server: Server, { items = 20 }: Size, user: Joi.Schema, shape: (row: Row) => object = (row): object => row): void {

    const rows = range(items).map((id): Row => ({ id, name: `User ${id}`, email: `${id}@example.com`, bio: 'Some text', role: 'member', active: true }));

    server.route({ method: 'GET', path: '/users', handler: () => ({ items: rows.map(shape), total: items }), options: { response: { schema: pageOf(user) } } });
    server.route({ method: 'GET', path: '/other', handler: () => ({ total: items }), options: { response: { schema: Joi.object({ total: Joi.number() }) } } });
}


interface Row {
    id: number;
    name: string;
    email: string;
    bio: string;
    role: string;
    active: boolean;
}


function threeChanges(user: Joi.ObjectSchema): ApiVersionChange[] {

    return [
        { version: 2, description: 'Renamed', resource: user, fields: { bio: { renamedFrom: 'summary' } } },
        { version: 3, description: 'Added', resource: user, fields: { role: { added: true } } },
        { version: 4, description: 'Retyped', resource: user, fields: { active: { was: Joi.number(), up: Boolean, down: Number } } }
    ];
}


const neutralRoutes = (server: Server, { routes }: Size): void => server.route(range(routes).map((n) => ({ method: 'GET', path: `/items${n}/{id}`, handler: ({ params }) => ({ id: params.id }) })));


export const resourceApps = {

    schemas: manyRoutes(RESOURCES, false),
    schemasWithChanges: manyRoutes(RESOURCES, true),

    /** Every change touches every route. */
    oneSchema: manyRoutes(1, false),
    oneSchemaWithChanges: manyRoutes(1, true),

    bareNeutral: neutralRoutes,

    async neutral(server, size): Promise<void> {

        await register(server, size.versions, []);
        neutralRoutes(server, size);
    },

    async 'neutral with hapi-api-version'(server, size): Promise<void> {

        await server.register({ plugin: peer<Plugin<object>>('hapi-api-version'), options: { validVersions: range(size.versions), defaultVersion: 1, vendorName: 'acme' } });
        neutralRoutes(server, size);
    },

    async page(server, size): Promise<void> {

        await register(server, 4, []);
        addPage(server, size, resource('user'));
    },

    /** Versions beyond the fourth change another resource. */
    async pageWithChanges(server, size): Promise<void> {

        const [user, other] = [resource('user'), resource('other')];

        await register(server, size.versions, [...threeChanges(user), ...renames(other, range(size.versions).slice(4))]);
        addPage(server, size, user);
        server.route(crud([other], 2));
    },

    async pageWithRenames(server, size): Promise<void> {

        const user = resource('user');

        await register(server, size.versions, renames(user, range(size.versions).slice(1)));
        addPage(server, size, user);
    },

    async pageByHand(server, size): Promise<void> {

        const user = Joi.object({ id: Joi.number().integer().required(), name: Joi.string().max(100).required(), email: Joi.string(), summary: Joi.string(), active: Joi.number() });

        await register(server, 4, []);
        addPage(server, size, user, ({ id, name, email, bio, active }) => ({ id, name, email, summary: bio, active: Number(active) }));
    }
} satisfies Record<string, App>;
