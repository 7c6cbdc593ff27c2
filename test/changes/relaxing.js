'use strict';

// What a was or an up lifts of the route's schema in a request, and what it never lifts

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { JOIS, expectUp, hash, refuse, same, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    describe(`with joi ${Joi.version}, a was in a request`, () => {

        // The resource has `own` as its field, and the route's form has `form`

        const expectField = (own, form, was, cases, validate) => {

            const Thing = resource({ kind: text, it: own });
            const wrapped = cases.map(([sent, outcome]) => [{ it: sent }, /^400/.test(outcome) ? outcome : { it: outcome }]);

            return expectUp({ resource: Thing, fields: { it: { was } } }, Thing.keys({ it: form }), wrapped, validate);
        };

        const short = text.max(2);
        const roles = Joi.valid('guest', 'member', 'admin');
        const [open, closed] = [Joi.object(), Joi.object({ a: short, b: short })];

        const lifted = {
            'a limit': [short, text.max(4), 'abcd'],
            'a list of values': [roles, text, 'owner'],
            'a denied value': [text.invalid('root'), text, 'root'],
            'the type': [number, text, 'many'],
            'an object\'s type': [closed, text, 'none'],
            'a list\'s type': [Joi.array().items(short), text, 'none'],
            'a custom rule': [text.custom(refuse), text, 'a'],
            'a case': [text.lowercase(), text, 'ABC'],
            'the refusal of null': [short, text.allow(null), null],
            'an empty value': [text.empty('-'), text, '-'],
            'a denied reference': [text.invalid(Joi.ref('$auth.credentials.id')), text, 'ann'],
            'a listed reference': [Joi.valid(Joi.ref('$auth.credentials.id')), text, 'bob'],
            'the rules of keys': [closed, open, { a: 'abc', c: 1 }],
            'the peers of keys': [closed.and('a', 'b'), open, { a: 'a' }],
            'the rules of a map': [Joi.object().pattern(/./, short), open, { a: 'abc' }],
            'the rules of items': [Joi.array().items(short).max(1), Joi.array(), ['abc', 1]],
            'the rules of ordered items': [Joi.array().ordered(short, number), Joi.array(), ['abc', 'x']],
            'the rules of several items': [Joi.array().items(short, number.max(1)), Joi.array(), ['abc', 2]],
            'the rules of alternatives': [Joi.alternatives(number, short), text, 'abc']
        };

        for (const [what, [own, was, value]] of Object.entries(lifted)) {
            it(`lifts ${what}`, () => expectField(own, own, was, [[value, value]]));
        }

        const list = Joi.array().items(text);

        const kept = {
            'a narrower list of values': [roles, roles.valid(Joi.override, 'guest'), text, 'admin', '"it" must be [guest]'],
            'a list of values': [text, text.valid('guest'), text, 'admin', '"it" must be [guest]'],
            'a denied value': [text.invalid('root'), text.invalid('root', 'admin'), text, 'admin', '"it" contains an invalid value'],
            'a denied number, sent as text': [number, number.invalid(0), Joi.any(), '0', '"it" contains an invalid value'],
            'a denied value, in another case': [text.lowercase(), text.lowercase().invalid('root'), text, 'ROOT', '"it" contains an invalid value'],
            'a limit': [short, short.min(2), text, 'a', '"it" length must be at least 2 characters long'],
            'a lower limit': [number.max(9), number.max(3), number, 4, '"it" must be less than or equal to 3'],
            'a custom rule': [text, text.custom(refuse), text, 'a', '"it" contains an invalid value'],
            'another type': [text, number, text, 'a', '"it" must be a number'],
            'forbidden': [text, text.forbidden(), text.optional(), 'a', '"it" is not allowed'],
            'forbidden, inside': [closed, closed.fork('a', (a) => a.forbidden()), open, { a: 'a' }, '"it.a" is not allowed'],
            'a key left out': [closed, Joi.object({ a: short }), open, { b: 'b' }, '"it.b" is not allowed'],
            'keys for an open object': [open, open.keys({ a: text }), open, { b: 'b' }, '"it.b" is not allowed'],
            'a pattern for an open object': [open, open.pattern(/^a/, text), open, { b: 'b' }, '"it.b" is not allowed'],
            'unknown(false)': [closed.unknown(), closed.unknown(false), open, { c: 1 }, '"it.c" is not allowed'],
            'peers': [closed, closed.with('a', 'b'), open, { a: 'a' }, '"a" missing required peer "b"'],
            'narrower items': [list, Joi.array().items(text.valid('guest')), Joi.array(), ['admin'], '"it[0]" must be [guest]'],
            'narrower items, against one value': [list, Joi.array().items(text.valid('guest')), Joi.any(), 'admin', '"it" must be an array'],
            'fewer alternatives': [Joi.alternatives(number, short, closed), Joi.alternatives(number, closed), text, 'a', '"it" must be one of [number, object]']
        };

        for (const [what, [own, form, was, value, message]] of Object.entries(kept)) {
            it(`keeps what a form adds: ${what}`, () => expectField(own, form, was, [[value, `400 ${message}`]]));
        }

        it('is what holds the field, beside the rules that a form adds', async () => {

            await expectField(short, short.min(2), text.max(4).allow(null, ''), [
                ['abcd', 'abcd'],
                [null, null],
                ['abcde', '400 "it" length must be less than or equal to 4 characters long']
            ]);

            await expectField(short, short.alphanum(), text.allow(''), [['', '']]);
        });

        it('lifts nothing of a field that only the form has', async () => {

            const Thing = resource({ kind: text });
            const change = { resource: Thing, fields: { it: { was: Joi.any().allow(null).default('a') } } };

            await expectUp(change, Thing.keys({ it: Joi.alternatives(short, number).allow(null) }), [
                [{ it: 'ab' }, { it: 'ab' }],
                [{ it: null }, { it: null }],
                [{}, { it: 'a' }],
                [{ it: 'abc' }, '400 "it" length must be less than or equal to 2 characters long']
            ]);

            await expectUp(change, Thing.keys({ it: Joi.link('#short') }).shared(short.id('short')), [
                [{ it: 'ab' }, { it: 'ab' }],
                [{ it: 'abc' }, '400 "it" length must be less than or equal to 2 characters long']
            ]);
        });

        it('lifts nothing behind a link that the form puts in', async () => {

            const Thing = resource({ it: list });
            const form = Thing.keys({ it: Joi.array().items(Joi.link('#short')) }).shared(short.id('short'));

            await expectUp({ resource: Thing, fields: { it: { was: list } } }, form, [
                [{ it: ['abc'] }, '400 "it[0]" length must be less than or equal to 2 characters long']
            ]);
        });

        it('is all there is to a field of a form that names no keys', async () => {

            await expectUp({ resource: resource({ it: short }), fields: { it: { was: number } } }, resource(), [
                [{ it: '1' }, { it: 1 }],
                [{ it: 'a' }, '400 "it" must be a number']
            ]);
        });

        it('may have functions of its own, which convert and refuse', async () => {

            await expectField(short, short, text.custom(hash), [['ab', '#ab']]);
            await expectField(short, short, text.custom(refuse), [['ab', '400 "it" contains an invalid value']]);
        });

        it('does not cover what an alias puts in its place', async () => {

            const Thing = resource({ it: short, alias: text.required() });
            const form = Thing.rename('alias', 'it', { alias: true, override: true });

            await expectUp({ resource: Thing, fields: { it: { was: text }, alias: { fill: 'abc' } } }, form, [[{ it: 'a' }, '400 "it" length must be less than or equal to 2 characters long']]);
        });

        it('leaves a form the values that it allows, or counts as none', async () => {

            await expectField(short, short.allow(null), text, [[null, null]]);

            const Thing = resource({ it: short });
            await expectUp({ resource: Thing, fields: { it: { was: text } } }, Thing.fork('it', (key) => key.empty('-')), [[{ it: '-' }, {}]]);
        });

        it('keeps a strip, of a field or an item', async () => {

            const Thing = resource({ it: short, tags: Joi.array().items(Joi.valid('hidden').strip(), text) });
            const change = { resource: Thing, fields: { it: { was: text }, tags: { was: Joi.array() } } };

            await expectUp(change, Thing.fork('it', (key) => key.strip()), [
                [{ it: 'abc' }, {}],
                [{ tags: ['hidden', 'abc'] }, { tags: ['abc'] }]
            ]);
        });

        it('keeps a when, and a condition among alternatives', async () => {

            const onFreePlan = ['$auth.credentials.plan', { is: 'free', then: number.max(1), otherwise: number }];

            for (const own of [number.max(5).when(...onFreePlan), Joi.alternatives().conditional(...onFreePlan)]) {
                await expectField(own, own, number, [[2, '400 "it" must be less than or equal to 1'], [1, 1]]);
            }
        });

        it('keeps a presence that a when gives', async () => {

            const Thing = resource({ kind: text, it: short.required() });
            const form = Thing.fork('it', (key) => key.optional().when('kind', { is: 'full', then: Joi.required() }));

            await expectUp({ resource: Thing, fields: { it: { was: text } } }, form, [
                [{ kind: 'full' }, '400 "it" is required'],
                [{ kind: 'part' }, { kind: 'part' }]
            ]);
        });

        it('may state a presence of its own', async () => {

            const Thing = resource({ it: short });
            await expectUp({ resource: Thing, fields: { it: { was: text.optional() } } }, Thing.fork('it', (key) => key.required()), [[{}, {}]]);
        });

        it('gives its default, unless the form has one of its own', async () => {

            const Thing = resource({ it: text.default('editor') });
            const change = { resource: Thing, fields: { it: { was: text.default('admin') } } };

            await expectUp(change, Thing, [[{}, { it: 'admin' }]]);
            await expectUp(change, Thing.fork('it', (key) => key.default('guest')), [[{}, { it: 'guest' }]]);
            await expectUp(change, Thing.fork('it', (key) => key.forbidden().default('guest')), [[{}, { it: 'guest' }]]);
        });

        it('covers no other field, and no other object\'s field of that name', async () => {

            const Thing = resource({ it: short, other: short, inner: Joi.object({ it: short }) });
            const tooLong = 'length must be less than or equal to 2 characters long';

            await expectUp({ resource: Thing, fields: { it: { was: text } } }, Joi.object({ it: short, thing: Thing }), [
                [{ thing: { it: 'abc' } }, { thing: { it: 'abc' } }],
                [{ thing: { it: 'abc', other: 'abc' } }, `400 "thing.other" ${tooLong}`],
                [{ thing: { it: 'abc', inner: { it: 'abc' } } }, `400 "thing.inner.it" ${tooLong}`],
                [{ thing: { it: 'abc' }, it: 'abc' }, `400 "it" ${tooLong}`]
            ]);
        });

        it('follows its field through later renames, and joi\'s own', async () => {

            const Thing = resource({ it: short });

            await expectUp([
                { resource: Thing, fields: { that: { was: text } } },
                { version: 3, resource: Thing, fields: { it: { renamedFrom: 'that' } } }
            ], Thing, [[{ that: 'abc' }, { it: 'abc' }]]);

            await expectUp({ resource: Thing, fields: { it: { was: text } } }, Thing.rename('alias', 'it'), [[{ alias: 'abc' }, { it: 'abc' }]]);
            await expectUp({ resource: Thing, fields: { it: { was: text } } }, Thing.rename(/^IT$/, 'it'), [[{ IT: 'abc' }, { it: 'abc' }]]);
        });

        it('lifts the rules behind a link', async () => {

            const Node = resource({ name: short, next: Joi.link('#node'), tag: Joi.link('#label') }).id('node').shared(short.id('label'));
            const long = { name: 'abc', tag: 'abc' };

            await expectUp({ resource: Node, fields: { next: { was: open }, tag: { was: text } } }, Node, [
                [{ tag: 'abc', next: { ...long, next: long } }, { tag: 'abc', next: { ...long, next: long } }],
                [{ name: 'abc' }, '400 "name" length must be less than or equal to 2 characters long']
            ]);
        });
    });

    describe(`with joi ${Joi.version}, a whole was or up in a request`, () => {

        const User = resource({ name: text.max(2), mail: text, role: Joi.valid('guest', 'admin') });

        it('lifts the rules of the fields', async () => {

            const was = (schema) => schema.keys({ name: text, nick: text });
            await expectUp({ resource: User, was }, User, [[{ name: 'abc', nick: 'a' }, { name: 'abc', nick: 'a' }]]);

            await expectUp({ resource: User, up: (user) => ({ ...user, name: `${user.name}!!` }) }, User, [[{ name: 'a' }, { name: 'a!!' }]]);
        });

        it('keeps what a form narrows, leaves out or forbids', async () => {

            const change = { resource: User, was: (schema) => schema.keys({ role: text }) };
            const sent = { role: 'admin' };

            await expectUp(change, User.fork('role', (role) => role.valid(Joi.override, 'guest')), [[sent, '400 "role" must be [guest]']]);
            await expectUp(change, User.fork('role', (role) => role.forbidden()), [[sent, '400 "role" is not allowed']]);
            await expectUp(change, resource({ name: text }), [[sent, '400 "role" is not allowed']]);
            await expectUp(change, resource({ name: text }), [[sent, {}]], { options: { stripUnknown: true } });
        });

        it('keeps the object\'s own rules, unless the was drops them', async () => {

            const Paired = User.with('name', 'mail').max(2).assert('.mail', Joi.invalid('x'));
            const full = { name: 'a', mail: 'x', role: 'guest' };

            await expectUp({ resource: Paired, up: (user) => user.role ? full : { name: 'a' } }, Paired, [
                [{}, '400 "name" missing required peer "mail"'],
                [{ role: 'guest' }, '400 "value" must have less than or equal to 2 keys']
            ]);

            await expectUp({ resource: Paired, up: () => ({ mail: 'x' }) }, Paired, [
                [{}, '400 "value" is invalid because "mail" failed to pass the assertion test']
            ]);

            await expectUp({ resource: Paired, was: () => User }, Paired, [[{ name: 'a' }, { name: 'a' }], [full, full]]);
            await expectUp({ resource: User, was: () => User }, Paired, [[{ name: 'a' }, '400 "name" missing required peer "mail"']]);
        });

        it('keeps an assert on a field that is renamed', async () => {

            const Checked = User.assert('.mail', Joi.invalid('x'));
            const change = { resource: Checked, fields: { mail: { renamedFrom: 'email' } }, up: () => ({ mail: 'x' }) };

            expect(await up(await taking(change, Checked), 1, {})).to.startWith('400');
        });

        it('of a route lifts the rules behind a link', async () => {

            const Node = User.keys({ next: Joi.link('#node') }).id('node');
            const sent = { next: { name: 'abc' } };

            await expectUp({ route: 'POST /in', payload: { was: Joi.object() } }, Node, [[sent, sent]]);
        });

        it('is for a form that a when has joined', async () => {

            const schema = Joi.object({ user: User.when('$auth.credentials.plan', { is: 'free', then: Joi.object({ role: Joi.forbidden() }) }) });

            await expectUp({ resource: User, up: (user) => ({ ...user, name: 'long' }) }, schema.shared(text.id('unused')), [
                [{ user: {} }, { user: { name: 'long' } }],
                [{ user: { role: 'guest' } }, '400 "user.role" is not allowed']
            ]);

            const Node = User.keys({ next: Joi.link('#node') }).when('.mail', { is: 'm', then: Joi.object({ role: Joi.forbidden() }) }).id('node');

            await expectUp({ resource: User, up: (user) => ({ ...user, name: 'long' }) }, Node, [
                [{ next: { mail: 'm' } }, { name: 'long', next: { name: 'long', mail: 'm' } }]
            ]);
        });

        it('keeps a rule that reads what only the route\'s schema makes', async () => {

            const made = (name) => Joi.forbidden().default(Joi.ref(`$auth.credentials.${name}`));

            const Claim = resource({
                self: made('id'),
                quota: made('quota'),
                approver: text.invalid(Joi.ref('self')),
                size: number.max(Joi.ref('quota')),
                copies: Joi.alternatives().conditional('self', { is: 'ann', then: number.max(1), otherwise: number })
            });

            await expectUp({ resource: Claim, up: same }, Claim, [
                [{ approver: 'ann' }, '400 "approver" contains an invalid value'],
                [{ copies: 2 }, '400 "copies" must be less than or equal to 1'],
                [{ size: 11 }, '400 "size" must be less than or equal to ref:quota'],
                [{ size: 10 }, { self: 'ann', quota: 10, size: 10 }]
            ]);

            const Login = resource({ name: text.custom((name) => name.toLowerCase()), secret: text.invalid(Joi.ref('name')) });

            await expectUp({ resource: Login, fields: { secret: { up: same } } }, Login, [
                [{ name: 'ANN', secret: 'ann' }, '400 "secret" contains an invalid value']
            ]);
        });

        it('strips a field only after the rules that read it', async () => {

            const Login = resource({ secret: text.valid(Joi.ref('again')), again: text.strip() });

            await expectUp({ resource: Login, up: same }, Login, [
                [{ secret: 'a', again: 'a' }, { secret: 'a' }],
                [{ secret: 'a', again: 'b' }, '400 "secret" must be [ref:again]']
            ]);
        });

        it('of a route keeps forbidden, strip and when', async () => {

            const form = Joi.object({ role: Joi.forbidden(), token: text.strip(), size: number.when('$auth.credentials.plan', { is: 'free', then: number.max(1) }) });

            await expectUp({ route: 'POST /in', payload: { was: Joi.array().items(Joi.object()), up: ([first]) => first } }, form, [
                [[{ role: 'admin' }], '400 "role" is not allowed'],
                [[{ size: 2 }], '400 "size" must be less than or equal to 1'],
                [[{ token: 't', size: 1 }], { size: 1 }]
            ]);
        });

        it('stands around a field\'s own cover', async () => {

            const Team = resource({ lead: User, all: Joi.array().items(User) }, 'team');
            const changes = [{ resource: User, fields: { name: { was: text }, fax: { removed: text } } }, { version: 3, resource: Team, up: same }];
            const old = { name: 'abc', fax: '5' };

            await expectUp(changes, Team, [[{ lead: old, all: [old] }, { lead: old, all: [old] }]]);
            await expectUp([...changes, { route: 'POST /in', payload: { up: same } }], Team, [[{ lead: old }, { lead: old }]]);
        });

        it('covers a field in a form that only a was has', async () => {

            const Team = resource({ lead: User }, 'team');

            await expectUp([
                { resource: User, fields: { name: { was: text } } },
                { version: 3, resource: Team, fields: { lead: { was: User.fork('name', (name) => name.required()) } } }
            ], Team, [[{ lead: { name: 'abc' } }, { lead: { name: 'abc' } }], [{ lead: {} }, '400 "lead.name" is required']]);
        });

        it('gets the resources in what the route casts or takes raw', async () => {

            const Team = resource({ all: Joi.array().items(User).cast('set'), lead: User.raw() }, 'team');
            const changes = [{ resource: User, fields: { name: { renamedFrom: 'nick' } } }, { version: 3, resource: Team, up: same }];

            await expectUp(changes, Team, [[{ all: [{ nick: 'a' }], lead: { nick: 'b' } }, { all: new Set([{ name: 'a' }]), lead: { name: 'b' } }]]);
        });

        it('may return keys with no value that a form lacks', async () => {

            const change = { resource: User, up: ({ name, mail }) => ({ name, mail }) };
            await expectUp(change, resource({ name: text }), [[{ name: 'a' }, { name: 'a' }]]);
        });
    });
}
