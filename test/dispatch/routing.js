'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { ACME, Hapi, build, listen, outcome, route, send, v, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();


describe('routing', () => {

    it('leaves requests outside the base alone', async () => {

        const server = await build({ ...ACME, basePath: '/api/' }, ['/api/v1/u', '/apix/u']);

        for (const [url, status] of [['/web/u', 404], ['/u', 404], ['/apix/u', 200]]) {
            const res = await send(server, url, v('9'));

            expect(res.statusCode, url).to.equal(status);
            expect(res.headers).to.not.include('vary');
            expect(res.request.plugins).to.equal({});
        }
    });

    it('prefers the more specific route, and the versioned one in a tie', async () => {

        const server = await build(ACME, ['/u/me', '/v1/u/{id}', '/t/{a}', '/v1/t/{b}', '/{any*}', '* /v1/m', 'PUT /v1/w/{p*}', '* /w/x']);

        expect(await outcome(server, '/u/me')).to.equal('/u/me as 1');
        expect(await outcome(server, '/u/7')).to.equal('/v1/u/{id} as 1');
        expect(await outcome(server, '/t/7')).to.equal('/v1/t/{b} as 1');
        expect(await outcome(server, '/t/7', v('2'))).to.equal('/t/{a} as 2');
        expect(await outcome(server, 'PUT /m')).to.equal('/v1/m as 1');
        expect(await outcome(server, 'PUT /w/x')).to.equal('/v1/w/{p*} as 1');
        expect((await send(server, '/other')).result).to.include({ route: '/{any*}', params: { any: 'other' } });
    });

    it('finds a neutral route whatever its first segment, also one added later', async () => {

        for (const [path, ...urls] of [['/api', '/aPi'], ['/api/', '/api/'], ['/api/N', '/API/n'], ['/api/{p?}', '/api', '/api/x'], ['/api/a{p}', '/api/ab'], ['/api/{p*2}', '/api/a/b']]) {
            const server = await build({ ...ACME, basePath: '/API' }, ['/api/v1/{p*}'], { router: { isCaseSensitive: false } });

            await send(server, urls[0]);
            server.route(route(path));

            for (const url of urls) {
                expect(await outcome(server, url, v('2')), url).to.equal(`${path} as 2`);
                expect(await outcome(server, url), url).to.equal(`${path} as 1`);
            }
        }
    });

    it('orders every pair of routes as hapi does', async () => {

        const shapes = ['/a.b.c', '/{p}', '/{p?}', '/{p*}', '/a.b.c/{q?}', '/a.b.c/{q*}', '/a{p}', '/a.{p}', '/{p}c', '/{p}.c', '/a{p}c', '/{p}.{q}', '/{p}b{q}', '/a{p}.{q}'];
        const routes = [...shapes.map((path) => route(path)), route('* /a.b.c'), route('/{p*}', {}, { vhost: 'a.test' }), route('* /{p}', {}, { vhost: 'a.test' })];
        let compared = 0;

        for (const [i, neutral] of routes.entries()) {
            for (const [j, versioned] of routes.entries()) {
                const named = (given, name, prefix) => ({ ...given, path: prefix + given.path, options: { handler: () => name } });
                const oracle = Hapi.server();

                try {
                    oracle.route([named(neutral, 'neutral', '/x'), named(versioned, 'versioned', '/x')]);
                }
                catch {
                    continue;           // hapi holds them to be one route
                }

                const server = await build(ACME, [named(neutral, 'neutral', '/x'), named(versioned, 'versioned', '/v1/x')]);
                const [actual, expected] = await Promise.all([server, oracle].map((each) => send(each, '/x/a.b.c', { host: 'a.test' })));

                expect(actual.result, `${i} ${neutral.path}, ${j} ${versioned.path}`).to.equal(expected.result);
                ++compared;
            }
        }

        expect(compared).to.be.above(250);
    });

    it('serves vhosts, HEAD and the root', async () => {

        const server = await build(ACME, [route('/v2/h', {}, { vhost: 'a.test' }), '/v1', '/v2/']);

        expect(await outcome(server, '/h', { ...v('2'), host: 'a.test:8080' })).to.equal('/v2/h as 2');
        expect(await outcome(server, '/h', v('2'))).to.equal('404');
        expect(await outcome(server, '/')).to.equal('/v1 as 1');
        expect(await outcome(server, '/', v('2'))).to.equal('/v2/ as 2');
        expect((await send(server, 'HEAD /')).request.route.path).to.equal('/v1');
    });

    it('follows the router\'s settings', async () => {

        const routes = ['/Api/V1/u/{id}', '/api/v2', '/api/v2/u/{id}'];
        const loose = await build({ ...ACME, basePath: '/API' }, routes, { router: { isCaseSensitive: false, stripTrailingSlash: true } });

        expect((await send(loose, '/aPi/U/Id/')).result).to.include({ path: '/aPi/v1/U/Id', params: { id: 'Id' } });
        expect(await outcome(loose, '/api/', v('2'))).to.equal('/api/v2 as 2');
        expect(await outcome(loose, '/API/V2/u/1')).to.equal('/api/v2/u/{id} as 2');
        expect(await outcome(loose, '/API/V9/u/1')).to.equal('400 API_VERSION_UNSUPPORTED');

        const exact = await build({ ...ACME, basePath: '/api' }, routes);

        for (const url of ['/API/u/1', '/api/V2/u/1', '/api/2/u/1', '/api/u/1/', '/api/']) {
            expect(await outcome(exact, url, v('2')), url).to.equal('404');
        }
    });

    it('refuses a segment that is no valid version, unless a neutral route takes it', async () => {

        const server = await build(ACME, ['/v0/u', '/v1/u', '/v3rify', '/{user}/profile', '/v1/{id}']);

        for (const url of ['/v0/u', '/v9/u', '/v01/u', '/v9']) {
            expect(await outcome(server, url), url).to.equal('400 API_VERSION_UNSUPPORTED');
        }

        expect(await outcome(server, '/v3rify')).to.equal('/v3rify as 1');
        expect(await outcome(server, '/v9/profile', v('2'))).to.equal('/{user}/profile as 2');
    });

    it('reaches internal routes only as hapi does, and never lists them', async () => {

        const server = await build({ ...ACME, redirect: true }, [route('/v2/u', { isInternal: true })]);

        expect(await outcome(server, '/u', v('2'), { allowInternals: true })).to.equal('/v2/u as 2');
        expect(await outcome(server, '/u', v('2'))).to.equal('404');
        expect(await outcome(server, '/u', v('1'))).to.equal('404');
    });

    it('gives the version to later onRequest extensions', async () => {

        const server = await build(ACME, ['/n']);

        server.ext('onRequest', (request, h) => h.response({ seen: request.pre.apiVersion }).takeover());
        expect((await send(server, '/n', v('2'))).result).to.equal({ seen: 2 });
    });
});


