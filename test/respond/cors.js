'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { ACME, build, outcome, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const ORIGIN = 'http://app.test';
const ALLOWED = { cors: { origin: [ORIGIN] } };

const corsOf = ({ headers }) => Object.fromEntries(Object.entries(headers).filter(([name]) => name.startsWith('access-control-')).map(([name, value]) => [name.slice(15), String(value)]));

const preflight = function (server, name, headers, origin = ORIGIN) {

    const [url, method = 'GET'] = name.split(' ').reverse();
    return send(server, `OPTIONS ${url}`, { ...origin && { origin }, 'access-control-request-method': method, ...headers && { 'access-control-request-headers': headers } });
};

const allows = async (...args) => 'allow-origin' in corsOf(await preflight(...args));


describe('preflight', () => {

    it('gets hapi\'s own answer, plus the version header', async () => {

        for (const cors of [true, { origin: 'ignore', exposedHeaders: [] }, { origin: ['http://*.te?t'], credentials: true, maxAge: 5, additionalHeaders: ['X-A'], additionalExposedHeaders: ['X-B'] }]) {
            const server = await build(ACME, [route('PUT /v1/u', { cors })]);
            const plain = await preflight(server, 'PUT /v1/u', 'content-type');
            const expected = { ...corsOf(plain), 'allow-headers': `${corsOf(plain)['allow-headers']},api-version` };

            for (const url of ['/u', '/v1/u']) {
                const res = await preflight(server, `PUT ${url}`, 'Content-Type, API-Version');

                expect(res.statusCode).to.equal(plain.statusCode);
                expect(corsOf(res)).to.equal(expected);
                expect(res.request.headers['access-control-request-headers']).to.equal('Content-Type, API-Version');
            }
        }
    });

    it('allows no origin or other header that the route does not, whatever the server\'s defaults', async () => {

        const options = { ...ACME, vary: ['x-client'], getVersion: () => null };
        const server = await build(options, [route('/v1/u', { cors: { origin: [ORIGIN], credentials: false } }), route('/v1/off', { cors: false })], { routes: { cors: { origin: ['*'], credentials: true } } });

        expect(corsOf(await preflight(server, '/u', 'api-version'))).to.include('allow-origin').and.to.not.include('allow-credentials');
        expect(await allows(server, '/u', 'api-version', 'http://evil.test')).to.be.false();
        expect(await allows(server, '/u', 'api-version', null)).to.be.false();
        expect(await allows(server, '/u', 'api-version, x-other')).to.be.false();
        expect(await allows(server, '/u', 'x-client')).to.be.false();
        expect(await allows(server, '/off', 'api-version')).to.be.false();
    });

    it('is answered by the default version, else the newest that has the route', async () => {

        const aged = (name, maxAge) => route(name, { cors: { maxAge } });
        const routes = [aged('/v1/u', 1), aged('/v2/u', 2), aged('/v3/u', 3), aged('PUT /v1/u', 1), aged('PUT /v3/u', 3), aged('/n', 9)];

        for (const [options, expected] of [[{ defaultVersion: 2, redirect: true }, '2'], [{ defaultVersion: 2, passiveMode: true }, '2'], [{ requireVersion: true }, '3']]) {
            const server = await build({ validVersions: [1, 2, 3], ...options }, routes);

            for (const headers of [undefined, 'api-version']) {
                expect(corsOf(await preflight(server, '/u', headers))['max-age']).to.equal(expected);
                expect(corsOf(await preflight(server, 'PUT /u', headers))['max-age']).to.equal('3');
                expect(corsOf(await preflight(server, '/n', headers))['max-age']).to.equal('9');
                expect((await preflight(server, 'POST /u', headers)).statusCode).to.equal(404);
            }
        }
    });

    it('looks past a catch-all, but not past a neutral route', async () => {

        const server = await build(ACME, ['* /{any*}', route('PUT /v2/u', ALLOWED), 'PUT /n', route('PUT /v2/n', ALLOWED), 'PUT /w/{p*}', route('PUT /v2/{p*}', ALLOWED)]);

        expect(await allows(server, 'PUT /u', 'api-version')).to.be.true();
        expect(await allows(server, 'PUT /n', 'api-version')).to.be.false();
        expect(await allows(server, 'PUT /w/x', 'api-version')).to.be.false();

        const based = await build({ ...ACME, basePath: '/api' }, ['PUT /{any*}', route('PUT /api/v2/u', ALLOWED)]);
        expect(await allows(based, 'PUT /api/u', 'api-version')).to.be.true();
    });

    it('passes for a URL that will be refused, so that the refusal can be read', async () => {

        const server = await build(ACME, [route('PUT /v2/u', ALLOWED), 'PUT /v2/off']);

        expect(await allows(server, 'PUT /v1/u')).to.be.true();
        expect(await allows(server, 'PUT /v9/u')).to.be.true();
        expect(await allows(server, 'PUT /v1/u', undefined, 'http://evil.test')).to.be.false();
        expect((await preflight(server, 'PUT /v9/off')).result.code).to.equal('API_VERSION_UNSUPPORTED');
        expect((await preflight(server, 'PUT /v9/none')).result.code).to.equal('API_VERSION_UNSUPPORTED');
    });

    it('works without validVersions, and on an alias outside the base', async () => {

        const server = await build({}, [route('/a', { ...ALLOWED, plugins: { apiv: false } }), route('/d', ALLOWED, { version: 2, isDefault: true })]);

        for (const url of ['/api/v1/a', '/a', '/api/d']) {
            expect(await allows(server, url, 'api-version'), url).to.be.true();
        }

        expect(await allows(server, '/api/a')).to.be.false();
    });

    it('asks no source', async () => {

        let calls = 0;
        const server = await build({ ...ACME, strict: true, getVersion: () => ++calls }, [route('/v1/u', ALLOWED)]);

        for (const name of ['/u', '/v1/u', '/v2/u', '/v1/none', '/none']) {
            await preflight(server, name, 'x-other');
        }

        expect(calls).to.equal(0);
    });

    it('goes to the app\'s own OPTIONS route', async () => {

        const server = await build({ ...ACME, redirect: true }, ['OPTIONS /v1/u', route('/v1/u', ALLOWED), 'OPTIONS /n', route('/v1/n', ALLOWED), 'OPTIONS /v2/only']);

        expect((await preflight(server, '/u', 'api-version')).result).to.include({ route: '/v1/u', version: 1 });
        expect((await preflight(server, '/n')).result).to.include({ route: '/n' });
        expect((await preflight(server, '/only')).result).to.include({ route: '/v2/only', version: 2 });
    });

    it('is an ordinary request without Access-Control-Request-Method, and a 400 with a bad one', async () => {

        const server = await build(ACME, ['OPTIONS /v1/u', 'OPTIONS /v2/u', route('/v1/x', ALLOWED)]);

        expect(await outcome(server, 'OPTIONS /u', v('2'))).to.equal('/v2/u as 2');
        expect(await outcome(server, 'OPTIONS /x')).to.equal('404');

        for (const method of ['', 'GET, PUT']) {
            expect(await outcome(server, 'OPTIONS /u', { 'access-control-request-method': method })).to.equal('400');
        }
    });
});


