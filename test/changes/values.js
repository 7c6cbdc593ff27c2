'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { send, v } = require('../support');
const { JOIS, both, changing, deepFreeze, down, storing, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const failAction = (request, h, err) => err;

const VALUES = { action: 'source', review: 'draft' };


for (const Joi of JOIS) {
    const resource = (keys) => Joi.object(keys).meta({ resource: 'post' });

    const State = Joi.string().valid('draft', 'review', 'action', 'live');
    const Post = resource({ state: State });
    const CHANGE = { resource: Post, fields: { state: { values: VALUES } } };

    // One field with this schema and this change

    const field = (state, change) => both([{ resource: resource({ state }), fields: { state: change } }], resource({ state }));

    const converts = async (server, version, older, newer) => {

        expect(await up(server, version, older)).to.equal(newer);
        expect(await down(server, version, deepFreeze(newer))).to.equal(older);
    };

    describe(`with joi ${Joi.version}, values`, () => {

        it('renames a value in both directions, for older clients only', async () => {

            const server = await both([CHANGE], Post);

            await converts(server, 1, { state: 'source' }, { state: 'action' });
            await converts(server, 1, { state: 'live' }, { state: 'live' });
            await converts(server, 1, {}, {});
            await converts(server, 2, { state: 'action' }, { state: 'action' });

            expect(await up(server, 2, { state: 'source' })).to.equal('400 "state" must be one of [draft, review, action, live]');
        });

        it('shows an added value as an older one, which a request keeps', async () => {

            const server = await both([CHANGE], Post);

            expect(await down(server, 1, { state: 'review' })).to.equal({ state: 'draft' });
            expect(await up(server, 1, { state: 'draft' })).to.equal({ state: 'draft' });
        });

        it('refuses a newer value, and any other, with the older list', async () => {

            const server = await both([CHANGE], Post.unknown());

            for (const state of ['action', 'review', 'constructor', '__proto__', 'toString']) {
                expect(await up(server, 1, { state })).to.equal('400 "state" must be one of [draft, source, live]');
            }

            expect(await up(server, 1, { state: ['source'] })).to.startWith('400 "state" must be');
        });

        it('gives a request the first of two keys with one older value', async () => {

            const server = await field(Joi.valid('card', 'bank'), { values: { bank: 'paid', card: 'paid' } });

            await converts(server, 1, { state: 'paid' }, { state: 'bank' });
            expect(await down(server, 1, { state: 'card' })).to.equal({ state: 'paid' });
        });

        it('swaps two values', async () => {

            const server = await field(Joi.valid('a', 'b'), { values: { a: 'b', b: 'a' } });

            await converts(server, 1, { state: 'a' }, { state: 'b' });
            await converts(server, 1, { state: 'b' }, { state: 'a' });
        });

        it('converts at depth, and in a list of resources', async () => {

            const server = await both([CHANGE], Joi.object({ page: { posts: Joi.array().items(Post) } }));
            const page = (...states) => ({ page: { posts: states.map((state) => ({ state })) } });

            await converts(server, 1, page('source', 'live'), page('action', 'live'));
            expect(await up(server, 1, page('live', 'action'))).to.equal('400 "page.posts[1].state" must be one of [draft, source, live]');
        });

        it('converts the items of a list, and keeps a unique one unique', async () => {

            const list = await field(Joi.array().items(State).single().allow(null), { values: VALUES });

            await converts(list, 1, { state: ['source', 'live'] }, { state: ['action', 'live'] });
            await converts(list, 1, { state: null }, { state: null });

            expect(await up(list, 1, { state: 'source' })).to.equal({ state: ['action'] });
            expect(await up(list, 1, { state: ['action'] })).to.equal('400 "state[0]" must be one of [draft, source, live]');
            expect(await down(list, 1, { state: ['review', 'draft'] })).to.equal({ state: ['draft', 'draft'] });

            const set = await field(Joi.array().items(State).unique().single(), { values: VALUES });

            expect(await down(set, 1, { state: ['review', 'draft', 'action'] })).to.equal({ state: ['draft', 'source'] });
            expect(await down(set, 1, { state: 'action' })).to.equal({ state: 'source' });
        });

        it('converts the branches of alternatives, and leaves an object among them alone', async () => {

            const server = await field(Joi.alternatives(State, Joi.object({ state: State })), { values: VALUES });

            await converts(server, 1, { state: 'source' }, { state: 'action' });
            await converts(server, 1, { state: { state: 'action' } }, { state: { state: 'action' } });

            expect(await up(server, 1, { state: 'action' })).to.startWith('400');
        });

        it('goes through a chain, with the names and values of each time', async () => {

            const Newest = resource({ phase: Joi.valid('c', 'new', 'x').required() });

            const server = await both([
                { version: 2, resource: Newest, fields: { state: { values: { b: 'a' }, fill: 'b' } } },
                { version: 3, resource: Newest, fields: { phase: { renamedFrom: 'state', values: { c: 'b' } } } },
                { version: 4, resource: Newest, fields: { phase: { values: { new: 'c' } } } }
            ], Newest);

            await converts(server, 1, { state: 'a' }, { phase: 'c' });
            await converts(server, 2, { state: 'b' }, { phase: 'c' });
            await converts(server, 3, { phase: 'c' }, { phase: 'c' });

            expect(await down(server, 1, { phase: 'new' })).to.equal({ state: 'a' });
            expect(await up(server, 1, {})).to.equal({ phase: 'c' });
            expect(await up(server, 1, { state: 'b' })).to.equal('400 "state" must be one of [a, x]');
            expect(await up(server, 2, { state: 'new' })).to.equal('400 "state" must be one of [b, x]');
        });

        it('stands between the functions of an earlier and a later change', async () => {

            const Newest = resource({ state: Joi.array().items(Joi.valid('action', 'live')) });
            const One = Joi.valid('action', 'live');

            const server = await both([
                { version: 2, resource: Newest, fields: { state: { was: Joi.boolean(), up: (is) => (is ? 'live' : 'source'), down: (state) => state !== 'source' } } },
                { version: 3, resource: Newest, fields: { state: { values: { action: 'source' } } } },
                { version: 4, resource: Newest, fields: { state: { was: One, up: (state) => [state], down: ([state]) => state } } }
            ], Newest);

            await converts(server, 1, { state: false }, { state: ['action'] });
            await converts(server, 2, { state: 'source' }, { state: ['action'] });

            expect(await up(server, 2, { state: 'action' })).to.equal('400 "state" must be one of [source, live]');
        });

        it('converts a field that a later version removed, or an earlier one added', async () => {

            const Newest = resource({ id: Joi.any() });

            const server = await both([
                { version: 2, resource: Newest, fields: { state: { added: true } } },
                { version: 3, resource: Newest, fields: { state: { values: VALUES } } },
                { version: 4, resource: Newest, fields: { state: { removed: State } } }
            ], Newest);

            await converts(server, 2, { state: 'source' }, { state: 'action' });

            expect(await up(server, 2, { state: 'review' })).to.startWith('400');
            expect(await down(server, 1, { state: 'action' })).to.equal({});
            expect(await down(server, 4, { state: 'action' })).to.equal({});
        });

        it('shows a whole up and down the newer values', async () => {

            const note = (post) => ({ ...post, note: post.state });
            const Noted = Post.keys({ note: Joi.string() });

            const server = await both([{ ...CHANGE, resource: Noted, up: note, down: note }], Noted);

            expect(await up(server, 1, { state: 'source' })).to.equal({ state: 'action', note: 'action' });
            expect(await down(server, 1, { state: 'action' })).to.equal({ state: 'source', note: 'action' });
        });

        it('changes the type, with was', async () => {

            const server = await field(Joi.string().valid('on', 'off'), { was: Joi.boolean(), values: { on: true, off: false } });

            await converts(server, 1, { state: false }, { state: 'off' });

            expect(await up(server, 1, { state: 'true' })).to.equal({ state: 'on' });
            expect(await up(server, 1, { state: 'on' })).to.equal('400 "state" must be a boolean');
        });

        it('changes the type of a list without was', async () => {

            const server = await field(Joi.string().valid('low', 'high'), { values: { low: 0, high: 1 } });

            await converts(server, 1, { state: 0 }, { state: 'low' });
            expect(await up(server, 1, { state: 'low' })).to.equal('400 "state" must be one of [0, 1]');
        });

        it('keeps numbers and booleans as they are typed, though its keys are text', async () => {

            for (const [schema, change, older, newer] of [
                [Joi.valid(10, 20), { values: { 10: 1 } }, 1, 10],
                [Joi.number().strict(), { values: { 10: 1 } }, 1, 10],
                [Joi.array().items(Joi.number().strict()), { values: { 10: 1 } }, [1, 2], [10, 2]],
                [Joi.boolean().strict(), { was: Joi.string(), values: { true: 'yes', false: 'no' } }, 'no', false],
                [Joi.string(), { values: { 10: '1' } }, '1', '10'],
                [Joi.any(), { values: { 10: 1 } }, 1, 10],
                [Joi.alternatives(Joi.number(), Joi.string()), { values: { none: 0 } }, 0, 'none'],
                [Joi.any(), { values: { off: false } }, false, 'off']
            ]) {
                await converts(await field(schema, change), 1, { state: older }, { state: newer });
            }
        });

        it('is a plain mapping where the field lists nothing, and any other text stays text', async () => {

            const server = await field(Joi.string(), { values: { action: 'source', constructor: 'valueOf' } });

            await converts(server, 1, { state: 'source' }, { state: 'action' });
            await converts(server, 1, { state: 'valueOf' }, { state: 'constructor' });

            for (const state of ['__proto__', 'toString', 'hasOwnProperty']) {
                await converts(server, 1, { state }, { state });
            }
        });

        it('takes an older value that such a field would refuse as a newer one', async () => {

            await converts(await field(Joi.number().min(5), { values: { 10: 1 } }), 1, { state: 1 }, { state: 10 });
            await converts(await field(Joi.array().items(Joi.string()), { values: { low: 0 } }), 1, { state: [0, 'a'] }, { state: ['low', 'a'] });

            expect(await up(await field(Joi.number().min(5), { values: { 10: 1 } }), 1, { state: 2 })).to.startWith('400');
            expect(await up(await field(Joi.number().min(5).invalid(10), { values: { 10: 1 } }), 1, { state: 1 })).to.startWith('400');
        });

        it('converts the value that a list must have', async () => {

            const server = await field(Joi.array().items(State).has(Joi.valid('action')), { values: VALUES });

            await converts(server, 1, { state: ['live', 'source'] }, { state: ['live', 'action'] });
            expect(await up(server, 1, { state: ['live'] })).to.startWith('400');
        });

        it('converts in a form that declares no keys, for a resource or a route', async () => {

            await converts(await both([CHANGE], Joi.object().meta({ resource: 'post' })), 1, { state: 'source' }, { state: 'action' });

            const server = await both([{ route: 'POST /in', payload: { fields: CHANGE.fields } }], Joi.object());
            expect(await up(server, 1, { state: 'source' })).to.equal({ state: 'action' });
        });

        it('takes an older value in the case and with the spaces that the field allows', async () => {

            const server = await field(State.insensitive().trim(), { values: VALUES });

            expect(await up(server, 1, { state: ' SOURCE ' })).to.equal({ state: 'action' });
            expect(await up(server, 1, { state: 'ACTION' })).to.startWith('400');
        });

        it('converts a response in the case that the field allows', async () => {

            const server = await field(State.insensitive(), { values: VALUES });
            expect(await down(server, 1, { state: 'ACTION' })).to.equal({ state: 'source' });
        });

        it('runs the field\'s own function once, on the newer value', async () => {

            const seen = [];
            const server = await field(Joi.string().trim().custom((state) => seen.push(state) && `${state}!`), { values: VALUES });

            expect(await up(server, 1, { state: 'source' })).to.equal({ state: 'action!' });
            expect(seen).to.equal(['action']);
        });

        it('leaves the handler its newer default', async () => {

            expect(await up(await field(State.default('review'), { values: VALUES }), 1, {})).to.equal({ state: 'review' });
            expect(await up(await field(State.default('action'), { values: VALUES }), 1, {})).to.equal({ state: 'action' });
        });

        it('keeps a narrower form as narrow', async () => {

            for (const [state, taken, refused] of [
                [Joi.valid('draft', 'live'), { draft: 'draft' }, ['source', 'action', 'review']],
                [Joi.valid('action', 'review'), { source: 'action' }, ['draft', 'review', 'live']],
                [Joi.valid('review'), {}, ['draft', 'review']],
                [State.invalid('action'), { draft: 'draft' }, ['source', 'action']],
                [Joi.string().invalid('action', 'review'), { draft: 'draft' }, ['source', 'action', 'review']],
                [State.forbidden(), {}, ['source', 'draft']]
            ]) {
                const server = await both([CHANGE], Post.keys({ state }));

                for (const [older, newer] of Object.entries(taken)) {
                    expect(await up(server, 1, { state: older })).to.equal({ state: newer });
                }

                for (const older of refused) {
                    expect(await up(server, 1, { state: older }), older).to.startWith('400 "state"');
                }
            }
        });

        it('keeps a narrower form as narrow under was too', async () => {

            const was = Joi.valid('draft', 'source', 'live');
            const server = await both([{ resource: Post, fields: { state: { was, values: VALUES } } }], Post.keys({ state: Joi.valid('draft') }));

            expect(await up(server, 1, { state: 'draft' })).to.equal({ state: 'draft' });
            expect(await up(server, 1, { state: 'source' })).to.startWith('400 "state"');
        });

        it('holds a response to the route\'s schema, and to its redaction', async () => {

            expect(await down(await both([CHANGE], Post), 1, { state: 'source' })).to.equal(500);

            const server = await changing([CHANGE], [storing('/out', { response: resource({ state: State.strip() }), responses: { modify: true } })]);
            expect(await down(server, 1, { state: 'action' })).to.equal({});
        });

        it('is followed by a when that reads the field', async () => {

            for (const schema of [
                Post.keys({ url: Joi.string().when('state', { is: 'action', then: Joi.required(), otherwise: Joi.forbidden() }) }),
                Post.keys({ url: Joi.string().when('state', { switch: [{ is: 'action', then: Joi.required() }], otherwise: Joi.forbidden() }) }),
                Post.keys({ url: Joi.string() }).when(Joi.object({ state: 'action' }).unknown(), {
                    then: Joi.object({ url: Joi.required() }),
                    otherwise: Joi.object({ url: Joi.forbidden() })
                })
            ]) {
                const server = await both([CHANGE], schema);

                await converts(server, 1, { state: 'source', url: 'u' }, { state: 'action', url: 'u' });

                expect(await up(server, 1, { state: 'source' })).to.equal('400 "url" is required');
                expect(await up(server, 1, { state: 'live', url: 'u' })).to.equal('400 "url" is not allowed');
            }
        });

        it('converts a list that a when gives the field', async () => {

            const state = Joi.when('isNew', { is: true, then: Joi.valid('action'), otherwise: Joi.valid('live') });
            const server = await both([CHANGE], resource({ isNew: Joi.boolean(), state }));

            await converts(server, 1, { isNew: true, state: 'source' }, { isNew: true, state: 'action' });
            expect(await up(server, 1, { state: 'source' })).to.equal('400 "state" must be [live]');
        });

        it('converts a list that the object\'s own when gives the field', async () => {

            const schema = Post.keys({ isNew: Joi.boolean() }).when('.isNew', { is: true, then: Joi.object({ state: Joi.valid(Joi.override, 'action') }) });
            const server = await both([CHANGE], schema);

            await converts(server, 1, { isNew: true, state: 'source' }, { isNew: true, state: 'action' });

            expect(await up(server, 1, { isNew: true, state: 'action' })).to.equal('400 "state" must be [source]');
            expect(await up(server, 1, { isNew: true, state: 'live' })).to.equal('400 "state" must be [source]');
        });

        it('converts the field that tells alternatives apart', async () => {

            const schema = Joi.alternatives(resource({ state: Joi.valid('action'), url: Joi.string() }), resource({ state: Joi.valid('live') }));
            await converts(await both([CHANGE], schema), 1, { state: 'source', url: 'u' }, { state: 'action', url: 'u' });
        });

        it('converts a route\'s query, whose values are text', async () => {

            const query = Joi.object({ state: Joi.array().items(State).single(), level: Joi.number().valid(10, 20) });
            const fields = { state: { values: VALUES }, level: { values: { 10: 1 } } };

            const server = await changing([{ route: 'GET /q', query: { fields } }], [storing('/q', { query, validate: { failAction } })]);

            expect((await send(server, '/v1/q?state=source&state=live&level=1')).request.app.got).to.equal({ state: ['action', 'live'], level: 10 });
            expect((await send(server, '/v1/q?level=10')).result.message).to.equal('"level" must be one of [1, 20]');
        });

        it('converts one of two fields that share a schema with an id', async () => {

            const Shared = State.id('shared');
            const Both = resource({ before: Shared, state: Shared, after: Shared });
            const server = await both([{ ...CHANGE, resource: Both }], Both);

            await converts(server, 1, { before: 'action', state: 'source', after: 'action' }, { before: 'action', state: 'action', after: 'action' });

            const List = Joi.array().items(State, Joi.link('#list')).id('list');
            const Linked = resource({ before: List, state: List });

            await expect(both([{ ...CHANGE, resource: Linked }], Linked)).to.reject(/two schemas with the id "list". Give each an id of its own/);
        });

        it('converts a webhook', async () => {

            const server = await both([CHANGE], Post);
            expect(server.plugins.apiv.migrate(Post, { state: 'action' }, 1)).to.equal({ state: 'source' });
        });
    });
}


describe('values, on a route with no schema', () => {

    it('is a plain mapping, of the older value\'s type', async () => {

        const fields = { state: { values: { action: 'source' } }, level: { values: { 10: 1, top: 2 } }, is: { values: { true: false } } };
        const server = await changing([{ route: 'POST /in', payload: { fields }, response: { fields } }], [storing('POST /in')]);

        const [older, newer] = [{ state: 'source', level: [1, 2, {}], is: false }, { state: 'action', level: [10, 'top', {}], is: true }];
        const { request, result } = await send(server, 'POST /in', v(1), { payload: older, app: { reply: newer } });

        expect(request.app.got).to.equal(newer);
        expect(result).to.equal(older);
    });
});
