'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { ACME, Hapi, build, isHapi20, outcome, paths, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const overriding = (name, apiv, extra) => route(name, { plugins: { apiv } }, extra);


describe('overrides', () => {

    for (const [apiv, aliases] of [
        [{ version: 'v2' }, { '/api/v2/users': 'v2' }],
        [{ version: [2, 3] }, { '/api/v2/users': 2, '/api/v3/users': 3 }],
        [{ version: ['v1', 'beta'] }, { '/api/beta/users': 'beta' }],
        [{ prefix: 'service' }, { '/service/v1/users': 'v1' }],
        [{ prefix: '/service/', version: 'v3' }, { '/service/v3/users': 'v3' }],
        [{ prefix: '' }, { '/v1/users': 'v1' }],
        [{ prefix: 'api/inner' }, { '/api/inner/v1/users': 'v1' }],
        [{ version: '' }, { '/api/users': 'v1' }],
        [false, { '/users': 'v1' }],
        [{ enabled: false, version: 'v2' }, { '/users': 'v1' }],
        [{ enabled: true, fallback: false }, {}],
        [{}, {}]
    ]) {
        it(`adds [${Object.keys(aliases)}] for ${JSON.stringify(apiv)}`, async () => {

            const server = await build({}, [overriding('/users', apiv)]);
            await server.initialize();

            expect(paths(server)).to.equal(['/api/v1/users', ...Object.keys(aliases)].sort());

            for (const [path, version] of Object.entries({ '/api/v1/users': 'v1', ...aliases })) {
                const res = await send(server, path, v('7'));
                expect(res.result).to.include({ route: path, version });
                expect(res.headers['api-version']).to.equal(version);
            }
        });
    }

    it('aliases the root', async () => {

        const server = await build({}, [overriding('/', false), overriding('POST /', { version: 2 })]);

        expect(await outcome(server, '/')).to.equal('/ as v1');
        expect(await outcome(server, 'POST /api/v2')).to.equal('/api/v2 as 2');
    });

    it('aliases a neutral route', async () => {

        const server = await build({ ...ACME, prefix: 'api' }, [overriding('/a', { version: [1, 2] }), overriding('/b', false), overriding('/c', { version: '' })]);

        expect(await outcome(server, '/api/v2/a')).to.equal('/api/v2/a as 2');
        expect(await outcome(server, '/b', v('2'))).to.equal('/b as undefined');
        expect(paths(server)).to.equal(['/api/a', '/api/b', '/api/c', '/api/v1/a', '/api/v2/a', '/b']);
    });

    it('makes an alias with no segment neutral where versions are negotiated', async () => {

        const server = await build({ ...ACME, prefix: 'api', version: 'v1' }, [overriding('/health', { version: '' })]);
        expect(await outcome(server, '/api/health', v('2'))).to.equal('/api/health as 2');
    });

    it('keeps the version of an alias under another prefix, even inside the base', async () => {

        const server = await build(ACME, [overriding('/v1/u', { prefix: 'service', version: 2 }), '/v1/{any*}']);
        expect(await outcome(server, '/service/v2/u', v('1'))).to.equal('/service/v2/u as 2');
    });

    it('does not let a wildcard alias outside the base answer for another version', async () => {

        const server = await build({ ...ACME, prefix: 'api', version: 'v1' }, [overriding('/{p*}', false), route('/u', {}, { version: 2 })]);

        expect(await outcome(server, '/x')).to.equal('/{p*} as 1');
        expect(await outcome(server, '/api/u', v('2'))).to.equal('/api/v2/u as 2');
        expect(await outcome(server, '/api/x', v('2'))).to.equal('404 API_VERSION_NO_ROUTE');
        expect(await outcome(server, '/api/v2/x')).to.equal('404 API_VERSION_NO_ROUTE');
        expect(await outcome(server, '/%FF')).to.equal('400');
        expect(await outcome(server, 'POST /x')).to.equal('404');
    });

    for (const apiv of [true, null, 'v2', { versions: 2 }, { version: 1.5 }, { version: [] }, { version: 3 }, { prefix: 5 }, { until: 9 }, { until: 1 }, { deprecation: { date: 'soon' } }]) {
        it(`names the route for ${JSON.stringify(apiv)}`, async () => {

            const server = await build(ACME, [overriding('PUT /v2/u', apiv)]);
            await expect(server.initialize()).to.reject(/^Invalid plugins\.apiv on PUT \/v2\/u: /);
        });
    }

    it('checks the options beside a version, inherited ones too', async () => {

        const bad = { deprecation: { date: 'soon' } };

        for (const apiv of [{ version: 1, ...bad }, Object.assign(Object.create(bad), { version: 1 })]) {
            const server = await build(ACME, [overriding('/v2/u', apiv)]);
            await expect(server.initialize()).to.reject(/^Invalid plugins\.apiv on GET \/v2\/u: .*deprecation\.date/);
        }
    });

    for (const apiv of [{ fallback: true }, { until: 2 }, { deprecation: { date: '2026-01-01' } }]) {
        it(`needs validVersions for ${Object.keys(apiv)}`, async () => {

            const server = await build({}, [overriding('/u', apiv)]);
            await expect(server.initialize()).to.reject(`Invalid plugins.apiv on GET /api/v1/u: "${Object.keys(apiv)}" needs "validVersions"`);
        });
    }

    it('names both routes of a collision', async () => {

        const taken = await build(ACME, [overriding('/v1/u/{a}', { version: 2 }), '/v2/u/{b}']);
        await expect(taken.initialize()).to.reject('Invalid plugins.apiv on GET /v1/u/{a}: its alias GET /v2/u/{a} conflicts with GET /v2/u/{b}');

        const twice = await build(ACME, [overriding('/v1/u', false), overriding('/v2/u', false)]);
        await expect(twice.initialize()).to.reject('Invalid plugins.apiv on GET /v2/u: its alias GET /u conflicts with GET /u, an alias of GET /v1/u');

        const optional = await build(ACME, [overriding('/v1/{id?}', false), '/']);
        await expect(optional.initialize()).to.reject(/its alias GET \/{id\?} conflicts with GET \/$/);
    });

    it('skips a route outside the base, with one warning', async () => {

        const server = await build({ basePath: '/api' }, [overriding('/health', 'not even valid')]);

        await server.initialize();
        await server.stop();
        await server.initialize();

        expect(paths(server)).to.equal(['/health']);
        expect(server.app.warnings).to.have.length(1);
        expect(server.app.warnings[0]).to.match(/GET \/health .*outside the base.*register\(\)/);
    });
});


