'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Fc = require('fast-check');

const { diff } = require('../../src/openapi');
const { JOIS } = require('../support/changes');
const { around, bodyOf, compile } = require('../support/openapi');
const { RUNS, holds } = require('../support/seeded');


const { describe, it } = exports.lab = Lab.script();

// Few keys and values, so that schemas and values often meet

const KEYS = ['a', 'b', 'c'];
const PRIMITIVES = [null, true, 0, 1, 2, 2.5, -1, '', 'a', 'ab', 'abc', 'B'];

const one = (...choices) => Fc.constantFrom(...choices);
const calls = (...choices) => Fc.array(Fc.oneof(...choices), { maxLength: 2 });
const limit = Fc.tuple(one('min', 'max'), Fc.nat(3));
const listing = Fc.tuple(one('allow', 'allow', 'valid', 'invalid'), one(...PRIMITIVES));


// A schema as data, so that it can be edited and printed: a type, its children, and the methods to call

const { model } = Fc.letrec((tie) => ({
    model: Fc.oneof(
        { maxDepth: 3, depthSize: 'small' },
        Fc.record({ type: one('string'), calls: calls(limit, listing, one(['pattern', '^a'], ['pattern', 'b'], ['alphanum'], ['trim'])) }),
        Fc.record({ type: one('number'), calls: calls(limit, listing, one(['integer'], ['greater', 0], ['less', 2], ['multiple', 2], ['positive'])) }),
        Fc.record({ type: one('any', 'boolean', 'link'), calls: calls(listing) }),
        Fc.record({ type: one('array'), children: Fc.array(tie('child'), { maxLength: 2 }), calls: calls(limit, one(['unique'], ['allow', null], ['ordered'])) }),
        Fc.record({ type: one('alternatives'), children: Fc.array(tie('child'), { minLength: 1, maxLength: 3 }), calls: calls(one(['match', 'one'], ['allow', null])) }),
        { weight: 3, arbitrary: Fc.record({
            type: one('object'),
            children: Fc.array(tie('child'), { maxLength: 3 }),
            calls: calls(limit, one(['unknown'], ['unknown'], ['allow', null], ['meta'], ['pattern', '^c']), Fc.tuple(one('and', 'nand', 'or', 'xor', 'oxor', 'with', 'without'), one('a'), one('b', 'c')))
        }) }
    ),
    child: Fc.tuple(tie('model'), one('optional', 'optional', 'optional', 'required', 'required', 'forbidden')).map(([child, presence]) => ({ ...child, presence }))
}));


const toJoi = function (Joi, { type, children = [], calls: methods, presence }, isNested = false) {

    const inner = children.map((child) => toJoi(Joi, child, isNested || type !== 'alternatives'));
    const isOrdered = methods.some(([name]) => name === 'ordered');

    const base = {
        object: () => Joi.object(Object.fromEntries(inner.map((child, index) => [KEYS[index], child]))),
        array: () => Joi.array()[isOrdered ? 'ordered' : 'items'](...inner),
        alternatives: () => Joi.alternatives(...inner),
        link: () => (isNested ? Joi.link('/') : Joi.any())
    }[type]?.() ?? Joi[type]();

    const schema = methods.reduce((result, [name, ...args]) => {

        const special = {
            ordered: () => result,
            meta: () => result.meta({ resource: 'thing' }),
            pattern: () => result.pattern(new RegExp(args[0]), ...type === 'object' ? [Joi.number()] : []),
            invalid: () => (result.describe().flags?.only ? result : result.invalid(...args))
        };

        return special[name]?.() ?? result[name](...args);
    }, base);

    return presence ? schema.presence(presence) : schema;
};


// Values near a schema: of its shape, with parts left out or replaced

const valuesNear = function (root, random) {

    const pick = (list) => list[random.nextInt(0, list.length - 1)];

    const near = ({ type, children = [] }, depth) => {

        if (!random.nextInt(0, 7) || depth > 4) {
            return pick([...PRIMITIVES, {}, []]);
        }

        const any = { type: 'any' };

        const make = {
            object: () => Object.fromEntries(KEYS.flatMap((key, index) => (random.nextInt(0, 5) < (children[index] ? 4 : 1) ? [[key, near(children[index] ?? any, depth + 1)]] : []))),
            array: () => Array.from({ length: random.nextInt(0, 3) }, (item, index) => near((random.nextInt(0, 1) ? children[index] : children[0]) ?? any, depth + 1)),
            alternatives: () => near(pick(children), depth),
            link: () => near(root, depth + 2),
            any: () => pick(PRIMITIVES)
        }[type];

        return make ? make() : pick(PRIMITIVES.filter((value) => typeof value === type));
    };

    return Array.from({ length: 60 }, () => near(root, 0));
};


const seeds = Fc.nat().map((seed) => {

    let state = seed;
    return { nextInt: (min, max) => min + Math.floor((state = (state * 48271 + 1) % 2147483647) / 7) % (max - min + 1) };
});

const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];

const hasOpenObject = (given) => nodesOf(given).some(({ type, calls: methods }) => type === 'any' || methods.some(([name]) => name === 'unknown'));

