'use strict';

// The drafts that use `values`, `from`, `movedFrom`, and a route's `renamedFrom` and `status`, pasted as in drafts.js

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const { route, send } = require('../support');
const { giving, paste, taking, user, userRoutes } = require('../support/drafts');


const { describe, it } = exports.lab = Lab.script();

const text = Joi.string();
const number = Joi.number();


describe('the draft for a resource', () => {

    // What version 1 is then sent, when the handler gives `value`

    const sent = async function (flags, before, after, value) {

        const [older, User] = [before, after].map((keys) => user({ id: number, ...keys }));
        const { draft, server } = await paste(flags, userRoutes(older), userRoutes(User, value), { User });

        return { draft, item: (await send(server, '/v1/users')).result.items[0] };
    };

    for (const [name, before, after, members, value, expected] of [
        ['a renamed value', { a: Joi.valid('x', 'y') }, { a: Joi.valid('x', 'z') }, 'a: { values: { z: \'y\' } }', { a: 'z' }, { a: 'y' }],
        ['an added value', { a: Joi.valid('x', 'y') }, { a: Joi.valid('x', 'y', 'in review') }, 'values: { \'in review\': \'x\' }', { a: 'in review' }, { a: 'x' }],
        ['a value in a list', { a: Joi.array().items(Joi.valid('x')) }, { a: Joi.array().items(Joi.valid('y')) }, 'values: { y: \'x\' }', { a: ['y'] }, { a: ['x'] }],
        ['a renamed field and value', { a: Joi.valid('x') }, { b: Joi.valid('y') }, 'renamedFrom: \'a\', values: { y: \'x\' }', { b: 'y' }, { a: 'x' }],
        ['a removed field that was promised', { a: text.required() }, {}, 'removed: Joi.string().required(), from: (object) => object.a ?? \'TODO\'', {}, { a: 'TODO' }],
        ['a field that may now be absent', { 'a-b': number.required() }, { 'a-b': number }, 'from: (object) => object[\'a-b\'] ?? 0', {}, { 'a-b': 0 }],
        ['a field that may now be null', { a: text }, { a: text.allow(null) }, 'was: Joi.string(), from: ', { a: null }, { a: 'TODO' }],
        ['a move into a new object', { a: text }, { b: Joi.object({ c: text }) }, '\'b.c\': { movedFrom: \'a\' }', { b: { c: 'x' } }, { a: 'x' }],
        ['a move out of an object', { b: Joi.object({ c: text, d: number }) }, { c: text, d: number }, 'c: { movedFrom: \'b.c\' }', { c: 'x', d: 1 }, { b: { c: 'x', d: 1 } }],
        ['a rename within an object', { a: Joi.object({ b: text, d: number }) }, { a: Joi.object({ c: text, d: number }) }, '\'a.c\': { movedFrom: \'a.b\' }', { a: { c: 'x' } }, { a: { b: 'x' } }]
    ]) {
        it(`restores the old version after ${name}`, async (flags) => {

            const { draft, item } = await sent(flags, before, after, value);

            expect(draft).to.include(members).and.match(/^\/\/ (?:A guess|To finish): /);
            expect(item).to.equal(expected);
        });
    }

    it('keeps a removed field required, but for a PATCH', async (flags) => {

        const User = user({ id: number });
        const routes = (schema, patch) => [taking('POST /users', schema), taking('PATCH /users', patch)];
        const { draft } = await paste(flags, routes(user({ id: number, a: text.required() }), user({ id: number, a: text })), routes(User, User), { User });

        expect(draft).to.include('a: { removed: Joi.string().required() }');
    });
});


describe('the draft for a route', () => {

    it('gives it its older method and path, as a guess', async (flags) => {

        const { draft, server } = await paste(flags, [taking('POST /jobs/{id}/edit', text)], [taking('PATCH /jobs/{id}', text)]);

        expect(draft).to.include(['// A guess', 'route: \'PATCH /jobs/{id}\'', 'renamedFrom: \'POST /jobs/{id}/edit\'']);
        expect((await send(server, 'POST /v1/jobs/1/edit', {}, { payload: '"a"' })).result).to.equal({ got: 'a' });
    });

    it('tells renamed routes apart by their names', async (flags) => {

        const { draft } = await paste(flags, ['/members', '/invoices', giving('/a', text)], ['/invoices/all', '/members/all', giving('/a', text), '/other']);

        expect(draft).to.match(/route: 'GET \/members\/all',\s+renamedFrom: 'GET \/members'/).and.include('route: \'GET /other\', added: true');
    });

    it('gives it its older statuses', async (flags) => {

        const Id = Joi.object({ id: number });
        const answering = (success, error) => route('POST /a', { response: { status: { [success]: Id, [error]: Joi.object() } }, handler: (request, h) => h.response({ id: 1 }).code(success) });
        const { draft, server } = await paste(flags, [answering(200, 400)], [answering(201, 409)]);

        expect(draft).to.include(['// A guess', 'status: { 201: 200, 409: 400 }']);
        expect((await send(server, 'POST /v1/a')).statusCode).to.equal(200);
    });
});
