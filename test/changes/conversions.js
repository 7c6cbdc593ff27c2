'use strict';

// Each kind of change, in both directions

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { build, outcome, route, send, v } = require('../support');
const { JOIS, VERSIONS, both, changing, deepFreeze, described, down, storing, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

// `shapes` are one value in versions 1, 2 and so on, and the last is the newest

const expectShapes = async function (server, ...shapes) {

    for (const [index, shape] of shapes.entries()) {
        expect(await up(server, index + 1, shape), `up from ${index + 1}`).to.equal(shapes.at(-1));
        expect(await down(server, index + 1, deepFreeze(shapes.at(-1))), `down to ${index + 1}`).to.equal(shape);
    }
};


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });

    const User = resource({ id: Joi.number(), bio: Joi.string().required() });
    const RENAME = { resource: User, fields: { bio: { renamedFrom: 'summary' } } };
    const [OLD, NEW] = [{ id: 1, summary: 'a' }, { id: 1, bio: 'a' }];

    describe(`a change, with joi ${Joi.version}`, () => {

        it('renames a field', async () => {

            const server = await both([RENAME], User);

            await expectShapes(server, OLD, NEW, NEW);
            expect(await up(server, 1, NEW)).to.equal('400 "summary" is required');
            expect(await up(server, 2, OLD)).to.equal('400 "bio" is required');
        });

        it('renames twice in a row, in one version or two, and swaps names', async () => {

            const [first, second] = [{ resource: User, fields: { about: { renamedFrom: 'summary' } } }, { resource: User, fields: { bio: { renamedFrom: 'about' } } }];

            await expectShapes(await both([{ ...second, version: 3 }, first], User), OLD, { id: 1, about: 'a' }, NEW);
            await expectShapes(await both([first, second], User), OLD, NEW);
            await expectShapes(await both([{ resource: User, fields: { bio: { renamedFrom: 'id' }, id: { renamedFrom: 'bio' } } }], User), { bio: 1, id: 'a' }, NEW);
        });

        it('adds a required field, and leaves PATCH alone', async () => {

            const patch = storing('PATCH /in', { payload: User.fork('bio', (bio) => bio.optional()) });
            const server = await both([{ resource: User, fields: { bio: { added: true, fill: 'none' } } }], User, [patch]);

            await expectShapes(server, { id: 1 }, { id: 1, bio: 'none' });
            expect(await up(server, 1, NEW)).to.equal('400 "bio" is not allowed');
            expect(await up(server, 2, { id: 1 })).to.equal('400 "bio" is required');
            expect(await up(server, 1, { id: 1 }, 'PATCH /in')).to.equal({ id: 1 });
        });

        it('gives an added field the default that the handler counts on', async () => {

            const schema = resource({ a: Joi.number(), b: Joi.number().default(Joi.ref('a')), c: Joi.any() });
            const changes = [{ resource: schema, fields: { b: { added: true }, c: { added: true } } }];
            const server = await both(changes, schema, [storing('PATCH /in', { payload: schema.prefs({ noDefaults: true }) })]);

            await expectShapes(server, { a: 1 }, { a: 1, b: 1 });
            expect(await up(server, 1, {})).to.equal({});
            expect(await up(server, 1, { a: 1 }, 'PATCH /in')).to.equal({ a: 1 });
        });

        it('makes a field required, with a fill of its own for each request', async () => {

            const schema = resource({ tags: Joi.array().required(), secret: Joi.forbidden() });
            const byOption = storing('PUT /in', { payload: resource({ tags: Joi.array() }), validate: { options: { presence: 'required' } } });
            const server = await both([{ resource: schema, fields: { tags: { fill: [] }, secret: { fill: 1 } } }], schema, [byOption]);

            await expectShapes(server, { tags: ['a'] }, { tags: ['a'] });
            (await up(server, 1, {})).tags.push('changed');

            expect(await up(server, 1, {})).to.equal({ tags: [] });
            expect(await up(server, 1, {}, 'PUT /in')).to.equal({ tags: [] });
            expect(await up(server, 1, { secret: 1 })).to.equal('400 "secret" is not allowed');
            expect(await up(server, 2, {})).to.equal('400 "tags" is required');
        });

        it('removes a field, which the handler may always return', async () => {

            const server = await both([{ version: 3, resource: User, fields: { fax: { removed: Joi.number() } } }, { resource: User, fields: { fax: { renamedFrom: 'telex' } } }], Joi.array().items(User));
            const full = [{ ...NEW, fax: 5 }, NEW];

            expect(await up(server, 1, [{ ...NEW, telex: '5' }, NEW])).to.equal(full);
            expect(await up(server, 3, full)).to.equal('400 "[0].fax" is not allowed');
            expect(await Promise.all([1, 2, 3, 4].map((version) => down(server, version, full)))).to.equal([[{ ...NEW, telex: 5 }, NEW], full, [NEW, NEW], [NEW, NEW]]);
        });

        it('tells a removed field from a later one of its name, and from a form that still has it', async () => {

            const schema = resource({ x: Joi.string() });
            const reused = await both([{ resource: schema, fields: { x: { removed: Joi.number() } } }, { version: 3, resource: schema, fields: { x: { added: true } } }], schema);

            expect(await Promise.all([2, 3].map((version) => down(reused, version, { x: 'new' })))).to.equal([{}, { x: 'new' }]);

            const kept = await both([{ resource: resource({}), fields: { x: { removed: Joi.number() } } }], schema);
            await expectShapes(kept, { x: 'kept' }, { x: 'kept' });
        });

        it('keeps a resource in a removed field in the newest shape for the handler', async () => {

            const Team = resource({ name: Joi.string() }, 'team');
            const server = await both([
                { resource: Team, fields: { lead: { removed: User } }, version: 3 },
                { resource: User, fields: { fax: { removed: Joi.any() } } },
                { ...RENAME, version: 4 }
            ], Team);

            expect(await up(server, 2, { lead: OLD })).to.equal({ lead: NEW });
            expect(await Promise.all([1, 2, 3].map((version) => down(server, version, { lead: { ...NEW, fax: 1 } })))).to.equal([{ lead: { ...OLD, fax: 1 } }, { lead: OLD }, {}]);
        });

        it('tightens a limit, and each form keeps its presence', async () => {

            const schema = resource({ name: Joi.string().max(3).required(), note: Joi.string().required() });
            const patch = storing('PATCH /in', { payload: schema.fork(['name', 'note'], (key) => key.optional()) });
            const server = await both([{ resource: schema, fields: { name: { was: Joi.string().max(5) }, note: { was: Joi.string().optional() } } }], schema, [patch]);

            expect(await up(server, 1, { name: 'abcde' })).to.equal({ name: 'abcde' });
            expect(await up(server, 1, {})).to.equal('400 "name" is required');
            expect(await up(server, 1, {}, 'PATCH /in')).to.equal({});
            expect(await up(server, 2, { name: 'abcde', note: 'n' })).to.startWith('400 "name" length');
            expect(await Promise.all([1, 2].map((version) => down(server, version, { name: 'abcde', note: 'n' })))).to.equal([{ name: 'abcde', note: 'n' }, 500]);
        });

        it('widens an enum, and skips null and an absent field', async () => {

            const schema = resource({ state: Joi.valid('on', 'off', 'paused', null) });
            const state = { was: Joi.valid('ON', 'OFF', null), up: (value) => value.toLowerCase(), down: (value) => (value === 'paused' ? 'OFF' : value.toUpperCase()) };
            const server = await both([{ resource: schema, fields: { state } }], schema);

            await expectShapes(server, { state: 'ON' }, { state: 'on' });
            await expectShapes(server, { state: null }, { state: null });
            await expectShapes(server, {}, {});

            expect(await down(server, 1, { state: undefined })).to.equal({});
            expect(await down(server, 1, { state: 'paused' })).to.equal({ state: 'OFF' });
            expect(await up(server, 1, { state: 'paused' })).to.startWith('400 "state" must be one of [ON, OFF');
        });

        it('makes one value a list', async () => {

            const schema = resource({ tags: Joi.array().items(Joi.string()).label('tags') });
            const tags = { renamedFrom: 'tag', was: Joi.string(), up: (tag) => [tag], down: (list) => list.shift() };

            await expectShapes(await both([{ resource: schema, fields: { tags } }], schema), { tag: 'a' }, { tags: ['a'] });
            expect(await up(await both([{ resource: schema, fields: { tags: { renamedFrom: 'tag' } } }], schema), 1, { tag: 1 })).to.equal('400 "tag" must be an array');
        });

        it('splits a field, with up after fields and down before', async () => {

            const schema = resource({ given: Joi.string().required(), family: Joi.string(), bio: Joi.string() });

            const server = await both([{
                resource: schema,
                fields: { given: { added: true }, family: { added: true }, name: { removed: Joi.string().required() }, bio: { renamedFrom: 'summary' } },
                up: ({ name, bio }, request) => ({ given: name.split(' ')[0], family: name.split(' ')[1], bio: bio + request.method }),
                down: (user, request) => ({ ...user, name: `${user.given} ${user.family}`, bio: user.bio + request.method })
            }], schema);

            expect(await up(server, 1, { name: 'A B', summary: 'by ' })).to.equal({ given: 'A', family: 'B', bio: 'by post' });
            expect(await down(server, 1, { given: 'A', family: 'B', bio: 'by ' })).to.equal({ name: 'A B', summary: 'by get' });
        });

        it('changes a parent and its child in different versions', async () => {

            const Post = resource({ author: User, readers: Joi.array().items(User) }, 'post');
            const parent = { resource: Post, fields: { author: { renamedFrom: 'by' }, readers: { was: User, up: (one) => [one], down: ([one]) => one } } };
            const newest = { author: NEW, readers: [NEW] };

            await expectShapes(await both([parent, { ...RENAME, version: 3 }], Post), { by: OLD, readers: OLD }, { author: OLD, readers: [OLD] }, newest);
            await expectShapes(await both([{ ...parent, version: 3 }, RENAME], Post), { by: OLD, readers: OLD }, { by: NEW, readers: NEW }, newest);
        });

        it('gives a was function the schema of its own time, and keeps a new schema the same resource', async () => {

            const anew = { version: 3, resource: User, was: (user) => Joi.object({ text: user.extract('about') }), up: ({ text }) => ({ about: text }), down: ({ about }) => ({ text: about }) };
            const server = await both([{ resource: User, fields: { text: { renamedFrom: 'summary' } } }, anew, { version: 4, resource: User, fields: { bio: { renamedFrom: 'about' } } }], Joi.object({ user: User.required() }));

            await expectShapes(server, ...['summary', 'text', 'about', 'bio'].map((name) => ({ user: { [name]: 'a' } })));
            expect(await up(server, 1, {})).to.equal('400 "user" is required');

            const text = await both([{ resource: User, was: () => Joi.string(), up: (bio) => ({ bio }), down: ({ bio }) => bio }], Joi.array().items(User));
            await expectShapes(text, ['a'], [{ bio: 'a' }]);
        });

        it('changes a query parameter', async () => {

            const query = Joi.object({ limit: Joi.number().default(20), q: Joi.string() });
            const changes = [{ route: 'GET /list', query: { fields: { limit: { renamedFrom: 'count', was: Joi.number().default(10) } } } }];
            const server = await changing(changes, [storing('/list', { query })], { options: { queryParameter: 'ver' } });
            const ask = (url) => send(server, url).then(({ request, statusCode }) => request.app.got ?? statusCode);

            expect(await Promise.all(['/v1/list?count=5&q=a', '/list?ver=1', '/v1/list?limit=5', '/v2/list?limit=5', '/v2/list', '/v2/list?count=5'].map(ask)))
                .to.equal([{ limit: 5, q: 'a' }, { limit: 10 }, 400, { limit: 5 }, { limit: 20 }, 400]);

            const { request } = await send(server, '/v1/list?count=5');
            expect([Object.getPrototypeOf(request.query), { ...request.orig.query }]).to.equal([null, { count: '5' }]);
        });

        it('removes a query parameter from a route that now takes none', async () => {

            const server = await changing([{ route: 'GET /list', query: { fields: { page: { removed: Joi.number() } } } }], [route('/list', { validate: { query: false } })]);

            expect((await send(server, '/v1/list?page=2')).result.query).to.equal({ page: 2 });
            expect(await Promise.all(['/v1/list?other=2', '/v2/list?page=2'].map((url) => outcome(server, url)))).to.equal(['400', '400']);
        });

        it('turns a list into a page, with its resources brought to each version', async () => {

            const paged = { version: 3, route: 'GET /out', response: { was: Joi.array().items(User), down: (page) => page.items } };
            const wrapped = { version: 3, route: 'POST /in', payload: { was: Joi.array().items(User), up: (items) => ({ items }) } };
            const Page = Joi.object({ items: Joi.array().items(User) });

            await expectShapes(await both([RENAME, paged, wrapped], Page), [OLD], [NEW], { items: [NEW] });
            await expectShapes(await both([{ ...RENAME, version: 4 }, paged, wrapped], Page), [OLD], [OLD], { items: [OLD] }, { items: [NEW] });
        });

        it('changes an error\'s status, for older clients only, and leaves a shared error alone', async () => {

            const shared = Boom.badData('No');
            const order = [];

            const onPreResponse = ({ response }, h) => {

                order.push('older');
                Object.assign(response.output, { statusCode: 400 }).payload.statusCode = 400;
                response.output.headers.note = 'old';
                return h.continue;
            };

            const newer = { version: 3, route: 'GET /out', onPreResponse: (request, h) => order.push('newer') && h.continue };
            const server = await changing([{ route: ['GET /out', 'get /out'], onPreResponse }, newer], [storing('/out')]);
            const ask = (version) => send(server, '/out', v(version), { app: { reply: shared } }).then(({ statusCode, result, headers }) => [statusCode, result.statusCode, headers.note]);

            expect([await ask(1), await ask(2), await ask(3)]).to.equal([[400, 400, 'old'], [422, 422, undefined], [422, 422, undefined]]);
            expect(order).to.equal(['newer', 'older', 'newer']);
        });

        it('converts a webhook', async () => {

            const changes = [RENAME, { version: 3, resource: User, fields: { fax: { removed: Joi.any() } }, down: (user, request) => ({ ...user, id: request === undefined ? user.id : 0 }) }];
            const server = await build({ ...VERSIONS, changes: described(changes) });
            const event = deepFreeze({ users: [{ ...NEW, fax: 1 }] });
            const schema = Joi.object({ users: Joi.array().items(User) });
            const { migrate } = server.plugins.apiv;

            expect([1, 'v2', 3].map((version) => migrate(schema, event, version))).to.equal([{ users: [{ ...OLD, fax: 1 }] }, event, { users: [NEW] }]);
            expect(migrate(Joi.any(), event, 1)).to.shallow.equal(event);
            expect((await build(VERSIONS)).plugins.apiv.migrate(schema, event, 1)).to.shallow.equal(event);
            expect(() => migrate(schema, event, 9)).to.throw('migrate() needs a valid version, not 9');
            expect(() => migrate({}, event, 1)).to.throw('migrate() needs a joi schema');
        });
    });


    describe(`a resource, with joi ${Joi.version}`, () => {

        const Org = resource({ bio: Joi.string(), size: Joi.number().required() }, 'org');
        const ORG = { bio: 'o', size: 2 };

        // `make` builds a value around a user

        for (const [name, schema, make] of [
            ['keys', Joi.object({ a: Joi.object({ b: User }), c: User, d: User.allow(null, '') }), (user) => ({ a: { b: user }, d: null })],
            ['a form that is allowed other values', Joi.object({ d: User.allow('') }), () => ({ d: '' })],
            ['items', Joi.array().items(Joi.array().items(User)), (user) => [[user, user], []]],
            ['a list that may be null', Joi.object({ a: Joi.array().items(User).allow(null), b: Joi.array().items(User) }), (user) => ({ a: null, b: [user] })],
            ['items of several kinds', Joi.array().items(Org, Joi.number(), User.required(), Joi.boolean().forbidden()), (user) => [ORG, user, 5]],
            ['ordered items', Joi.array().ordered(Org, User).items(User), (user) => [ORG, user, user]],
            ['ordered items alone', Joi.array().ordered(User, Joi.any()), (user) => [user, NEW]],
            ['a map', Joi.object({ u1: Org }).pattern(/^u/, User).pattern(Joi.string().max(1), Org).unknown(), (user) => ({ u1: ORG, u2: user, o: ORG, other: NEW })],
            ['a map beside a key', Joi.object({ a: User }).pattern(/^o/, Org), (user) => ({ a: user, o: ORG })],
            ['alternatives', Joi.array().items(Joi.alternatives(Joi.string().custom(String), Joi.array().items(Org), Org, User)), (user) => ['a', [ORG], ORG, user]],
            ['all of several alternatives', Joi.alternatives(Joi.array().ordered(User, Joi.any()), Joi.array().ordered(Joi.any(), User)).match('all'), (user) => [user, user]],
            ['a condition on a sibling', Joi.array().items({ kind: Joi.any(), it: Joi.alternatives().conditional('kind', [{ is: 'u', then: User }, { is: 'o', then: Joi.any() }]) }), (user) => [{ kind: 'u', it: user }, { kind: 'o', it: NEW }]],
            ['a condition on the value', Joi.array().items(Joi.alternatives().try(Joi.number()).conditional(Joi.object({ size: Joi.exist() }).unknown(), { then: Org, otherwise: User })), (user) => [1, ORG, user]],
            ['a when', Joi.array().items({ n: Joi.number(), it: Joi.when('n', { is: 1, then: User, break: true }).when('n', { is: Joi.number().max(2), then: Org }) }), (user) => [{ n: 1, it: user }, { n: 1, it: user }, { n: 2, it: ORG }, { n: 3, it: NEW }]],
            ['a when on the root, the context or a mapped value', Joi.object({
                n: Joi.number(),
                in: { a: Joi.when('/n', { is: 1, then: User }), b: Joi.when('$headers.host', { is: Joi.string(), then: User }), c: Joi.when(Joi.ref('...n', { map: [[1, 'one']] }), { is: 'one', then: User }) },
                d: Joi.when(Joi.ref('n', { adjust: (n) => -n }), { is: -1, then: User })
            }), (user) => ({ n: 1, in: { a: user, b: user, c: user }, d: user })],
            ['a link to an id', Joi.object({ user: User, next: Joi.array().items(Joi.link('#node'), Joi.number()) }).id('node'), (user) => ({ user, next: [1, { next: [{ user }] }] })],
            ['a link to a key, the root or a parent', Joi.object({ user: User, a: Joi.link('/user'), b: Joi.link('..'), c: { user: User, d: Joi.link('#c') } }), (user) => ({ a: user, b: { b: { user } }, c: { d: { user } } })],
            ['a link to a shared schema', Joi.object({ a: Joi.link('#u'), b: Joi.link('#o') }).shared(Org.id('o')).shared(User.id('u')), (user) => ({ a: user, b: ORG })],
            ['a schema that extends it', Joi.array().items(User.keys({ level: Joi.number() }).meta({ resource: 'admin' }).meta('other').meta({ resource: 1 })), (user) => [{ ...user, level: 1 }]]
        ]) {
            it(`is found in ${name}`, async () => {

                await expectShapes(await both([RENAME], schema), make(OLD), make(NEW));
            });
        }

        it('is found in itself, through a link under a renamed key', async () => {

            const Comment = resource({ text: Joi.string(), replies: Joi.array().items(Joi.link('#comment')) }, 'comment').id('comment');
            const server = await both([{ resource: Comment, fields: { text: { renamedFrom: 'body' }, replies: { renamedFrom: 'kids' } }, was: (comment) => comment.required() }], Comment);

            await expectShapes(server, { body: 'a', kids: [{ kids: [{ body: 'c' }] }] }, { text: 'a', replies: [{ replies: [{ text: 'c' }] }] });
        });

        it('is found in a query, a single item, each status and an error', async () => {

            const shared = Boom.conflict();
            shared.output.payload.user = NEW;

            const status = { 201: Joi.array().items(User).single(), 202: true, 409: Joi.object({ user: User }).unknown() };
            const server = await changing([RENAME], [storing('/out', { query: User.optional().fork('bio', (bio) => bio.optional()), responses: { status, modify: false } })]);
            const ask = (reply) => send(server, '/v1/out?summary=a', {}, { app: { reply } });

            expect((await ask((h) => h.response(NEW).code(201))).result).to.equal(OLD);
            expect((await ask((h) => h.response(NEW).code(202))).result).to.equal(NEW);
            expect((await ask(NEW)).request.app.got).to.equal({ bio: 'a' });
            expect((await ask(shared)).result).to.include({ statusCode: 409, user: OLD });
            expect(shared.output.payload.user).to.equal(NEW);
        });

        it('is told from a sibling by its fields\' values, peers and the route\'s options', async () => {

            const tagged = (keys, name) => resource({ bio: Joi.string(), ...keys }, name);

            for (const [other, own, [a, b], options] of [
                [{ id: Joi.string().pattern(/^o/) }, { id: Joi.string() }, [{ id: 'o1' }, { id: 'u1' }]],
                [{ id: Joi.forbidden() }, { id: Joi.any() }, [{}, { id: 1 }]],
                [{ in: Joi.object({ x: Joi.any() }) }, { in: Joi.any() }, [{ in: {} }, { in: null }]],
                [{ in: Joi.object({}).when('bio', { then: Joi.object().unknown() }) }, { in: Joi.any() }, [{ in: { x: 1 } }, { in: 1 }]],
                [{ in: Joi.array().items(Joi.number()).single() }, { in: Joi.any() }, [{ in: 1 }, { in: 'x' }]],
                [{ in: Joi.alternatives().conditional('bio', [{ is: 'o', then: Joi.number().required(), otherwise: Joi.number() }]) }, { in: Joi.any() }, [{ in: 1 }, { in: 'x' }]],
                [{ in: Joi.object({}) }, { in: Joi.any() }, [{ in: { x: 1 } }, { in: 1 }], { stripUnknown: { objects: true } }],
                [{ in: Joi.object({}) }, { in: Joi.any() }, [{ in: { x: 1 } }, { in: 1 }], { stripUnknown: true }],
                [{ in: Joi.object().pattern(/./, Joi.number()) }, { in: Joi.object() }, [{ in: { a: 1 } }, { in: { a: 'x' } }]],
                [{ in: Joi.array().ordered(Joi.number()).items(Joi.boolean()) }, { in: Joi.array().single() }, [{ in: [1, true] }, { in: [1, 2] }]],
                [{ in: Joi.object({ x: Joi.any(), y: Joi.any() }).or('x', 'y').nand('x', 'y') }, { in: Joi.object() }, [{ in: { x: 1 } }, { in: {} }]],
                [{ in: Joi.alternatives(Joi.number(), Joi.valid(Joi.ref('bio')).invalid(Joi.ref('x'))).required() }, { in: Joi.any() }, [{ in: 1 }, {}]],
                [{ n: Joi.number().max(Joi.ref('m')).max(Joi.x('{m}')), m: Joi.any() }, { n: Joi.string() }, [{ n: 1, m: 2 }, { n: '1', m: 2 }], { convert: false, allowUnknown: true }]
            ]) {
                const schema = Joi.array().items(tagged(other, 'org'), tagged(own, 'user'));
                const server = await changing([{ ...RENAME, resource: tagged(own, 'user') }], [storing('/out', { response: schema, responses: { options } })]);

                expect(await down(server, 1, [{ ...a, bio: 'o' }, { ...b, bio: 'u' }]), JSON.stringify(b)).to.equal([{ ...a, bio: 'o' }, { ...b, summary: 'u' }]);
            }
        });

        it('is converted as the nearest branch if a response fits none', async () => {

            const schema = Joi.array().items(Org, User, Joi.array().items(User), Joi.alternatives().conditional('$query.x', { is: Joi.exist(), then: User }));
            const server = await changing([RENAME], [storing('/out', { response: Joi.object({ list: schema, one: Joi.array().items(User), if: Joi.alternatives().conditional('$query.x', { is: Joi.exist(), then: User }) }), responses: { failAction: 'ignore' } })]);

            expect(await down(server, 1, { list: [{ ...NEW, id: 'x' }, 5], one: NEW, if: NEW })).to.equal({ list: [{ ...OLD, id: 'x' }, 5], one: NEW, if: NEW });
        });

        it('is found where a when makes an object that resource', async () => {

            const schema = Joi.object({ it: Joi.object().when('$query.x', { not: Joi.exist(), then: User }) });
            await expectShapes(await both([RENAME], schema), { it: OLD }, { it: NEW });
        });

        it('may name no keys, or lack the field in one form', async () => {

            const fields = { bio: { renamedFrom: 'summary', up: (bio) => bio.trim() }, id: { renamedFrom: 'key' }, fax: { removed: Joi.number() } };

            for (const [form, older, newest] of [
                [resource(), { summary: 'a ', key: 1, fax: '1', other: 1 }, { bio: 'a', id: 1, fax: 1, other: 1 }],
                [resource().pattern(/^[bs]/, Joi.string()), { summary: 'a ', fax: '1' }, { bio: 'a', fax: 1 }],
                [resource().pattern(/^s/, Joi.string()), { summary: 'a ', fax: '1' }, '400 "summary" is not allowed'],
                [resource({ key: Joi.any() }).unknown(), { key: 1, summary: 5 }, { key: 1, summary: 5 }],
                [resource({}).unknown(), { key: 1 }, { id: 1 }]
            ]) {
                expect(await up(await both([{ resource: User, fields }], form), 1, older)).to.equal(newest);
            }

            await expectShapes(await both([RENAME], resource()), OLD, NEW);
        });

        it('is converted on a versioned route, an alias and a route outside the base', async () => {

            const out = (name, options) => storing(name, { response: User, ...options });
            const changes = [RENAME, { version: 3, resource: User, fields: { fax: { removed: Joi.any() } } }];
            const server = await changing(changes, [out('/api/v1/own', { plugins: { apiv: false } }), out('/out'), out('/b/v1/u')], { options: { basePath: '/api', fallback: true } });
            const full = { ...NEW, fax: 1 };

            await server.register({ plugin: Apiv, options: { ...VERSIONS, basePath: '/b' } });
            await server.register({ plugin: Apiv, options: { ...VERSIONS, basePath: '/c', changes: described([{ resource: User, fields: { bio: { renamedFrom: 'c' } } }]) } });
            await server.register({ plugin: Apiv, options: { ...VERSIONS, descriptor: 'joins' } });
            server.route(out('/c/u'));

            expect(await Promise.all(['/api/v1/own', '/own', '/api/v2/own', '/api/v3/own', '/out', '/b/v1/u'].map((url) => down(server, 1, full, url))))
                .to.equal([{ ...OLD, fax: 1 }, { ...OLD, fax: 1 }, full, NEW, NEW, NEW]);
            expect(await down(server, 1, NEW, '/c/u')).to.equal({ id: 1, c: 'a' });
        });
    });
}