const takes = (schema, value) => !schema.validate(value, { convert: false }).error;

const levelsOf = (differences, place) => differences.filter(({ message }) => message.startsWith(place)).map(({ level }) => level);


// The same model with one node edited

const edited = function (given, position, edit) {

    const copy = structuredClone(given);
    const nodes = nodesOf(copy);

    edit(nodes[position % nodes.length]);
    return copy;
};


describe('for any schema', { timeout: 0 }, () => {

    it('Ajv on its JSON Schema agrees with joi, unless x-joi says that it cannot', async () => {

        const counts = { true: 0, false: 0 };

        await holds([one(...JOIS.keys()), model, seeds], async (joi, given, random) => {

            const schema = toJoi(JOIS[joi], given);
            const document = await around(schema);
            const validate = compile(bodyOf(document), document.components);

            for (const value of JSON.stringify(document).includes('x-joi') ? [] : valuesNear(given, random)) {
                expect(validate(value), JSON.stringify(value)).to.equal(takes(schema, value));
                ++counts[validate(value)];
            }
        });

        expect(Math.min(counts.true, counts.false)).to.be.above(RUNS * 10);
    });

    it('the differ never calls an edit safe that refuses an old request, or allows a new response', async () => {

        const edit = Fc.oneof(
            model.map((other) => ({ replace: other })),
            model.map((other) => ({ calls: other })),
            one('optional', 'required', 'forbidden').map((presence) => ({ presence })),
            one({ dropCall: true }, { dropChild: true }),
            model.map((other) => ({ child: other }))
        );

        const counts = { harmful: 0, safe: 0 };

        await holds([model, Fc.nat(), edit, Fc.boolean(), seeds], async (given, position, { replace, calls: from, presence, dropCall, dropChild, child }, isReversed, random) => {

            const changed = edited(given, position, (node) => {

                Object.assign(node, replace && { children: undefined, ...replace }, from?.type === node.type && { calls: from.calls }, presence && node.presence && { presence });
                dropCall && node.calls.pop();
                dropChild && node.children?.length > 1 && node.children.pop();
                child && node.children?.length < 3 && node.children.push(child);
            });

            const [older, newer] = isReversed ? [changed, given] : [given, changed];
            const [a, b] = [older, newer].map((each) => toJoi(JOIS[0], each));
            const differences = diff(await around(a), await around(b));
            const values = [...valuesNear(older, random), ...valuesNear(newer, random)];

            // A response may gain fields. What is left without them must be as promised. So may a request that takes unknown keys.

            const isNamed = (value) => differences.some(({ message }) => JSON.stringify(value).includes(`"${/^The request body.*?(\w)" is new\.$/.exec(message)?.[1]}":`));
            const isRefused = values.some((value) => takes(a, value) && !takes(b, value) && !(isNamed(value) && hasOpenObject(older)));
            const isUnpromised = values.some((value) => takes(b, value) && !takes(a, value)) && !differences.some(({ message }) => message.endsWith('is new.'));

            for (const [isHarmful, place] of [[isRefused, 'The request body'], [isUnpromised, 'The 200 response']]) {
                const isSafe = levelsOf(differences, place).every((level) => level === 'safe');

                expect(isHarmful && isSafe, place).to.be.false();
                counts.harmful += isHarmful;
                counts.safe += isSafe && differences.length > 0;
            }
        }, 2);

        expect(Math.min(counts.harmful, counts.safe)).to.be.above(RUNS / 5);
    });

    it('the differ calls looser input, tighter output and a new optional field safe', async () => {

        const loosenings = {
            dropLimit: (node) => Object.assign(node, { calls: node.calls.filter(([name]) => !['max', 'integer', 'unique', 'greater', 'less', 'multiple', 'positive'].includes(name)) }),
            optional: (node) => Object.assign(node, node.presence === 'required' && { presence: 'optional' }),
            nullable: (node) => node.calls.push(['allow', null]),
            field: (node) => node.type === 'object' && node.children.length < 2 && !node.calls.length && node.children.push({ type: 'number', calls: [] })
        };

        // Where the direction cannot be told, the differ is right to ask for a review

        const isTold = ({ type, children = [], calls: methods }) => {

            return !methods.some(([name]) => ['match', 'trim', 'xor'].includes(name) || (name === 'pattern' && type === 'object')) && (type !== 'array' || children.every(({ presence }) => presence === 'optional'));
        };

        let listed = 0;

        await holds([model.filter((given) => nodesOf(given).every(isTold)), Fc.nat(), one(...Object.keys(loosenings))], async (given, position, name) => {

            const [tight, loose] = await Promise.all([given, edited(given, position, loosenings[name])].map((each) => around(toJoi(JOIS[0], each))));
            const levels = [...levelsOf(diff(tight, loose), 'The request body'), ...levelsOf(name === 'field' ? diff(tight, loose) : diff(loose, tight), 'The 200 response')];

            expect(levels.filter((level) => level !== 'safe')).to.equal([]);
            listed += levels.length;
        });

        expect(listed).to.be.above(RUNS / 3);
    });
});
