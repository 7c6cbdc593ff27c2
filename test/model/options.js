'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Hoek = require('@hapi/hoek');

const Apiv = require('../../src');
const Package = require('../../package.json');
const { ACME, Hapi, build, outcome, paths, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();


describe('options', () => {

    const deprecating = (deprecation) => ({ ...ACME, deprecations: { 1: deprecation } });

    const wrong = [
        ['unknown', { unknown: 1 }],
        ['options', 'api'],
        ['enabled', { enabled: 'yes' }],
        ['prefix', { prefix: 1 }],
        ['prefix', { prefix: 'a'.repeat(256) }],
        ['prefix', { prefix: 'a b' }],
        ['prefix', { prefix: '{tenant}' }],
        ['prefix', { prefix: 'a/../b' }],
        ['version', { version: 1 }],
        ['version', { version: 'v'.repeat(256) }],
        ['version', { version: 'v1/x' }],
        ['version', { version: '..' }],
        ['version', { ...ACME, version: 'v3' }],
        ['basePath', { basePath: '/api', prefix: 'api' }],
        ['validVersions', { validVersions: [], defaultVersion: 1 }],
        ['validVersions', { validVersions: 1, defaultVersion: 1 }],
        ['validVersions[1]', { validVersions: [1, 2.2], defaultVersion: 1 }],
        ['validVersions[1]', { validVersions: [1, -1], defaultVersion: 1 }],
        ['validVersions[1]', { validVersions: [1, 1], defaultVersion: 1 }],
        ['validVersions[1]', { validVersions: [1, 'v1'], defaultVersion: 1 }],
        ['validVersions[1]', { validVersions: [1, '1.0'], defaultVersion: 1 }],
        ['validVersions[1]', { validVersions: ['beta', 'Beta'], defaultVersion: 'beta' }],
        ['validVersions[1]', { validVersions: [1, '9'.repeat(20)], defaultVersion: 1 }],
        ['defaultVersion', { validVersions: [1] }],
        ['defaultVersion', { validVersions: [1], defaultVersion: 2 }],
        ['defaultVersion', { defaultVersion: 1 }],
        ['requireVersion', { ...ACME, requireVersion: true }],
        ['requireVersion', { requireVersion: true }],
        ['passiveMode', { validVersions: [1], requireVersion: true, passiveMode: true }],
        ['passiveMode', { passiveMode: [] }],
        ['versionHeader', { versionHeader: 'api version' }],
        ['versionHeader', { versionHeader: [] }],
        ['versionHeader', { versionHeader: true }],
        ['header', { versionHeader: 'a', header: 'b' }],
        ['vendorName', { vendorName: 'a/b' }],
        ['acceptParameter', { acceptParameter: 'Q' }],
        ['queryParameter', { queryParameter: '' }],
        ['getVersion', { getVersion: 'header' }],
        ['vary', { vary: ['a,b'] }],
        ['descriptor', { descriptor: 'default' }],
        ['invalidVersionErrorCode', { invalidVersionErrorCode: 399 }],
        ['invalidVersionErrorCode', { invalidVersionErrorCode: 600 }],
        ['responseHeader', { responseHeader: 'a\r\nb' }],
        ['fallback', { fallback: true }],
        ['reportVersions', { reportVersions: true }],
        ['versionTags', { versionTags: true }],
        ['deprecations', { deprecations: { 1: { date: '2026-01-01' } } }],
        ['deprecations.3', { ...ACME, deprecations: { 3: { date: '2026-01-01' } } }],
        ['deprecations.v1', { ...ACME, deprecations: { 1: { date: '2026-01-01' }, v1: { date: '2026-01-01' } } }],
        ['deprecations.1', deprecating({})],
        ['deprecations.1.date', deprecating({ date: 'January 1, 2026' })],
        ['deprecations.1.date', deprecating({ date: '2026-02-30' })],
        ['deprecations.1.date', deprecating({ date: '2026-01-01T25:00' })],
        ['deprecations.1.date', deprecating({ date: 1767225600 })],
        ['deprecations.1.date', deprecating({ date: new Date(NaN) })],
        ['deprecations.1" has a sunset before its date', deprecating({ date: '2026-01-02', sunset: '2026-01-01' })],
        ['deprecations.1.sunset', deprecating({ date: '2026-01-01', retire: true })],
        ['deprecations.1.link', deprecating({ link: 'https://example.com/>; rel="x"' })],
        ['deprecations.1.link', deprecating({ link: 'upgrade' })]
    ];

    for (const [name, options] of wrong) {
        it(`names ${name} in ${JSON.stringify(options).slice(0, 110)}`, async () => {

            const err = await expect(build(options)).to.reject(/^Invalid plugin options: /);
            expect(err.message).to.contain(name);
        });
    }

    it('leaves the caller\'s object as it was', async () => {

        const options = { prefix: 'api/', validVersions: ['2', '1'], defaultVersion: '1', header: ['X-V'], deprecations: { 1: { date: '2026-01-01' } } };
        const before = Hoek.clone(options);

        await build(options);
        expect(options).to.equal(before);
    });

    it('takes undefined as not given, and false for a feature that needs validVersions', async () => {

        const server = await build({ prefix: undefined, version: undefined, versionHeader: undefined, fallback: false, requireVersion: false }, ['/u']);
        expect(paths(server)).to.equal(['/api/v1/u']);
    });

    it('reads digits from the environment as integers', async () => {

        const server = await build({ validVersions: ['0', '2'], defaultVersion: '0' }, ['/v0/u', '/v2/u']);

        expect((await send(server, '/u')).result).to.include({ route: '/v0/u', version: 0 });
        expect((await send(server, '/u', v('2'))).result).to.include({ route: '/v2/u', version: 2 });
    });

    it('takes either spelling of a version, and reports that of validVersions', async () => {

        const numbers = await build({ validVersions: [1, 2], defaultVersion: 'v2', version: 'v2' }, ['/u']);
        expect(await outcome(numbers, '/u')).to.equal('/v2/u as 2');

        const labels = await build({ validVersions: ['v1', 'v2'], defaultVersion: 2, version: 2 }, ['/u', route('/x', {}, { version: 1 })]);
        expect(await outcome(labels, '/u')).to.equal('/v2/u as v2');
        expect(await outcome(labels, '/v1/x')).to.equal('/v1/x as v1');
    });

    it('registers as apiv, with the package\'s version, and shares nothing between servers', async () => {

        const [a, b] = [Hapi.server(), Hapi.server()];

        await a.register(Apiv);
        await b.register({ plugin: Apiv.default, options: { version: 'v9' } });
        [a, b].forEach((server) => server.route(route('/u')));

        expect(a.registrations.apiv.version).to.equal(Package.version);
        expect([paths(a), paths(b)]).to.equal([['/api/v1/u'], ['/api/v9/u']]);
    });
});
