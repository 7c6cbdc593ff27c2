'use strict';

// A history is generated forwards, as an API grows: each version's schema and value are written out from a model, with
// no help from the plugin. The plugin gets only the newest schema and the changes.

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Fc = require('fast-check');

const { JOIS, both, deepFreeze, down, up } = require('../support/changes');
const { RUNS, holds } = require('../support/seeded');


const { describe, it } = exports.lab = Lab.script();

const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g'];

// Where a value holds a resource: its schema, and its value

const PLACES = {
    key: [(Joi, schema) => schema, (value) => value],
    list: [(Joi, schema) => Joi.array().items(schema), (value) => [value, value]],
    map: [(Joi, schema) => Joi.object().pattern(/^k/, schema), (value) => ({ k1: value, k2: value })],
    branch: [(Joi, schema) => Joi.alternatives(Joi.number(), Joi.object({ other: Joi.required() }), schema), (value) => value],
    nullable: [(Joi, schema) => Joi.array().items(schema.allow(null)), (value) => [null, value]]
};

const place = Fc.constantFrom(...Object.keys(PLACES));

const history = Fc.record({
    joi: Fc.constantFrom(...JOIS.keys()),
    places: Fc.tuple(place, place),
    isRecursive: Fc.boolean(),
    allowsUnknown: Fc.boolean(),
    edits: Fc.array(Fc.record({
        version: Fc.integer({ min: 2, max: 4 }),
        resource: Fc.constantFrom('parent', 'child'),
        kind: Fc.constantFrom('rename', 'rename', 'list', 'add', 'remove'),
        field: Fc.nat(5),
        name: Fc.nat(6)
    }), { minLength: 1, maxLength: 6 }),
    numbers: Fc.array(Fc.integer(), { minLength: 2, maxLength: 2 })
});


// Returns the changes, the newest schema, and for each version the value that its client has and that the handler has for it

const grow = function ({ joi, places, isRecursive, allowsUnknown, edits, numbers }) {

    const Joi = JOIS[joi];

    let model = {
        parent: [{ name: 'a', value: numbers[0], lists: 0 }, { name: 'b', holds: 'child' }, ...isRecursive ? [{ name: 'c', holds: 'parent' }] : []],
        child: numbers.map((value, index) => ({ name: NAMES[index], value, lists: 0 }))
    };

    const leaf = ({ lists }) => (lists ? Joi.array().items(leaf({ lists: lists - 1 })) : Joi.number());

    const schemaOf = (name) => {

        const fieldOf = (field) => ({ child: () => PLACES[places[0]][0](Joi, schemaOf('child')), parent: () => Joi.link('#parent') })[field.holds]?.() ?? leaf(field).required();
        const keys = model[name].filter(({ goneIn }) => !goneIn).map((field) => [field.name, fieldOf(field)]);

        return Joi.object(Object.fromEntries(keys)).unknown(allowsUnknown).id(name).meta({ resource: name });
    };

    const valueOf = (state, name, has, depth = 0) => {

        const nested = ({ value, lists }) => (lists ? [nested({ value, lists: lists - 1 })] : value);
        const fieldOf = (field) => (field.holds === 'child' ? PLACES[places[0]][1](valueOf(state, 'child', has)) : field.holds ? valueOf(state, name, has, depth + 1) : nested(field));

        return Object.fromEntries(state[name].filter((field) => has(field) && (field.holds !== 'parent' || depth < 2)).map((field) => [field.name, fieldOf(field)]));
    };

    const changes = [];
    const states = [model];

    for (const version of [2, 3, 4]) {
        for (const edit of edits.filter((each) => each.version === version)) {
            model = structuredClone(model);

            const all = model[edit.resource];
            const present = all.filter(({ goneIn }) => !goneIn);
            const field = present[edit.field % present.length];
            const name = NAMES[edit.name];
            const isFree = all.every((other) => other.name !== name);

            let fields;

            if (edit.kind === 'rename' && isFree) {
                fields = { [name]: { renamedFrom: field.name } };
                field.name = name;
            }
            else if (edit.kind === 'add' && isFree) {
                fields = { [name]: { added: true, fill: 7 } };
                all.push({ name, value: 7, lists: 0 });
            }
            else if (edit.kind === 'list' && !field.holds) {
                fields = { [field.name]: { was: leaf(field), up: (value) => [value], down: (list) => list.pop() } };
                ++field.lists;
            }
            else if (edit.kind === 'remove' && !field.holds && present.length > 1 && field.value !== 7) {
                fields = { [field.name]: { removed: leaf(field).required() } };
                field.goneIn = version;
            }

            changes.push({ version, ...fields && { resource: schemaOf(edit.resource), fields } });
        }

        states.push(model);
    }

    const [wrapSchema, wrap] = PLACES[places[1]];

    const values = states.map((state, index) => ({
        client: wrap(valueOf(state, 'parent', ({ goneIn }) => !goneIn)),
        handler: wrap(valueOf(model, 'parent', ({ goneIn = Infinity }) => goneIn > index + 1))
    }));

    // A change names a resource by any of its forms, and the newest is the one that an app has

    return { values, schema: wrapSchema(Joi, schemaOf('parent')), changes: changes.map((change) => (change.resource ? { ...change, resource: schemaOf(change.resource.describe().flags.id) } : change)) };
};


