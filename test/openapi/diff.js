'use strict';

// On documents as other tools write them

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { diff } = require('../../src/openapi');


const { describe, it } = exports.lab = Lab.script();

const json = (schema) => ({ content: { 'application/json': { schema } } });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

const documentOf = (operation, more = {}) => ({ openapi: '3.0.3', info: { title: 'API', version: '1' }, paths: { '/u/{id}': { post: operation } }, ...more });

const worst = (differences) => ['breaking', 'review', 'safe'].find((level) => differences.some((each) => each.level === level)) ?? 'none';

// The worst level for a schema as a request's, and as a response's

const levelsOf = function (before, after, [older, newer] = [], isReversed = false) {

    return [(schema) => ({ requestBody: json(schema) }), (schema) => ({ responses: { 200: json(schema) } })].map((make) => {

        const documents = [[before, older], [after, newer]].map(([schema, schemas]) => documentOf(make(schema), { components: { schemas } }));
        return worst(diff(...isReversed ? documents.reverse() : documents));
    }).join();
};

const [string, number, integer] = ['string', 'number', 'integer'].map((type) => ({ type }));
const object = (properties, more) => ({ type: 'object', properties, ...more });
const closed = (properties, more) => object(properties, { additionalProperties: false, ...more });
const list = (items, more) => ({ type: 'array', items, ...more });
const pet = (kind, more) => object({ kind: { enum: [kind] }, ...more }, { required: ['kind'] });


