'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const { JoiSource } = require('../../src/openapi/contract/drafts/joi-source');
const { placeholderFor } = require('../../src/openapi/contract/drafts/placeholder');
const { Document } = require('../../src/openapi/diff/documents');
const { around, bodyOf } = require('../support/openapi');


const { describe, it } = exports.lab = Lab.script();

const text = Joi.string();
const number = Joi.number();

const stored = async function (schema) {

    const root = await around(Joi.object({ field: schema, other: Joi.any() }));
    return { root, document: new Document(root, 'test'), described: bodyOf(root).properties.field };
};

const written = function (document, described) {

    const writer = new JoiSource(document, () => undefined);
    return { source: writer.of(described), leftOut: [...writer.leftOut] };
};

const SCHEMAS = [
    Joi.any(), Joi.boolean().sensitive(), text, text.allow(''), text.min(0), text.min(9).max(12), text.max(2).allow('', null), text.allow(null),
    text.email({ tlds: false }), text.uri(), text.guid(), text.trim().lowercase(), text.invalid('a\'b\n'), text.default('a').description('A').example('b'),
    number, number.integer().min(1).max(9), number.positive(), number.less(-3), number.precision(2).unsafe(), number.multiple(5).strict(), number.allow('none', 'all'),
    Joi.valid('a', 1, null), text.valid('a').insensitive(), text.lowercase().valid('a'), number.valid(1, 2), Joi.date(), Joi.date().iso(), Joi.date().timestamp('unix'),
    Joi.array(), Joi.array().items(text).min(2).unique().default([]), Joi.array().items(text).single(), Joi.array().items(text, number), Joi.array().items(Joi.any().allow(1), text).min(1),
    Joi.object(), Joi.object({}), Joi.object({ a: text.required(), 'b c': Joi.forbidden() }), Joi.object({ a: text }).unknown(), Joi.object().pattern(text.max(3), number),
    Joi.object({ a: number.required() }).meta({ resource: 'gone' }).allow(null), Joi.object({ a: text }).meta({ resource: 'gone' }).default({}),
    Joi.alternatives(text, number), Joi.alternatives(text, Joi.valid(1), Joi.boolean()), Joi.alternatives(Joi.array().items(text), text)
];


describe('a stored schema, as joi\'s calls', () => {

    it('gives the same document again', async () => {

        for (const schema of [...SCHEMAS, text.pattern(/^a\/b$/), text.pattern(/a/i), text.pattern(/\p{L}/u), Joi.binary(), Joi.any().meta({ swaggerType: 'file' }), Joi.array().items(text).min(2).single()]) {
            const { root, document, described } = await stored(schema);
            const { source, leftOut } = written(document, described);

            expect(leftOut, source).to.equal([]);
            expect((await stored(new Function('Joi', `return ${source}`)(Joi))).root, source).to.equal(root);
        }
    });

    it('names what it cannot write, and is still a schema', async () => {

        for (const [schema, name] of [
            [text.custom((value) => value), 'custom'],
            [number.max(Joi.ref('other')), 'max'],
            [text.max(9, 'utf8'), 'max'],
            [text.when('other', { is: 1, then: Joi.valid(Joi.override, 'a') }), 'whens'],
            [text.max(3).when('other', { is: 1, then: text.max(9) }), 'whens'],
            [Joi.alternatives(text, number).match('all'), 'allOf'],
            [text.pattern(/a/, { invert: true }), 'not'],
            [text.pattern(/a/).pattern(/b/), 'allOf'],
            [Joi.object({ a: text, b: text }).or('a', 'b'), 'anyOf'],
            [Joi.array().ordered(text), 'prefixItems'],
            [Joi.function(), 'type'],
            [Joi.object({ next: Joi.link('#node') }).id('node').meta({ resource: 'node' }), 'link']
        ]) {
            const { document, described } = await stored(schema);
            const { source, leftOut } = written(document, described);

            expect(leftOut, source).to.include(name);
            expect(Joi.isSchema(new Function('Joi', `return ${source}`)(Joi))).to.be.true();
        }
    });

    it('knows single() in format 1 by its branches', () => {

        const document = new Document({ openapi: '3.1.0', 'x-apiv': { version: 'v1' } }, 'test');
        const described = { anyOf: [{ type: 'array', items: { type: 'number' } }, { type: 'number' }] };

        expect(written(document, described).source).to.equal('Joi.array().items(Joi.number()).single()');
    });

    it('takes no code from an edited file', async () => {

        const { document } = await stored(text);
        const described = { type: 'string', minLength: 1, maxLength: '1); more(', pattern: '(', 'x-joi': { rules: [{ name: 'trim(); more' }] } };

        expect(written(document, described)).to.equal({ source: 'Joi.string().max(\'1); more(\')', leftOut: ['pattern', 'trim(); more'] });
    });
});


describe('a placeholder', () => {

    it('is a value that its schema takes', async () => {

        for (const schema of SCHEMAS) {
            const { document, described } = await stored(schema);
            const value = placeholderFor(document, described);

            if (!described.uniqueItems) {
                expect(schema.validate(value).error, JSON.stringify([described, value])).to.not.exist();
            }
        }
    });

    it('ends, for a schema that requires itself', async () => {

        const { document, described } = await stored(Joi.object({ a: Joi.link('#node').required() }).id('node'));
        expect(placeholderFor(document, described)).to.equal({ a: { a: { a: { a: { a: null } } } } });
    });
});
