'use strict';

// A removed field may hold a resource that has changes of its own. No schema of the route's has the field.

const Lab = require('@hapi/lab');

const { JOIS, REDACTING, expectDown, expectUp, same } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();


for (const Joi of JOIS) {
    const text = Joi.string();

    // `former` was removed after the changes to the cards in it

    const withCard = function (pin, fields = {}, holding = (card) => card) {

        const Card = Joi.object({ kind: text, pin }).meta({ resource: 'card' });
        const User = Joi.object({ card: Card }).meta({ resource: 'user' });

        const changes = [
            { resource: Card, fields: { pin: { was: text.max(4) }, ...fields } },
            { version: 3, resource: User, fields: { former: { removed: holding(Card) } } }
        ];

        return [changes, User];
    };

    const pin = text.max(2);
    const onPlan = (plan, then) => pin.when('$auth.credentials.plan', { is: plan, then });
    const ifSecret = pin.when('kind', { is: 'secret', then: Joi.any().strip() });

    describe(`with joi ${Joi.version}, a was inside a removed field of a request`, () => {

        const sent = { former: { pin: '1234' } };

        it('strips what the newest schema strips', async () => {

            await expectUp(...withCard(pin.strip()), [[sent, { former: {} }]]);
            await expectUp(...withCard(onPlan('free', Joi.any().strip())), [[sent, { former: {} }]]);
            await expectUp(...withCard(onPlan('paid', Joi.any().strip())), [[sent, sent]]);
        });

        it('forbids what the newest schema forbids', async () => {

            await expectUp(...withCard(onPlan('free', Joi.forbidden())), [[sent, '400 "former.pin" is not allowed']]);
            await expectUp(...withCard(onPlan('paid', Joi.forbidden())), [[sent, sent]]);
        });

        it('reads the field that decides', () => {

            return expectUp(...withCard(ifSecret), [
                [{ former: { kind: 'secret', pin: '1234' } }, { former: { kind: 'secret' } }],
                [{ former: { kind: 'plain', pin: '1234' } }, { former: { kind: 'plain', pin: '1234' } }]
            ]);
        });

        it('strips if that field may have changed too, but not for a when on the context', async () => {

            const renamed = { kind: { renamedFrom: 'type' } };
            const plain = { former: { type: 'plain', pin: '1234' } };

            await expectUp(...withCard(ifSecret, renamed), [[plain, { former: { kind: 'plain' } }]]);
            await expectUp(...withCard(onPlan('paid', Joi.forbidden()), renamed), [[plain, { former: { kind: 'plain', pin: '1234' } }]]);
        });
    });

    describe(`with joi ${Joi.version}, a removed field of a response`, () => {

        it('does not send under a was what the newest schema strips', () => {

            const linked = (card) => Joi.array().items(Joi.link('#card')).shared(card.id('card'));
            const reply = { former: [{ kind: 'a', pin: '1234' }] };

            return expectDown(...withCard(pin.strip(), {}, linked), [[reply, { former: [{ kind: 'a' }] }]]);
        });

        it('has a removed field of its own stripped, in a form that hides things', async () => {

            const Card = Joi.object({ kind: text, pin }).meta({ resource: 'card' });
            const Public = Card.fork('pin', (key) => key.strip()).id('card');
            const User = Joi.object({ card: Card }).meta({ resource: 'user' });

            const changesFor = (form) => [
                { resource: Card, fields: { code: { removed: text } } },
                { resource: User, fields: { former: { removed: Joi.array().items(Joi.link('#card')).shared(form) } } }
            ];

            const changes = changesFor(Public);
            const reply = { former: [{ kind: 'a', code: 'b' }] };

            await expectDown(changesFor(Card.id('card')), User, [[reply, reply]]);
            await expectDown(changes, User, [[reply, { former: [{ kind: 'a' }] }]]);
            await expectDown(changes, User, [[reply, reply, {}]], { modify: true });
            await expectDown(changes, User, [[reply, reply, {}]], {});
        });

        it('is sent without a required field that it strips', () => {

            const User = Joi.object({ name: text }).meta({ resource: 'user' });
            const Login = Joi.object({ mail: text, password: text.required().strip() }).with('password', 'mail');
            const change = { resource: User, fields: { login: { removed: Login } } };

            return expectDown(change, User, [[{ login: { mail: 'a', password: 'b' } }, { login: { mail: 'a' } }]]);
        });

        const moving = {
            'flattens it': ({ card, ...user }) => ({ ...user, ...card }),
            'renames it in place': (user) => {

                user.Card = user.card;
                delete user.card;
                return user;
            }
        };

        const Card = Joi.object({ last: text, pan: text.strip() });
        const card = { last: '1', pan: 'secret' };

        for (const [what, move] of Object.entries(moving)) {
            it(`is not sent unredacted when a custom rule ${what}, whatever the failAction`, async () => {

                const User = Joi.object({ name: text }).custom(move).meta({ resource: 'user' });
                const lenient = { ...REDACTING, failAction: 'ignore' };

                await expectDown({ resource: User, fields: { card: { removed: Card } } }, User, [[{ card: { ...card, last: 1 } }, 500]], lenient);
                await expectDown({ resource: User, fields: { card: { removed: Card, down: same } } }, User, [[{ card }, 500]], lenient);
            });
        }

        it('is not missed in an object that is stripped', () => {

            const User = Joi.object({ name: text }).meta({ resource: 'user' });
            const Team = Joi.object({ lead: User, former: User.strip() }).custom((team) => ({ ...team }));
            const change = { resource: User, fields: { card: { removed: Card, down: same } } };

            return expectDown(change, Team, [[{ lead: { card }, former: { card } }, { lead: { card: { last: '1' } } }]]);
        });

        const copying = {
            'a custom rule': (schema) => schema.custom((value) => (Array.isArray(value) ? [...value] : { ...value })),
            'a custom rule, in depth': (schema) => schema.custom((value) => structuredClone(value)),
            'an external rule': (schema) => schema.external((value) => structuredClone(value))
        };

        for (const [what, copied] of Object.entries(copying)) {
            it(`is held to its schema when ${what} copies its object`, async () => {

                const User = Joi.object({ name: text }).meta({ resource: 'user' });
                const change = { resource: User, fields: { fax: { removed: pin }, desk: { removed: Joi.object({ room: pin }) } } };
                const good = { name: 'a', fax: '12', desk: { room: '12' } };

                await expectDown(change, copied(User), [[good, good], [{ fax: '123' }, 500], [{ desk: { room: '123' } }, 500]]);
                await expectDown(change, copied(Joi.array().items(User)), [
                    [[good], [good]],
                    [[good, { fax: '123' }, { fax: '1234' }], 500]
                ]);
            });
        }
    });
}
