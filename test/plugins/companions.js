'use strict';

// Aliases beside inert, h2o2 and vision are tested in test/routes/aliases.js

const { execFileSync } = require('node:child_process');
const { PassThrough } = require('node:stream');

const Bell = require('@hapi/bell');
const { expect } = require('@hapi/code');
const Glue = require('@hapi/glue');
const Jwt = require('@hapi/jwt');
const Lab = require('@hapi/lab');
const Nes = require('@hapi/nes');
const Pino = require('hapi-pino');
const RateLimit = require('hapi-rate-limit');

const Apiv = require('../../src');
const { ACME, build, listen, outcome, paths, route, send, v, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { ...ACME, prefix: 'api', version: 'v1', fallback: true };


describe('beside', () => {

    it('hapi-pino, the log has the version served and the refusals', async (flags) => {

        const stream = new PassThrough();
        const server = await build(OPTIONS, ['/u']);

        await server.register({ plugin: Pino, options: { stream, logEvents: ['response'] } });
        const port = await listen(server, flags);

        await wire(port, '/api/u', { headers: v('2') });
        await wire(port, '/api/u', { headers: v('9') });
        await server.stop();

        const [served, refused] = Buffer.concat(await stream.end().toArray()).toString().trim().split('\n').map((line) => JSON.parse(line));

        expect(served.req.url).to.equal('/api/v2/u');
        expect(served.res.headers['api-version']).to.equal(2);
        expect(refused.res.statusCode).to.equal(400);
    });

    it('@hapi/jwt, every way to a route needs its token and scope', async () => {

        const key = 'a key for this test alone';
        const bearer = (scope) => ({ authorization: `Bearer ${Jwt.token.generate({ scope }, key)}` });
        const validate = ({ decoded }) => ({ isValid: true, credentials: { scope: decoded.payload.scope } });

        const server = await build(OPTIONS);

        await server.register(Jwt);
        server.auth.strategy('jwt', 'jwt', { keys: key, verify: { aud: false, iss: false, sub: false }, validate });
        server.route(route('/u', { auth: { strategy: 'jwt', scope: 'admin' }, plugins: { apiv: false } }));
        await server.initialize();

        for (const url of ['/api/v1/u', '/api/v2/u', '/api/u', '/u']) {
            const statuses = await Promise.all([{}, bearer('guest'), bearer('admin')].map(async (headers) => (await send(server, url, { ...v('2'), ...headers })).statusCode));
            expect(statuses, url).to.equal([401, 403, 200]);
        }
    });

    it('@hapi/glue, which registers in one call, routev and routes.prefix place the routes', async () => {

        const adding = (name, add = 'route') => ({ name, register: (server) => server[add](route(`/${name}`)) });
        const plugins = [{ plugin: Apiv, options: OPTIONS }, { plugin: adding('plain') }, { plugin: adding('u', 'routev') }, { plugin: adding('x'), routes: { prefix: '/api/v1' } }];
        const server = await Glue.compose({ register: { plugins } });

        expect(await outcome(server, '/plain')).to.equal('/plain as undefined');
        expect(await outcome(server, '/api/u', v('2'))).to.equal('/api/v2/u as 2');
        expect(await outcome(server, '/api/x', v('2'))).to.equal('/api/v2/x as 2');
    });

    it('@hapi/nes, a client is locked out once the oldest version retires, unless nes came first', async () => {

        const options = { ...OPTIONS, defaultVersion: 2, deprecations: { 1: { sunset: '2020-01-01', retire: true } } };

        const ask = async (isFirst) => {

            const server = await build(options, ['/u'], {}, (early) => isFirst && early.register(Nes));

            await (isFirst || server.register(Nes));
            await server.start();

            const client = new Nes.Client(`ws://127.0.0.1:${server.info.port}`);

            try {
                await client.connect({ auth: { headers: { authorization: 'any' } }, reconnect: false });
                return (await client.request('/api/v2/u')).payload.route;
            }
            catch (err) {
                return err.message;
            }
            finally {
                await client.disconnect();
                await server.stop();
            }
        };

        expect(await ask(false)).to.include('retired');
        expect(await ask(true)).to.equal('/api/v2/u');
    });

    it('hapi-rate-limit, each alias has its own path limit, and all share the user limit', async () => {

        for (const [options, expected] of [[{ userLimit: false, pathLimit: 1 }, [200, 429, 200]], [{ userLimit: 1, pathLimit: false }, [200, 429, 429]]]) {
            const server = await build(OPTIONS, ['/u']);
            const statuses = [];

            await server.register({ plugin: RateLimit, options });
            await server.initialize();

            for (const version of [1, 1, 2]) {
                statuses.push((await send(server, '/api/u', v(version))).statusCode);
            }

            await server.stop();
            expect(statuses).to.equal(expected);
        }
    });

    it('@hapi/bell, the callback moves with defaultVersion, unless its route is neutral or location is a function', async () => {

        const callbackOf = async (defaultVersion, path, location) => {

            const server = await build({ ...ACME, defaultVersion, fallback: true }, [], {}, (early) => early.register(Bell));
            const provider = { protocol: 'oauth2', auth: 'http://provider.test/auth', token: 'http://provider.test/token' };

            server.auth.strategy('login', 'bell', { provider, location, password: 'a password for this test and no other', clientId: 'a', clientSecret: 'b', isSecure: false });
            server.route(route(path, { auth: 'login' }));

            return new URL((await send(server, '/login', { host: 'app.test' })).headers.location).searchParams.get('redirect_uri');
        };

        const callbacks = (...args) => Promise.all([1, 2].map((version) => callbackOf(version, ...args)));

        expect(await callbacks('/v1/login')).to.equal(['http://app.test/v1/login', 'http://app.test/v2/login']);
        expect(await callbacks('/login')).to.equal(Array(2).fill('http://app.test/login'));
        expect(await callbacks('/v1/login', () => 'http://app.test/login')).to.equal(Array(2).fill('http://app.test/login'));
    });

    it('OpenTelemetry, an alias\'s spans name its original, unless the route is neutral or an extension renames them', () => {

        const spansOf = (setUp) => JSON.parse(execFileSync(process.execPath, [require.resolve('../support/traced'), setUp], { encoding: 'utf8' }));

        expect(spansOf('alias')).to.equal(['GET /v1/u', 'route - /v1/u']);
        expect(spansOf('renamed')).to.equal(['GET /v2/u', 'route - /v1/u']);
        expect(spansOf('neutral')).to.equal(['GET /u', 'route - /u']);
    });

    it('a method override, a route is found only if the override came first', async () => {

        const override = (server) => server.ext('onRequest', (request, h) => request.setMethod('DELETE') ?? h.continue);
        const [early, late] = [await build(OPTIONS, ['DELETE /u'], {}, override), await build(OPTIONS, ['DELETE /u'])];

        override(late);
        expect([await outcome(early, 'POST /api/u'), await outcome(late, 'POST /api/u')]).to.equal(['/api/v1/u as 1', '404']);
    });

    it('a guard that lists routes in onPreStart, inherited aliases are missing until versions() is called', async () => {

        const server = await build(OPTIONS, ['/u']);
        const listed = [];

        server.ext('onPreStart', () => listed.push(paths(server), server.plugins.apiv.versions() && paths(server)));
        await server.initialize();

        expect(listed).to.equal([['/api/v1/u'], ['/api/v1/u', '/api/v2/u']]);
    });

    it('a handler\'s ETag, one version\'s is good for another unless it holds the version', async () => {

        for (const [etagOf, status] of [[() => 'a', 304], [(request) => `a-${request.pre.apiVersion}`, 200]]) {
            const server = await build(OPTIONS, [route('/u', { handler: (request, h) => h.response('ok').etag(etagOf(request)) })]);
            const { etag } = (await send(server, '/api/u', v('1'))).headers;

            expect((await send(server, '/api/u', { ...v('2'), 'if-none-match': etag })).statusCode).to.equal(status);
        }
    });
});