describe('alias pass', () => {

    it('runs at start-up, and again across a restart', async (flags) => {

        const server = await build({}, [overriding('/a', { version: 2 })]);
        flags.onCleanup = () => server.stop();

        expect(paths(server)).to.equal(['/api/v1/a']);

        await server.start();
        await server.stop();
        server.route(overriding('/b', false));
        await server.start();

        expect(paths(server)).to.equal(['/api/v1/a', '/api/v1/b', '/api/v2/a', '/b']);
    });

    it('runs for server.inject alone, and for routes added between requests', async () => {

        const server = await build({}, [overriding('/a', false)]);
        expect(await outcome(server, '/a')).to.equal('/a as v1');

        server.route(overriding('/b', false));
        expect(await outcome(server, '/b')).to.equal('/b as v1');
    });

    it('keeps failing for a bad route, and serves nothing half built', async () => {

        const server = await build({}, [overriding('/a', true), '/b']);

        expect(await outcome(server, '/api/v1/b')).to.equal('500');
        await expect(server.initialize()).to.reject(/GET \/api\/v1\/a/);
    });

    it('reports at start-up a bad route that has extensions', async () => {

        const server = await build({}, [route('/a', { plugins: { apiv: true }, ext: { onPreAuth: { method: (request, h) => h.continue } } })]);
        await expect(server.initialize()).to.reject(/GET \/api\/v1\/a/);
    });

    it('shows overrides to a later onPreStart, and inherits only after it', async (flags) => {

        const server = await build({ ...ACME, fallback: true }, [overriding('/v1/changed', { prefix: 'x' })]);
        flags.onCleanup = () => server.stop();

        let seen;

        const after = (inner) => {

            seen = paths(server);
            inner.route([route('/v2/changed', { handler: () => 'newer' }), overriding('/v1/late', { prefix: 'x' })]);
        };

        await server.register({ name: 'late', register: (inner) => inner.dependency('apiv', after) });
        await server.initialize();

        expect(seen).to.equal(['/v1/changed', '/x/v1/changed']);
        expect(paths(server)).to.equal(['/v1/changed', '/v1/late', '/v2/changed', '/v2/late', '/x/v1/changed', '/x/v1/late']);
        expect((await send(server, '/changed', v('2'))).result).to.equal('newer');

        server.route(route('/v1/last'));
        await server.start();

        expect(paths(server)).to.include('/v2/last');
    });

    it('throws for a bad route added after start, and serves on', async (flags) => {

        const server = await build({}, ['/a']);
        await server.initialize();

        // hapi 20 turns what a route listener throws into a rejection

        const err = await new Promise((resolve) => {

            flags.onUnhandledRejection = isHapi20 ? resolve : undefined;

            try {
                server.route(overriding('/b', true));
            }
            catch (thrown) {
                resolve(thrown);
            }
        });

        expect(err).to.be.an.error(/^Invalid plugins\.apiv on GET \/api\/v1\/b/);
        expect(await outcome(server, '/api/v1/a')).to.equal('/api/v1/a as v1');
    });

    it('works when registered on a started server', async (flags) => {

        const server = Hapi.server({ host: '127.0.0.1' });
        flags.onCleanup = () => server.stop();

        server.route(overriding('/v1/a', { version: 2 }, { vhost: ['a.test', 'b.test'] }));
        await server.start();
        await server.register({ plugin: Apiv, options: ACME });
        server.route(overriding('/v1/b', { version: 2 }));

        expect(paths(server)).to.equal(['/v1/a', '/v1/b', '/v2/a', '/v2/b']);
        expect(await outcome(server, '/a', { ...v('2'), host: 'b.test' })).to.equal('/v2/a as 2');
    });
});
