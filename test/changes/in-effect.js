'use strict';

// A document shows an older schema as a client meets it, which is together with the route's

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { diff, openapi } = require('../../src/openapi');
const { JOIS, changing, storing } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();


for (const Joi of JOIS) {
    const resource = (keys) => Joi.object(keys).meta({ resource: 'user' });
    const REDACTING = { modify: true, options: { stripUnknown: true } };

    // `routesOf` makes the app's routes from its resource, before the edit and after it

    const differences = async (before, after, change, routesOf) => {

        const released = await changing([], routesOf(before));
        const edited = await changing([{ resource: after, ...change }], routesOf(after));

        return diff(openapi(released, 1), openapi(edited, 1)).map(({ message }) => message);
    };

    describe(`with joi ${Joi.version}, an older version's document`, () => {

        const [long, short] = [Joi.string().max(80), Joi.string().max(5)];
        const [wide, narrow] = [Joi.valid('member', 'admin', 'guest'), Joi.valid('member', 'admin')];

        for (const [name, older, newer, form] of [
            ['allows null', long, short, (key) => key.allow(null)],
            ['strips it', long, short, (key) => key.strip()],
            ['forbids it', long, short, (key) => key.forbidden()],
            ['adds a rule', long, short, (key) => key.min(2)],
            ['lists fewer values', wide, narrow, (key) => key.valid(Joi.override, 'member')],
            ['keeps the list, where the older version had none', long, narrow, (key) => key],
            ['adds nothing', wide, narrow, (key) => key],
            ['adds nothing to another type', Joi.number(), short, (key) => key]
        ]) {
            it(`is as it was for a field with a was, in a form that ${name}`, async () => {

                const routesOf = (user) => [
                    storing('POST /in', { payload: Joi.object({ user: user.fork('a', form), n: Joi.number() }) }),
                    storing('/out', { response: user.fork('a', form), responses: REDACTING })
                ];

                expect(await differences(resource({ a: older }), resource({ a: newer }), { fields: { a: { was: older } } }, routesOf)).to.equal([]);
            });
        }

        it('has the was of a field that only a form has', async () => {

            const form = resource({ a: Joi.string(), b: short });
            const server = await changing([{ resource: resource({ a: Joi.string() }), fields: { b: { was: long } } }], [storing('POST /in', { payload: form })]);

            expect(openapi(server, 1).components.schemas.user.properties.b.maxLength).to.equal(80);
        });

        it('leaves out the rules that a form has for the newer value, where a function or values stand between', async () => {

            const after = resource({ a: Joi.string() });

            for (const field of [{ up: (value) => value }, { values: { b: 'c' } }]) {
                const change = { resource: after, fields: { a: { was: Joi.string(), ...field } } };
                const server = await changing([change], [storing('POST /in', { payload: after.fork('a', (key) => key.min(9)) })]);

                expect(openapi(server, 1).components.schemas.user.properties.a.minLength).to.equal(1);
                expect(openapi(server, 2).components.schemas.user.properties.a.minLength).to.equal(9);
            }
        });

        it('has a removed field only in the forms that send it, and optional in a PATCH', async () => {

            const fax = Joi.string().required();
            const after = resource({ name: Joi.string(), email: Joi.string() });

            const routesOf = (user) => [
                storing('PUT /in', { payload: user }),
                storing('PATCH /in', { payload: user === after ? user : user.fork('fax', (key) => key.optional()) }),
                storing('/own', { response: user, responses: REDACTING }),
                storing('/public', { response: resource({ name: Joi.string() }), responses: REDACTING })
            ];

            expect(await differences(after.keys({ fax }), after, { fields: { fax: { removed: fax } } }, routesOf)).to.equal([]);
        });

        it('has it in a form that lacks other keys too, if hapi would not strip it or a function writes it', async () => {

            const user = resource({ name: Joi.string(), email: Joi.string() });
            const fax = { removed: Joi.string() };

            for (const [change, responses] of [
                [{ fields: { fax } }, { modify: true }],
                [{ fields: { fax: { ...fax, from: () => '' } } }, REDACTING],
                [{ fields: { fax }, down: (value) => value }, REDACTING]
            ]) {
                const server = await changing([{ resource: user, ...change }], [storing('/out', { response: resource({ name: Joi.string() }), responses })]);
                expect(openapi(server, 1).components.schemas.user.properties).to.include('fax');
            }
        });
    });
}
