'use strict';

const Path = require('node:path');

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const H2o2 = require('@hapi/h2o2');
const Hoek = require('@hapi/hoek');
const Inert = require('@hapi/inert');
const Lab = require('@hapi/lab');
const Vision = require('@hapi/vision');
const Joi = require('joi');

const { Hapi, build, listen, route, send } = require('../support');
const RouteOptions = require('../support/route-options');


const { describe, it } = exports.lab = Lab.script();

// With no version headers, all that an original and an alias send can be compared

const OPTIONS = {
    prefix: 'api', validVersions: [1, 2, 3, 4], defaultVersion: 1, fallback: true, passiveMode: true,
    versionHeader: false, acceptParameter: false, responseHeader: false
};

const ORIGINAL = '/api/v1/x/7';
const ALIASES = { list: '/api/v2/x/7', isDefault: '/api/x/7', override: '/service/v1/x/7', fallback: '/api/v3/x/7', 'fallback of fallback': '/api/v4/x/7' };

const POINTS = ['onPreAuth', 'onCredentials', 'onPostAuth', 'onPreHandler', 'onPostHandler', 'onPreResponse', 'onPostResponse'];
const VIEWS = Path.join(__dirname, '../support/views');

const tracer = function (name) {

    return function (request, h) {

        request.app.trace.push(name);
        return h.continue;
    };
};

const scheme = (server, { accepts }) => ({
    authenticate: (request, h) => (accepts && request.headers.authorization ? h.authenticated({ credentials: { user: 'u', scope: ['read'] } }) : Boom.unauthorized(null, 'Token')),
    payload: () => Boom.unauthorized('Bad payload')
});


// One route with an alias of every kind, in a plugin that has its own bind, path, rules and extensions

const mount = async function ({ vhost, rules, ...options }, { method = 'GET', serverOptions, before, after } = {}) {

    const server = await build(OPTIONS, [], serverOptions);

    server.app.ruled = [];
    server.validator(Joi);
    server.auth.scheme('token', scheme);
    server.auth.strategy('token', 'token', { accepts: true });
    server.auth.strategy('never', 'token', { accepts: false });
    server.decorate('request', 'traced', (request) => (request.app.trace = []), { apply: true });
    server.ext('onRequest', (request, h) => {

        request.raw.req.socket ??= { end: Hoek.ignore };        // hapi 20 injects none
        request.raw.req.socket.setTimeout = (ms) => request.app.trace.push(`socket ${ms}`);
        return h.continue;
    });

    POINTS.forEach((point) => server.ext(point, tracer(`server ${point}`)));

    const register = async (inner) => {

        inner.bind({ name: 'plugin' });
        inner.path(VIEWS);
        inner.rules((given, { path }) => {

            server.app.ruled.push(path);
            return given;
        });

        POINTS.forEach((point) => inner.ext(point, tracer(`plugin ${point}`), { sandbox: 'plugin' }));

        await before?.(inner);

        const handler = ({ params, query, payload }) => ({ params, query, payload });
        const plugins = { ...options.plugins, apiv: { prefix: 'service' } };
        inner.routev({ version: [1, 2], isDefault: true, method, path: '/x/{id}', vhost, rules, options: { handler, ...options, plugins } });

        await after?.(inner);
    };

    await server.register([Inert, { name: 'app', register }]);
    await server.initialize();
    return server;
};


const observe = async function (server, url, { query, ...request } = {}) {

    const done = server.events.once('response');
    const res = await server.inject({ method: request.payload ? 'POST' : 'GET', url: query ? `${url}?${query}` : url, ...request });
    const [{ app, response }] = await done;

    await Hoek.wait(0);             // For onPostResponse

    const headers = { ...res.headers, date: undefined };
    headers['cache-control'] &&= headers['cache-control'].replace(/max-age=\d{2,}/, 'max-age=long');        // expiresAt counts down

    return { status: res.statusCode, logged: response.statusCode ?? response.output.statusCode, headers, body: res.rawPayload.toString('latin1'), trace: app.trace };
};


const expectAlike = async function (server, request, kinds = Object.keys(ALIASES)) {

    const original = await observe(server, ORIGINAL, request);

    for (const kind of kinds) {
        expect(await observe(server, ALIASES[kind], request), kind).to.equal(original);
    }

    return original;
};