describe('a route', () => {

    it('is added in one version and removed in another', async () => {

        const changes = [{ route: ['GET /new', 'GET /both', 'GET /u/me'], added: true }, { version: 4, route: ['GET /old/{id}', 'GET /both', 'GET /'], removed: true }];
        const server = await changing(changes, ['/', '/new', '/old/{id}', route('/both', { cors: true }), '/u/me', '/v1/u/{id}', 'POST /new']);
        const served = (url) => Promise.all([1, 2, 3, 4].map(async (version) => (await send(server, url, v(version))).statusCode));

        expect(await Promise.all(['/new', '/old/7', '/both', '/', 'POST /new'].map(served))).to.equal([[404, 200, 200, 200], [200, 200, 200, 404], [404, 200, 200, 404], [200, 200, 200, 404], [200, 200, 200, 200]]);
        expect(await outcome(server, '/v1/u/me')).to.equal('/v1/u/{id} as 1');

        const { result, headers } = await send(server, '/v4/both', { origin: 'http://a.test' });

        expect(result).to.include({ code: 'API_VERSION_NO_ROUTE', supportedVersions: [2, 3] });
        expect(headers).to.include({ 'api-version': 4, 'access-control-allow-origin': 'http://a.test' });
        expect((await send(server, 'OPTIONS /both', { origin: 'http://a.test', 'access-control-request-method': 'GET' })).headers).to.include('access-control-allow-methods');
    });

    it('is named for all its vhosts, and by a neutral alias', async () => {

        const routes = [route('/u', {}, { vhost: 'a.test' }), route('/u', {}, { vhost: 'b.test' }), route('/v2/w', { plugins: { apiv: { version: '' } } })];
        const server = await changing([{ route: ['GET /u', 'GET /w'], added: true }], routes);

        for (const [url, host] of [['/u', 'a.test'], ['/u', 'b.test'], ['/w', 'a.test']]) {
            expect([await outcome(server, url, { host }), (await send(server, url, { host, ...v(3) })).statusCode]).to.equal(['404 API_VERSION_NO_ROUTE', 200]);
        }

        await server.register({ plugin: Apiv, options: { basePath: '/w', enabled: false } });
        expect(await outcome(server, '/v3/u', { host: 'a.test' })).to.equal('/u as 3');
    });

    it('stays removed for a request that a later extension moves to it', async () => {

        const server = await changing([{ route: 'DELETE /u', removed: true }], ['POST /u', 'DELETE /u']);

        server.ext('onRequest', (request, h) => request.setMethod('DELETE') ?? h.continue);
        expect([await outcome(server, 'POST /v1/u'), await outcome(server, 'POST /v2/u')]).to.equal(['/u as 1', '404 API_VERSION_NO_ROUTE']);
    });
});


