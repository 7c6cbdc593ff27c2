'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Boom = require('@hapi/boom');

const { ACME, build, outcome, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const ROUTES = ['/v1/u', '/v2/u', '/n'];
const [ONE, TWO, UNSUPPORTED, AMBIGUOUS] = ['/v1/u as 1', '/v2/u as 2', '400 API_VERSION_UNSUPPORTED', '400 API_VERSION_AMBIGUOUS'];


describe('version header', () => {

    for (const [expected, values] of [
        [TWO, ['2', 'v2', 'V2', '02', '2.0', '"2"', ' 2 ', '" v2 "', '2, 2', '2,v2,', 2, ['2', '2'], '2'.padStart(255, '0')]],
        [ONE, ['', ' ', '""', ',', 'latest', 'a, b', '__proto__', 'undefined']],
        [UNSUPPORTED, ['3', '11', '0', '2.5', '-2', '+2', '2x', 'vv2', '2e0', '0x2', '2 2', '"2', '3, 3', '../admin', '..', 'a\\b', '2'.padStart(256, '0'), 'x'.repeat(256)]],
        [AMBIGUOUS, ['1, 2', '2, 9', 'latest, 2', ['1', '2']]]
    ]) {
        it(`gives ${expected}`, async () => {

            const server = await build(ACME, ROUTES);

            for (const value of values) {
                expect(await outcome(server, '/u', v(value)), JSON.stringify(value)).to.equal(expected);
            }
        });
    }

    it('reads labels and dates', async () => {

        const validVersions = ['v1.1', 'v1.10', 'Beta', '2026-03-01'];
        const server = await build({ validVersions, defaultVersion: 'beta', vendorName: 'acme' }, validVersions.map((label) => `/${label}/u`));

        for (const [value, label] of [['1.1', 'v1.1'], ['V1.10', 'v1.10'], ['BETA', 'Beta'], ['v2026-03-01', '2026-03-01']]) {
            expect(await outcome(server, '/u', v(value))).to.equal(`/${label}/u as ${label}`);
            expect(await outcome(server, '/u', { accept: `application/vnd.acme.${value}+json` })).to.equal(`/${label}/u as ${label}`);
        }

        for (const value of ['latest', 'vbeta', '1', '2026-3-1']) {
            expect(await outcome(server, '/u', v(value)), value).to.equal(UNSUPPORTED);
        }
    });

    it('takes the first header of a list that is present', async () => {

        const server = await build({ ...ACME, header: ['X-First', 'x-second'] }, ROUTES);

        expect(await outcome(server, '/u', { 'x-first': '2', 'x-second': '9' })).to.equal(TWO);
        expect(await outcome(server, '/u', { 'x-first': '', 'x-second': '2' })).to.equal(TWO);
        expect(await outcome(server, '/u', v('2'))).to.equal(ONE);
    });

    it('can be turned off, as can Accept', async () => {

        const server = await build({ validVersions: [1, 2], defaultVersion: 1, versionHeader: false, acceptParameter: false }, ROUTES);
        const res = await send(server, '/u', { ...v('2'), accept: 'application/json; version=2' });

        expect(res.result.version).to.equal(1);
        expect(res.headers.vary).to.not.exist();
        expect(res.headers['api-version']).to.equal(1);
    });
});


describe('query parameter', () => {

    const strictQuery = { validate: { query: false } };

    it('is read, and taken out before validation wherever the version came from', async () => {

        const server = await build({ ...ACME, queryParameter: 'ver' }, ROUTES.map((path) => route(path, strictQuery)));

        for (const [url, expected, headers] of [
            ['/u?ver=2', TWO], ['/u?ver=2&ver=v2', TWO], ['/u?ver=', ONE], ['/u?ver=2', ONE, v('1')], ['/v1/u?ver=2', ONE], ['/n?ver=2', '/n as 2'],
            ['/u?ver=1&ver=2', AMBIGUOUS], ['/u?ver=latest', UNSUPPORTED], ['/u?ver=2&other=1', '400']
        ]) {
            expect(await outcome(server, url, headers), url).to.equal(expected);
        }
    });

    it('refuses what a custom parser made an object of', async () => {

        const server = await build({ ...ACME, queryParameter: 'ver' }, ROUTES, { query: { parser: ({ ver }) => ({ ver: JSON.parse(ver) }) } });

        expect(await outcome(server, '/u?ver=2')).to.equal(TWO);
        expect(await outcome(server, '/u?ver={}')).to.equal(UNSUPPORTED);
        expect(await outcome(server, '/u?ver=[{}]')).to.equal(UNSUPPORTED);
    });
});


describe('getVersion', () => {

    const later = function (get) {

        return (...args) => Promise.resolve().then(() => get(...args));
    };

    for (const [kind, wrap] of Object.entries({ value: (get) => get, promise: later })) {
        it(`gives a version or none as a ${kind}`, async () => {

            const server = await build({ ...ACME, getVersion: wrap((request) => request.app.value) }, ROUTES);

            for (const [value, expected] of [[1, ONE], ['v1', ONE], [null, TWO], [undefined, TWO], [NaN, TWO], ['', TWO], [0, UNSUPPORTED], ['latest', UNSUPPORTED], [true, UNSUPPORTED], [{}, UNSUPPORTED]]) {
                expect(await outcome(server, '/u', v('2'), { app: { value } }), String(value)).to.equal(expected);
            }
        });

        it(`answers with a Boom thrown for a ${kind}`, async () => {

            const getVersion = wrap(() => {

                throw Boom.paymentRequired();
            });

            const server = await build({ ...ACME, getVersion, vary: ['X-Client'] }, [route('/v1/u', { cors: true })]);
            const res = await send(server, '/u', { origin: 'http://a.test' });

            expect(res.statusCode).to.equal(402);
            expect(res.headers).to.include({ vary: 'x-client,api-version,accept,origin', 'access-control-allow-origin': 'http://a.test' });
        });
    }

    it('gets the options', async () => {

        const server = await build({ ...ACME, getVersion: (request, options) => options.validVersions[1] }, ROUTES);
        expect(await outcome(server, '/u')).to.equal(TWO);
    });
});


describe('order of sources', () => {

    const options = { ...ACME, queryParameter: 'ver', getVersion: (request) => request.headers.custom };
    const accept = (version) => `application/vnd.acme.v${version}+json`;

    it('is URL, getVersion, header, Accept, query, default', async () => {

        const server = await build(options, ROUTES);

        for (const [descriptor, url, headers] of [
            ['path', '/v2/u?ver=9', { custom: '9', ...v('9'), accept: accept(9) }],
            ['custom', '/u?ver=9', { custom: '2', ...v('9'), accept: accept(9) }],
            ['header', '/u?ver=9', { ...v('2'), accept: accept(9) }],
            ['mediatype', '/u?ver=9', { accept: accept(2) }],
            ['query', '/u?ver=2', {}]
        ]) {
            const { request } = await send(server, url, headers);

            expect(request.plugins.apiv).to.equal({ apiVersion: 2, useDefault: false, descriptor, count: descriptor === 'path' ? 0 : 1 });
            expect(request.plugins['hapi-api-version']).to.shallow.equal(request.plugins.apiv);
            expect(request.headers).to.include({ ...headers, 'user-agent': 'shot' });
        }

        const { request } = await send(server, '/n');
        expect(request.plugins).to.equal({ apiv: { apiVersion: 1, useDefault: true, descriptor: 'default', count: 1 } });
        expect(request.headers).to.only.include(['host', 'user-agent']);
    });

    it('must agree under strict', async () => {

        const server = await build({ ...options, strict: true, versionHeader: ['api-version', 'x-v'] }, ROUTES);

        for (const [expected, url, headers] of [
            [TWO, '/v2/u?ver=2', { custom: 'v2', ...v('02'), accept: accept(2) }],
            [ONE, '/u', v('')],
            [AMBIGUOUS, '/v2/u', v('1')],
            [AMBIGUOUS, '/u?ver=1', { accept: accept(2) }],
            [AMBIGUOUS, '/u', { ...v('1'), 'x-v': '2' }],
            [UNSUPPORTED, '/u', v('latest')],
            [UNSUPPORTED, '/v2/u', v('9')],
            [UNSUPPORTED, '/v9/u', v('2')]
        ]) {
            expect(await outcome(server, url, headers), url).to.equal(expected);
        }

        expect((await send(server, '/v2/u')).headers.vary).to.equal('api-version,x-v,accept');
    });
});


describe('a request with no version', () => {

    it('is left alone in passiveMode', async () => {

        const server = await build({ ...ACME, passiveMode: true }, [...ROUTES, route('/d', {}, { version: 2, isDefault: true })]);
        const res = await send(server, '/n');

        expect(res.request.plugins).to.equal({});
        expect(res.headers['api-version']).to.not.exist();
        expect(res.headers.vary).to.equal('api-version,accept');

        expect(await outcome(server, '/u')).to.equal('404');
        expect(await outcome(server, '/d')).to.equal('/d as undefined');
        expect(await outcome(server, '/u', v('2'))).to.equal(TWO);
        expect(await outcome(server, '/v1/u')).to.equal(ONE);
    });

    it('is refused for a versioned route with requireVersion', async () => {

        const server = await build({ validVersions: [1, 2], requireVersion: true }, [...ROUTES, '/v2/n', '/p/{id}', '/v2/p/me', '/v1/p/{other}']);

        expect(await outcome(server, '/u')).to.equal('400 API_VERSION_MISSING');
        expect(await outcome(server, '/p/me')).to.equal('400 API_VERSION_MISSING');
        expect(await outcome(server, '/p/7')).to.equal('/p/{id} as undefined');
        expect(await outcome(server, '/n')).to.equal('/n as undefined');
        expect(await outcome(server, '/unknown')).to.equal('404');
        expect(await outcome(server, '/u', v('1'))).to.equal(ONE);
    });
});