describe('cross-origin responses', () => {

    it('expose the plugin\'s headers where the origin is allowed', async () => {

        const server = await build({ ...ACME, reportVersions: true, deprecations: { 1: { date: '2020-01-01', sunset: '2999-01-01', link: '/up' } } }, [route('/v1/u', ALLOWED)]);

        expect(corsOf(await send(server, '/u', { origin: ORIGIN }))['expose-headers'])
            .to.equal('WWW-Authenticate,Server-Authorization,api-version,deprecation,sunset,link,api-supported-versions,api-deprecated-versions');
        expect(corsOf(await send(server, '/u', { origin: 'http://evil.test' }))).to.equal({});

        const silent = await build({ ...ACME, responseHeader: false }, [route('/v1/u', { cors: { exposedHeaders: [] } })]);
        expect(corsOf(await send(silent, '/u', { origin: ORIGIN }))).to.equal({ 'allow-origin': ORIGIN });
    });

    it('make refusals and redirects as readable as the route, and no more', async () => {

        const options = { validVersions: [1, 2, 3], requireVersion: true, redirect: true, deprecations: { 1: { sunset: '2020-01-01', retire: true } } };
        const cors = { origin: [ORIGIN], credentials: true };

        for (const defaults of [{}, { routes: { cors: true } }]) {
            const server = await build(options, [route('/v1/u', { cors }), route('/v2/u', { cors }), route('/v2/off', { cors: false })], defaults);

            for (const [value, status] of [['9', 400], ['1, 2', 400], ['', 400], ['3', 404], ['1', 410], ['2', 302]]) {
                const res = await send(server, '/u', { ...v(value), origin: ORIGIN });

                expect(res.statusCode).to.equal(status);
                expect(corsOf(res)).to.include({ 'allow-origin': ORIGIN, 'allow-credentials': 'true' });
                expect(res.headers.vary.split(',')).to.only.include(['api-version', 'accept', 'origin']);

                for (const origin of ['http://evil.test', '']) {
                    expect(corsOf(await send(server, '/u', { ...v(value), origin }))).to.equal({});
                }

                expect(corsOf(await send(server, '/off', { ...v(value), origin: ORIGIN }))).to.equal({});
            }
        }
    });

    it('warn once about versions of a route with different origins', async () => {

        const origins = (name, ...origin) => route(name, { cors: { origin } });
        const server = await build({ validVersions: [1, 2, 3], defaultVersion: 1 }, [
            origins('/v1/u/{a}', 'http://a'), origins('/v2/u/{b}', 'http://b'), origins('/v3/u/{c}', 'http://c'),
            origins('/v1/same', 'http://a', 'http://b'), origins('/v2/same', 'http://b', 'http://a'), 'PUT /v2/same', '/same'
        ]);

        await server.initialize();
        server.route(route('/later'));
        await send(server, '/later');

        expect(server.app.warnings).to.have.length(1);
        expect(server.app.warnings[0]).to.startWith('GET /v1/u/{a} and GET /v2/u/{b} allow different CORS origins');

        for (const [isDefault, count] of [[false, 0], [true, 1]]) {
            const open = await build({}, ['/u', route('/u', ALLOWED, { version: 2, isDefault })]);
            await open.initialize();
            expect(open.app.warnings).to.have.length(count);
        }
    });
});
