'use strict';

// Each step in src/hapi/ leans on something that hapi does not document. These tests fail if hapi changes it.

const Http2 = require('node:http2');
const { once } = require('node:events');

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { ACME, Hapi, build, listen, paths, route, send, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const INHERITING = { ...ACME, fallback: true };

const appending = function (name) {

    return (request, h) => h.response([request.response.source, name].join(' '));
};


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


describe('the stand-in for server.control', () => {

    it('runs after the last onPreStart extension, and fails as a server does', async (flags) => {

        const server = Hapi.server({ host: '127.0.0.1' });
        const { control } = server.constructor.prototype;
        let standIn;

        flags.onCleanup = () => Object.assign(server.constructor.prototype, { control });

        server.constructor.prototype.control = function (other) {

            standIn = other;
            return control.call(this, other);
        };

        await server.register({ plugin: Apiv, options: ACME });
        server.ext('onPreStart', () => server.route(route('/v1/u', { plugins: { apiv: true } })));

        await expect(server.initialize()).to.reject(/^Invalid plugins\.apiv/);
        await expect(standIn.initialize()).to.reject(/^Invalid plugins\.apiv/);
        await expect(standIn.start()).to.reject(/^Invalid plugins\.apiv/);
    });
});


describe('a realm\'s modifiers', () => {

    it('set a prefix, and are set aside for one route', async () => {

        const server = await build({}, ['/a', route('/b', {}, { version: 2 }), '/c']);

        expect(paths(server)).to.equal(['/api/v1/a', '/api/v1/c', '/api/v2/b']);
        expect(server.match('get', '/api/v2/b').realm).to.shallow.equal(server.realm);
    });
});


describe('a route\'s settings', () => {

    it('hold its vhost, and CORS with the defaults', async () => {

        const server = await build({}, [route('/u', { cors: true }, { vhost: 'a.test' })]);
        const [{ settings }] = server.table();

        expect(settings.vhost).to.equal('a.test');
        expect(settings.cors).to.include({ origin: ['*'], maxAge: 86400, additionalHeaders: [], additionalExposedHeaders: [], credentials: false }).and.include(['headers', 'exposedHeaders']);
    });
});


describe('a rewrite', () => {

    it('gives the router the path that it writes, and the route the query', async (flags) => {

        const server = await build(ACME, ['/v1/f/{p}', '/v1/admin'], {}, (bare) => bare.ext('onRequest', (request, h) => Object.assign(request.query, { added: 1 }) && h.continue));
        const { result } = await wire(await listen(server, flags), '/f/..\\admin');

        expect(result).to.include({ route: '/v1/f/{p}', params: { p: '..\\admin' }, query: { added: 1 } });
    });

    it('answers 400 if the query parser refuses what an earlier extension left', async () => {

        const parser = (query) => ({ list: JSON.parse(query.list) });
        const server = await build(ACME, ['/v1/u'], { query: { parser } }, (bare) => bare.ext('onRequest', (request, h) => request.url.searchParams.set('list', '[') ?? h.continue));

        expect((await send(server, '/u?list=[]')).statusCode).to.equal(400);
    });
});


describe('a validator in a route\'s settings', () => {

    it('is read on each request, gets request.auth, and has its step after a rebuild', async () => {

        const server = Hapi.server();

        server.route(route('/u'));

        const [own] = server.table();
        own.settings.validate.query = (value, { context }) => ({ auth: context.auth });
        own.rebuild();

        const { request } = await send(server, '/u');
        expect(request.query.auth).to.shallow.equal(request.auth);
    });
});


describe('a response', () => {

    it('is sent as request.response and its source are written', async () => {

        const server = Hapi.server();

        server.route(route('/{p}'));
        server.ext('onPreResponse', (request, h) => Object.assign(...request.params.p === 'body' ? [request.response, { source: { a: 1 } }] : [request, { response: Boom.teapot() }]) && h.continue);

        expect((await send(server, '/body')).payload).to.equal('{"a":1}');
        expect((await send(server, '/error')).statusCode).to.equal(418);
    });
});


describe('writeHead', () => {

    const COOKIES = ['a=1', 'b=2'];

    const FORMS = [
        [200, { Vary: 'Cookie', 'Set-Cookie': COOKIES, Link: '</next>', 'X-Count': 5 }],
        [201, 'Made', { vary: ['Cookie', 'Origin'] }],
        [200, undefined, { Vary: 'Cookie' }],
        [200, ['Set-Cookie', 'a=1', 'Vary', 'Cookie', 'set-cookie', 'b=2', 'Vary', 'Origin']],
        [200, 'Fine', ['Set-Cookie', COOKIES, 'Set-Cookie', 'c=3']],
        [200, [['Set-Cookie', 'a=1'], ['Set-Cookie', 'b=2'], ['Vary', 'Cookie']]],
        [200, []],
        [200, null],
        [202, 'Later']
    ];

    it('keeps the headers of a call that Node refuses off the 500', async (flags) => {

        const refused = [[200, ['Content-Encoding', 'gzip', 'Odd']], [1000, { 'Content-Encoding': 'gzip' }]];
        const port = await listen(await build(ACME, [route('/v1/{form}', { handler: ({ raw, params }) => raw.res.writeHead(...refused[params.form]) })]), flags);

        for (const form of refused.keys()) {
            const { statusCode, headers } = await wire(port, `/${form}`);
            expect([statusCode, headers['content-encoding'], headers['api-version']]).to.equal([500, undefined, '1']);
        }
    });

    const overHttp2 = async function (port, path) {

        const session = Http2.connect(`http://127.0.0.1:${port}`);
        const stream = session.request({ ':path': path });
        const [headers] = await once(stream, 'response');

        await stream.toArray();
        session.close();
        return { statusCode: headers[':status'], headers };
    };

    for (const [protocol, ask, listener] of [['HTTP/1.1', wire, () => undefined], ['HTTP/2', overHttp2, () => Http2.createServer()]]) {
        it(`gives what bare hapi gives and the plugin's headers, in every form, over ${protocol}`, async (flags) => {

            const forms = FORMS.filter(([, message]) => ask === wire || typeof message !== 'string');       // HTTP/2 has no status message

            const handler = (request, h) => {

                request.raw.res.writeHead(...forms[request.params.form]).end();
                return h.abandon;
            };

            const bare = Hapi.server({ host: '127.0.0.1', debug: false, listener: listener() });
            const server = await build({ ...ACME, deprecations: { 1: { link: '/up' } } }, [route('/v1/{form}', { handler })], { listener: listener() });

            bare.route(route('/{form}', { handler }));
            flags.onCleanup = () => Promise.all([bare.stop(), server.stop()]);
            await Promise.all([bare.start(), server.start()]);

            const list = (text = '') => text.split(',').map((name) => name.trim()).filter(Boolean);
            const seen = async ({ info }, form) => {

                const { statusCode, statusMessage, headers } = await ask(info.port, `/${form}`);
                return { statusCode, statusMessage, ...Object.fromEntries(Object.entries(headers)), date: 0, vary: list(headers.vary), link: list(headers.link) };
            };

            for (const form of forms.keys()) {
                const expected = await seen(bare, form);

                expected.vary.push('api-version', 'accept');
                expected.link.push('</up>; rel="deprecation"');

                expect(await seen(server, form), JSON.stringify(forms[form])).to.equal({ ...expected, 'api-version': '1' });
            }
        });
    }
});


describe('an empty response', () => {

    it('is sent as a 204 unless code() has set the private _statusCode', async () => {

        const server = Hapi.server();
        const seen = [];

        server.route([route('/open', { handler: () => null }), route('/set', { handler: (request, h) => h.response().code(200) })]);

        server.ext('onPreResponse', ({ response }, h) => {

            seen.push([response.statusCode, response._statusCode]);
            return h.continue;
        });

        expect([(await send(server, '/open')).statusCode, (await send(server, '/set')).statusCode]).to.equal([204, 200]);
        expect(seen).to.equal([[200, false], [200, true]]);
    });
});
