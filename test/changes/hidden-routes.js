'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { Hapi, outcome, route, send, v } = require('../support');
const { changing } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const NO_ROUTE = '404 API_VERSION_NO_ROUTE';
const KEYS = { route: 'GET /vars/keys', added: true };


const bare = function (routes, options) {

    const server = Hapi.server({ debug: false, ...options });

    server.route(routes.map((each) => (typeof each === 'string' ? route(each) : each)));
    return server;
};


const seen = async function (...args) {

    const { statusCode, request } = await send(...args);
    return statusCode === 200 ? [request.route.method, request.route.path, { ...request.params }, request.paramsArray] : statusCode;
};


describe('a route that a version lacks', () => {

    const ROUTES = ['/vars/keys', '/vars/{key}', '/vars/{key}.json', '/vars/{rest*}', '/opt/{a}/{b?}', '/opt/x', '* /vars/keys', '* /{any*}', 'PUT /vars/keys'];
    const REQUESTS = ['/vars/keys', 'HEAD /vars/keys', 'PUT /vars/keys', 'POST /vars/keys', '/vars/a%20b', '/vars/a.json', '/vars/a/b', '/vars', '/opt/x'];

    for (const [turn, lacking, having] of [['added', 1, 2], ['removed', 2, 1]]) {
        it(`is passed over as if it were not there, when it is ${turn}`, async () => {

            for (const hidden of [...ROUTES.map((name) => [name]), ...[2, 4, 6, 7].map((count) => ROUTES.slice(0, count))]) {
                const names = hidden.map((name) => (name.startsWith('/') ? `GET ${name}` : name));
                const server = await changing([{ route: names, [turn]: true }], ROUTES);

                for (const [version, judge] of [[lacking, bare(ROUTES.filter((name) => !hidden.includes(name)))], [having, bare(ROUTES)]]) {
                    for (const name of REQUESTS) {
                        const expected = await seen(judge, name);

                        expect(await seen(server, name, v(version)), `${name} without ${hidden}`).to.equal(expected);
                        expect(await seen(server, name.replace('/', `/v${version}/`)), `${name} without ${hidden}`).to.equal(expected);
                    }
                }
            }
        });
    }

    it('is refused if nothing is behind it, with the versions that would serve the request', async () => {

        const changes = [{ ...KEYS, version: 4 }, { route: 'GET /vars/{key}', added: true }, { route: 'GET /vars/{key}', removed: true, version: 3 }];
        const server = await changing(changes, ['/vars/keys', '/vars/{key}']);

        expect(await outcome(server, '/v2/vars/keys')).to.equal('/vars/{key} as 2');
        expect(await outcome(server, '/v3/vars/keys')).to.equal(NO_ROUTE);
        expect((await send(server, '/v1/vars/keys')).result.supportedVersions).to.equal([2, 4]);
    });

    it('hides none by either of its names, once it is renamed', async () => {

        const server = await changing([{ route: 'GET /vars/keys', renamedFrom: 'GET /vars/names' }], ['/vars/keys', '/vars/{key}']);

        expect(await outcome(server, '/v1/vars/keys')).to.equal('/vars/{key} as 1');
        expect(await outcome(server, '/v1/vars/names')).to.equal('/vars/names as 1');
        expect(await outcome(server, '/v2/vars/names')).to.equal('/vars/{key} as 2');
    });

    it('hides no route of the version\'s own, and the more specific of that and a neutral one wins', async () => {

        const server = await changing([{ ...KEYS, version: 3 }], ['/vars/keys', '/vars/k{rest}', '/v1/vars/{key}', '/v2/vars/key{s}']);

        expect(await outcome(server, '/vars/keys', v(1))).to.equal('/vars/k{rest} as 1');
        expect(await outcome(server, '/vars/keys', v(2))).to.equal('/v2/vars/key{s} as 2');
        expect(await outcome(await changing([KEYS], ['/vars/keys', '/v1/vars/{key}']), '/v1/vars/keys')).to.equal('/v1/vars/{key} as 1');
    });

    it('hides none without stripVersion, nor from a request with no version', async () => {

        const options = { stripVersion: false, passiveMode: true, basePath: '/api' };
        const server = await changing([{ route: 'GET /vars/keys', removed: true }], ['/api/vars/keys', '/api/vars/{key}'], { options });

        expect(await outcome(server, '/api/vars/keys', v(1))).to.equal('/api/vars/keys as 1');
        expect(await outcome(server, '/api/vars/keys', v(2))).to.equal('/api/vars/{key} as 2');
        expect(await outcome(server, '/api/vars/keys')).to.equal('/api/vars/{key} as undefined');
    });

    it('gives way on its vhost, and by the router\'s settings', async () => {

        const routes = [route('/vars/keys', {}, { vhost: 'x.test' }), route('/vars/{x}', {}, { vhost: ['x.test', 'y.test'] }), '/vars/{any}'];
        const server = await changing([KEYS], routes, { serverOptions: { router: { isCaseSensitive: false, stripTrailingSlash: true } } });

        expect(await outcome(server, '/v1/VARS/Keys/', { host: 'x.test' })).to.equal('/vars/{x} as 1');
        expect(await outcome(server, '/v2/VARS/Keys/', { host: 'x.test' })).to.equal('/vars/keys as 2');
        expect(await outcome(server, '/v1/vars/keys', { host: 'z.test' })).to.equal('/vars/{any} as 1');
    });

    it('gives way to no route of another API', async () => {

        const server = await changing([KEYS], ['/api/vars/keys', '/api/vars/other/{any*}', '/{any*}'], { options: { basePath: '/api' } });

        await server.register({ plugin: Apiv, options: { validVersions: [1], defaultVersion: 1, basePath: '/api/vars/other' } });
        expect(await outcome(server, '/api/v1/vars/keys')).to.equal(NO_ROUTE);
    });

    it('leaves the route behind it its guards', async () => {

        const guarded = (options) => changing([KEYS], ['/vars/keys', route('/vars/{key}', options)]);

        expect(await outcome(await guarded({ isInternal: true }), '/v1/vars/keys')).to.equal('404');
        expect(await outcome(await guarded({ validate: { params: () => Promise.reject(new Error('No')) } }), '/v1/vars/keys')).to.equal('400');
        expect(await outcome(await guarded({ plugins: { apiv: { deprecation: { sunset: '2020-01-01', retire: true } } } }), '/v1/vars/keys')).to.startWith('410');
    });

    it('gives way to a route that is added later, and leaves other requests alone', async () => {

        const server = await changing([KEYS], ['/vars/keys']);

        expect(await outcome(server, '/v1/vars/keys')).to.equal(NO_ROUTE);

        server.route(route('/vars/{key}'));

        const answers = await Promise.all([1, 2, 1, 2].map((version) => outcome(server, '/vars/keys', v(version))));

        expect(answers).to.equal(['/vars/{key} as 1', '/vars/keys as 2', '/vars/{key} as 1', '/vars/keys as 2']);
        expect(server.match('get', '/vars/keys').path).to.equal('/vars/keys');
    });

    it('leaves a request that a later extension moves to hapi\'s own router', async () => {

        const server = await changing([KEYS, { route: 'GET /new', added: true }], ['/vars/keys', '/new', '/v1/own', 'PUT /vars/keys', '/{any*}']);

        server.ext('onRequest', (request, h) => {

            request.setUrl(request.headers.to);
            request.setMethod(request.headers.as ?? 'get');
            return h.continue;
        });

        expect(await outcome(server, '/v1/vars/keys', { to: '/v1/own' })).to.equal('/v1/own as 1');
        expect(await outcome(server, '/v1/vars/keys', { to: '/new' })).to.equal(NO_ROUTE);
        expect(await outcome(server, '/v1/vars/keys', { to: '/vars/keys?a=1' })).to.equal('/{any*} as 1');
        expect(await outcome(server, '/v1/vars/keys', { to: '/vars/keys', as: 'put' })).to.equal('/vars/keys as 1');
    });

    describe('in a CORS preflight', () => {

        const ask = async (server, url, more) => {

            const asked = { origin: 'https://a.test', 'access-control-request-method': 'DELETE', ...more };
            const { statusCode, result, headers } = await send(server, `OPTIONS ${url}`, asked);

            return [statusCode, result, ...['allow-origin', 'allow-methods', 'max-age'].map((name) => headers[`access-control-${name}`])];
        };

        const CHANGE = { route: 'DELETE /vars/keys', added: true };
        const SETTINGS = [false, { maxAge: 1 }, { origin: ['https://b.test'] }, { maxAge: 2, additionalHeaders: ['x-a'] }];

        it('lends the route behind it none of its settings', async () => {

            for (const [hidden, behind] of SETTINGS.flatMap((first) => SETTINGS.map((second) => [first, second]))) {
                const others = [route('DELETE /vars/{key}', { cors: behind }), route('/other', { cors: true })];
                const routes = [route('DELETE /vars/keys', { cors: hidden }), ...others];
                const server = await changing([CHANGE], routes);

                for (const more of [{}, { 'access-control-request-headers': 'x-a' }]) {
                    const expected = await ask(bare(others), '/vars/keys', more);

                    expect(await ask(server, '/v1/vars/keys', more)).to.equal(expected);
                    expect(await ask(server, '/vars/keys', more)).to.equal(expected);
                    expect(await ask(server, '/v2/vars/keys', more)).to.equal(await ask(bare(routes), '/vars/keys', more));
                }
            }
        });

        it('still answers for the newer clients, where the default version has only a catch-all', async () => {

            const server = await changing([CHANGE], [route('DELETE /vars/keys', { cors: true }), 'DELETE /{any*}']);

            expect(await ask(server, '/vars/keys', { 'access-control-request-headers': 'api-version' })).to.include('DELETE');
            expect(await ask(server, '/v1/vars/keys')).to.not.include('DELETE');
        });

        it('hides no route that takes OPTIONS', async () => {

            const server = await changing([{ route: 'OPTIONS /vars/keys', added: true }], ['OPTIONS /vars/keys', 'OPTIONS /vars/{key}']);
            expect((await ask(server, '/v1/vars/keys'))[1].route).to.equal('/vars/{key}');
        });

        it('does not take the preflight, if it takes OPTIONS itself', async () => {

            const routes = (cors) => ['OPTIONS /vars/keys', '* /{any*}', route('DELETE /vars/keys', { cors })];
            const change = { route: 'OPTIONS /vars/keys', added: true };

            expect(await ask(await changing([change], routes(true)), '/v1/vars/keys')).to.include('DELETE');
            expect(await ask(await changing([change], routes({ origin: ['https://b.test'] })), '/v1/vars/keys')).to.not.include('DELETE');
        });

        it('leaves an extension hapi\'s own answer about any other route', async () => {

            const server = await changing([CHANGE], ['DELETE /vars/keys', route('DELETE /vars/{key}', { cors: true }), '/vars/keys']);
            const { request } = await send(server, 'OPTIONS /v1/vars/keys', { 'access-control-request-method': 'DELETE' });

            expect(request.server.match('get', '/vars/keys').path).to.equal('/vars/keys');
            expect(request.server.match('DELETE', '/none')).to.be.null();
            expect(server.match('DELETE', '/vars/keys').path).to.equal('/vars/keys');
        });
    });
});
