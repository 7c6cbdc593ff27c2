'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Boom = require('@hapi/boom');

const Apiv = require('../../src');
const { ACME, Hapi, build, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const VARY = 'api-version,accept';


describe('response headers', () => {

    const answering = (handler) => build(ACME, [route('/v2/u', { handler })]);

    it('go on successes, errors and 304', async () => {

        for (const [status, handler, headers] of [
            [200, () => 'ok'],
            [403, () => Boom.forbidden()],
            [500, () => undefined],
            [500, (request, h) => h.response('ok').header('bad', '\n')],
            [304, (request, h) => h.response('ok').etag('a'), { 'if-none-match': '"a"' }]
        ]) {
            const res = await send(await answering(handler), '/u', { ...v('v2'), ...headers });

            expect(res.statusCode).to.equal(status);
            expect(res.headers['api-version']).to.equal(2);
            expect(res.headers.vary).to.endWith(VARY);
        }
    });

    it('go on a response that the handler writes itself', async () => {

        const server = await answering((request, h) => {

            request.raw.res.end('raw');
            return h.abandon;
        });

        expect((await send(server, '/u', v('2'))).headers).to.include({ 'api-version': 2, vary: VARY });
    });

    it('merge with Vary', async () => {

        for (const [given, expected] of [['Cookie', `Cookie,${VARY}`], ['Accept, Cookie', 'Accept, Cookie,api-version'], ['*', '*']]) {
            const server = await answering((request, h) => h.response('ok').vary(given));
            expect((await send(server, '/u', v('2'))).headers.vary).to.equal(expected);
        }

        const large = await answering(() => 'x'.repeat(2000));
        expect((await send(large, '/u', v('2'))).headers.vary).to.equal(`accept-encoding,${VARY}`);
    });

    it('include Vary for the default, a refusal and a 404, but not for a versioned URL', async () => {

        const server = await build(ACME, ['/v1/u']);

        for (const [url, headers, vary] of [['/u', {}, VARY], ['/u', v('9'), VARY], ['/x', {}, VARY], ['/v1/u', v('2'), undefined]]) {
            expect((await send(server, url, headers)).headers.vary, url).to.equal(vary);
        }
    });

    it('survive a response replaced before or after the plugin', async () => {

        for (const isEarlier of [true, false]) {
            const server = Hapi.server();
            const replace = () => server.ext('onPreResponse', (request, h) => h.response('replaced').takeover());

            isEarlier && replace();
            await server.register({ plugin: Apiv, options: ACME });
            isEarlier || replace();

            const res = await send(server, '/u', v('2'));

            expect(res.result).to.equal('replaced');
            expect(res.headers).to.include({ 'api-version': 2, vary: VARY });
        }
    });

    it('leave a shared error unchanged', async () => {

        const shared = Boom.forbidden();

        await send(await answering(() => shared), '/u', v('2'));
        expect(shared.output.headers).to.equal({});
    });

    it('follow responseHeader', async () => {

        for (const [options, expected] of [[{ versionHeader: ['X-A', 'x-b'] }, ['x-a']], [{ responseHeader: 'Version' }, ['version']], [{ responseHeader: false }, []]]) {
            const { headers } = await send(await build({ ...ACME, ...options }, ['/v1/u']), '/u');
            expect(Object.keys(headers).filter((name) => headers[name] === 1)).to.equal(expected);
        }
    });
});


describe('refusals', () => {

    it('say what is supported and how to ask, and run no handler', async () => {

        let runs = 0;
        const server = await build({ ...ACME, basePath: '/api', queryParameter: 'ver', getVersion: () => null }, [route('/api/{p*}', { handler: () => ++runs })]);
        const res = await send(server, '/api/u', v('<b>9</b>'));

        expect(runs).to.equal(0);
        expect(res.headers).to.not.include('api-version');
        expect(res.result).to.equal({
            statusCode: 400,
            error: 'Bad Request',
            code: 'API_VERSION_UNSUPPORTED',
            supportedVersions: [1, 2],
            message: 'The API version is not supported. Supported versions: 1, 2. Ask for one with the path /api/v2 or the header "api-version: 2" ' +
                'or the header "Accept: application/vnd.acme.v2+json" or the query "ver=2".'
        });
    });

    it('use invalidVersionErrorCode for an unsupported version alone', async () => {

        const server = await build({ validVersions: [1, 2], defaultVersion: 1, invalidVersionErrorCode: 500 });
        const { result } = await send(server, '/v9/u');

        expect(result).to.include({ statusCode: 500, code: 'API_VERSION_UNSUPPORTED' });
        expect(result.message).to.contain('"Accept: application/json; version=2"');
        expect((await send(server, '/u', v('1, 2'))).statusCode).to.equal(400);
    });

    it('list the versions that have a route', async () => {

        const server = await build({ validVersions: [4, 3, 2, 1], defaultVersion: 1 }, ['/v3/u', '/v2/u', route('/v4/u', { isInternal: true })]);

        for (const url of ['/u', '/v1/u']) {
            const res = await send(server, url);

            expect(res.result).to.include({ statusCode: 404, code: 'API_VERSION_NO_ROUTE', supportedVersions: [2, 3] });
            expect(res.headers['api-version']).to.equal(1);
        }

        expect((await send(server, 'PUT /u')).result).to.equal({ statusCode: 404, error: 'Not Found', message: 'Not Found' });
    });
});
