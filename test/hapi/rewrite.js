'use strict';

// The plugin builds `request.url` on its first read. A server that calls setUrl() at once is the measure of that.

const Net = require('node:net');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Fc = require('fast-check');

const { ACME, Hapi, build, route, send } = require('../support');
const { RUNS, holds } = require('../support/seeded');


const { describe, it } = exports.lab = Lab.script();

const joined = (pieces, maxLength) => Fc.array(Fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));
const mostly = (usual, other) => Fc.oneof({ weight: 2, arbitrary: usual }, other);

const PATH = joined(['/', '/', 'a', 'B', '.', '..', '\\', '%2e', '%2F', '%41', '%c3%a9', '%25', '%%32%65', '%3F', 'é', '"<{}>`^|', ';', '@', ':'], 6);
const QUERY = joined(['?', '?', '#', 'a=1', 'a=2', '&', '=', '%zz', '%20', '+', '\'"', 'é', '/../', '__proto__'], 5);
const TARGET = Fc.tuple(mostly(Fc.constant('/'), Fc.constantFrom('/f/', '//', 'http://Other.test:80/', 'https://u:p@other.test/')), PATH, QUERY).map((parts) => parts.join(''));

const NAME = joined(['a', 'A.Test', 'localhost', '.', '.', '-', '_', 'xn--', 'XN--a', 'xn--bcher-kva', '0', '0x', '09', '255', '256', '1.2.3.', '[::1]', '[', '%41', '%', '/', '?', '#', '@', '\\'], 4);
const PORT = Fc.constantFrom('', '', ':', ':0', ':80', ':080', ':3000', ':64999', ':65535', ':65536', ':99999', ':x');
const HOST = Fc.tuple(mostly(Fc.constantFrom('a.test', 'API.a-b.test', '127.0.0.1', '[::1]'), NAME), mostly(Fc.constantFrom('', ':80', ':3000'), PORT)).map((parts) => parts.join(''));

// What an extension may do, before the plugin's or after it

const EDITS = {
    read: (request) => request.url,
    editUrl: (request) => request.url.searchParams.append('seen', 'yes'),
    editQuery: (request) => Object.assign(request.query, { added: 1 }),
    move: (request) => request.setUrl('/moved/?b=2'),
    moveAway: (request) => request.setUrl('https://public.test/moved/', true),
    moveToSelf: (request) => request.setUrl(request.url),
    moveBadly: (request) => expect(() => request.setUrl('http://[')).to.throw(),
    writePath: (request) => Object.assign(request, { path: `${request.path}/more` }),
    writeHost: (request) => Object.assign(request.info, { host: 'forwarded.test' }),
    writeRaw: (request) => Object.assign(request.raw.req, { url: '/raw?c=3' }),
    writeRawAway: (request) => Object.assign(request.raw.req, { url: 'https://raw.test/?c=3' })
};

const SOME_EDITS = mostly(Fc.constant([]), Fc.array(Fc.constantFrom(...Object.keys(EDITS)), { minLength: 1, maxLength: 2 }));


const editing = function (header) {

    return (request, h) => {

        try {
            request.headers[header].split(',').filter(Boolean).forEach((name) => EDITS[name](request));
        }
        catch {
            return h.response().code(422).takeover();       // The extension's own failure, on a URL that cannot be parsed
        }

        return h.continue;
    };
};


// The router keeps the path that was matched, and the route the query that it had