describe('an alias equals its original', () => {

    for (const [name, value, request = {}, others = {}] of RouteOptions.cases) {
        it(`in ${name}`, async () => {

            const [key, child] = name.split('.');
            const method = request.payload ? 'POST' : 'GET';

            const server = await mount({ ...others, [key]: child ? { ...others[key], [child]: value } : value }, { method });
            const original = await expectAlike(server, request);

            expect(server.app.ruled.filter((path) => !path.endsWith('{p*}'))).to.equal(['/api/v1/x/{id}']);        // Less hapi's preflight route

            // The request has to show the option, or the comparison proves nothing

            expect(await observe(await mount(others, { method }), ORIGINAL, request)).to.not.equal(original);
        });
    }

    it('in every option that hapi has', () => {

        const covered = RouteOptions.cases.map(([name]) => name.replace(/^compression\..*/, 'compression'));
        const byOtherTests = ['method', 'path', 'handler', 'options', 'config', 'id'];

        expect(RouteOptions.known().filter((name) => !byOtherTests.includes(name))).to.only.include(covered);
    });

    it('but for its id', async () => {

        const server = await mount({ id: 'x' });

        expect(server.table()).to.have.length(1 + Object.keys(ALIASES).length);
        expect(server.table().filter(({ settings }) => settings.id).map(({ path }) => path)).to.equal(['/api/v1/x/{id}']);
        expect(server.lookup('x').path).to.equal('/api/v1/x/{id}');
    });

    it('for the * method', async () => {

        const server = await mount({ payload: { maxBytes: 9 } }, { method: '*' });

        expect(await expectAlike(server)).to.include({ status: 200 });
        expect(await expectAlike(server, { method: 'HEAD' })).to.include({ status: 200, body: '' });
        expect(await expectAlike(server, { method: 'PUT', payload: { long: 'enough' } })).to.include({ status: 413 });
    });

    it('for a request that its guards let in', async () => {

        for (const vhost of ['b.test', ['a.test', 'b.test']]) {
            const server = await mount({ vhost, isInternal: true, auth: { strategy: 'token', access: { scope: ['+read', '!banned'], entity: 'user' } } });
            expect(await expectAlike(server, { headers: { authorization: 'user', host: 'b.test' }, allowInternals: true })).to.include({ status: 200 });
        }
    });

    it('under the server\'s route defaults, kept or turned off', async () => {

        const routes = { cors: { additionalHeaders: ['x-a'] }, security: true, cache: { expiresIn: 5000 }, validate: { query: Joi.object({ n: Joi.number() }) }, ext: { onPreAuth: { method: tracer('default') } } };
        const request = { query: 'n=x', headers: { origin: 'http://a.test' } };

        const kept = await expectAlike(await mount({}, { serverOptions: { routes } }), request);
        expect(kept.status).to.equal(400);
        expect(kept.trace.filter((name) => name === 'default')).to.have.length(1);

        const off = await expectAlike(await mount({ cors: false, security: false, cache: false, validate: { query: true } }, { serverOptions: { routes } }), request);
        expect(off.status).to.equal(200);
        expect(off.headers).to.not.include(['access-control-allow-origin', 'x-frame-options', 'cache-control']);

        const uncached = await expectAlike(await mount({ cache: { expiresIn: 0 } }, { serverOptions: { routes } }));
        expect(uncached.headers['cache-control']).to.equal('no-cache');
    });

    for (const when of ['before', 'after']) {
        it(`under a default strategy set ${when} it`, async () => {

            const setUp = { [when]: (inner) => inner.auth.default('token') };

            expect(await expectAlike(await mount({}, setUp))).to.include({ status: 401 });
            expect(await expectAlike(await mount({ auth: false }, setUp))).to.include({ status: 200 });
        });

        it(`under a sandboxed guard added ${when} it`, async () => {

            const server = await mount({}, { [when]: (inner) => inner.ext('onPreAuth', () => Boom.forbidden(), { sandbox: 'plugin' }) });

            // hapi applies a sandboxed extension to the routes that its plugin has already added, too

            expect(await expectAlike(server)).to.include({ status: 403 });
        });
    }

    it('when its plugin later changes bind and path', async () => {

        const after = (inner) => {

            inner.bind({ name: 'later' });
            inner.path(__dirname);
        };

        expect(await expectAlike(await mount({ handler: (request, h) => h.context.name }, { after }))).to.include({ body: 'plugin' });
        expect(await expectAlike(await mount({ handler: { file: 'hello.txt' } }, { after }))).to.include({ body: 'Hello {name}\n' });
    });

    it('in the order of its own extensions among earlier and later ones, at every point', async () => {

        const ext = Object.fromEntries(POINTS.map((point) => [point, [{ method: [tracer(`a ${point}`), tracer(`b ${point}`)] }, { method: tracer(`c ${point}`) }]]));
        const after = (inner) => {

            for (const point of POINTS) {
                inner.ext(point, tracer(`later ${point}`));
                inner.ext(point, tracer(`sandboxed ${point}`), { sandbox: 'plugin' });
            }
        };

        const server = await mount({ ext, auth: 'token' }, { after });
        POINTS.forEach((point) => server.ext(point, tracer(`last ${point}`)));

        const { trace } = await expectAlike(server, { headers: { authorization: 'user' } });
        expect(trace).to.equal(POINTS.flatMap((point) => ['server', 'plugin', 'a', 'b', 'c', 'later', 'sandboxed', 'last'].map((name) => `${name} ${point}`)));
    });

    it('with an inert directory', async () => {

        const server = await build(OPTIONS);

        await server.register(Inert);
        server.routev(route('/f/{p*}', { handler: { directory: { path: VIEWS } } }, { version: 1 }));

        expect((await send(server, '/api/v3/f/hello.txt')).payload).to.equal('Hello {name}\n');
        expect((await send(server, '/api/v3/f/..%2Findex.js')).statusCode).to.equal(404);
    });

    it('with a vision view of its own plugin', async () => {

        const engine = { compile: (template) => ({ render: ({ name }) => template.replace('{name}', name) }).render };
        const before = async (inner) => {

            await inner.register(Vision);
            inner.views({ engines: { txt: engine }, path: VIEWS });
        };

        const server = await mount({ handler: { view: { template: 'hello', context: { name: 'you' } } } }, { before });
        expect(await expectAlike(server)).to.include({ body: 'Hello you\n' });
    });

    it('with an h2o2 proxy', async (flags) => {

        const upstream = Hapi.server({ host: '127.0.0.1' });
        upstream.route({ method: 'POST', path: '/{id}', handler: ({ params, payload }) => ({ params, payload }) });

        const uri = `http://127.0.0.1:${await listen(upstream, flags)}/{id}`;
        const server = await mount({ handler: { proxy: { uri, passThrough: true } } }, { method: 'POST', before: (inner) => inner.register(H2o2) });

        expect(await expectAlike(server, { payload: { a: 1 } })).to.include({ body: '{"params":{"id":"7"},"payload":{"a":1}}' });
    });
});
