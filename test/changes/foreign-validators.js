'use strict';

// Routes whose validator, or whose was, is not joi's

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { send } = require('../support');
const { JOIS, REDACTING, changing, down, expectDown, expectUp, giving, same, storing, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

// Takes an object that has only a name, and gives it back in capitals

const onlyName = function (value) {

    const [extra] = Object.keys(value).filter((key) => key !== 'name');

    if (extra) {
        throw new Error(`no ${extra}`);
    }

    return { name: value.name?.toUpperCase() };
};

const ofPayload = (payload, version = 2) => ({ version, route: 'POST /in', payload });
const ofResponse = (response, version = 2) => ({ version, route: 'GET /out', response });

const RENAME = { fields: { name: { renamedFrom: 'nick' } } };


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    const REMOVAL = { fields: { fax: { removed: text } } };

    describe(`with joi ${Joi.version}, a validator that is a function`, () => {

        it('judges an old request in the newest shape', async () => {

            await expectUp(ofPayload(RENAME), onlyName, [[{ nick: 'a' }, { name: 'A' }], [{ nick: 'a', role: 'admin' }, '400 no role']]);
        });

        it('is not shown a removed field, which has its own schema', async () => {

            await expectUp(ofPayload(REMOVAL), onlyName, [
                [{ name: 'a', fax: '5' }, { name: 'A', fax: '5' }],
                [{ name: 'a' }, { name: 'A' }],
                [{ fax: { any: 1 } }, '400 "fax" must be a string']
            ]);

            await expectUp(ofPayload(REMOVAL), () => undefined, [[{ name: 'a', fax: '5' }, { name: 'a', fax: '5' }]]);
            await expectUp(ofPayload(REMOVAL), () => 'replaced', [[{ fax: '5' }, 'replaced']]);
        });

        it('makes it a 400 if an up fails on what it has yet to see', async () => {

            await expectUp(ofPayload({ fields: { name: { up: (name) => name.trim() } } }), () => undefined, [[{ name: ' a' }, { name: 'a' }]]);

            const server = await taking(ofPayload({ up: ({ name }) => ({ name: name.trim() }) }), onlyName);
            expect(await up(server, 1, { name: 5 })).to.equal('400 Invalid request payload input');
        });

        it('gets a list as it is, and is told of no cover', async () => {

            await expectUp(ofPayload({ was: Joi.array().items(number) }), (list) => list.map(String), [[['1.0'], ['1']]]);
            await expectDown(ofResponse({ down: (list) => [...list, 0] }), (list) => list.slice(1), [[[1, 2], [2, 0]]], { modify: true });
        });

        it('has the removed fields of several changes', async () => {

            const changes = [ofPayload(REMOVAL), ofPayload({ fields: { telex: { removed: number } } }, 3)];
            await expectUp(changes, onlyName, [[{ name: 'a', fax: '5', telex: '6' }, { name: 'A', fax: '5', telex: 6 }]]);
        });

        it('has its errors in the client\'s names, if they have details', async () => {

            await expectUp(ofPayload(RENAME), (value) => Joi.object({ name: text }).validateAsync(value), [[{ nick: 5 }, '400 "nick" must be a string']]);

            const validator = () => Promise.reject(Object.assign(new Error('no'), { details: [{ message: 'no', path: ['name'] }] }));
            const { result } = await send(await taking(ofPayload(RENAME), validator), 'POST /v1/in', {}, { payload: { nick: 'a' } });

            expect(result.validation.keys).to.equal(['nick']);
        });

        it('may refuse a response with what is no error', async () => {

            const failAction = (request, h, fault) => h.response({ fault }).takeover();
            const server = await giving(ofResponse(RENAME), () => Promise.reject('no'), { failAction });

            expect(await down(server, 1, { name: 'a' })).to.equal({ fault: 'no' });
        });

        it('judges and redacts an old response in the newest shape', async () => {

            await expectDown(ofResponse(RENAME), onlyName, [[{ name: 'a' }, { nick: 'A' }], [{ name: 'a', salt: 's' }, 500]], { modify: true });
            await expectDown(ofResponse(RENAME), () => undefined, [[{ name: 'a' }, { nick: 'a' }]], { modify: true });

            const listing = ofResponse({ was: Joi.array(), down: (user) => [user] });
            await expectDown(listing, ({ name }) => ({ name }), [[{ name: 'a', salt: 's' }, [{ name: 'a' }]]], { modify: true });
        });

        it('is not shown a response\'s removed field', async () => {

            await expectDown(ofResponse(REMOVAL), onlyName, [
                [{ name: 'a', fax: '5' }, { name: 'a', fax: '5' }, { name: 'a' }],
                [{ name: 'a', fax: 5 }, 500, { name: 'a' }]
            ], {});

            await expectDown(ofResponse(REMOVAL), onlyName, [[{ name: 'a', fax: '5' }, { name: 'A', fax: '5' }, { name: 'A' }]], { modify: true });
        });
    });

    describe(`with joi ${Joi.version}, a route with no schema`, () => {

        it('brings a resource in a removed field to the client\'s version', async () => {

            const Card = resource({ last: text }, 'card');
            const changes = [{ resource: Card, fields: { last: { renamedFrom: 'tail' } } }, ofPayload({ fields: { card: { removed: Card } } }, 3)];

            await expectUp(changes, undefined, [[{ card: { tail: '1' } }, { card: { last: '1' } }], [{ card: { tail: 1 } }, '400 "card.tail" must be a string']]);
        });

        it('has its query converted', async () => {

            const server = await changing([{ route: 'GET /in', query: RENAME }], [storing('/in', { query: true })]);
            expect((await send(server, '/v1/in?nick=a')).request.app.got).to.equal({ name: 'a' });
        });

        it('that takes no payload has its up blamed for throwing', async () => {

            const server = await taking(ofPayload({ up: (value) => value.name.trim() }), undefined, { payload: false });
            expect([await up(server, 1, {}), await up(server, 1, { name: 5 })].map((outcome) => outcome.slice(0, 3))).to.equal(['500', '400']);
        });

        it('holds a field to its was or its removed', async () => {

            const fields = { fax: { removed: text }, name: { was: text, up: (name) => name.trim() } };

            await expectUp(ofPayload({ fields }), undefined, [
                [{ name: ' a', fax: '5', other: 1 }, { name: 'a', fax: '5', other: 1 }],
                [{ name: 5 }, '400 "name" must be a string'],
                [{ fax: [] }, '400 "fax" must be a string']
            ]);

            await expectDown(ofResponse({ fields }), undefined, [[{ name: 5 }, 500], [{ name: 'a', other: 1 }, { name: 'a', other: 1 }]], {});
        });
    });

    describe(`with joi ${Joi.version}, a was that is not joi's`, () => {

        const form = Joi.object({ name: text.max(1), role: Joi.forbidden(), token: text.strip() });

        // hapi compiles nothing that has validateAsync

        const foreign = (validate) => ({ validateAsync: (value) => Promise.resolve(value).then(validate) });
        const prepare = (server) => server.validator({ compile: same });

        it('covers a request\'s fields, short of forbidden and strip', async () => {

            const changes = [ofPayload(RENAME), ofPayload({ was: foreign(() => undefined) }, 3)];
            const server = await changing(changes, [storing('POST /in', { payload: form })], { prepare });

            expect(await up(server, 1, { nick: 'long', token: 't' })).to.equal({ name: 'long' });
            expect(await up(server, 1, { role: 'admin' })).to.startWith('400');
        });

        it('gives up its own value, and a failure of that up is the server\'s', async () => {

            const serve = (was, convert) => changing([ofPayload({ was: foreign(was), up: convert })], [storing('POST /in', { payload: form })], { prepare });

            expect(await up(await serve(({ size }) => size, (size) => ({ name: `${size}` })), 1, { size: 1 })).to.equal({ name: '1' });
            expect(await up(await serve(same, ({ name }) => name.trim()), 1, {})).to.startWith('500');
        });

        it('only checks a response without modify, and may refuse it with anything', async () => {

            const failAction = (request, h, fault) => h.response({ fault: fault.message ?? fault }).takeover();
            const serve = (was) => changing([ofResponse({ was: foreign(was) })], [storing('/out', { response: form.unknown(), responses: { failAction } })], { prepare });

            expect(await down(await serve(onlyName), 1, { name: 'a' })).to.equal({ name: 'a' });
            expect(await down(await serve(onlyName), 1, { salt: 's' })).to.equal({ fault: 'no salt' });
            expect(await down(await serve(() => Promise.reject('no')), 1, {})).to.equal({ fault: 'no' });
        });

        it('gets a response that the route\'s schema has redacted', async () => {

            const changes = [ofResponse(RENAME), ofResponse({ was: foreign(onlyName) }, 3)];
            const server = await changing(changes, [storing('/out', { response: form, responses: REDACTING })], { prepare });

            expect(await down(server, 1, { name: 'a', token: 't', salt: 's' })).to.equal({ nick: 'A' });
            expect(await down(server, 1, { role: 'admin' })).to.equal(500);
        });
    });
}