const bySetUrl = function (request, h) {

    const { query } = request;
    const path = request.path === '/' ? '/v1' : `/v1${request.path}`;

    try {
        const { href, protocol, host } = request.url;
        const [search] = href.match(/[?#].*|$/);

        request.server.match('get', path);          // Throws for bad percent-encoding
        request.setUrl(`${protocol === 'http:' ? '' : `${protocol}//${host}`}${path}${search}`);
    }
    catch {
        return h.response().code(400).takeover();
    }

    Object.assign(request, { path, query });
    return h.continue;
};


const handler = function (request) {

    const { url, path, query, params, info, raw } = request;
    return { url: url.href, isKept: url === request.url && url instanceof URL, path, query, params, host: info.host, hostname: info.hostname, raw: raw.req.url };
};


// Node's own client would refuse to send much of this

const ask = async function ({ info }, target, fields) {

    const lines = Object.entries({ ...fields, connection: 'close' }).map((field) => `${field.join(': ')}\r\n`);
    const socket = Net.connect(info.port, '127.0.0.1');

    socket.write(`GET ${target} HTTP/1.1\r\n${lines.join('')}\r\n`, 'latin1');

    const [head, body] = Buffer.concat(await socket.toArray()).toString().split('\r\n\r\n');
    const status = Number(head.slice(9, 12));

    // With an empty Host, the URL has the server's own port

    return status === 200 ? { status, ...JSON.parse(body.replaceAll(`:${info.port}`, ':own')) } : { status };
};


describe('a rewrite', { timeout: 0 }, () => {

    const ROUTES = [route('/v1/{p*}', { handler }), route('/moved/{p*}', { handler }, { method: '*' })];

    for (const [name, options] of [
        ['hapi\'s defaults', {}],
        ['stripTrailingSlash and any case', { router: { stripTrailingSlash: true, isCaseSensitive: false } }],
        ['a query parser', { query: { parser: (query) => ({ keys: Object.keys(query) }) } }]
    ]) {
        it(`leaves what setUrl() leaves, with ${name}`, async (flags) => {

            const ours = await build(ACME, ROUTES, options, (bare) => bare.ext('onRequest', editing('earlier')));
            const theirs = Hapi.server({ host: '127.0.0.1', debug: false, ...options });

            theirs.route(ROUTES);
            theirs.ext('onRequest', [editing('earlier'), bySetUrl, editing('later')]);
            ours.ext('onRequest', editing('later'));

            flags.onCleanup = () => Promise.all([ours.stop(), theirs.stop()]);
            await Promise.all([ours.start(), theirs.start()]);

            const statuses = [];

            await holds([TARGET, HOST, SOME_EDITS, SOME_EDITS], async (target, host, earlier, later) => {

                const [actual, expected] = await Promise.all([ours, theirs].map((server) => ask(server, target, { host, earlier, later })));

                statuses.push(expected.status);
                expect(actual).to.equal(expected);
            }, 2);

            expect(statuses).to.include(400);
            expect(statuses.filter((status) => status === 200).length).to.be.above(RUNS / 2);
        });
    }

    it('refuses just the hosts that setUrl() refuses', async () => {

        const server = await build(ACME, [route('/v1/u', { handler: () => 'the URL is not read' })], {}, (bare) => {

            bare.ext('onRequest', (request, h) => Object.assign(request.info, { host: request.headers.given }) && h.continue);
        });

        await holds([NAME.filter(Boolean), PORT], async (name, port) => {

            const isValid = URL.canParse(`http://${name}${port}/u`);
            expect((await send(server, '/u', { given: name + port })).statusCode).to.equal(isValid ? 200 : 400);
        }, 5);
    });

    it('parses no URL until one is read', async () => {

        const server = await build(ACME, ['/v1/u']);

        for (const host of ['a.test', 'localhost:3000', '10.0.0.7:8080', '[::1]:3000']) {
            const { request } = await send(server, '/u?a=1', { host });

            expect(request._url, host).to.be.null();
            expect(request.url.href).to.equal(`http://${host}/v1/u?a=1`);
        }
    });

    it('leaves another server in the process untouched', async () => {

        const getterOf = async (server) => {

            let holder = (await send(server, '/u')).request;

            while (!Object.hasOwn(holder, 'url')) {
                holder = Object.getPrototypeOf(holder);
            }

            return Object.getOwnPropertyDescriptor(holder, 'url').get;
        };

        const earlier = Hapi.server();
        const original = await getterOf(earlier);

        expect(await getterOf(await build(ACME, ['/v1/u']))).to.not.shallow.equal(original);
        expect(await getterOf(earlier)).to.shallow.equal(original);
        expect(await getterOf(Hapi.server())).to.shallow.equal(original);
    });
});
