'use strict';

// Plugins that make a URL from `request.path`, which has no version under stripVersion

const Path = require('node:path');

const Bell = require('@hapi/bell');
const { expect } = require('@hapi/code');
const H2o2 = require('@hapi/h2o2');
const Inert = require('@hapi/inert');
const Lab = require('@hapi/lab');

const { ACME, Hapi, build, listen, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { ...ACME, prefix: 'api', stripVersion: true };

const standIn = function (handler, flags) {

    const server = Hapi.server({ host: '127.0.0.1' });

    server.route({ method: '*', path: '/{p*}', handler });
    return listen(server, flags);
};


describe('stripVersion beside', () => {

    it('@hapi/inert, a redirect to a slash keeps the version', async () => {

        const directory = { path: Path.join(__dirname, '../support'), index: 'hello.txt', redirectToSlash: true };
        const server = await build(OPTIONS, [route('/f/{p*}', { handler: { directory } })], {}, (early) => early.register(Inert));

        const { statusCode, headers: { location } } = await send(server, '/api/v2/f/views');

        expect([statusCode, location]).to.equal([302, '/api/v2/f/views/']);
        expect((await send(server, location)).headers).to.include({ 'api-version': 2, 'content-type': 'text/plain; charset=utf-8' });
        expect((await send(server, '/api/f/views', v('2'))).headers.location).to.equal('/api/f/views/');
    });

    it('@hapi/h2o2, the upstream gets no version unless mapUri passes it on', async (flags) => {

        const port = await standIn(({ raw, headers }) => `${raw.req.url} ${headers['api-version']}`, flags);

        const mapUri = (request) => ({
            uri: `http://127.0.0.1:${port}${request.versionedPath(request.path)}${request.url.search}`,
            headers: { 'api-version': request.pre.apiVersion }
        });

        const [plain, mapped] = await Promise.all([{ host: '127.0.0.1', port }, { mapUri, passThrough: true }].map((proxy) => {

            return build(OPTIONS, [route('/p/{id}', { handler: { proxy } })], {}, (early) => early.register(H2o2));
        }));

        expect((await send(plain, '/api/v2/p/7?a=1')).payload).to.equal('/api/p/7?a=1 undefined');

        for (const [url, headers] of [['/api/v2/p/7?a=1', v('1')], ['/api/p/7?a=1', { accept: 'application/vnd.acme.v2+json' }]]) {
            expect((await send(mapped, url, headers)).payload).to.equal('/api/v2/p/7?a=1 2');
        }

        expect((await send(mapped, '/api/p/7')).payload).to.equal('/api/v1/p/7 1');
    });

    it('@hapi/h2o2, the upstream\'s redirect keeps the version', async (flags) => {

        const port = await standIn(({ path }, h) => h.redirect(`${path}/`), flags);
        const proxy = { host: '127.0.0.1', port, passThrough: true };
        const server = await build(OPTIONS, [route('/p/{id}', { handler: { proxy } })], {}, (early) => early.register(H2o2));

        expect((await send(server, '/api/v2/p/7')).headers.location).to.equal('/api/v2/p/7/');
    });

    it('@hapi/bell, the callback gets the default version unless location keeps the client\'s', async (flags) => {

        const port = await standIn(() => ({ access_token: 'a' }), flags);
        const provider = { protocol: 'oauth2', auth: 'http://provider.test/auth', token: `http://127.0.0.1:${port}/token` };

        const signIn = async (options, location) => {

            const server = await build({ ...OPTIONS, ...options }, [], {}, (early) => early.register(Bell));

            server.auth.strategy('login', 'bell', { provider, location, password: 'a password for this test and no other', clientId: 'a', clientSecret: 'b', isSecure: false });
            server.route(route('/login', { auth: 'login' }));

            const { headers } = await send(server, '/api/v1/login', { host: 'app.test' });
            const { redirect_uri: callback, state } = Object.fromEntries(new URL(headers.location).searchParams);
            const { statusCode, result } = await send(server, `${callback}?code=a&state=${state}`, { cookie: headers['set-cookie'][0].split(';')[0] });

            return [callback, statusCode, result.version];
        };

        const keeping = (request) => `http://app.test${request.versionedPath('/login')}`;

        expect(await signIn({ defaultVersion: 2 })).to.equal(['http://app.test/api/login', 200, 2]);
        expect(await signIn({ defaultVersion: undefined, requireVersion: true })).to.equal(['http://app.test/api/login', 200, undefined]);
        expect(await signIn({ passiveMode: true })).to.equal(['http://app.test/api/login', 200, undefined]);
        expect(await signIn({ defaultVersion: 2 }, keeping)).to.equal(['http://app.test/api/v1/login', 200, 1]);
    });
});
