'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { build, outcome, route, send, v } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const UNSUPPORTED = '400 API_VERSION_UNSUPPORTED';
const RETIRED = { sunset: '2020-01-01', retire: true };

const serving = (validVersions, options) => build({ validVersions, defaultVersion: validVersions[0], vendorName: 'acme', ...options }, [route('/u', {}, { version: validVersions })]);

// By the version that each value gets, or the refusal

const check = async function (server, cases, headersOf = v) {

    for (const [expected, values] of Object.entries(cases)) {
        for (const value of values) {
            expect(await outcome(server, '/u', headersOf(value)), value).to.equal(expected.includes(' ') ? expected : `/${expected}/u as ${expected}`);
        }
    }
};


describe('versionMatch', () => {

    describe('by date', () => {

        const DATES = ['2025-01-15', '2026-03-01'];

        it('gives the newest version on or before a real date, and refuses anything else', async () => {

            await check(await serving(DATES, { versionMatch: 'date' }), {
                '2025-01-15': ['2025-01-15', '2025-01-16', '2026-02-10', '2026-02-28', '"2026-02-10"', 'v2026-02-10', '2026-02-10, 2026-02-10', ''],
                '2026-03-01': ['2026-03-01', '2028-02-29', '9999-12-31'],
                [UNSUPPORTED]: ['2025-01-14', '2026-02-29', '2026-13-01', '2026-00-10', '2026-2-10', '20260210', '2026', '2026-02-10T00:00', '10/02/2026', 'latest', `2026-02-10${' '.repeat(255)}x`],
                '400 API_VERSION_AMBIGUOUS': ['2026-02-10, 2026-03-01']
            });
        });

        it('holds for every source but the URL, and reports the version served', async () => {

            const server = await serving(DATES, { versionMatch: 'date', defaultVersion: DATES[1], queryParameter: 'v', vendorName: 'acme.*', contentType: true, getVersion: (request) => request.headers.pin });

            for (const [url, headers] of [
                ['/u?v=2026-02-10'], ['/u', { pin: '2026-02-10' }], ['/u', { 'content-type': 'application/json; version=2026-02-10' }],
                ...['json; version=2026-02-10', 'vnd.acme.2026-02-10+json', 'vnd.acme.2026-02-10.raw+json', 'vnd.acme-2026-02-10+json', 'vnd.acme.user-2026-02-10+json'].map((subtype) => ['/u', { accept: `application/${subtype}` }])
            ]) {
                const res = await send(server, url, headers);
                expect([res.result.route, res.headers['api-version']], JSON.stringify(headers)).to.equal(['/2025-01-15/u', '2025-01-15']);
            }

            expect(await outcome(server, '/2026-02-10/u')).to.equal('404');
        });

        it('skips a preview, and never moves a client off a retired version', async () => {

            const server = await serving([...DATES, '2026-06-01', '2026-07-01-preview'], { versionMatch: 'date', previews: ['2026-06-01', '2026-07-01-preview'], deprecations: { '2025-01-15': RETIRED } });

            await check(server, { '2026-03-01': ['2026-06-02', '2026-07-01'], '2026-06-01': ['2026-06-01'], '2026-07-01-preview': ['2026-07-01-preview'], '410 API_VERSION_RETIRED': ['2026-02-10'] });
        });
    });

    describe('by semver', () => {

        const VERSIONS = ['1.2.3', '1.9.0', '1.10.0', '2.0.0', '3.0.0-rc.1'];

        it('gives the highest version that satisfies a range', async () => {

            await check(await serving(VERSIONS, { versionMatch: 'semver', versionHeader: 'Accept-Version' }), {
                '1.2.3': ['~1.2', '1.2', '<1.9', '=1.2.3', ''],
                '1.9.0': ['1.9.0', 'v1.9.0', '1.9.x', '1.0.0 - 1.9.5'],
                '1.10.0': ['1.x', '1', 'V1', '^1.2.0', '<2.0.0', '>=1 <2', '1.2 || 1.10', '"1.x"'],
                '2.0.0': ['2', '2.0', '2.x', '*', '>1'],
                '3.0.0-rc.1': ['3.0.0-rc.1', '>=3.0.0-rc.0'],
                [UNSUPPORTED]: ['3', '1.9.1', '<1', 'latest', '1.x.y', '../1', '9'.repeat(30), `${'0 || '.repeat(51)}1`],
                '400 API_VERSION_AMBIGUOUS': ['1.x, 2.x']
            }, (value) => ({ 'accept-version': value }));
        });

        it('holds in Accept, and not in the URL', async () => {

            const server = await serving(VERSIONS, { versionMatch: 'semver' });

            await check(server, {
                '1.10.0': ['json; version=1.x', 'json; version=">=1 <2"', 'vnd.acme.v1+json', 'vnd.acme.1.x+json', 'vnd.acme-v1+json', 'vnd.acme.v1.raw+json'],
                '1.9.0': ['vnd.acme.1.9+json', 'vnd.acme.v1.9.0.raw+json'],
                '1.2.3': ['vnd.acme.x+json', 'vnd.acme-2+json'],
                [UNSUPPORTED]: ['vnd.acme.v4+json']
            }, (subtype) => ({ accept: `application/${subtype}` }));

            expect([await outcome(server, '/1.x/u'), await outcome(server, '/v1/u')]).to.equal(['404', UNSUPPORTED]);
        });

        it('skips a preview, and a version from the moment it retires', async (flags) => {

            const { now } = Date;
            const sunset = new Date(now() + 60000);
            const server = await serving(VERSIONS, { versionMatch: 'semver', previews: ['2.0.0'], deprecations: { '1.10.0': { sunset, retire: true } } });

            await check(server, { '1.10.0': ['1.x', '*'], '2.0.0': ['2.0.0'], [UNSUPPORTED]: ['2.x'] });

            flags.onCleanup = () => Object.assign(Date, { now });
            Date.now = () => sunset.getTime();

            await check(server, { '1.9.0': ['1.x', '*'], '410 API_VERSION_RETIRED': ['1.10.0', '~1.10'] });
        });
    });

    it('is exact by default', async () => {

        await check(await serving(['2025-01-15', '2026-03-01']), { [UNSUPPORTED]: ['2026-02-10'] });
        await check(await serving(['1.9.0', '2.0.0'], { versionMatch: 'exact' }), { [UNSUPPORTED]: ['1.x'] });
        await expect(build({ versionMatch: 'exact' })).to.not.reject();
    });

    it('refuses versions of another form or order, and a registration that differs', async () => {

        for (const [versionMatch, versions, message] of [
            ['date', ['2025-01-15', '2026-02-30'], /to be a date .* 2026-02-30 is not$/], ['date', [1], /1 is not$/], ['semver', ['1.0.0', '2.0'], /to be a semantic version .* 2\.0 is not$/],
            ['date', ['2026-03-01', '2025-01-15'], /oldest first, and 2025-01-15 is not newer than 2026-03-01/], ['semver', ['1.10.0', '1.9.0'], /oldest first/], ['nearest', [1], /"versionMatch" must be one of/]
        ]) {
            await expect(serving(versions, { versionMatch })).to.reject(message);
        }

        await expect(build({ versionMatch: 'date' })).to.reject('Invalid plugin options: "versionMatch" needs "validVersions"');

        const server = await serving(['1.0.0']);
        await expect(server.register({ plugin: Apiv, options: { validVersions: ['1.0.0'], defaultVersion: '1.0.0', descriptor: 'b', versionMatch: 'semver' } })).to.reject(/needs the same "versionMatch"/);
    });
});