describe('diff, on schemas,', () => {

    // The second of each pair takes less than the first

    for (const [name, pairs] of Object.entries({
        types: [[{}, string], [undefined, object()], [true, false], [number, integer], [{ type: ['integer', 'number'] }, integer], [{ type: ['string', 'number'] }, string], [{ anyOf: [string, list(string)] }, string], [{ oneOf: [string, number] }, string]],
        null: [[{ ...string, nullable: true }, string], [{ type: ['string', 'null'] }, string], [{ nullable: true, allOf: [object()] }, object()], [{ nullable: true, oneOf: [{ enum: ['a'] }] }, { enum: ['a'] }]],
        values: [
            [{ enum: [1, 2] }, { const: 1 }], [string, { ...string, enum: ['a'] }], [{ type: 'boolean' }, { enum: [true] }], [{ enum: [1, 2] }, { allOf: [{ enum: [1, 2] }, { enum: [1, 3] }] }],
            [{ ...integer, minimum: 1, exclusiveMaximum: 9, multipleOf: 2 }, { enum: [2, 4] }], [{ ...string, pattern: '^a', maxLength: 1 }, { const: 'a' }], [{ type: 'array' }, { const: [1] }], [{ not: { enum: [1] } }, { const: 2 }]
        ],
        numbers: [
            [number, { ...number, minimum: 0 }], [{ ...number, maximum: 2 }, { ...number, maximum: 1 }], [{ ...number, minimum: 1 }, { ...number, exclusiveMinimum: 1 }],
            [{ ...number, maximum: 1 }, { ...number, maximum: 1, exclusiveMaximum: true }], [{ ...number, minimum: 1 }, { ...number, allOf: [{ minimum: 1 }, { exclusiveMinimum: 1 }, { minimum: 0 }] }],
            [{ ...number, multipleOf: 2 }, { ...number, multipleOf: 4 }], [{ ...integer, format: 'int64' }, { ...integer, format: 'int32' }]
        ],
        strings: [[string, { ...string, minLength: 1 }], [{ ...string, maxLength: 9 }, { ...string, maxLength: 5 }], [string, { ...string, pattern: 'a' }], [string, { ...string, format: 'uuid' }], [{ not: { enum: [1] } }, { not: { enum: [1, 2] } }]],
        arrays: [
            [list(number), list(integer)], [list(number, { uniqueItems: false }), list(number, { uniqueItems: true })], [list({}), list({}, { minItems: 1 })], [list({}), list({}, { contains: string })],
            [list(number), list(number, { prefixItems: [integer] })], [{ type: 'array', prefixItems: [string] }, list(false, { prefixItems: [string] })]
        ],
        objects: [
            [object({ a: number }), object({ a: integer })], [object({ a: number }), object({ a: number }, { required: ['a'] })], [object(), object({}, { required: ['a'] })], [object({}), closed({})], [object({}), object({ a: false })],
            [{ additionalProperties: number }, { additionalProperties: integer }], [{ patternProperties: { a: number } }, { patternProperties: { a: integer } }], [object(), { ...object(), maxProperties: 1 }],
            [{ dependentRequired: { a: ['b'] } }, { dependentRequired: { a: ['b', 'c'] } }], [{ allOf: [object({ a: number })] }, { allOf: [object({ a: number }), { required: ['a'] }] }],
            [object({ description: number }), object({ description: integer })], [{ allOf: [{ patternProperties: { a: number } }, { patternProperties: { b: string } }] }, { patternProperties: { a: integer, b: string } }]
        ],
        unions: [
            [{ oneOf: [pet('cat'), pet('dog')] }, { oneOf: [pet('dog')] }], [{ oneOf: [pet('cat', { n: number }), pet('dog')] }, { oneOf: [pet('dog'), pet('cat', { n: integer })] }],
            [{ oneOf: [closed({ a: number }), closed({ b: number }, { required: ['b'] })] }, closed({ a: number })], [{ oneOf: [{ const: 1 }, { const: 2 }] }, { const: 1 }], [{ oneOf: [pet('cat'), pet(1)] }, pet(1)],
            [{ discriminator: { propertyName: 'k' }, oneOf: [object({ a: number }), object({ b: number })] }, { discriminator: { propertyName: 'k' }, oneOf: [object({ a: integer }), object({ b: number })] }]
        ]
    })) {
        it(`tells tighter from looser ${name}`, () => {

            for (const [loose, tight] of pairs) {
                expect([levelsOf(loose, tight), levelsOf(loose, tight, [], true)], JSON.stringify(tight)).to.equal(['breaking,safe', 'safe,breaking']);
            }
        });
    }

    it('finds nothing between two ways to say the same', () => {

        for (const [a, b] of [
            [{ ...string, nullable: true }, { type: ['null', 'string'] }], [{ ...string, nullable: true }, { anyOf: [{ type: 'null' }, string] }], [{ enum: [1, 2] }, { enum: [2, 1] }], [{ const: 1 }, { enum: [1] }],
            [{ minimum: 1, exclusiveMinimum: true }, { exclusiveMinimum: 1 }], [{ ...string, minLength: 0 }, string], [{ type: 'boolean' }, { enum: [false, true] }], [{ ...string, not: { type: 'object' } }, string],
            [object({ a: string, b: number }, { required: ['a', 'b'] }), { allOf: [object({ b: number }, { required: ['b'] }), object({ a: string }, { required: ['a'] })] }],
            [{ ...string, title: 'A', description: 'a', example: 'a', deprecated: true }, { ...string, examples: ['b'] }], [{ enum: ['a', 'b'], format: 'x' }, { enum: ['b', 'a'], format: 'x' }],
            [{ not: { enum: [true] } }, { anyOf: [{ not: { enum: [true] } }, { type: 'null' }] }], [{ enum: [1, 5, 'a'], minimum: 2, minLength: 2 }, { const: 5 }]
        ]) {
            expect(levelsOf(a, b), JSON.stringify(b)).to.equal('none,none');
        }
    });

    it('weighs fields that come and go, defaults, and what does both', () => {

        for (const [before, after, expected] of [
            [object({}), object({ a: string }), 'safe,safe'], [closed({}), closed({ a: string }), 'safe,safe'], [object({}), object({ a: string }, { required: ['a'] }), 'breaking,safe'],
            [object({}, { additionalProperties: true }), object({ a: string }, { additionalProperties: true }), 'safe,safe'], [closed({ a: false }), closed({ a: string }), 'safe,breaking'],
            [{ patternProperties: { a: number } }, { properties: { a: integer }, patternProperties: { a: number } }, 'breaking,safe'], [{ additionalProperties: number }, { properties: { a: string }, additionalProperties: number }, 'breaking,breaking'],
            [object({ a: string }), object({}), 'breaking,breaking'], [object({ a: string }), object({ a: false }), 'breaking,breaking'],
            [object({}), object({ a: { ...string, readOnly: true } }, { required: ['a'] }), 'none,safe'], [object({ a: { ...string, writeOnly: true } }), object({}), 'breaking,none'],
            [object({ a: { ...string, readOnly: true } }), object({ a: string }), 'safe,none'],
            [{ default: 1 }, { default: 2 }, 'breaking,none'], [{}, { default: 2 }, 'breaking,none'], [object({ a: {} }, { required: ['a'] }), object({ a: { default: 1 } }), 'safe,breaking'], [false, { default: 1 }, 'safe,breaking'], [{ default: 1 }, false, 'breaking,safe'],
            [string, number, 'breaking,breaking'], [{ enum: [1] }, { enum: [2] }, 'breaking,breaking'], [{ multipleOf: 2 }, { multipleOf: 3 }, 'breaking,breaking'], [{ not: { enum: [1] } }, { not: { enum: [2] } }, 'breaking,breaking'],
            ...[{ ...integer, minimum: 5 }, { multipleOf: 2 }, integer, { not: { const: 1.5 } }, { exclusiveMaximum: 1.5 }].map((rule) => [{ const: 1.5 }, { ...number, ...rule }, 'breaking,breaking']), [{ const: 'b' }, { pattern: 'a' }, 'breaking,breaking']
        ]) {
            expect(levelsOf(before, after), JSON.stringify([before, after])).to.equal(expected);
        }
    });

    it('asks for a review where the direction cannot be told', () => {

        const nested = (kind) => object({ a: pet(kind) }, { required: ['a'] });
        const wide = { allOf: Array(10).fill({ anyOf: [{ minimum: 1 }, { maximum: 5 }] }) };
        const deep = (leaf, levels, wrap) => (levels ? wrap(deep(leaf, levels - 1, wrap)) : leaf);

        for (const [before, after, expected = 'review,review'] of [
            [{ pattern: 'a' }, { pattern: 'b' }], [{ not: { pattern: 'a' } }, { not: { pattern: 'b' } }], [string, { ...string, 'x-joi': {} }], [{ enum: [1], 'x-joi': { a: [1] } }, { enum: [1], 'x-joi': { a: {} } }],
            [{ if: string, then: { minLength: 1 } }, { if: string, then: { minLength: 2 } }], [{ unheardOf: 1 }, {}], [{ patternProperties: { a: {} } }, { patternProperties: { b: {} } }],
            [{ $ref: 'other.json' }, { $ref: 'another.json' }], [{ $ref: '#/none/%' }, { $ref: 5 }], [{ oneOf: [{ minimum: 1, ...number }, { maximum: 0, ...number }] }, { oneOf: [{ minimum: 0, ...number }, { maximum: 0, ...number }] }, 'review,breaking'],
            [nested('cat'), { oneOf: [nested('cat'), nested('dog')] }, 'review,breaking'], [{ const: 'a' }, { oneOf: [{ const: 'a' }, string] }, 'review,breaking'], [{ unheardOf: [] }, { unheardOf: {} }],
            [{ const: 'a' }, { ...string, format: 'uuid' }, 'review,breaking'], [{ const: {} }, object({ a: string }), 'review,breaking'], [{ const: 1 }, { not: { minimum: 1 } }, 'review,breaking'],
            [{ const: 'a' }, { pattern: '(' }], [wide, { ...wide, minimum: 1 }], [list([string]), list([number])], [deep(string, 150, list), deep(number, 150, list)], [string, deep(number, 150, (schema) => ({ allOf: [schema] }))]
        ]) {
            expect(levelsOf(before, after), JSON.stringify(after).slice(0, 99)).to.equal(expected);
        }
    });

    it('follows references and recursion, whatever the components\' names', () => {

        const tree = (name, leaf, other = `${name}2`) => ({ [name]: object({ leaf, kids: list(ref(other)) }), [other]: object({ parent: ref(name) }) });

        expect(levelsOf(ref('A'), ref('B'), [tree('A', number), tree('B', number)])).to.equal('none,none');
        expect(levelsOf(ref('A2'), { ...ref('B2'), description: 'x' }, [tree('A', number), tree('B', integer)])).to.equal('breaking,safe');
        expect(levelsOf({ ...ref('A'), minimum: 1 }, { ...ref('a~1b%20c'), minimum: 1 }, [{ A: number }, { 'a/b c': integer }])).to.equal('breaking,safe');
        expect(levelsOf({ not: ref('A') }, { not: ref('A') }, [{ A: number }, { A: integer }])).to.equal('review,review');
        expect(levelsOf(ref('A'), ref('A'), [{ A: ref('B'), B: ref('A') }, { A: string }])).to.equal('review,review');
    });

    it('ends soon on components that many share, and on unions within unions', () => {

        const nested = (leaf, wrap) => Object.fromEntries(Array.from({ length: 41 }, (item, level) => [`L${level}`, level === 40 ? leaf : wrap(ref(`L${level + 1}`))]));

        for (const [wrap, expected] of [[(next) => object({ a: next, b: next }), 'breaking,safe'], [(next) => ({ anyOf: [object({ a: next }), object({ a: next, b: string })] }), 'review,review']]) {
            expect(levelsOf(ref('L0'), ref('L0'), [nested(number, wrap), nested(integer, wrap)])).to.equal(expected);
        }
    });
});


