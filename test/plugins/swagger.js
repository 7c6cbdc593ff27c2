'use strict';

const SwaggerParser = require('@apidevtools/swagger-parser');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const HapiSwagger = require('hapi-swagger');
const Joi = require('joi');

const Apiv = require('../../src');
const { countSwaggerRoutes } = require('../../src/openapi/formats');
const { Hapi, build, route, send } = require('../support');
const { described } = require('../support/changes');
const { documentOf } = require('../support/openapi');


const { describe, it } = exports.lab = Lab.script();

const documented = (name, version, options, extra) => route(name, { tags: ['api'], ...options }, { version, ...extra });


describe('hapi-swagger', () => {

    for (const OAS of ['v2', 'v3.0']) {
        it(`gives each version a valid ${OAS} document of its own and inherited operations`, async () => {

            const server = Hapi.server();
            const validate = { params: Joi.object({ id: Joi.number().required() }) };

            await server.register({ plugin: HapiSwagger, options: { OAS, documentationPage: false, swaggerUI: false, jsonPath: '/doc', jsonRoutePath: '/doc' } });
            await server.register({ plugin: Apiv, options: { prefix: 'api', validVersions: [1, 2, 10], defaultVersion: 1, fallback: true, versionTags: true } });

            server.route(route('/status', { tags: ['api', 'v2'] }));
            server.routev([
                documented('/users/{id}', 1, { validate, description: 'first' }, { isDefault: true }),
                documented('/users/{id}', 2, { validate, description: 'second' }),
                documented('POST /users', 1, { validate: { payload: Joi.object({ name: Joi.string() }) }, description: 'add' }),
                documented('/old', 1, { description: 'old', plugins: { apiv: { until: 1 } } }),
                documented('/new', 10, { description: 'new' })
            ]);

            await server.initialize();

            for (const [segment, expected] of Object.entries({
                v1: ['get /api/v1/old old', 'get /api/v1/users/{id} first', 'post /api/v1/users add'],
                v2: ['get /api/status undefined', 'get /api/v2/users/{id} second', 'post /api/v2/users add'],
                v10: ['get /api/v10/new new', 'get /api/v10/users/{id} second', 'post /api/v10/users add']
            })) {
                const { paths } = await SwaggerParser.validate(JSON.parse((await send(server, `/doc?tags=${segment}`)).payload));
                const operations = Object.entries(paths).flatMap(([path, methods]) => Object.entries(methods).map(([method, { summary }]) => `${method} ${path} ${summary}`));

                expect(operations.sort()).to.equal(expected);
            }
        });
    }
});