describe('a change of behaviour', () => {

    const asking = route('/ask/{version}', { handler: (request) => request.versionAtLeast(request.params.version) });

    it('is listed, and told by versionAtLeast', async () => {

        const server = await changing([{ version: 3, description: 'b' }, { version: 'v3', description: 'c' }, { version: '2', description: 'a' }], [asking]);

        expect(server.plugins.apiv.versions().map(({ changes }) => changes)).to.equal([undefined, [{ description: 'a' }], [{ description: 'b' }, { description: 'c' }], undefined]);
        expect(await Promise.all(['/v2/ask/3', '/v3/ask/3', '/v4/ask/v3'].map(async (url) => (await send(server, url)).result))).to.equal([false, true, true]);
        expect(await outcome(server, '/ask/9')).to.equal('500');
        expect(server.app.logs.at(-1)).to.endWith('versionAtLeast() needs a valid version, not 9');
    });

    it('orders labels as written, and leaves an app its own versionAtLeast', async () => {

        const server = await build({ basePath: '/', validVersions: ['zeta', 'alpha'], defaultVersion: 'zeta' }, [asking]);
        expect((await send(server, '/ask/alpha')).result).to.be.false();

        const own = await build(VERSIONS, [asking], {}, (bare) => bare.decorate('request', 'versionAtLeast', () => 'own'));
        expect((await send(own, '/ask/1')).result).to.equal('own');
    });

    it('takes a request with no version for the newest', async () => {

        const [Joi] = JOIS;
        const User = Joi.object({ bio: Joi.string() }).meta({ resource: 'user' });
        const changes = [{ version: 4, resource: User, fields: { bio: { renamedFrom: 'summary' }, fax: { removed: Joi.any() } } }, { route: 'GET /old', removed: true }];

        for (const options of [{ passiveMode: true }, { requireVersion: true, defaultVersion: undefined }]) {
            const server = await changing(changes, [asking, storing('/out', { response: User }), '/old'], { options });

            expect(await down(server, '', { bio: 'a', fax: 1 })).to.equal({ bio: 'a' });
            expect((await send(server, '/ask/4')).result).to.be.true();
            expect(await outcome(server, '/old')).to.equal('404 API_VERSION_NO_ROUTE');
        }

        expect((await send(await build({ ...VERSIONS, basePath: '/api' }, [asking]), '/ask/4', v(1))).result).to.be.true();
    });
});
