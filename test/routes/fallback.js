'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { Hapi, build, outcome, paths, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { validVersions: [1, 2, 3, 4], defaultVersion: 1, fallback: true };

const named = (name, apiv, extra) => route(name, { handler: () => name, plugins: { apiv } }, extra);

// Who answers in each version

const answers = function (server, rest, headers) {

    return Promise.all(OPTIONS.validVersions.map(async (version) => {

        const { statusCode, result } = await send(server, rest, { ...v(version), ...headers });
        return statusCode === 200 ? result : statusCode;
    }));
};


describe('fallback', () => {

    it('ships v2 of 50 routes with one changed and one ended, and keeps their guards', async () => {

        const server = await build({ prefix: 'api', version: 'v1', validVersions: [1, 2], defaultVersion: 1, fallback: true });

        server.auth.scheme('scope', () => ({ authenticate: (request, h) => h.authenticated({ credentials: { scope: [request.headers.scope] } }) }));
        server.auth.strategy('scope', 'scope');

        for (let i = 0; i < 50; ++i) {
            server.route(route(`/r${i}`, { auth: { strategy: 'scope', scope: 'admin' }, plugins: i === 49 ? { apiv: { until: 1 } } : {} }));
        }

        server.routev(route('/r0', { handler: () => 'changed' }, { version: 2 }));

        for (let i = 1; i < 49; ++i) {
            expect(await outcome(server, `/api/v2/r${i}`, { scope: 'admin' })).to.equal(`/api/v2/r${i} as 2`);
            expect(await outcome(server, `/api/r${i}`, { scope: 'admin', ...v('2') })).to.equal(`/api/v2/r${i} as 2`);
            expect(await outcome(server, `/api/r${i}`, { scope: 'user', ...v('2') })).to.equal('403');
        }

        expect((await send(server, '/api/v2/r0')).result).to.equal('changed');
        expect(await outcome(server, '/api/v2/r49')).to.equal('404 API_VERSION_NO_ROUTE');
    });

    it('takes the nearest older route of the same shape, and never a newer', async () => {

        const server = await build(OPTIONS, [named('/v3/u/{name}'), named('/v1/u/{id}'), named('PUT /v2/u/{id}')]);

        expect(await answers(server, '/u/7')).to.equal(['/v1/u/{id}', '/v1/u/{id}', '/v3/u/{name}', '/v3/u/{name}']);
        expect(await answers(server, 'PUT /u/7')).to.equal([404, 'PUT /v2/u/{id}', 'PUT /v2/u/{id}', 'PUT /v2/u/{id}']);
    });

    it('stops at until, and does not bring an older route back', async () => {

        const server = await build(OPTIONS, [named('/v1/a'), named('/v2/a', { until: 'v3' }), named('/v1/b'), named('/v2/b', { fallback: false }), named('/v1/c', { until: 1 }), named('/v3/c')]);

        expect(await answers(server, '/a')).to.equal(['/v1/a', '/v2/a', '/v2/a', 404]);
        expect(await answers(server, '/b')).to.equal(['/v1/b', '/v2/b', 404, 404]);
        expect(await answers(server, '/c')).to.equal(['/v1/c', 404, '/v3/c', '/v3/c']);
    });

    it('can be turned on for one route, and follows declared aliases', async () => {

        const server = await build({ ...OPTIONS, fallback: false }, [named('/v2/a', { fallback: true }), named('/v1/b'), named('/c', { version: 2, fallback: true, until: 3 })]);
        await server.initialize();

        expect(paths(server)).to.equal(['/c', '/v1/b', '/v2/a', '/v2/c', '/v3/a', '/v3/c', '/v4/a']);
    });

    it('inherits for each vhost that lacks the route', async () => {

        const server = await build(OPTIONS, [named('/v1/u', {}, { vhost: ['a.test', 'b.test'] }), named('/v3/u', {}, { vhost: 'a.test' })]);

        expect(await answers(server, '/u', { host: 'a.test' })).to.equal(['/v1/u', '/v1/u', '/v3/u', '/v3/u']);
        expect(await answers(server, '/u', { host: 'b.test' })).to.equal(['/v1/u', '/v1/u', '/v1/u', '/v1/u']);
        expect(await answers(server, '/u')).to.equal([404, 404, 404, 404]);
    });

    it('takes routes that hapi cannot hold together as one route', async () => {

        for (const [a, b] of [['/u/{id?}', '/u'], ['/u/{p*}', '/u/{a}/{p*}'], ['/u/{p*2}', '/u/{a}/{b}']]) {
            for (const [older, newer] of [[a, b], [b, a]]) {
                const server = await build({ ...OPTIONS, validVersions: [1, 2] }, [`/v1${older}`, `/v2${newer}`]);
                await server.initialize();

                expect(paths(server)).to.equal([`/v1${older}`, `/v2${newer}`]);
            }
        }
    });

    it('orders labels as written', async () => {

        const server = await build({ validVersions: ['zeta', 'alpha'], defaultVersion: 'zeta', fallback: true }, ['/zeta/old', '/alpha/new']);
        await server.initialize();

        expect(paths(server)).to.equal(['/alpha/new', '/alpha/old', '/zeta/old']);
    });

    it('waits for a later onPreStart when it is registered in one', async () => {

        const server = Hapi.server();

        server.route(named('/v1/u', { prefix: 'x' }));
        server.ext('onPreStart', () => server.register({ plugin: Apiv, options: OPTIONS }));
        server.ext('onPreStart', () => server.route(named('/v3/u')));
        await server.initialize();

        expect(paths(server)).to.equal(['/v1/u', '/v2/u', '/v3/u', '/v4/u', '/x/v1/u']);
        expect(await answers(server, '/u')).to.equal(['/v1/u', '/v1/u', '/v3/u', '/v3/u']);
    });

    it('says why a route that is already inherited cannot be declared, and the cure', async () => {

        const server = await build(OPTIONS, [named('PUT /v1/u/{id}'), named('/v1/u/{id}')]);
        await server.initialize();

        for (const version of [2, [3, 4]]) {
            expect(() => server.routev(route('/u/{name}', {}, { version }))).to.throw(/^Invalid routev GET .* GET \/v\d\/u\/{id}, an alias of GET \/v1\/u\/{id}, .* already inherited, .* before start-up ends/);
        }

        expect(() => server.routev(route('/u/{name}', {}, { version: 1 }))).to.throw(/conflicts with existing \/v1\/u\/{id}$/);

        const injected = await build(OPTIONS, [named('/v1/u')]);

        await send(injected, '/u');
        injected.route(named('/u', { version: 2 }));
        await expect(injected.initialize()).to.reject(/its alias GET \/v2\/u conflicts with .* already inherited/);
    });

    it('sees routes added after start as one batch', async () => {

        const server = await build(OPTIONS, [named('/v1/a')]);
        await server.initialize();

        server.route(named('/v1/u'));
        server.route(named('/v3/u'));

        expect(await answers(server, '/u')).to.equal(['/v1/u', '/v1/u', '/v3/u', '/v3/u']);
    });
});


