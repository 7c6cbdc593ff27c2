'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { diff } = require('../../src/openapi');
const { build, route } = require('../support');
const { JOIS } = require('../support/changes');
const { around, bodyOf, compile, documentOf } = require('../support/openapi');


const { describe, it } = exports.lab = Lab.script();

const VALUES = [
    null, true, 0, -1, 1, 2, 1.5, 70000, '', 'a', 'ab', 'a_b', 'abcd', 'A-', [], [1], [1, 1], [1, 'a'], ['a', 1], [1, 'a', true], [[1]],
    {}, { a: 1 }, { b: 1 }, { a: 'a' }, { a: 1, b: 1 }, { a: 1, b: 1, c: 1 }, { ab: 1 }, { ab: 'a' }, { 'a.b': 'a' }, { '': 1 }, { c: true }, { a: { a: {} } }, { a: { b: 1 } }, { a: [{ a: [] }] }
];


for (const Joi of JOIS) {
    const [any, number, string, array, object] = [Joi.any(), Joi.number(), Joi.string(), Joi.array(), Joi.object()];
    const abc = Joi.object({ a: any, b: any, c: any });

    describe(`JSON Schema, from joi ${Joi.version},`, () => {

        const EXACT = {
            'empty strings': [string, string.allow(''), string.min(0), string.min(2).allow(''), string.max(2).allow('', null), string.length(0), string.length(2), string.pattern(/a/).allow('')],
            'allow, valid and invalid': [any, any.allow(1), number.allow(null), number.allow('a', null), string.invalid('a').allow(null), string.min(9).valid('a', 1, null), Joi.valid({ a: 1 }, 1), any.invalid(1, { a: 1 })],
            strings: [string.alphanum(), string.token(), string.pattern(/^a/u).pattern(/b$/), string.pattern(/b/, { invert: true }).allow(null), string.min(3).warn()],
            numbers: [number.integer(), number.port(), number.min(0).max(1), number.greater(0).less(2), number.positive().greater(1), number.negative(), number.multiple(2), Joi.boolean()],
            'forbidden and required': [Joi.object({ a: number.forbidden(), b: any.required() }), abc.prefs({ presence: 'required' }), Joi.alternatives(string.forbidden(), number)],
            'unknown keys': [object, Joi.object({}), Joi.object({ a: number }).unknown(), Joi.object({ a: number }).prefs({ allowUnknown: true }), object.min(1).max(2), object.length(1)],
            patterns: [
                object.pattern(/^a/, number), Joi.object({ a: string, 'a.b': string }).pattern(/^a/, number).pattern(/b|c/, string), object.pattern(/^a/, number).unknown(),
                object.pattern(string, number), Joi.object({ ab: string }).pattern(string.max(1), number)
            ],
            peers: [abc.and('a', 'b'), abc.nand('a', 'b'), abc.or('a', 'b'), abc.xor('a', 'b').allow(null), abc.oxor('a', 'b', 'c'), abc.oxor('a'), abc.with('a', ['b', 'c']), abc.without('a', ['b', 'c']).or('a', 'c').or('b', 'c')],
            arrays: [
                array, array.items(number).min(1).max(1), array.items(number, string).unique(), array.items(number.required(), any), array.items(string.forbidden()), array.has(string).has(number),
                array.ordered(number.required(), string), array.ordered(number).items(string), array.items(number).single().max(1), array.items(number, string).single(), array.single().sparse()
            ],
            alternatives: [Joi.alternatives(number, string), Joi.alternatives(number, number.integer()).match('one'), Joi.alternatives(number.min(1), number.max(1)).match('all'), Joi.alternatives()],
            links: [
                Joi.object({ a: Joi.link('#node') }).id('node'), Joi.object({ a: array.items(Joi.link('/')) }), Joi.object({ a: Joi.link('/b').description('As b'), b: number.allow('a') }),
                Joi.object({ a: Joi.link('#r').allow(1) }).id('r').meta({ resource: 'r' }), Joi.object({ a: Joi.link('/n'), b: number.id('n') })
            ]
        };

        for (const [name, schemas] of Object.entries(EXACT)) {
            it(`agrees with joi on ${name}`, async () => {

                for (const [index, schema] of schemas.entries()) {
                    const document = await documentOf(await build({}, [route('POST /u', { validate: { payload: schema } })]), 1);
                    const takes = compile(bodyOf(document), document.components);

                    expect(JSON.stringify(document), `${index}`).to.not.include('x-joi');
                    expect(VALUES.filter((value) => takes(value)), `${index}`).to.equal(VALUES.filter((value) => !schema.validate(value, { convert: false }).error));
                }
            });
        }

        it('shows in x-joi each change to what it cannot state', async () => {

            const Extended = Joi.extend({ type: 'odd', base: number, rules: { big: { validate: (value) => value } } });
            const field = (schema) => Joi.object({ a: schema, b: any, c: any });

            for (const [index, [before, after]] of [
                [string, string.custom(String)], [string.custom(String, 'one'), string.custom(String, 'two')], [string, string.external(String)], [string, string.trim()], [string, string.strict()],
                [string.pattern(/a/i), string.pattern(/b/i)], [string.pattern(/\-/), string.pattern(/\_/)], [string.max(2), string.max(2, 'utf8')], [string.valid('a'), string.valid('a').insensitive()],
                [string.email(), string.email({ tlds: { allow: ['com'] } })], [string.email({ tlds: { allow: new Set(['com']) } }), string.email({ tlds: { allow: new Set(['org']) } })],
                [string.uri(), string.uri({ scheme: 'https' })], [string.uri({ allowRelative: true }), string.uri({ relativeOnly: true })], [string, string.empty('')],
                [number.multiple(0.1), number.multiple(0.2)], [number.max(Infinity), number.max(-Infinity)], [number, number.unsafe()], [Joi.boolean(), Joi.boolean().truthy('y')],
                [Joi.date(), Joi.date().iso()], [Joi.date().timestamp().min(new Date(0)), Joi.date().timestamp().min(new Date(1))], [Joi.binary().valid(Buffer.from('a')), Joi.binary().valid(Buffer.from('b'))],
                [Extended.odd(), Extended.odd().big()], [any, any.default(() => 1)], [object, object.default()], [any, any.default(Object.create(null))], [number, number.allow(Infinity)], [Joi.only(), Joi.link('#none')],
                [field(number.min(Joi.ref('b'))), field(number.min(Joi.ref('c')))], [field(Joi.ref('b')), field(Joi.ref('b', { adjust: String }))], [field(Joi.ref('b', { map: [[1, 2]] })), field(Joi.ref('b', { map: [[1, 3]] }))],
                [field(any.invalid(Joi.x('{b}'))), field(any.invalid(Joi.x('{c}')))],
                [field(any.when('b', { is: 1, then: Joi.required() })), field(any.when('b', { is: 1, then: Joi.forbidden() }))], [field(Joi.forbidden().when('b', { is: 1, then: Joi.optional() })), field(Joi.forbidden().when('b', { is: 2, then: Joi.optional() }))],
                [abc.when('.a', { then: Joi.object({ d: number.meta({ resource: 'd' }) }) }), abc.when('.a', { then: Joi.object({ d: string.meta({ resource: 'd' }) }) })],
                [Joi.alternatives().conditional('$a', { is: 1, then: number }), Joi.alternatives().conditional('$b', { is: 1, then: number })],
                [abc, abc.rename('d', 'a')], [abc.and('a.b', 'c'), abc.and('a.c', 'c')], [abc.and('a', 'a'), abc.with('a.b', 'c')], [abc.or('a', 'b', { isPresent: Boolean }), abc.or('a', 'c', { isPresent: Boolean })],
                [field(any.default(1)).and('a', 'b').min(1), field(any.default(1)).and('a', 'c').min(1)], [abc.prefs({ stripUnknown: true }).max(1), abc.prefs({ stripUnknown: true }).max(2)],
                [object.pattern(/a/i, number), object.pattern(/a/i, string)], [object.pattern(/a/, any).pattern(/(b)\1/, number), object.pattern(/a/, any).pattern(/(b)\1/, string)],
                [object.pattern(/a/, any, { fallthrough: true }), object.pattern(/a/, any, { matches: array.min(1) })], [object.pattern(string, number).unknown(), object.pattern(string, number).pattern(any, any)],
                [array.unique('a'), array.unique('b')], [array.items(number.required(), string.required()), array.items(number.required(), string.required(), number.required())],
                [array.ordered(any).items(number.required()), array.ordered(any).items(number)], [array.min(2), array.min(2).single()], [array.max(0), array.max(0).single()], [array.has(any), array.has(any).single()]
            ].entries()) {
                const [a, b] = await Promise.all([before, after].map((schema) => around(schema)));

                expect(JSON.stringify(a) + JSON.stringify(b), `${index}`).to.include('x-joi');
                expect(diff(a, b).map(({ level }) => level), `${index}`).to.include('review');
                expect(diff(a, await around(before))).to.equal([]);
                compile(bodyOf(b), b.components);
            }
        });

        it('keeps wording, defaults and formats, and follows the route\'s options', async () => {

            const schema = Joi.object({ a: string.guid().description('An id').example('x').label('A').note('n').tag('t').unit('u'), b: number.default(1), c: Joi.date() });
            const body = bodyOf(await around(schema, { presence: 'required', allowUnknown: true }));

            expect(body).to.include({ required: ['a', 'b', 'c'], additionalProperties: true });
            expect(body.properties).to.equal({
                a: { type: 'string', minLength: 1, format: 'uuid', description: 'An id', examples: ['x'], 'x-joi': { rules: [{ name: 'guid' }] } },
                b: { type: 'number', default: 1 },
                c: { type: 'string', format: 'date-time', 'x-joi': { type: 'date' } }
            });
        });
    });
}
