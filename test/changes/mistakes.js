'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { build, route } = require('../support');
const { JOIS, VERSIONS, both, changing, described, storing, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const same = (value) => value;


for (const [Joi, OtherJoi] of [JOIS, JOIS.toReversed()]) {
    const resource = (keys) => Joi.object(keys).meta({ resource: 'user' });
    const any = Joi.any();

    const User = resource({ a: any, b: any });
    const on = (fields, more) => ({ resource: User, fields, ...more });
    const RENAME = on({ a: { renamedFrom: 'z' } });
    const ADD = on({ a: { added: true } });

    describe(`with joi ${Joi.version}, a mistake in a change`, () => {

        for (const [message, change] of [
            ['"version" must be one of "validVersions"', { version: 9 }],
            ['"resourse" is not allowed', { resourse: User }],
            ['"fields.a.renamedfrom" is not allowed', on({ a: { renamedfrom: 'z' } })],
            ['"resource" has no name', { ...RENAME, resource: Joi.object() }],
            ['"resource" must be a joi schema', { ...RENAME, resource: { a: any } }],
            ['"resource" must be a joi object schema', { ...RENAME, resource: any.meta({ resource: 'user' }) }],
            ['"resource" needs one of "fields"', { resource: User }],
            ['"route" needs one of "payload"', { route: 'GET /u' }],
            ['"fields" needs "resource"', { route: 'GET /u', fields: RENAME.fields }],
            ['"added" needs "route"', { added: true }],
            ['[resource, route]', { ...RENAME, route: 'GET /u' }],
            ['[added, removed]', { route: 'GET /u', added: true, removed: true }],
            ['method and path', { route: '/u', added: true }],
            ['"was" must be of type function', { resource: User, was: User }],
            ['"payload.down" is not allowed', { route: 'POST /u', payload: { down: same } }],
            ['"added" conflict with forbidden peer "was"', on({ a: { added: true, was: any } })],
            ['"fields.a" must have at least 1 key', on({ a: {} })],
            ['"a" is renamed from itself', on({ a: { renamedFrom: 'a' } })],
            ['the name "z" is in use', on({ a: { renamedFrom: 'z' }, z: { removed: any } })],
            ['the name "c.d" is in use', on({ a: { movedFrom: 'c.d' }, b: { movedFrom: 'c.d' } })],
            ['"a.b" is moved from itself', on({ 'a.b': { movedFrom: 'a.b' } })],
            ['"a." must be a dotted path', on({ 'a.': { movedFrom: 'z' } })],
            ['dotted path', on({ a: { movedFrom: 'y..z' } })],
            ['"movedFrom" conflict with forbidden peer "renamedFrom"', on({ a: { movedFrom: 'y', renamedFrom: 'z' } })],
            ['"values" conflict with forbidden peer "up"', on({ a: { values: { x: 'y' }, up: same } })],
            ['"fields.a.values" must have at least 1 key', on({ a: { values: {} } })],
            ['"fields.a.values.x" must be one of [string, number, boolean]', on({ a: { values: { x: null } } })],
            ['"from" of "a" needs "was" or "removed"', on({ a: { from: same } })],
            ['"from" of "a" is for a response, so use "up" or "fill"', { route: 'POST /u', payload: { fields: { a: { was: any, from: same } } } }],
            ['"status.99" is no HTTP status. Give each newer status its older one', { route: 'GET /u', status: { 99: 200 } }],
            ['"status.201" is no HTTP status', { route: 'GET /u', status: { 201: 600 } }],
            ['"status.202" is no HTTP status', { route: 'GET /u', status: { 202: '200' } }],
            ['"status" needs "route"', { status: { 201: 200 } }],
            ['For "removed", name the routes', { route: '*', status: { 201: 200 }, removed: true }],
            ['so leave the others out', { route: ['*', 'GET /u'], status: { 201: 200 } }],
            ['"renamedFrom" is for one route, so give each a change of its own', { route: ['GET /u', 'PUT /u'], renamedFrom: 'GET /v' }],
            ['GET /u is renamed from itself', { route: 'GET /u', renamedFrom: 'GET /u' }],
            ['"renamedFrom" ({key}) and "route" ({id}) must agree. No client sees', { route: 'GET /u/{id}', renamedFrom: 'GET /v/{key}' }],
            ['"renamedFrom" (none) and "route" ({id}) must agree', { route: 'GET /u/{id}', renamedFrom: 'GET /v' }]
        ]) {
            it(`fails at registration: ${message}`, async () => {

                const err = await expect(build({ ...VERSIONS, changes: described([{}, change]) })).to.reject(/^Invalid plugin options: changes\[1] "it": /);
                expect(err.message).to.include(message);
            });
        }

        const GONE = 'a joi reference or peer rule would be left naming';

        const Listed = resource({ a: Joi.array().items(Joi.valid('x', 'y'), Joi.object()) });
        const Nested = resource({ a: { x: any, y: any }, b: any });
        const ACROSS = 'a request\'s field cannot move into or out of';

        for (const [message, change, schema = User] of [
            ['"a" has no value "z" in the newer schema. Each key of "values" is a newer value: one of [x, y]', { resource: Listed, fields: { a: { values: { z: 'x' } } } }, Listed],
            ['"a" has no value "z"', { route: 'POST /in', payload: { fields: { a: { values: { z: 'x' } } } } }, Listed],
            ['"a" is a link, so give its older schema in "was"', on({ a: { values: { x: 'y' } } }), resource({ a: Joi.link('b'), b: any })],
            ['"a.x" cannot be moved from "b", a name that is in use. Declare what became of', { resource: Nested, fields: { 'a.x': { movedFrom: 'b' } } }, Nested],
            ['"b" cannot be moved from "a.x", a name that is in use. Declare what became of', { resource: Nested, fields: { b: { movedFrom: 'a.x' } } }, Nested],
            ['no field can be moved from "b.x", as "b" is no object. Declare what became of', on({ a: { movedFrom: 'b.x' } })],
            ['"a.z" is not a field of the newer schema. If a later version renamed, moved or removed it, that later change is missing', on({ 'a.z': { movedFrom: 'z' } })],
            [`${ACROSS} "a", which has a "was" or an "up" of its own. Give those for its fields`, { resource: Nested, fields: { 'a.x': { movedFrom: 'x' }, a: { up: same } } }, Nested],
            [`${GONE} "a"`, { resource: Nested, fields: { 'a.x': { movedFrom: 'x' }, 'a.y': { movedFrom: 'y' } } }, Nested.when(Joi.object({ a: { x: 1 } }), { then: Joi.object() })],
            ['the route validates a payload, which a GET does not have, so give the older versions a route', { route: 'POST /in', renamedFrom: 'GET /in' }],
            ['If that name is in use, give the older versions a route of their own', { route: 'GET /out', renamedFrom: 'GET /status' }],
            ['"renamedFrom" must be a method, and a path after the base with no version', { route: 'GET /out', renamedFrom: 'GET /v1/out' }],
            ['"renamedFrom" must be a method, and a path after the base with no version', { route: 'GET /out', renamedFrom: 'GET /v9/out' }],
            ['there is no neutral route GET /none', { route: ['GET /out', 'GET /none'], added: true }],
            ['there is no neutral route GET /v1/own', { route: 'GET /v1/own', added: true }],
            ['there is no neutral route GET /own', { route: 'GET /own', added: true }],
            ['a GET has no "payload"', { route: 'GET /out', payload: { up: same } }],
            ['"c" is not a field', on({ c: { renamedFrom: 'z' } })],
            ['"c" is not a field', { route: 'POST /in', payload: { fields: { c: { fill: 1 } } } }],
            ['"a" is not a field', { route: 'GET /out', response: { fields: ADD.fields } }, Joi.array().items(User)],
            ['"c" is not a field', { route: 'GET /status', response: { fields: { c: { added: true } } } }],
            ['"a" is removed, but the newer schema still has it', on({ a: { removed: any } })],
            ['"a" is added and a request requires it', ADD, Joi.array().items(resource({ a: any.required() }))],
            ['"a" is added and a request requires it', { route: 'POST /in', payload: { fields: ADD.fields } }, Joi.object({ a: any }).prefs({ presence: 'required' })],
            ['"a" cannot be renamed from "b", a name that is in use', on({ a: { renamedFrom: 'b' } })],
            ['"a" cannot be renamed from "z", a name that is in use (in POST /in)', RENAME, User.keys({ z: any })],
            [`${GONE} "a"`, ADD, User.and('a', 'b')],
            [`${GONE} "a"`, ADD, User.keys({ b: Joi.ref('a') })],
            [`${GONE} "a"`, ADD, User.keys({ b: Joi.when('a', { is: 1, then: Joi.required() }) })],
            [`${GONE} "a"`, ADD, User.when(Joi.object({ a: 1 }), { then: Joi.object() })],
            [`${GONE} "a"`, ADD, User.rename('y', 'a')],
            [`${GONE} "a"`, RENAME, User.keys({ b: Joi.x('{a + 1}'), c: Joi.x('text') })],
            [`${GONE} "0.a"`, ADD, Joi.array().items(User).unique('a').sort()],
            [`${GONE} "in.a"`, { resource: User, was: () => Joi.object({ b: any }) }, Joi.object({ in: User, c: Joi.ref('in.a') })],
            ['only some rename it', RENAME, Joi.alternatives().conditional('.a', { is: 1, then: User, otherwise: Joi.object({ a: any }) })],
            ['the link ref:root:a would be left', RENAME, User.keys({ b: Joi.link('/a') })],
            ['the link ref:root:a.in would be left', RENAME, User.keys({ a: { in: any }, b: Joi.link('/a.in') })],
            ['holds the resource itself', on({ boss: { removed: User } })],
            ['"was" must return a joi schema', { resource: User, was: () => ({}) }],
            ['"was" must give a schema', { route: 'POST /in', payload: { was: () => undefined } }],
            ['Schema does not contain path c', { resource: User, was: (user) => user.extract('c') }],
            ['text', { resource: User, was: () => require('node:vm').runInThisContext('throw "text"') }],
            [`"a" is of joi ${OtherJoi.version}`, on({ a: { was: OtherJoi.any() } })]
        ]) {
            it(`fails at start-up: ${message}`, async () => {

                const routes = ['/v1/own', storing('/status', { responses: { status: { 200: User } } })];
                const err = await expect(both([change], schema, routes)).to.reject(/^Invalid changes\[0] "it": /);

                expect(err.message).to.include(message);
            });
        }

        it('fails at start-up if a scope, or a schema that is validated earlier, reads the field', async () => {

            const start = (change, options, scope) => {

                const prepare = (server) => {

                    server.auth.scheme('any', () => ({ authenticate: same }));
                    server.auth.strategy('any', 'any');
                    server.auth.default({ strategy: 'any', access: [{ entity: 'user' }, { scope }] });
                };

                return changing([change], [storing('POST /in', options)], { prepare });
            };

            const nested = Joi.object({ in: User });

            for (const [change, options, scope, read] of [
                [RENAME, { payload: User }, 'own-{payload.a}', 'a scope reads "payload.a"'],
                [RENAME, { payload: User }, '!{payload.z}', 'a scope reads "payload.z"'],
                [on({ a: { movedFrom: 'y.z' } }), { payload: User }, '{payload.y}', 'a scope reads "payload.y"'],
                [on({ a: { values: { x: 'y' } } }), { payload: User }, '{payload.a}', 'a scope reads "payload.a"'],
                [{ resource: Nested, fields: { 'a.x': { movedFrom: 'x' } } }, { payload: Joi.object({ in: Nested }) }, '{payload.in.a.x}', 'a scope reads "payload.in.a.x"'],
                [on({ a: { up: same } }), { payload: nested }, ['x', '+{params.id}-{payload.in.a}'], 'a scope reads "payload.in.a"'],
                [{ resource: User, was: () => Joi.object({}) }, { payload: nested }, '{payload.in.a}', 'a scope reads "payload.in.a"'],
                [{ route: 'POST /in', query: { fields: ADD.fields } }, {}, '{query.a}', 'a scope reads "query.a"'],
                [RENAME, { payload: User, query: Joi.object({ q: Joi.ref('$payload.a') }), auth: false }, 'x', 'a joi reference reads "payload.a"']
            ]) {
                const err = await expect(start(change, options, scope)).to.reject(/^Invalid changes\[0] "it": /);
                expect(err.message).to.include(read).and.endWith('(in POST /in)');
            }

            for (const [change, options] of [
                [RENAME, { payload: User }],
                [RENAME, { payload: nested }],
                [RENAME, { payload: User, query: Joi.object({ q: Joi.ref('$payload') }) }],
                [{ route: 'POST /in', payload: { fields: ADD.fields } }, {}],
                [{ route: 'POST /in', payload: { was: () => same } }, { payload: User }]
            ]) {
                await expect(start(change, options, ['{payload.b}', '{query.a}', '{payload.other}'])).to.not.reject();
            }
        });

        it('fails at start-up if a request\'s field moves into an object that an earlier or a later change takes over', async () => {

            const Inner = Joi.object({ x: any, y: any }).meta({ resource: 'inner' });
            const Outer = resource({ a: Inner });
            const move = { version: 3, resource: Outer, fields: { 'a.x': { movedFrom: 'x' } } };

            for (const other of [{ resource: Inner, up: same }, { resource: Inner, was: same }, { resource: Outer, fields: { a: { up: same } } }]) {
                for (const version of [2, 4]) {
                    const changes = [move, { ...other, version }];

                    await expect(both(changes, Outer)).to.reject(new RegExp(`^Invalid changes.*${ACROSS}.*in POST /in`));
                    await expect(changing(changes, [storing('/out', { response: Outer })])).to.not.reject();
                }
            }
        });

        it('is not made of a form that no older client can send, or of a link that was broken before', async () => {

            const Strict = resource({ a: any.required() });
            const routes = [storing('/out', { response: Strict }), storing('POST /new', { payload: Strict }), storing('POST /v3/own', { payload: Strict }), storing('POST /in', { payload: resource({ b: Joi.link('#none.deeper'), d: Joi.valid(Joi.ref('#local')), c: Joi.link() }) })];

            const server = await changing([ADD, { route: 'POST /new', added: true }], routes);
            expect(await up(server, 1, {})).to.equal({});
        });

        it('is found in a form that a newer route has too', async () => {

            const Strict = resource({ a: any.required() });
            const routes = [storing('POST /new', { payload: Strict }), storing('POST /old', { payload: Strict })];

            await expect(changing([ADD, { route: 'POST /new', added: true }], routes)).to.reject(/changes\[0\].*"a"/);
        });

        it('is a warning if no route uses the resource', async () => {

            const Team = Joi.object({ c: any }).meta({ resource: 'team' });
            const changes = [RENAME, { resource: Team, fields: { c: { added: true } } }, { version: 3, route: 'GET /u', response: { was: Team } }];

            expect((await changing(changes, [route('/u')])).app.warnings).to.equal(['changes[0] "it" has no effect on any route: no route\'s schemas have the resource "user"']);
        });
    });
}


describe('changes', () => {

    it('need validVersions, a list, and a description', async () => {

        await expect(build({ changes: [] })).to.reject(/"changes" needs "validVersions"/);
        await expect(build({ ...VERSIONS, changes: {} })).to.reject(/"changes" must be an array/);
        await expect(build({ ...VERSIONS, changes: [{ version: 2 }] })).to.reject('Invalid plugin options: changes[0]: "description" is required');
        await expect(build({ ...VERSIONS, changes: [null] })).to.reject('Invalid plugin options: changes[0]: "change" must be of type object');
    });

    it('name the base in which a route is not found, and do nothing when disabled', async () => {

        const changes = [{ route: 'GET /api/u', added: true }];

        await expect(changing(changes, ['/api/u'], { options: { basePath: '/api' } })).to.reject(/its path after \/api with no version/);
        await expect(changing([{ route: 'GET /u', renamedFrom: 'GET /v1/u' }], ['/api/u'], { options: { basePath: '/api' } })).to.reject(/a path after \/api with/);
        await expect(changing(changes, [], { options: { enabled: false } })).to.not.reject();
    });
});
