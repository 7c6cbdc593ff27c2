'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { openapi } = require('../../src/openapi');
const { build, outcome, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { validVersions: ['v1', 'v2-preview', 'v2', 'v3-preview', 'v3-beta'], previews: ['v2-preview', 'v3-preview', 'v3-beta'], defaultVersion: 'v1', fallback: true };

const own = (path, options) => route(path, { handler: () => path, ...options });


describe('a preview', () => {

    it('inherits, and no later version inherits from it', async () => {

        const server = await build(OPTIONS, ['/v1/u', '/v1/kept', '/v2-preview/u', '/v2-preview/new', '/v3-preview/u'].map((path) => own(path)));
        const served = (path) => Promise.all(OPTIONS.validVersions.map(async (version) => (await send(server, path, v(version))).result).map(async (result) => (await result).code ?? result));

        expect(await served('/u')).to.equal(['/v1/u', '/v2-preview/u', '/v1/u', '/v3-preview/u', '/v1/u']);
        expect(await served('/kept')).to.equal(Array(5).fill('/v1/kept'));
        expect(await served('/new')).to.equal(OPTIONS.validVersions.map((version) => (version === 'v2-preview' ? '/v2-preview/new' : 'API_VERSION_NO_ROUTE')));
    });

    it('is never the example in a refusal', async () => {

        const server = await build({ ...OPTIONS, acceptParameter: false }, ['/v3-beta/new']);

        expect((await send(server, '/u', v('9'))).result.message).to.endWith('v3-preview, v3-beta. Ask for one with the path /v2 or the header "api-version: v2".');
        expect((await send(server, '/new')).result.message).to.equal('This API version does not have the route. Supported versions: v3-beta.');
    });

    it('is never a default', async () => {

        expect(await outcome(await build(OPTIONS, [route('/u', {}, { version: ['v2-preview', 'v2', 'v3-beta'], isDefault: true })]), '/u')).to.equal('/v2/u as v2');

        await expect(build(OPTIONS, [route('/u', {}, { version: 'v2-preview', isDefault: true })])).to.reject('Invalid routev GET /u: "isDefault" cannot be used with the preview v2-preview');
        await expect(build({ ...OPTIONS, defaultVersion: 'v3-beta' })).to.reject(/"defaultVersion" cannot be a preview/);
    });

    it('is not what a request with no version counts as', async () => {

        const changes = [{ version: 'v3-preview', description: 'Wrapped', route: 'GET /u', response: { down: ({ data }) => data } }, { version: 'v3-beta', description: 'New', route: 'GET /new', added: true }];
        const server = await build({ ...OPTIONS, passiveMode: true, changes }, [route('/u', { handler: (request) => ({ data: { is: request.versionAtLeast('v3-preview') } }) }), '/new']);

        expect([(await send(server, '/u')).result, (await send(server, '/u', v('v3-beta'))).result]).to.equal([{ is: false }, { data: { is: true } }]);
        expect(await outcome(server, '/new')).to.equal('404 API_VERSION_NO_ROUTE');
    });

    it('answers a preflight only for a route that no other version has', async () => {

        const from = (path, maxAge) => route(path, { cors: { maxAge } });
        const server = await build({ ...OPTIONS, fallback: false, defaultVersion: undefined, requireVersion: true }, [from('/v1/u', 1), from('/v3-beta/u', 3), from('/v3-beta/new', 3)]);

        for (const [path, maxAge] of [['/u', 1], ['/new', 3]]) {
            const { headers } = await send(server, `OPTIONS ${path}`, { origin: 'http://app.test', 'access-control-request-method': 'GET', 'access-control-request-headers': 'api-version' });
            expect(Number(headers['access-control-max-age'])).to.equal(maxAge);
        }
    });

    it('is marked in its document', async () => {

        const server = await build(OPTIONS);
        const marks = ['v2-preview', 'v2'].map((version) => openapi(server, version)['x-apiv']);

        expect(marks.map(({ version, preview }) => [version, preview])).to.equal([['v2-preview', true], ['v2', undefined]]);
    });

    it('must be a valid version, and not the only one', async () => {

        await expect(build({ ...OPTIONS, previews: ['v2', 'v9'] })).to.reject('Invalid plugin options: "previews[1]" must be one of "validVersions"');
        await expect(build({ previews: ['v2'] })).to.reject(/"previews" needs "validVersions"/);
        await expect(build({ validVersions: [1], previews: [1], requireVersion: true })).to.reject(/"previews" must leave one/);
    });
});
