'use strict';

// Takes a plan's edits backwards from the newest version. Each gives a change for the plugin, and an era for the judge:
// for each resource, what has become of each field.

const { NUMBERS } = require('./plans');
const { FILL, LIMIT, STATES, fieldsOf, pathOf, traitsOf, tweaksOf } = require('./schemas');


const OLDER_NAMES = ['p', 'q', 'a', 'b', 'c', 'state'];


// Text that joi would take for a number stays text

exports.shifted = function (value, by) {

    if (typeof value === 'string' && /^-?\d/.test(value)) {
        return String(Number(value) + by);
    }

    return typeof value === 'number' ? value + by : value;
};


const shifting = (by) => ({ up: (value) => exports.shifted(value, -by), down: (value) => exports.shifted(value, by) });

const isNumber = (field) => NUMBERS.includes(field.id) && !field.isList;

const isAtTop = (field) => field.path.length === 1;


// Each edits the field into its older self and returns the conversion, or returns nothing if it does not fit the field

const KINDS = {
    rename({ field, name, freeName }) {

        if (isAtTop(field) && freeName) {
            field.path = [freeName];
            return { fields: { [name]: { renamedFrom: freeName } } };
        }
    },

    move({ field, freeName, pick }) {

        const key = field.path.join('.');

        if (freeName && field.id !== 'boss' && field.path[0] !== 'box') {
            field.path = isAtTop(field) || pick % 2 ? [pick > 3 && isAtTop(field) ? 'nest' : 'box', `${freeName}${field.id}`] : [freeName];
            return { fields: { [key]: { movedFrom: field.path.join('.') } } };
        }
    },

    add({ field, name, words }) {

        const isRequired = words.includes('required') || words.includes('stateRequires');
        const canFill = isFillable(field, words);

        if (isAtTop(field) && (canFill || !isRequired)) {
            Object.assign(field, { path: undefined, isFilled: canFill });
            return { fields: { [name]: { added: true, ...canFill && { fill: FILL + field.offset } } } };
        }
    },

    fill({ field, name, words }) {

        if (isAtTop(field) && isFillable(field, words)) {
            field.isFilled = true;
            return { fields: { [name]: { fill: FILL + field.offset } } };
        }
    },

    values({ fields, pick }) {

        const field = fields.get('state');
        const newer = field.states[STATES[pick % 3]];

        if (field.path && isAtTop(field)) {
            field.states = replacing(field.states, newer, `${newer}er`);
            return { fields: { [field.path[0]]: { values: { [newer]: `${newer}er` } } } };
        }
    },

    merge({ fields }) {

        const field = fields.get('state');
        const { open, done } = field.states;

        if (field.path && isAtTop(field) && open !== done) {
            field.states = replacing(field.states, done, open);
            return { fields: { [field.path[0]]: { values: { [done]: open } } } };
        }
    },

    was({ field, name, older }) {

        if (isAtTop(field) && isNumber(field)) {
            field.limit += 10;
            return { fields: { [name]: { was: older() } } };
        }
    },

    wasOptional({ field, name, older }) {

        if (isAtTop(field) && isNumber(field) && !field.isFilled) {
            field.isOptional = true;
            return { fields: { [name]: { was: older().optional() } } };
        }
    },

    wasNullable({ field, name, older }) {

        if (isAtTop(field) && isNumber(field)) {
            field.isNullable = true;
            return { fields: { [name]: { was: older() } } };
        }
    },

    wasState({ fields, resource, schemas }) {

        const field = fields.get('state');

        if (field.path && isAtTop(field)) {
            field.states = { legacy: 'legacy', ...field.states };
            return { fields: { [field.path[0]]: { was: schemas.olderState(resource, field) } } };
        }
    },

    shift({ field, name, older, pick }) {

        if (isAtTop(field) && isNumber(field)) {
            field.offset -= 100;
            field.limit += pick % 2 * 10;
            return { fields: { [name]: { was: older(), ...shifting(-100) } } };
        }
    },

    list({ field, name, older }) {

        if (isAtTop(field) && isNumber(field)) {
            field.isList = true;
            return { fields: { [name]: { was: older(), up: ([value]) => value, down: (value) => [value] } } };
        }
    },

    // With no `was`

    nudge({ field, name }) {

        if (isAtTop(field) && isNumber(field)) {
            field.offset += 1 / 2048;
            return { fields: { [name]: shifting(1 / 2048) } };
        }
    },

    remove({ fields, schemas, pick }) {

        const id = `gone${pick % 2}`;

        if (!fields.has(id)) {
            fields.set(id, { id, path: [id], limit: LIMIT, offset: 0, removed: true });
            return { fields: { [id]: { removed: schemas.Joi.number().min(0).max(LIMIT) } } };
        }
    },

    removeItem({ fields, resource, schemas }) {

        if (resource === 'user' && !fields.has('goneItem')) {
            fields.set('goneItem', { id: 'goneItem', path: ['goneItem'], removed: true });
            return { fields: { goneItem: { removed: schemas.held('one') } } };
        }
    },

    from({ fields, field, name, schemas }) {

        if (isAtTop(field) && !fields.has('seen')) {
            fields.set('seen', { id: 'seen', path: ['seen'], sees: field.id });
            return { fields: { seen: { removed: schemas.Joi.boolean(), from: (object) => object[name] !== undefined } } };
        }
    },

    wholeWas({ field, name }) {

        if (isAtTop(field) && isNumber(field)) {
            field.limit += 10;

            const max = field.limit + field.offset;
            return { was: (schema) => (schema.describe().keys[name] ? schema.fork(name, (key) => key.max(max)) : schema) };
        }
    },

    wholeShift({ fields, field, name, older }) {

        const shift = (object, by) => (object[name] === undefined ? object : { ...object, [name]: exports.shifted(object[name], by) });

        if (isAtTop(field) && isNumber(field)) {
            field.offset -= 100;
            fields.forEach((each) => Object.assign(each, { hasWholeDown: true }));
            return { fields: { [name]: { was: older() } }, up: (object) => shift(object, 100), down: (object) => shift(object, -100) };
        }
    },

    wholeCopy({ fields }) {

        fields.forEach((each) => Object.assign(each, { hasWholeDown: true }));
        return { up: (object) => ({ ...object }), down: (object) => ({ ...object }) };
    },

    // A cover around other resources

    rewrap({ fields, schemas, pick }) {

        const field = fields.get(['one', 'two', 'boss'][pick % 3]);
        const same = (value) => value;

        if (field?.path && isAtTop(field)) {
            field.isNullable ||= pick < 2;
            return { fields: { [field.path[0]]: pick < 2 ? { was: schemas.held(field.id).allow(null) } : { up: same, down: same } } };
        }
    }
};


