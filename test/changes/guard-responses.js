'use strict';

// An old client's response meets the route's own schema first, on the handler's object

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { send } = require('../support');
const { JOIS, REDACTING, down, expectDown, giving, hash, refuse, same } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

// Shows its fields, and a link to itself

const Row = class {
    constructor(fields) {

        Object.assign(this, fields);
    }

    toJSON() {

        return { ...this, link: '/row' };
    }
};

const REFUSING = {};


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    const User = resource({ name: text.max(3), mail: text });
    const Card = Joi.object({ last: text });

    const RENAME = { resource: User, fields: { name: { renamedFrom: 'nick' } } };
    const LONGER = { resource: User, fields: { name: { was: text.max(6) } } };
    const REMOVAL = { resource: User, fields: { card: { removed: Card } } };

    describe(`with joi ${Joi.version}, the route's schema judges an old response`, () => {

        const changes = {
            'a rename': RENAME,
            'a was': LONGER,
            'a field\'s down': { resource: User, fields: { mail: { down: same } } },
            'a whole was': { resource: User, was: () => Joi.object() },
            'a whole down': { resource: User, down: same },
            'a route\'s was': { route: 'GET /out', response: { was: Joi.any() } },
            'a route\'s down': { route: 'GET /out', response: { was: Joi.object(), down: same } }
        };

        for (const [what, change] of Object.entries(changes)) {
            it(`under ${what}`, async () => {

                const hiding = (hide) => User.fork('mail', hide);

                await expectDown(change, User, [[{ mail: 'm', salt: 's' }, { mail: 'm' }]]);
                await expectDown(change, User, [[{ mail: 'm', salt: 's' }, 500]], REFUSING);
                await expectDown(change, hiding((mail) => mail.strip()), [[{ mail: 'm' }, {}]]);
                await expectDown(change, hiding((mail) => mail.forbidden()), [[{ mail: 'm' }, 500]]);
                await expectDown(change, hiding((mail) => mail.when('$auth.credentials.plan', { is: 'free', then: Joi.strip() })), [[{ mail: 'm' }, {}]]);
                await expectDown(change, hiding((mail) => mail.custom(hash)), [[{ mail: 'm' }, { mail: '#m' }]]);
                await expectDown(change, User.external(({ mail }) => ({ mail: hash(mail) })), [[{ mail: 'm' }, { mail: '#m' }]]);
            });
        }

        it('before down, which gets what is left', async () => {

            const change = { resource: User, down: (user) => ({ mail: Object.keys(user).join() }) };

            const cyclic = { name: 'a', salt: 's' };
            cyclic.friends = [cyclic];

            await expectDown(change, User, [[cyclic, { mail: 'name' }]]);
        });

        it('in a union, where no branch takes a forbidden field', async () => {

            const union = Joi.alternatives(Joi.object({ failure: Joi.required() }).unknown(), User.fork('name', (name) => name.forbidden()));
            await expectDown(RENAME, union, [[{ name: 'a' }, 500], [{ failure: 1, name: 'a' }, { failure: 1, name: 'a' }]], REFUSING);
        });

        it('as the instance that the handler returns', async () => {

            const schema = Joi.object({ rows: Joi.array().items(User.instance(Row)) }).instance(Row);
            const page = (fields) => new Row({ rows: [new Row(fields)] });
            const sent = (fields) => ({ rows: [{ ...fields, link: '/row' }], link: '/row' });

            await expectDown(RENAME, schema, [[page({ name: 'a' }), sent({ nick: 'a' })], [{ rows: [] }, 500]], REFUSING);
            await expectDown(REMOVAL, schema, [[page({ card: {} }), sent({ card: {} }), sent({})]], REFUSING);
            await expectDown({ resource: User, down: same }, schema, [[page({ name: 'a' }), sent({ name: 'a' })]], REFUSING);
        });

        it('with the objects in it that a down leaves alone', async () => {

            const Stamped = resource({ key: Joi.object().instance(URL), at: Joi.date(), count: number });
            const change = { resource: Stamped, down: (row) => ({ ...row, count: row.count + 1 }) };
            const reply = { key: new URL('urn:a'), at: new Date(0), count: 1 };

            await expectDown(change, Stamped, [[reply, { key: 'urn:a', at: '1970-01-01T00:00:00.000Z', count: 2 }]], REFUSING);
        });

        it('and the length that the handler gave does not cut it', async () => {

            const server = await giving({ resource: User, fields: { name: { renamedFrom: 'displayName' } } }, User, REFUSING);
            const { headers, payload } = await send(server, '/v1/out', {}, { app: { reply: (h) => h.response({ name: 'a' }).bytes(12) } });

            expect([payload, Number(headers['content-length'])]).to.equal(['{"displayName":"a"}', 19]);
        });
    });

    describe(`with joi ${Joi.version}, a was in a response`, () => {

        it('passes a field that it or the route\'s schema takes', async () => {

            for (const responses of [REDACTING, REFUSING]) {
                await expectDown(LONGER, User.fork('name', (name) => name.allow(null).required()), [
                    [{ name: 'abcdef' }, { name: 'abcdef' }],
                    [{ name: null }, { name: null }],
                    [{ name: 'abcdefg' }, 500],
                    [{ name: 'abcdef', mail: 5 }, 500],
                    [{}, 500]
                ], responses);
            }
        });

        it('keeps a form\'s strip, forbidden and rules for a value that only it takes', async () => {

            const reply = { name: 'abcdef' };

            await expectDown(LONGER, User.fork('name', (name) => name.strip()), [[reply, {}]]);
            await expectDown(LONGER, User.fork('name', (name) => name.forbidden()), [[reply, 500]]);
            await expectDown(LONGER, User.fork('name', (name) => name.pattern(/^z/)), [[reply, 500]]);
            await expectDown(LONGER, User.fork('name', (name) => name.custom(hash)), [[{ name: 'abcd' }, { name: '#abcd' }]]);
        });

        it('keeps the stripping of unknown keys, and a function that redacts', async () => {

            const Paid = resource({ card: Joi.object({ last: text.max(1), owner: text.custom(hash), bank: text.custom(refuse) }) });
            const change = { resource: Paid, fields: { card: { was: Joi.object() } } };

            await expectDown(change, Paid, [[{ card: { last: '12', owner: 'a', full: '9912' } }, { card: { last: '12', owner: '#a' } }]]);
            await expectDown(change, Paid, [[{ card: { bank: 'b', full: '9912' } }, { card: { bank: 'b', full: '9912' } }]], REFUSING);
        });

        it('with a down is asked about what that gives', async () => {

            const Sized = resource({ size: number.max(10) });
            const change = { resource: Sized, fields: { size: { was: number.max(2), down: (size) => size / 10 } } };

            await expectDown(change, Sized, [[{ size: 15 }, { size: 1.5 }], [{ size: 25 }, 500]]);
        });

        it('with a down sends nothing that neither schema has checked', async () => {

            const schema = Joi.object({ type: text.strip(), data: Joi.any().when('type', { is: 'user', then: User }) });
            const change = { resource: User, fields: { name: { was: text, down: same } } };

            await expectDown(change, schema, [[{ type: 'user', data: { name: { salt: 's' } } }, 500]]);
        });

        it('may be a union, and be whole where its resource is absent', async () => {

            await expectDown({ resource: User, fields: { name: { was: Joi.alternatives(number, text.max(1)) } } }, User, [[{ name: 1 }, { name: 1 }], [{ name: 'ab' }, 500]]);
            await expectDown({ resource: User, was: (schema) => schema.min(1) }, Joi.object({ by: User }), [[{}, {}], [{ by: {} }, 500]]);
        });

        it('does not open an object that the form closes', async () => {

            const Paid = resource({ card: Joi.object() });
            const change = { resource: Paid, fields: { card: { was: Joi.object().max(9) } } };

            await expectDown(change, Paid.keys({ card: Card }), [[{ card: { last: '12', full: '9912' } }, 500]], REFUSING);
        });

        it('may let a required field be absent, or require an optional one', async () => {

            const stating = (was) => ({ resource: User, fields: { name: { was } } });

            await expectDown(stating(text.optional()), User.fork('name', (name) => name.required()), [[{}, {}]]);
            await expectDown(stating(text.required()), User, [[{}, 500]]);
        });

        it('does not judge a default, or what the route\'s schema has cast', async () => {

            await expectDown(LONGER, User.fork('name', (name) => name.default(null)), [[{}, { name: null }]]);

            const Count = resource({ count: number.cast('string') });
            await expectDown({ resource: Count, fields: { count: { was: number.strict() } } }, Count, [[{ count: 1 }, { count: '1' }]]);
        });

        it('converts the resources in a value that only it takes', async () => {

            const Team = resource({ all: Joi.array().items(number, User).max(1) }, 'team');
            const changes = [RENAME, { version: 3, resource: Team, fields: { all: { was: Joi.array().items(number, User) } } }];

            await expectDown(changes, Team, [[{ all: [1, { name: 'a', salt: 's' }] }, { all: [1, { nick: 'a' }] }]]);
        });

        it('that is whole may change a field, bring a key, and drop the object\'s rules', async () => {

            const widening = { resource: User, was: (schema) => schema.keys({ name: text, age: number }) };

            await expectDown(widening, User, [[{ name: 'abcd', age: 1 }, { name: 'abcd', age: 1 }], [{ age: 'x' }, 500], [{ salt: 's' }, 500], [{ mail: 1 }, 500]], REFUSING);
            await expectDown(widening, User, [[{ name: 'abcd', age: 1 }, { name: 'abcd' }]]);

            const Paired = User.with('name', 'mail').min(2);
            const dropping = { resource: Paired, was: () => User };

            await expectDown(dropping, Paired.custom(same), [[{ name: 'a' }, { name: 'a' }]]);
            await expectDown(dropping, Paired.without('name', 'mail'), [[{ name: 'a', mail: 'm' }, 500]]);
            await expectDown(dropping, Paired.max(0), [[{ name: 'a' }, 500]]);
            await expectDown({ resource: Paired, was: () => User.min(2) }, Paired, [[{ name: 'a' }, 500]]);
            await expectDown({ resource: Paired, was: (schema) => schema.min(1) }, Paired, [[{ mail: 'm' }, { mail: 'm' }], [{ name: 'a' }, 500]]);
        });

        it('that is whole keeps an assert on a field that is renamed', async () => {

            const Checked = User.assert('.name', Joi.invalid('x'));
            const change = { resource: Checked, fields: RENAME.fields, was: (schema) => schema.min(1) };

            await expectDown(change, Checked, [[{ name: 'a' }, { nick: 'a' }], [{ name: 'x' }, 500]]);
        });

        it('that is whole does not bring back a key that the form leaves out', async () => {

            const change = { resource: User, was: (schema) => schema.keys({ mail: text.max(9) }) };
            await expectDown(change, resource({ name: text }), [[{ mail: 'm' }, 500]], REFUSING);
        });

        it('of a route is for the fields at its root, in each branch', async () => {

            const change = { route: 'GET /out', response: { fields: { name: { was: text } } } };
            const schema = Joi.object({ name: text.max(1), inner: Joi.object({ name: text.max(1) }) });

            await expectDown(change, schema, [[{ name: 'abc' }, { name: 'abc' }], [{ inner: { name: 'abc' } }, 500]]);
        });
    });

    describe(`with joi ${Joi.version}, the older schema of a response`, () => {

        it('checks what a down wrote, at any depth, and nothing else', async () => {

            const Team = resource({ size: number, lead: User, tags: Joi.array().items(number, text.max(1)), note: text.default(null) }, 'team');
            const reply = { size: 1, lead: { name: 'a' }, tags: ['a'] };

            const writing = (written) => ({ resource: Team, down: (team) => ({ ...team, ...written }) });

            for (const written of [{}, { size: 2 }, { lead: { name: 'b' } }, { tags: ['a', 1] }]) {
                await expectDown(writing(written), Team, [[reply, { ...reply, note: null, ...written }]]);
            }

            for (const written of [{ size: 'x' }, { lead: { name: 'abcd' } }, { tags: ['a', 'bc'] }, { tags: [{}] }]) {
                await expectDown(writing(written), Team, [[reply, 500]]);
            }

            await expectDown(writing({ extra: 1 }), Team, [[reply, 500]], REFUSING);
            await expectDown(writing({ extra: 1 }), Team, [[reply, { ...reply, note: null }]]);
        });

        it('checks what a route\'s down makes of a union', async () => {

            const change = (written) => ({ route: 'GET /out', response: { down: () => written } });
            const schema = Joi.alternatives(number, User);

            await expectDown(change({ name: 'b' }), schema, [[{ name: 'a' }, { name: 'b' }]]);
            await expectDown(change({ name: 'abcd' }), schema, [[{ name: 'a' }, 500]]);
        });

        it('checks a was inside what a down left alone', async () => {

            const Team = resource({ size: number, lead: User }, 'team');
            const changes = [{ resource: User, fields: { name: { was: text.max(1) } } }, { resource: Team, down: (team) => ({ ...team, size: 1 }) }];

            await expectDown(changes, Team, [[{ lead: { name: 'a' } }, { size: 1, lead: { name: 'a' } }], [{ lead: { name: 'ab' } }, 500]]);
        });

        it('gives a failAction one fault or all, as the options say', async () => {

            const change = { resource: User, fields: { name: { was: number }, mail: { was: number } } };
            const failAction = (request, h, err) => h.response(err.details.map(({ path }) => path.join())).takeover();

            for (const [abortEarly, paths] of [[true, ['name']], [false, ['name', 'mail']]]) {
                const server = await giving(change, Joi.array().items(User), { failAction, options: { abortEarly } });
                expect(await down(server, 1, [{ name: 'a', mail: 'm' }])).to.equal(paths.map((key) => `0,${key}`));
            }
        });

        it('leaves a response redacted that it refuses and a failAction sends', async () => {

            const change = { resource: User, fields: { name: { was: number } } };
            await expectDown(change, User, [[{ name: 'a', salt: 's' }, { name: 'a' }]], { ...REDACTING, failAction: 'log' });
        });
    });

    describe(`with joi ${Joi.version}, a removed field in a response`, () => {

        const card = { last: '12', full: '9912' };

        it('is kept in a form that has every key of the resource, and redacted', async () => {

            await expectDown(REMOVAL, User.keys({ age: number }), [[{ name: 'a', card }, { name: 'a', card: { last: '12' } }]]);
        });

        it('is stripped by each way to say stripUnknown', async () => {

            const form = resource({ name: text });

            await expectDown(REMOVAL, form, [[{ card }, {}]], { modify: true, options: { stripUnknown: { objects: true } } });
            await expectDown(REMOVAL, form, [[{ card: {} }, { card: {} }, {}]], { modify: true, options: { stripUnknown: { arrays: true } } });
        });

        it('of a route is kept and redacted too, unless a later change brings the name back', async () => {

            const change = { route: 'GET /out', response: { fields: { card: { removed: Card } } } };
            const back = { version: 3, route: 'GET /out', response: { fields: { card: { added: true }, name: { was: text } } } };

            await expectDown(change, Joi.object({ name: text }), [[{ card }, { card: { last: '12' } }]]);
            await expectDown([change, back], Joi.object({ name: text, card: number }), [[{ card: 1 }, {}]]);
        });

        it('may have a reference or a link', async () => {

            const change = (removed) => ({ resource: User, fields: { card: { removed } } });

            await expectDown(change(Card.when('name', { is: 'a', then: Joi.required() })), User, [[{ name: 'a', card }, { name: 'a', card: { last: '12' } }], [{ name: 'a' }, 500]]);
            await expectDown(change(Joi.link('#plastic')), User.shared(Card.id('plastic')), [[{ card }, { card: { last: '12' } }]]);
        });

        it('is put right by a down, of its own or its object\'s', async () => {

            const removed = Joi.object({ last: text });
            const lastOf = (full) => ({ last: full.slice(-2) });

            await expectDown({ resource: User, fields: { card: { removed, down: lastOf } } }, User, [[{ card: '9912' }, { card: { last: '12' } }]]);
            await expectDown({ resource: User, fields: { card: { removed } }, down: (user) => ({ card: lastOf(user.card) }) }, User, [[{ card: '9912' }, { card: { last: '12' } }]]);
            await expectDown({ resource: User, fields: { card: { removed, down: ({ full }) => lastOf(full) } } }, User, [[{ card }, { card: { last: '12' } }]]);
        });

        it('fails with the error that its schema gives', async () => {

            const server = await giving({ resource: User, fields: { card: { removed: Card.error(new Error('bad card')) } } }, User);

            expect(await down(server, 1, { card: 5 })).to.equal(500);
            expect(server.app.logs.at(-1)).to.endWith('bad card');
        });

        it('does not switch off a condition on its object', async () => {

            const Team = Joi.object({ lead: User, any: resource() });
            const team = { lead: { card: {} } };

            const schemas = [
                Joi.array().items(Joi.alternatives().conditional(Team, { then: Team, otherwise: Joi.forbidden() })),
                Joi.array().items(Team).has(Team),
                Joi.array().items(Team.assert('.lead', User))
            ];

            for (const schema of schemas) {
                await expectDown(REMOVAL, schema, [[[team], [team], [{ lead: {} }]]], REFUSING);
            }
        });

        it('is not looked for without end in a value that refers to itself', async () => {

            const cyclic = { name: 'a' };
            cyclic.self = cyclic;

            await expectDown(REMOVAL, Joi.alternatives(number, User), [[cyclic, { name: 'a' }]]);
        });

        const partial = {
            'leaves a key out': resource({ name: text }),
            'strips a key': User.fork('mail', (mail) => mail.strip()),
            'forbids a key': User.fork('mail', (mail) => mail.forbidden()),
            'strips a key for this client': User.when('$auth.credentials.plan', { is: 'free', then: Joi.object({ mail: Joi.strip() }) }),
            'has a key that strips itself for this client': User.fork('mail', (mail) => mail.when('$auth.credentials.plan', { is: 'free', then: Joi.strip() })),
            'strips it by name': User.keys({ card: Joi.strip() }),
            'strips it by a pattern': User.pattern(/^c/, Joi.any().strip())
        };

        for (const [what, form] of Object.entries(partial)) {
            it(`is stripped by a form that ${what}`, () => expectDown(REMOVAL, form, [[{ name: 'a', card }, { name: 'a' }]]));
        }

        it('is not required of a form that strips it', async () => {

            const change = { resource: User, fields: { card: { removed: Card.required() } } };

            await expectDown(change, resource({ name: text }), [[{ name: 'a', card }, { name: 'a' }]]);
            await expectDown(change, User, [[{ name: 'a' }, 500]]);
        });

        it('is kept in any form where hapi strips nothing', async () => {

            for (const responses of [REFUSING, { modify: true }]) {
                await expectDown(REMOVAL, resource({ name: text }), [[{ card: { last: '12' } }, { card: { last: '12' } }, {}], [{ card }, 500, {}]], responses);
            }
        });

        it('is redacted wherever its resource ends up', async () => {

            const [user, sent] = [{ name: 'a', card }, { name: 'a', card: { last: '12' } }];

            const tagged = Joi.object({ type: text.strip(), data: Joi.any().when('type', { is: 'user', then: User }) });
            const listing = { route: 'GET /out', response: { was: Joi.array(), down: ({ items }) => items } };

            await expectDown(REMOVAL, tagged, [[{ type: 'user', data: user }, { data: sent }]]);
            await expectDown(REMOVAL, Joi.alternatives(Joi.object().custom(refuse), User), [[user, sent]]);
            await expectDown(REMOVAL, Joi.object({ user: User }).custom((value) => ({ data: value.user })), [[{ user }, { data: sent }]]);
            await expectDown([REMOVAL, listing], Joi.object({ items: Joi.array().items(User) }), [[{ items: [user] }, [sent]]]);
        });

        it('is not sent raw when its schema refuses it and a failAction goes on', async () => {

            const server = await giving(REMOVAL, User, { ...REDACTING, failAction: 'log' });
            expect(JSON.stringify(await down(server, 1, { name: 'a', card: { last: 12, full: '9912' } }))).to.not.contain('9912');
        });

        it('is dropped for the newest version in a union, validated or not', async () => {

            const union = Joi.array().items(Joi.object({ total: Joi.required() }).unknown(), User);
            const reply = [{ total: 1, card: 1 }, { name: 'a', card: {} }];

            for (const responses of [REFUSING, { sample: 0 }]) {
                await expectDown(REMOVAL, union, [[reply, reply, [{ total: 1, card: 1 }, { name: 'a' }]], [[{ name: 'a' }], [{ name: 'a' }]]], responses);
            }
        });

        it('is dropped for the newest version from an instance, in the branch that joi picked', async () => {

            const server = await giving(REMOVAL, Joi.alternatives(Joi.object().custom(refuse), User), REFUSING);
            expect(await down(server, 4, new Row({ name: 'a', card }))).to.equal({ name: 'a', link: '/row' });
        });
    });
}
