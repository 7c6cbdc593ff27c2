'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { ACME, build, outcome } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const ROUTES = ['/v1/u', '/v2/u', '/v3/u', '/n'];
const OPTIONS = { ...ACME, validVersions: [1, 2, 3] };
const [DEFAULT, TWO, UNSUPPORTED] = ['/v1/u as 1', '/v2/u as 2', '400 API_VERSION_UNSUPPORTED'];

const check = async function (options, url, cases) {

    const server = await build(options, ROUTES);

    for (const [expected, headers] of Object.entries(cases)) {
        for (const accept of headers) {
            expect(await outcome(server, url, { accept }), accept).to.equal(expected);
        }
    }
};


describe('Accept', () => {

    it('reads every form', async () => {

        await check(OPTIONS, '/u', {
            [TWO]: [
                'application/vnd.acme.v2+json', 'APPLICATION/VND.ACME.V2+JSON', 'application/vnd.acme.v2', 'application/vnd.acme.v2+xml', 'application/vnd.acme.v02+json',
                'application/vnd.acme+json; version=2', 'application/vnd.acme;version=2', 'application/json; version=2', 'application/json;charset=utf-8; Version = "2" ;x=y',
                'application/vnd.acme.v2+json; version=2', 'version=v2', 'vnd.acme.foo;version=v2;;x=y;', '*/*;version=2'
            ]
        });
    });

    it('reads a version before other facets and suffixes, and after a hyphen', async () => {

        await check(OPTIONS, '/u', {
            [TWO]: ['application/vnd.acme.v2.raw+json', 'application/vnd.acme.v2+vnd.api+json', 'application/vnd.acme-v2+json', 'application/vnd.acme-v2.full.raw', 'application/vnd.acme.2.0.raw+json'],
            [UNSUPPORTED]: ['application/vnd.acme.v9.raw+json', 'application/vnd.acme.v9+vnd.api+json', 'application/vnd.acme-v9+json', 'application/vnd.acme.v2.5.raw+json', 'application/vnd.acme.v2.v3+json'],
            [DEFAULT]: ['application/vnd.acme-corp.v2+json', 'application/vnd.acme-corp+json;version=2', 'application/vnd.acme-2+json', 'application/vnd.acme-3.5+json', 'application/vnd.acme+v2+json']
        });

        const labels = ['v1', 'v1.1', 'beta', '2026-03-01', '2.0.0+build'];
        const server = await build({ validVersions: labels, defaultVersion: 'v1', vendorName: 'acme' }, ['/n']);

        for (const label of labels) {
            for (const form of [`.${label}+json`, `.${label}.raw+json`, `-${label}+vnd.api+json`]) {
                expect(await outcome(server, '/n', { accept: `application/vnd.acme${form}` }), form).to.equal(`/n as ${label}`);
            }
        }
    });

    it('takes the best range that names a valid version', async () => {

        await check(OPTIONS, '/u', {
            [TWO]: [
                'application/json, application/vnd.acme.v2+json',
                'application/vnd.acme.v3+json;q=0.5, application/vnd.acme.v2+json;q=0.6',
                'application/vnd.acme.v2+json, application/vnd.acme.v3+json',
                'application/vnd.acme.v2+json, application/vnd.acme.v3+json;q=7',
                'application/vnd.acme.v9+json, application/vnd.acme.v2+json;q=0.001',
                'application/vnd.acme.v3+json;Q=0.0, application/json;q=.1;version=2',
                'application/vnd.acme.v2+json;q=high, application/vnd.acme.v3+json;q=0.9',
                'text/plain;note="a, version=3; \\"b", application/json;version=2',
                'text/plain;note="never closed, application/json;x="also\\";version=2'
            ]
        });
    });

    it('names nothing in other vendors\' ranges, or malformed ones', async () => {

        await check(OPTIONS, '/u', {
            [DEFAULT]: [
                '', '*/*', 'application/vnd.other.v2+json', 'application/vnd.other+json;version=2', 'application/vnd.acmecorp.v2+json', 'application/vnd.acme.other.v2+json',
                'application/vnd.acme+json', 'application/vnd.acme.v3rify+json', 'application/json;version=', 'application/json;xversion=2', 'a;b="version=2"',
                'application/vnd.acme.v2+json;q=0', 'application/vnd.acme.v9+json;q=0', 'version', ';;,,=="version', 'text/plain;version;a="\\', 'version;a="b;c=\\"d'
            ]
        });
    });

    it('refuses when ranges name versions and none is valid', async () => {

        await check(OPTIONS, '/u', {
            [UNSUPPORTED]: [
                'application/vnd.acme.v9+json', 'application/vnd.acme.v11+json, */*', 'application/vnd.acme.v2.5+json', 'application/json;version=9',
                'application/json;version=latest', `application/vnd.acme.v${'2'.padStart(300, '0')}+json`
            ],
            '400 API_VERSION_AMBIGUOUS': ['application/vnd.acme.v2+json;version=3']
        });
    });

    it('does not serve a default that q=0 turns down', async () => {

        await check(OPTIONS, '/u', { [UNSUPPORTED]: ['application/vnd.acme.v1+json;q=0, */*'], [DEFAULT]: ['application/vnd.acme.v1+xml;q=0, application/vnd.acme.v1+json'] });
        await check(OPTIONS, '/n', { '/n as 1': ['application/vnd.acme.v1+json;q=0'] });
    });

    it('overlooks the version of a format on a neutral route', async () => {

        const prometheus = 'application/openmetrics-text;version=1.0.0,text/plain;version=0.0.4;q=0.5,*/*;q=0.1';
        const refused = ['application/vnd.acme+json;version=9', `${prometheus},application/vnd.acme.v9+json`, `application/vnd.acme.v9+json,${prometheus}`, 'version=9'];

        await check(OPTIONS, '/n', { '/n as 1': [prometheus], '/n as 2': ['text/plain;version=2'], [UNSUPPORTED]: refused });
        await check(OPTIONS, '/unknown', { [UNSUPPORTED]: [prometheus] });

        for (const options of [{ ...OPTIONS, passiveMode: true }, { validVersions: [1, 2, 3], requireVersion: true }]) {
            await check(options, '/n', { '/n as undefined': [prometheus] });
            await check(options, '/u', { [UNSUPPORTED]: [prometheus] });
        }
    });

    it('follows vendorName and acceptParameter', async () => {

        await check({ ...OPTIONS, vendorName: 'My.Co+x' }, '/u', { [TWO]: ['application/vnd.my.co+x.v2+json'], [DEFAULT]: ['application/vnd.myxco+x.v2+json'] });
        await check({ ...OPTIONS, vendorName: undefined }, '/u', { [TWO]: ['vnd.acme.foo;version=v2;;x=y;'], [DEFAULT]: ['application/vnd.acme.v2+json'] });
        await check({ ...OPTIONS, acceptParameter: 'V' }, '/u', { [TWO]: ['application/json;v=2'], [DEFAULT]: ['application/json;version=2'] });
        await check({ ...OPTIONS, acceptParameter: false }, '/u', { [TWO]: ['application/vnd.acme.v2+json'], [DEFAULT]: ['application/vnd.acme+json;version=2'] });
    });
});
