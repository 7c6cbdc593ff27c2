'use strict';

const { Readable } = require('node:stream');

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const { listen, route, send, v, wire } = require('../support');
const { changing, deepFreeze, storing } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const coded = function (status, body = { a: 1 }) {

    return (h) => h.response(body).code(status);
};


const serving = (status, options) => changing([{ route: 'POST /in', status }], [storing('POST /in', options)]);


const answer = async function (server, version, reply, name = 'POST /in') {

    const { statusCode, payload, headers } = await send(server, name, v(version), { app: { reply } });
    return [statusCode, payload && headers['content-type'].includes('json') ? JSON.parse(payload) : payload];
};


describe('status', () => {

    it('gives older clients the older status, with the body and the headers', async () => {

        const server = await serving({ 201: 200 });
        const reply = (h) => h.response({ statusCode: 201 }).created('/in/1');

        expect(await answer(server, 1, reply)).to.equal([200, { statusCode: 201 }]);
        expect(await answer(server, 2, reply)).to.equal([201, { statusCode: 201 }]);
        expect(await answer(server, 1, coded(202))).to.equal([202, { a: 1 }]);

        expect((await send(server, 'POST /v1/in', {}, { app: { reply } })).headers.location).to.equal('/v1/in/1');
    });

    it('makes an error what boom would have made', async () => {

        const server = await serving({ 409: 400, 422: 400, 503: 500 });

        expect(await answer(server, 1, Boom.conflict('Taken'))).to.equal([400, Boom.badRequest('Taken').output.payload]);
        expect(await answer(server, 1, Boom.badData())).to.equal([400, Boom.badRequest().output.payload]);
        expect(await answer(server, 1, Boom.serverUnavailable('Soon'))).to.equal([500, { statusCode: 500, error: 'Internal Server Error', message: 'Soon' }]);
        expect(await answer(server, 2, Boom.conflict('Taken'))).to.equal([409, Boom.conflict('Taken').output.payload]);
    });

    it('changes no error that the app keeps, and keeps what the app put in it', async () => {

        const server = await serving({ 409: 400 });
        const error = Boom.conflict('Taken');

        Object.assign(error.output.payload, { error: 'taken', field: 'name' });
        error.output.headers['x-a'] = '1';
        deepFreeze(error.output);

        const { result, headers } = await send(server, 'POST /v1/in', {}, { app: { reply: error } });

        expect(result).to.equal({ statusCode: 400, error: 'taken', message: 'Taken', field: 'name' });
        expect(headers['x-a']).to.equal('1');
    });

    it('has an error that a handler wrote itself agree too', async () => {

        const server = await serving({ 409: 400 });

        expect(await answer(server, 1, coded(409, deepFreeze({ statusCode: 409, error: 'Conflict' })))).to.equal([400, { statusCode: 400, error: 'Bad Request' }]);
        expect(await answer(server, 1, coded(409, { error: 'Conflict' }))).to.equal([400, { error: 'Conflict' }]);
        expect(await answer(server, 1, coded(409, 'Taken'))).to.equal([400, 'Taken']);
        expect(await answer(server, 1, coded(409, Readable.from(['Taken'], { objectMode: false })))).to.equal([400, 'Taken']);
    });

    it('turns an error into a success, and back', async () => {

        const server = await serving({ 404: 200, 410: 204, 409: 299, 202: 409 });

        expect(await answer(server, 1, Boom.notFound('None'))).to.equal([200, { statusCode: 200, error: 'OK', message: 'None' }]);
        expect(await answer(server, 1, Boom.resourceGone())).to.equal([204, '']);
        expect(await answer(server, 1, Boom.conflict('Taken'))).to.equal([299, { statusCode: 299, error: 'Unknown', message: 'Taken' }]);
        expect(await answer(server, 1, coded(202))).to.equal([409, { a: 1 }]);
    });

    it('goes by the 204 that hapi makes of an empty response', async () => {

        const server = await serving({ 204: 200, 200: 202 });

        for (const reply of [null, '', Buffer.alloc(0), (h) => h.response().code(204)]) {
            expect(await answer(server, 1, reply)).to.equal([200, '']);
            expect(await answer(server, 2, reply)).to.equal([204, '']);
        }

        expect(await answer(server, 1, (h) => h.response().code(200))).to.equal([202, '']);
        expect(await answer(await serving({ 200: 202 }, { responses: { emptyStatusCode: 200 } }), 1, null)).to.equal([202, '']);
    });

    it('sends no body with a 204, and no newer status text', async (flags) => {

        const routes = [route('/a', { handler: () => ({ a: 1 }) }), route('/b', { handler: (request, h) => coded(201)(h).message('Created') })];
        const server = await changing([{ route: '*', status: { 200: 204, 201: 200 } }], routes);
        const port = await listen(server, flags);

        const { statusCode, result, headers } = await wire(port, '/v1/a');

        expect([statusCode, result, headers['content-length']]).to.equal([204, '', undefined]);
        expect((await wire(port, '/v1/b')).statusMessage).to.equal('OK');
    });

    it('goes through a chain newest first, and through each change once', async () => {

        const server = await changing([
            { version: 2, route: 'POST /in', status: { 409: 400, 400: 409 } },
            { version: 3, route: '*', status: { 422: 409 } },
            { version: 4, route: 'POST /in', status: { 412: 422 } }
        ], [storing('POST /in')]);

        for (const [version, status] of [[1, 400], [2, 409], [3, 422], [4, 412]]) {
            const expected = new Boom.Boom(undefined, { statusCode: status }).output.payload;
            expect(await answer(server, version, Boom.preconditionFailed())).to.equal([status, expected]);
        }
    });

    it('picks the schema by the newer status, and converts the body', async () => {

        const User = Joi.object({ bio: Joi.string() }).meta({ resource: 'user' });
        const changes = [{ route: 'POST /in', status: { 201: 200 } }, { resource: User, fields: { bio: { renamedFrom: 'about' } } }];
        const server = await changing(changes, [storing('POST /in', { responses: { status: { 200: Joi.array(), 201: User } } })]);

        expect(await answer(server, 1, coded(201, { bio: 'Hi' }))).to.equal([200, { about: 'Hi' }]);
        expect((await answer(server, 1, coded(201, [])))[0]).to.equal(500);
    });

    it('holds for what hapi refuses, for a takeover and for HEAD', async () => {

        const routes = [
            route('/valid', { validate: { query: Joi.object({}) } }),
            route('/over', { ext: { onPreAuth: { method: (request, h) => coded(202)(h).takeover() } } })
        ];

        const server = await changing([{ route: '*', status: { 400: 422, 202: 200 } }], routes);

        expect((await send(server, '/v1/valid?a=1')).result).to.include({ statusCode: 422, error: 'Unprocessable Entity' });
        expect((await send(server, 'HEAD /v1/over')).statusCode).to.equal(200);
    });

    it('comes before the change\'s onPreResponse, and the app\'s', async () => {

        const seen = [];

        const onPreResponse = ({ response }, h) => {

            seen.push([response.output.statusCode, response.isServer]);
            return h.continue;
        };

        const changes = [{ route: 'POST /in', status: { 503: 429 }, onPreResponse }, { version: 3, route: '*', onPreResponse }];
        const server = await changing(changes, [storing('POST /in')], { prepare: (bare) => bare.ext('onPreResponse', onPreResponse) });

        await answer(server, 1, Boom.serverUnavailable());
        expect(seen).to.equal([[503, true], [429, false], [429, false]]);
    });
});


