'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const RateLimit = require('hapi-rate-limit');

const Apiv = require('../../src');
const { ACME, build, listen, outcome, paths, route, send, v, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { ...ACME, basePath: '/api', stripVersion: true };


describe('stripVersion', () => {

    it('needs validVersions, and is off by default', async () => {

        await expect(build({ stripVersion: true })).to.reject(/"stripVersion" needs "validVersions"/);
        expect(await outcome(await build({ ...OPTIONS, stripVersion: undefined }, ['/api/status']), '/api/v2/status')).to.equal('404');
    });

    it('reaches a neutral route by a rewrite, with the URL as the source', async () => {

        const server = await build({ ...OPTIONS, redirect: true }, ['/api/status']);
        const { result, headers, request } = await send(server, '/api/v2/status?a=1', v('1'));

        expect(result).to.include({ route: '/api/status', path: '/api/status', version: 2, query: { a: '1' } });
        expect(request.plugins).to.equal({ apiv: { apiVersion: 2, useDefault: false, descriptor: 'path', count: 0 } });
        expect(headers).to.include({ 'api-version': 2 }).and.to.not.include('vary');
        expect(paths(server)).to.equal(['/api/status']);
    });

    it('routes a versioned URL exactly as the unversioned one with a header', async () => {

        const rests = ['', '/', '/tie', '/u/me', '/u/7', '/only', '/none', '/a/b', '/x', '/f/a%2Fb/c', '/secret', '/host'];
        const routes = ['', '/tie', '/v1/tie', '/u/me', '/v2/u/{id}', '/v1/only', '/{a}/{b}', '/f/{p*}', '* /x', '/v2/x'];

        for (const base of ['/api', '']) {
            for (const more of [[], ['PUT /{any*}']]) {
                const server = await build({ ...OPTIONS, basePath: base }, [
                    ...routes.map((name) => name.replace(/\/|^$/, (slash) => base + slash || '/')), ...more,
                    route(`${base}/secret`, { isInternal: true }), route(`${base}/host`, {}, { vhost: 'a.test' })
                ]);

                for (const [method, version, rest] of ['GET', 'PUT'].flatMap((verb) => [1, 2].flatMap((each) => rests.map((path) => [verb, each, path])))) {
                    const [byUrl, byHeader] = await Promise.all([[`${base}/v${version}${rest}`], [base + rest || '/', v(version)]].map(([url, headers]) => send(server, `${method} ${url}`, { host: 'a.test', ...headers })));
                    const isOutside = base && byHeader.result.route === '/{any*}';          // It gets the URL as it was sent

                    expect(isOutside ? byUrl.result.route : byUrl.result, `${method} ${base}/v${version}${rest}`).to.equal(isOutside ? '/{any*}' : byHeader.result);
                }
            }
        }
    });

    it('takes one segment off, once, and leaves neither the base nor the API', async (flags) => {

        const server = await build(OPTIONS, [
            '/api/v1/users', '/api/users', '/api/f/{p*}', '/admin', '/api/in/u', '/api/{a}/other', route('/api/v1/k', { plugins: { apiv: { prefix: 'api/own' } } })
        ]);

        await server.register({ plugin: Apiv, options: { basePath: '/api/in' } });
        const port = await listen(server, flags);

        for (const url of ['/api/v2/v1/users', '/api/v2/v2/users', '/api/v2/in/u', '/api/v2/in/other', '/api/v2/own/v1/k', '/api/v2//admin', '/api/v2/..\\admin', '/api/v2/%%32%65%%32%65/admin']) {
            expect((await wire(port, url)).statusCode, url).to.equal(404);
        }

        expect((await wire(port, '/api/v2/f/..\\..\\admin')).result).to.include({ route: '/api/f/{p*}' });
        expect(await outcome(server, '/api/own/v1/k')).to.equal('/api/own/v1/k as 1');
        expect(await outcome(server, '/api/v9/other', v('2'))).to.equal('/api/{a}/other as 2');
    });

    it('refuses a retired version, one that is not valid, and under strict a header that disagrees', async () => {

        const server = await build({ ...OPTIONS, strict: true, deprecations: { 1: { sunset: '2020-01-01', retire: true } } }, ['/api/status']);

        expect(await outcome(server, '/api/v1/status')).to.equal('410 API_VERSION_RETIRED');
        expect(await outcome(server, '/api/v9/status')).to.equal('400 API_VERSION_UNSUPPORTED');
        expect(await outcome(server, '/api/v2/status', v('1'))).to.equal('400 API_VERSION_AMBIGUOUS');
    });

    it('answers preflights, and makes refusals readable', async () => {

        const origin = 'http://app.test';
        const cors = { origin: [origin] };
        const server = await build(OPTIONS, [route('PUT /api/u', { cors }), 'PUT /api/off', 'OPTIONS /api/own', 'PUT /api/w/{p*}', route('PUT /api/v1/w/x', { cors })]);
        const preflight = (url, headers) => send(server, `OPTIONS ${url}`, { origin, 'access-control-request-method': 'PUT', ...headers });

        for (const headers of [{}, { 'access-control-request-headers': 'api-version' }]) {
            for (const [url, allowed] of [['/api/v2/u', origin], ['/api/v9/u', origin], ['/api/v1/w/x', origin], ['/api/v2/off'], ['/api/v2/none']]) {
                expect((await preflight(url, headers)).headers['access-control-allow-origin'], url).to.equal(allowed);
            }
        }

        expect((await preflight('/api/v2/own')).result).to.include({ route: '/api/own', version: 2 });
        expect((await send(server, 'PUT /api/v9/u', { origin })).headers['access-control-allow-origin']).to.equal(origin);
    });

    it('gives all versions of a route one limit in hapi-rate-limit', async () => {

        const server = await build(OPTIONS, ['/api/u']);

        await server.register({ plugin: RateLimit, options: { userLimit: false, pathLimit: 4 } });
        await server.initialize();

        const statuses = [];

        for (const [url, headers] of [['/api/v1/u'], ['/api/v2/u'], ['/api/u', v('2')], ['/api/u'], ['/api/v1/u'], ['/api/v2/u'], ['/api/u', v('2')]]) {
            statuses.push((await send(server, url, headers)).statusCode);
        }

        await server.stop();
        expect(statuses).to.equal([200, 200, 200, 200, 429, 429, 429]);
    });
});
