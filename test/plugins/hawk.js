'use strict';

const Zlib = require('node:zlib');

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Hawk = require('@hapi/hawk');
const Lab = require('@hapi/lab');

const { ACME, build, route, send } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { ...ACME, vendorName: 'acme.*', contentType: true, stripVersion: true, fallback: true };
const CREDENTIALS = { id: 'a', key: 'a key for this test alone', algorithm: 'sha256' };

const JSON_TYPE = 'application/json; charset=utf-8';
const VENDOR_TYPE = 'application/vnd.acme.v2+json';


const guarded = function (routes) {

    return build(OPTIONS, routes, {}, async (server) => {

        await server.register(Hawk);
        server.auth.strategy('hawk', 'hawk', { getCredentialsFunc: () => CREDENTIALS });
        server.auth.default('hawk');
    });
};


// The response's headers, once Hawk's client has verified its signature. Over a socket, with or without this plugin,
// Hawk's trailer comes too late for a body that is not compressed.

const verified = async function (server, path, headers) {

    const url = `http://app.test:8000${path}`;
    const { header, artifacts } = Hawk.client.header(url, 'GET', { credentials: CREDENTIALS });

    const res = await server.inject({ url, headers: { ...headers, authorization: header } });
    const payload = res.headers['content-encoding'] ? String(Zlib.gunzipSync(res.rawPayload)) : res.payload;

    Hawk.client.authenticate({ headers: { ...res.headers, ...res.trailers } }, CREDENTIALS, artifacts, { payload, required: true });
    return res.headers;
};


describe('beside @hapi/hawk, with contentType', () => {

    it('the signature covers the type that is sent, on every way to a route', async () => {

        const server = await guarded(['/neutral', '/v1/inherited', '/v2/own']);

        for (const path of ['/neutral', '/v2/neutral', '/inherited', '/v2/inherited', '/own']) {
            for (const accept of [VENDOR_TYPE, 'application/vnd.acme.user.v2', 'application/vnd.acme+json; version=2']) {
                expect((await verified(server, path, { accept }))['content-type'], path).to.equal(accept);
            }

            expect((await verified(server, path, { 'api-version': 2 }))['content-type'], path).to.equal(JSON_TYPE);
        }
    });

    it('it does so when an extension replaces the response, or it keeps its own type', async () => {

        const outcomes = {
            wrapped: [({ response }, h) => h.response({ data: response.source }), VENDOR_TYPE],
            typed: [(request, h) => h.response({}).type(VENDOR_TYPE).code(409), VENDOR_TYPE],
            text: [() => 'text', 'text/html; charset=utf-8'],
            missing: [({ response }) => response.code(404), JSON_TYPE],
            error: [() => Boom.conflict(), JSON_TYPE]
        };

        const server = await guarded(['/{name}']);

        server.ext('onPreResponse', (request, h) => outcomes[request.params.name][0](request, h));

        for (const [name, [, type]] of Object.entries(outcomes)) {
            expect((await verified(server, `/${name}`, { accept: VENDOR_TYPE }))['content-type'], name).to.equal(type);
        }
    });

    it('the body is still compressed, and hapi is told of no type that a client made up', async () => {

        const server = await guarded(['/u']);
        const accept = 'application/vnd.acme.made-up.v2';

        const { type } = server.mime;
        const asked = [];

        server.mime.type = (name) => asked.push(name) && type.call(server.mime, name);

        expect(await verified(server, '/u', { accept, 'accept-encoding': 'gzip' })).to.include({ 'content-type': accept, 'content-encoding': 'gzip' });
        expect(asked).to.equal([JSON_TYPE]);
    });
});


describe('beside a scheme that does not sign, with contentType', () => {

    it('the type is sent as it was asked for, and hapi is told of none that a client made up', async () => {

        const server = await build(OPTIONS, [route('/u', { auth: 'plain' })], { compression: { minBytes: 1 } }, (early) => {

            early.auth.scheme('plain', () => ({ authenticate: (request, h) => h.authenticated({ credentials: {} }) }));
            early.auth.strategy('plain', 'plain');
        });

        const accept = 'application/vnd.acme.javascript.v2';        // hapi gives a charset to any type with that word

        const { type } = server.mime;
        const asked = [];

        server.mime.type = (name) => asked.push(name) && type.call(server.mime, name);

        const { headers } = await send(server, '/u', { accept, 'accept-encoding': 'gzip' });

        expect(asked).to.equal([JSON_TYPE]);
        expect(headers).to.include({ 'content-type': accept, 'content-encoding': 'gzip' });
    });
});


describe('beside an extension that signs, with contentType', () => {

    it('the type that it sets is sent, if it came before the plugin', async () => {

        const sign = ({ response }, h) => response.type(JSON_TYPE).header('signed', response.contentType) && h.continue;
        const server = await build(OPTIONS, ['/u'], {}, (early) => early.ext('onPreResponse', sign));

        expect((await send(server, '/u', { accept: VENDOR_TYPE })).headers).to.include({ signed: JSON_TYPE, 'content-type': JSON_TYPE });
    });
});


describe('beside another scheme that signs, with contentType', () => {

    const signing = function (response) {

        return build({ ...OPTIONS, basePath: '/api' }, [route('/api/u', { auth: 'signed' }), route('/outside', { auth: 'signed' })], {}, (server) => {

            server.auth.scheme('signed', () => ({ authenticate: (request, h) => h.authenticated({ credentials: {} }), response }));
            server.auth.strategy('signed', 'signed');
        });
    };

    it('each of many requests at once has its own type signed, once', async () => {

        const server = await signing(async ({ response }, h) => {

            await new Promise(setImmediate);
            response.header('signed', response.headers['content-type'], { append: true });
            return h.continue;
        });

        const asked = ['*/*', VENDOR_TYPE, '*/*', 'application/vnd.acme.v1+json', VENDOR_TYPE];
        const answers = await Promise.all(asked.map((accept) => send(server, '/api/u', { accept })));
        const expected = asked.map((accept) => accept.replace('*/*', JSON_TYPE));

        expect(answers.map(({ headers }) => headers.signed)).to.equal(expected);
        expect(answers.map(({ headers }) => headers['content-type'])).to.equal(expected);
    });

    it('a type that the scheme sets is kept', async () => {

        const server = await signing(({ response }, h) => response.type('application/jose+json') && h.continue);

        expect((await send(server, '/api/u', { accept: VENDOR_TYPE })).headers['content-type']).to.equal('application/jose+json');
    });

    it('a request that an extension moves in from outside the base is left alone', async () => {

        const server = await signing(({ response }, h) => response.header('signed', response.headers['content-type']) && h.continue);

        server.ext('onRequest', (request, h) => request.setUrl('/api/u') ?? h.continue);

        expect((await send(server, '/api/u', { accept: VENDOR_TYPE })).headers.signed).to.equal(VENDOR_TYPE);
        expect((await send(server, '/outside', { accept: VENDOR_TYPE })).headers).to.include({ signed: JSON_TYPE, 'content-type': JSON_TYPE });
    });
});
