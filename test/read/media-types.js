'use strict';

const { Readable } = require('node:stream');

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { openapi } = require('../../src/openapi');
const { ACME, build, listen, outcome, route, send, v, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const [ONE, TWO] = [1, 2].map((version) => `application/vnd.acme.v${version}+json`);


describe('vendorName with .*', () => {

    const validVersions = ['v1', 'v2', 'v2.1', 'beta', 'next.a'];
    const serving = (vendorName) => build({ validVersions, defaultVersion: 'v1', vendorName }, [route('/u', {}, { version: validVersions })]);

    it('reads a version after a resource, and all that the plain name reads', async () => {

        const server = await serving('Acme.*');

        for (const [expected, subtypes] of Object.entries({
            '/v2/u as v2': [
                'acme.user.v2+json', 'acme.user-v2+json', 'ACME.User.V2', 'acme.user.profile.v2.raw+json', 'acme.user-profile-v2+xml', 'acme.oauth-2.v2+json', 'acme.user.2+json',
                'acme.v2+json', 'acme-v2+json', 'acme.v2.user.v1+json', 'acme.user+json; version=2', `acme.${'a.'.repeat(200)}v2+json`
            ],
            '/v2.1/u as v2.1': ['acme.user.v2.1+json', 'acme.user-v2.1.raw+json'],
            '/beta/u as beta': ['acme.user.beta+json', 'acme.user-beta'],
            '/next.a/u as next.a': ['acme.user.next.a+json'],
            '/v1/u as v1': ['acme.user+json', 'acme.userv2+json', 'acme.user+vnd.other.v2+json', 'acme.user-2+json', 'acme.user.betamax+json', 'acme-corp.user.v2+json', 'acmex.user.v2+json', 'acme.*'],
            '400 API_VERSION_UNSUPPORTED': ['acme.user.v9+json', 'acme.user-v9+json', 'acme.user.v2.5+json', `acme.user.v${'0'.repeat(255)}2+json`],
            '400 API_VERSION_AMBIGUOUS': ['acme.user.v2+json; version=1']
        })) {
            for (const subtype of subtypes) {
                expect(await outcome(server, '/u', { accept: `application/vnd.${subtype}` }), subtype).to.equal(expected);
            }
        }

        expect(await outcome(await serving('acme'), '/u', { accept: 'application/vnd.acme.user.v2+json' })).to.equal('/v1/u as v1');
    });

    it('is the plain name in refusals and documents, and has its star nowhere else', async () => {

        const server = await serving('acme.*');

        expect((await send(server, '/u', v('9'))).result.message).to.include('"Accept: application/vnd.acme.next.a+json"');
        expect(openapi(server, 'v2', { by: 'accept' }).paths['/u'].get.parameters[0].schema.enum).to.equal([TWO]);

        for (const name of ['*', '.*', 'acme*', 'acme.*.user']) {
            await expect(serving(name)).to.reject(/"vendorName"/);
        }
    });
});


describe('contentType', () => {

    const OPTIONS = { ...ACME, contentType: true };
    const ROUTES = [route('POST /u', {}, { version: [1, 2] }), 'POST /metrics'];

    const post = (server, type, headers, url = '/u') => outcome(server, `POST ${url}`, { 'content-type': type, ...headers }, { payload: '{}' });

    it('names a version as Accept does, and only when it is on', async () => {

        const server = await build(OPTIONS, ROUTES);

        for (const type of [TWO, `${TWO}; charset=utf-8`, 'application/json; version=2', 'application/vnd.acme+json;version="2"']) {
            expect(await post(server, type), type).to.equal('/v2/u as 2');
        }

        expect(await post(server, 'application/json')).to.equal('/v1/u as 1');
        expect(await post(server, 'application/vnd.acme.v9+json')).to.equal('400 API_VERSION_UNSUPPORTED');
        expect(await post(server, 'text/plain; version=0.0.4', {}, '/metrics')).to.equal('/metrics as 1');
        expect(await post(await build(ACME, ROUTES), TWO)).to.equal('/v1/u as 1');

        const { headers, request } = await send(server, 'POST /u', { 'content-type': TWO }, { payload: '{"a":1}' });
        expect([headers.vary, request.plugins.apiv.descriptor, request.payload]).to.equal(['api-version,accept,content-type', 'mediatype', { a: 1 }]);
    });

    it('is asked after Accept and before the query, and must agree under strict', async () => {

        const [loose, strict] = await Promise.all([false, true].map((flag) => build({ ...OPTIONS, queryParameter: 'v', strict: flag }, ROUTES)));

        expect([await post(loose, TWO, { accept: ONE }), await post(loose, TWO, {}, '/u?v=1')]).to.equal(['/v1/u as 1', '/v2/u as 2']);
        expect([await post(strict, TWO, { accept: ONE }), await post(strict, TWO, { accept: TWO })]).to.equal(['400 API_VERSION_AMBIGUOUS', '/v2/u as 2']);
    });

    it('needs a way to read a media type', async () => {

        await expect(build({ contentType: true, acceptParameter: false })).to.reject(/"contentType" needs "vendorName" or "acceptParameter"/);

        expect(await post(await build({ ...OPTIONS, acceptParameter: false }, ROUTES), TWO)).to.equal('/v2/u as 2');
        expect(await post(await build({ ...OPTIONS, vendorName: undefined }, ROUTES), 'application/json; version=2')).to.equal('/v2/u as 2');
    });

    describe('on a response', () => {

        const JSON_TYPE = 'application/json; charset=utf-8';

        const answering = (handler, options) => build({ ...OPTIONS, stripVersion: true, ...options }, [route('/u', { handler })]);
        const typeOf = async (server, accept, url = '/u', headers = {}) => (await send(server, url, { accept, ...headers })).headers['content-type'];

        it('is the vendor\'s range that fits the version served', async () => {

            const server = await answering(() => ({}), { vendorName: 'acme.*' });

            for (const [accept, expected = accept] of [
                [TWO], ['application/vnd.acme.user.v2+json'], ['application/vnd.acme.v2'], ['application/vnd.acme+json'], [TWO.toUpperCase(), TWO], [`${TWO}; charset=latin1; x="<b>"`, TWO],
                ['application/vnd.acme+json;version="V2"', 'application/vnd.acme+json; version=2'], [`${ONE};q=0.5, text/html, ${TWO}`, TWO], [`application/vnd.acme.v2.raw+json;q=0.1, ${TWO};q=0.2`, TWO],
                ...['*/*', 'application/json; version=2', 'application/vnd.acme.v2+xml', 'application/vnd.other.v2+json', `${TWO};q=0`, 'application/vnd.acme.<b>.v2+json', `application/vnd.acme.${'a'.repeat(127)}.v2+json`].map((other) => [other, JSON_TYPE])
            ]) {
                expect(await typeOf(server, accept), accept).to.equal(expected);
            }

            expect([await typeOf(server, TWO, '/u', v('1')), await typeOf(server, TWO, '/v1/u'), await typeOf(server, TWO, '/v2/u'), await typeOf(server, TWO, 'HEAD /u')]).to.equal([JSON_TYPE, JSON_TYPE, TWO, TWO]);
            expect(await typeOf(await answering(() => ({}), { contentType: false }), TWO)).to.equal(JSON_TYPE);
        });

        it('quotes a version that needs it, and has none if the request has none', async () => {

            const server = await answering(() => ({}), { validVersions: [1, 'a:b'], passiveMode: true });

            expect(await typeOf(server, 'application/vnd.acme+json; version="a:b"')).to.equal('application/vnd.acme+json; version="a:b"');
            expect(await typeOf(server, 'application/vnd.acme+json; version=')).to.equal('application/vnd.acme+json');
        });

        it('makes a versioned URL vary by Accept, and is still compressed', async (flags) => {

            const server = await answering(() => Array(2000).fill(1));
            const port = await listen(server, flags);

            expect((await wire(port, '/v2/u')).headers.vary).to.equal('accept-encoding,accept');
            expect((await send(server, '/u', { accept: TWO, 'accept-encoding': 'gzip' })).headers).to.include({ 'content-type': TWO, 'content-encoding': 'gzip' });
        });

        it('leaves alone a type that the handler set, an error, and what is not JSON', async () => {

            const proxied = () => Object.assign(Readable.from(['{}'], { objectMode: false }), { headers: { 'content-type': JSON_TYPE } });

            for (const [handler, expected = JSON_TYPE] of [
                [(request, h) => h.response({}).type('application/json')], [() => Boom.conflict()], [(request, h) => h.response({}).code(404)], [proxied], [() => 'text', 'text/html; charset=utf-8']
            ]) {
                expect(await typeOf(await answering(handler), TWO), String(handler)).to.equal(expected);
            }
        });

        it('survives an extension that wraps the response, and keeps to its own API', async () => {

            const server = await build({ ...OPTIONS, basePath: '/a' }, ['/a/u', '/b/u', '/c/u', '/u']);

            await server.register({ plugin: Apiv, options: { ...ACME, basePath: '/b' } });
            await server.register({ plugin: Apiv, options: { ...OPTIONS, basePath: '/c' } });
            server.ext('onPreResponse', ({ response }, h) => h.response({ data: response.source }));

            expect(await Promise.all(['/a/u', '/b/u', '/c/u', '/u'].map((url) => typeOf(server, TWO, url)))).to.equal([TWO, JSON_TYPE, TWO, JSON_TYPE]);
        });
    });
});