// The judge writes a `fill` as a default, which no function is called for

const isFillable = function (field, words) {

    const isContrary = words.some((word) => /require/i.test(word)) && words.some((word) => /forbid/i.test(word));
    return isNumber(field) && !field.isOptional && !isContrary && !words.some((word) => ['custom', 'default', 'optional'].includes(word));
};

const replacing = (states, newer, older) => Object.fromEntries(Object.entries(states).map(([id, state]) => [id, state === newer ? older : state]));


const newestEra = function (plan) {

    const states = Object.fromEntries(STATES.map((state) => [state, state]));
    const fieldOf = (id) => [id, { id, path: pathOf(id), limit: LIMIT, offset: 0, ...id === 'state' && { states } }];

    return { user: new Map(fieldsOf(plan, 'user').map(fieldOf)), item: new Map(fieldsOf(plan, 'item').map(fieldOf)) };
};


const undo = function (plan, schemas, era, { kind, resource, field: id, pick }) {

    const fields = era[resource];
    const field = fields.get(id) ?? fields.get('a');

    if (!field.path) {
        return;
    }

    const isFree = (name) => [...fields.values()].every(({ path }) => path?.[0] !== name);
    const free = OLDER_NAMES.filter(isFree);
    const words = [...traitsOf(plan, resource, field.id), ...[1, 2].flatMap((form) => tweaksOf(plan, resource, form, field.id))];

    // A `was` takes all that any form does

    const older = () => {

        field.limit = Math.max(field.limit, words.includes('wide') ? 2 * LIMIT : 0);
        return schemas.olderNumber(resource, field.id, field);
    };

    return KINDS[kind]({ resource, fields, field, name: field.path[0], freeName: free[pick % free.length], words, pick, schemas, older });
};


// Where a route's whole value is the one user, a change to users may as well be the route's own

const declared = function (plan, schemas, { kind, resource }, conversion) {

    const { up, down, ...both } = conversion;
    const isWholeValue = resource === 'user' && !plan.boss && plan.root.place === 'key' && !plan.root.form;

    if (plan.onRoute && isWholeValue && kind !== 'from') {
        return [{ route: 'POST /in', payload: { ...both, up } }, { route: 'GET /out', response: { ...both, down } }];
    }

    return [{ resource: schemas.form(resource), ...conversion }];
};


// Returns the changes, oldest first, and each version's era

exports.historyOf = function (plan, schemas) {

    const changes = [];
    const eras = { 4: newestEra(plan) };

    for (const version of [4, 3, 2]) {
        const era = structuredClone(eras[version]);

        for (const edit of plan.edits.filter((each) => each.version === version)) {
            const conversion = undo(plan, schemas, era, edit);

            if (conversion) {
                changes.unshift(...declared(plan, schemas, edit, conversion).map((change) => ({ version, description: edit.kind, ...change })));
            }
        }

        eras[version - 1] = era;
    }

    return { changes, eras };
};
