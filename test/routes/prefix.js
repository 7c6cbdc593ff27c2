'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { ACME, Hapi, build, outcome, paths, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const PREFLIGHT = { origin: 'http://app.test', 'access-control-request-method': 'GET', 'access-control-request-headers': 'api-version' };


describe('prefix', () => {

    const plugin = (name) => ({ name, register: (server) => server.route(route(`/${name}`)) });

    for (const [options, expected] of [
        [{}, ['/api/v1', '/api/v1/u']],
        [{ prefix: '/api/' }, ['/api/v1', '/api/v1/u']],
        [{ prefix: 'a/b', version: '2026-03-01' }, ['/a/b/2026-03-01', '/a/b/2026-03-01/u']],
        [{ version: '2' }, ['/api/2', '/api/2/u']],
        [{ prefix: '' }, ['/v1', '/v1/u']],
        [{ prefix: '/' }, ['/v1', '/v1/u']],
        [{ version: '' }, ['/api', '/api/u']],
        [{ prefix: '', version: '' }, ['/', '/u']],
        [{ enabled: false }, ['/', '/u']],
        [{ basePath: '/api', version: 'v1' }, ['/', '/u']],
        [ACME, ['/', '/u']],
        [{ ...ACME, prefix: 'api' }, ['/api', '/api/u']]
    ]) {
        it(`mounts at ${expected[0]} with ${JSON.stringify(options)}`, async () => {

            const server = await build(options, ['/', '/u']);

            expect(paths(server)).to.equal(expected);
            expect((await send(server, expected[1])).result.route).to.equal(expected[1]);
        });
    }

    it('reports the version, and gains no URL', async () => {

        const server = await build({}, ['/u']);
        const res = await send(server, '/api/v1/u');

        expect(res.result.version).to.equal('v1');
        expect(res.headers['api-version']).to.equal('v1');
        expect(res.headers.vary).to.not.exist();
        expect(res.request.plugins['hapi-api-version']).to.equal({ apiVersion: 'v1', useDefault: false, descriptor: 'path', count: 0 });

        for (const url of ['/u', '/api/u', '/api/v2/u', '/api/v1/x']) {
            expect(await outcome(server, url, v('1')), url).to.equal('404');
        }
    });

    it('does not take a 404 under its one version for a versioned route', async () => {

        const { request } = await send(await build({}, ['/u']), '/api/v1/none');
        expect(Object.keys(request.plugins)).to.equal(['apiv']);
    });

    it('treats the one version of an app as it would one among several', async () => {

        const seen = async (options, routes) => {

            const server = await build(options, routes);
            const results = [];

            for (const [name, headers] of [['/api/v1/u?v=1'], ['/api/v1/u', v('2')], ['/api/v1/other'], ['OPTIONS /api/v1/u', PREFLIGHT]]) {
                const { statusCode, headers: { vary, 'api-version': version, 'access-control-allow-origin': origin }, request } = await send(server, name, headers);
                results.push({ statusCode, vary, version, origin, query: request.query, state: statusCode === 200 && request.plugins });
            }

            return results;
        };

        const u = route('/u', { cors: true });
        const unrelated = route('/unrelated', {}, { version: 2 });

        for (const [options, routes] of [
            [{}, [u]],
            [{ queryParameter: 'v' }, [u]],
            [{ strict: true }, [u]],
            [{}, [u, route('/other', {}, { version: 1 })]],
            [{}, [u, route('/{p*}', { plugins: { apiv: { version: '' } } })]],
            [{ basePath: '/api' }, ['/api/v1/u', '/{any*}']],
            [{ basePath: '/api' }, ['/api/v1/u', '/api/{a}/other']]
        ]) {
            expect(await seen(options, routes), JSON.stringify(options)).to.equal(await seen(options, [...routes, unrelated]));
        }
    });

    it('sees a version or a base that is added while it serves', async () => {

        const server = await build({}, ['/u', '/sub/u']);
        expect(await outcome(server, '/api/v1/sub/u')).to.equal('/api/v1/sub/u as v1');

        await server.register({ plugin: Apiv, options: { basePath: '/api/v1/sub', enabled: false } });
        expect(await outcome(server, '/api/v1/sub/u')).to.equal('/api/v1/sub/u as undefined');

        const growing = await build({}, ['/u']);
        expect(await outcome(growing, '/api/v1/new')).to.equal('404');

        growing.routev(route('/new', {}, { version: 2 }));
        expect(await outcome(growing, '/api/v1/new')).to.equal('404 API_VERSION_NO_ROUTE');
    });

    it('reaches later plugins, and leaves the routes that hapi does not prefix', async () => {

        const server = Hapi.server();

        server.route(route('/early'));
        await server.register([Apiv, plugin('beside')]);
        await server.register(plugin('later'));
        await server.register(plugin('nested'), { routes: { prefix: '/shop' } });
        await server.register({ plugin: plugin('item'), routes: { prefix: '/own' } });

        expect(paths(server)).to.equal(['/api/v1/later', '/api/v1/shop/nested', '/beside', '/early', '/own/item']);
        expect(await outcome(server, '/early', v('1'))).to.equal('/early as undefined');
    });

    it('sets the root prefix from inside another plugin', async () => {

        const server = Hapi.server();

        await server.register({ name: 'outer', register: (inner) => inner.register(Apiv) });
        server.route(route('/u'));

        expect(await outcome(server, '/api/v1/u')).to.equal('/api/v1/u as v1');
    });

    it('reaches what the registering plugin, and those around it, add from then on', async () => {

        for (const [rootPrefix, routes, own] of [[undefined, {}, ''], [undefined, { prefix: '/shop' }, '/shop'], [undefined, { prefix: '/api/v1/shop' }, '/shop'], ['/old', { prefix: '/shop' }, '/shop']]) {
            const server = Hapi.server();

            const register = async (inner) => {

                await inner.register(Apiv);
                inner.route(route('/users'));
                inner.routev(route('/new', {}, { version: 2 }));
                await inner.register(plugin('child'));
            };

            const around = async (outer) => {

                await outer.register({ name: 'app', register });
                outer.route(route('/around'));
            };

            server.realm.modifiers.route.prefix = rootPrefix;
            await server.register({ name: 'around', register: around }, { routes });
            server.route(route('/root'));

            expect(paths(server)).to.equal(['/api/v1/root', `/api/v1${own}/around`, `/api/v1${own}/child`, `/api/v1${own}/users`, `/api/v2${own}/new`].sort());
        }
    });

    it('leaves alone a plugin that only adds a source', async () => {

        const register = async (inner) => {

            await inner.register({ plugin: Apiv, options: { descriptor: 'more', queryParameter: 'v' } });
            inner.route(route('/docs'));
        };

        const server = Hapi.server();
        await server.register([Apiv, { name: 'beside', register }]);

        expect(paths(server)).to.equal(['/docs']);
    });

    it('works together with headers', async () => {

        const server = await build({ prefix: 'api', version: 'v1', validVersions: [1, 2, 3], defaultVersion: 1, vendorName: 'acme', fallback: true }, [
            route('/users', { handler: () => 'one' }),
            route('/users', { handler: () => 'two' }, { version: 2 })
        ]);

        const ask = async (...args) => {

            const { result, headers } = await send(server, ...args);
            return [result, headers['api-version']];
        };

        expect(await ask('/api/v1/users')).to.equal(['one', 1]);
        expect(await ask('/api/users')).to.equal(['one', 1]);
        expect(await ask('/api/v2/users')).to.equal(['two', 2]);
        expect(await ask('/api/users', v('2'))).to.equal(['two', 2]);
        expect(await ask('/api/users', { accept: 'application/vnd.acme.v3+json' })).to.equal(['two', 3]);
    });

    it('does nothing but routev when disabled', async () => {

        const server = await build({ ...ACME, prefix: 'api', enabled: false, fallback: true, versionTags: true }, [
            route('/u', { plugins: { apiv: { version: 2 } } }),
            route('/w', { plugins: { apiv: false } }, { version: 1 }),
            route('/x', {}, { version: [1, 2], isDefault: true })
        ]);

        await server.initialize();
        const res = await send(server, '/api/v2/x');

        expect(paths(server)).to.equal(['/api/v1/w', '/api/v1/x', '/api/v2/x', '/u']);
        expect(res.result.version).to.be.undefined();
        expect(res.headers['api-version']).to.not.exist();
        expect(await outcome(server, '/api/x', v('2'))).to.equal('404');
        expect(server.plugins.apiv.versions()).to.equal([]);
        expect(server.app.warnings).to.equal([]);
    });
});