describe('diff, on operations,', () => {

    const query = (more) => ({ parameters: [{ name: 'q', in: 'query', schema: string, ...more }] });
    const body = (...types) => ({ requestBody: { content: Object.fromEntries(types.map((type) => [type, { schema: string }])) } });
    const header = (more) => ({ responses: { 200: { headers: { 'X-N': { schema: number, ...more } } } } });
    const secured = (...security) => ({ security });

    for (const [name, before, after, forwards, backwards] of [
        ['an optional parameter', {}, query(), 'safe', 'breaking'],
        ['a required parameter', {}, query({ required: true }), 'breaking', 'breaking'],
        ['a parameter that is now required', query(), query({ required: true }), 'breaking', 'safe'],
        ['a default for a parameter that was required', query({ required: true }), query({ schema: { ...string, default: 'a' } }), 'safe', 'breaking'],
        ['a parameter\'s schema', query(), query({ schema: { ...string, maxLength: 1 } }), 'breaking', 'safe'],
        ['a parameter\'s content', query({ schema: undefined, ...json(number) }), query({ schema: undefined, ...json(integer) }), 'breaking', 'safe'],
        ['a parameter\'s style', query(), query({ explode: false }), 'review', 'review'],
        ['a parameter\'s default style', query(), query({ style: 'form', explode: true, description: 'a' }), 'none', 'none'],
        ['a header\'s case', query({ in: 'header' }), query({ in: 'header', name: 'Q' }), 'none', 'none'],
        ['other parameters', {}, { 'x-parameters': { query: { additionalProperties: true } } }, 'safe', 'breaking'],
        ['an optional body', {}, body('a/b'), 'safe', 'breaking'],
        ['a body that is now required', body('a/b'), { requestBody: { ...body('a/b').requestBody, required: true } }, 'breaking', 'safe'],
        ['a media type', body('a/b'), body('A/B', 'a/c'), 'safe', 'breaking'],
        ['a range of media types', body('a/b', 'c/d'), body('a/*', '*/*'), 'safe', 'breaking'],
        ['a success status', { responses: { 200: {} } }, { responses: { 200: {}, 201: {}, 'x-a': 1 } }, 'safe', 'breaking'],
        ['a range of statuses', { responses: { 200: json(number) } }, { responses: { '2XX': json(number) } }, 'safe', 'breaking'],
        ['an error status', { responses: {} }, { responses: { 404: {} } }, 'safe', 'safe'],
        ['a response\'s body', { responses: { 200: {} } }, { responses: { 200: json(string) } }, 'safe', 'breaking'],
        ['a response\'s header', { responses: { 200: {} } }, header(), 'safe', 'breaking'],
        ['a header that is now promised', header(), header({ required: true, schema: integer }), 'safe', 'breaking'],
        ['a vhost', {}, { servers: [{ url: '//a' }] }, 'review', 'none'],
        ['x-access', {}, { 'x-access': [{ entity: 'app' }] }, 'review', 'review'],
        ['wording', { summary: 'a', operationId: 'a', tags: ['a'], 'x-samples': 1 }, {}, 'none', 'none'],
        ['deprecation', {}, { deprecated: true }, 'safe', 'none'],
        ['a deprecation that stays', { deprecated: true }, { deprecated: true }, 'none', 'none'],
        ['auth', {}, secured({ a: [] }), 'breaking', 'safe'],
        ['optional auth', {}, secured({ a: [] }, {}), 'none', 'none'],
        ['a scope', secured({ a: ['x'] }), secured({ a: ['x', 'y'] }), 'breaking', 'safe'],
        ['another scheme as well', secured({ a: [] }), secured({ a: [], b: [] }), 'breaking', 'safe'],
        ['a choice of schemes', secured({ a: [] }), secured({ a: [] }, { b: [] }), 'safe', 'breaking']
    ]) {
        it(`weighs ${name}`, () => {

            expect([worst(diff(documentOf(before), documentOf(after))), worst(diff(documentOf(after), documentOf(before)))]).to.equal([forwards, backwards]);
        });
    }

    it('knows a security scheme by its name, or else by what it is', () => {

        const bearer = { type: 'http', scheme: 'bearer' };
        const oauth = (scopes, tokenUrl = '/t') => ({ type: 'oauth2', flows: { password: { tokenUrl, scopes } } });
        const using = (securitySchemes) => documentOf({}, { security: [{ [Object.keys(securitySchemes)[0]]: [] }], components: { securitySchemes } });

        for (const [before, after, expected] of [
            [{ a: bearer }, { b: bearer }, 'none'], [{ a: bearer, b: bearer }, { b: bearer }, 'breaking'], [{ a: bearer }, { b: oauth({}) }, 'breaking'], [{ a: bearer }, { a: { ...bearer, scheme: 'basic' } }, 'review'],
            [{ a: oauth({ x: '' }) }, { a: oauth({ y: '' }) }, 'none'], [{ a: oauth({}) }, { a: oauth({}, '/other') }, 'review'],
            [{ a: { 'x-placeholder': true } }, { a: bearer }, 'none'], [{ a: { 'x-placeholder': true } }, { b: { 'x-placeholder': true } }, 'breaking']
        ]) {
            expect(worst(diff(using(before), using(after))), JSON.stringify(after)).to.equal(expected);
        }
    });

    it('follows references to every part, and reads a path\'s parameters by position', () => {

        const inline = { openapi: '3.1.0', paths: { '/u/{id}': { post: { parameters: [{ name: 'id', in: 'path', required: true, schema: number }], requestBody: json(string), responses: { 200: json(string) } } } } };

        const referring = (schema) => ({
            openapi: '3.0.0',
            paths: { '/u/{name}': { $ref: '#/components/pathItems/u', parameters: [{ $ref: '#/components/parameters/p' }] } },
            components: {
                pathItems: { u: { post: { requestBody: { $ref: '#/components/requestBodies/b' }, responses: { 200: { $ref: '#/components/responses/r', description: 'a' } } } } },
                parameters: { p: { name: 'name', in: 'path', schema } }, requestBodies: { b: json(string) }, responses: { r: json(string) }
            }
        });

        expect(diff(inline, referring(number))).to.equal([]);
        expect(diff(inline, referring(integer)).map(({ path, message }) => [path, message])).to.equal([['/u/{name}', 'The path parameter "name" is now an integer. A request that was valid may now be refused.']]);
    });

    it('names the operation, the field and what happened, with an id of that difference alone', () => {

        const make = (user, more) => documentOf({ requestBody: json(closed({ users: list(user) })), responses: { 200: json(user) } }, more);
        const before = closed({ summary: string, role: { enum: ['a', 'b'] }, n: { ...number, maximum: 5 }, tags: closed({}) });
        const after = closed({ bio: string, role: { enum: ['a'] }, n: { ...number, maximum: 4 }, tags: { ...object(), additionalProperties: string } });
        const differences = diff(make(before), make(after));

        expect(differences.map(({ level, method, path, message }) => `${level} ${method} ${path} ${message}`)).to.equal([
            'breaking post /u/{id} The request body: the field "users[].n" has its maximum changed from 5 to 4. A request that was valid may now be refused.',
            'breaking post /u/{id} The request body: the field "users[].role" can no longer be "b". A request that was valid may now be refused.',
            'breaking post /u/{id} The request body: the field "users[].summary" is gone. A request that has it may now be refused, or lose it.',
            'safe post /u/{id} The request body: the field "users[].bio" is new.',
            'safe post /u/{id} The request body: any other field of "users[].tags" can now be a string.',
            'breaking post /u/{id} The 200 response: the field "summary" is gone. A client that reads it will not find it.',
            'breaking post /u/{id} The 200 response: any other field of "tags" can now be a string. A client may now get what it was not promised.',
            'safe post /u/{id} The 200 response: the field "bio" is new.',
            'safe post /u/{id} The 200 response: the field "n" has its maximum changed from 5 to 4.',
            'safe post /u/{id} The 200 response: the field "role" can no longer be "b".'
        ]);

        const idsOf = (...documents) => diff(...documents).map(({ id }) => id);
        const ids = idsOf(make(before), make(after));
        const narrowed = (maximum) => make(closed({ ...before.properties, n: { ...number, maximum } }));

        expect(new Set(ids).size).to.equal(ids.length);
        expect(idsOf(make(before), narrowed(4))[0]).to.equal(ids[0]).and.match(/^[\da-f]{8}$/);
        expect(ids).to.not.include(idsOf(make(before), narrowed(3))[0]);
        expect(ids).to.not.include(idsOf(make(before, { 'x-apiv': { version: 'v2' } }), narrowed(4))[0]);
    });

    it('frees a preview, and an operation whose stored sunset has passed', () => {

        const none = { openapi: '3.1.0' };

        expect(diff(documentOf({}), none)).to.have.length(1).and.satisfy(([{ level }]) => level === 'breaking');
        expect(worst(diff(none, documentOf({})))).to.equal('safe');
        expect(worst(diff(documentOf({}, { 'x-apiv': { preview: true } }), none))).to.equal('safe');
        expect(diff(documentOf({ 'x-sunset': '2020-01-01' }), documentOf({ ...query({ required: true }), deprecated: true })).map(({ level }) => level)).to.equal(['safe', 'safe']);
        expect(worst(diff(documentOf({ 'x-sunset': '2999-01-01' }), none))).to.equal('breaking');
        expect(worst(diff(documentOf(query()), documentOf({ 'x-sunset': '2020-01-01' })))).to.equal('breaking');
    });

    it('refuses what is not OpenAPI 3, and bears what is malformed', () => {

        expect(() => diff({ swagger: '2.0' }, documentOf({}))).to.throw('"before" is not an OpenAPI 3.0 or 3.1 document');
        expect(() => diff(documentOf({}), null)).to.throw('"after" is not an OpenAPI 3.0 or 3.1 document');

        expect(() => levelsOf(string, { get type() { throw new Error('Not JSON'); } })).to.throw('Not JSON');        // eslint-disable-line brace-style, @hapi/scope-start

        const odd = { openapi: '3.1', paths: { '/a': null, '/b': { get: { parameters: [null, { in: 'path' }], responses: 5, security: {} } }, '/c/{x}': { get: {} }, '/c/{y}': { get: {} } } };

        expect(diff(odd, structuredClone(odd))).to.equal([]);
        expect(diff(odd, { openapi: '3.1.0' })).to.have.length(3);
    });
});


