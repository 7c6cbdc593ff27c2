'use strict';

const { Readable } = require('node:stream');

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { build, route, send, v } = require('../support');
const { JOIS, VERSIONS, both, changing, deepFreeze, described, down, storing, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const [OLD, NEW] = [{ id: 1, summary: 'a' }, { id: 1, bio: 'a' }];
const FIELDS = { bio: { renamedFrom: 'summary' } };

const reply = (server, value, name = '/v1/out') => send(server, name, {}, { app: { reply: value } });


for (const Joi of JOIS) {
    const resource = (keys) => Joi.object(keys).meta({ resource: 'user' });

    const User = resource({ id: Joi.number(), bio: Joi.string().required() });
    const RENAME = { resource: User, fields: FIELDS };

    describe(`with joi ${Joi.version}, validation`, () => {

        it('runs conversions, defaults, custom and external rules once, in a branch too', async () => {

            const calls = [];
            const counting = (name, result) => ({ method: (value) => calls.push(name) && (result ?? value) }).method;

            const schema = resource({ bio: Joi.string().replace(/^/, '>').custom(counting('custom')).external(counting('external')), n: Joi.number().default(counting('default', 1)) });
            const changes = [{ resource: schema, fields: { about: { renamedFrom: 'summary' } } }, { version: 3, resource: schema, fields: { bio: { renamedFrom: 'about' } } }];
            const server = await both(changes, Joi.alternatives(Joi.object({ other: Joi.required() }), schema));

            expect(await up(server, 1, { summary: 'a' })).to.equal({ bio: '>a', n: 1 });
            expect(await down(server, 1, { bio: 'a' })).to.equal({ summary: 'a' });
            expect(calls).to.equal(Array(2).fill(['custom', 'default', 'external']).flat());
        });

        it('comes before up and after down, and names the client\'s fields', async () => {

            const seen = [];
            const server = await both([{ ...RENAME, up: (user) => seen.push(user) && user, down: (user) => ({ ...user, bio: user.id || user.bio }) }], User);

            expect(await up(server, 1, { summary: 5 })).to.equal('400 "summary" must be a string');
            expect(await up(server, 1, { ...OLD, id: '1' })).to.equal(NEW);
            expect(seen).to.equal([NEW]);

            expect(await down(server, 1, NEW)).to.equal(500);
            expect(server.app.logs.at(-1)).to.endWith('"summary" must be a string');
        });

        it('keeps the request\'s failAction and options', async () => {

            const trimming = { resource: User, fields: { bio: { renamedFrom: 'summary', up: (bio) => bio.trim() } } };
            const serve = (validate) => changing([trimming], [storing('POST /in', { payload: User, validate })]);

            expect(await up(await serve({}), 1, {})).to.equal('400 Invalid request payload input');
            expect(await up(await serve({ options: { stripUnknown: true } }), 1, { ...OLD, other: 1 })).to.equal(NEW);

            const failAction = (request, h, err) => Boom.badData(err.output.payload.validation.keys.join());
            expect(await up(await serve({ failAction, options: { abortEarly: false } }), 1, { id: 'x' })).to.equal('422 id,summary');

            for (const action of ['log', 'ignore', (request, h) => h.continue]) {
                const server = await serve({ failAction: action });

                expect(await up(server, 1, { ...OLD, id: 'x' })).to.equal({ ...NEW, id: 'x' });
                expect(await up(server, 1, { summary: 5 })).to.equal('400 Invalid request payload input');
                expect([await up(server, 1, null), await up(server, 1, [1]), await up(server, 2, OLD)]).to.equal([null, [1], OLD]);
            }
        });

        for (const [name, changes, response] of [['a schema', [RENAME], User], ['only a was', [{ route: 'GET /out', response: { fields: FIELDS, was: Joi.object({ id: Joi.number(), summary: Joi.string() }) } }]]]) {
            it(`keeps the response's failAction, options, sample and modify, on a route with ${name}`, async (flags) => {

                const serve = (responses) => changing(changes, [storing('/out', { response, responses })]);
                const [bad, badOld] = [{ ...NEW, id: 'x' }, { ...OLD, id: 'x' }];

                expect(await down(await serve({}), 1, bad)).to.equal(500);
                expect(await down(await serve({ failAction: 'ignore' }), 1, bad)).to.equal(badOld);
                expect(await down(await serve({ failAction: (request, h, err) => ({ key: err.details[0].path, body: request.response.source }) }), 1, bad)).to.equal({ key: ['id'], body: badOld });
                expect(await down(await serve({ options: { allowUnknown: true } }), 1, { ...NEW, id: '1', more: 1 })).to.equal({ ...OLD, id: '1', more: 1 });

                const logging = await serve({ failAction: 'log' });
                expect(await down(logging, 1, bad)).to.equal(badOld);
                expect(logging.app.logs).to.equal(['validation,response,error: "id" must be a number']);

                expect(await down(await serve({ schema: response ?? true, modify: true, options: { stripUnknown: true } }), 1, { ...NEW, id: '1', more: 1 })).to.equal(OLD);

                const { random } = Math;
                flags.onCleanup = () => Object.assign(Math, { random });

                for (const [sample, luck, expected] of [[0, 0, badOld], [50, 0.9, badOld], [50, 0.1, 500]]) {
                    const server = await serve({ schema: response ?? true, sample });

                    Math.random = () => luck;
                    expect(await down(server, 1, bad)).to.equal(expected);
                }
            });
        }

        it('leaves a route\'s schema as other plugins know it', async () => {

            const server = await both([RENAME], User);
            const [{ validate }, { response }] = [server.match('post', '/in').settings, server.match('get', '/out').settings];

            for (const schema of [validate.payload, response.schema]) {
                expect(Joi.isSchema(schema)).to.be.true();
                expect(schema.describe()).to.equal(User.describe());

                for (const options of [undefined, {}, { context: {} }, { context: { auth: {} } }]) {
                    expect(await schema.validateAsync(NEW, options)).to.equal(NEW);
                }
            }
        });
    });


    describe(`with joi ${Joi.version}, no way round a schema:`, () => {

        it('a newer name that an old client sends is dropped', async () => {

            const schema = resource({ bio: Joi.string().max(3), admin: Joi.valid(false) });
            const sent = { bio: 'too long', about: 'too long', admin: true, other: 1 };
            const changes = [{ resource: schema, fields: { about: { renamedFrom: 'summary' } } }, { version: 3, resource: schema, fields: { bio: { renamedFrom: 'about' }, admin: { added: true } } }];

            for (const options of [{ payload: schema.unknown() }, { payload: schema, validate: { options: { allowUnknown: true } } }, { payload: schema.pattern(/./, Joi.any()) }]) {
                const server = await changing(changes, [storing('POST /in', options)]);

                expect(await up(server, 1, sent)).to.equal({ other: 1 });
                expect(await up(server, 1, { ...sent, summary: 'a' })).to.equal({ other: 1, bio: 'a' });
            }

            const replaced = await both([{ route: 'POST /in', payload: { was: Joi.object({ about: Joi.string() }).unknown() } }], schema);
            expect(await up(replaced, 1, sent)).to.equal({ about: 'too long', other: 1 });
        });

        it('what a handler returns under an older name does not replace the field', async () => {

            expect(await down(await both([RENAME], User.unknown()), 1, { ...NEW, summary: 'stale' })).to.equal(OLD);
        });

        it('an up cannot alter what a scope has read', async () => {

            const prepare = (server) => {

                server.auth.scheme('any', () => ({ authenticate: (request, h) => h.authenticated({ credentials: { scope: ['user-1'] } }) }));
                server.auth.strategy('any', 'any');
            };

            const changes = [{ ...RENAME, up: (user) => Object.assign(user, user.bio === 'sly' && { id: 2 }) }];
            const server = await changing(changes, [storing('POST /in', { payload: User, auth: { strategy: 'any', scope: 'user-{payload.id}' } })], { prepare });

            expect(await up(server, 1, OLD)).to.equal(NEW);
            expect(await up(server, 1, { ...OLD, summary: 'sly' })).to.startWith('500');
            expect(server.app.logs.at(-1)).to.include('scope reads');
        });

        it('a payload that is nested too deep is a 400, whatever the failAction', async () => {

            const Node = resource({ bio: Joi.string(), next: Joi.link('#node'), file: Joi.any() }).id('node');
            const nested = (levels, name) => `${'{"next":'.repeat(levels - 1)}{"${name}":"a"}${'}'.repeat(levels - 1)}`;
            const server = await changing([RENAME], [storing('POST /in', { payload: Node, validate: { failAction: 'ignore' } })]);

            for (const [version, name] of [[1, 'summary'], [2, 'bio']]) {
                const post = (levels) => send(server, 'POST /in', v(version), { payload: nested(levels, name) });

                expect(JSON.stringify((await post(512)).request.app.got)).to.equal(nested(512, 'bio'));

                for (const levels of [513, 50000]) {
                    expect((await post(levels)).result).to.include({ statusCode: 400, message: 'The payload is nested more than 512 levels deep' });
                }
            }
        });
    });


    describe(`with joi ${Joi.version}, a reference follows a rename`, () => {

        const number = Joi.number();
        const pair = (more) => resource({ a: number, b: number, ...more });
        const fields = { a: { renamedFrom: 'z' } };

        // `good` and `bad` are in the older version's names

        for (const [name, schema, good, bad] of [
            ['and', pair().and('a', 'b'), { z: 1, b: 1 }, { b: 1 }],
            ['xor', pair().xor('a', 'b'), { z: 1 }, { z: 1, b: 1 }],
            ['with', pair().with('a', 'b').without('b', 'c'), { b: 1 }, { z: 1 }],
            ['a key', resource({ b: Joi.ref('a'), a: number }), { z: '1', b: 1 }, { z: 1, b: 2 }],
            ['invalid', pair({ b: number.invalid(Joi.ref('a'), Joi.ref('$x')) }), { z: 1, b: 2 }, { z: 1, b: 1 }],
            ['a limit', pair({ b: number.min(Joi.ref('a', { map: [[5, 0]] })) }), { z: 5, b: 1 }, { z: 2, b: 1 }],
            ['a default', pair({ b: number.default(Joi.ref('a')), c: number.min(Joi.ref('b')) }), { z: 1, c: 1 }, { z: 2, c: 1 }],
            ['when', pair({ b: number.when('a', [{ is: 1, then: Joi.required() }]) }), { z: 2 }, { z: 1 }],
            ['a when of the object', pair().when(Joi.object({ a: 1 }).unknown(), { then: Joi.object({ b: Joi.required() }), otherwise: Joi.object({ a: number.max(5) }).or('a') }), { z: 2 }, { z: 6 }],
            ['a key that only a when declares', resource({ b: number }).when('.b', { is: 1, then: Joi.object({ a: number.required() }) }), { z: 2, b: 1 }, { b: 1 }],
            ['assert', pair().assert('.a', Joi.ref('b')), { z: 1, b: 1 }, { z: 1, b: 2 }],
            ['joi\'s rename', pair({ a: number.required() }).rename('y', 'a').rename('z', 'a').rename(/^x(.)$/, Joi.x('{#1}')), { y: 1 }, {}],
            ['a child', pair({ in: { c: Joi.ref('...a') } }), { z: 1, in: { c: 1 } }, { z: 1, in: { c: 2 } }],
            ['the root', pair({ in: { c: Joi.ref('/a') } }), { z: 1, in: { c: 1 } }, { z: 1, in: { c: 2 } }],
            ['a parent', Joi.object({ in: pair(), c: Joi.ref('in.a') }).with('in.a', 'c'), { in: { z: 1 }, c: 1 }, { in: { z: 1 } }],
            ['a condition on a sibling', Joi.object({ in: pair(), c: Joi.when('in', { is: Joi.object({ a: 1 }), then: Joi.required() }) }), { in: { z: 2 } }, { in: { z: 1 } }],
            ['a condition of alternatives', Joi.alternatives().conditional(Joi.object({ a: Joi.exist() }), { then: pair().and('a'), otherwise: Joi.string() }), { z: 1 }, { b: 1 }],
            ['unique', Joi.array().items(pair()).unique('a').unique('b').unique(), [{ z: 1, b: 1 }, { z: 2, b: 2 }], [{ z: 1, b: 1 }, { z: 1, b: 2 }]],
            ['sort', Joi.array().items(pair()).sort({ by: 'a' }).strict(), [{ z: 1 }, { z: 2 }], [{ z: 2 }, { z: 1 }]],
            ['has', Joi.array().items(pair()).has(Joi.object({ a: 1 })), [{ z: 1 }], [{ z: 2 }]]
        ]) {
            it(`in ${name}`, async () => {

                const server = await both([{ resource: pair(), fields }], schema);

                expect(await up(server, 1, good)).to.equal(schema.validate(JSON.parse(JSON.stringify(good).replaceAll('z', 'a'))).value);
                expect(await up(server, 1, bad)).to.startWith('400');
            });
        }

        it('on a route, and under one id at two keys', async () => {

            const Inner = Joi.object({ c: Joi.ref('...a') }).id('inner');
            const server = await both([{ route: 'POST /in', payload: { fields } }], Joi.object({ a: number, b: Joi.ref('/a'), one: Inner, two: Inner }));

            expect(await up(server, 1, { z: 1, b: 1, two: { c: 1 } })).to.equal({ a: 1, b: 1, two: { c: 1 } });
        });

        it('or goes with the fields that it is about', async () => {

            const schema = pair({ b: Joi.ref('a'), c: number, d: number.max(Joi.ref('a')) }).and('a', 'b').when('.c', { is: 1, then: Joi.object({ a: Joi.required() }) });
            const server = await both([{ resource: schema, fields: { a: { added: true, fill: 0 }, b: { added: true }, d: { was: number } } }], schema);

            expect(await up(server, 1, { c: 2, d: 1 })).to.equal({ c: 2, d: 1 });
            expect(await up(server, 1, { c: 1, a: 1 })).to.equal('400 "a" is not allowed');
        });
    });
}


const [Joi] = JOIS;
const User = Joi.object({ id: Joi.number(), bio: Joi.string().required() }).meta({ resource: 'user' });
const RENAME = { resource: User, fields: FIELDS };
const ON_ROUTES = [{ route: 'POST /in', payload: { fields: FIELDS } }, { route: 'GET /out', response: { fields: FIELDS } }];


describe('extensions', () => {

    for (const [name, changes, schema] of [['a schema', [RENAME], User], ['none', [{ route: 'POST /in', payload: { fields: FIELDS }, response: { fields: FIELDS } }]]]) {
        it(`see the newest shape until onPreResponse, whenever they were added, on a route with ${name}`, async () => {

            const seen = [];

            const watching = (label) => {

                const method = (request, h) => seen.push([label, Object.keys(request.response?.source ?? request.payload).at(-1)].join(' ')) && h.continue;
                return { method };
            };

            const POINTS = ['onPreHandler', 'onPostHandler', 'onPreResponse'];
            const extend = (server) => POINTS.forEach((type) => server.ext({ type, ...watching(type) }));
            const ext = Object.fromEntries(POINTS.map((type) => [type, watching(type)]));

            const server = await changing(changes, [storing('POST /in', { payload: schema, response: schema, ext, pre: [watching('pre')] })], { prepare: extend });
            extend(server);

            expect((await send(server, 'POST /in', {}, { payload: OLD, app: { reply: NEW } })).result).to.equal(OLD);
            expect(seen).to.equal([...Array(3).fill('onPreHandler bio'), 'pre bio', ...Array(3).fill('onPostHandler bio'), ...Array(3).fill('onPreResponse summary')]);
        });
    }

    it('do so on a route that came before the plugin, or else a warning gives the cure', async () => {

        const seen = [];

        const prepare = (server) => {

            server.ext('onPreHandler', (request, h) => seen.push(request.payload) && h.continue);
            server.ext('onPreResponse', (request, h) => seen.push(request.response.source) && h.continue);
            server.route([storing('POST /in', { response: User }), storing('/out'), storing('/sampled', { response: User, responses: { sample: 5 } }), storing('/status')]);
        };

        const server = await changing([RENAME, ...ON_ROUTES, { route: 'GET /status', onPreResponse: () => null }], [], { prepare });

        await send(server, 'POST /in', {}, { payload: OLD, app: { reply: NEW } });

        expect(seen).to.equal([NEW, OLD]);
        expect(server.app.warnings.map((text) => text.replace(/ was added before .* before adding the route\.$/, '')).sort()).to.equal(['GET /out', 'GET /sampled', 'GET /status']);
    });

    it('see the error of a conversion, or of a change\'s onPreResponse', async () => {

        const fail = () => {

            throw 'text';
        };

        for (const [change, status, log] of [
            [{ response: { down: fail } }, 500, 'changes[0] "it": down threw: text'],
            [{ onPreResponse: () => undefined }, 500, 'changes[0] "it": onPreResponse returned nothing'],
            [{ onPreResponse: fail }, 500, 'Cannot throw non-error object'],
            [{ onPreResponse: () => Promise.reject(Boom.resourceGone()) }, 410],
            [{ onPreResponse: () => new Error('plain') }, 500, 'plain']
        ]) {
            const seen = [];
            const prepare = (server) => server.ext('onPreResponse', (request, h) => seen.push(request.response.output.statusCode) && h.continue);
            const server = await changing([{ route: 'GET /out', ...change }], [storing('/out')], { prepare });

            expect([await down(server, 1, NEW), ...seen]).to.equal([status, status]);
            expect(server.app.logs.at(-1) ?? 'none').to.endWith(log ?? 'none');
        }
    });

    it('of a change may replace the response or end the request, as in hapi', async () => {

        const wrap = (request) => ({ body: request.response.source, status: request.response.statusCode });
        const serve = (...methods) => changing(methods.map((onPreResponse) => ({ route: 'GET /out', onPreResponse })), [storing('/out')]);

        expect(await down(await serve(wrap, wrap), 1, NEW)).to.equal({ body: { body: NEW, status: 200 }, status: 200 });
        expect((await reply(await serve((request, h) => h.response('ok').code(201)), Boom.notFound())).statusCode).to.equal(201);
        expect((await reply(await serve(() => Readable.from(['streamed'], { objectMode: false })), NEW)).payload).to.equal('streamed');
        expect((await reply(await serve(wrap, (request, h) => h.close), NEW)).payload).to.equal('');

        for (const method of [() => Boom.resourceGone(), () => 'other']) {
            const stream = new Readable({ read() {} });

            await reply(await serve(method), stream);
            expect(stream.destroyed).to.be.true();
        }
    });
});


describe('the handler\'s object', () => {

    const Dated = Joi.object({ bio: Joi.string(), at: Joi.date(), meta: Joi.any() }).meta({ resource: 'user' });

    it('is not changed by a down that changes its argument', async () => {

        const mutate = (user) => {

            user.at.setUTCFullYear(1999);
            user.meta.list.push(user.meta.map.get('k') + user.meta.set.size + user.meta.bytes.fill(0).length);
            user.meta.map.clear();
            user.meta = user.meta.list;
            return user;
        };

        const make = () => ({ bio: 'a', at: new Date('2020-01-01'), meta: { list: [null], map: new Map([['k', 1]]), set: new Set([1]), bytes: Buffer.from('a') } });
        const user = make();
        const server = await both([{ resource: Dated, fields: FIELDS, down: mutate }], Joi.array().items(Dated));

        expect(await down(server, 1, [user, user])).to.equal(Array(2).fill({ summary: 'a', at: '1999-01-01T00:00:00.000Z', meta: [null, 3] }));
        expect(user).to.equal(make());
    });

    it('may be frozen, or an instance with toJSON, and stand at two places', async () => {

        class Model {
            #data;
            secret = 'hidden';

            constructor(data) {

                this.#data = data;
            }

            toJSON() {

                return this.#data;
            }
        }

        const user = deepFreeze(new Model(deepFreeze({ bio: 'a', fax: 1, at: new Date(0), meta: new Model('id') })));
        const schema = Joi.object({ one: Joi.alternatives(Joi.number(), Dated), list: Joi.array().items(Dated) });
        const value = new Model({ one: user, list: new Model([user, user]) });
        const json = { at: '1970-01-01T00:00:00.000Z', meta: 'id' };

        for (const more of [{}, { down: (copy) => copy }]) {
            const changes = [{ resource: Dated, fields: { ...FIELDS, fax: { removed: Joi.any() } }, ...more }];
            const server = await changing(changes, [storing('/out', { response: schema, responses: { options: { allowUnknown: true } } })]);

            for (const [version, expected] of [[1, { ...json, summary: 'a', fax: 1 }], [2, { ...json, bio: 'a' }]]) {
                expect(await down(server, version, value)).to.equal({ one: expected, list: [expected, expected] });

                // As in bare hapi, it is the instance that is validated, and that has a key of its own

                expect(await down(await both(changes, schema), version, value)).to.equal(500);
            }
        }

        const bare = await changing([{ route: 'GET /out', response: { fields: { ...FIELDS, fax: { removed: Joi.any() } } } }], [storing('/out')]);
        expect([await down(bare, 1, user), await down(bare, 2, user), await down(bare, 1, [NEW]), await down(bare, 2, [NEW])]).to.equal([{ ...json, summary: 'a', fax: 1 }, { ...json, bio: 'a' }, [NEW], [NEW]]);
    });

    it('keeps __proto__ and constructor as data', async () => {

        const text = (name) => `{"__proto__":{"${name}":"p"},"constructor":{"${name}":"c"}}`;
        const renamed = { resource: User, fields: FIELDS, down: (user) => user };

        const map = await changing([renamed], [storing('/out', { response: Joi.object().pattern(/./, User), responses: { sample: 0 } })]);
        expect((await reply(map, JSON.parse(text('bio')))).payload).to.equal(text('summary'));

        const server = await changing([...ON_ROUTES, { route: 'GET /out', response: { down: (body) => body } }], [route('POST /in', { payload: { protoAction: 'ignore' }, handler: ({ payload }) => payload }), storing('/out')]);

        expect((await reply(server, JSON.parse(text('bio')))).payload).to.equal(text('bio'));
        expect((await send(server, 'POST /in', {}, { payload: text('summary') })).payload).to.equal(text('summary'));
        expect({}.bio).to.be.undefined();
    });
});


describe('a response', () => {

    for (const [name, changes, response] of [['a schema', [RENAME], User], ['none', ON_ROUTES]]) {
        it(`is converted after a takeover and for HEAD, and keeps its ETag, on a route with ${name}`, async () => {

            const early = { method: (request, h) => h.response(NEW).takeover() };
            const routes = (options) => [storing('POST /in'), storing('/out', { response, ...options })];

            for (const options of [{ ext: { onPreAuth: early } }, { pre: [early] }, { ext: { onPostHandler: early } }]) {
                expect(await down(await changing(changes, routes(options)), 1, {})).to.equal(OLD);
            }

            const server = await changing(changes, routes());
            const { headers } = await reply(server, (h) => h.response(NEW).etag('a').takeover(), 'HEAD /v1/out');

            expect(headers).to.include({ 'content-length': JSON.stringify(OLD).length, etag: '"a"' });
        });
    }

    it('or a payload that is not JSON data is left alone, with a warning unless it is empty', async () => {

        const never = () => undefined;
        const changes = [{ route: 'GET /out', response: { down: never, was: Joi.object() } }, { route: ['POST /in', 'POST /stream'], payload: { up: never } }];
        const server = await changing(changes, [storing('/out'), storing('POST /in'), route('POST /stream', { payload: { output: 'stream', parse: false }, handler: ({ payload }) => payload.toArray().then(String) })]);

        for (const [value, text, warnings] of [
            ['text', 'text', 1], [Buffer.from('bytes'), 'bytes', 1], [Readable.from(['stream'], { objectMode: false }), 'stream', 1],
            [(h) => h.request.generateResponse({}, { variety: 'view', marshal: () => 'view' }), 'view', 1], ['', '', 0], [Buffer.alloc(0), '', 0], [null, '', 0]
        ]) {
            expect((await reply(server, value)).payload).to.equal(text);
            expect(server.app.logs.splice(0)).to.equal(Array(warnings).fill('apiv,warn: The response is not JSON data, so the changes to it were not applied'));
        }

        await reply(server, 'text', '/v2/out');

        for (const [name, type, payload, got] of [['POST /in', 'text/plain', 'text', 'text'], ['POST /in', 'application/octet-stream', 'a', Buffer.from('a')], ['POST /in', 'application/json', '', null], ['POST /stream', 'application/json', '{}']]) {
            const { request, statusCode } = await send(server, name, { 'content-type': type }, { payload });

            expect([statusCode < 300, request.app.got]).to.equal([true, got]);
            expect(server.app.logs.splice(0)).to.have.length(payload ? 1 : 0);
        }
    });

    it('that a down makes text is sent as text', async () => {

        const server = await changing([{ route: 'GET /out', response: { down: ({ bio }) => bio } }], [storing('/out')]);

        expect((await reply(server, NEW)).headers['content-type']).to.startWith('text/html');
        expect((await reply(server, (h) => h.response(NEW).type('text/plain'))).headers['content-type']).to.startWith('text/plain');
    });

    it('of 400 or more, or with no body, is not for the route\'s conversion', async () => {

        const status = { 102: true, 200: Joi.object({ item: User }), 204: false, 404: Joi.object({ item: Joi.any() }) };
        const server = await changing([{ route: 'GET /out', response: { was: (schema) => schema.extract('item'), down: ({ item }) => item } }], [storing('/out', { responses: { status } })]);
        const ask = async (code) => (await reply(server, (h) => h.response(code === 204 ? null : { item: NEW }).code(code))).result;

        expect([await ask(200), await ask(201), await ask(204), await ask(404), await ask(409)]).to.equal([NEW, NEW, null, { item: NEW }, { item: NEW }]);
    });
});


describe('an up or a down', () => {

    for (const [what, method, message] of [
        ['throws', () => JSON.parse('{'), 'threw: '],
        ['returns nothing', () => undefined, 'returned nothing'],
        ['returns a promise', () => Promise.reject(new Error('late')), 'returned a promise']
    ]) {
        it(`that ${what} is a 500 whose log names the change, whatever the failAction`, async () => {

            for (const [change, label] of [[{ up: method, down: method }, ''], [{ fields: { bio: { up: method, down: method } } }, ' of "bio"']]) {
                const options = { validate: { failAction: 'ignore' }, responses: { failAction: 'ignore' } };
                const server = await changing([{ resource: User, description: 'Broken', ...change }], [storing('POST /in', { payload: User, ...options }), storing('/out', { response: User, ...options })]);

                expect([await up(server, 1, NEW), await down(server, 1, NEW)]).to.equal(['500 An internal server error occurred', 500]);
                expect(server.app.logs).to.have.length(2);
                expect(server.app.logs[0]).to.include(`changes[0] "Broken": up${label} ${message}`);
                expect(server.app.logs[1]).to.include(`changes[0] "Broken": down${label} ${message}`);
            }

            expect(await up(await changing([{ route: 'POST /in', payload: { up: method } }], [storing('POST /in')]), 1, NEW)).to.startWith('500');
        });
    }
});


describe('a route with no joi schema', () => {

    const checking = (name) => {

        const validate = (value) => (typeof value[name] === 'string' ? undefined : Promise.reject(Boom.badData(`No ${name}`)));
        return validate;
    };

    it('is converted by fields alone, and filled unless it is a PATCH', async () => {

        const payload = { fields: { ...FIELDS, role: { added: true, fill: 'member' } } };
        const server = await changing([{ route: ['POST /in', 'PATCH /in', 'GET /in'], payload }], [storing('POST /in'), storing('PATCH /in'), '/in']);

        expect(await up(server, 1, { ...OLD, bio: 'sly', role: 'admin' })).to.equal({ ...NEW, role: 'member' });
        expect([await up(server, 1, OLD, 'PATCH /in'), await up(server, 1, [OLD])]).to.equal([NEW, [OLD]]);
        expect(await up(server, 2, OLD)).to.equal(OLD);
    });

    it('tells a removed field from a later one of its name', async () => {

        const changes = [{ x: { removed: Joi.any() }, y: { removed: User } }, { x: { added: true } }].map((fields, index) => ({ version: index + 2, route: 'GET /out', response: { fields } }));
        const server = await changing([...changes, { ...RENAME, version: 4 }], [storing('/out')]);

        expect(await Promise.all([1, 2, 3].map((version) => down(server, version, { x: 1, y: NEW })))).to.equal([{ y: OLD }, {}, { x: 1 }]);
    });

    it('is validated by a was, in any form that hapi takes, through an alias too', async () => {

        const rules = { summary: Joi.string().required(), id: Joi.number() };
        const compiling = (server) => server.validator({ compile: (given) => Joi.object(given).messages({ 'any.required': 'Compiled' }) });
        const failAction = (request, h, err) => err;

        for (const [was, message, prepare, validator] of [
            [Joi.object(rules), '400 "summary" is required'], [rules, '400 "summary" is required'], [rules, '400 Compiled', compiling], [rules, '400 "summary" is required', compiling, Joi],
            [{ validate: checking('summary') }, '422 No summary'], [{ validate: Joi.any(), ...rules }, '400 "summary" is required'], [() => checking('summary'), '422 No summary']
        ]) {
            const routes = [storing('POST /in', { validate: { failAction, validator }, plugins: { apiv: { prefix: 'x', version: 1 } } })];
            const server = await changing([{ route: 'POST /in', payload: { fields: FIELDS, was } }], routes, { prepare });

            expect([await up(server, 1, OLD), await up(server, 1, NEW), await up(server, 2, NEW, 'POST /x/v1/in'), await up(server, 2, {})]).to.equal([NEW, message, message, {}]);
        }
    });

    it('compiles a was with the validator of a realm around its own', async () => {

        const prepare = (server) => server.validator({ compile: (given) => Joi.object(given).messages({ 'any.required': 'Compiled' }) });
        const server = await build({ ...VERSIONS, changes: described([{ route: 'POST /in', payload: { was: { a: Joi.required() } } }]) }, [], {}, prepare);

        await server.register({ name: 'inner', register: (inner) => inner.route(storing('POST /in', { validate: { failAction: (request, h, err) => err } })) });
        expect(await up(server, 1, {})).to.equal('400 Compiled');
    });

    it('is not converted further once a conversion has failed', async () => {

        const changes = [{ route: 'GET /out', response: { fields: { bio: { renamedFrom: 'summary', down: () => undefined } } } }, { version: 3, route: 'GET /out', response: { down: () => JSON.parse('{') } }];
        const server = await changing(changes, [storing('/out', { response: checking('bio'), responses: { status: { 201: true, 400: User } } })]);

        expect(await down(server, 1, NEW)).to.equal(500);
        expect(server.app.logs.join()).to.include('changes[1]').and.to.not.include('changes[0]');
    });

    it('validates in the newest shape if its validator is not joi\'s and nothing gives the older', async () => {

        const bound = function (value) {

            return checking(this.name)(value);
        };

        for (const validator of [bound, { validate: checking('bio') }]) {
            const older = { route: 'POST /in', payload: { up: (value) => ({ summary: value.summary.trim() }) } };
            const changes = [older, ...ON_ROUTES.map((change) => ({ ...change, version: 3 })), { version: 4, route: 'POST /in', payload: { fields: { bio: { up: (bio) => `${bio}!` } } } }];
            const server = await changing(changes, [storing('POST /in', { payload: validator, bind: { name: 'bio' } }), storing('/out', { response: checking('bio') })]);

            expect([await up(server, 1, { summary: ' a' }), await up(server, 2, NEW), await up(server, 1, {}), await up(server, 3, OLD)]).to.equal([{ bio: 'a!' }, '422 No bio', '400 Invalid request payload input', '422 No bio']);
            expect([await down(server, 1, NEW), await down(server, 1, OLD)]).to.equal([OLD, 422]);
        }
    });
});


describe('a route that is added later', () => {

    const bad = storing('POST /bad', { payload: User.keys({ summary: Joi.any() }), response: User.keys({ summary: Joi.any() }) });

    it('is converted, and if it is bad fails by itself on a running server', async (flags) => {

        const server = await changing([RENAME], []);

        flags.onCleanup = () => server.stop();
        await server.start();
        server.route([bad, storing('/out', { response: User })]);

        expect([await down(server, 1, NEW), await up(server, 2, NEW, 'POST /bad')]).to.equal([OLD, '500 An internal server error occurred']);
        expect(server.app.logs.at(-1)).to.include('a name that is in use (in POST /bad)');
    });

    it('is still in time after a request or a call of versions()', async () => {

        const server = await build({ ...VERSIONS, changes: described(ON_ROUTES) }, [storing('/out')]);

        expect(server.plugins.apiv.versions()).to.have.length(4);
        expect(await down(server, 1, NEW)).to.equal(500);

        server.route(storing('POST /in'));
        expect(await down(server, 1, NEW)).to.equal(OLD);
    });

    it('gets a 500, never the newest shape, if a was fails only when it is first needed', async () => {

        let isBroken = false;

        const server = await both([{ ...RENAME, was: (schema) => (isBroken ? null : schema) }], User);

        isBroken = true;
        expect([await up(server, 1, OLD), await down(server, 1, NEW)]).to.equal(['500 An internal server error occurred', 500]);
    });
});
