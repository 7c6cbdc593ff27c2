'use strict';

// A plain value is walked without joi, and must fare as if joi had been through it

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { JOIS, REDACTING, down, expectUp, giving, same, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();


    describe(`with joi ${Joi.version}, a schema with nothing to pick`, () => {

        const Item = resource({ name: text, size: number.max(1), count: number.max(1), code: text });

        const change = {
            resource: Item,
            fields: {
                name: { renamedFrom: 'title' },
                size: { was: number.max(5) },
                count: { was: number.max(5).required() },
                fax: { removed: number }
            }
        };

        const conditional = { resource: Item, fields: { code: { was: text.when(Joi.string().min(3), { then: Joi.string().uppercase() }) } } };

        // A union of one branch means the same, and has joi go through the value

        const forms = [Joi.array().items(Item), Joi.alternatives(Joi.array().items(Item))];

        const items = [
            { title: 'a', size: '2', count: '3', fax: '5' },
            { count: 1, code: 'abc' },
            { count: 6 },
            { count: 1, name: 'a' },
            { count: 1, fax: 'x' },
            { count: 1, other: 1 },
            {},
            null,
            []
        ];

        it('takes and refuses the requests that it would in a union', async () => {

            for (const changes of [change, [change, conditional]]) {
                for (const options of [{}, { stripUnknown: true }, { allowUnknown: true }, { abortEarly: false }, { convert: false }]) {
                    const [plain, union] = await Promise.all(forms.map((form) => taking(changes, form, { options })));

                    for (const item of items) {
                        const [got, expected] = [await up(plain, 1, [item]), await up(union, 1, [item])];

                        // joi words several faults in a union as one

                        expect(/^400/.test(got) || got).to.equal(/^400/.test(expected) || expected);
                    }
                }
            }

            await expectUp(change, forms[0], [[[items[0]], [{ name: 'a', size: 2, count: 3, fax: 5 }]]]);
        });

        it('sends and refuses the responses that it would in a union', async () => {

            for (const responses of [{}, { modify: true }, REDACTING]) {
                const [plain, union] = await Promise.all(forms.map((form) => giving(change, form, responses)));

                for (const item of [...items, { name: 'a', size: '2', count: '3', fax: '5' }]) {
                    for (const version of [1, 4]) {
                        expect(await down(plain, version, [item])).to.equal(await down(union, version, [item]));
                    }
                }
            }
        });
    });
}
