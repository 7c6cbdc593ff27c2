'use strict';

// What joi finds by a name: the fields that a reference reads, and the schemas that have an id

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { JOIS, down, expectDown, expectUp, giving, hash, same, taking } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    describe(`with joi ${Joi.version}, an older name that is a schema's id`, () => {

        const Address = Joi.object({ city: text }).id('address');

        it('may be that of another key\'s schema, or of its own', async () => {

            const User = resource({ home: Address, line: text });

            await expectUp({ resource: User, fields: { line: { renamedFrom: 'address' } } }, User, [
                [{ home: { city: 'a' }, address: 'b' }, { home: { city: 'a' }, line: 'b' }]
            ]);

            await expectUp({ resource: User, fields: { home: { renamedFrom: 'address' } } }, User, [
                [{ address: { city: 'a' } }, { home: { city: 'a' } }]
            ]);
        });

        it('may be that of a removed field', async () => {

            const User = resource({ home: Address, work: Address });
            const change = { resource: User, fields: { address: { removed: text } } };
            const value = { home: { city: 'a' }, address: 'b' };

            await expectUp(change, User, [[value, value]]);
            await expectDown(change, User, [[value, value]]);
        });

        it('fails at start-up if the schema is shared', async () => {

            const User = resource({ home: Joi.link('#address'), line: text }).shared(Address);
            const starting = taking({ resource: User, fields: { line: { renamedFrom: 'address' } } }, User);

            await expect(starting).to.reject(/"address" would be both a key and the id of a schema. Give that schema another id/);
        });
    });

    describe(`with joi ${Joi.version}, a move`, () => {

        it('keeps a reference to the object that the field was in', () => {

            const User = resource({ range: Joi.object({ min: number }), max: number.min(Joi.ref('range.min')) });

            return expectUp({ resource: User, fields: { max: { movedFrom: 'range.max' } } }, User, [
                [{ range: { min: 1, max: 2 } }, { range: { min: 1 }, max: 2 }],
                [{ range: { min: 3, max: 2 } }, '400 "range.max" must be greater than or equal to ref:range.min']
            ]);
        });

        it('keeps a reference that a field makes to it, once they are in one object', () => {

            const User = resource({ range: Joi.object({ max: number.min(Joi.ref('...min')).less(Joi.ref('...top')) }), min: number, top: number });

            return expectUp({ resource: User, fields: { min: { movedFrom: 'range.min' } } }, User, [
                [{ range: { min: 1, max: 2 }, top: 9 }, { range: { max: 2 }, min: 1, top: 9 }],
                [{ range: { min: 3, max: 2 }, top: 9 }, '400 "range.max" must be greater than or equal to ref:min']
            ]);
        });

        it('fails at start-up if fields would wait for one another', async () => {

            const User = resource({ range: Joi.object({ max: number.min(Joi.ref('...mid')) }), mid: number.min(Joi.ref('min')), min: number });
            const starting = taking({ resource: User, fields: { min: { movedFrom: 'range.min' } } }, User);

            await expect(starting).to.reject(/refer to one another in a circle .* Give one of them a "was" that has no reference/);
        });
    });

    describe(`with joi ${Joi.version}, a covered link`, () => {

        it('may be absent by its was, in an object that a function copies', () => {

            const home = Joi.link('#address');
            const User = resource({ home: home.required() }).shared(Joi.object().id('address')).custom((user) => ({ ...user }));

            return expectDown({ resource: User, fields: { home: { was: home.optional() } } }, User, [[{}, {}]]);
        });

        it('runs a function of its target once', async () => {

            const User = resource({ name: text, boss: Joi.link('..') }).custom((user) => ({ ...user, name: hash(user.name) }));
            const change = { resource: User, fields: { boss: { up: same, down: same } } };
            const cases = [[{ name: 'a', boss: { name: 'b' } }, { name: '#a', boss: { name: '#b' } }]];

            await expectUp(change, User, cases);
            await expectDown(change, User, cases);
        });
    });

    describe(`with joi ${Joi.version}, under a cover`, () => {

        it('a peer that is stripped does not count', () => {

            const Login = resource({ mail: text.strip(), phone: text }, 'login').or('mail', 'phone', 'fax');
            const User = resource({ login: Login });

            return expectUp({ resource: User, fields: { login: { up: same } } }, User, [
                [{ login: { mail: 'a' } }, '400 "login" must contain at least one of [mail, phone, fax]'],
                [{ login: { mail: 'a', phone: 'b' } }, { login: { phone: 'b' } }]
            ]);
        });

        it('a was that replaces the peers is not held to them', () => {

            const User = resource({ login: Joi.object({ mail: text.strip(), phone: text }).or('mail', 'phone') });
            return expectUp({ resource: User, fields: { login: { was: Joi.object() } } }, User, [[{ login: {} }, { login: {} }]]);
        });

        it('a field with a when and a function is held to a whole was', () => {

            const User = resource({ kind: text, age: number.max(10).custom(same).when('kind', { is: 'child', then: number.less(6) }) });
            const change = { resource: User, was: (schema) => schema.fork('age', (age) => age.max(20)) };

            return expectDown(change, User, [[{ age: 15 }, { age: 15 }], [{ age: 25 }, 500]]);
        });

        it('a required field with a when is still required, unless its was or the when says otherwise', async () => {

            const expectAbsent = (is, then, was, outcome, whole) => {

                const User = resource({ age: number.required().when('$auth.credentials.plan', { is, then }) });
                return expectUp({ resource: User, fields: { age: { was } }, ...whole }, User, [[{}, outcome]]);
            };

            for (const whole of [{}, { up: (user) => ({ ...user }) }]) {
                await expectAbsent('free', Joi.any().strip(), number, '400 "age" is required', whole);
                await expectAbsent('free', number.less(9), number, '400 "age" is required', whole);
                await expectAbsent('paid', Joi.forbidden(), number, '400 "age" is required', whole);
                await expectAbsent('free', Joi.forbidden(), number, {}, whole);
                await expectAbsent('free', number.less(9), number.optional(), {}, whole);
            }
        });

        it('a required field that is stripped is not missed by a whole was', () => {

            const User = resource({ name: text, age: number.max(10).required().strip() });
            const change = { resource: User, was: (schema) => schema.fork('age', (age) => age.max(20)) };

            return expectDown(change, User, [[{ name: 'a', age: 15 }, { name: 'a' }], [{ name: 'a' }, 500]]);
        });

        it('a function that the was shares with the route\'s schema still refuses', async () => {

            const Range = Joi.object({ min: number, max: number }).custom((range, { error }) => (range.min > range.max ? error('any.invalid') : range));
            const User = resource({ range: Range });
            const change = { resource: User, fields: { range: { was: Range.allow(null, '') } } };
            const cases = [[{ range: { min: 2, max: 1 } }, 500], [{ range: null }, { range: null }], [{ range: '' }, { range: '' }]];

            await expectDown(change, User, cases);
            await expectDown(change, User, cases, {});
        });

        it('an earlier fill is given where a when requires the field', () => {

            const User = resource({ kind: text, age: number.when('kind', { is: 'child', then: Joi.required() }) });
            const changes = [{ resource: User, fields: { age: { fill: 3 } } }, { version: 3, resource: User, fields: { age: { was: number } } }];

            return expectUp(changes, User, [[{ kind: 'child' }, { kind: 'child', age: 3 }], [{ kind: 'adult' }, { kind: 'adult' }]]);
        });

        it('a branch of a was is told by a key that it shares with the route\'s schema', () => {

            const Card = Joi.object({ type: Joi.valid('card'), pin: text });
            const paying = (card) => Joi.alternatives(Joi.object({ type: Joi.valid('cash') }), card).match('one');

            const User = resource({ pays: paying(Card.keys({ pin: text.strip() })) });
            const change = { resource: User, fields: { pays: { was: paying(Card).allow(null) } } };

            return expectDown(change, User, [[{ pays: { type: 'cash' } }, { pays: { type: 'cash' } }]]);
        });

        it('the default of a was does not take the place of a stripped field', () => {

            const User = resource({ name: text, role: text.strip() });
            const change = { resource: User, fields: { role: { was: text.default('member') } } };

            return expectDown(change, User, [[{ name: 'a', role: 'admin' }, { name: 'a' }]]);
        });
    });

    describe(`with joi ${Joi.version}, a field that is a conditional`, () => {

        const userWith = (then) => resource({ kind: text, code: Joi.alternatives().conditional('kind', { is: 'a', then, otherwise: text }) });

        it('keeps a branch\'s required and default under a was', async () => {

            const [Required, Defaulted] = [userWith(text.required()), userWith(text.default('none'))];
            const fields = { code: { was: text } };

            await expectUp({ resource: Required, fields }, Required, [[{ kind: 'a' }, '400 "code" is required'], [{ kind: 'b' }, { kind: 'b' }]]);
            await expectUp({ resource: Defaulted, fields }, Defaulted, [[{ kind: 'a' }, { kind: 'a', code: 'none' }]]);
        });

        it('is filled where its branch requires it, and needs that if it is added', async () => {

            const User = userWith(text.required());

            await expectUp({ resource: User, fields: { code: { added: true, fill: 'x' } } }, User, [
                [{ kind: 'a' }, { kind: 'a', code: 'x' }],
                [{ kind: 'b' }, { kind: 'b' }]
            ]);

            await expect(taking({ resource: User, fields: { code: { added: true } } }, User)).to.reject(/it needs a "fill"/);
        });
    });

    describe(`with joi ${Joi.version}, a value that no branch takes`, () => {

        it('is not converted as a resource if it has another branch\'s tag', () => {

            const User = resource({ type: Joi.any().invalid('bot'), age: number, name: text.custom(same) });
            const Bot = Joi.object({ type: Joi.valid('bot'), age: number.max(5) });

            return expectUp({ resource: User, fields: { age: { renamedFrom: 'years' } } }, Joi.array().items(User, Bot), [
                [[{ type: 'bot', age: 3 }, { years: 9 }], [{ type: 'bot', age: 3 }, { age: 9 }]],
                [[{ type: 'bot', age: 9 }], '400 "[0]" does not match any of the allowed types'],
                [['bot'], '400 "[0]" does not match any of the allowed types']
            ], { options: { allowUnknown: true } });
        });

        it('is converted as the resource whose tag it has, though another has fewer faults', async () => {

            const Cat = resource({ type: Joi.valid('cat'), name: text, home: text }, 'cat');
            const Dog = resource({ type: Joi.valid('dog'), name: text.max(1), home: text.custom(same) }, 'dog').min(4);
            const Pet = Joi.alternatives(Cat, Dog);

            const changes = [
                { resource: Cat, fields: { home: { renamedFrom: 'basket' } } },
                { resource: Dog, fields: { home: { renamedFrom: 'kennel' } } }
            ];

            const server = await giving(changes, Pet, { failAction: 'ignore' });

            expect(await down(server, 1, { type: 'dog', name: 'rex', home: 'a' })).to.equal({ type: 'dog', name: 'rex', kennel: 'a' });
            await expectUp(changes, Pet, [[{ type: 'dog', name: 'rex', kennel: 'a' }, '400 "value" does not match any of the allowed types']]);
        });

        it('is not taken for another for the sake of its covered fields', () => {

            const Card = resource({ last: text.max(1), bank: text.max(1), more: Joi.object({ pin: text.strip() }) }, 'card');
            const till = Joi.object({ id: text.required() }).default();
            const Cash = Joi.object({ last: text, bank: text, more: Joi.object({ pin: number }), till });
            const User = resource({ pays: Joi.alternatives(Cash, Card) });

            return expectUp([
                { resource: Card, fields: { last: { was: text }, bank: { was: text } } },
                { version: 3, resource: User, fields: { pays: { up: same } } }
            ], User, [[{ pays: { last: 'ab', bank: 'ab', more: { pin: 'a' } } }, { pays: { last: 'ab', bank: 'ab', more: {} } }]]);
        });
    });
}


describe('with an early joi 17, whose snapshots leave out the external rules', () => {

    const Joi = require('joi174');

    const Card = Joi.object({ last: Joi.string().max(2), owner: Joi.string().external(hash) }).meta({ resource: 'card' });
    const Wallet = Joi.array().items(Joi.number(), Card);
    const change = { resource: Card, fields: { last: { was: Joi.string().max(4) }, fax: { removed: Joi.string() } } };
    const cases = [[[1, { last: '1234', owner: 'a', fax: 'b' }], [1, { last: '1234', owner: '#a', fax: 'b' }]]];

    it('a request is converted', () => expectUp(change, Wallet, cases));

    it('a response is converted', () => expectDown(change, Wallet, cases));
});
