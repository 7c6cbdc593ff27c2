'use strict';

// The recipes of docs/changes.md on routes that redact, and what extensions see

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { send } = require('../support');
const { JOIS, REDACTING, changing, down, expectDown, expectUp, giving, storing } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const SECRETS = { password: 'secret', salt: 'secret' };


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    // Of the two secrets, one is a key with `strip`, and the other is unknown

    const guarded = (keys, name) => resource({ ...keys, password: text.strip(), isAdmin: Joi.forbidden() }, name);

    describe(`with joi ${Joi.version}, on a route that redacts, it is safe to`, () => {

        const expectSafe = async (changes, schema, { older, newest, stored = newest, sent = older }) => {

            const options = { stripUnknown: true };

            await expectDown(changes, schema, [[{ ...stored, ...SECRETS }, older], [{ ...stored, isAdmin: true }, 500]]);
            await expectUp(changes, schema, [[{ ...sent, ...SECRETS }, newest], [{ ...sent, isAdmin: true }, '400 "isAdmin" is not allowed']], { options });
        };

        it('rename, add, require or remove a field', async () => {

            const User = guarded({ bio: text, role: text.required(), lang: text.required() });

            const changes = [
                { resource: User, fields: { about: { renamedFrom: 'summary' }, role: { added: true, fill: 'member' }, lang: { fill: 'en' } } },
                { version: 3, resource: User, fields: { bio: { renamedFrom: 'about' }, fax: { removed: text } } }
            ];

            await expectSafe(changes, User, {
                sent: { summary: 'a', fax: '5', role: 'admin' },
                newest: { bio: 'a', fax: '5', role: 'member', lang: 'en' },
                older: { summary: 'a', fax: '5', lang: 'en' }
            });
        });

        it('tighten a limit, map values, move a field, make a list and split a field', async () => {

            const Author = guarded({ given: text, family: text }, 'author');
            const seo = Joi.object({ slug: text });
            const Post = guarded({ title: text.max(5), state: Joi.valid('draft', 'review'), seo, authors: Joi.array().items(Author) }, 'post');

            const changes = [
                {
                    resource: Post,
                    fields: {
                        title: { was: text.max(80) },
                        state: { values: { review: 'draft' } },
                        'seo.slug': { movedFrom: 'slug' },
                        authors: { renamedFrom: 'author', was: Author, up: (author) => [author], down: ([author]) => author }
                    }
                },
                {
                    version: 3,
                    resource: Author,
                    fields: { given: { added: true }, family: { added: true }, name: { removed: text, from: (author) => Object.values(author).join(' ') } },
                    up: ({ name }) => ({ given: name.split(' ')[0], family: name.split(' ')[1] })
                }
            ];

            const [title, author] = ['A long title', { given: 'A', family: 'B' }];

            await expectSafe(changes, Post, {
                sent: { title, state: 'draft', slug: 'a', author: { name: 'A B', ...SECRETS } },
                newest: { title, state: 'draft', seo: { slug: 'a' }, authors: [author] },
                stored: { title, state: 'review', seo: { slug: 'a', ...SECRETS }, authors: [{ ...author, ...SECRETS }] },
                older: { title, state: 'draft', slug: 'a', author: { name: 'A B' } }
            });
        });

        it('turn a list into a page, and rename its parameter', async () => {

            const Page = Joi.object({ items: Joi.array().items(guarded({ name: text })) });

            const changes = [
                { route: 'GET /users', query: { fields: { limit: { renamedFrom: 'count' } } } },
                { version: 3, route: 'GET /users', response: { was: Joi.array(), down: (page) => page.items } }
            ];

            const server = await changing(changes, [storing('/users', { query: Joi.object({ limit: number.max(9) }), response: Page, responses: REDACTING })]);

            expect(await down(server, 1, { items: [{ name: 'a', ...SECRETS }] }, '/users?count=9')).to.equal([{ name: 'a' }]);
            expect(await down(server, 1, { items: [{ isAdmin: true }] }, '/users')).to.equal(500);
            expect(await down(server, 1, { items: [] }, '/users?count=10')).to.equal(400);
        });

        it('move a route, and map its status', async () => {

            const User = guarded({ name: text });
            const changes = [{ route: '*', status: { 201: 200 } }, { version: 3, route: 'POST /users', renamedFrom: 'POST /signup' }];
            const server = await changing(changes, [storing('POST /users', { payload: User, responses: { ...REDACTING, status: { 201: User } } })]);

            const reply = (h) => h.response({ name: 'a', ...SECRETS }).code(201);
            const signUp = (payload) => send(server, 'POST /v1/signup', {}, { payload, app: { reply } });

            const { statusCode, result } = await signUp({ name: 'a' });

            expect([statusCode, result]).to.equal([200, { name: 'a' }]);
            expect((await signUp({ isAdmin: true })).statusCode).to.equal(400);
        });

        it('wrap a response in onPreResponse', async () => {

            const onPreResponse = ({ response }, h) => h.response({ data: response.source });
            await expectDown({ route: 'GET /out', onPreResponse }, guarded({ name: text }), [[{ name: 'a', ...SECRETS }, { data: { name: 'a' } }]]);
        });
    });

    describe(`with joi ${Joi.version}, on a changed route`, () => {

        const User = resource({ bio: text, tags: Joi.array() });
        const renaming = { resource: User, fields: { bio: { renamedFrom: 'summary' } } };

        it('onPostAuth sees the payload as it came, and later extensions the newest shape', async () => {

            const seen = {};

            const noting = (point) => ({
                method: ({ payload, orig, response }, h) => {

                    seen[point] = [payload, orig.payload, response?.source].filter(Boolean);
                    return h.continue;
                }
            });

            const ext = Object.fromEntries(['onPostAuth', 'onPreHandler', 'onPostHandler', 'onPreResponse'].map((point) => [point, noting(point)]));
            const server = await changing([renaming], [storing('POST /in', { payload: User, response: User, ext })]);

            await send(server, 'POST /v1/in', {}, { payload: { summary: 'in' }, app: { reply: { bio: 'out' } } });

            expect(seen).to.equal({
                onPostAuth: [{ summary: 'in' }],
                onPreHandler: [{ bio: 'in' }, { summary: 'in' }],
                onPostHandler: [{ bio: 'in' }, { summary: 'in' }, { bio: 'out' }],
                onPreResponse: [{ bio: 'in' }, { summary: 'in' }, { summary: 'out' }]
            });
        });

        it('a json.replacer sees the older names, of which start-up warns', async () => {

            const json = { replacer: (key, value) => (key === 'bio' ? undefined : value) };
            const serve = (change, options) => changing([change], [storing('/out', { response: User, ...options })]);

            const server = await serve(renaming, { json });

            expect([await down(server, 1, { bio: 'a' }), await down(server, 4, { bio: 'a' })]).to.equal([{ summary: 'a' }, {}]);
            expect(server.app.warnings).to.have.length(1);
            expect(server.app.warnings[0]).to.startWith('GET /out has a json.replacer').and.to.contain('response.modify');

            expect((await serve(renaming, {})).app.warnings).to.equal([]);
            expect((await serve({ resource: User, fields: { bio: { added: true } } }, { json })).app.warnings).to.equal([]);
        });

        it('a change\'s onPreResponse gets text as it is', async () => {

            const onPreResponse = ({ response }, h) => h.response([response.source]);
            expect(await down(await giving({ route: 'GET /out', onPreResponse }, undefined, {}), 1, 'words')).to.equal(['words']);
        });

        it('a query\'s schema may ask whether there is a payload', async () => {

            const query = Joi.object({ dry: Joi.any().when('$payload', { is: Joi.exist(), then: Joi.forbidden() }) });
            const server = await changing([renaming], [storing('POST /in', { payload: User, query })]);

            expect((await send(server, 'POST /v1/in', {}, { payload: { summary: 'a' } })).request.payload).to.equal({ bio: 'a' });
            expect((await send(server, 'POST /v1/in?dry=1', {}, { payload: { summary: 'a' } })).statusCode).to.equal(400);
        });

        it('a mistake that comes after initialize() fails the start', async () => {

            const server = await changing([{ resource: User, fields: { bio: { added: true } } }], [storing('/out', { response: User })]);

            server.route(storing('POST /in', { payload: User.fork('bio', (bio) => bio.required()) }));
            await server.stop();
            await expect(server.initialize()).to.reject(/needs a "fill"/);
        });

        it('a change\'s onPreResponse cannot alter the handler\'s object, or its error', async () => {

            const onPreResponse = ({ response }, h) => {

                (response.isBoom ? response.output.payload : response.source).tags.push('old');
                return h.continue;
            };

            const server = await giving({ route: 'GET /out', onPreResponse }, User, {});
            const user = { tags: ['a'] };

            expect(await down(server, 1, user)).to.equal({ tags: ['a', 'old'] });
            expect(user).to.equal({ tags: ['a'] });

            const error = Boom.conflict();
            error.output.payload.tags = ['a'];

            expect((await send(server, '/v1/out', {}, { app: { reply: error } })).result.tags).to.equal(['a', 'old']);
            expect(error.output.payload.tags).to.equal(['a']);
        });
    });
}