describe('for any chain of changes', { timeout: 0 }, () => {

    it('an old value reaches the handler in the newest shape, comes back as it was, and the handler\'s is untouched', async () => {

        let converted = 0;

        await holds([history], async (given) => {

            const { values, schema, changes } = grow(given);
            const server = await both(changes, schema);
            const everything = values[0].handler;
            const before = structuredClone(everything);

            for (const [index, { client, handler }] of values.entries()) {
                const got = await up(server, index + 1, client);

                expect(got).to.equal(handler);
                expect(await down(server, index + 1, deepFreeze(got))).to.equal(client);
                expect(await down(server, index + 1, everything)).to.equal(client);

                converted += JSON.stringify(client) !== JSON.stringify(handler);
            }

            expect(everything).to.equal(before);
            await server.stop();
        }, 0.4);

        expect(converted).to.be.above(RUNS * 0.4);
    });

    it('no client input gives a 500', async () => {

        const junk = Fc.letrec((tie) => ({
            value: Fc.oneof({ maxDepth: 4 }, Fc.constantFrom(null, 1, '1', '', true), Fc.array(tie('value'), { maxLength: 2 }), Fc.dictionary(Fc.constantFrom(...NAMES, 'k1', '__proto__', 'toJSON', 'then', 'pipe', 'length'), tie('value'), { maxKeys: 3 }))
        })).value;

        // Junk takes the place of one part of a valid value, so that validation gets some way in

        const spoil = (value, [step, ...route], other) => {

            const keys = value instanceof Object && step !== undefined ? Object.keys(value) : [];
            const key = keys[step % keys.length];

            return keys.length ? Object.assign(structuredClone(value), { [key]: spoil(value[key], route, other) }) : other;
        };

        const statuses = new Set();

        await holds([history, Fc.array(Fc.tuple(Fc.nat(3), Fc.array(Fc.nat(), { maxLength: 4 }), junk), { minLength: 10, maxLength: 10 })], async (given, inputs) => {

            const { values, schema, changes } = grow(given);
            const server = await both(changes, schema);

            for (const [index, route, other] of inputs) {
                const got = await up(server, index + 1, spoil(values[index].client, route, other));
                statuses.add(/^[45]\d\d /.test(JSON.stringify(got).slice(1)) ? got.slice(0, 3) : 'served');
            }

            expect(statuses.has('500')).to.be.false();
            await server.stop();
        }, 0.2);

        expect([...statuses]).to.only.include(['400', 'served']);
    });
});
