'use strict';

// An old client's request meets the route's own schema, in the newest shape

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { send } = require('../support');
const { JOIS, changing, expectUp, refuse, same, storing, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const RENAME = { bio: { renamedFrom: 'summary' } };


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    const User = resource({ bio: text.max(5) });
    const renaming = (schema) => ({ resource: schema, fields: RENAME });

    describe(`with joi ${Joi.version}, the route's schema judges an old request`, () => {

        it('in an object\'s custom and external rules, which read the newest names', async () => {

            const check = (user) => {

                if (user.bio === 'spam') {
                    throw new Error('no spam');
                }

                return user;
            };

            await expectUp(renaming(User), User.custom(check), [
                [{ summary: 'spam' }, '400 "value" failed custom validation because no spam'],
                [{ summary: 'fine' }, { bio: 'fine' }]
            ]);

            await expectUp(renaming(User), Joi.array().items(User.external(check)), [
                [[{ summary: 'fine' }, { summary: 'spam' }], '400 no spam ([1])'],
                [[{ summary: 'fine' }], [{ bio: 'fine' }]]
            ]);
        });

        it('in a reference through a link', async () => {

            const posts = number.when('by.bio', { is: 'bot', then: number.max(0) });

            await expectUp(renaming(User), Joi.object({ by: Joi.link('#writer'), posts }).shared(User.id('writer')), [
                [{ by: { summary: 'bot' }, posts: 1 }, '400 "posts" must be less than or equal to 0'],
                [{ by: { summary: 'ann' }, posts: 1 }, { by: { bio: 'ann' }, posts: 1 }]
            ]);
        });

        it('in an assert, a has and a unique that name the field', async () => {

            const asserting = Joi.object({ by: User }).assert('.by', Joi.object({ bio: Joi.invalid('bot') }).unknown());

            await expectUp(renaming(User), asserting, [
                [{ by: { summary: 'bot' } }, '400 "value" is invalid because "by" failed to pass the assertion test'],
                [{ by: { summary: 'ann' } }, { by: { bio: 'ann' } }]
            ]);

            await expectUp(renaming(User), Joi.array().items(User).unique('bio').has(Joi.object({ bio: Joi.valid('ann').required() })), [
                [[{ summary: 'ann' }, { summary: 'ann' }], '400 "[1]" contains a duplicate value'],
                [[{ summary: 'bob' }], '400 "value" does not contain at least one required match'],
                [[{ summary: 'ann' }, { summary: 'bob' }], [{ bio: 'ann' }, { bio: 'bob' }]]
            ]);
        });

        it('in a shared schema that has a field of the same name', async () => {

            const Pet = Joi.object({ bio: text, legs: number.when('bio', { is: 'fish', then: Joi.forbidden() }) }).id('animal');
            const Owner = resource({ bio: text, pet: Joi.link('#animal') }).shared(Pet);

            await expectUp(renaming(Owner), Owner, [
                [{ pet: { bio: 'fish', legs: 4 } }, '400 "pet.legs" is not allowed'],
                [{ summary: 'a', pet: { bio: 'cat', legs: 4 } }, { bio: 'a', pet: { bio: 'cat', legs: 4 } }]
            ]);
        });

        it('in a type of the app\'s own', async () => {

            const Own = Joi.extend({ type: 'bag', base: Joi.array() }, { type: 'record', base: Joi.object() });

            await expectUp(renaming(User), Own.record().pattern(/./, Own.bag().items(User)), [
                [{ a: [{ summary: 'a', bio: 'too long' }] }, { a: [{ bio: 'a' }] }],
                [{ a: [{ summary: 'too long' }] }, '400 "a[0].summary" length must be less than or equal to 5 characters long']
            ], { options: { allowUnknown: true } });
        });

        it('in text that a type of the app\'s own parses', async () => {

            const parsing = (type) => ({ type, base: Joi[type](), coerce: { from: 'string', method: (json) => ({ value: JSON.parse(json) }) } });
            const Own = Joi.extend(parsing('object'), parsing('array'));
            const Filter = Own.object({ bio: Own.string() }).meta({ resource: 'user' });

            await expectUp(renaming(Filter), Own.object({ one: Filter, many: Own.array().items(Filter) }), [
                [{ one: '{"summary":"a"}', many: '[{"summary":"b"}]' }, { one: { bio: 'a' }, many: [{ bio: 'b' }] }]
            ]);

            const coerce = (value) => (typeof value === 'string' ? { value: JSON.parse(value) } : undefined);
            const Eager = Joi.extend({ type: 'object', base: Joi.object(), coerce });

            for (const schema of [Eager.object({ by: User }), Joi.alternatives(number, Eager.object({ by: User }))]) {
                await expectUp(renaming(User), Joi.object({ json: schema }), [[{ json: '{"by":{"summary":"a"}}' }, { json: { by: { bio: 'a' } } }]]);
            }
        });

        it('and casts it, or makes an instance of it, only once it has the newest shape', async () => {

            const got = async (schema, sent) => up(await taking(renaming(User), schema), 1, sent);

            expect(await got(Joi.array().items(User).cast('set'), [{ summary: 'a' }])).to.equal(new Set([{ bio: 'a' }]));
            expect(await got(User.cast('map'), { summary: 'a' })).to.equal(new Map([['bio', 'a']]));

            const params = await got(Joi.object({ by: User }).custom(({ by }) => new URLSearchParams(by)), { by: { summary: 'a' } });
            expect(params.get('bio')).to.equal('a');
        });

        it('and falls back on its failover', async () => {

            await expectUp(renaming(User), Joi.object({ by: User.failover({ bio: 'none' }) }), [
                [{ by: { summary: 'too long' } }, { by: { bio: 'none' } }],
                [{ by: 5 }, { by: { bio: 'none' } }],
                [{ by: { summary: 'a' } }, { by: { bio: 'a' } }]
            ]);
        });

        it('and lets nothing in that only the older schema refuses, where there is a failover', async () => {

            const change = { resource: User, fields: { ...RENAME, fax: { removed: text } } };

            await expectUp(change, Joi.object({ by: User.unknown().failover({ bio: 'none' }) }), [
                [{ by: { fax: {} } }, { by: { bio: 'none' } }],
                [{ by: { fax: '5', other: 1 } }, { by: { fax: '5', other: 1 } }]
            ]);
        });

        it('and keeps a key that its pattern refuses from the handler', async () => {

            const Tags = Joi.object().pattern(/^s/, text).meta({ resource: 'user' });
            const server = await taking({ route: 'POST /in', payload: { fields: RENAME } }, Tags);

            expect(await up(server, 1, { summary: 'a' })).to.equal('400 "summary" is not allowed');
        });

        it('in a query', async () => {

            const Search = resource({ limit: number.max(10).default(5), own: Joi.forbidden().default(Joi.ref('$headers.user')) });
            const changes = [{ resource: Search, fields: { limit: { renamedFrom: 'count' } } }];
            const server = await changing(changes, [storing('/in', { query: Search })]);
            const get = (search) => send(server, `/v1/in?${search}`, { user: 'ann' });

            expect((await get('count=7')).request.app.got).to.equal({ limit: 7, own: 'ann' });

            for (const search of ['count=11', 'limit=7', 'own=bob', 'count=1&count=2']) {
                expect((await get(search)).statusCode).to.equal(400);
            }
        });

        it('after an extension has replaced request.auth or request.app', async () => {

            const serve = async (members) => {

                const method = (request, h) => {

                    members.forEach((member) => Object.assign(request, { [member]: { ...request[member] } }));
                    return h.continue;
                };

                const routes = [storing('POST /in', { payload: User.unknown(), ext: { onPostAuth: { method } } })];
                return await changing([renaming(User)], routes);
            };

            for (const member of ['auth', 'app']) {
                const server = await serve([member]);

                expect(await up(server, 1, { summary: 'a' })).to.equal({ bio: 'a' });
                expect(await up(server, 1, { summary: 'too long' })).to.startWith('400');
            }

            const server = await serve(['auth', 'app']);

            expect(await up(server, 1, { summary: 'too long' })).to.startWith('500');
            expect(server.app.logs.at(-1)).to.contain('Do not replace both request.auth and request.app');
            expect(await up(server, 4, { bio: 'a' })).to.equal({ bio: 'a' });
        });
    });

    describe(`with joi ${Joi.version}, a default in an old request`, () => {

        it('has the newest shape, and is not converted', async () => {

            await expectUp(renaming(User), Joi.object({ by: User.default({ bio: 'none' }) }), [[{}, { by: { bio: 'none' } }]]);

            const Price = resource({ cents: number.default(250) });

            await expectUp({ resource: Price, fields: { cents: { renamedFrom: 'euros', up: (euros) => euros * 100 } } }, Price, [
                [{}, { cents: 250 }],
                [{ euros: '3' }, { cents: 300 }]
            ]);
        });

        it('may come from the context, or be the whole of an empty body', async () => {

            const Note = resource({ owner: Joi.forbidden().default(Joi.ref('$auth.credentials.id')), pinned: Joi.boolean().default(false) });

            await expectUp({ resource: Note, fields: { owner: { added: true }, pinned: { added: true } } }, Note.empty(null).default(), [
                [{}, { owner: 'ann', pinned: false }],
                [null, { owner: 'ann', pinned: false }],
                [{ owner: 'bob' }, '400 "owner" is not allowed']
            ]);
        });

        it('that makes an object leaves room for a fill', async () => {

            const Note = resource({ lang: text.required() });
            const change = { resource: Note, fields: { lang: { added: true, fill: 'en' } } };

            await expectUp(change, Joi.object({ note: Note.default() }), [[{}, { note: { lang: 'en' } }]]);
            await expectUp(change, Note.empty(null).default(), [[null, { lang: 'en' }]]);
        });

        it('of a newer version does not go through that version\'s up', async () => {

            const Price = resource({ cents: number.default(250) });

            await expectUp([
                { resource: Price, fields: { cents: { added: true } }, up: same },
                { version: 3, resource: Price, fields: { cents: { up: (euros) => euros * 100 } } }
            ], Price, [[{}, { cents: 250 }]]);
        });

        it('that joi makes is there for a whole up, unless its field is forbidden', async () => {

            const Note = resource({ keys: text, style: Joi.object({ size: number.default(1) }).default(), id: Joi.forbidden().default(() => 7) });
            const change = { resource: Note, up: (note) => ({ ...note, keys: Object.keys(note).join() }) };

            await expectUp(change, Note, [[{}, { keys: 'style', style: { size: 1 }, id: 7 }]]);
        });

        it('is there for a whole up, unless the route wants none', async () => {

            const Note = resource({ title: text.default('new'), size: number.default(1), tag: text.default(() => 'made') });
            const change = { resource: Note, fields: { size: { added: true } }, up: (note) => ({ title: Object.values(note).sort().join() || 'none' }) };

            await expectUp(change, Note, [[{}, { title: '1,made,new', size: 1, tag: 'made' }]]);
            await expectUp(change, Note, [[{}, { title: 'none' }]], { options: { noDefaults: true } });
        });
    });

    describe(`with joi ${Joi.version}, a fill`, () => {

        const Order = resource({ ship: Joi.boolean(), zip: text.when('ship', { is: true, then: Joi.required() }) });
        const filling = (schema, more) => ({ resource: schema, fields: { zip: { fill: '000', ...more } } });

        it('is set where a when requires the field, and only there', async () => {

            const outer = resource({ ship: Joi.boolean(), zip: text }).when('.ship', { is: true, then: Joi.object({ zip: Joi.required() }) });

            for (const [schema, more] of [[Order, {}], [Order, { added: true }], [outer, {}]]) {
                await expectUp(filling(schema, more), schema, [[{ ship: true }, { ship: true, zip: '000' }], [{ ship: false }, { ship: false }]]);
            }

            await expectUp({ ...filling(Order), up: same }, Order, [[{ ship: true }, { ship: true, zip: '000' }]]);
        });

        it('is not set where a when forbids a required field', async () => {

            const schema = resource({ ship: Joi.boolean(), zip: text.required().when('ship', { is: false, then: Joi.forbidden() }) });
            await expectUp(filling(schema), schema, [[{ ship: true }, { ship: true, zip: '000' }], [{ ship: false }, { ship: false }]]);
        });

        it('is needed for an added field that a when or the route\'s options require', async () => {

            const adding = { resource: Order, fields: { zip: { added: true } } };
            const message = /changes\[0\].*"zip" is added.*needs a "fill".*POST \/in/;

            await expect(taking(adding, Order)).to.reject(message);
            await expect(taking(adding, Order.keys({ zip: text }), { options: { presence: 'required' } })).to.reject(message);
        });

        it('is converted by its field, and fails at start-up if that refuses it', async () => {

            const Counted = resource({ zip: number.required() });

            await expectUp(filling(Counted), Counted, [[{}, { zip: 0 }]]);
            await expect(taking(filling(Counted, { fill: 'none' }), Counted)).to.reject(/changes\[0\].*"zip" refuses its "fill".*POST \/in/);
        });

        it('is checked at start-up without the references of its field', async () => {

            const zip = Joi.object({
                a: number.min(Joi.ref('...least')).invalid(0, Joi.ref('b')).default(Joi.ref('b')),
                b: Joi.valid(Joi.ref('...least')),
                c: Joi.link('#order')
            });

            const Bounded = resource({ least: number, zip: zip.required() }).id('order');

            await expectUp(filling(Bounded, { fill: { a: 2, b: 1, c: undefined } }), Bounded, [
                [{ least: 1 }, { least: 1, zip: { a: 2, b: 1, c: undefined } }],
                [{ least: 3 }, '400 "zip.b" must be [ref:...least]']
            ]);

            await expect(taking(filling(Bounded, { fill: { a: 0 } }), Bounded)).to.reject(/refuses its "fill"/);
        });

        it('takes the place of a value that counts as none', async () => {

            const Blank = resource({ zip: text.empty('').required() });

            await expectUp(filling(Blank), Blank, [
                [{ zip: '' }, { zip: '000' }],
                [{ zip: '123' }, { zip: '123' }],
                [{ zip: 1 }, '400 "zip" must be a string']
            ]);

            await expectUp(filling(Blank), Blank.fork('zip', (zip) => zip.strip()), [[{ zip: '123' }, {}]]);
        });

        it('goes through a later up, and stands beside a whole one', async () => {

            const Zip = resource({ zip: text.min(5).required() });

            await expectUp([filling(Zip), { version: 3, resource: Zip, fields: { zip: { was: text, up: (zip) => `D-${zip}` } } }], Zip, [
                [{}, { zip: 'D-000' }]
            ]);

            await expectUp({ ...filling(Zip, { fill: '00000' }), up: same }, Zip, [[{}, { zip: '00000' }]]);
        });

        it('goes with a was, whose own presence counts first', async () => {

            const Zip = resource({ zip: text.max(3).required() });

            await expectUp(filling(Zip, { was: text }), Zip, [[{}, { zip: '000' }], [{ zip: '12345' }, { zip: '12345' }]]);
            await expectUp(filling(Zip, { was: text.required() }), Zip, [[{}, '400 "zip" is required']]);
            await expectUp({ ...filling(Zip, { was: text }), up: same }, Zip, [[{}, { zip: '000' }]]);
        });

        it('is left out of a form that names no keys', async () => {

            await expectUp(filling(Order), resource(), [[{ other: 1 }, { other: 1 }]]);
        });

        it('is checked with each route\'s options', async () => {

            const Counted = resource({ zip: number.required() });
            const routes = [storing('PUT /in', { payload: Counted }), storing('POST /in', { payload: Counted, validate: { options: { convert: false } } })];

            await expect(changing([filling(Counted)], routes)).to.reject(/"zip" refuses its "fill".*POST \/in/);
        });

        it('is not for a field that a condition among alternatives leaves optional', async () => {

            const zip = Joi.alternatives().conditional('ship', { is: true, then: text.optional(), otherwise: number.optional() });
            const schema = resource({ ship: Joi.boolean(), zip });

            await expectUp(filling(schema), schema, [[{ ship: true }, { ship: true }]], { options: { presence: 'required' } });
        });

        it('may be for one of two keys with one id', async () => {

            const Place = Joi.object({ code: text }).id('place').required();
            const Trip = resource({ home: Place, zip: Place });

            await expectUp(filling(Trip, { fill: { code: 'x' } }), Trip, [[{ home: {} }, { home: {}, zip: { code: 'x' } }]]);

            const Linked = Place.keys({ near: Joi.link('#place') });
            const Tour = resource({ home: Linked, zip: Linked });

            await expect(taking(filling(Tour, { fill: {} }), Tour)).to.reject(/two schemas with the id "place"/);
        });

        it('outlasts an error() that hapi has thrown', async () => {

            const Strict = resource({ zip: text.required().error(Boom.conflict('no zip')) });
            const server = await taking(filling(Strict), Strict);

            expect(await up(server, 4, {})).to.equal('409 no zip');
            expect([await up(server, 1, {}), await up(server, 1, { zip: 1 })]).to.equal([{ zip: '000' }, '409 no zip']);
        });

        it('is not for a PATCH to a route of every method', async () => {

            const server = await changing([{ route: '* /in', payload: { fields: { zip: { fill: '000' } } } }], [storing('* /in')]);

            expect([await up(server, 1, {}, 'PUT /in'), await up(server, 1, {}, 'PATCH /in')]).to.equal([{ zip: '000' }, {}]);
            expect((await send(server, '/v1/in')).statusCode).to.equal(204);
        });
    });

    describe(`with joi ${Joi.version}, a removed field in a request`, () => {

        const removing = (removed = text) => ({ resource: User, fields: { fax: { removed } } });

        it('is held to its own schema', async () => {

            await expectUp(removing(number), User, [
                [{ fax: '5' }, { fax: 5 }],
                [{ fax: {} }, '400 "fax" must be a number'],
                [{ fax: 5, telex: 5 }, '400 "telex" is not allowed']
            ]);

            await expectUp(removing(), User, [[{ fax: '5', telex: '5' }, { fax: '5' }]], { options: { stripUnknown: true } });
            await expectUp(removing(text.strip()), User, [[{ fax: '5' }, {}]]);
        });

        it('that is required is optional in a PATCH', async () => {

            const server = await changing([removing(text.required())], ['PUT /in', 'PATCH /in'].map((name) => storing(name, { payload: User })));

            expect(await up(server, 1, { bio: 'a' }, 'PUT /in')).to.startWith('400');
            expect(await up(server, 1, { bio: 'a' }, 'PATCH /in')).to.equal({ bio: 'a' });
            expect(await up(server, 1, { fax: 5 }, 'PATCH /in')).to.startWith('400');
        });

        it('is not taken by a form that forbids it', async () => {

            const forms = [
                User.keys({ fax: Joi.forbidden() }),
                User.when('.bio', { is: 'a', then: Joi.object({ fax: Joi.forbidden() }) }),
                User.pattern(/^f/, Joi.forbidden())
            ];

            for (const form of forms) {
                await expectUp(removing(), form, [[{ bio: 'a', fax: '5' }, '400 "fax" is not allowed']]);
            }
        });

        it('is not taken by a branch that forbids it', async () => {

            const server = await taking(removing(), Joi.alternatives(User.custom(refuse), User.keys({ fax: Joi.forbidden() })));
            expect(await up(server, 1, { fax: '5' })).to.startWith('400');
        });

        it('is not taken for a later field of its name', async () => {

            const Faxed = User.keys({ fax: Joi.valid('none') });
            await expectUp([removing(), { version: 3, resource: Faxed, fields: { fax: { added: true } } }], Faxed, [[{ fax: '5' }, {}]]);
        });

        it('reaches the handler wherever the route\'s schema puts its object', async () => {

            const got = async (schema, sent) => up(await taking(removing(), schema), 1, sent);
            const user = { bio: 'a', fax: '5' };

            expect(await got(Joi.array().items(User).cast('set'), [user])).to.equal(new Set([user]));
            expect(await got(Joi.object({ user: User }).cast('map'), { user })).to.equal(new Map([['user', user]]));
            expect(await got(Joi.object({ user: User, file: Joi.binary() }), { user, file: 'a' })).to.equal({ user, file: Buffer.from('a') });

            const [first, second] = await got(User.custom((value) => Array(2).fill({ ...value })), user);
            expect(first).to.equal(user).and.to.shallow.equal(second);

            expect((await got(User.custom(Object.freeze), user)).bio).to.equal('a');
        });

        it('does not count against a limit on keys, or make two objects differ', async () => {

            await expectUp(removing(), User.max(1), [[{ bio: 'a', fax: '5' }, { bio: 'a', fax: '5' }]]);
            await expectUp(removing(), Joi.array().items(User).unique(), [[[{ fax: '5' }, { fax: '6' }], '400 "[1]" contains a duplicate value']]);
        });

        it('does not switch off a condition on its object', async () => {

            const posts = number.when('by', { is: User.keys({ bio: Joi.valid('bot') }), then: number.max(0) });

            await expectUp(removing(), Joi.object({ by: User, posts }), [
                [{ by: { bio: 'bot', fax: '5' }, posts: 1 }, '400 "posts" must be less than or equal to 0']
            ]);

            await expectUp(removing(), Joi.array().items(User).has(User), [[[{ fax: '5' }], [{ fax: '5' }]]]);
        });
    });

    describe(`with joi ${Joi.version}, an old request that is not valid`, () => {

        const trimming = { resource: User, fields: { bio: { renamedFrom: 'summary', up: (bio) => bio.trim() } } };

        it('is a 400 whatever stands where a resource should', async () => {

            const Tree = User.keys({ kids: Joi.array().items(Joi.link('#tree')) }).id('tree');
            const server = await taking({ ...trimming, up: same }, Tree);

            for (const sent of [null, 5, 'a', [], { kids: {} }, { kids: [null] }, { kids: [[]] }, { kids: [{ summary: 5 }] }, { constructor: 1 }]) {
                expect(await up(server, 1, sent)).to.startWith('400');
            }
        });

        it('is a 400 if an up fails on what a rule of the form would refuse', async () => {

            const change = { resource: User, fields: { bio: { up: (bio) => JSON.parse(bio) } } };
            const server = await taking(change, User.fork('bio', (bio) => bio.custom(refuse)));

            expect(await up(server, 1, { bio: '{' })).to.equal('400 "bio" contains an invalid value');
        });

        it('loses the items that the route strips, for either schema', async () => {

            const options = { stripUnknown: { arrays: true } };

            for (const change of [renaming(User), trimming]) {
                await expectUp(change, Joi.array().items(User), [
                    [[{ bio: 'new' }, { summary: 5 }, 5, { summary: 'a' }], [{ bio: 'a' }]]
                ], { options });

                await expectUp(change, Joi.array().items(number, User), [[['x', 1, 1, { summary: 'a' }], [1, 1, { bio: 'a' }]]], { options });
            }
        });

        it('has the newest shape if a failAction lets it through', async () => {

            const schema = User.custom(refuse);

            await expectUp(trimming, schema, [[{ summary: ' a ' }, { bio: 'a' }]], { failAction: 'ignore' });

            const failAction = (request, h) => {

                request.payload = { summary: ' b ' };
                return h.continue;
            };

            expect(await up(await taking(trimming, schema, { failAction }), 1, { summary: 'a' })).to.equal({ bio: 'b' });
        });
    });

    describe(`with joi ${Joi.version}, an up`, () => {

        it('may return what is no object', async () => {

            const Wrapped = resource({ bio: text.max(1) }).allow(null, 'none');
            const changes = (result) => ({ resource: Wrapped, fields: { bio: { was: text } }, up: () => result });

            for (const result of [null, 'none']) {
                await expectUp(changes(result), Joi.object({ by: Wrapped }), [[{ by: { bio: 'long' } }, { by: result }]]);
            }
        });

        it('of a route gets a single item as a list', async () => {

            const changes = [{ route: 'POST /in', payload: { up: (users) => [...users, {}] } }, { ...renaming(User), version: 3 }];

            await expectUp(changes, Joi.array().items(User).single(), [[{ summary: 'a' }, [{ bio: 'a' }, {}]]]);
            await expectUp(changes.map((change) => ({ ...change, version: 5 - (change.version ?? 2) })), Joi.array().items(User).single(), [[{ summary: 'a' }, [{ bio: 'a' }, {}]]]);
        });

        it('does not get text', async () => {

            const server = await taking({ resource: User, up: same }, Joi.alternatives(text, User));
            const { request } = await send(server, 'POST /v1/in', { 'content-type': 'text/plain' }, { payload: 'words' });

            expect(request.app.got).to.equal('words');
        });

        it('may get a field that a scope reads as joi converts it, but not alter it', async () => {

            const serve = (payload, change) => {

                const prepare = (server) => {

                    server.auth.scheme('anyone', () => ({ authenticate: (request, h) => h.authenticated({ credentials: { scope: ['team-1'] } }) }));
                    server.auth.strategy('anyone', 'anyone');
                };

                const auth = { strategy: 'anyone', access: { scope: 'team-{payload.team}' } };
                return changing([{ route: 'POST /in', payload: change }], [storing('POST /in', { payload, auth })], { prepare });
            };

            expect(await up(await serve(Joi.object({ team: number }), { up: same }), 1, { team: '1' })).to.equal({ team: 1 });
            expect(await up(await serve(undefined, { up: () => ({ team: 2 }) }), 1, { team: '1' })).to.startWith('500');
        });
    });
}
