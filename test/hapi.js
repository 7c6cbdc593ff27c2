'use strict';

// Each step in src/hapi/ leans on something that hapi does not document. These tests fail if hapi changes it.

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../src');
const { ACME, Hapi, build, route, send } = require('./support');


const { describe, it } = exports.lab = Lab.script();

const INHERITING = { ...ACME, fallback: true };

const appending = (name) => (request, h) => h.response([request.response.source, name].join(' '));


describe('the order of extensions', () => {

    const own = (name, apiv) => route(name, { handler: () => 'handler', ext: { onPreResponse: { method: appending('own') } }, plugins: { apiv } });
    const answers = (server, ...urls) => Promise.all(urls.map(async (url) => (await send(server, url)).result));

    it('holds for a route added to a running server', async () => {

        const server = await build(INHERITING);
        await server.initialize();

        server.ext('onPreResponse', appending('earlier'));
        server.route(own('/v1/me', { prefix: 'x' }));
        server.ext('onPreResponse', appending('later'));

        expect(await answers(server, '/v1/me', '/v2/me', '/x/v1/me')).to.equal(Array(3).fill('handler earlier own later'));
        expect(server.app.warnings).to.equal([]);
    });

    it('holds for a route that a listener adds beside an alias', async () => {

        const server = await build(INHERITING, [own('/v1/me')]);

        server.ext('onPreResponse', appending('earlier'));
        server.events.on('route', ({ path }) => path === '/v2/me' && server.route(own('/other')));

        expect(await answers(server, '/v2/me', '/other')).to.equal(['handler own earlier', 'handler earlier own']);
    });

    it('holds for a route added before the plugin, or else a warning gives the cure', async () => {

        for (const [isKnown, expected] of [[true, []], [false, ['GET /v1/me']]]) {
            const server = await build(INHERITING, [], {}, (bare) => {

                isKnown || bare.ext('onPreAuth', (request, h) => h.continue);
                bare.route([own('/v1/me'), route('/v1/plain'), own('/v2/alone')]);
            });

            server.ext('onPreResponse', appending('later'));

            expect(await answers(server, '/v1/me', '/v2/me')).to.equal(Array(2).fill('handler own later'));
            expect(server.app.warnings.map((text) => text.replace(/ has its own .* before adding the route\.$/, ''))).to.equal(expected);
        }
    });

    it('is warned of at start-up if hapi lacks its counter', async () => {

        const server = await build(INHERITING, ['/v1/u'], {}, (bare) => delete bare._core.extensionsSeq);
        await server.initialize();

        expect(server.app.warnings).to.have.length(1);
        expect(server.app.warnings[0]).to.include('order extensions');
        expect((await send(server, '/v2/u')).statusCode).to.equal(200);
    });
});


describe('an alias', () => {

    it('leaves hapi\'s preflight route in the realm of its original', async () => {

        const server = Hapi.server();

        await server.register({ plugin: Apiv, options: ACME });
        await server.initialize();
        await server.register({ name: 'app', register: (inner) => inner.route(route('/v1/u', { cors: true, plugins: { apiv: { version: 2 } } })) });

        const { request } = await send(server, 'OPTIONS /v2/u', { origin: 'http://a.test', 'access-control-request-method': 'GET' });

        expect(request.route.method).to.equal('_special');
        expect(request.route.realm).to.shallow.equal(server.match('get', '/v1/u').realm);
    });
});
