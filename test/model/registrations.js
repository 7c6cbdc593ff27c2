'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { ACME, build, outcome, paths, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const also = (server, options) => server.register({ plugin: Apiv, options });


describe('several registrations', () => {

    const second = { validVersions: [2, 1], defaultVersion: 'v1', descriptor: 'cookie', vary: ['cookie'], getVersion: (request) => request.headers.cookie };

    it('are asked in order, and the default applies after all', async () => {

        const server = await build({ ...ACME, prefix: 'api' }, ['/v1/u', '/v2/u']);
        await also(server, second);

        const state = async (headers) => (await send(server, '/api/u', headers)).request.plugins.apiv;

        expect(await state({ ...v('2'), cookie: '1' })).to.equal({ apiVersion: 2, useDefault: false, descriptor: 'header', count: 1 });
        expect(await state({ cookie: '2' })).to.equal({ apiVersion: 2, useDefault: false, descriptor: 'cookie', count: 2 });
        expect(await state({})).to.equal({ apiVersion: 1, useDefault: true, descriptor: 'default', count: 2 });
        expect((await send(server, '/api/u')).headers.vary).to.equal('api-version,accept,cookie');
    });

    it('refuse with their own status, else the first\'s', async () => {

        const server = await build({ ...ACME, basePath: '/api/', invalidVersionErrorCode: 415 }, ['/api/v1/u']);

        await also(server, { ...second, basePath: 'api', invalidVersionErrorCode: 406 });
        await also(server, { ...ACME, descriptor: 'query', queryParameter: 'ver', strict: false, version: '' });

        expect(await outcome(server, '/api/u', v('9'))).to.equal('415 API_VERSION_UNSUPPORTED');
        expect(await outcome(server, '/api/u', { cookie: '9' })).to.equal('406 API_VERSION_UNSUPPORTED');
        expect(await outcome(server, '/api/u?ver=9')).to.equal('415 API_VERSION_UNSUPPORTED');
    });

    for (const [name, options] of [
        ['descriptor', { descriptor: undefined }],
        ['descriptor', { descriptor: 'first' }],
        ['validVersions', { validVersions: [1] }],
        ['validVersions', { validVersions: undefined, defaultVersion: undefined }],
        ['defaultVersion', { defaultVersion: 2 }],
        ['version', { version: 2 }],
        ['passiveMode', { passiveMode: true }]
    ]) {
        it(`cannot join with ${JSON.stringify(options)}: ${name}`, async () => {

            const server = await build({ ...ACME, descriptor: 'first' });
            await expect(also(server, { ...second, ...options })).to.reject(new RegExp(`^Invalid plugin options: .* joins the API at / .*"${name}"`));
        });
    }

    it('may repeat the prefix, but not set another', async () => {

        const server = await build({ version: 'v2' });

        await also(server, { prefix: '/api', descriptor: 'same' });
        await also(server, { descriptor: 'none' });
        await expect(also(server, { prefix: 'other' })).to.reject(/^Invalid plugin options: "prefix" can be set by only one registration/);

        server.route(route('/u'));
        expect(paths(server)).to.equal(['/api/v2/u']);
    });

    it('add no source when disabled', async () => {

        const server = await build(ACME, ['/v1/u', '/v2/u']);
        await also(server, { ...second, getVersion: () => 2, enabled: false });

        expect(await outcome(server, '/u')).to.equal('/v1/u as 1');
    });

    it('make independent APIs at other bases, where the longest wins', async () => {

        const server = await build({ ...ACME, basePath: '/api' }, ['/api/v1/admin/u', '/api/admin/v7/u', '/api/v1/administer', '/api/off/u']);

        expect(await outcome(server, '/api/admin/u')).to.equal('/api/v1/admin/u as 1');

        await also(server, { basePath: '/api/admin', validVersions: [7], defaultVersion: 7 });
        await also(server, { basePath: '/api/off', enabled: false });
        server.routev(route('/r'));

        expect(await outcome(server, '/api/admin/u')).to.equal('/api/admin/v7/u as 7');
        expect(await outcome(server, '/api/admin/u', v('1'))).to.equal('400 API_VERSION_UNSUPPORTED');
        expect(await outcome(server, '/api/administer')).to.equal('/api/v1/administer as 1');
        expect(await outcome(server, '/api/off/u', v('9'))).to.equal('/api/off/u as undefined');
        expect(paths(server)).to.contain('/api/v1/r');
    });

    it('do not take an outer API\'s wildcard for one of their own', async () => {

        const server = await build(ACME, [route('/{p*}', {}, { version: 2, isDefault: true }), 'PUT /{p*}', '/in/v7/u', 'PUT /in/v7/{p*}']);

        await also(server, { basePath: '/in', validVersions: [7], defaultVersion: 7 });
        await also(server, { basePath: '/open' });

        expect(await outcome(server, '/in/u')).to.equal('/in/v7/u as 7');
        expect(await outcome(server, '/in/x')).to.equal('404');
        expect(await outcome(server, 'PUT /in/x')).to.equal('/in/v7/{p*} as 7');
        expect(await outcome(server, 'PUT /in/v9/x')).to.equal('400 API_VERSION_UNSUPPORTED');
        expect(await outcome(server, '/open/x', v('1'))).to.equal('/{p*} as undefined');
    });
});