describe('diff, on what only other tools write,', () => {

    const both = (before, after) => [worst(diff(before, after)), worst(diff(after, before))].join();
    const giving = (content) => documentOf({ responses: { 200: { content } } });

    it('follows a discriminator to its heirs', () => {

        const pets = (own, mapping, more) => ({ Pet: object({ kind: string }, { discriminator: { propertyName: 'kind', mapping } }), Cat: { allOf: [ref('Pet'), object(own)] }, ...more });
        const Dog = { allOf: [ref('Pet')] };

        for (const mapping of [undefined, { cat: ref('Cat').$ref }, { cat: 'Cat' }]) {
            expect(levelsOf(ref('Pet'), ref('Pet'), [pets({ name: string }, mapping), pets({}, mapping)])).to.equal('breaking,breaking');
            expect(levelsOf(ref('Pet'), ref('Pet'), [pets({}, mapping), pets({ name: string }, mapping)])).to.equal('safe,safe');
        }

        expect(levelsOf(ref('Pet'), ref('Pet'), [pets({}), pets({}, undefined, { Dog })])).to.equal('safe,review');
        expect(levelsOf(ref('Pet'), ref('Pet'), [pets({}, undefined, { Dog }), pets({})])).to.equal('review,safe');
        expect(levelsOf(ref('Dog'), ref('Dog'), [pets({ name: string }, undefined, { Dog }), pets({}, undefined, { Dog })])).to.equal('none,none');
    });

    it('asks for a review where a reference that it cannot follow may have changed', () => {

        for (const make of [
            (type) => ({ $ref: '#p', $defs: { p: { $anchor: 'p', type } } }), (type) => ({ $dynamicRef: '#p', definitions: { p: { $dynamicAnchor: 'p', type } } }),
            (type) => ({ $ref: '#/$defs/p', $defs: { p: { type } } }), (type) => ({ type: 'string', xml: { name: type } })
        ]) {
            expect([levelsOf(make('string'), make('number')), levelsOf(make('string'), make('string'))]).to.equal(['review,review', 'none,none']);
        }
    });

    it('takes the branches of oneOf in any order, and tells a new one as that', () => {

        const [a, b] = ['a', 'b'].map((key) => object({ [key]: string }, { required: [key] }));
        const told = (make, ...schemas) => diff(...schemas.map((schema) => documentOf(make(json(schema))))).map(({ message }) => message.split('. ')[0]);

        expect(levelsOf({ oneOf: [a, b] }, { oneOf: [b, a] })).to.equal('none,none');
        expect(told((body) => ({ responses: { 200: body } }), { anyOf: [a] }, { anyOf: [a, b] })).to.equal(['The 200 response can now be another kind of object, which has "b"']);
        expect(told((requestBody) => ({ requestBody }), { anyOf: [list(a), list(b)] }, list(a))).to.equal(['The request body can no longer be one kind of array']);
    });

    it('gives each edit that it cannot tell its own id', () => {

        const cyclic = (own) => documentOf({ requestBody: json(ref('A')) }, { components: { schemas: { A: { oneOf: [ref('B')] }, B: { allOf: [ref('A'), object(own)] } } } });
        const negated = (A) => documentOf({ requestBody: json({ not: ref('A') }), callbacks: { a: { '/b': { post: { requestBody: json(ref('A')) } } } } }, { components: { schemas: { A } } });

        const ids = [...[{}, { a: string, b: string }].flatMap((own) => diff(cyclic({ a: string }), cyclic(own))), ...[number, integer].flatMap((A) => diff(negated(string), negated(A)))]
            .filter(({ message }) => /too complex|a schema changed/.test(message)).map(({ id }) => id);

        expect(new Set(ids).size).to.equal(ids.length).and.be.above(5);
    });

    it('does not take what it found within a recursion for the whole of a component', () => {

        const make = (leaf) => ({
            openapi: '3.1.0',
            paths: { '/a': { post: { requestBody: json(ref('A')) } }, '/b': { post: { requestBody: json(ref('B')) } } },
            components: { schemas: { A: object({ b: ref('B'), leaf }), B: object({ a: ref('A') }) } }
        });

        expect(diff(make(number), make(integer)).map(({ path }) => path)).to.equal(['/a', '/b']);
    });

    it('weighs media types', () => {

        expect(both(giving({ 'a/b': {} }), giving({ 'a/b; charset=UTF-8': {} }))).to.equal('none,none');
        expect(both(giving({ 'a/b': {} }), giving({ '*/*': {} }))).to.equal('breaking,breaking');
        expect(both(giving({ 'a/*': { schema: string } }), giving({ 'a/*': { schema: string }, 'a/b': { schema: number } }))).to.equal('breaking,breaking');
        expect(both(giving({}), giving({ '*/*': {} }))).to.equal('safe,breaking');
    });

    it('asks for a review of a parameter that is now a list, as one value is written alike', () => {

        const taking = (schema, style) => documentOf({ parameters: [{ name: 'q', in: 'query', style, schema }] });
        const [one, many] = [(style) => taking(string, style), (style) => taking(list(string), style)];

        expect(both(many(), taking(list(number, { minItems: 1 })))).to.equal('breaking,breaking');
        expect([both(one(), many()), both(one('pipeDelimited'), many('pipeDelimited'))]).to.equal(['review,breaking', 'breaking,breaking']);
    });

    it('weighs servers, at any level', () => {

        const [a, b] = ['https://a.test', 'https://b.test'].map((url) => ({ url }));
        const served = (root, item, operation) => ({ openapi: '3.1.0', servers: root, paths: { '/a': { servers: item, get: { servers: operation } } } });

        expect([both(served([a]), served([b])), both(served([a]), served([a, b])), both(served(), served([{ url: '/', description: 'Here' }]))]).to.equal(['review,review', 'none,review', 'none,none']);
        expect([both(served([a], [b]), served([a])), both(served([a]), served([a], undefined, [a])), both(served([a], [b]), served([a], undefined, [b]))]).to.equal(['review,review', 'none,none', 'none,none']);
    });

    it('weighs webhooks', () => {

        const hooked = (schema) => documentOf({}, { webhooks: { paid: { post: { requestBody: json(schema) } } } });
        expect([both(hooked(string), documentOf({})), both(hooked(string), hooked(number)), both(hooked(string), hooked(string))]).to.equal(['breaking,safe', 'review,review', 'none,none']);
    });

    it('asks for a review of any member that it does not understand, whatever is named in it', () => {

        for (const make of [
            (value) => documentOf({}, { later: value }),
            (value) => documentOf({ later: value }),
            (value) => ({ openapi: '3.1.0', paths: { '/a': { get: {}, later: value } } }),
            (value) => ({ openapi: '3.1.0', paths: { '/a': { $ref: `${value}.json` } } }),
            (value) => ({ openapi: '3.1.0', paths: { '/a': { query: { operationId: value } } } }),
            (value) => ({ openapi: '3.1.0', paths: { '/a': { additionalOperations: { [value]: {} } } } }),
            (value) => documentOf({ parameters: [{ name: 'q', in: 'later', later: value }] }),
            (value) => documentOf({ responses: { 200: { links: { summary: { operationId: value } } } } }),
            (value) => documentOf({ requestBody: { content: { 'multipart/form-data': { encoding: { summary: { contentType: value } } } } } }),
            (value) => documentOf({ callbacks: { title: { '/b': { post: { responses: { default: { headers: { description: { schema: { const: value } } } } } } } } } })
        ]) {
            expect([worst(diff(make('a'), make('b'))), worst(diff(make('a'), make('a')))], String(make)).to.equal(['review', 'none']);
        }
    });

    it('keeps the ids of the release that showed x-joi in its messages', () => {

        const noted = (notes, more) => documentOf({ requestBody: json({ ...string, 'x-joi': notes }), ...more });
        const differences = diff(noted({ rules: [{ name: 'trim' }] }), noted({ insensitive: true }, { 'x-access': [{ entity: 'app' }] }));

        expect(differences.map(({ id }) => id)).to.equal(['78bcc348', 'f1ccaec4']);
    });
});