describe('rewrite', () => {

    it('gives odd paths and queries exactly what the versioned URL gets', async (flags) => {

        const handler = (request) => ({ route: request.route.path, path: request.path, params: request.params, query: request.query, url: request.url.href });
        const server = await build(ACME, [route('/v1/f/{p*}', { handler }), '/admin', '/v1/admin']);
        const port = await listen(server, flags);

        for (const rest of [
            '/f/a\\..\\..\\..\\admin', '/f/%%32%65%%32%65/admin', '/f/a%2Fb%20c%25', '/f/%252e%252e/admin', '/f/"<{x}>`^|', '/f//x',
            '/f/x?a=1&a=2&b=%zz&c=+%2B&__proto__=1', '/f/x?', '/f/x?a=b#c', '/f/x#c?a=b'
        ]) {
            const [negotiated, direct] = await Promise.all([wire(port, rest), wire(port, `/v1${rest}`)]);

            expect(direct.result.route, rest).to.equal('/v1/f/{p*}');
            expect(negotiated.result, rest).to.equal(direct.result);
        }

        expect((await wire(port, 'http://other.test/f/x?a=1')).result.url).to.equal('http://other.test/v1/f/x?a=1');
    });

    it('answers 400 for what cannot be parsed', async (flags) => {

        const server = await build(ACME, [route('/v1/f/{p}', { cors: true })]);
        const port = await listen(server, flags);

        expect((await wire(port, '/f/%FF')).statusCode).to.equal(400);
        expect((await wire(port, '/f/%FF', { method: 'OPTIONS', headers: { 'access-control-request-method': 'GET' } })).statusCode).to.equal(400);
        expect((await wire(port, '*', { method: 'OPTIONS' })).statusCode).to.equal(400);

        for (const url of ['/f/x', '/f/x?a=1', '/f/%78']) {
            expect((await wire(port, url, { headers: { host: 'a.test:99999' } })).statusCode).to.equal(400);
        }
    });

    it('keeps a custom parser\'s query, and its failure', async () => {

        const parser = (query) => ({ list: JSON.parse(query.list) });
        const server = await build({ ...ACME, redirect: true }, ['/v1/{p}'], { query: { parser } });

        expect((await send(server, '/u?list=[1]')).result.query).to.equal({ list: [1] });

        for (const [url, headers] of [['/u?list=[', {}], ['/u?list=[', v('1')], ['/u', {}]]) {
            expect(await outcome(server, url, headers)).to.equal('400');
        }
    });

    it('keeps an earlier extension\'s edits to request.url, on every request', async () => {

        const server = Hapi.server();

        server.ext('onRequest', (request, h) => {

            request.app.url = request.url;
            request.url.searchParams.delete('token');
            request.url.searchParams.append('seen', 'yes');
            return h.continue;
        });

        await server.register({ plugin: Apiv, options: ACME });
        server.route(route('/v1/u'));

        for (const [url, search] of [['/u?token=1&a=2', '?a=2&seen=yes'], ['/u?token=1&a=2', '?a=2&seen=yes'], ['/u', '?seen=yes']]) {
            const { request } = await send(server, url, { host: 'a.test' });

            expect(request.url.href).to.equal(`http://a.test/v1/u${search}`);
            expect(request.app.url.pathname).to.equal('/u');
        }
    });

    it('keeps what an earlier extension did', async () => {

        const server = Hapi.server();

        server.ext('onRequest', (request, h) => {

            if (request.headers.move) {
                request.setUrl(request.headers.move);
            }

            request.query.added = 'yes';
            return h.continue;
        });

        await server.register({ plugin: Apiv, options: ACME });
        server.route(route('/v1/u'));

        for (const [url, move, href, query] of [
            ['/old?a=1', '/u?b=2', 'http://a.test/v1/u?b=2', { b: '2' }],
            ['/u', '/u?b=2', 'http://a.test/v1/u?b=2', { b: '2' }],
            ['/u', 'https://public.test/u', 'https://public.test/v1/u', {}],
            ['/u', '', 'http://a.test/v1/u', {}]
        ]) {
            const { request, result } = await send(server, url, { move, host: 'a.test' });

            expect(request.url.href).to.equal(href);
            expect(result.query).to.equal({ ...query, added: 'yes' });
        }

        expect((await send(server, '/u', { host: 'A.Test:80' })).request.info.host).to.equal('A.Test:80');
    });
});


