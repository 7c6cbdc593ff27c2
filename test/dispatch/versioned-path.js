'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { ACME, build, outcome, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { ...ACME, basePath: '/api' };

// What each path becomes in a request to `url`

const check = async function (server, url, headers, cases) {

    const { request } = await send(server, url, headers);
    expect(Object.fromEntries(Object.keys(cases).map((path) => [path, request.versionedPath(path)]))).to.equal(cases);
};


describe('request.versionedPath', () => {

    it('turns the path of a route\'s id into a Location of the request\'s version', async () => {

        const handler = (request, h) => h.response().created(request.versionedPath(request.server.lookup('user').path.replace('{id}', 7)));
        const server = await build({ ...ACME, prefix: 'api', version: 'v1', fallback: true }, [route('/users/{id}', { id: 'user' }), route('POST /users', { handler })]);

        for (const [url, headers, version] of [['/api/users', v('2'), 2], ['/api/v2/users', {}, 2], ['/api/users', {}, 1]]) {
            const { location } = (await send(server, `POST ${url}`, headers)).headers;

            expect(location).to.equal(`/api/v${version}/users/7`);
            expect(await outcome(server, location)).to.equal(`/api/v${version}/users/{id} as ${version}`);
        }
    });

    it('takes a path with the base or without, in any version, and keeps the rest as it is', async () => {

        await check(await build(OPTIONS, ['/api/v2/u/{id}']), '/api/v2/u/1', {}, {
            '/u/7': '/api/v2/u/7', '/api/u/7': '/api/v2/u/7', '/api/v1/u/{id}': '/api/v2/u/{id}', '/api/v9/u/7/': '/api/v2/u/7/', '/apiary': '/api/v2/apiary',
            '/': '/api/v2', '/api': '/api/v2', '/api/v1?a=/api/v1#b': '/api/v2?a=/api/v1#b', '/u/a%2Fb#?': '/api/v2/u/a%2Fb#?', '/u/100%': '/api/v2/u/100%'
        });
    });

    it('gives a neutral route its own URL, unless stripVersion gives it a versioned one', async () => {

        const routes = ['/api/status', '/api/u/me', '/api/v2/u/{id}', 'PUT /api/v2/w', 'DELETE /api/v2/status', '* /api/{any*}'];

        await check(await build(OPTIONS, routes), '/api/status', v('2'), {
            '/status?a': '/api/status?a', '/api/v1/status': '/api/status', '/u/me': '/api/u/me', '/u/7': '/api/v2/u/7', '/w': '/api/v2/w', '/other': '/api/other'
        });

        await check(await build({ ...OPTIONS, stripVersion: true }, routes), '/api/status', v('2'), { '/status': '/api/v2/status', '/api/u/me': '/api/v2/u/me' });
    });

    it('names no version for a request that has none, and never a host', async () => {

        await check(await build({ ...OPTIONS, passiveMode: true }, ['/api/v1/u']), '/api/u', {}, { '/u': '/api/u', '/api/v1/u': '/api/v1/u', '/': '/api' });
        await check(await build({ ...ACME, passiveMode: true }), '/u', {}, { '/': '/', '//a.test': '/a.test', '/\\a.test': '/a.test', '/\t/a.test': '/a.test' });
    });

    it('works with a prefix alone, also from outside the base', async () => {

        const server = await build({}, ['/u', route('/u', {}, { version: 2 })]);

        await check(server, '/api/v2/u', {}, { '/u': '/api/v2/u' });
        await check(server, '/outside', {}, { '/u': '/api/v1/u' });
    });

    it('leaves a path of another API alone', async () => {

        const server = await build(OPTIONS);

        await server.register({ plugin: Apiv, options: { ...ACME, basePath: '/' } });
        await check(server, '/api/v2/u', {}, { '/u': '/api/v2/u' });
        await check(server, '/v2/u', {}, { '/u': '/v2/u', '/api/v1/u': '/api/v1/u' });
    });

    it('refuses what is no path, and gives way to the app\'s own decoration', async () => {

        const { request } = await send(await build(OPTIONS), '/api/u');

        for (const path of ['u', 'http://a.test/u', undefined]) {
            expect(() => request.versionedPath(path)).to.throw('versionedPath() needs a path that starts with a slash');
        }

        await check(await build(OPTIONS, [], {}, (server) => server.decorate('request', 'versionedPath', () => 'own')), '/api/u', {}, { '/u': 'own' });
    });
});
