'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { JOIS, both, changing, deepFreeze, down, storing, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();


for (const Joi of JOIS) {
    const resource = (keys) => Joi.object(keys).meta({ resource: 'invoice' });

    const Invoice = resource({ status: Joi.string(), note: Joi.string().allow(null), secret: Joi.string() });
    const on = (fields, more) => ({ resource: Invoice, fields, ...more });

    const PAID = on({ paid: { removed: Joi.boolean(), from: ({ status }) => status === 'paid' } });
    const NOTE = on({ note: { was: Joi.string(), from: ({ note, status }) => note ?? `Is ${status}` } });

    const redacting = (changes, response, options) => changing(changes, [storing('/out', { response, responses: { modify: true, options } })]);

    describe(`with joi ${Joi.version}, from`, () => {

        it('gives a removed field its value, for older clients only', async () => {

            const server = await both([PAID], Invoice);

            expect(await down(server, 1, deepFreeze({ status: 'paid' }))).to.equal({ status: 'paid', paid: true });
            expect(await down(server, 1, { status: 'open', paid: true })).to.equal({ status: 'open', paid: false });
            expect(await down(server, 2, { status: 'paid', paid: true })).to.equal({ status: 'paid' });
        });

        it('gives a value to a field that may now be null or absent', async () => {

            const server = await both([NOTE], Invoice);

            expect(await down(server, 1, { status: 'open', note: null })).to.equal({ status: 'open', note: 'Is open' });
            expect(await down(server, 1, { status: 'open' })).to.equal({ status: 'open', note: 'Is open' });
            expect(await down(server, 1, { note: 'Hi' })).to.equal({ note: 'Hi' });
            expect(await down(server, 2, { note: null })).to.equal({ note: null });
        });

        it('gives a removed field that was required', async () => {

            const server = await both([on({ paid: { removed: Joi.boolean().required(), from: () => true } })], Invoice);
            expect(await down(server, 1, {})).to.equal({ paid: true });
        });

        it('leaves the field out by returning nothing', async () => {

            const server = await both([on({ note: { was: Joi.string(), from: ({ note }) => note ?? undefined } })], Invoice);
            expect(await down(server, 1, { note: null })).to.equal({});
        });

        it('does nothing to a request', async () => {

            const server = await both([PAID, NOTE], Invoice);

            expect(await up(server, 1, { status: 'paid' })).to.equal({ status: 'paid' });
            expect(await up(server, 1, { paid: false })).to.equal({ paid: false });
            expect(await up(server, 1, { note: null })).to.equal('400 "note" must be a string');
        });

        it('goes with renamedFrom, movedFrom, up and fill', async () => {

            const Strict = resource({ cents: Joi.number().required(), unit: Joi.string() });
            const cents = { was: Joi.string(), up: (text) => parseInt(text, 10), fill: 0, from: (price) => `${price.cents}${price.unit}` };

            const renamed = await both([{ resource: Strict, fields: { cents: { ...cents, renamedFrom: 'price' } } }], Strict);
            const moved = await both([{ resource: Strict, fields: { cents: { ...cents, movedFrom: 'price.text' } } }], Strict);

            expect(await down(renamed, 1, { cents: 5, unit: 'c' })).to.equal({ price: '5c', unit: 'c' });
            expect(await down(moved, 1, { cents: 5, unit: 'c' })).to.equal({ price: { text: '5c' }, unit: 'c' });
            expect(await up(renamed, 1, { price: '5c' })).to.equal({ cents: 5 });
            expect(await up(renamed, 1, {})).to.equal({ cents: 0 });
            expect(await up(moved, 1, {})).to.equal({ cents: 0 });
        });

        it('runs at depth, and for each of a list', async () => {

            const server = await both([PAID], Joi.object({ page: { items: Joi.array().items(Invoice.allow(null)) } }));
            const page = (...items) => ({ page: { items } });

            expect(await down(server, 1, page({ status: 'paid' }, null, {}))).to.equal(page({ status: 'paid', paid: true }, null, { paid: false }));
        });

        it('reads the object as its own version has it, and earlier changes convert what it gives', async () => {

            const Newest = resource({ state: Joi.valid('settled', 'open'), extra: Joi.any() });
            const from = (invoice) => Object.entries(invoice).join();

            const server = await both([
                { version: 2, resource: Newest, fields: { text: { renamedFrom: 'old', down: (text) => `${text}!` } } },
                { version: 3, resource: Newest, fields: { text: { removed: Joi.string(), from }, status: { renamedFrom: 's' } } },
                { version: 4, resource: Newest, fields: { state: { renamedFrom: 'status', values: { settled: 'paid' } }, extra: { added: true } } }
            ], Newest);

            expect(await down(server, 1, { state: 'settled', extra: 1 })).to.equal({ s: 'paid', old: 'status,paid!' });
            expect(await down(server, 3, { state: 'settled', extra: 1 })).to.equal({ status: 'paid' });
        });

        it('reads a field that its own change adds, and runs after a whole down', async () => {

            const change = on({ ...PAID.fields, status: { added: true } }, { down: ({ status }) => ({ status: status.toLowerCase() }) });
            expect(await down(await both([change], Invoice), 1, { status: 'PAID' })).to.equal({ paid: true });
        });

        it('gives a resource as its own version has it, which earlier changes then convert', async () => {

            const User = Joi.object({ bio: Joi.string() }).meta({ resource: 'user' });
            const owner = on({ owner: { removed: User, from: ({ note }) => ({ bio: note }) } }, { version: 3 });

            const server = await both([owner, { resource: User, fields: { bio: { renamedFrom: 'about' } } }], Invoice);

            expect(await down(server, 1, { note: 'Hi' })).to.equal({ note: 'Hi', owner: { about: 'Hi' } });
            expect(await down(server, 2, { note: 'Hi' })).to.equal({ note: 'Hi', owner: { bio: 'Hi' } });
        });

        it('gets the request and a copy, and in migrate no request', async () => {

            const from = (invoice, request) => {

                invoice.status = 'edited';
                return request?.path ?? 'none';
            };

            const server = await both([on({ url: { removed: Joi.string(), from } })], Invoice);

            expect(await down(server, 1, { status: 'open' })).to.equal({ status: 'open', url: '/out' });
            expect(server.plugins.apiv.migrate(Invoice, { status: 'open' }, 1)).to.equal({ status: 'open', url: 'none' });
        });

        it('never sees a field that the route redacts', async () => {

            const change = on({ all: { removed: Joi.string(), from: (invoice) => JSON.stringify(invoice) } });
            const stripped = Invoice.fork('secret', (key) => key.strip());

            for (const server of [
                await redacting([change], stripped),
                await redacting([change], resource({ status: Joi.string() }), { stripUnknown: true }),
                await redacting([change], Invoice.keys({ secret: Joi.when('status', { is: 'open', then: Joi.strip() }) }))
            ]) {
                const { all = '', ...rest } = await down(server, 1, { status: 'open', secret: 'hush' });

                expect(rest).to.equal({ status: 'open' });
                expect(all).to.not.include('hush');
            }

            expect(await down(await redacting([change], stripped), 1, { secret: 'hush' })).to.equal({ all: '{}' });
        });

        it('is not run for a form that lacks, strips or forbids the field', async () => {

            for (const form of [
                resource({ status: Joi.string() }),
                Invoice.fork('note', (key) => key.strip()),
                Invoice.fork('note', (key) => key.forbidden())
            ]) {
                expect(await down(await redacting([NOTE], form), 1, { status: 'open' })).to.equal({ status: 'open' });
            }
        });

        it('does not bring back a field that a when withholds', async () => {

            const form = Invoice.keys({ note: Joi.string().when('status', { is: 'open', then: Joi.strip() }) });
            const server = await redacting([NOTE], form);

            expect(JSON.stringify(await down(server, 1, { status: 'open', note: 'hush' }))).to.not.include('hush');
        });

        it('is not run for a form that still has the removed field', async () => {

            const server = await both([PAID], Invoice.keys({ paid: Joi.string() }));
            expect(await down(server, 1, { paid: 'own' })).to.equal({ paid: 'own' });
        });

        it('runs for a form that declares no keys, and on a route with no schema', async () => {

            const keyless = await both([PAID], Joi.object().meta({ resource: 'invoice' }));
            const bare = await changing([{ route: 'GET /out', response: { fields: PAID.fields } }], [storing('/out')]);

            expect(await down(keyless, 1, { status: 'paid' })).to.equal({ status: 'paid', paid: true });
            expect(await down(bare, 1, { status: 'paid' })).to.equal({ status: 'paid', paid: true });
        });

        it('runs for a resource that declares no keys', async () => {

            const Open = Joi.object().meta({ resource: 'invoice' });
            expect(await down(await both([{ ...PAID, resource: Open }], Open), 1, { status: 'paid' })).to.equal({ status: 'paid', paid: true });
        });

        it('is a 500 that names the cause if it throws, waits, or gives what the older schema refuses', async () => {

            for (const [from, logged] of [
                [({ none }) => none.at, 'changes[0] "it": from of "paid" threw'],
                [() => Promise.resolve(true), 'changes[0] "it": from of "paid" returned a promise'],
                [() => 'maybe', 'The response of GET /out fails the schema of version 1: "paid" must be a boolean']
            ]) {
                const server = await both([on({ paid: { removed: Joi.boolean(), from } })], Invoice);

                expect(await down(server, 1, {})).to.equal(500);
                expect(server.app.logs.join()).to.include(logged);
            }
        });
    });
}
