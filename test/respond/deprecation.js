'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Boom = require('@hapi/boom');

const Apiv = require('../../src');
const { ACME, build, outcome, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const ENDING = { date: '2026-01-01', sunset: '2027-01-01', link: 'https://example.com/up' };
const HEADERS = { deprecation: '@1767225600', sunset: 'Fri, 01 Jan 2027 00:00:00 GMT', link: '<https://example.com/up>; rel="deprecation"' };
const RETIRED = { sunset: '2020-01-01', retire: true };
const GONE = '410 API_VERSION_RETIRED';

const own = (name, deprecation, apiv) => route(name, { plugins: { apiv: { deprecation, ...apiv } } });

// Returns a function that sets the clock

const clock = function (flags) {

    const { now } = Date;

    flags.onCleanup = () => Object.assign(Date, { now });
    return (time) => Object.assign(Date, { now: () => Date.parse(time) });
};


describe('deprecation', () => {

    it('sends its headers for that version alone, on errors too', async () => {

        const server = await build({ ...ACME, deprecations: { v1: ENDING }, fallback: true }, ['/v1/u', route('/v1/e', { handler: () => Boom.conflict() }), '/n']);

        for (const url of ['/u', '/v1/u', '/e', '/n', '/v1/none']) {
            expect((await send(server, url)).headers, url).to.include(HEADERS);
        }

        expect((await send(server, '/v2/u')).headers).to.not.part.include(Object.keys(HEADERS));
    });

    it('appends to Link, once', async () => {

        const next = '</2>; rel="next"';
        const server = await build({ ...ACME, deprecations: { 1: ENDING } }, [
            route('/v1/u', { handler: (request, h) => h.response('ok').header('link', [next, next]) }),
            route('/v1/twice', { handler: (request, h) => h.response('ok').code(1000) })
        ]);

        expect((await send(server, '/u')).headers.link).to.equal(`${next}, ${next}, ${HEADERS.link}`);
        expect((await send(server, '/twice')).headers.link).to.equal(HEADERS.link);
    });

    it('reads dates as UTC in any time zone', async (flags) => {

        const { TZ } = process.env;
        flags.onCleanup = () => (TZ === undefined ? delete process.env.TZ : Object.assign(process.env, { TZ }));

        process.env.TZ = 'Asia/Tokyo';
        expect(new Date(0).getHours()).to.equal(9);

        for (const date of ['2026-01-01', '2026-01-01T00:00', '2026-01-01 00:00:00', '2026-01-01T00:00:00.900Z', '2026-01-01T05:30+05:30', '2025-12-31T22:00:00-0200', '2026-01-01T01:00+01', new Date(1767225600000)]) {
            const server = await build({ ...ACME, deprecations: { 1: { date, sunset: date } } });
            expect((await send(server, '/u')).headers, String(date)).to.include({ deprecation: '@1767225600', sunset: 'Thu, 01 Jan 2026 00:00:00 GMT' });
        }
    });

    it('moves a running server through each status', async (flags) => {

        const setTime = clock(flags);
        const server = await build({ ...ACME, reportVersions: true, deprecations: { 1: { ...ENDING, retire: true } } }, ['/v1/u', '/v2/u']);

        for (const [time, status, expected, supported, deprecated] of [
            ['2025-12-31T23:59:59.999Z', 'active', '/v1/u as 1', '1, 2', undefined],
            ['2026-01-01T00:00:00.000Z', 'deprecated', '/v1/u as 1', '2', '1'],
            ['2027-01-01T00:00:00.000Z', 'retired', GONE, '2', undefined],
            ['2026-12-31T23:59:59.999Z', 'deprecated', '/v1/u as 1', '2', '1']
        ]) {
            setTime(time);
            const { headers } = await send(server, '/u');

            expect(await outcome(server, '/u'), time).to.equal(expected);
            expect(headers).to.include(HEADERS);
            expect([headers['api-supported-versions'], headers['api-deprecated-versions']]).to.equal([supported, deprecated]);
            expect(server.plugins.apiv.versions()[0].status).to.equal(status);
        }
    });

    it('serves on after the sunset without retire', async () => {

        const server = await build({ ...ACME, deprecations: { 1: { sunset: '2020-01-01' } } }, ['/v1/u']);
        expect(await outcome(server, '/u')).to.equal('/v1/u as 1');
    });

    it('retires a version at every way in, and never rolls the default over', async () => {

        const server = await build({ ...ACME, basePath: '/api', deprecations: { 1: RETIRED } }, [own('/api/v1/u', undefined, { prefix: '', version: '' }), '/api/v2/u', '/api/v2/new', '/api/n']);

        for (const [url, headers] of [['/api/u'], ['/api/new'], ['/api/v1/u'], ['/u'], ['/api/n', v('1')], ['/api/none', v('1')]]) {
            const res = await send(server, url, headers);

            expect(res.result, url).to.include({ statusCode: 410, code: 'API_VERSION_RETIRED', supportedVersions: [2] });
            expect(res.headers).to.include({ 'api-version': 1, sunset: 'Wed, 01 Jan 2020 00:00:00 GMT' });
        }

        expect(await outcome(server, '/api/n')).to.equal('/api/n as 1');
        expect(await outcome(server, '/api/none')).to.equal('404');
        expect((await send(server, '/api/u', v('9'))).result.supportedVersions).to.equal([2]);
    });

    it('spares the alias of apiv: false, outside the base or under it', async () => {

        for (const [prefix, base] of [['api', '/api'], ['', '']]) {
            const server = await build({ ...ACME, prefix, version: 'v1', deprecations: { 1: { ...RETIRED, link: '/up' } } }, [
                route('/health', { plugins: { apiv: false } }), own('/ready', undefined, { enabled: false }), own('/old', { date: '2026-01-01' }, { enabled: false })
            ]);

            for (const [url, deprecation] of [['/health'], ['/ready'], ['/old', '@1767225600']]) {
                for (const headers of [{}, v('1')]) {
                    const res = await send(server, url, headers);

                    expect([res.statusCode, res.result.version, res.headers.deprecation], base + url).to.equal([200, 1, deprecation]);
                    expect(res.headers).to.not.part.include(['sunset', 'link']);
                }
            }

            expect(await outcome(server, `${base}/v1/health`)).to.equal(GONE);
        }
    });

    it('does not spare another version\'s route behind that alias', async () => {

        const server = await build({ ...ACME, deprecations: { 1: RETIRED } }, ['/v1/u', route('/v2/u', { plugins: { apiv: false } })]);
        expect(await outcome(server, '/u', v('1'))).to.equal(GONE);
    });

    it('holds for the route that hapi picks after a later extension', async () => {

        const ending = { ...RETIRED, link: '/gone' };
        const server = await build({ ...ACME, basePath: '/api', deprecations: { 1: RETIRED } }, [
            'POST /api/v2/u', own('DELETE /api/v2/u', ending), own('PUT /api/v2/u', { date: '2026-01-01' }), own('DELETE /api/v2/only', ending),
            'POST /api/n', own('DELETE /api/n', ending), '/api/n', '/api/v1/old', '/out', '/open/u'
        ]);

        await server.register({ plugin: Apiv, options: { basePath: '/open' } });

        server.ext('onRequest', (request, h) => {

            request.setMethod(request.headers.method ?? request.method);
            request.setUrl(request.headers.move ?? request.path);
            return h.continue;
        });

        for (const url of ['/api/u', '/api/v2/u', '/api/v2/only', '/api/n']) {
            const { result, headers } = await send(server, `POST ${url}`, { ...v('2'), method: 'DELETE' });
            expect([result.code, headers.link], url).to.equal(['API_VERSION_RETIRED', '</gone>; rel="deprecation"']);
        }

        const put = await send(server, 'POST /api/v2/u', { method: 'PUT' });
        expect([put.statusCode, put.headers.deprecation]).to.equal([200, '@1767225600']);

        for (const url of ['/api/v2/none', '/elsewhere']) {
            expect(await outcome(server, url, { move: '/api/v1/old' }), url).to.equal(GONE);
        }

        server.route(own('DELETE /api/v2/late', ending));

        expect(await outcome(server, 'POST /api/v2/late', { method: 'DELETE' })).to.equal(GONE);
        expect(await outcome(server, 'POST /api/n', { method: 'GET' })).to.equal('/api/n as 1');
        expect(await outcome(server, '/api/n', { move: '/out' })).to.equal('/out as 1');
        expect(await outcome(server, '/api/n', { move: '/open/u' })).to.equal('/open/u as 1');
    });

    it('tells only an internal caller that an internal route ends', async () => {

        const internal = (name, deprecation) => route(name, { isInternal: true, cors: true, plugins: { apiv: { deprecation } } });
        const ending = { ...RETIRED, link: '/gone' };

        for (const [deprecations, its, status] of [[{}, ending, 410], [{ 1: ending }, undefined, 410], [{}, { link: '/gone' }, 200]]) {
            const server = await build({ ...ACME, deprecations }, [internal('/v1/secret', its), internal('/n', its)]);

            for (const url of ['/secret', '/v1/secret', '/n']) {
                const { result, headers } = await send(server, url, v('1'));

                expect(result).to.equal({ statusCode: 404, error: 'Not Found', message: 'Not Found' });
                expect(headers).to.not.part.include(['link', 'sunset']);

                const allowed = await send(server, url, v('1'), { allowInternals: true });
                expect([allowed.statusCode, allowed.headers.link]).to.equal([status, '</gone>; rel="deprecation"']);
            }
        }

        const server = await build({ ...ACME, deprecations: { 1: { link: '/up' } } }, [internal('/v1/secret', ending)]);

        for (const name of ['/v1/none', '/v1/secret', 'OPTIONS /v1/secret']) {
            expect((await send(server, name, { origin: 'http://a.test', 'access-control-request-method': 'GET' })).headers.link).to.equal('</up>; rel="deprecation"');
        }
    });

    it('retires an isDefault alias in passiveMode, and can retire every version', async () => {

        const server = await build({ ...ACME, passiveMode: true, deprecations: { 1: RETIRED, 2: RETIRED } }, [route('/u', {}, { isDefault: true })]);
        expect((await send(server, '/u')).result).to.include({ statusCode: 410, supportedVersions: [], message: 'This API version of the route is retired.' });
    });

    it('lets a route\'s own deprecation win, on its aliases too', async () => {

        const server = await build({ ...ACME, basePath: '/api', fallback: true, deprecations: { 1: RETIRED } }, [
            own('/api/v1/stays', { date: '2026-01-01' }), own('/api/v2/ends', RETIRED), own('/api/n', RETIRED, { enabled: false })
        ]);

        for (const url of ['/api/v1/stays', '/api/v2/stays']) {
            const res = await send(server, url);

            expect(res.statusCode).to.equal(200);
            expect(res.headers).to.include({ deprecation: '@1767225600' }).and.to.not.include('sunset');
        }

        for (const url of ['/api/v2/ends', '/api/n', '/n']) {
            const { result } = await send(server, url);
            expect(result, url).to.include({ statusCode: 410, supportedVersions: [] });
        }
    });
});
