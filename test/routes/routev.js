'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Hoek = require('@hapi/hoek');

const { ACME, build, echo, outcome, paths, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();


describe('routev', () => {

    for (const [options, path] of [
        [{}, '/api/v1/u'],
        [{ version: 'v5' }, '/api/v5/u'],
        [{ basePath: '/' }, '/v1/u'],
        [{ basePath: '/api', version: 'beta' }, '/api/beta/u'],
        [{ validVersions: [1, 2], defaultVersion: 2 }, '/v2/u'],
        [{ validVersions: [1, 2], defaultVersion: 2, version: 1 }, '/v1/u']
    ]) {
        it(`defaults to ${path} with ${JSON.stringify(options)}`, async () => {

            const server = await build(options);
            server.routev(route('/u'));
            expect(paths(server)).to.equal([path]);
        });
    }

    it('takes lists of routes, versions and methods, and keeps the id on the oldest', async () => {

        const server = await build({});

        server.routev([
            { version: [3, 2, 10], method: ['GET', 'PUT'], path: '/', handler: echo },
            { version: [3, 2], method: '*', path: '/any', vhost: 'a.test', config: { id: 'any', handler: echo } }
        ]);

        expect(server.table()).to.have.length(8);
        expect(await outcome(server, 'PUT /api/v10')).to.equal('/api/v10 as 10');
        expect(await outcome(server, 'DELETE /api/v3/any', { host: 'a.test' })).to.equal('/api/v3/any as 3');
        expect(await outcome(server, 'DELETE /api/v3/any')).to.equal('404');
        expect(server.lookup('any').path).to.equal('/api/v2/any');
    });

    it('adds to the calling realm, with the plugin\'s prefix after the segment', async () => {

        const server = await build({});
        const seen = {};

        const register = (inner) => {

            inner.bind({ name: 'bound' });
            inner.rules((rules) => rules && { tags: [rules.tag] });

            const options = function (given) {

                Object.assign(seen, { bind: this, same: given === inner, prefix: given.realm.modifiers.route.prefix });
                return { handler: (request) => [request.route.realm === inner.realm, request.route.settings.tags] };
            };

            inner.routev({ version: 2, isDefault: true, method: 'GET', path: '/items', rules: { tag: 'ruled' }, options });
            inner.route(route('/plain'));
        };

        await server.register({ name: 'shop', register }, { routes: { prefix: '/shop', vhost: 'a.test' } });
        await server.register({ plugin: { name: 'item', register: (inner) => inner.routev(route('/', {}, { version: 2 })) }, routes: { prefix: '/own' } });

        expect(paths(server)).to.equal(['/api/shop/items', '/api/v1/shop/plain', '/api/v2/own', '/api/v2/shop/items']);
        expect(seen).to.equal({ bind: { name: 'bound' }, same: true, prefix: '/api/v1/shop' });
        expect((await send(server, '/api/shop/items', { host: 'a.test' })).result).to.equal([true, ['ruled']]);
        expect(await outcome(server, '/api/shop/items')).to.equal('404');
    });

    it('leaves the caller\'s object, and the realm after a failure, as they were', async () => {

        const server = await build({});
        const given = { version: [2, 1], isDefault: true, method: ['GET'], path: '/u', options: { handler: echo, tags: ['a'] } };
        const before = Hoek.clone(given);

        server.routev(given);
        expect(() => server.routev({ method: 'HEAD', path: '/x', handler: echo })).to.throw(/^Invalid routev HEAD \/x: Cannot set HEAD route/);
        server.route(route('/plain'));

        expect(given).to.equal(before);
        expect(paths(server)).to.contain('/api/v1/plain');
    });

    it('is not confused by a listener that adds routes of its own', async () => {

        const server = await build({ basePath: '/' });

        server.events.on('route', ({ method, path }) => method === 'get' && server.route(route(`PUT ${path}`)));
        server.routev(route('/u', {}, { version: 2, isDefault: true }));

        expect(await outcome(server, '/u')).to.equal('/v2/u as 2');
        expect(await outcome(server, 'PUT /u')).to.equal('/u as undefined');
    });

    for (const [given, message] of [
        [undefined, /"route" is required/],
        [route('/u', {}, { version: 3 }), 'Invalid routev GET /u: version 3 is not in validVersions'],
        [route('/u', {}, { version: '' }), /"version"/],
        [route('/u', {}, { version: [] }), /"version"/],
        [route('/u', {}, { version: [1, 'v1'] }), /conflicts with GET \/v1\/u/],
        [route('/u', {}, { isDefault: 'yes' }), /"isDefault"/],
        [route('/u', {}, { config: {} }), /"options" cannot be used with "config"/],
        [route('/u', {}, { method: [] }), /"method"/],
        [route('/u', {}, { method: undefined }), /"method"/],
        [route('/u', {}, { path: undefined }), /"path"/],
        [route('/u', {}, { version: 1.5 }), /"version"/],
        [route('/u', {}, { version: [1, null] }), /"version"/],
        [route('u'), /"path"/]
    ]) {
        it(`throws ${message}`, async () => {

            const server = await build(ACME);
            expect(() => server.routev(given)).to.throw(message);
        });
    }

    it('refuses two segments that read alike', async () => {

        const server = await build({}, [route('/u', {}, { version: 2 })]);
        expect(() => server.routev(route('/u', {}, { version: '2' }))).to.throw(/versions 2 and 2 read alike but have different segments/);
    });
});


describe('isDefault', () => {

    const routes = () => [route('/u', {}, { version: 'v1' }), route('/u', {}, { version: 'v2', isDefault: true }), route('/x', {}, { version: 'v3' })];

    it('adds its alias at once, and negotiates that route alone', async () => {

        const server = await build({ basePath: '/api' }, [...routes(), '/api/plain']);
        expect(paths(server)).to.contain('/api/u');

        expect(await outcome(server, '/api/u')).to.equal('/api/v2/u as v2');
        expect(await outcome(server, '/api/u', v('v1'))).to.equal('/api/v1/u as v1');
        expect(await outcome(server, '/api/u', { accept: 'version=v1' })).to.equal('/api/v1/u as v1');
        expect(await outcome(server, '/api/u', v('v3'))).to.equal('404 API_VERSION_NO_ROUTE');
        expect(await outcome(server, '/api/u', v('v4'))).to.equal('400 API_VERSION_UNSUPPORTED');
        expect(await outcome(server, '/api/u', v('latest'))).to.equal('400 API_VERSION_UNSUPPORTED');
        expect(await outcome(server, '/api/x', v('v3'))).to.equal('404');
        expect(await outcome(server, '/api/plain', v('v4'))).to.equal('/api/plain as undefined');
    });

    it('reaches plain routes and written-out paths, each with its own spelling', async () => {

        const server = await build({ prefix: 'api', version: '' }, ['/v10/u', '/v2/w', route('/u', {}, { version: 2, isDefault: true }), '/beta/u', route('/x', {}, { version: 'beta' })]);

        expect(await outcome(server, '/api/u', v('10'))).to.equal('/api/v10/u as v10');
        expect(await outcome(server, '/api/u', v('beta'))).to.equal('/api/beta/u as beta');
        expect(await outcome(server, '/api/v2/u')).to.equal('/api/v2/u as 2');
        expect(await outcome(server, '/api/v2/w')).to.equal('/api/v2/w as v2');
        expect((await send(server, '/api/u', v('9'))).result.supportedVersions).to.equal([2, 'v10', 'beta']);
    });

    it('comes before defaultVersion and requireVersion', async () => {

        for (const options of [{ defaultVersion: 1 }, { requireVersion: true }]) {
            const server = await build({ validVersions: [1, 2, 3], ...options }, routes());
            const res = await send(server, '/u');

            expect(res.result).to.include({ route: '/v2/u', version: 2 });
            expect(res.request.plugins.apiv).to.include({ useDefault: true, descriptor: 'default' });
        }
    });

    it('does not take a more specific route from the default version', async () => {

        const server = await build(ACME, ['/v1/u/me', route('/u/{id}', {}, { version: 2, isDefault: true })]);

        expect(await outcome(server, '/u/me')).to.equal('/v1/u/me as 1');
        expect(await outcome(server, '/u/7')).to.equal('/v2/u/{id} as 2');
    });

    it('never answers for another version', async () => {

        const server = await build(ACME, [route('/{a}/{b}', {}, { version: 2, isDefault: true })]);

        expect(await outcome(server, '/x/y', v('1'))).to.equal('404 API_VERSION_NO_ROUTE');
        expect(await outcome(server, '/v1/y')).to.equal('404');
    });

    it('picks defaultVersion from a list, else the first', async () => {

        const server = await build({ validVersions: [1, 2, 3], defaultVersion: 2 }, [route('/a', {}, { version: [1, 2], isDefault: true }), route('/b', {}, { version: [3, 1], isDefault: true })]);

        expect(await outcome(server, '/a')).to.equal('/v2/a as 2');
        expect(await outcome(server, '/b')).to.equal('/v3/b as 3');
    });

    it('throws for a second default, or a route in the way', async () => {

        const server = await build(ACME, [route('/u/{a}', {}, { version: 1, isDefault: true }), '/n']);

        expect(() => server.routev(route('/u/{b}', {}, { version: 2, isDefault: true }))).to.throw('Invalid routev GET /u/{b}: GET /u/{a} already has a default version, 1');
        expect(() => server.routev(route('/n', {}, { isDefault: true }))).to.throw('Invalid routev GET /n: its alias GET /n conflicts with GET /n');
    });

    it('warns once of a path that has the base or a version already', async () => {

        const listing = (path) => route(path, {}, { version: [1, 2] });

        for (const [basePath, given, doubled] of [['/api', ['/api/v2/u', '/api/w', '/v2/x', '/apiary', '/v9', '/'], ['/api/v1/api/v2/u', '/api/v1/api/w', '/api/v1/v2/x']], ['/', ['/v2/u', '/u'], ['/v1/v2/u']]]) {
            const server = await build({ basePath }, [...given.map(listing), '/api/v1/api/plain']);

            await server.initialize();
            expect(server.app.warnings).to.equal(doubled.map((path) => `routev added GET ${path}, because it puts the base and the version before each path. Leave them out of "path".`));
        }
    });
});
