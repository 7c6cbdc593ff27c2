'use strict';

const Net = require('node:net');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Fc = require('fast-check');
const Semver = require('semver');

const { AcceptReader } = require('../../src/read/accept');
const { Versions } = require('../../src/model/versions');
const { build, listen, route, send, v } = require('../support');
const { RUNS, holds } = require('../support/seeded');


const { describe, it } = exports.lab = Lab.script();

const printable = Fc.string({ maxLength: 6 });
const joined = (pieces, maxLength) => Fc.array(Fc.oneof({ weight: 6, arbitrary: Fc.constantFrom(...pieces) }, printable), { maxLength }).map((parts) => parts.join(''));

const rest = joined(['/', '/', '/u', '/f', '/me', '/v1', '/v2', '/v9', '/admin', '.', '..', '\\', '%', '%2e', '%2F', '%5c', '%25', '%FF', '%00', '%C3%A9', ';'], 7).map((text) => text.replaceAll(' ', '+'));
const query = Fc.oneof(Fc.constant(''), joined(['a=1', 'v=2', 'v=x', '&', '=', '%zz', '+', '__proto__', '#', '?'], 5).map((text) => `?${text.replaceAll(' ', '+')}`));
const value = joined(['1', '2', '3', 'v', 'V', '0', '.', ',', '"', ' ', '/', '..', '__proto__', 'é', '9'.repeat(300), '2026-02-', '10', '.x', '~', '>=', '||', ' - ', '*'], 4);
const accept = joined(['application/vnd.acme', '.v2', '.v9', '.user', '-', '.2026-02-10', '+json', 'application/json', '*/*', ';', ',', 'version', '=', '2', 'q=0', 'q=', '"', '\\', ' '], 10);
const method = Fc.constantFrom('GET', 'GET', 'GET', 'HEAD', 'POST', 'PUT', 'OPTIONS', 'OPTIONS', 'PROPFIND');

const headers = Fc.record({
    'api-version': value,
    accept,
    'content-type': accept,
    origin: Fc.constantFrom('http://app.test', 'null', ''),
    host: Fc.oneof(Fc.constantFrom('a.test', 'a.test:99999', '[::1]', '[', 'a%', '1.2.3.4.5', 'xn--a', ''), printable),
    'access-control-request-method': Fc.oneof(method, printable),
    'access-control-request-headers': joined(['api-version', ',', 'accept', ' '], 4)
}, { requiredKeys: [] });

const ROUTES = [
    '/api/v1', '/api/v1/u', '/api/v2/u', 'PUT /api/v2/u', '/api/v1/u/{id}', '/api/u/me', '* /api/v1/f/{p*}', '/api/v2/f/{p*}', '/api/v2/{a}/me', 'OPTIONS /api/v2/me', '/api/admin', '/admin',
    route('/api/v2/admin', { isInternal: true }), route('/api/v1/me', {}, { vhost: 'a.test' }), route('/api/v1/me/{x?}', { plugins: { apiv: false } }),
    route('/me/f', {}, { version: 2, isDefault: true })
];

const CLOSED = { basePath: '/api', validVersions: [1, 2, 3], defaultVersion: 1, vendorName: 'acme' };
const MEDIA = { vendorName: 'acme.*', contentType: true, stripVersion: true };


// Node's own client would refuse to send much of this

const raw = function (port, verb, target, fields) {

    const lines = Object.entries({ host: 'localhost', ...fields, connection: 'close' }).map((field) => `${field.join(': ')}\r\n`);
    const socket = Net.connect(port, '127.0.0.1');

    socket.write(`${verb} ${target} HTTP/1.1\r\n${lines.join('')}\r\n`, 'latin1');

    return socket.toArray().then((chunks) => {

        const [head, body] = Buffer.concat(chunks).toString().split('\r\n\r\n');
        return { status: Number(head.slice(9, 12)), body };
    });
};