describe('redirect', () => {

    const options = { ...ACME, basePath: '/api', redirect: true };

    it('sends a request that names a version to the versioned URL', async () => {

        const server = await build(options, ['* /api/v1/u', '* /api/v2/u', '/api/n']);

        for (const [method, status] of [['GET', 302], ['HEAD', 302], ['POST', 307], ['DELETE', 307]]) {
            const res = await send(server, `${method} /api/u?a=%20&b`, { ...v('2'), host: 'evil.test' });

            expect(res.statusCode).to.equal(status);
            expect(res.headers).to.include({ location: '/api/v2/u?a=%20&b', vary: 'api-version,accept', 'api-version': 2 });
        }

        expect(await outcome(server, '/api/u')).to.equal('/api/v1/u as 1');
        expect(await outcome(server, '/api/v2/u', v('2'))).to.equal('/api/v2/u as 2');
        expect(await outcome(server, '/api/n', v('2'))).to.equal('/api/n as 2');
    });

    it('never sends a client to another route', async (flags) => {

        const server = await build(options, ['/api/v2/{p*}']);
        const port = await listen(server, flags);

        const { headers } = await wire(port, '/api/a\\..\\<b>', { headers: v('2') });
        expect(headers.location).to.equal('/api/v2/a%5C..%5C%3Cb%3E');

        const { result } = await wire(port, '/api/%%32%65%%32%65/admin', { headers: v('2') });
        expect(result).to.include({ route: '/api/v2/{p*}', params: { p: '../admin' } });
    });
});
