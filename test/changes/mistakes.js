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
            ['the name "z" is in use', on({ a: { renamedFrom: 'z' }, z: { removed: any } })]
        ]) {
            it(`fails at registration: ${message}`, async () => {

                const err = await expect(build({ ...VERSIONS, changes: described([{}, change]) })).to.reject(/^Invalid plugin options: changes\[1] "it": /);
                expect(err.message).to.include(message);
            });
        }

        const GONE = 'a joi reference or peer rule would be left naming';

        for (const [message, change, schema = User] of [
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
                [{ route: 'POST /in', payload: { fields: ADD.fields } }, {}],
                [{ route: 'POST /in', payload: { was: () => same } }, { payload: User }]
            ]) {
                await expect(start(change, options, ['{payload.b}', '{query.a}', '{payload.other}'])).to.not.reject();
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
        await expect(changing(changes, [], { options: { enabled: false } })).to.not.reject();
    });
});
