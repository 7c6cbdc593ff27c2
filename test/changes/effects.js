'use strict';

// No function of the app's takes effect twice on one value

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { JOIS, expectDown, expectUp, hash, refuse, same, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    describe(`with joi ${Joi.version}, a password is hashed once`, () => {

        const Own = Joi.extend({ type: 'secret', base: Joi.string(), rules: { hashed: { validate: hash } } });

        const hashing = {
            'a custom rule': text.custom(hash),
            'an external': text.external((value) => Promise.resolve(hash(value))),
            'a replace': text.replace(/^/, '#'),
            'an extension\'s rule': Own.secret().hashed()
        };

        for (const [what, secret] of Object.entries(hashing)) {
            const Plain = resource({ name: text, secret: text });
            const Hashing = Plain.keys({ secret });

            const changesTo = (User) => [
                { resource: User, fields: { name: { renamedFrom: 'nick' } } },
                { resource: User, fields: { secret: { was: secret } } },
                { resource: User, fields: { secret: { up: same, down: same } } },
                { resource: User, up: same, down: same },
                { resource: User, was: (schema) => schema.unknown() },
                [{ resource: User, fields: { secret: { was: secret } } }, { version: 3, resource: User, up: (user) => ({ ...user }), down: same }]
            ];

            for (const [owner, User] of [['the resource', Hashing], ['the form', Plain]]) {
                it(`by ${what} of ${owner}, in a request`, async () => {

                    for (const changes of changesTo(User)) {
                        await expectUp(changes, Joi.array().items(number, Hashing), [[[{ secret: 'a' }], [{ secret: '#a' }]]]);
                    }

                    await expectUp({ route: 'POST /in', payload: { up: same } }, Hashing, [[{ secret: 'a' }, { secret: '#a' }]]);
                });

                it(`by ${what} of ${owner}, in a response`, async () => {

                    for (const changes of changesTo(User)) {
                        await expectDown(changes, Joi.array().items(number, Hashing), [[[{ secret: 'a' }], [{ secret: '#a' }]]]);
                    }
                });
            }
        }

        const User = resource({ name: text, secret: text.custom(hash) });

        it('when an up moves its resource', async () => {

            const Team = resource({ all: Joi.array().items(User) }, 'team');
            const [sent, got] = [{ secret: 'a' }, { all: [{ secret: '#a' }] }];

            await expectUp({ resource: Team, fields: { all: { renamedFrom: 'one', was: User, up: (user) => [user] } } }, Team, [[{ one: sent }, got]]);
            await expectUp({ route: 'POST /in', payload: { was: User, up: (user) => ({ all: [user] }) } }, Team, [[sent, got]]);
        });

        it('in a removed field of a request, which only the older schema sees', async () => {

            const Team = resource({ lead: User }, 'team');
            const change = { resource: Team, fields: { deputy: { removed: User.custom((user) => ({ ...user, name: hash(user.name) })) } } };

            await expectUp(change, Team, [[{ deputy: { name: 'a', secret: 'b' } }, { deputy: { name: '#a', secret: '#b' } }]]);
        });

        it('when a form uses the resource\'s field for another too', async () => {

            const form = User.keys({ name: User.extract('secret') });
            const cases = [[{ name: 'a', secret: 'b' }, { name: '#a', secret: '#b' }]];

            await expectUp({ resource: User, up: same }, form, cases);
            await expectUp({ resource: User, fields: { name: { was: text } } }, form, cases);
        });

        it('when a was repeats the function in a rule of its own', async () => {

            const change = { resource: User, fields: { secret: { was: text.custom(hash) }, name: { was: text.custom(hash) } } };
            await expectUp(change, User.keys({ name: text.custom(hash) }), [[{ name: 'a', secret: 'b' }, { name: '#a', secret: '#b' }]]);
        });

        it('in a removed field of a response', async () => {

            for (const removed of [text.custom(hash), text.replace(/^/, '#').invalid(Joi.ref('name'))]) {
                await expectDown({ resource: User, fields: { pin: { removed } } }, User, [[{ pin: 'a' }, { pin: '#a' }]]);
            }
        });

        it('when joi sorts or renames what holds it', async () => {

            const Later = resource({ name: text, secret: text.external(hash) });
            const change = { resource: Later, fields: { secret: { up: same } } };

            await expectUp(change, Joi.array().items(Later.rename('pin', 'secret')).sort({ by: 'name' }), [
                [[{ name: 'b', pin: '2' }, { name: 'a', secret: '1' }], [{ name: 'a', secret: '#1' }, { name: 'b', secret: '#2' }]]
            ]);
        });

        it('when another branch than the resource ends up with it', async () => {

            const other = Joi.object({ secret: text.custom(hash), name: text.custom((name) => `${name}!`) });

            await expectUp({ resource: User, up: same }, Joi.alternatives(User.custom(refuse), other), [
                [{ secret: 'a', name: 'b' }, { secret: '#a', name: 'b!' }]
            ]);
        });

        it('in text that an extension parses', async () => {

            const Parsing = Joi.extend({ type: 'object', base: Joi.object(), coerce: { from: 'string', method: (json) => ({ value: JSON.parse(json) }) } });
            const Login = Parsing.object({ secret: text.replace(/^/, '#'), again: Joi.ref('secret') }).meta({ resource: 'user' });

            await expectUp({ resource: Login, fields: { secret: { renamedFrom: 'pin' } } }, Joi.object({ login: Login }), [
                [{ login: '{"pin":"a"}' }, { login: { secret: '#a' } }]
            ]);
        });
    });

    describe(`with joi ${Joi.version}, under a whole up`, () => {

        const Job = resource({ name: text });

        it('a field is converted before it, and an object\'s function runs after it', async () => {

            const Priced = resource({ cents: number.custom((euros) => euros * 100), note: text.default(null) }).custom((job) => ({ ...job, tax: job.cents / 10 }));
            const change = { resource: Priced, up: (job) => ({ ...job, cents: job.cents + 10 }) };

            await expectUp(change, Priced.fork('note', (note) => note.min(1)), [[{ cents: '2' }, { cents: 210, note: null, tax: 21 }]]);
        });

        it('a default is made once, and one that reads the object sees the newest shape', async () => {

            let count = 0;

            const Made = resource({ name: text, serial: number.default(() => ++count), title: text.default((job) => `${job.name}!`) });
            const server = await taking({ resource: Made, fields: { name: { renamedFrom: 'nick' } }, up: same }, Made);

            expect(await up(server, 1, { nick: 'a' })).to.equal({ name: 'a', serial: 1, title: 'a!' });
            expect(count).to.equal(1);
        });

        it('what a form casts, coerces or renames is converted once', async () => {

            const Own = Joi.extend({ type: 'cents', base: Joi.number(), coerce: (euros) => ({ value: euros * 100 }) });
            const change = { resource: Job, up: same };

            await expectUp(change, Job.keys({ done: Joi.boolean().cast('number') }), [[{ done: true }, { done: 1 }]]);
            await expectUp(change, Job.keys({ at: Joi.date().timestamp('unix').cast('number') }), [[{ at: 1 }, { at: 1000 }]]);
            await expectUp(change, Job.keys({ price: Own.cents() }), [[{ price: 2 }, { price: 200 }]]);
            await expectUp({ resource: Job, fields: { name: { was: Own.cents() } } }, Job.keys({ name: Own.cents().max(999) }), [[{ name: 2 }, { name: 200 }]]);
            await expectUp({ resource: Job, fields: { name: { was: number } } }, Job.keys({ name: Own.cents() }), [[{ name: 2 }, { name: 200 }]]);
            await expectUp(change, Job.keys({ nick: text }).rename('nick', 'name', { alias: true }), [[{ nick: 'a' }, { nick: 'a', name: 'a' }]]);
        });
    });
}