describe('hapiSwagger: true', () => {

    const VERSIONS = { validVersions: [1, 2], defaultVersion: 1, stripVersion: true };
    const ON = { hapiSwagger: true };

    const Role = Joi.string().valid('member', 'admin').label('Role');
    const User = Joi.object({ name: Joi.string().label('Name'), role: Role }).label('User');
    const Problem = Joi.object({ message: Joi.string() }).label('Problem');

    const written = (name, data, options) => route(name, { tags: ['api', 'users'], plugins: { 'hapi-swagger': data }, ...options });

    const operationOf = async function (data, options) {

        const server = await build(VERSIONS, [written('POST /u', data, options)]);
        return (await documentOf(server, 1, ON)).paths['/v1/u'].post;
    };

    it('gives the operations, statuses and component names that hapi-swagger does', async () => {

        const routes = [
            written('/users', { id: 'listUsers', responses: { 200: { description: 'All', schema: Joi.array().items(User).label('Users') }, 401: { description: 'Who?' } } }, { validate: { query: Joi.object({ role: Role.label('Filter') }) } }),
            written('POST /users', { id: 'addUser', responses: { 201: { description: 'Added', schema: User }, 409: { description: 'Taken', schema: Problem } } }, { validate: { payload: User } }),
            written('PUT /users/{id}', { id: 'setUser', deprecated: true, produces: ['application/hal+json'] }, { validate: { payload: User }, response: { status: { 200: User, 404: Problem } } }),
            written('DELETE /users/{id}', { id: 'dropUser', responses: { 204: { description: 'Gone' } } })
        ];

        const prepare = (server) => server.register({ plugin: HapiSwagger, options: { OAS: 'v3.0', documentationPage: false, swaggerUI: false, grouping: 'tags' } });
        const server = await build({ ...VERSIONS, stripVersion: false, basePath: '/api' }, routes.map((each) => ({ ...each, path: `/api${each.path}` })), {}, prepare);

        const summaryOf = ({ paths, components }) => {

            const operations = {};

            for (const [path, item] of Object.entries(paths)) {
                for (const [method, { operationId, deprecated, tags, responses }] of Object.entries(item)) {

                    // hapi sends an error as JSON, whatever the route produces

                    const statuses = Object.entries(responses).map(([status, { content }]) => [status, ...Object.keys(status < 400 && content || {})].join());
                    operations[`${method} ${path}`] = { operationId, deprecated, tags, statuses };
                }
            }

            return { components: Object.keys(components.schemas).sort(), operations };
        };

        const theirs = summaryOf(JSON.parse((await send(server, '/openapi.json')).payload));

        expect(theirs.components).to.equal(['Problem', 'Role', 'User', 'Users']);
        expect(summaryOf(await documentOf(server, 1, ON))).to.equal(theirs);
    });

    it('is off unless it is asked for, and then the routes that have such data are counted', async () => {

        const routes = [written('/a/{id?}', { id: 'a' }), { ...written('/b', { id: 'b' }), version: [1, 2] }, written('/c', {}), written('/d', { id: 'd' }, { isInternal: true }), '/e'];
        const server = await build(VERSIONS, routes, {}, (own) => own.route(written('/v9/x', { id: 'x' })));
        const idsOf = async (options) => Object.values((await documentOf(server, 1, options)).paths).map(({ get }) => [get.operationId, ...get.tags ?? []].join());

        expect(await idsOf({})).to.equal(['getA,api,users', 'getAItem,api,users', 'getB,api,users', 'getC,api,users', 'getE']);
        expect(await idsOf(ON)).to.equal(['a,users', 'getAItem,users', 'b,users', 'getC,users', 'getE']);
        expect([{}, ON, { filter: ({ path }) => path.endsWith('/b') }].map((options) => countSwaggerRoutes(server, options))).to.equal([2, 0, 1]);
    });

    it('lists the media types that the route takes, of those that it names', async () => {

        const FORM = 'application/x-www-form-urlencoded';
        const upload = { payload: Joi.object({ file: Joi.any().meta({ swaggerType: 'file' }) }) };

        for (const [data, options, expected] of [
            [{ payloadType: 'form' }, { validate: { payload: User } }, [FORM]],
            [{ payloadType: 'form' }, {}, [FORM]],
            [{ payloadType: 'form' }, { validate: upload, payload: { multipart: true } }, ['multipart/form-data']],
            [{ payloadType: 'form' }, { validate: upload }, ['application/json']],
            [{ payloadType: 'form', consumes: ['text/plain'] }, {}, ['text/plain']],
            [{ consumes: ['application/xml', 'text/xml'] }, {}, ['text/xml']],
            [{ consumes: [FORM, 'text/xml'] }, { payload: { allow: ['application/json', FORM] } }, [FORM, 'application/json']]
        ]) {
            expect(Object.keys((await operationOf(data, options)).requestBody.content)).to.equal(expected);
        }
    });

    it('takes descriptions, headers and schemas that are JSON', async () => {

        const headers = { a: { type: 'integer', description: 'Left' }, b: { schema: { type: 'string' } }, c: Joi.boolean() };
        const given = { 200: { schema: { type: 'file' }, headers }, 400: { schema: { type: 'object' } }, 404: { schema: { $ref: '#/definitions/x' } }, 409: { schema: { a: Joi.any() } }, default: { description: 'Else' }, other: {} };
        const { responses } = await operationOf({ responses: given });

        expect(responses).to.only.include(['200', '400', '404', '409', 'default']);
        expect([200, 400, 404, 409].map((status) => responses[status].content['application/json'].schema)).to.equal([{ type: 'string', format: 'binary' }, { type: 'object' }, {}, {}]);
        expect(responses[200].headers).to.equal({ a: { description: 'Left', schema: { type: 'integer' } }, b: { schema: { type: 'string' } }, c: { schema: { type: 'boolean' } } });
        expect((await operationOf({ responses: { 200: { description: 'Fine' }, default: { description: 'Else' } } })).responses).to.equal({ 200: { description: 'Fine' }, default: { description: 'Else' } });
    });

    it('shows what each version is really sent', async () => {

        const Named = Joi.object({ bio: Joi.string() }).meta({ resource: 'user' });
        const fields = { bio: { renamedFrom: 'summary' } };
        const data = { responses: { 201: { description: 'Added', schema: Named }, 400: { schema: Problem } } };
        const handler = (request, h) => h.response({ bio: 'a' }).code(201);

        for (const [change, response, sent, shown] of [
            [{ resource: Named, fields }, {}, 'bio', ['bio']],
            [{ resource: Named, fields }, { schema: Named }, 'summary', ['summary']],
            [{ route: 'POST /u', response: { fields } }, {}, 'summary', undefined]
        ]) {
            const server = await build({ ...VERSIONS, changes: described([change]) }, [written('POST /u', data, { handler, response })]);
            const { paths, components } = await documentOf(server, 1, ON);
            const { description, content } = paths['/v1/u'].post.responses[201];

            await server.initialize();

            expect((await send(server, 'POST /v1/u')).result).to.only.include(sent);
            expect([description, content['application/json'].schema]).to.equal(['Added', shown ? { $ref: '#/components/schemas/user' } : {}]);
            expect(components.schemas.user && Object.keys(components.schemas.user.properties)).to.equal(shown);
        }
    });
});
