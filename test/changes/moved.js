'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { send, v } = require('../support');
const { JOIS, both, changing, deepFreeze, down, storing, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const INTO = { 'profile.name': { movedFrom: 'business' } };
const OUT = { city: { movedFrom: 'address.city' } };


const converts = async function (server, version, older, newer) {

    expect(await up(server, version, older)).to.equal(newer);
    expect(await down(server, version, deepFreeze(newer))).to.equal(older);
};


for (const Joi of JOIS) {
    const resource = (keys) => Joi.object(keys).meta({ resource: 'account' });
    const text = Joi.string();

    const Account = resource({ profile: { name: text.max(5), url: text }, city: text });
    const moving = (fields, schema, form = schema) => both([{ resource: schema, fields }], form);

    describe(`with joi ${Joi.version}, movedFrom`, () => {

        it('moves a field into an object that stays', async () => {

            const server = await moving(INTO, Account);

            await converts(server, 1, { business: 'A', profile: { url: 'u' } }, { profile: { name: 'A', url: 'u' } });
            await converts(server, 1, { profile: {} }, { profile: {} });
            await converts(server, 1, {}, {});
            await converts(server, 2, { profile: { name: 'A' } }, { profile: { name: 'A' } });

            expect(await up(server, 1, { business: 'A' })).to.equal({ profile: { name: 'A' } });
            expect(await up(server, 1, { profile: { name: 'A' } })).to.equal('400 "profile.name" is not allowed');
            expect(await up(server, 2, { business: 'A' })).to.equal('400 "business" is not allowed');
        });

        it('leaves out an object that has only moved fields', async () => {

            const server = await moving(INTO, resource({ profile: Joi.object({ name: text.allow(null) }).allow(null) }));

            await converts(server, 1, { business: 'A' }, { profile: { name: 'A' } });
            await converts(server, 1, { business: null }, { profile: { name: null } });
            await converts(server, 1, {}, {});

            expect(await down(server, 1, { profile: {} })).to.equal({});
            expect(await down(server, 1, { profile: null })).to.equal({});
            expect(await up(server, 1, { profile: {} })).to.equal('400 "profile" is not allowed');
        });

        it('moves a field out of an object, which only the older version may have', async () => {

            const server = await moving(OUT, Account);

            await converts(server, 1, { address: { city: 'C' } }, { city: 'C' });
            await converts(server, 1, {}, {});

            expect(await up(server, 1, { address: {} })).to.equal({});
            expect(await up(server, 1, { city: 'C' })).to.equal('400 "city" is not allowed');
            expect(await up(server, 1, { address: 'C' })).to.equal('400 "address" must be of type object');
            expect(await up(server, 1, { address: { zip: 1 } })).to.equal('400 "address.zip" is not allowed');

            const kept = await moving(OUT, Account.keys({ address: { zip: text } }));
            await converts(kept, 1, { address: { city: 'C', zip: 'Z' } }, { address: { zip: 'Z' }, city: 'C' });
        });

        it('moves between objects, within one, over several levels, and under the field\'s own name', async () => {

            for (const [fields, keys, older, newer] of [
                [{ 'a.x': { movedFrom: 'b.y' } }, { a: { x: text } }, { b: { y: '1' } }, { a: { x: '1' } }],
                [{ 'a.x': { movedFrom: 'a.y' } }, { a: { x: text } }, { a: { y: '1' } }, { a: { x: '1' } }],
                [{ 'a.b.c': { movedFrom: 'd.e.f' } }, { a: { b: { c: text } } }, { d: { e: { f: '1' } } }, { a: { b: { c: '1' } } }],
                [{ 'a.x': { movedFrom: 'a' } }, { a: { x: text } }, { a: '1' }, { a: { x: '1' } }],
                [{ a: { movedFrom: 'a.x' } }, { a: text }, { a: { x: '1' } }, { a: '1' }],
                [{ 'a.x': { movedFrom: 'a' } }, { a: { x: { y: text } } }, { a: { y: '1' } }, { a: { x: { y: '1' } } }],
                [{ a: { movedFrom: 'a.x' } }, { a: { y: text } }, { a: { x: { y: '1' } } }, { a: { y: '1' } }],
                [{ a: { movedFrom: 'b' } }, { a: text }, { b: '1' }, { a: '1' }],
                [{ 'a.x': { movedFrom: 'x' }, x: { movedFrom: 'a.x' } }, { a: { x: text }, x: text }, { x: '1', a: { x: '2' } }, { a: { x: '1' }, x: '2' }],
                [{ 'a.x': { movedFrom: 'x' }, 'a.y': { movedFrom: 'y' } }, { a: { x: text, y: text } }, { x: '1', y: '2' }, { a: { x: '1', y: '2' } }],
                [{ 'a.x': { movedFrom: 'x' }, a: { renamedFrom: 'b' } }, { a: { x: text, y: text } }, { x: '1', b: { y: '2' } }, { a: { x: '1', y: '2' } }],
                [{ x: { movedFrom: 'b.x' }, a: { renamedFrom: 'b' } }, { a: { y: text }, x: text }, { b: { x: '1', y: '2' } }, { a: { y: '2' }, x: '1' }],
                [{ 'a.x': { movedFrom: 'x' }, a: { added: true } }, { a: { x: text, y: text } }, { x: '1' }, { a: { x: '1' } }],
                [{ x: { movedFrom: 'a.x' }, a: { removed: Joi.object({ y: text }) } }, { x: text }, { a: { x: '1', y: '2' } }, { x: '1', a: { y: '2' } }],
                [{ 'a.b': { renamedFrom: 'c.d' } }, { 'a.b': text }, { 'c.d': '1' }, { 'a.b': '1' }]
            ]) {
                const server = await moving(fields, resource(keys));

                await converts(server, 1, older, newer);
                await converts(server, 1, {}, {});
            }
        });

        it('leaves out an object whose other fields a later change added', async () => {

            const Profile = Joi.object({ name: text, url: text }).meta({ resource: 'profile' });
            const Newest = resource({ profile: Profile });
            const server = await both([{ resource: Newest, fields: INTO }, { version: 3, resource: Profile, fields: { url: { added: true } } }], Newest);

            expect(await down(server, 1, { profile: { name: 'A', url: 'u' } })).to.equal({ business: 'A' });
            expect(await down(server, 2, { profile: { name: 'A', url: 'u' } })).to.equal({ profile: { name: 'A' } });
        });

        it('moves at depth, in a list, and in a recursive resource', async () => {

            const fields = { ...INTO, ...OUT };
            const [older, newer] = [{ business: 'A', profile: {}, address: { city: 'C' } }, { profile: { name: 'A' }, city: 'C' }];

            const paged = await moving(fields, Account, Joi.object({ page: { items: Joi.array().items(Account.allow(null)) } }));

            await converts(paged, 1, { page: { items: [older, null, {}] } }, { page: { items: [newer, null, {}] } });
            expect(await up(paged, 1, { page: { items: [{}, { business: 'Too long' }] } })).to.startWith('400 "page.items[1].business" length');

            const tree = await moving(fields, Account.keys({ parent: Joi.link('#it') }).id('it'));
            await converts(tree, 1, { ...older, parent: older }, { ...newer, parent: newer });
        });

        it('goes through a chain, with the names of each time', async () => {

            const Newest = resource({ info: { title: Joi.valid('new', 'x').required() } });

            const server = await both([
                { version: 2, resource: Newest, fields: { business: { renamedFrom: 'firm' } } },
                { version: 3, resource: Newest, fields: INTO },
                { version: 4, resource: Newest, fields: { 'profile.title': { movedFrom: 'profile.name', values: { new: 'old' } } } },
                { version: 4, resource: Newest, fields: { info: { renamedFrom: 'profile' } } }
            ], Newest);

            await converts(server, 1, { firm: 'old' }, { info: { title: 'new' } });
            await converts(server, 2, { business: 'old' }, { info: { title: 'new' } });
            await converts(server, 3, { profile: { name: 'old' } }, { info: { title: 'new' } });

            expect(await up(server, 1, { firm: 'new' })).to.equal('400 "firm" must be one of [old, x]');
        });

        it('moves a field there and back, and one that was added or is removed', async () => {

            const server = await both([
                { version: 2, resource: Account, fields: { 'address.city': { movedFrom: 'city' }, business: { added: true } } },
                { version: 3, resource: Account, fields: { ...OUT, ...INTO, 'old.x': { movedFrom: 'x' } } },
                { version: 4, resource: Account, fields: { old: { removed: Joi.object({ x: text }) } } }
            ], Account);

            await converts(server, 1, { city: 'C', x: '1' }, { city: 'C', old: { x: '1' } });
            await converts(server, 2, { address: { city: 'C' } }, { city: 'C' });

            expect(await down(server, 1, { profile: { name: 'A', url: 'u' } })).to.equal({ profile: { url: 'u' } });
            expect(await up(server, 1, { x: 1 })).to.equal('400 "x" must be a string');
        });

        it('moves into a resource that has changes of its own, and moves a resource', async () => {

            const Profile = Joi.object({ title: text.custom((title) => (title === 'bad' ? title.no.such : title)), link: text }).meta({ resource: 'profile' });
            const Newest = resource({ profile: Profile, meta: { owner: Profile } });

            const server = await both([
                { version: 2, resource: Profile, fields: { link: { renamedFrom: 'url' } } },
                { version: 3, resource: Newest, fields: { ...INTO, 'meta.owner': { movedFrom: 'owner' } } },
                { version: 4, resource: Profile, fields: { title: { renamedFrom: 'name' } } }
            ], Newest);

            const newer = { profile: { title: 'A', link: 'u' }, meta: { owner: { title: 'B', link: 'w' } } };

            await converts(server, 1, { business: 'A', profile: { url: 'u' }, owner: { name: 'B', url: 'w' } }, newer);

            expect(await up(server, 1, { business: 'bad' })).to.startWith('400 "business" failed custom validation');
            expect(await up(server, 1, { owner: { name: 'bad' } })).to.startWith('400 "owner.name" failed custom validation');
        });

        it('goes with was, up and down', async () => {

            const change = { was: Joi.number(), up: String, down: Number };
            const server = await moving({ 'profile.name': { movedFrom: 'business', ...change }, city: { movedFrom: 'address.city', ...change } }, Account);

            await converts(server, 1, { business: 1, profile: {}, address: { city: 2 } }, { profile: { name: '1' }, city: '2' });

            expect(await up(server, 1, { business: 'A' })).to.equal('400 "business" must be a number');
            expect(await up(server, 1, { address: { city: 'C' } })).to.equal('400 "address.city" must be a number');
            expect(await down(server, 1, { profile: { name: 'A' } })).to.equal(500);
            expect(await down(server, 1, { city: 'C' })).to.equal(500);
        });

        it('keeps a looser was through a move of the same or a later version', async () => {

            const was = text.max(10);

            for (const changes of [
                [{ resource: Account, fields: { 'profile.name': { movedFrom: 'business', was } } }],
                [{ resource: Account, fields: { business: { was } } }, { version: 3, resource: Account, fields: INTO }]
            ]) {
                const server = await both(changes, Account);
                const narrow = await both(changes, Account.keys({ profile: { name: text.max(5).invalid('root'), url: text } }));

                await converts(server, 1, { business: 'Quite long', profile: {} }, { profile: { name: 'Quite long' } });

                expect(await up(server, 1, { business: 'Rather long' })).to.startWith('400 "business" length');
                expect(await up(narrow, 1, { business: 'root' })).to.equal('400 "business" contains an invalid value');
            }
        });

        it('shows a whole up and down the newer shape', async () => {

            const copy = (account) => ({ ...account, city: account.profile.name });
            const server = await both([{ resource: Account, fields: INTO, up: copy, down: copy }], Account);

            expect(await up(server, 1, { business: 'A' })).to.equal({ profile: { name: 'A' }, city: 'A' });
            expect(await down(server, 1, { profile: { name: 'A' } })).to.equal({ business: 'A', profile: {}, city: 'A' });
        });

        it('requires a field only where the newer version does', async () => {

            const required = Joi.object({ name: text.required() });

            expect(await up(await moving(INTO, resource({ profile: required.required() })), 1, {})).to.equal('400 "business" is required');
            expect(await up(await moving(INTO, resource({ profile: required })), 1, {})).to.equal({});
            expect(await up(await moving(INTO, resource({ profile: Joi.object({ name: text }).required() })), 1, {})).to.equal({ profile: {} });

            const out = await moving(OUT, resource({ city: text.required() }));

            expect(await up(out, 1, {})).to.equal('400 "address" is required');
            expect(await up(out, 1, { address: {} })).to.equal('400 "address.city" is required');

            const stays = await moving(INTO, resource({ profile: required.keys({ url: text }) }));
            expect(await up(stays, 1, { profile: { url: 'u' } })).to.equal('400 "business" is required');

            const added = await moving({ ...INTO, profile: { added: true } }, resource({ profile: Joi.object({ name: text, url: text }).required() }));
            expect(await up(added, 1, {})).to.equal({ profile: {} });

            const deep = await moving({ 'a.b.c': { movedFrom: 'c' } }, resource({ a: { b: Joi.object({ c: text }).required() } }));
            expect(await up(deep, 1, {})).to.equal({});
        });

        it('fills a moved field where it is required', async () => {

            const Strict = resource({ profile: Joi.object({ name: text.required() }).required() });
            const fields = { 'profile.name': { movedFrom: 'business', fill: 'None' } };

            expect(await up(await moving(fields, Strict), 1, {})).to.equal({ profile: { name: 'None' } });
            expect(await up(await moving(fields, Strict, Account), 1, {})).to.equal({});

            const chain = await both([{ resource: Strict, fields: { business: { fill: 'None' } } }, { version: 3, resource: Strict, fields: INTO }], Strict);

            expect(await up(chain, 1, {})).to.equal({ profile: { name: 'None' } });
            expect(await up(chain, 2, {})).to.equal('400 "business" is required');
        });

        it('gives a moved field its default, as the older version did', async () => {

            const server = await moving(INTO, resource({ profile: Joi.object({ name: text.default('None') }).default() }));
            expect(await up(server, 1, {})).to.equal({ profile: { name: 'None' } });
        });

        it('lets no newer name through under allowUnknown, nor the path as one key', async () => {

            for (const schema of [Account, resource({ profile: { name: text }, city: text })]) {
                const server = await moving({ ...INTO, ...OUT }, schema.prefs({ allowUnknown: true }));
                const got = await up(server, 1, { profile: { name: 'X' }, city: 'X', 'profile.name': 'X', 'address.city': 'X', constructor: 1 });

                expect(JSON.stringify(got)).to.not.include('X').and.to.include('"constructor":1');
                expect(await up(server, 1, { profile: { name: 'X' }, business: 'A' })).to.equal({ profile: { name: 'A' } });
            }
        });

        it('sends nothing that a handler returns under an older name', async () => {

            const server = await moving({ ...INTO, ...OUT }, Account.unknown());
            expect(JSON.stringify(await down(server, 1, { business: 'X', address: { city: 'X' }, other: 1 }))).to.not.include('X').and.to.include('other');
        });

        it('keeps what a form forbids, strips or lacks out of a request', async () => {

            for (const [profile, got] of [
                [Joi.object({ name: text.forbidden() }), '400 "business" is not allowed'],
                [Joi.object({ url: text }), '400 "business" is not allowed'],
                [Joi.object({ name: text.strip() }), { profile: {} }],
                [Joi.object({ name: text }).strip(), {}]
            ]) {
                expect(await up(await moving(INTO, Account, resource({ profile })), 1, { business: 'A' })).to.equal(got);
            }

            const forbidding = await moving(INTO, Account, resource({ profile: Joi.object({ name: text }).forbidden() }));
            expect(await up(forbidding, 1, { business: 'A' })).to.match(/^400 "\w+" is not allowed/);
        });

        it('keeps what a form redacts out of a response', async () => {

            for (const keys of [{ profile: { name: text.strip() } }, { profile: Joi.object({ name: text }).strip() }, { profile: { url: text } }, {}]) {
                const route = storing('/out', { response: resource(keys), responses: { modify: true, options: { stripUnknown: true } } });
                const server = await changing([{ resource: Account, fields: INTO }], [route]);

                expect(await down(server, 1, { profile: { name: 'hush' }, business: 'hush' })).to.be.an.object().and.to.not.include('business');
            }
        });

        it('holds to the rules that read a moved field, and to those that it has', async () => {

            const number = Joi.number();
            const [LOW, HIGH] = [{ 'range.low': { movedFrom: 'min' } }, { 'range.high': { movedFrom: 'max' } }];

            for (const [fields, schema, good, bad] of [
                [{ ...LOW, ...HIGH }, resource({ range: { low: number, high: number.min(Joi.ref('low')) } }), { min: 1, max: 2 }, { min: 2, max: 1 }],
                [HIGH, resource({ range: { low: number, high: number.min(Joi.ref('low')) } }), { range: { low: 1 }, max: 2 }, { range: { low: 2 }, max: 1 }],
                [LOW, resource({ range: { low: number, high: number.min(Joi.ref('low')) } }), { min: 1, range: { high: 2 } }, { min: 2, range: { high: 1 } }],
                [LOW, resource({ range: { low: number }, top: number.min(Joi.ref('range.low')) }), { min: 1, top: 2 }, { min: 2, top: 1 }],
                [LOW, resource({ range: { low: number.max(Joi.ref('...top')) }, top: number }), { min: 1, top: 2 }, { min: 2, top: 1 }],
                [LOW, resource({ range: { low: number.max(Joi.ref('$none', { adjust: () => 1 })) } }), { min: 1 }, { min: 2 }],
                [LOW, resource({ range: { low: number.valid(Joi.ref('high')), high: number } }), { min: 1, range: { high: 1 } }, { min: 2, range: { high: 1 } }],
                [LOW, resource({ range: Joi.object({ low: number, high: number }).and('low', 'high') }), { min: 1, range: { high: 2 } }, { min: 1 }],
                [LOW, resource({ range: Joi.object({ low: number, a: number, b: number }).with('low', 'a').oxor('a', 'b') }), { min: 1, range: { a: 2 } }, { min: 1 }],
                [LOW, resource({ range: Joi.object({ low: number, high: number }).min(2) }), { min: 1, range: { high: 2 } }, { min: 1 }],
                [LOW, resource({ range: { low: number }, top: number }).xor('range.low', 'top'), { min: 1 }, { min: 1, top: 1 }],
                [LOW, resource({ range: { low: number }, top: number }).xor('range', 'top'), { min: 1 }, { min: 1, top: 1 }],
                [{ top: { movedFrom: 'a.top' } }, resource({ low: number, top: number.min(Joi.ref('low')) }), { low: 1, a: { top: 2 } }, { low: 2, a: { top: 1 } }],
                [{ low: { movedFrom: 'a.low' } }, resource({ low: number, top: number.min(Joi.ref('low')) }), { a: { low: 1 }, top: 2 }, { a: { low: 2 }, top: 1 }],
                [{ low: { movedFrom: 'a.low' } }, resource({ low: number, top: number }).and('low', 'top'), { a: { low: 1 }, top: 2 }, { top: 1 }],
                [HIGH, resource({ range: { low: number, high: number.when('low', { is: 1, then: Joi.required(), otherwise: Joi.forbidden() }) } }), { range: { low: 1 }, max: 2 }, { range: { low: 1 } }],
                [LOW, resource({ range: { low: number, high: number.when('low', { is: 1, then: Joi.required(), otherwise: Joi.forbidden() }) } }), { min: 1, range: { high: 2 } }, { min: 1 }],
                [LOW, resource({ range: { low: number }, top: number }).when('.top', { is: 1, then: Joi.object({ range: Joi.object({ low: Joi.required() }).required() }) }), { top: 1, min: 2 }, { top: 1 }],
                [{ low: { movedFrom: 'a.low' } }, resource({ low: number, top: number }).when('.top', { is: 1, then: Joi.object({ low: Joi.required() }) }), { top: 1, a: { low: 2 } }, { top: 1 }]
            ]) {
                const server = await moving(fields, schema);
                const newer = await up(server, 1, good);

                expect(schema.validate(newer).error, JSON.stringify(good)).to.be.undefined();
                expect(await down(server, 1, newer)).to.equal(good);
                expect(await up(server, 1, bad), JSON.stringify(bad)).to.startWith('400');
            }
        });

        it('takes a peer rule along with its fields, under their older names', async () => {

            const [pair, into] = [{ lat: text, lng: text }, { 'at.lat': { movedFrom: 'y' }, 'at.lng': { movedFrom: 'x' } }];
            const out = { lat: { movedFrom: 'at.y' }, lng: { movedFrom: 'at.x' } };

            for (const [fields, schema, sent, got] of [
                [into, resource({ at: Joi.object(pair).and('lat', 'lng') }), { y: '1' }, '400 "value" contains [y] without its required peers [x]'],
                [into, resource({ at: Joi.object(pair).with('lat', 'lng') }), { y: '1' }, '400 "y" missing required peer "x"'],
                [into, resource({ at: Joi.object(pair).or('lat', 'lng').required() }), {}, '400 "value" must contain at least one of [y, x]'],
                [into, resource({ at: Joi.object(pair).xor('lat', 'lng') }), {}, {}],
                [into, resource({ at: Joi.object(pair).or('lat', 'lng') }), {}, {}],
                [out, resource(pair).and('lat', 'lng'), { at: { y: '1' } }, '400 "at" contains [y] without its required peers [x]'],
                [{ lat: out.lat }, resource(pair).and('lat', 'lng'), { lng: '1' }, '400 "value" contains [lng] without its required peers [at.y]']
            ]) {
                expect(await up(await moving(fields, schema), 1, sent)).to.equal(got);
            }
        });

        it('validates a field whose object a later version removed, and lets nothing else into that object', async () => {

            const Newest = resource({ id: text });
            const hashed = text.max(3).custom((value) => `#${value}`);

            for (const keys of [{ x: hashed }, { x: hashed, y: text }]) {
                const changes = [
                    { resource: Newest, fields: { 'old.x': { movedFrom: 'x' } } },
                    { version: 3, resource: Newest, fields: { old: { removed: Joi.object(keys) } } }
                ];

                const server = await both(changes, Newest);

                expect(await up(server, 1, {})).to.equal({});
                expect(await up(server, 1, { x: 'a' })).to.equal({ old: { x: '#a' } });
                expect(await up(server, 1, { x: 'long', ...keys.y && { old: { y: 'b' } } })).to.startWith('400 "x" length');
                expect(await down(server, 1, { old: { x: 'a' } })).to.include({ x: 'a' });
                expect(await down(server, 1, { old: { x: 'long' } })).to.equal(500);

                expect(JSON.stringify(await up(await both(changes, Newest.pattern(/^o/, Joi.any())), 1, { x: 'a', old: { z: 'X' } }))).to.not.include('X');
            }
        });

        it('runs the function of a field that left a removed object once', async () => {

            const fields = { ...OUT, address: { removed: Joi.object({ zip: text }) } };
            const server = await moving(fields, resource({ city: text.max(3).custom((city) => `#${city}`) }));

            expect(await up(server, 1, { address: { city: 'C', zip: 'Z' } })).to.equal({ city: '#C', address: { zip: 'Z' } });
            expect(await up(server, 1, { address: { city: 'Long' } })).to.startWith('400 "address.city" length');

            const Newest = resource({ not: text, city: text.invalid(Joi.ref('not')).replace(/^x/, 'xx') });
            const later = await both([{ resource: Newest, fields: OUT }, { version: 3, resource: Newest, fields: { address: fields.address } }], Newest);

            expect(await up(later, 1, { address: { city: 'x', zip: 'Z' } })).to.equal({ city: 'xx', address: { zip: 'Z' } });
            expect(await up(later, 1, { not: 'C', address: { city: 'C' } })).to.equal('400 "address.city" contains an invalid value');
        });

        it('names the client\'s field in an error that only the route\'s schema finds', async () => {

            const refusing = text.custom((value, helpers) => helpers.error('any.invalid'));
            const server = await moving({ ...INTO, ...OUT }, resource({ profile: { name: refusing }, city: refusing }));

            expect(await up(server, 1, { business: 'A' })).to.equal('400 "business" contains an invalid value');
            expect(await up(server, 1, { address: { city: 'C' } })).to.equal('400 "address.city" contains an invalid value');
        });

        it('runs a moved field\'s function once', async () => {

            const hashed = text.custom((value) => `#${value}`);
            const server = await moving({ ...INTO, ...OUT }, resource({ profile: { name: hashed }, city: hashed }));

            expect(await up(server, 1, { business: 'A', address: { city: 'C' } })).to.equal({ profile: { name: '#A' }, city: '#C' });
        });

        it('reads a nested object through its toJSON', async () => {

            const server = await moving(INTO, resource({ profile: Joi.object({ name: text, url: text }).unknown() }));
            const profile = { name: 'A', hash: 'hush', toJSON: () => ({ name: 'A', url: 'u' }) };

            expect(await down(server, 1, { profile })).to.equal({ business: 'A', profile: { url: 'u' } });
        });

        it('moves in an object that takes any key', async () => {

            const keyless = await moving({ ...INTO, ...OUT }, Account, Joi.object().meta({ resource: 'account' }));
            await converts(keyless, 1, { address: { city: 'C' } }, { city: 'C' });
            await converts(keyless, 1, { business: 'A', address: { city: 'C', zip: 1 } }, { profile: { name: 'A' }, city: 'C', address: { zip: 1 } });

            const typed = await moving({ city: { ...OUT.city, was: text } }, Account, Joi.object().meta({ resource: 'account' }));
            await converts(typed, 1, { address: { city: 'C', zip: 1 } }, { city: 'C', address: { zip: 1 } });

            const open = await moving(OUT, resource({ city: text, address: Joi.object() }));
            await converts(open, 1, { address: { city: 'C', zip: 1 } }, { city: 'C', address: { zip: 1 } });

            const patterned = await moving(INTO, resource({ profile: Joi.object({ name: text }).pattern(/^x/, text) }));
            await converts(patterned, 1, { business: 'A', profile: { x1: '1' } }, { profile: { name: 'A', x1: '1' } });

            const unknown = await moving(INTO, resource({ profile: Joi.object({ name: text }).unknown() }));
            expect(await down(unknown, 1, { profile: { name: 'A', x1: '1' } })).to.equal({ business: 'A' });
        });

        it('does not take a field for one that stood in its place', async () => {

            const fields = { 'a.x': { movedFrom: 'x' }, x: { movedFrom: 'a.x', was: text } };
            const server = await moving(fields, resource({ a: { x: text.max(1) }, x: text.max(1) }));

            expect(await up(server, 1, { x: '1', a: { x: 'long' } })).to.equal({ a: { x: '1' }, x: 'long' });
            expect(await up(server, 1, { x: 'long', a: { x: 'long' } })).to.startWith('400 "x" length');
        });

        it('names the field, where its object is renamed with it', async () => {

            const refusing = text.custom((value, helpers) => helpers.error('any.invalid'));
            const server = await moving({ a: { renamedFrom: 'b' }, 'a.x': { movedFrom: 'x' } }, resource({ a: { x: refusing, y: refusing } }));

            expect(await up(server, 1, { x: '1' })).to.startWith('400 "x" contains');
            expect(await up(server, 1, { b: { y: '1' } })).to.startWith('400 "b.y" contains');
        });

        it('moves a label with the field', async () => {

            const server = await moving(INTO, resource({ profile: { name: text.label('name') } }));
            expect(await up(server, 1, { business: 1 })).to.equal('400 "business" must be a string');
        });

        it('moves a route\'s own fields, in a query too', async () => {

            const query = Joi.object({ filter: { size: Joi.number() } });
            const server = await changing([{ route: 'GET /q', query: { fields: { 'filter.size': { movedFrom: 'size' } } } }], [storing('/q', { query })]);

            expect((await send(server, '/v1/q?size=2')).request.app.got).to.equal({ filter: { size: 2 } }, { prototype: false });
            expect((await send(server, '/v1/q?size=big')).statusCode).to.equal(400);
        });
    });
}


describe('movedFrom, on a route with no schema', () => {

    it('moves what is there, and leaves out an object that it empties', async () => {

        const fields = { ...INTO, ...OUT };
        const changes = [{ route: 'POST /in', payload: { fields } }, { route: 'GET /out', response: { fields } }];
        const server = await changing(changes, [storing('POST /in'), storing('/out')]);

        await converts(server, 1, { business: 'A', address: { city: 'C' } }, { profile: { name: 'A' }, city: 'C' });
        await converts(server, 1, { business: 'A', profile: { url: 'u' } }, { profile: { name: 'A', url: 'u' } });
        await converts(server, 1, { profile: 'text', address: [1] }, { profile: 'text', address: [1] });
        await converts(server, 1, [1], [1]);

        expect((await send(server, 'POST /in', v(1))).request.app.got).to.be.null();
    });

    it('makes an added object only for a field that goes in it', async () => {

        const server = await changing([{ route: 'POST /in', payload: { fields: { ...INTO, profile: { added: true } } } }], [storing('POST /in')]);

        expect(await up(server, 1, { business: 'A', profile: { url: 'u' } })).to.equal({ profile: { name: 'A' } });
        expect(await up(server, 1, {})).to.equal({});
    });
});
