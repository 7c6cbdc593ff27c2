'use strict';

// Each test writes the old app, makes an edit and declares it. The old version's document must be as it was.

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { diff } = require('../../src/openapi');
const { route } = require('../support');
const { JOIS, changing, storing } = require('../support/changes');
const { documentOf } = require('../support/openapi');


const { describe, it } = exports.lab = Lab.script();


const keeps = async function (before, after, changes, earlier = []) {

    const stored = await documentOf(await changing(earlier, before), 1);
    const server = await changing([...earlier, ...changes.map((change) => ({ version: 3, ...change }))], after);
    const document = await documentOf(server, 1);

    expect(diff(stored, document)).to.equal([]);
    expect(document).to.equal(stored);

    // The edit is a real one

    expect(diff(stored, await documentOf(server, 3))).to.not.equal([]);
    return document;
};


for (const Joi of JOIS) {
    const resource = (keys) => (Joi.isSchema(keys) ? keys : Joi.object(keys)).meta({ resource: 'thing' });
    const text = Joi.string();
    const number = Joi.number();

    const routesOf = (schema) => [storing('POST /in', { payload: schema }), storing('/out', { response: Joi.array().items(schema) })];

    const edits = (cases) => {

        for (const [name, before, after, fields] of cases) {
            it(name, () => keeps(routesOf(resource(before)), routesOf(resource(after)), [{ resource: resource(after), fields }]));
        }
    };

    describe(`with joi ${Joi.version}, the older version's document is as it was`, () => {

        describe('under values', () => {

            const values = { s: { values: { action: 'source', review: 'draft' } } };
            const [Old, New] = [text.valid('draft', 'source', 'live'), text.valid('draft', 'review', 'action', 'live')];
            const needing = (is) => text.when('s', { is, then: Joi.required() });

            edits([
                ['for a renamed and an added value', { s: Old.required() }, { s: New.required() }, values],
                ['in a list', { s: Joi.array().items(Old).default(['source']) }, { s: Joi.array().items(New).default(['action']) }, values],
                ['with null, a default and an example', { s: Old.allow(null).default('source').example('source') }, { s: New.allow(null).default('action').example('action') }, values],
                ['in alternatives', { s: [Old, number] }, { s: [New, number] }, values],
                ['with a when that reads the field', { s: Old, url: needing('source') }, { s: New, url: needing('action') }, values],
                ['with a value that is denied', { s: text.invalid('source') }, { s: text.invalid('action') }, { s: { values: { action: 'source' } } }],
                ['for two that were one', { s: text.valid('paid') }, { s: text.valid('card', 'bank') }, { s: { values: { card: 'paid', bank: 'paid' } } }],
                ['with another type', { s: Joi.boolean() }, { s: text.valid('on', 'off') }, { s: { was: Joi.boolean(), values: { on: true, off: false } } }],
                ['with another name', { t: Old }, { s: New }, { s: { ...values.s, renamedFrom: 't' } }]
            ]);

            it('where a form takes only an added value, which no request can send', async () => {

                const server = await changing([{ resource: resource({ s: New }), fields: values }], routesOf(resource({ s: text.valid('review') })));
                const { components } = await documentOf(server, 1);

                expect(components.schemas.thing.properties?.s ?? false).to.be.false();
            });

            it('in a query', () => {

                const routes = (s) => [storing('/q', { query: Joi.object({ s }) })];
                return keeps(routes(Old), routes(New), [{ route: 'GET /q', query: { fields: values } }]);
            });
        });

        describe('under from', () => {

            const from = () => 'text';

            edits([
                ['for a removed field', { a: text, b: text.required() }, { a: text }, { b: { removed: text.required(), from } }],
                ['for one that may now be null', { a: text.required() }, { a: text.allow(null).required() }, { a: { was: text, from } }],
                ['for one that may now be absent', { a: text.required() }, { a: text }, { a: { was: text.required(), from } }]
            ]);
        });

        describe('under movedFrom', () => {

            const into = { 'p.name': { movedFrom: 'firm' } };
            const out = { city: { movedFrom: 'at.city' } };
            const name = text.max(5).description('A name');
            const both = { 'p.a': { movedFrom: 'x' }, 'p.b': { movedFrom: 'y' } };
            const bothOut = { a: { movedFrom: 'p.x' }, b: { movedFrom: 'p.y' } };

            edits([
                ['into a new object', { firm: name, z: text }, { p: { name }, z: text }, into],
                ['into a required object', { firm: name.required(), z: text.required() }, { p: Joi.object({ name: name.required() }).required(), z: text.required() }, into],
                ['into an object that was there', { firm: name, p: { url: text } }, { p: { name, url: text } }, into],
                ['into another resource', { firm: name, p: Joi.object({ url: text }).meta({ resource: 'p' }) }, { p: Joi.object({ name, url: text }).meta({ resource: 'p' }) }, into],
                ['out of an object that goes', { at: { city: name } }, { city: name }, out],
                ['out of a required object', { at: Joi.object({ city: name.required() }).required() }, { city: name.required() }, out],
                ['out of an object that stays', { at: { city: name, zip: text } }, { city: name, at: { zip: text } }, out],
                ['out of an object that is removed', { at: Joi.object({ city: name, zip: text }).description('A place') }, { city: name }, { ...out, at: { removed: Joi.object({ zip: text }).description('A place') } }],
                ['between objects', { a: { b: { c: name } } }, { d: { e: name } }, { 'd.e': { movedFrom: 'a.b.c' } }],
                ['with was', { firm: text }, { p: { name } }, { 'p.name': { movedFrom: 'firm', was: text } }],
                ['with a peer rule', Joi.object({ x: text, y: text }).and('x', 'y'), { p: Joi.object({ a: text, b: text }).and('a', 'b') }, both],
                ['with a peer rule, outwards', { p: Joi.object({ x: text, y: text }).xor('x', 'y').required() }, Joi.object({ a: text, b: text }).xor('a', 'b'), bothOut],
                ['with a peer rule that needs one', Joi.object({ x: text, y: text }).or('x', 'y'), { p: Joi.object({ a: text, b: text }).or('a', 'b').required() }, both],
                ['with a reference', { x: number, y: number.min(Joi.ref('x')) }, { p: { a: number, b: number.min(Joi.ref('a')) } }, both],
                ['with a reference, outwards', { p: { x: number, y: number.min(Joi.ref('x')) } }, { a: number, b: number.min(Joi.ref('a')) }, bothOut],
                ['with a reference to the field', { firm: number, z: number.min(Joi.ref('firm')) }, { p: { name: number }, z: number.min(Joi.ref('p.name')) }, into]
            ]);

            it('for a field that an earlier change fills', async () => {

                const required = Joi.object({ name: text.required() }).required();
                const routes = (full, partial) => [storing('POST /in', { payload: full }), storing('PATCH /in', { payload: partial })];

                const [Old, New] = [resource({ firm: text.required() }), resource({ q: required })];
                const earlier = [{ resource: New, fields: { firm: { fill: 'None' } } }];
                const renames = { q: { renamedFrom: 'p' }, 'q.name': { movedFrom: 'p.old' } };
                const changes = [{ resource: New, fields: { 'p.old': { movedFrom: 'firm' } } }, { resource: New, fields: renames }];

                const stored = await documentOf(await changing([{ ...earlier[0], resource: Old }], routes(Old, resource({ firm: text }))), 1);
                const later = changes.map((change) => ({ ...change, version: 3 }));
                const document = await documentOf(await changing([...earlier, ...later], routes(New, resource({ q: { name: text } }))), 1);

                expect(document).to.equal(stored);
                expect(document.paths['/v1/in'].post['x-fill']).to.equal({ 'thing.firm': 'None' });
                expect(document.paths['/v1/in'].patch['x-fill']).to.be.undefined();
            });
        });

        describe('under a route\'s', () => {

            const Thing = resource({ a: text });
            const answering = (status, schema) => [storing('POST /in', { response: schema, responses: { status } })];
            const error = (statusCode, name) => Joi.object({ statusCode: number.valid(statusCode), error: text.valid(name), message: text, more: number.valid(409) });

            const responsesIn = async (routes, status) => {

                const { paths } = await documentOf(await changing([{ route: '*', status }], routes), 1);
                return paths['/v1/in'].post.responses;
            };

            it('renamedFrom', async () => {

                const job = (name) => [storing(name, { payload: Thing, response: Thing, description: 'Edits', validate: { params: Joi.object({ id: number }) } })];
                await keeps(job('POST /jobs/{id}/edit'), job('PATCH /jobs/{id}'), [{ route: 'PATCH /jobs/{id}', renamedFrom: 'POST /jobs/{id}/edit' }]);
            });

            it('renamedFrom, between GET and POST', async () => {

                for (const [older, newer] of [['GET /a', 'POST /b'], ['POST /a', 'GET /b']]) {
                    await keeps([route(older)], [route(newer)], [{ route: newer, renamedFrom: older }]);
                }
            });

            it('added, in front of another', async () => {

                await keeps(['/vars/{key}'], ['/vars/{key}', '/vars/keys'], [{ route: 'GET /vars/keys', added: true }]);
            });

            it('status, for one route or all', async () => {

                for (const name of ['POST /in', '*']) {
                    const before = answering({ 200: Thing, 400: error(400, 'Bad Request') });
                    const after = answering({ 201: Thing, 409: error(409, 'Conflict') });

                    await keeps(before, after, [{ route: name, status: { 201: 200, 409: 400 } }]);
                }
            });

            it('status, where one status became two', async () => {

                const [Bad, Any] = [Joi.object({ reason: text }), Joi.any()];

                await keeps(answering({ 200: Thing }), answering({ 200: Thing, 201: Thing }), [{ route: '*', status: { 201: 200 } }]);
                await keeps(answering({ 400: Bad }), answering({ 400: Bad, 409: Bad }), [{ route: '*', status: { 409: 400 } }]);
                await keeps(answering({ 400: Any }), answering({ 409: Any }), [{ route: '*', status: { 409: 400 } }]);

                const Plain = Joi.object({ statusCode: number, error: text, message: text });
                await keeps(answering({ 400: Plain }), answering({ 400: Plain, 409: Plain }), [{ route: '*', status: { 409: 400 } }]);
            });

            it('status, which shows each body that a status may have', async () => {

                const schemaOf = ({ content }) => content['application/json'].schema;
                const list = Joi.array();

                for (const routes of [answering({ 200: list, 201: Thing }), answering({ 201: Thing }, list)]) {
                    expect(schemaOf((await responsesIn(routes, { 201: 200 }))[200]).anyOf).to.have.length(2);
                }

                expect(schemaOf((await responsesIn(answering({ 201: Thing }, list), { 201: 200, 200: 202 }))[200]).anyOf).to.be.undefined();
                expect(schemaOf((await responsesIn(answering({ 409: Thing }, list), { 409: 400 }))[400]).anyOf).to.be.undefined();

                expect((await responsesIn(answering({ 201: Thing }, list), { 201: 204 }))[204].content).to.be.undefined();

                for (const status of [{ 400: Thing, 409: () => true }, { 400: () => true, 409: Thing }]) {
                    expect((await responsesIn(answering(status), { 409: 400 }))[400].content).to.be.undefined();
                }
            });
        });
    });
}
