'use strict';

// Edits to an app, as the differences between its documents

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { diff, openapi } = require('../../src/openapi');
const { detailsOf } = require('../../src/openapi/diff');
const { Document } = require('../../src/openapi/diff/documents');
const { Documents } = require('../../src/openapi/document');
const { build, route } = require('../support');
const { JOIS, VERSIONS, described } = require('../support/changes');
const { compile, documentOf, levelOf } = require('../support/openapi');


const { describe, it } = exports.lab = Lab.script();

const appOf = (options, { name = 'POST /u', plugin, serverOptions } = {}) => build({ ...VERSIONS, ...plugin }, [route(name, options)], serverOptions);
const written = async (...args) => documentOf(await appOf(...args), 1);
const operationOf = async (...args) => Object.values(Object.values((await written(...args)).paths).at(-1))[0];

const messagesOf = (...documents) => diff(...documents).map(({ message }) => message);


// Each row is two schemas, and the worst level from the first to the second and back

const weighs = async function (optionsOf, rows, app) {

    for (const [index, [before, after, expected]] of rows.entries()) {
        const [a, b] = [await written(optionsOf(before), app), await written(optionsOf(after), app)];

        expect([levelOf(a, b), levelOf(b, a)].join(), `${index}: ${messagesOf(a, b)}`).to.equal(expected);
        expect(messagesOf(a, b).join()).to.not.match(/x-joi|x-single|\{"/);
    }
};


for (const Joi of JOIS) {
    const [any, string, number, array] = [Joi.any(), Joi.string(), Joi.number(), Joi.array()];
    const field = (a) => Joi.object({ k: any, ...a && { a } });
    const when = (schema, then) => schema.when('k', { is: 'on', then });

    const asPayload = (payload) => ({ validate: { payload } });
    const asField = (a) => asPayload(field(a));
    const asParameter = (a) => ({ validate: { query: field(a) } });
    const asResponse = (a) => ({ response: { schema: field(a) } });
    const asSent = (a) => ({ response: { schema: field(a), modify: true } });

    describe(`an edit, in joi ${Joi.version},`, () => {

        it('to rules is harmless where a rule that only refuses leaves a request, or comes to a response', async () => {

            await weighs(asField, [
                [string.email(), string, 'safe,breaking'], [string.hex(), string, 'safe,review'], [string.hex({ byteAligned: true }), string, 'review,review'],
                [string.ip().trim(), string, 'review,review'], [string.trim().email(), string.email().trim(), 'none,none'],
                [string.custom(String).ip(), string.ip().custom(String), 'review,review'], [string.custom(String).raw(), string.custom(String), 'review,review'],
                [string.lowercase().valid('a'), string.valid('a'), 'review,review'], [string.lowercase().valid('a'), string.lowercase(), 'safe,breaking'],
                [number.valid(1), Joi.valid(1), 'review,review'], [number.valid(1), number, 'safe,breaking'], [string.max(2).truncate(), string.max(3).truncate(), 'review,review'],
                [string, array.items(string).single(), 'review,breaking'], [array.items(string), array.items(string).single(), 'safe,breaking'],
                [Joi.alternatives(number, string), Joi.alternatives(string, number), 'review,review'], [number, any, 'safe,breaking'], [string, Joi.alternatives(number, string), 'safe,breaking'],
                [string, string.error(new Error('Words')), 'none,none'], [string.error(Boom.badData()), string.error(Boom.conflict()), 'review,review'], [string, string.error(Boom.badData), 'review,review']
            ]);

            await weighs(asResponse, [[string, string.ip(), 'safe,review'], [string, string.isoDate(), 'safe,review'], [string, Joi.date(), 'safe,breaking'], [Joi.date(), Joi.date().iso(), 'safe,review'], [string.default('a'), string, 'none,none']]);
        });

        it('to what a response is sent with counts under modify', async () => {

            await weighs(asSent, [
                [string.default('a'), string, 'breaking,breaking'], [string.default('a'), string.default('b'), 'breaking,breaking'], [string, string.strip(), 'breaking,breaking'],
                [string.required(), when(string.required(), Joi.strip()), 'breaking,review'], [string.required(), when(string.required().strip(), any), 'breaking,review'], [string, string.empty(null), 'review,review'],
                [number, number.cast('string'), 'breaking,breaking'], [array, array.cast('set'), 'breaking,review'], [Joi.boolean().cast('number'), number, 'review,review']
            ]);
        });

        it('to unknown keys tells refusing, stripping and keeping them apart', async () => {

            const [closed, wider] = [field(), field(string.email())];
            const strips = (schema) => schema.prefs({ stripUnknown: true });
            const patterned = (schema) => schema.pattern(/a/i, any);

            await weighs(asPayload, [
                [closed, strips(closed), 'safe,breaking'], [closed.unknown(), strips(closed), 'review,review'], [strips(closed).unknown(), closed.unknown(), 'none,none'],
                [strips(closed), strips(wider), 'safe,breaking'], [closed.unknown(), wider.unknown(), 'safe,breaking'], [Joi.object(), strips(Joi.object()), 'none,none'],
                [patterned(closed), patterned(wider), 'breaking,breaking'], [patterned(closed).unknown(), strips(patterned(closed)), 'review,review'],
                [array.items(string), array.items(string).prefs({ stripUnknown: { arrays: true } }), 'review,review']
            ]);

            await weighs((query) => ({ validate: { query } }), [[undefined, closed, 'breaking,breaking'], [undefined, Joi.object({}).unknown(), 'none,none'], [undefined, false, 'breaking,safe']]);
        });

        it('beside a condition is seen, and only if it is one', async () => {

            const box = Joi.object({ b: string });
            const required = { is: 'on', then: Joi.required() };

            const rows = [
                [undefined, when(string, Joi.required()), 'review,breaking'], [undefined, when(string, Joi.forbidden()), 'safe,breaking'],
                [undefined, string.when('k', { switch: [required] }), 'review,breaking'], [undefined, when(string, when(any, Joi.required())), 'review,breaking'],
                [undefined, Joi.alternatives().conditional('k', { is: 'on', then: string.required(), otherwise: string }), 'review,breaking'],
                [undefined, when(string.max(1), string.max(2).required()), 'review,breaking'],
                [when(string.forbidden(), Joi.optional()), when(string, Joi.optional()), 'review,review'], [when(string.required(), Joi.optional()), when(string, Joi.optional()), 'review,review'],
                [when(Joi.valid('a', 'b'), Joi.valid('b')), when(Joi.valid('a'), Joi.valid('b')), 'review,review'], [when(string.max(2), string.max(9)), when(string.max(1), string.max(9)), 'review,review']
            ];

            await weighs(asParameter, rows);

            await weighs(asField, [
                ...rows,
                [when(box.unknown(), Joi.required()), when(box, Joi.required()), 'breaking,safe'], [when(box, Joi.required()), when(box.keys({ c: string }), Joi.required()), 'safe,breaking'],
                [when(box.unknown(), Joi.object({ d: any })), when(box, Joi.object({ d: any })), 'review,review'],
                [string.when('k', { then: Joi.allow(null), otherwise: Joi.allow('') }), string.when('k', { then: Joi.allow(''), otherwise: Joi.allow(null) }), 'review,review']
            ]);
        });

        it('to a parameter shows where its text is now read as another type', async () => {

            await weighs(asParameter, [
                [number, any, 'review,breaking'], [Joi.alternatives(number, string), Joi.alternatives(string, number), 'review,review'],
                [number, Joi.alternatives(number, string), 'safe,breaking'], [string, any, 'safe,breaking'], [array.items(string), array.items(string).single(), 'safe,breaking']
            ]);
        });

        it('to a path\'s parameters is seen in each of its forms', async () => {

            const asParams = (p) => ({ validate: { params: p && Joi.object({ p }) } });

            await weighs(asParams, [[undefined, string, 'none,none']], { name: '/u/{p}' });
            await weighs(asParams, [[undefined, string, 'breaking,safe']], { name: '/u/{p?}' });
            await weighs(asParams, [[string, string.max(3), 'breaking,safe'], [undefined, string.allow(''), 'none,none']], { name: '/u/{p*2}' });
            await weighs(asParams, [[string, string.required(), 'breaking,safe'], [string.default('a'), string.default('b'), 'breaking,breaking']], { name: '/u/{p?}' });
            await weighs(asParams, [[string, string.required(), 'breaking,safe'], [string.default('a'), string.default('b'), 'breaking,breaking']], { name: '/u/{p*}' });
            await weighs((params) => ({ validate: { params } }), [[Joi.object().pattern(/p/, any), Joi.object({ q: any }).rename('p', 'q'), 'review,review'], [any, any, 'none,none']], { name: '/u/{p}' });
        });

        it('to the case of a header is seen, as hapi has it only in lower case', () => weighs((name) => ({ validate: { headers: Joi.object({ [name]: any }).unknown() } }), [['x-a', 'X-A', 'breaking,breaking']]));

        it('to the body of a DELETE is seen, though it is optional', () => weighs(asPayload, [[undefined, field().allow(null), 'breaking,breaking']], { name: 'DELETE /u' }));

        it('to a status is compared with response.schema', async () => {

            await weighs((response) => ({ response }), [
                [{ schema: field() }, { schema: field(), status: { 201: Joi.object({ id: any }) } }, 'breaking,breaking'], [{ schema: field() }, { schema: field(), status: { 201: field() } }, 'none,none'],
                [{ schema: field() }, { status: { 200: field() } }, 'review,none'], [{ schema: field(), status: { 200: any } }, { schema: field(string), status: { 200: any } }, 'safe,breaking'],
                [{ schema: field() }, { schema: field(string), status: { 200: field() } }, 'safe,breaking']
            ]);
        });

        it('is told in words, of the alternative that was edited', async () => {

            const tell = async (...schemas) => messagesOf(await written(asField(schemas[0])), await written(asField(schemas[1]))).map((message) => message.replace(/^.*?"a" |\. [A-Z].*/g, ''));
            const either = (pattern) => Joi.alternatives(string.pattern(/^a/i), string.pattern(pattern));
            const resource = (b) => when(any, Joi.object({ b }).meta({ resource: 'r' }));

            expect(await tell(either(/^b\w/i), either(/^b\d/i))).to.equal(['no longer has the rule pattern(/^b\\w/i), and now has the rule pattern(/^b\\d/i)']);
            expect(await tell(any.custom(String, 'one'), any)).to.equal(['no longer has the rule custom(description "one", method a function)']);
            expect(await tell(resource(string), resource(number))).to.equal(['has a schema changed in its when() condition']);
            expect(await tell(array.has(string.creditCard()), array.has(string.trim()))).to.equal(['has its contains changed from (string, minLength 1, creditCard()) to (string, minLength 1, trim(enabled true))']);

            expect(await tell(any, any.when('k', { is: 1, then: Joi.object({ b: any }), otherwise: Joi.forbidden() }))).to.equal([
                'has its when() condition changed from none to (ref:k, is (required, (number, enum 1)), then (object, "b": any, additionalProperties false), otherwise (forbidden, any))'
            ]);
        });
    });

    describe(`a document, from joi ${Joi.version},`, () => {

        it('takes whatever a condition lets through, and stays exact where it only narrows', async () => {

            const inner = (b) => Joi.object({ b });

            for (const [index, [schema, taken, refused]] of [
                [when(string, Joi.allow(null)), [null], [1]], [when(string, Joi.valid('', 1, 'a')), ['', 1], [null]], [when(Joi.valid('a'), Joi.valid(null)), [null], ['b']],
                [when(string.required(), Joi.optional()), [undefined], []], [when(string.required(), Joi.valid('a')), [], [undefined]], [when(string, string.min(0)), [''], [1]],
                [when(number.min(2), number.min(1)), [1], []], [when(number.min(2), number.min(3)), [], [1]], [when(number.max(2), number.max(1)), [], [3]], [when(number.integer(), number.integer().min(1)), [], [1.5]],
                [when(string.length(1), string.length(2)), ['ab'], []], [when(number.positive(), number.negative()), [-1], []], [when(number.max(1), number.max(Joi.ref('$n'))), [2], []],
                [when(string.pattern(/a/), string.pattern(/b/).min(1)), [], ['b']], [when(array.items(string), array.items(number)), [[1]], []],
                [when(inner(any), Joi.object().unknown()), [{ c: 1 }], []], [when(inner(any), Joi.object().pattern(/c/, any)), [{ c: 1 }], []], [when(Joi.object(), inner(any)), [{ b: 1 }], []],
                [when(inner(string.required()), inner(Joi.optional())), [{}], []], [when(inner(string), inner(Joi.allow(null))), [{ b: null }], []], [when(inner(Joi.valid(1)), inner(Joi.valid(2))), [{ b: 2 }], []],
                [when(inner(inner(any)), inner(Joi.object({ c: any }))), [{ b: { c: 1 } }], []], [when(inner(string.required()), inner(string.max(1))), [], [{}]], [when(inner(any), inner(Joi.valid(1).required())), [], [{ c: 1 }]],
                [string.empty(null), [null], []], [string.empty(null).required(), [], [null]]
            ].entries()) {
                const { requestBody } = await operationOf(asField(schema));
                const takes = compile(requestBody.content['application/json'].schema);

                for (const a of [...taken, ...refused]) {
                    const value = JSON.parse(JSON.stringify({ k: 'on', a }));
                    expect([takes(value), !field(schema).validate(value, { context: { n: 2 } }).error], `${index}`).to.equal([taken.includes(a), taken.includes(a)]);
                }
            }
        });

        it('has the statuses and media types that hapi answers with', async () => {

            const summary = async (response) => Object.entries((await operationOf({ response })).responses).map(([status, { content }]) => [status, ...Object.keys(content ?? {})].join(' '));

            expect(await summary({ schema: false })).to.equal(['204', '2XX']);
            expect(await summary({ schema: false, emptyStatusCode: 200 })).to.equal(['200', '2XX']);
            expect(await summary({ schema: Joi.valid('a', null) })).to.equal(['200 text/html', '204', '2XX text/html']);
            expect(await summary({ status: { 200: Joi.alternatives(string, number, Joi.binary()) } })).to.equal(['200 application/json application/octet-stream text/html']);
        });

        it('lists only the media types that hapi reads', async () => {

            const allow = ['application/xml', 'multipart/form-data', 'text/csv'];
            const typesOf = async (payload) => Object.keys((await operationOf({ payload: { allow, ...payload } })).requestBody.content);

            expect(await typesOf({})).to.equal(['text/csv']);
            expect(await typesOf({ output: 'stream' })).to.equal(['application/xml', 'text/csv']);
            expect([await typesOf({ parse: false }), await typesOf({ override: 'text/plain' })]).to.equal([allow, allow]);
        });

        it('asks for two of a list in a query, unless the app parses it', async () => {

            const leastOf = async (a, serverOptions) => (await operationOf(asParameter(a), { serverOptions })).parameters[0].schema.minItems;

            expect([await leastOf(array), await leastOf(array.min(3)), await leastOf(array.forbidden()), await leastOf(array, { query: { parser: Object } })]).to.equal([2, 3, undefined, undefined]);
        });

        it('has one component for forms that differ only in wording', async () => {

            const User = Joi.object({ a: any }).meta({ resource: 'user' }).description('Anyone');
            const $ref = '#/components/schemas/user';

            const alike = await written(asPayload(Joi.object({ a: User, b: User.required() })));
            const worded = await written(asPayload(Joi.object({ a: User, b: User.description('The author') })));

            expect(alike.components.schemas).to.only.include('user').and.to.part.include({ user: { description: 'Anyone' } });
            expect(worded.components.schemas).to.only.include('user');
            expect(worded.paths['/v1/u'].post.requestBody.content['application/json'].schema.properties).to.equal({ a: { $ref, description: 'Anyone' }, b: { $ref, description: 'The author' } });
            expect(diff(alike, worded).map(({ level }) => level)).to.equal(['safe']);
        });
    });
}


describe('a fill', () => {

    const [Joi] = JOIS;
    const string = Joi.string();

    const user = (keys) => Joi.object(keys).meta({ resource: 'user' });
    const User = user({ role: string.required() });

    const filled = (resource, fields, ...later) => written({ validate: { payload: Joi.array().items(resource) } }, { plugin: { changes: described([{ resource, fields }, ...later]) } });
    const fillsIn = ({ paths }) => Object.values(paths['/v1/u']).map((operation) => operation['x-fill']);

    it('is no difference when it comes, and a break when it changes', async () => {

        const before = await written({ validate: { payload: Joi.array().items(user({})) } });
        const [member, admin] = await Promise.all(['member', 'admin'].map((fill) => filled(User, { role: { added: true, fill } })));
        const unused = await filled(user({ role: string }), { role: { added: true, fill: 'member' } });

        expect(diff(before, member)).to.equal([]);
        expect(messagesOf(member, admin)).to.equal(['The fill of "user.role" has changed from "member" to "admin". A request that leaves it out now means something else.']);
        expect(unused).to.equal(before);
        expect(levelOf(member, unused)).to.equal('review');
    });

    it('may take the place of a default of the same value', async () => {

        const byDefault = await written({ validate: { payload: Joi.array().items(user({ role: string.default('member') })) } });
        const [member, admin] = await Promise.all(['member', 'admin'].map((fill) => filled(User, { role: { fill } })));

        expect([levelOf(byDefault, member), levelOf(member, byDefault), levelOf(byDefault, admin)]).to.equal(['none', 'none', 'breaking']);
    });

    it('stays where it is through later changes', async () => {

        const fields = { role: { added: true, fill: 'member' } };
        const expected = await filled(User, fields);

        const Renamed = user({ rank: string.required() });
        const Without = user({});

        expect(await filled(Renamed, fields, { version: 3, resource: Renamed, fields: { rank: { renamedFrom: 'role', fill: 'admin' } } }).then(fillsIn)).to.equal(fillsIn(expected));
        const Conditional = user({ role: string.when('$admin', { then: Joi.required() }), other: string });
        const otherwise = { version: 3, resource: Conditional, fields: { other: { added: true } } };

        expect(await filled(Conditional, fields, otherwise)).to.equal(expected);
        expect(await filled(Conditional, { other: { added: true } }, { ...otherwise, fields })).to.equal(expected);
        expect(await filled(Without, fields, { version: 3, resource: Without, fields: { role: { removed: string.required() } } })).to.equal(expected);
    });

    it('is there for a route\'s own query and payload, in the versions that lack it', async () => {

        const fields = { n: { added: true, fill: new Date(0) } };
        const schema = Joi.object({ n: Joi.date().required() });
        const plugin = { changes: described([{ route: '* /u', query: { fields }, payload: { fields } }, { route: '* /u', response: { fields: { a: { added: true } } } }]) };

        const server = await appOf({ validate: { query: schema, payload: schema } }, { name: '* /u', plugin });
        const date = '1970-01-01T00:00:00.000Z';

        expect(fillsIn(openapi(server, 1)).slice(0, 2)).to.equal([{ 'query.n': date }, { 'payload.n': date, 'query.n': date }]);
        expect(JSON.stringify(openapi(server, 2))).to.not.include('x-fill');
    });
});


describe('a life', () => {

    const living = (deprecation, own) => written({ plugins: { apiv: { deprecation: own } } }, { plugin: { defaultVersion: 2, deprecations: deprecation && { 1: deprecation } } });
    const [past, longPast, soon, late] = ['2020-01-01', '2019-01-01', '2998-01-01', '2999-01-01T12:00Z'].map((sunset) => ({ sunset }));

    for (const [name, before, after, expected] of [
        ['announced', undefined, late, ['safe']],
        ['added in the past', undefined, past, ['breaking']],
        ['moved earlier', late, soon, ['breaking']],
        ['moved into the past', late, past, ['breaking']],
        ['moved later', soon, late, ['safe']],
        ['moved when it has passed', past, longPast, ['safe']],
        ['dropped', late, undefined, []]
    ]) {
        it(`has a sunset ${name} told once, of a version or of a route`, async () => {

            const levels = (...documents) => diff(...documents).filter(({ message }) => message.includes('sunset')).map(({ level, method }) => `${level} ${method}`);

            expect(levels(await living(before), await living(after))).to.equal(expected.map((level) => `${level} `));
            expect(levels(await living(undefined, before), await living(undefined, after))).to.equal(expected.map((level) => `${level} post`));
        });
    }

    it('may retire only after notice', async () => {

        const retired = await living({ ...past, retire: true });

        expect([levelOf(await living(), retired), levelOf(await living(past), retired), levelOf(retired, await living(past))]).to.equal(['breaking', 'safe', 'safe']);
    });

    it('is read from a file of format 1, which has a sunset only where it is used', async () => {

        const older = async (deprecation) => new Documents(await appOf({}, { plugin: { defaultVersion: 2, deprecations: deprecation && { 1: deprecation } } }), {}, 1).of(1);
        const retired = await older({ ...past, retire: true });

        expect([levelOf(await older(), retired), levelOf(await older(past), retired)]).to.equal(['breaking', 'safe']);
    });

    it('frees the whole version once its sunset has passed', async () => {

        const before = await written({}, { plugin: { deprecations: { 1: past } } });
        expect(messagesOf(before, await living(past))).to.have.length(1).and.to.satisfy(([message]) => message.endsWith('The version is past its sunset.'));
    });

    it('is each API\'s own, and frees the document only if it ends in all', async () => {

        const both = async (first, second) => {

            const server = await build({ ...VERSIONS, basePath: '/a', defaultVersion: 2, ...first }, ['/a/u', '/b/u']);

            await server.register({ plugin: Apiv, options: { ...VERSIONS, basePath: '/b', defaultVersion: 2, ...second } });
            return documentOf(server, 1);
        };

        const [released, preview] = [await both(), await both({ previews: [1] })];

        expect(preview['x-apiv']).to.not.include('preview');
        expect(messagesOf(released, preview)).to.equal(['The version at /a is now a preview. It was released, and a preview may change or go at any time.']);
        expect(messagesOf(preview, released)).to.equal(['The version at /a is no longer a preview.']);
        expect(messagesOf(released, await both({}, { strict: true }))[0]).to.startWith('The plugin option strict of /b has changed');
    });
});


describe('the documents of one run', () => {

    it('are each as it is when written alone', async () => {

        const [Joi] = JOIS;
        const User = Joi.object({ bio: Joi.string() }).meta({ resource: 'user' });
        const changes = described([{ resource: User, fields: { bio: { renamedFrom: 'summary' } } }, { version: 3, route: 'GET /a/{id?}', query: { fields: { n: { added: true } } } }]);

        const server = await build({ ...VERSIONS, changes }, [
            route('/a/{id?}', { validate: { query: Joi.object({ n: Joi.number() }) } }), route('* /b', { validate: { headers: Joi.object({ user: User }), query: Joi.object({ user: User }) } })
        ]);

        for (const options of [{}, { by: 'header' }]) {
            const documents = new Documents(server, options);
            expect([1, 2, 3, 4].map((version) => documents.of(version))).to.equal([1, 2, 3, 4].map((version) => openapi(server, version, options)));
        }
    });
});


describe('a difference', () => {

    it('knows its place, its component and its schemas', async () => {

        const [Joi] = JOIS;

        const make = async (keys) => {

            const schema = Joi.object({ items: Joi.array().items(Joi.object({ 'a.b': Joi.object(keys) }).meta({ resource: 'user' })) });
            return new Document(await written({ validate: { query: Joi.object(keys) }, response: { schema } }), 'it');
        };

        const [parameter, field] = detailsOf(await make({ n: Joi.number().max(2) }), await make({ n: Joi.number().max(1) }));
        const schemas = { before: { type: 'number', maximum: 2 }, after: { type: 'number', maximum: 1 } };
        const common = { kind: 'limit', text: 'has its maximum changed from 2 to 1', schemas };

        expect(parameter).to.include({ ...common, source: 'query', field: ['n'], subject: 'The query parameter "n"' });
        expect(field).to.include({ ...common, source: 'response', status: '200', field: ['items', { items: 'all' }, 'a.b', 'n'], component: { name: 'user', field: ['a.b', 'n'] } });
        expect(field.owner.after.properties).to.equal({ n: schemas.after });
    });
});