describe('route: \'*\'', () => {

    const ALL = { version: 3, route: '*', status: { 200: 202, 404: 400 } };

    const statusOf = async (...args) => (await send(...args)).statusCode;

    it('is every route of the API, neutral, versioned, inherited, renamed or added later', async () => {

        const changes = [ALL, { route: 'GET /b', renamedFrom: 'GET /a' }];
        const server = await changing(changes, ['/api/b', '/api/v1/own'], { options: { basePath: '/api', fallback: true } });

        server.route(route('/api/late'));

        for (const url of ['/api/v1/a', '/api/v2/b', '/api/v1/own', '/api/v2/own', '/api/own', '/api/v1/late']) {
            expect(await statusOf(server, url), url).to.equal(202);
        }

        for (const url of ['/api/v3/b', '/api/v3/own', '/api/v3/late']) {
            expect(await statusOf(server, url), url).to.equal(200);
        }
    });

    it('is no route outside the base, and none of the plugin\'s refusals', async () => {

        const server = await changing([ALL, { route: 'GET /new', added: true }], ['/health', '/api/new'], { options: { basePath: '/api' } });

        expect(await statusOf(server, '/health', v(1))).to.equal(200);
        expect(await statusOf(server, '/api/v1/new')).to.equal(404);
        expect(await statusOf(server, '/api/v1/none')).to.equal(404);
    });

    it('gives an onPreResponse a stream or a text as it is', async () => {

        const onPreResponse = ({ response }) => response.header('x-variety', response.variety);
        const server = await changing([{ route: '*', onPreResponse }], [storing('/out')]);
        const { payload, headers } = await send(server, '/v1/out', {}, { app: { reply: Readable.from(['Hi'], { objectMode: false }) } });

        expect([payload, headers['x-variety']]).to.equal(['Hi', 'stream']);
        expect((await send(server, '/v1/out', {}, { app: { reply: 'Hi' } })).payload).to.equal('Hi');
    });

    it('runs an onPreResponse for older clients only', async () => {

        const onPreResponse = ({ response }) => response.header('x-old', 'yes');
        const server = await changing([{ route: ['*'], onPreResponse }], ['/a', 'POST /b']);

        expect((await send(server, '/v1/a')).headers['x-old']).to.equal('yes');
        expect((await send(server, 'POST /v1/b')).headers['x-old']).to.equal('yes');
        expect((await send(server, '/v2/a')).headers['x-old']).to.be.undefined();
    });
});
