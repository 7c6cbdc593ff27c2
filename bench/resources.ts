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


// GET /users is a page of `items` users, and POST /users takes a list of them. GET /other has no resource.

function addPage(server: Server, { items = 20 }: Size, user: Joi.Schema, shape: (row: Row) => object = (row): object => row): void {

    const rows = rowsOf(items);

    server.route({ method: 'GET', path: '/users', handler: () => ({ items: rows.map(shape), total: items }), options: { response: { schema: pageOf(user) } } });
    server.route({ method: 'POST', path: '/users', handler: () => ({ total: items }), options: { validate: { payload: Joi.array().items(user) } } });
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


export function rowsOf(count: number): Row[] {

    return range(count).map((id) => ({ id, name: `User ${id}`, email: `${id}@example.com`, bio: 'Some text', role: 'member', active: true }));
}


/** A row as it was before the three changes. */
export function oldRow({ id, name, email, bio, active }: Row): object {

    return { id, name, email, summary: bio, active: Number(active) };
}


// A renamed value and a move, in the two ways that they can be written

function declaredChanges(user: Joi.ObjectSchema): ApiVersionChange[] {

    const fields = { role: { values: { member: 'user' } }, email: { movedFrom: 'contact.email' } };
    return [{ version: 2, description: 'Declared', resource: user, fields }];
}


function writtenChanges(user: Joi.ObjectSchema): ApiVersionChange[] {

    return [{
        version: 2,
        description: 'Written',
        resource: user,
        fields: {
            role: { was: Joi.valid('user', 'admin'), up: (role) => (role === 'user' ? 'member' : role), down: (role) => (role === 'member' ? 'user' : role) },
            email: { added: true },
            contact: { removed: Joi.object({ email: Joi.string() }) }
        },
        up: ({ contact, ...rest }) => ({ ...rest, email: contact?.email }),
        down: (row) => ({ ...row, contact: { email: row.email } })
    }];
}


function pageWith(changesOf: (user: Joi.ObjectSchema) => ApiVersionChange[]): App {

    return async (server, size) => {

        const user = resource('user');

        await register(server, 4, changesOf(user));
        addPage(server, size, user);
    };
}


// Each item of the page is the second of two kinds

function pageOfUnion(hasChange: boolean): App {

    return async (server, size) => {

        const [robot, user] = [Joi.object({ serial: Joi.string().required() }), resource('user')];
        const removal = { version: 2, description: 'Removed', resource: user, fields: { fax: { removed: Joi.string() } } };

        await register(server, 4, hasChange ? [removal] : []);
        addPage(server, size, Joi.alternatives(robot, user));
    };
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

    pageDeclared: pageWith(declaredChanges),
    pageWritten: pageWith(writtenChanges),

    union: pageOfUnion(false),
    unionWithRemoval: pageOfUnion(true),

    /** Each version changes a status of every route. */
    async schemasWithStatuses(server, { routes, versions }): Promise<void> {

        await register(server, versions, range(versions).slice(1).map((version) => ({ version, description: 'Status', route: '*', status: { 422: 400 } })));
        server.route(crud(range(RESOURCES).map((n) => resource(`r${n}`)), routes));
    },

    async pageWithRenames(server, size): Promise<void> {

        const user = resource('user');

        await register(server, size.versions, renames(user, range(size.versions).slice(1)));
        addPage(server, size, user);
    },

    async pageByHand(server, size): Promise<void> {

        const user = Joi.object({ id: Joi.number().integer().required(), name: Joi.string().max(100).required(), email: Joi.string(), summary: Joi.string(), active: Joi.number() });

        await register(server, 4, []);
        addPage(server, size, user, oldRow);
    }
} satisfies Record<string, App>;