describe('property', { timeout: 0 }, () => {

    for (const [name, options, router] of [
        ['validVersions', { ...CLOSED, fallback: true, queryParameter: 'v', deprecations: { 1: { sunset: '2020-01-01', retire: true } } }],
        ['strict redirects', { ...CLOSED, strict: true, redirect: true, defaultVersion: undefined, requireVersion: true }, { isCaseSensitive: false, stripTrailingSlash: true }],
        ['passiveMode', { ...CLOSED, passiveMode: true, getVersion: (request) => Promise.resolve(request.headers['api-version']) }],
        ['no validVersions', { basePath: '/api' }],
        ['dates', { ...CLOSED, ...MEDIA, versionMatch: 'date', validVersions: ['2025-01-15', 'v1', 'v2', '2026-03-01'], previews: [1, 2], defaultVersion: '2025-01-15' }],
        ['ranges', { ...CLOSED, ...MEDIA, versionMatch: 'semver', validVersions: ['1.0.0', 'v1', 'v2', '2.1.0'], previews: [1, 2], defaultVersion: '1.0.0', strict: true }]
    ]) {
        it(`no path, method or header yields a 500 with ${name}`, async (flags) => {

            const port = await listen(await build(options, options.previews ? ROUTES.slice(0, -1) : ROUTES, { router, routes: { cors: true } }), flags);
            const statuses = new Set();

            await holds([method, Fc.constantFrom('/api', '/api', '/api/u', '/api/me/f', '/', 'http://a.test/api', '*'), rest, query, headers], async (verb, start, path, search, fields) => {

                const { status } = await raw(port, verb, start + path + search, fields);

                statuses.add(status);
                expect(status).to.be.within(200, 499);
            });

            expect([...statuses]).to.include([200, 400, 404]);
        });
    }

    it('a negotiated request gets the route, params and query of the versioned URL', async (flags) => {

        const server = await build(CLOSED, ['/api/v1/{p*}', '/api/v2/{p*}', '/api/v2/u/{id}', '/api/v2/f/{a}/{b?}', '/api/v2/admin', '/admin']);
        const port = await listen(server, flags);
        let served = 0;

        // hapi resolves dot segments before any plugin sees the path, and a segment at the start names a version itself

        const isComparable = (path) => !/(?:^|\/)(?:\.|%2e){1,2}(?:[/?#]|$)|^v\d+(?:[/?#]|$)/i.test(path);

        await holds([Fc.constantFrom(1, 2), rest.filter(isComparable), query], async (version, path, search) => {

            const [negotiated, direct] = await Promise.all([raw(port, 'GET', `/api/${path}${search}`, v(version)), raw(port, 'GET', `/api/v${version}/${path}${search}`, {})]);

            served += direct.status === 200;
            expect(negotiated).to.equal(direct);
        });

        expect(served).to.be.above(RUNS / 3);
    });

    it('the Accept reader never throws, and gives only valid versions', async () => {

        const versions = new Versions([1, 2], String);
        const reader = new AcceptReader(versions, 'acme', 'version');

        await holds([Fc.oneof(accept, Fc.string({ unit: 'binary' }))], (header) => {

            expect([...versions.list, undefined, 'unsupported', 'ambiguous', 'doubtful']).to.include([reader.read(header)]);
            expect(reader.excludes(header, versions.list[0])).to.be.a.boolean();
        }, 10);
    });

    it('a date or a range gets what a plain search of the versions gives', async () => {

        const serving = (versionMatch, validVersions, previews) => build({ versionMatch, validVersions, previews, requireVersion: true }, [route('/u', {}, { version: validVersions })]);
        const served = async (server, text) => (await send(server, '/u', v(text))).result.version;

        const dates = ['2024-02-29', '2025-01-15', '2026-03-01'];
        const releases = ['0.1.0', '1.0.0', '1.2.0', '1.2.1', '1.10.0', '2.0.0'];
        const [byDate, byRange] = [await serving('date', [...dates, '2026-04-01-beta'], ['2026-04-01-beta']), await serving('semver', [...releases, '2.1.0'], ['2.1.0'])];

        const range = Fc.array(Fc.tuple(Fc.constantFrom('', '^', '~', '<', '>='), Fc.nat(3), Fc.constantFrom('', '.x', '.2', '.2.0')).map((parts) => parts.join('')), { minLength: 1, maxLength: 2 });

        await holds([Fc.date({ min: new Date('2024-01-01'), max: new Date('2027-01-01'), noInvalidDate: true }), range, Fc.constantFrom(' ', ' || ')], async (date, parts, joint) => {

            expect(await served(byDate, date.toISOString().slice(0, 10))).to.equal(dates.findLast((day) => new Date(day) <= date));
            expect(await served(byRange, parts.join(joint)) ?? null).to.equal(Semver.maxSatisfying(releases, parts.join(joint)));
        });
    });

    it('a response\'s type is JSON, or a well-formed one of the vendor that the client sent', async () => {

        const server = await build({ ...CLOSED, ...MEDIA }, ['/api/u']);
        let chosen = 0;

        await holds([Fc.oneof(accept, accept.map((text) => `application/vnd.acme${text}`))], async (header) => {

            const [type] = (await send(server, '/api/u', { accept: header })).headers['content-type'].split(';');

            if (type !== 'application/json') {
                ++chosen;
                expect(type).to.match(/^application\/vnd\.acme[\w!#$&^.+-]*$/);
                expect(header.toLowerCase()).to.include(type);
            }
        }, 2);

        expect(chosen).to.be.above(RUNS / 20);
    });

    for (const [name, options] of [['fallback', { ...CLOSED, fallback: true, versionTags: true }], ['no validVersions', { basePath: '/api' }]]) {
        it(`the order in which routes are added changes nothing with ${name}`, async () => {

            const routes = [...ROUTES, route('/api/v1/x', { plugins: { apiv: { version: 3 } } }), '/api/v2/x', route('/me/f', {}, { version: 'v3' })];
            const urls = ['', '/u', '/u/me', '/u/7', '/f/x', '/x', '/me', '/me/f', '/me/g', '/admin'].flatMap((path) => ['', '/v1', '/v2', '/v3'].map((segment) => `/api${segment}${path}`));

            const behaviour = async (order) => {

                const server = await build(options, order);
                const answers = await Promise.all(urls.flatMap((url) => ['', '2', '3'].map(async (version) => (await send(server, url, v(version))).payload)));
                return { answers, versions: server.plugins.apiv.versions() };
            };

            const expected = await behaviour(routes);
            await holds([Fc.shuffledSubarray(routes, { minLength: routes.length })], async (order) => void expect(await behaviour(order)).to.equal(expected), 0.03);
        });
    }
});
