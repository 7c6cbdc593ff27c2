'use strict';

// inert, h2o2 and vision are tested with the aliases

const { PassThrough } = require('node:stream');

const { expect } = require('@hapi/code');
const Glue = require('@hapi/glue');
const Jwt = require('@hapi/jwt');
const Lab = require('@hapi/lab');
const Pino = require('hapi-pino');

const Apiv = require('../src');
const { ACME, build, listen, outcome, route, send, v, wire } = require('./support');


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

        const [served, refused] = stream.read().toString().trim().split('\n').map((line) => JSON.parse(line));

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
});
