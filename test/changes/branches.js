'use strict';

// joi picks the branches. A wrong pick may refuse a value, but never lets one through.

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { JOIS, down, expectDown, expectUp, giving, refuse, same, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const RENAME = { bio: { renamedFrom: 'summary' } };


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    const User = resource({ bio: text.max(5) });
    const Other = Joi.object({ bio: number });
    const renaming = { resource: User, fields: RENAME };

    describe(`with joi ${Joi.version}, a resource is found behind`, () => {

        const when = (...condition) => Joi.alternatives().conditional(...condition);
        const either = { then: User, otherwise: Other };

        const holders = {
            'a condition on a list in the context': when('$auth.credentials.groups', { is: Joi.array().has('admin'), then: Other, otherwise: User }),
            'a condition that compares two references': when('$headers.host', { is: Joi.ref('$auth.credentials.id'), then: Other, otherwise: User }),
            'a condition on the route\'s own context': Joi.any().when('$shop', { is: 'open', ...either }),
            'a switch': when('$auth.credentials.plan', { switch: [{ is: 'paid', then: Other }, { is: 'trial', then: Other, otherwise: User }] }),
            'a sibling\'s default': Joi.any().when('kind', { is: 'person', ...either }),
            'a condition and then alternatives': when('kind', { is: 'robot', then: Other }).try(Other.strict(), User),
            'alternatives and then a condition': Joi.alternatives().try(number, User).conditional('kind', { is: 'robot', then: Other }),
            'alternatives of which one must match': Joi.alternatives(Other, User).match('one'),
            'alternatives of which all must match': Joi.alternatives(User, User.min(1)).match('all'),
            'a condition on the value itself': Joi.alternatives().conditional(Joi.object(), { then: User, otherwise: number.custom(same) }),
            'a single item': Joi.array().items(number, User).single().raw()
        };

        for (const [what, data] of Object.entries(holders)) {
            it(what, async () => {

                const schema = Joi.object({ kind: text.default('person'), data });
                const options = { context: { shop: 'open' } };

                await expectUp(renaming, schema, [[{ data: { summary: 'a' } }, { kind: 'person', data: { bio: 'a' } }]], { options });
                await expectDown(renaming, schema, [[{ data: { bio: 'a' } }, { kind: 'person', data: { summary: 'a' } }]], { modify: true, options });
                await expectDown(renaming, schema, [[{ data: { bio: 'a' } }, { data: { summary: 'a' } }]], { sample: 0, options });

                expect(await up(await taking(renaming, schema, { options }), 1, { data: { summary: 'too long' } })).to.startWith('400');
            });
        }

        it('a sibling that a function of the app\'s converts', async () => {

            const kind = text.custom((name) => name.toLowerCase()).external(same);
            const schema = Joi.object({ kind, data: Joi.any().when('kind', { is: 'person', ...either }) });

            await expectUp(renaming, schema, [[{ kind: 'PERSON', data: { summary: 'a' } }, { kind: 'person', data: { bio: 'a' } }]]);
        });

        it('a sibling that the response strips', async () => {

            const schema = Joi.object({ kind: text.strip(), data: Joi.any().when('kind', { is: 'person', ...either }) });
            await expectDown(renaming, schema, [[{ kind: 'person', data: { bio: 'a' } }, { data: { summary: 'a' } }]]);
        });

        it('a sibling that a function converts, for a condition among alternatives', async () => {

            const schema = Joi.object({ kind: text.custom((name) => name.toLowerCase()), data: when('kind', { is: 'person', then: User }).try(number) });
            await expectUp(renaming, schema, [[{ kind: 'PERSON', data: { summary: 'a' } }, { kind: 'person', data: { bio: 'a' } }]]);
        });

        it('a pattern beside other keys, and a list that only has to hold one', async () => {

            await expectDown(renaming, Joi.object({ size: number }).pattern(/^u/, User), [[{ size: 1, u1: { bio: 'a' } }, { size: 1, u1: { summary: 'a' } }]]);
            await expectUp(renaming, Joi.object({ by: User, all: Joi.array().has(User) }), [[{ by: { summary: 'a' }, all: [{}] }, { by: { bio: 'a' }, all: [{}] }]]);
        });

        it('a list that is cast, counts as none, or holds one value twice', async () => {

            const list = Joi.array().items(number, User);
            const user = { bio: 'a' };

            await expectUp(renaming, Joi.object({ all: list.empty(Joi.array().length(0)) }), [[{ all: [] }, {}]]);
            await expectDown(renaming, Joi.object({ all: list.cast('set') }), [[{ all: [user] }, { all: [{ summary: 'a' }] }]], {});
            await expectDown(renaming, list.items(Joi.valid('x').strip()), [[['x', 1, 1, user, user], [1, 1, { summary: 'a' }, { summary: 'a' }]]]);
            await expectDown(renaming, Joi.array().items(number, User.allow(null)).sort({ by: 'bio' }), [
                [[null, { bio: 'b' }, null, user], [{ summary: 'a' }, { summary: 'b' }, null, null]]
            ]);

            await expectDown(renaming, list.custom((items) => [...items].reverse()), [[[1, 1, user], [{ summary: 'a' }, 1, 1]]]);
        });

        it('a link by a path of ids', async () => {

            const schema = Joi.object({ parts: Joi.object({ first: User.id('person') }), by: Joi.link('/parts.person'), size: number.when('by.bio', { is: 'a', then: number.max(1) }) });
            await expectUp(renaming, schema, [[{ by: { summary: 'a' }, size: 1 }, { by: { bio: 'a' }, size: 1 }]]);
        });

        it('a pattern that is a schema, or falls through', async () => {

            const patterns = [Joi.object().pattern(text.min(1), User), Joi.object().pattern(/a/, Joi.object(), { fallthrough: true }).pattern(/./, User)];

            for (const schema of patterns) {
                await expectUp(renaming, schema, [[{ a: { summary: 'a' } }, { a: { bio: 'a' } }]]);
            }
        });

        it('a list that joi sorts or strips, and a key that it renames', async () => {

            const list = Joi.array().items(Joi.valid('x').strip(), Other.keys({ rank: number }).strict(), User.keys({ rank: number })).sort({ by: 'rank' });
            const reply = ['x', { bio: 1, rank: 2 }, { bio: 'a', rank: 1 }];

            await expectDown(renaming, list, [[reply, [{ summary: 'a', rank: 1 }, { bio: 1, rank: 2 }]]]);
            await expectDown(renaming, list, [[reply, ['x', { bio: 1, rank: 2 }, { summary: 'a', rank: 1 }]]], {});

            const holder = Joi.object({ by: User, to: User }).rename('_by', 'by');

            await expectDown(renaming, holder, [[{ _by: { bio: 'a' }, to: { bio: 'b' } }, { by: { summary: 'a' }, to: { summary: 'b' } }]]);
            await expectUp(renaming, holder, [[{ _by: { summary: 'a' }, to: { summary: 'b' } }, { by: { bio: 'a' }, to: { bio: 'b' } }]]);
        });

        it('a link that has rules of its own', async () => {

            const link = Joi.link('#node');

            for (const next of [link.allow(null), link.invalid(0), link.prefs({ convert: false }), link.custom(same), link.label('next'), link.when('bio', { is: 'a', then: Joi.required() })]) {
                const Node = User.keys({ next }).id('node');

                await expectUp(renaming, Node, [[{ summary: 'a', next: { summary: 'b' } }, { bio: 'a', next: { bio: 'b' } }]]);
                await expectDown(renaming, Node, [[{ bio: 'a', next: { bio: 'b' } }, { summary: 'a', next: { summary: 'b' } }]]);
            }

            await expectUp(renaming, User.keys({ next: link.forbidden() }).id('node'), [[{ next: {} }, '400 "next" is not allowed']]);
            await expectUp(renaming, User.keys({ next: link }).id('node').required(), [[{ next: {} }, '400 "next" is not allowed']], { options: { presence: 'forbidden' } });
        });

        it('a link to a schema with a when', async () => {

            const Node = User.keys({ next: Joi.link('#node') }).when('.bio', { is: 'end', then: Joi.object({ next: Joi.forbidden() }) }).id('node');

            await expectUp(renaming, Node, [
                [{ next: { summary: 'end' } }, { next: { bio: 'end' } }],
                [{ next: { summary: 'end', next: {} } }, '400 "next.next" is not allowed']
            ]);
        });
    });

    describe(`with joi ${Joi.version}, a relaxed branch`, () => {

        const Own = resource({ kind: Joi.valid('own').required(), mail: text });
        const Public = Joi.object({ kind: Joi.valid('public') });

        it('does not take a response that another takes unrelaxed', async () => {

            const changes = [
                { resource: Own, fields: { kind: { was: text } } },
                { resource: Own, was: (schema) => schema.keys({ kind: text }) }
            ];

            for (const change of changes) {
                await expectDown(change, Joi.alternatives(Own, Public), [
                    [{ kind: 'public', mail: 'm' }, { kind: 'public' }],
                    [{ kind: 'mine', mail: 'm' }, { kind: 'mine', mail: 'm' }],
                    [{ kind: 'own', mail: 'm' }, { kind: 'own', mail: 'm' }]
                ]);

                await expectDown(change, Joi.array().items(Own, Public), [[[{ kind: 'public', mail: 'm' }], [{ kind: 'public' }]]]);
            }
        });

        it('does not take a response for its removed field that another declares', async () => {

            const change = { resource: User, fields: { fax: { removed: text } } };
            const reply = { bio: 'a', fax: '5' };

            await expectDown(change, Joi.alternatives(User, Joi.object({ bio: text, fax: text })), [[reply, reply]], {});
        });

        it('does not take a request that another takes unrelaxed', async () => {

            const guest = Joi.object({ kind: Joi.valid('public'), mail: Joi.strip() });

            await expectUp({ resource: Own, fields: { kind: { was: text } } }, Joi.alternatives(Own, guest), [
                [{ kind: 'public', mail: 'm' }, { kind: 'public' }],
                [{ kind: 'mine', mail: 'm' }, { kind: 'mine', mail: 'm' }],
                [{ kind: 'own', mail: 'm' }, { kind: 'own', mail: 'm' }]
            ]);
        });
    });

    describe(`with joi ${Joi.version}, a wrong pick`, () => {

        const Admin = User.keys({ isAdmin: Joi.boolean() }).custom(refuse);

        it('does not let the keys of one form through another', async () => {

            const changes = [{ resource: User, up: same }, { resource: User, was: same }, { route: 'POST /in', payload: { up: same } }];

            for (const change of changes) {
                const server = await taking(change, Joi.alternatives(Admin, User));

                expect(await up(server, 1, { bio: 'a', isAdmin: true })).to.startWith('400');
                expect(await up(server, 1, { bio: 'a' })).to.equal({ bio: 'a' });
            }
        });

        it('does not relax a branch that is not the resource', async () => {

            const server = await taking({ resource: User, fields: { bio: { was: text } } }, Joi.alternatives(Admin, Joi.object({ bio: text.max(1) })));

            expect(await up(server, 1, { bio: 'ab' })).to.startWith('400');
            expect(await up(server, 1, { bio: 'a' })).to.equal({ bio: 'a' });
        });

        it('does not let a newer name past the route\'s schema', async () => {

            const server = await taking(renaming, Joi.alternatives(Joi.object().custom(refuse), User));
            expect(await up(server, 1, { bio: 'too long' })).to.startWith('400');
        });
    });

    describe(`with joi ${Joi.version}, versions`, () => {

        it('share nothing that joi keeps on a link, whichever comes first', async () => {

            for (const versions of [[1, 4, 1], [4, 1, 4]]) {
                const Folder = resource({ name: text.max(1), isFull: Joi.boolean(), sub: Joi.link('#folder').when('isFull', { is: true, then: Joi.required() }) }).id('folder');
                const server = await taking({ resource: Folder, fields: { name: { was: text } } }, Folder);
                const sent = { isFull: true, sub: { name: 'long' } };

                for (const version of versions) {
                    expect(await up(server, version, sent)).to.equal(version === 1 ? sent : '400 "sub.name" length must be less than or equal to 1 characters long');
                }
            }
        });

        it('share nothing that joi caches', async () => {

            const Cached = resource({ name: text.max(1).cache() });
            const sent = { name: 'long' };

            await expectUp({ resource: Cached, fields: { name: { was: text } } }, Cached, [[sent, sent], [sent, sent]]);
        });
    });

    describe(`with joi ${Joi.version}, the work of picking`, () => {

        // A reference that counts how often joi reads it

        const counter = () => {

            const reads = { count: 0 };

            const adjust = (value) => {

                ++reads.count;
                return value;
            };

            return { reads, limit: Joi.ref('$auth.credentials.quota', { adjust }) };
        };

        it('does not grow with the changes', async () => {

            const readsFor = async (count) => {

                const { reads, limit } = counter();

                const Item = resource({ size: number.max(limit), [`name${count}`]: text });
                const schema = Joi.array().items(Joi.object({ size: number.min(limit) }), Item);
                const changes = Array.from({ length: count }, (_, i) => ({ resource: Item, fields: { [`name${i + 1}`]: { renamedFrom: `name${i}` } } }));
                const [older, newest] = [[{ size: 1, name0: 'a' }], [{ size: 1, [`name${count}`]: 'a' }]];

                expect(await up(await taking(changes, schema), 1, older)).to.equal(newest);
                expect(await down(await giving(changes, schema), 1, newest)).to.equal(older);

                return reads.count;
            };

            expect(await readsFor(12)).to.equal(await readsFor(1)).and.to.be.above(0);
        });

        it('grows no faster than the depth of a recursive union', async () => {

            const readsFor = async (depth) => {

                const { reads, limit } = counter();

                const Node = resource({ size: number.max(limit), bio: text, next: Joi.alternatives(number, Joi.link('#node')) }).id('node');
                const nested = (name, left) => (left ? { size: 1, [name]: 'a', next: nested(name, left - 1) } : 0);

                expect(await up(await taking({ resource: Node, fields: RENAME }, Node), 1, nested('summary', depth))).to.equal(nested('bio', depth));
                return reads.count;
            };

            expect(await readsFor(40)).to.be.below(5 * await readsFor(10));
        });

        it('is none for the newest version, beyond hapi\'s, unless a removed field is there', async () => {

            const readsFor = async (isChanged, responses) => {

                const { reads, limit } = counter();

                const Item = resource({ size: number.max(limit) });
                const change = isChanged ? { resource: Item, fields: { fax: { removed: text } } } : null;
                const server = await giving(change, Joi.array().items(Joi.object({ size: number.min(limit) }), Item), responses);

                expect(await down(server, 4, [{ size: 1 }])).to.equal([{ size: 1 }]);
                return reads.count;
            };

            expect(await readsFor(true, { sample: 0 })).to.equal(0);
            expect(await readsFor(true, {})).to.equal(await readsFor(false, {}));
        });
    });

    describe(`with joi ${Joi.version}, a branch is picked`, () => {

        const Tally = Joi.object({ total: number.required() });

        it('with all errors asked for', async () => {

            await expectUp(renaming, Joi.alternatives(Tally, User), [[{ summary: 'a' }, { bio: 'a' }]], { options: { abortEarly: false } });
        });

        it('though it lacks a fill, or has what only its form allows', async () => {

            const Note = resource({ lang: text.required(), title: text, owner: text });
            const fields = { lang: { fill: 'en', was: text }, title: { was: text }, owner: { was: text.required() } };
            const form = Note.fork('title', (title) => title.allow(null)).fork('owner', (owner) => owner.forbidden());

            await expectUp({ resource: Note, fields }, Joi.alternatives(Tally, form), [[{ title: null }, { title: null, lang: 'en' }]]);
        });

        it('as the nearest of its type, for a response that is not validated', async () => {

            const others = [Joi.valid('none'), Joi.alternatives(number, text), Joi.array()].map((other) => other.meta({ resource: 'user' }));
            const schema = Joi.array().items(...others, User);

            await expectDown(renaming, schema, [[[{ bio: 5 }, true], [{ summary: 5 }, true]]], { sample: 0 });
            await expectDown(renaming, Joi.array().items(number, User), [[[true], [true]]], { sample: 0 });
        });
    });

    describe(`with joi ${Joi.version}, a link`, () => {

        const Node = User.keys({ next: Joi.link('#node') }).id('node');
        const nested = (depth) => Array.from({ length: depth }).reduce((next) => ({ next }), {});

        it('makes a response that is too deep to convert a 500', async () => {

            const server = await giving(renaming, Node, { sample: 0 });

            expect(await down(server, 1, nested(20000))).to.equal(500);
            expect(server.app.logs.at(-1)).to.contain('nested too deep');
        });

        it('passes on what is thrown behind it', async () => {

            const adjust = () => {

                throw new Error('no limit');
            };

            const Limited = Node.keys({ size: number.max(Joi.ref('$limit', { adjust })) });
            await expectUp({ resource: User, up: same }, Limited, [[{ next: { size: 1 } }, '400 no limit']]);
        });

        it('that leads nowhere is left for joi to report', async () => {

            const schema = Joi.object({ by: User, next: Joi.link(), size: number.when('next.bio', { is: 'a', then: number.max(1) }) });
            expect(await up(await taking(renaming, schema), 1, { next: {} })).to.contain('Uninitialized link');
        });

        it('keeps its limit', { skip: !Joi.link().maxRecursion }, async () => {

            const Short = User.keys({ next: Joi.link('#node').maxRecursion(2) }).id('node');

            await expectUp({ resource: User, up: same }, Short, [
                [nested(1), nested(1)],
                [nested(4), '400 "next.next.next" exceeds maximum recursion depth of 2']
            ]);
        });
    });
}