describe('versions()', () => {

    it('lists versions and their public routes, oldest first', async () => {

        const deprecations = { 1: { sunset: '2020-01-01', retire: true }, 2: { date: '2021-01-01', link: '/up' } };
        const server = await build({ ...OPTIONS, prefix: 'api', defaultVersion: 3, deprecations }, [
            named('/v2/b', { until: 4 }), named('PUT /v3/a', { until: 3 }), named('/v3/a', { until: 3 }), route('/v1/secret', { isInternal: true, plugins: { apiv: { until: 1 } } }), '/n'
        ]);

        const expected = [
            { version: 1, basePath: '/api/v1', isDefault: false, status: 'retired', deprecation: { sunset: new Date('2020-01-01'), retire: true }, routes: [] },
            { version: 2, basePath: '/api/v2', isDefault: false, status: 'deprecated', deprecation: { date: new Date('2021-01-01'), link: '/up' }, routes: [{ method: 'get', path: '/api/v2/b' }] },
            { version: 3, basePath: '/api/v3', isDefault: true, status: 'active', routes: [{ method: 'get', path: '/api/v3/a' }, { method: 'put', path: '/api/v3/a' }, { method: 'get', path: '/api/v3/b', inheritedFrom: 2 }] },
            { version: 4, basePath: '/api/v4', isDefault: false, status: 'active', routes: [{ method: 'get', path: '/api/v4/b', inheritedFrom: 2 }] }
        ];

        server.plugins.apiv.versions()[0].deprecation.sunset.setFullYear(2999);
        expect(server.plugins.apiv.versions()).to.equal(expected);
    });

    it('lists a version that has no routes', async () => {

        const server = await build({ validVersions: [1], defaultVersion: 1 });
        expect(server.plugins.apiv.versions()).to.equal([{ version: 1, basePath: '/v1', isDefault: true, status: 'active', routes: [] }]);
    });
});


describe('versionTags', () => {

    it('tags each versioned route and alias with its own segment only', async () => {

        const tags = ['api', 'v1'];
        const server = await build({ ...OPTIONS, validVersions: [1, 2], prefix: 'api', versionTags: true }, [
            route('/a', { tags, plugins: { apiv: { prefix: 'x', version: 2 } } }, { version: 1, isDefault: true }),
            route('/v2/b', { tags: 'api', plugins: { apiv: { version: '' } } }),
            '/v2/c',
            route('/n', { tags })
        ]);

        await server.initialize();

        expect(tags).to.equal(['api', 'v1']);
        expect(Object.fromEntries(server.table().map(({ path, settings }) => [path, settings.tags]))).to.equal({
            '/api/v1/a': ['api', 'v1'], '/api/v2/a': ['api', 'v2'], '/x/v2/a': ['api', 'v2'], '/api/a': ['api'],
            '/api/v2/b': ['api', 'v2'], '/api/b': ['api'], '/api/v2/c': ['v2'], '/api/n': ['api', 'v1']
        });
    });
});
