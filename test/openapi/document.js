'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const Apiv = require('../../src');
const { openapi } = require('../../src/openapi');
const { ACME, Hapi, build, route, send } = require('../support');
const { described } = require('../support/changes');
const { documentOf } = require('../support/openapi');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { ...ACME, basePath: '/api', validVersions: [1, 2, 3], queryParameter: 'ver' };

const operationsOf = ({ paths }) => Object.entries(paths).flatMap(([path, item]) => Object.entries(item).map(([method, operation]) => ({ method, path, ...operation })));
const namesOf = (document) => operationsOf(document).map(({ method, path }) => `${method} ${path}`);

const only = async function (name, options, settings) {

    const [operation] = operationsOf(await documentOf(await build({}, [route(name, options)]), 1, settings));
    return operation;
};


describe('a version\'s document', () => {

    const ROUTES = [
        '/api', '/api/v1/u/{id}', '/api/v3/u/{name}', 'PUT /api/v1/u/{key}', '/api/status', '/api/v1/own', '/api/own', '/api/new', '/health', 'PROPFIND /api/dav',
        route('/api/v1/ended', { plugins: { apiv: { until: 1, enabled: false } } }), route('/api/secret', { isInternal: true }), route('/api/v2/status', { isInternal: true, plugins: { apiv: { until: 2 } } })
    ];

    const changes = described([{ version: 3, route: 'GET /new', added: true }]);

    it('has its own, inherited and neutral routes, and no internal or outside one', async () => {

        const server = await build({ ...OPTIONS, fallback: true, changes }, ROUTES);

        expect(namesOf(await documentOf(server, 1))).to.equal(['get /api', 'get /api/status', 'get /api/v1/ended', 'get /api/v1/own', 'get /api/v1/u/{id}', 'put /api/v1/u/{id}']);
        expect(namesOf(await documentOf(server, 'v2', { by: 'header' }))).to.equal(['get /api', 'get /api/own', 'get /api/u/{id}', 'put /api/u/{id}']);
        expect(namesOf(await documentOf(server, 3, { filter: ({ method }) => method === 'get' }))).to.equal(['get /api', 'get /api/new', 'get /api/status', 'get /api/v3/own', 'get /api/v3/u/{name}']);
    });

    for (const [name, options, ways = ['path', 'header', 'accept', 'query']] of [
        ['fallback', { ...OPTIONS, fallback: true, changes }],
        ['stripVersion', { ...OPTIONS, stripVersion: true, vendorName: undefined, changes }],
        ['only Accept', { ...OPTIONS, versionHeader: false, queryParameter: undefined, requireVersion: true, defaultVersion: undefined }, ['path', 'accept']],
        ['no source', { ...OPTIONS, versionHeader: false, queryParameter: undefined, vendorName: undefined, acceptParameter: false }, ['path']],
        ['no source in passiveMode', { ...OPTIONS, versionHeader: false, queryParameter: undefined, vendorName: undefined, acceptParameter: false, passiveMode: true }, ['path']]
    ]) {
        it(`is served by that version when called as it says, with ${name}`, async () => {

            const server = await build(options, ROUTES);

            for (const [version, by] of [1, 2, 3].flatMap((each) => ways.map((way) => [each, way]))) {
                for (const { method, path, parameters = [], responses } of operationsOf(await documentOf(server, version, { by }))) {
                    const given = (place) => Object.fromEntries(parameters.filter((each) => each.in === place && each.name !== 'accept').map((each) => [each.name, each.schema.enum[0]]));
                    const [accept = '*/*'] = Object.keys(responses.default.content ?? {});
                    const { statusCode, result } = await send(server, `${method} ${path.replace(/{\w+}/, '7')}?${new URLSearchParams(given('query'))}`, { ...given('header'), accept });

                    expect([statusCode, result.version], `${by} ${path}`).to.equal([200, version]);
                    expect(by === 'path' || !path.includes('/v'), path).to.be.true();
                }
            }
        });
    }

    it('keeps the segment where nothing is negotiated', async () => {

        const server = await build({ basePath: '/' }, ['/', '/u', '/v1/u', route('/d', {}, { version: [1, 2], isDefault: true })]);
        const operations = operationsOf(await documentOf(server, 1, { by: 'header' }));

        expect(operations.map(({ path, parameters }) => [path, parameters?.[0].name])).to.equal([['/', undefined], ['/d', 'api-version'], ['/u', undefined], ['/v1/u', undefined]]);
        expect(new Set(operations.map(({ operationId }) => operationId)).size).to.equal(4);
        expect(namesOf(await documentOf(await build(ACME, ['/v1']), 1, { by: 'header' }))).to.equal(['get /']);
    });

    it('holds every API that has the version', async () => {

        const User = Joi.object({ a: Joi.any() }).meta({ resource: 'user' });
        const server = await build({ ...OPTIONS, changes: described([{ resource: User, fields: { a: { renamedFrom: 'z' } } }]) }, [
            route('/api/v1/u', { response: { schema: User }, plugins: { apiv: { prefix: 'b' } } }), '/b/v7/u', '/off/v1/u'
        ]);

        await server.register({ plugin: Apiv, options: { basePath: '/b', validVersions: [1, 7], defaultVersion: 7 } });
        await server.register({ plugin: Apiv, options: { basePath: '/off', enabled: false } });

        const document = await documentOf(server, 1);

        expect(operationsOf(document).map(({ path, operationId }) => [path, operationId])).to.equal([['/api/v1/u', 'getU'], ['/b/v1/u', 'getBU']]);
        expect(Object.values(document.components.schemas).map(({ properties }) => Object.keys(properties))).to.equal([['z'], ['a']]);
        expect(namesOf(await documentOf(server, 7))).to.equal(['get /b/v7/u']);
    });

    it('has the schemas as that version has them, with resources as components', async () => {

        const User = Joi.object({ bio: Joi.string().required() }).meta({ resource: 'a user' });
        const routes = [
            route('POST /api/u', { validate: { payload: User.required(), query: User }, response: { schema: Joi.array().items(User.allow(null)), status: { 409: User.default({ bio: 'a' }) } } }),
            route('PATCH /api/u', { validate: { payload: User.fork('bio', (bio) => bio.optional()) } }),
            route('PUT /api/u', { validate: { payload: Joi.object({ a: Joi.object().meta({ resource: 'a_user_2' }), b: Joi.object().meta({ resource: '' }) }) } })
        ];

        const server = await build({ ...OPTIONS, stripVersion: true, changes: described([{ resource: User, fields: { bio: { renamedFrom: 'summary' } } }]) }, routes);

        for (const [version, name] of [[1, 'summary'], [2, 'bio']]) {
            const { paths, components } = await documentOf(server, version);
            const { post, patch } = paths[`/api/v${version}/u`];
            const user = { type: 'object', properties: { [name]: { type: 'string', minLength: 1 } }, additionalProperties: false };
            const $ref = '#/components/schemas/a_user';

            expect(Object.keys(components.schemas)).to.equal(['_', 'a_user', 'a_user_2', 'a_user_3']);
            expect(components.schemas).to.include({ a_user: { ...user, required: [name] }, a_user_3: user });
            expect(post.parameters).to.equal([{ name, in: 'query', required: true, schema: user.properties[name] }]);
            expect([post, patch].map(({ requestBody }) => requestBody.content['application/json'].schema)).to.equal([{ $ref }, { $ref: `${$ref}_3` }]);
            expect(post.responses[200].content['application/json'].schema.items).to.equal({ anyOf: [{ $ref }, { type: 'null' }] });
            expect(post.responses[409].content['application/json'].schema).to.equal({ allOf: [{ $ref }], default: { bio: 'a' } });
        }
    });

    it('numbers a resource\'s second form past the name of another resource', async () => {

        const named = (resource, key) => Joi.object({ [key]: Joi.any() }).meta({ resource });
        const payload = Joi.object({ a: named('user', 'a'), b: named('user', 'b'), c: named('user_2', 'c') });
        const { components } = await documentOf(await build(OPTIONS, [route('PUT /api/u', { validate: { payload } })]), 1);

        expect(Object.entries(components.schemas).map(([name, { properties }]) => `${name} ${Object.keys(properties)}`)).to.equal(['user a', 'user_2 c', 'user_3 b']);
    });

    it('is the same bytes in any order of routes and keys, at any time, and shares nothing', async (flags) => {

        const make = (order) => {

            const tree = () => Joi.object(Object.fromEntries(order([['kids', Joi.array().items(Joi.link('#tree'))], ['name', Joi.string()]]))).id('tree').meta({ resource: 'tree' });
            const shared = tree();
            const forms = order([() => shared, tree])[0];
            const routes = ['PUT /api/b/{x}', 'POST /api/b/{y}', 'POST /api/a'].map((name) => route(name, { validate: { payload: forms() }, response: { schema: forms().keys({ id: Joi.any() }) } }));

            return build({ ...OPTIONS, deprecations: { 1: { date: '2030-01-01', sunset: '2031-01-01', retire: true } } }, order(routes));
        };

        const server = await make((list) => list);
        const expected = JSON.stringify(await documentOf(server, 1));
        const { now } = Date;

        flags.onCleanup = () => Object.assign(Date, { now });
        Date.now = () => Date.parse('2040-01-01');
        openapi(server, 1).components.schemas.tree.type = 'changed';

        expect(JSON.stringify(openapi(server, 1))).to.equal(expected);
        expect(JSON.stringify(openapi(await make((list) => list.toReversed()), 1))).to.equal(expected);
        expect(Object.keys(JSON.parse(expected).components.schemas)).to.equal(['tree', 'tree_2']);
    });

    it('gives each operation an id that is unique, and the same in every version', async () => {

        const paths = ['/a-b', '/a/b', '/aB', '/a_b', '/a.b', '/a/{b}', '/a/item', '/a/{b}.json', '/a/', '/a/1', '/a1', '/a'];
        const server = await build(OPTIONS, [...paths.map((path) => `/api/v1${path}`), '/api/v2/a/{other}', '/api/v2/aB']);
        const idsOf = async (version) => operationsOf(await documentOf(server, version)).map(({ operationId }) => operationId);

        expect(new Set(await idsOf(1)).size).to.equal(paths.length);
        expect(await idsOf(1)).to.include(['getA', 'getAB', 'getA_b', ...await idsOf(2)]);
    });

    it('marks what is deprecated, and takes info and servers', async () => {

        const server = await build({ ...OPTIONS, versionTags: true, deprecations: { 1: { sunset: '2030-01-01' } } }, [
            route('/api/v1/u', { description: 'One', notes: ['a', 'b'], tags: ['api'] }), route('/api/v2/u', { plugins: { apiv: { deprecation: { link: '/up' } } } }), '/api/v3/u'
        ]);

        const [one, two, three] = await Promise.all([1, 2, 3].map((version) => documentOf(server, version, { info: { title: 'Shop' }, servers: [{ url: '/shop' }] })));

        expect(one).to.include({ openapi: '3.1.0', info: { title: 'Shop', version: '1' }, servers: [{ url: '/shop' }] });
        expect(operationsOf(one)[0]).to.include({ deprecated: true, 'x-sunset': '2030-01-01T00:00:00.000Z', summary: 'One', description: 'a\n\nb', tags: ['api'] });
        expect([two, three].map((document) => operationsOf(document)[0].deprecated)).to.equal([true, undefined]);
    });

    it('lists strategies and scopes, the default auth included, with or without securitySchemes', async () => {

        const prepare = (server) => {

            server.auth.scheme('any', () => ({ authenticate: () => null }));
            ['jwt', 'a key'].forEach((name) => server.auth.strategy(name, 'any'));
            server.auth.default({ strategy: 'jwt', scope: 'read' });
        };

        const server = await build({}, [
            '/a', route('/b', { auth: false }), route('/c', { auth: { strategies: ['jwt', 'a key'], mode: 'try' } }),
            route('/d', { auth: { access: [{ scope: ['+all', 'x', 'y'] }, { scope: '!banned' }, { entity: 'app' }] } })
        ], {}, prepare);

        const jwt = { type: 'http', scheme: 'bearer' };

        for (const securitySchemes of [undefined, { jwt }]) {
            const document = await documentOf(server, 1, { securitySchemes });
            const operations = operationsOf(document);

            expect(operations.map(({ security }) => security)).to.equal([[{ jwt: ['read'] }], undefined, [{ jwt: [] }, { a_key: [] }, {}], [{ jwt: ['all', 'x'] }, { jwt: ['all', 'y'] }, { jwt: [] }, { jwt: [] }]]);
            expect(operations[3]['x-access'].map(({ forbidden, entity }) => [forbidden, entity])).to.equal([[['banned'], undefined], [[], 'app']]);
            expect(document.components.securitySchemes.a_key).to.include({ 'x-placeholder': true });
            expect(document.components.securitySchemes.jwt).to.include(securitySchemes ? jwt : { 'x-placeholder': true });
        }
    });

    it('names the cause of a wrong call', async () => {

        const server = await build({ versionHeader: false });

        expect(() => openapi(Hapi.server(), 1)).to.throw('hapi-apiv is not registered on this server');
        expect(() => openapi(server, 9)).to.throw('The API has no version 9');
        expect(() => openapi(server, 1, { by: 'cookie' })).to.throw(/^Invalid OpenAPI options: "by" must be one of/);

        server.route(route('/u'));
        expect(() => openapi(server, 1, { by: 'header' })).to.throw(/^"by" is 'header', but the plugin's options read no version that way/);
    });
});


describe('an operation', () => {

    const number = { type: 'number' };
    const text = { type: 'string' };

    it('has parameters in path, query, header and cookie', async () => {

        const validate = {
            params: Joi.object({ id: Joi.number() }),
            query: Joi.object({ n: Joi.number().required().description('How many'), m: Joi.number(), no: Joi.forbidden() }).unknown().with('n', 'm'),
            headers: Joi.object({ 'x-n': Joi.number() }).unknown(),
            state: Joi.alternatives(Joi.object({ sid: Joi.number().required() })),
            options: { convert: false }
        };

        const operation = await only('/u/{id}/{more}', { validate });

        expect(operation.parameters).to.equal([
            { name: 'id', in: 'path', required: true, schema: number },
            { name: 'more', in: 'path', required: true, schema: text },
            { name: 'm', in: 'query', schema: number },
            { name: 'n', in: 'query', description: 'How many', required: true, schema: { ...number, description: 'How many' } },
            { name: 'x-n', in: 'header', schema: number },
            { name: 'sid', in: 'cookie', schema: number }
        ]);

        expect(operation['x-joi']).to.equal({ convert: false });
        expect(operation['x-parameters']).to.only.include(['query', 'cookie']);
        expect(operation['x-parameters'].query).to.equal({ properties: { no: false }, additionalProperties: true, dependentRequired: { n: ['m'] } });
    });

    it('has the version parameter once, if the route names it too', async () => {

        const server = await build(ACME, [route('/u', { validate: { headers: Joi.object({ 'api-version': Joi.any() }).unknown() }, response: { schema: Joi.number() } })]);

        expect(operationsOf(await documentOf(server, 2))[0].parameters).to.equal([{ name: 'api-version', in: 'header', required: true, schema: { type: 'string', enum: ['2'], default: '2' } }]);
        expect(operationsOf(await documentOf(server, 2, { by: 'accept' }))[0].responses[200].content).to.equal({ 'application/vnd.acme.v2+json': { schema: number } });
    });

    it('is one for each form of an optional or wildcard path, each method of *, and one vhost', async () => {

        const server = await build({}, ['/a/{id?}', '/b/{p*}', '/c/{p*2}', '* /d', 'PUT /d', route('/e', {}, { vhost: 'b.test' }), route('/e', {}, { vhost: 'a.test' })]);
        const document = await documentOf(server, 1);

        expect(namesOf(document).map((name) => name.replace('/api/v1', ''))).to.equal(['get /a', 'get /a/{id}', 'get /b/{p}', 'get /c/{p1}/{p2}', 'get /d', 'put /d', 'post /d', 'delete /d', 'patch /d', 'get /e']);
        expect(document.paths['/api/v1/b/{p}'].get.parameters).to.equal([{ name: 'p', in: 'path', required: true, schema: text, 'x-wildcard': true }]);
        expect(document.paths['/api/v1/e'].get.servers).to.equal([{ url: '//a.test' }]);
        expect(openapi(server, 1, { filter: ({ settings }) => settings.vhost === 'b.test' }).paths['/api/v1/e'].get.servers).to.equal([{ url: '//b.test' }]);
    });

    it('has a body that is required unless the schema takes none', async () => {

        for (const [payload, required] of [
            [Joi.object(), true], [Joi.valid(1), true], [Joi.any().custom(String), true], [Joi.object().allow(null)], [Joi.any()], [Joi.alternatives(Joi.number(), Joi.valid(null))], [() => true]
        ]) {
            expect((await only('DELETE /u', { validate: { payload } })).requestBody.required).to.equal(required);
        }
    });

    it('takes file uploads', async () => {

        const payload = Joi.object({ file: Joi.any().meta({ swaggerType: 'file' }).required(), bytes: Joi.binary() });
        const { requestBody: { content } } = await only('POST /u', { payload: { multipart: true, allow: 'multipart/form-data' }, validate: { payload } });

        expect(Object.keys(content)).to.equal(['multipart/form-data']);
        expect(content['multipart/form-data'].schema.properties).to.equal({ file: { ...text, format: 'binary' }, bytes: { ...text, format: 'binary', 'x-joi': { type: 'binary' } } });
        expect((await only('POST /u', { payload: { multipart: true } })).requestBody.content).to.only.include(['application/json', 'multipart/form-data']);
        expect((await only('PUT /u', { payload: { parse: false, output: 'stream' } })).requestBody).to.equal({ content: { '*/*': { schema: {} } } });
    });

    it('has each status', async () => {

        const json = (schema) => ({ 'application/json': { schema } });

        expect((await only('/u', { response: { schema: Joi.number(), status: { 201: Joi.boolean(), 202: false, 204: Joi.any(), 404: () => true } } })).responses).to.equal({
            200: { description: 'Success', content: json(number) },
            201: { description: 'Success', content: json({ type: 'boolean' }) },
            202: { description: 'Success' },
            204: { description: 'Success' },
            '2XX': { description: 'Success', content: json(number) },
            404: { description: 'Error', content: json({ 'x-joi': { type: 'not joi' } }) }
        });

        expect((await only('/u', { response: { status: { 200: true, 404: Joi.any() } } })).responses).to.only.include(['200', '404', 'default']);
    });

    it('promises nothing where a route has no schema', async () => {

        const responses = { default: { description: 'Not described' } };

        expect(await only('DELETE /u')).to.equal({ method: 'delete', path: '/api/v1/u', operationId: 'deleteU', responses });
        expect(await only('POST /u', { response: { schema: true } })).to.include({ requestBody: { content: { 'application/json': { schema: {} } } }, responses });
        expect(await only('POST /u', { validate: { payload: false, query: () => true } })).to.include({ 'x-parameters': { query: { 'x-joi': { type: 'not joi' } } } }).and.to.not.include('requestBody');
    });
});
