'use strict';

// Where two kinds of change, or a change and one of joi's rarer parts, meet

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { openapi } = require('../../src/openapi');
const { JOIS, changing, down, expectDown, expectUp, giving, storing, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const same = (value) => value;


for (const Joi of JOIS) {
    const text = Joi.string();
    const resource = (keys) => Joi.object(keys).meta({ resource: 'user' });

    const User = resource({ name: text });
    const FAX = { resource: User, fields: { fax: { removed: text } } };

    describe(`with joi ${Joi.version}, a removed field in a request`, () => {

        it('counts towards the keys that an object must have', async () => {

            await expectUp(FAX, User.min(2).max(2), [
                [{ name: 'a', fax: 'f' }, { name: 'a', fax: 'f' }],
                [{ fax: 'f' }, '400 "value" must have at least 2 keys']
            ]);

            await expectUp(FAX, Joi.object({ n: Joi.number(), user: User.min(Joi.ref('n')) }), [[{ n: 1, user: { name: 'a' } }, { n: 1, user: { name: 'a' } }]]);
        });

        it('comes back in what a rule has frozen, which stays frozen', async () => {

            const schema = Joi.object({ user: User.custom(Object.freeze) }).custom(Object.freeze);
            const got = await up(await taking(FAX, schema), 1, { user: { name: 'a', fax: 'f' } });

            expect(got).to.equal({ user: { name: 'a', fax: 'f' } });
            expect([got, got.user].map(Object.isFrozen)).to.equal([true, true]);
        });

        it('may be left out of a PATCH in a union too', async () => {

            const change = { resource: User, fields: { fax: { removed: text.required() } } };
            const payload = Joi.alternatives(Joi.number(), User);
            const server = await changing([change], [storing('PATCH /in', { payload }), storing('POST /in', { payload })]);

            expect([await up(server, 1, { name: 'a' }, 'PATCH /in'), await up(server, 1, { name: 'a' })]).to.equal([{ name: 'a' }, '400 Invalid request payload input']);
        });
    });


    describe(`with joi ${Joi.version}, a request`, () => {

        it('is left as it is by a field that has only a down', async () => {

            await expectUp({ resource: User, fields: { name: { down: () => 'other' } } }, User, [[{ name: 'a' }, { name: 'a' }]]);
        });

        it('gets a fill, or an older value, in a field that has values and more', async () => {

            const values = { b: 'old' };
            const state = Joi.valid('a', 'b');

            const required = resource({ state: state.required() });
            await expectUp({ resource: required, fields: { state: { values, fill: 'a' } } }, Joi.alternatives(Joi.number(), required), [[{}, { state: 'a' }]]);

            for (const [schema, got] of [[state.raw(), 'b'], [state.custom(same), 'b'], [Joi.array().items(state).single().cast('set'), new Set(['b'])]]) {
                const form = resource({ state: schema });
                await expectUp({ resource: form, fields: { state: { values } } }, form, [[{ state: 'old' }, { state: got }]]);
            }
        });

        it('is refused at start-up if an added object needs more than the fields that move into it', async () => {

            const fields = { 'profile.name': { movedFrom: 'firm' }, profile: { added: true } };
            const formWith = (url) => resource({ profile: Joi.object({ name: text, url }).required() });

            await expect(taking({ resource: formWith(text), fields }, formWith(text.required()))).to.reject(/"profile" is added and a request requires it/);
            await expectUp({ resource: formWith(text), fields }, formWith(text), [[{ firm: 'A' }, { profile: { name: 'A' } }]]);
        });

        it('is relaxed in a field that is a link, that a when has joined, or that a later was has brought', async () => {

            const Node = resource({ name: text.required(), parent: Joi.link('#node') }).id('node');
            const byName = { resource: Node, fields: { parent: { was: Joi.number(), up: (id) => ({ name: id }) } } };

            await expectUp(byName, Node, [[{ name: 'a', parent: 1 }, { name: 'a', parent: { name: 1 } }]]);

            const Short = resource({ name: text.max(1), kind: text });
            const longer = { resource: Short, fields: { name: { was: text.max(3) } } };
            const joined = Short.when('.kind', { is: 'x', then: Joi.object({ name: Joi.required() }) });

            await expectUp(longer, joined, [[{ kind: 'x', name: 'abc' }, { kind: 'x', name: 'abc' }]]);
            await expectUp([longer, { version: 3, resource: Short, was: (user) => user.keys({ name: text.max(2) }) }], Short, [[{ name: 'abc' }, { name: 'abc' }]]);
        });

        it('may leave out what a was requires only if the form forbids it', async () => {

            const change = { resource: User, fields: { name: { was: text.required() } } };

            await expectUp(change, User.fork('name', (name) => name.forbidden()), [[{}, {}]]);
            await expectUp(change, User, [[{}, '400 "name" is required']]);
            await expectUp({ resource: User, fields: { fax: { removed: text.required() } } }, User, [[{}, '400 "fax" is required']]);
        });

        it('gets a fill that a when asks for, in a union and under an up', async () => {

            const form = resource({ kind: text, vat: text.when('kind', { is: 'firm', then: Joi.required() }) });
            const cases = [[{ kind: 'firm' }, { kind: 'firm', vat: 'none' }], [{ kind: 'person' }, { kind: 'person' }]];

            await expectUp({ resource: form, fields: { vat: { fill: 'none' } } }, Joi.alternatives(Joi.number(), form), cases);
            await expectUp({ resource: form, fields: { vat: { fill: 'none', up: same } } }, form, cases);
        });

        it('meets a function after the rule that reads another field, under an up', async () => {

            const form = resource({ name: text, password: text.invalid(Joi.ref('name')).custom((value) => `#${value}`) });

            await expectUp({ resource: form, fields: { password: { up: same } } }, form, [
                [{ name: 'a', password: 'a' }, '400 "password" contains an invalid value'],
                [{ name: 'a', password: 'b' }, { name: 'a', password: '#b' }]
            ]);
        });

        it('is converted where an extension makes an object of any value', async () => {

            const Json = Joi.extend({ type: 'object', base: Joi.object(), coerce: (value) => (typeof value === 'string' ? { value: JSON.parse(value) } : undefined) });
            const form = Json.object({ name: text }).meta({ resource: 'user' });

            await expectUp({ resource: form, fields: { name: { renamedFrom: 'nick' } } }, Joi.object({ user: form }), [[{ user: '{"nick":"a"}' }, { user: { name: 'a' } }]]);
        });
    });


    describe(`with joi ${Joi.version}, a response`, () => {

        it('keeps the default of a forbidden field that has a was', async () => {

            const form = resource({ n: Joi.number().forbidden().default(4) });
            await expectDown({ resource: form, fields: { n: { was: Joi.number().default(4) } } }, form, [[{}, { n: 4 }]]);
        });

        it('is refused if what a was leads to by a link is at fault', async () => {

            const Item = Joi.object({ n: Joi.number() }).id('item');
            const items = Joi.array().items(Joi.link('#item')).shared(Item);
            const form = resource({ items: items.max(1) });

            const cases = [[{ items: [{ n: 1 }] }, { items: [{ n: 1 }] }], [{ items: [{ n: null }] }, 500]];
            const two = { items: [{ n: 1 }, { n: 2 }] };

            await expectDown({ resource: form, fields: { items: { was: items } } }, form, [...cases, [two, two]], {});
            await expectDown({ resource: form, was: (user) => user.keys({ items }) }, form, cases, {});
        });

        it('goes without each field that no schema has judged, if a failAction sends it', async () => {

            const form = resource({ a: text, b: text });
            const field = { was: text, down: same };
            const server = await giving({ resource: form, fields: { a: field, b: field } }, form, { modify: true, failAction: 'log' });

            expect(await down(server, 1, { a: { secret: 1 }, b: { secret: 2 } })).to.equal({});
        });

        it('checks a resource that has a whole was, inside what a down wrote', async () => {

            const Post = Joi.object({ by: User }).meta({ resource: 'post' });
            const changes = [{ resource: Post, down: (post) => ({ by: { name: post.by.name.repeat(2) } }) }, { resource: User, was: (user) => user.keys({ name: text.max(2) }) }];

            await expectDown(changes, Post, [[{ by: { name: 'a' } }, { by: { name: 'aa' } }], [{ by: { name: 'ab' } }, 500]]);
        });

        it('has a removed field as its own in a form that has it again', async () => {

            const changes = [{ resource: User, fields: { name: { removed: Joi.number() } } }, { version: 3, resource: User, fields: { name: { added: true } } }];
            await expectDown([...changes, { version: 4, resource: User, fields: { name: { was: text.max(9) } } }], User, [[{ name: 'a' }, {}]]);
        });

        it('loses a key that a whole was drops, and keeps one that a rule adds', async () => {

            const form = resource({ name: text, age: Joi.number() }).custom((user) => ({ ...user, url: '/a' }));
            await expectDown({ resource: form, was: () => Joi.object({ name: text }) }, form, [[{ name: 'a', age: 1 }, { name: 'a', url: '/a' }]]);
        });

        it('is relaxed in a field that has moved, and not in the one beside it', async () => {

            const form = resource({ name: text.max(1), profile: Joi.object({ bio: text.max(1) }) });
            const change = { resource: form, fields: { name: { movedFrom: 'profile.name', was: text } } };

            await expectDown(change, form, [[{ name: 'abc' }, { profile: { name: 'abc' } }], [{ profile: { bio: 'abc' } }, 500]]);
        });

        it('keeps a key that a rule adds, under a whole was', async () => {

            const change = { resource: User, was: (user) => Joi.object({ name: user.extract('name') }), down: (user) => ({ ...user, extra: 1 }) };
            await expectDown(change, User.custom((user) => ({ ...user, url: '/a' })), [[{ name: 'a' }, { name: 'a', url: '/a' }]]);
        });

        it('gives a down, or a from, a removed field as the handler has it', async () => {

            const card = Joi.object({ text });
            const joined = ({ kind, last }) => ({ text: `${kind} ${last}` });
            const [reply, older] = [{ name: 'a', card: { kind: 'visa', last: '42' } }, { name: 'a', card: { text: 'visa 42' } }];

            for (const change of [
                { fields: { card: { removed: card, down: joined } } },
                { fields: { card: { removed: card, from: (user) => joined(user.card) } } },
                { fields: { card: { removed: card } }, down: (user) => ({ ...user, card: joined(user.card) }) }
            ]) {
                await expectDown({ resource: User, ...change }, User, [[reply, older]]);
            }

            await expectDown({ resource: User, fields: { card: { removed: card, down: same } } }, User, [[older, older]]);
        });

        it('is not taken through the older changes once a down has failed before a was that is not joi\'s', async () => {

            const changes = [
                { route: 'GET /out', response: { down: () => JSON.parse('older') } },
                { version: 3, route: 'GET /out', response: { was: () => same, down: () => JSON.parse('newer') } }
            ];

            const server = await giving(changes, User);

            expect(await down(server, 1, { name: 'a' })).to.equal(500);
            expect(server.app.logs.join()).to.include('changes[1]').and.to.not.include('changes[0]');
        });
    });


    describe(`with joi ${Joi.version}, a document`, () => {

        it('lists the status that an empty response has in its version', async () => {

            const server = await changing([{ route: 'GET /out', status: { 204: 200 } }], [storing('/out', { response: User.allow(null) })]);
            const statuses = (version) => Object.keys(openapi(server, version).paths[`/v${version}/out`].get.responses);

            expect([statuses(1), statuses(2)]).to.equal([['200', '2XX'], ['200', '204', '2XX']]);
        });

        it('has a link that names nothing as any value', async () => {

            const server = await changing([], [storing('POST /in', { payload: Joi.object({ next: Joi.link() }) })]);
            const { schema } = openapi(server, 1).paths['/v1/in'].post.requestBody.content['application/json'];

            expect(schema.properties.next).to.not.include(['type', '$ref']);
        });
    });
}
