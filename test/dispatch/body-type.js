'use strict';

const Http2 = require('node:http2');
const { once } = require('node:events');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const Apiv = require('../../src');
const { build, listen, route, send, v, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const Price = Joi.object({ amount: Joi.number() }).meta({ resource: 'price' });
const Note = Joi.object({ text: Joi.string() }).meta({ resource: 'note' });

const VERSIONS = { validVersions: [1, 2, 3], defaultVersion: 2 };

const OPTIONS = {
    ...VERSIONS,
    basePath: '/api',
    vendorName: 'acme',
    contentType: true,
    stripVersion: true,
    changes: [
        { version: 2, description: 'Dollars, not cents', resource: Price, fields: { amount: { up: (cents) => cents / 100, down: (dollars) => dollars * 100 } } },
        { version: 3, description: 'body is now text', resource: Note, fields: { text: { renamedFrom: 'body' } } }
    ]
};

const AMBIGUOUS = '400 API_VERSION_AMBIGUOUS';

const handler = ({ payload, pre }) => `${payload?.amount} as ${pre.apiVersion}`;

const paying = (name, options) => route(name, { handler, validate: { payload: Price.allow(null) }, ...options });
const typed = (version) => ({ 'content-type': `application/vnd.acme.v${version}+json` });

const told = ({ statusCode, result }) => (statusCode === 200 ? result : [statusCode, result.code].filter(Boolean).join(' '));
const post = async (server, url, headers, extra) => told(await send(server, `POST ${url}`, headers, { payload: '{"amount":500}', ...extra }));


describe('a body whose type names another version', () => {

    it('is refused for each way in which a change shapes a payload, and not for one that only a response meets', async () => {

        const same = (value) => value;

        for (const [change, outcome] of [
            [{ up: same }, AMBIGUOUS],
            [{ was: same }, AMBIGUOUS],
            [{ fields: { amount: { was: Joi.number() } } }, AMBIGUOUS],
            [{ fields: { amount: { down: same } } }, '500 as 2'],
            [{ down: same }, '500 as 2']
        ]) {
            const server = await build({ ...OPTIONS, changes: [{ version: 2, description: 'it', resource: Price, ...change }] }, [paying('POST /api/pay')]);

            expect(await post(server, '/api/v2/pay', typed(1))).to.equal(outcome);
            expect(await post(server, '/api/v1/pay', typed(1))).to.equal('500 as 1');
        }
    });

    it('is refused where the payload has another shape, whichever source named the request\'s', async () => {

        const server = await build({ ...OPTIONS, getVersion: ({ headers }) => headers.pin }, [paying('POST /api/pay')]);

        for (const [own, other] of [[2, 1], [3, 1], [1, 2], [1, 3]]) {
            for (const [url, headers] of [[`/api/v${own}/pay`], ['/api/pay', v(own)], ['/api/pay', { accept: `application/vnd.acme.v${own}+json` }], ['/api/pay', { pin: own }]]) {
                expect(await post(server, url, { ...headers, ...typed(other) }), `${other} to ${own}`).to.equal(AMBIGUOUS);
                expect(await post(server, url, { ...headers, ...typed(own) })).to.equal(own === 1 ? '5 as 1' : `500 as ${own}`);
            }
        }

        for (const type of ['application/json; version=1', 'application/vnd.acme+json;version="V1"', 'application/vnd.acme.v1+json; version=2']) {
            expect(await post(server, '/api/v2/pay', { 'content-type': type }), type).to.equal(AMBIGUOUS);
        }

        expect(await post(server, '/api/pay', typed(1))).to.equal('5 as 1');
    });

    it('is served where no change between the two converts the payload', async () => {

        const server = await build(OPTIONS, [
            paying('POST /api/pay'),
            route('POST /api/plain', { handler }),
            route('POST /api/answer', { handler: () => ({ amount: 5 }), response: { schema: Price } }),
            route('POST /api/search', { handler, validate: { query: Price } }),
            paying('POST /outside')
        ]);

        expect(await post(server, '/api/v3/pay', typed(2))).to.equal('500 as 3');
        expect(await post(server, '/api/v2/pay', typed(3))).to.equal('500 as 2');
        expect(await post(server, '/api/v2/plain', typed(1))).to.equal('500 as 2');
        expect(await post(server, '/api/v2/answer', typed(1))).to.equal({ amount: 5 });
        expect(await post(server, '/api/v2/search', typed(1))).to.equal('500 as 2');
        expect(await post(server, '/outside', typed(1))).to.equal('500 as undefined');
    });

    it('is refused for a change to the route itself, and at an alias', async () => {

        const changes = [{ version: 2, description: 'Dollars', route: 'POST /pay', payload: { up: ({ amount }) => ({ amount: amount / 100 }) } }];
        const server = await build({ ...OPTIONS, stripVersion: false, changes }, [route('POST /api/pay', { handler, plugins: { apiv: { version: [2, 3] } } })]);

        expect([await post(server, '/api/v2/pay', typed(1)), await post(server, '/api/v3/pay', typed(2))]).to.equal([AMBIGUOUS, '500 as 3']);
    });

    it('is served if the type names no valid version, or contentType is off', async () => {

        const [on, off] = await Promise.all([true, false].map((contentType) => build({ ...OPTIONS, contentType }, [paying('POST /api/pay')])));

        for (const type of ['application/json', 'application/json; version=0.0.4', 'application/vnd.other.v1+json']) {
            expect(await post(on, '/api/v2/pay', { 'content-type': type }), type).to.equal('500 as 2');
        }

        expect(await post(off, '/api/v2/pay', typed(1))).to.equal('500 as 2');
    });

    it('is read by any registration of the API', async () => {

        const server = await build({ ...OPTIONS, contentType: false }, [paying('POST /api/pay')]);

        for (const vendorName of ['acme', 'shop']) {
            await server.register({ plugin: Apiv, options: { ...VERSIONS, descriptor: vendorName, vendorName, contentType: true } });
        }

        expect(await post(server, '/api/v2/pay', typed(1))).to.equal(AMBIGUOUS);
        expect(await post(server, '/api/v2/pay', { 'content-type': 'application/vnd.shop.v1+json' })).to.equal(AMBIGUOUS);
    });

    it('is held to the route that it reaches, and tells of no internal one', async () => {

        const server = await build(OPTIONS, [paying('POST /api/pay', { cors: true }), paying('POST /api/secret', { isInternal: true }), route('POST /api/old', { handler })]);

        server.ext('onRequest', (request, h) => request.setUrl(request.path.replace('old', 'pay')) ?? h.continue);

        expect(await post(server, '/api/v2/old', typed(1))).to.equal(AMBIGUOUS);
        expect(await post(server, '/api/v2/secret', typed(1))).to.equal('404');
        expect(await post(server, '/api/v2/secret', typed(1), { allowInternals: true })).to.equal(AMBIGUOUS);

        const { headers } = await send(server, 'POST /api/v2/pay', { ...typed(1), origin: 'http://app.test' }, { payload: '{}' });
        expect(headers['access-control-allow-origin']).to.equal('http://app.test');
    });

    it('counts only if there is a body, however it is sent', async (flags) => {

        const server = await build(OPTIONS, [paying('* /api/pay')]);
        const port = await listen(server, flags);

        const ask = (method, headers, body) => wire(port, '/api/v2/pay', { method, headers: { ...typed(1), ...headers }, body });

        expect(told(await ask('POST', { 'transfer-encoding': 'chunked' }, '{}'))).to.equal(AMBIGUOUS);

        for (const [method, headers, body] of [['DELETE'], ['POST', { 'content-length': 0 }], ['GET', { 'content-length': 2 }, '{}'], ['HEAD', { 'content-length': 2 }, '{}']]) {
            expect((await ask(method, headers, body)).statusCode, method).to.equal(200);
        }
    });

    it('is refused over HTTP/2, where no header need announce it', async (flags) => {

        const port = await listen(await build(OPTIONS, [paying('POST /api/pay')], { listener: Http2.createServer() }), flags);
        const session = Http2.connect(`http://127.0.0.1:${port}`);
        const stream = session.request({ ':method': 'POST', ':path': '/api/v2/pay', ...typed(1) }).end('{"amount":500}');

        await once(stream, 'response');
        const body = String(Buffer.concat(await stream.toArray()));

        session.close();
        expect(JSON.parse(body).code).to.equal('API_VERSION_AMBIGUOUS');
    });
});
