'use strict';

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const Apiv = require('../../src');
const { build, echo, outcome, paths, route, send, v } = require('../support');
const { VERSIONS, changing, described, storing, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const NO_ROUTE = '404 API_VERSION_NO_ROUTE';
const EDIT = { route: 'PATCH /jobs/{id}', renamedFrom: 'POST /jobs/{id}/edit' };


// The versions, of four, that reach a route by this name

const reaching = async function (server, name, headers) {

    const answers = await Promise.all([1, 2, 3, 4].map((version) => send(server, name, { ...v(version), ...headers })));
    return [1, 2, 3, 4].filter((version) => answers[version - 1].statusCode === 200);
};


describe('a route\'s renamedFrom', () => {

    it('is the only name in older versions, and none in newer ones, by URL and by header', async () => {

        const server = await changing([EDIT], ['PATCH /jobs/{id}']);

        expect(await outcome(server, 'POST /v1/jobs/7/edit')).to.equal('/jobs/{id}/edit as 1');
        expect(await outcome(server, 'PATCH /v2/jobs/7')).to.equal('/jobs/{id} as 2');
        expect(await outcome(server, 'PATCH /v1/jobs/7')).to.equal(NO_ROUTE);
        expect(await outcome(server, 'POST /v2/jobs/7/edit')).to.equal(NO_ROUTE);

        expect(await reaching(server, 'POST /jobs/7/edit')).to.equal([1]);
        expect(await reaching(server, 'PATCH /jobs/7')).to.equal([2, 3, 4]);

        expect((await send(server, 'POST /jobs/7/edit')).result.params).to.equal({ id: '7' });
        expect((await send(server, 'PATCH /v1/jobs/7')).result.supportedVersions).to.equal([2, 3, 4]);
    });

    it('works without stripVersion, under a base, and at the base itself', async () => {

        const changes = [EDIT, { route: 'GET /index', renamedFrom: 'GET /' }];
        const server = await changing(changes, ['PATCH /api/jobs/{id}', '/api/index'], { options: { basePath: '/api', stripVersion: false } });

        expect(await reaching(server, 'POST /api/jobs/7/edit')).to.equal([1]);
        expect(await reaching(server, 'PATCH /api/jobs/7')).to.equal([2, 3, 4]);
        expect(await reaching(server, '/api')).to.equal([1]);
        expect(await outcome(server, 'POST /api/v1/jobs/7/edit')).to.startWith('404');

        expect(await reaching(await changing([changes[1]], ['/index']), '/')).to.equal([1]);
    });

    it('gives a request with no version the newest name', async () => {

        const server = await changing([EDIT], ['PATCH /jobs/{id}'], { options: { passiveMode: true } });

        expect(await outcome(server, 'PATCH /jobs/7')).to.equal('/jobs/{id} as undefined');
        expect(await outcome(server, 'POST /jobs/7/edit')).to.equal(NO_ROUTE);
    });

    it('keeps the route\'s auth and scope, and the server\'s default', async () => {

        const prepare = (server) => {

            const authenticate = ({ headers: { scope } }, h) => (scope ? h.authenticated({ credentials: { scope } }) : Boom.unauthorized());

            server.auth.scheme('header', () => ({ authenticate }));
            server.auth.strategy('header', 'header');
            server.auth.default('header');
        };

        const changes = [EDIT, { route: 'GET /b', renamedFrom: 'GET /a' }, { route: 'GET /open', renamedFrom: 'GET /free' }];
        const routes = [route('PATCH /jobs/{id}', { auth: { scope: 'job-{params.id}' } }), '/b', route('/open', { auth: false })];
        const server = await changing(changes, routes, { prepare });

        expect(await outcome(server, 'POST /v1/jobs/7/edit')).to.equal('401');
        expect(await outcome(server, 'POST /v1/jobs/7/edit', { scope: 'job-8' })).to.equal('403');
        expect(await outcome(server, 'POST /v1/jobs/7/edit', { scope: 'job-7' })).to.equal('/jobs/{id}/edit as 1');
        expect(await outcome(server, '/v1/a')).to.equal('401');
        expect(await outcome(server, '/v1/free')).to.equal('/free as 1');
    });

    it('keeps its validation and payload settings, and converts for the older client', async () => {

        const Job = Joi.object({ title: Joi.string().required() }).meta({ resource: 'job' });
        const options = { payload: Job, response: Job, validate: { params: Joi.object({ id: Joi.number() }) } };
        const job = storing('PATCH /jobs/{id}', options);

        job.options.payload = { maxBytes: 30 };

        const server = await changing([EDIT, { version: 3, resource: Job, fields: { title: { renamedFrom: 'name' } } }], [job]);
        const edit = (id, payload) => send(server, `POST /v1/jobs/${id}/edit`, {}, { payload, app: { reply: { title: 'B' } } });

        const { request, result } = await edit(7, { name: 'A' });

        expect([request.app.got, request.params, result]).to.equal([{ title: 'A' }, { id: 7 }, { name: 'B' }]);
        expect((await edit(7, { title: 'A' })).statusCode).to.equal(400);
        expect((await edit('x', { name: 'A' })).statusCode).to.equal(400);
        expect((await edit(7, { name: 'A'.repeat(30) })).statusCode).to.equal(413);
    });

    it('keeps its extensions in their order, its pre methods, and its plugin\'s realm', async () => {

        const step = function (name) {

            return (request, h) => {

                (request.app.steps ??= []).push(name);
                return h.continue;
            };
        };

        const handler = function (request) {

            return [...request.app.steps, this.name];
        };

        const register = (plugin) => {

            plugin.bind({ name: 'bound' });
            plugin.ext('onPreHandler', step('sandbox'), { sandbox: 'plugin' });
            plugin.route(route('PATCH /jobs/{id}', { handler, pre: [step('pre')], ext: { onPreHandler: { method: step('own') } } }));
            plugin.ext('onPreHandler', step('later'));
        };

        const server = await build({ ...VERSIONS, changes: described([EDIT]) });

        await server.register({ name: 'jobs', register });
        await server.initialize();

        for (const name of ['PATCH /v2/jobs/7', 'POST /v1/jobs/7/edit']) {
            expect((await send(server, name)).result).to.equal(['sandbox', 'own', 'later', 'pre', 'bound']);
        }
    });

    it('keeps an internal route internal, and a route\'s id and deprecation', async () => {

        const deprecation = { date: '2020-01-01' };
        const routes = [route('PATCH /jobs/{id}', { id: 'edit', plugins: { apiv: { deprecation } } }), route('/b', { isInternal: true })];
        const server = await changing([EDIT, { route: 'GET /b', renamedFrom: 'GET /a' }], routes);

        expect(await outcome(server, '/v1/a')).to.equal('404');
        expect(await outcome(server, '/v1/a', {}, { allowInternals: true })).to.equal('/a as 1');
        expect((await send(server, 'POST /v1/jobs/7/edit')).headers.deprecation).to.equal('@1577836800');
        expect(server.lookup('edit').path).to.equal('/jobs/{id}');
    });

    it('answers a CORS preflight with the route\'s settings', async () => {

        const server = await changing([EDIT], [route('PATCH /jobs/{id}', { cors: { origin: ['https://a.test'] } })]);

        const allowed = async (method, url, more) => {

            const { headers } = await send(server, `OPTIONS ${url}`, { origin: 'https://a.test', 'access-control-request-method': method, ...more });
            return headers['access-control-allow-origin'] && headers['access-control-allow-methods'];
        };

        const named = { 'access-control-request-headers': 'api-version' };

        expect(await allowed('POST', '/v1/jobs/7/edit')).to.equal('POST');
        expect(await allowed('POST', '/jobs/7/edit', named)).to.equal('POST');
        expect(await allowed('PATCH', '/jobs/7', named)).to.equal('PATCH');
        expect(await allowed('POST', '/v1/jobs/7/edit', { origin: 'https://b.test' })).to.be.undefined();

        expect((await send(server, 'POST /v1/jobs/7/edit', { origin: 'https://a.test' })).headers['access-control-allow-origin']).to.equal('https://a.test');
    });

    it('moves each vhost\'s route on its own hosts', async () => {

        const on = (vhost) => route('/b', { handler: () => ({ route: String(vhost) }) }, { vhost });
        const server = await changing([{ route: 'GET /b', renamedFrom: 'GET /a' }], [on('x.test'), on(['y.test', 'z.test'])]);

        expect(await outcome(server, '/v1/a', { host: 'x.test' })).to.startWith('x.test');
        expect(await outcome(server, '/v1/a', { host: 'z.test' })).to.startWith('y.test,z.test');
        expect(await outcome(server, '/v1/a', { host: 'other.test' })).to.equal('404');
    });

    it('turns a POST into a GET, and a GET into a POST', async () => {

        const cache = { expiresIn: 60_000 };
        const changes = [{ route: 'GET /find', renamedFrom: 'POST /find' }, { route: 'POST /run', renamedFrom: 'GET /run' }];
        const server = await changing(changes, [route('/find', { cache }), route('POST /run', { cache })]);

        expect(await reaching(server, 'POST /find')).to.equal([1]);
        expect(await reaching(server, 'HEAD /find')).to.equal([2, 3, 4]);
        expect(await reaching(server, '/run')).to.equal([1]);
        expect(await reaching(server, 'HEAD /run')).to.equal([1]);
        expect(await reaching(server, 'POST /run')).to.equal([2, 3, 4]);

        expect((await send(server, 'POST /v1/find', {}, { payload: { a: 1 } })).headers['cache-control']).to.equal('no-cache');
        expect((await send(server, '/v1/run')).headers['cache-control']).to.startWith('max-age=60');

        const uncached = await changing(changes, [route('/find', { cache: false }), route('POST /run', { cache: false })]);
        expect((await send(uncached, '/v1/run')).headers['cache-control']).to.be.undefined();
    });

    it('follows a chain of names, with each change naming the route as then or as now', async () => {

        for (const [second, third] of [['GET /b', 'GET /b'], ['GET /c', 'GET /c'], ['GET /c', 'GET /b']]) {
            const server = await changing([
                { version: 2, route: 'GET /a', query: { fields: { y: { renamedFrom: 'x' } } } },
                { version: 2, route: second, renamedFrom: 'GET /a' },
                { version: 3, route: third, query: { fields: { z: { renamedFrom: 'y' } } } },
                { version: 4, route: 'GET /c', renamedFrom: 'GET /b' }
            ], ['/c']);

            expect([await reaching(server, '/a'), await reaching(server, '/b'), await reaching(server, '/c')]).to.equal([[1], [2, 3], [4]]);
            expect((await send(server, '/v1/a?x=1')).result.query).to.equal({ z: '1' });
            expect((await send(server, '/v2/b?y=1')).result.query).to.equal({ z: '1' });
        }
    });

    it('gives a route its old name back, and adds none that no version had', async () => {

        const back = await changing([{ route: 'GET /b', renamedFrom: 'GET /a' }, { version: 4, route: 'GET /a', renamedFrom: 'GET /b' }], ['/a']);
        expect([await reaching(back, '/a'), await reaching(back, '/b')]).to.equal([[1, 4], [2, 3]]);

        const twice = await changing([{ route: 'GET /b', renamedFrom: 'GET /a' }, { route: 'GET /c', renamedFrom: 'GET /b' }], ['/c']);
        expect(paths(twice)).to.equal(['/a', '/c']);
    });

    it('goes with an earlier added and a later removed', async () => {

        const server = await changing([
            { version: 2, route: 'GET /a', added: true },
            { version: 3, route: 'GET /b', renamedFrom: 'GET /a' },
            { version: 4, route: 'GET /b', removed: true }
        ], ['/b']);

        expect([await reaching(server, '/a'), await reaching(server, '/b')]).to.equal([[2], [3]]);
    });

    it('goes with a conversion and a status in the same change', async () => {

        const change = { ...EDIT, status: { 202: 200 }, payload: { fields: { title: { renamedFrom: 'name' } } } };
        const server = await changing([change], [storing('PATCH /jobs/{id}')]);

        expect(await up(server, 1, { name: 'A' }, 'POST /jobs/7/edit')).to.equal({ title: 'A' });
        expect((await send(server, 'POST /v1/jobs/7/edit', {}, { app: { reply: (h) => h.response().code(202) } })).statusCode).to.equal(200);
    });

    it('treats an older name as the PATCH that the route is', async () => {

        const change = { ...EDIT, payload: { fields: { role: { fill: 'member' } } } };
        expect(await up(await changing([change], [storing('PATCH /jobs/{id}')]), 1, {}, 'POST /jobs/7/edit')).to.equal({});
    });

    it('takes parameters in another order, and leaves a version\'s own route first', async () => {

        const change = { route: 'GET /{team}/users/{id}', renamedFrom: 'GET /users/{id}/of/{team}', version: 3 };
        const server = await changing([change], ['/{team}/users/{id}', '/v2/users/{id}/of/{team}']);

        expect((await send(server, '/v1/users/7/of/red')).result.params).to.equal({ id: '7', team: 'red' });
        expect(await outcome(server, '/users/7/of/red', v(2))).to.equal('/v2/users/{id}/of/{team} as 2');
    });

    it('moves a route that is added to a running server', async () => {

        const server = await changing([{ route: 'GET /b', renamedFrom: 'GET /a' }], [route('/b', {}, { vhost: 'x.test' })]);

        server.route({ method: 'GET', path: '/b', vhost: 'y.test', handler: echo });

        expect(await reaching(server, '/a', { host: 'y.test' })).to.equal([1]);
        expect(await reaching(server, '/b', { host: 'y.test' })).to.equal([2, 3, 4]);
    });

    it('takes no name in another API\'s base', async () => {

        const server = await build({ ...VERSIONS, changes: described([{ route: 'GET /b', renamedFrom: 'GET /other/a' }]) }, ['/b']);

        await server.register({ plugin: Apiv, options: { ...VERSIONS, basePath: '/other' } });
        await expect(server.initialize()).to.reject(/"renamedFrom" must be a method, and a path after the base/);
    });

    it('survives a start-up that failed for another reason', async () => {

        const changes = described([EDIT, { route: 'GET /b', renamedFrom: 'GET /a' }]);
        const server = await build({ ...VERSIONS, changes }, ['PATCH /jobs/{id}', '/b', '/a']);

        await expect(server.initialize()).to.reject(/changes\[1]/);
        await server.stop();
        await expect(server.initialize()).to.reject(/changes\[1]/);
    });
});
