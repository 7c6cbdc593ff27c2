'use strict';

// Values are made in the newest shape, and written out for an era. Each object says in `is` what it is, which tells the
// judge where the resources are and tells joi next to nothing.

const { shifted } = require('./history');
const { NUMBERS } = require('./plans');
const { LIMIT, fieldsOf, formOf, pathOf, traitsOf, tweaksOf } = require('./schemas');


const ODD_NUMBERS = [undefined, 7, 15, undefined, 7, 15, 25, 99, '3', null, 'x', '', 3, 15, -95, {}];
const ODD_STATES = ['done', 'new', 'done', undefined, 'legacy', 'constructor'];
const JUNK = [null, 'x', 5, [], true, [null]];

const isObject = (value) => value instanceof Object && !Array.isArray(value);

const valueAt = (object, path) => path.reduce((value, key) => value?.[key], object);

const put = function (object, [key, ...rest], value) {

    if (value !== undefined) {
        object[key] = rest.length ? put({ ...object[key] }, rest, value) : value;
    }

    return object;
};


// One that only an older version takes, if there is any

const boldNumber = function ({ limit, isNullable, isOptional, isFilled }) {

    if (isOptional || isFilled) {
        return undefined;
    }

    if (isNullable) {
        return null;
    }

    return limit > LIMIT ? 15 : 3;
};


exports.valueOf = function (plan, { dice, isGuest, isBold }, oldest) {

    let rolls = 0;
    const roll = () => dice[rolls++ % dice.length];
    const odd = (usual, list, number = roll()) => (number ? list[number % list.length] : usual);

    const usualState = ({ states }) => (isBold ? states.legacy ?? 'done' : 'open');

    const other = () => ({ is: 'other', a: odd(3, [7, 15, 3]), b: 1 });

    const placed = (place, one) => {

        const either = () => (roll() % 2 ? other() : one());

        const values = {
            list: () => (roll() % 2 ? [one(), one()] : [one()]),
            map: () => ({ k1: one() }),
            single: () => (roll() % 2 ? [one()] : one()),
            ordered: () => [1, one()],
            afterOther: either,
            beforeOther: either,
            byTag: either,
            matchOne: either,
            shared: () => [one()],
            mixedList: () => [one(), other()],
            twoFormsList: () => [one()]
        };

        return (values[place] ?? one)();
    };

    const fieldOf = (name, form, id, depth) => {

        const words = [...traitsOf(plan, name, id), ...tweaksOf(plan, name, form, id)];
        const rules = [...plan[name].rules, ...formOf(plan, name, form).rules];
        const isBarred = words.includes('forbidden') || words.includes('omit') || (isGuest && words.includes('guestForbids'));
        const isUnwanted = isBarred || (id === 'c' && rules.includes('nand'));

        if (NUMBERS.includes(id)) {
            return isUnwanted ? odd(undefined, [3, 15]) : odd(isBold ? boldNumber(oldest[name].get(id)) : 3, ODD_NUMBERS);
        }

        if (id === 'state') {
            return odd(isUnwanted ? undefined : usualState(oldest[name].get(id)), ODD_STATES);
        }

        const number = roll();

        if (number > 20) {
            return JUNK[roll() % JUNK.length];
        }

        if (isUnwanted !== (number % 4 === 1) || (id === 'boss' && depth)) {
            return undefined;
        }

        return id === 'boss' ? placed(plan.boss, () => resource('user', form, depth + 1)) : placed(plan[id].place, () => resource('item', plan[id].form));
    };

    const resource = (name, form, depth = 0) => {

        const object = { is: name };
        fieldsOf(plan, name).forEach((id) => put(object, pathOf(id), fieldOf(name, form, id, depth)));

        for (const id of ['gone0', 'gone1']) {
            put(object, [id], odd(isBold && oldest[name].has(id) ? 3 : undefined, [3, 15, undefined]));
        }

        if (isBold && oldest[name].has('goneItem')) {
            object.goneItem = placed(plan.one.place, () => resource('item', plan.one.form));
        }

        return put(object, ['extra'], odd(undefined, [3]));
    };

    return placed(plan.root.place, () => resource('user', plan.root.form));
};


// Calls `edit` on a copy of each resource, from the inside out

const mapResources = function (value, edit) {

    if (!isObject(value)) {
        return Array.isArray(value) ? value.map((item) => mapResources(item, edit)) : value;
    }

    const copy = Object.fromEntries(Object.entries(value).map(([key, child]) => [key, mapResources(child, edit)]));
    return ['user', 'item'].includes(copy.is) ? edit(copy, copy.is) : copy;
};


const without = function (object, path) {

    const [key, inner] = path;
    const { [key]: value, ...rest } = object;

    return inner && isObject(value) ? { ...rest, [key]: without(value, [inner]) } : rest;
};


const olderValue = function (value, { offset, isList, states }) {

    if (value === undefined || value === null || value === '') {
        return value;
    }

    if (states) {
        return Object.hasOwn(states, value) ? states[value] : value;
    }

    return isList ? [shifted(value, offset)] : shifted(value, offset);
};


// An object that a move has left with no keys may be there or not

exports.tidy = function (value) {

    return mapResources(value, (object) => {

        const isEmpty = ([key, child]) => ['nest', 'box'].includes(key) && isObject(child) && !Object.keys(child).length;
        return Object.fromEntries(Object.entries(object).filter((entry) => !isEmpty(entry)));
    });
};


// A value in the newest shape, as an era has it

exports.inEra = function (value, era, { isResponse = false } = {}) {

    return exports.tidy(mapResources(value, (object, name) => {

        const fields = [...era[name].values()];
        const older = fields.reduce((rest, { id }) => without(rest, pathOf(id)), object);

        for (const field of fields.filter(({ path }) => path)) {
            const isSeen = isResponse ? valueAt(object, pathOf(field.sees)) !== undefined : undefined;
            put(older, field.path, field.sees ? isSeen : olderValue(valueAt(object, pathOf(field.id)), field));
        }

        return older;
    }));
};


// The nearest value that an era's client can mean: it has no added field, and no added value

exports.sayable = function (value, era) {

    return exports.tidy(mapResources(value, (object, name) => {

        const { states } = era[name].get('state');
        const added = [...era[name].values()].filter(({ path }) => !path);
        const known = era[name].has('goneItem') ? object : without(object, ['goneItem']);
        const said = added.reduce((rest, { id }) => without(rest, pathOf(id)), known);

        return said.state === 'done' && states.done === states.open ? { ...said, state: 'open' } : said;
    }));
};


// Leaves out the fields that had been removed by an era

exports.withoutGone = function (value, era, oldest) {

    return mapResources(value, (object, name) => {

        const gone = [...oldest[name].keys()].filter((id) => !era[name].has(id));
        return gone.reduce((rest, id) => without(rest, [id]), object);
    });
};


// Puts a good value in each field that has a `down` and a bad one

exports.mended = function (value, era, withNull = false) {

    const isBad = (given, limit) => ['x', ''].includes(given) || (given === null && withNull) || isObject(given) || given < 0 || given > limit;

    return mapResources(value, (object, name) => {

        const converted = [...era[name].values()].filter(({ id, offset, isList, hasWholeDown }) => offset || isList || (hasWholeDown && NUMBERS.includes(id)));
        const bad = converted.filter(({ id, limit }) => isBad(valueAt(object, pathOf(id)), limit));

        // Only the older schema judges a removed field, and that does not see what the era lacks

        const lacked = [...era.item.values()].filter(({ path }) => !path).map(({ id }) => pathOf(id));
        put(object, ['goneItem'], mapResources(object.goneItem, (item) => [...lacked, ['unknown']].reduce(without, item)));

        return bad.reduce((each, { id }) => put(each, pathOf(id), 3), object);
    });
};


// The newest name of a field that an era lacks or calls otherwise, if no other field has it there

exports.newerName = function (fields) {

    const names = [...fields.values()].map(({ path }) => path?.[0]);
    return ['a', 'b', 'c'].find((name) => !names.includes(name));
};


// An era's name that the newest version lacks

exports.olderName = function (fields) {

    return [...fields.values()].map(({ path }) => path?.[0]).find((name) => ['p', 'q'].includes(name));
};


exports.withMisnamed = function (value, misname) {

    return mapResources(value, (object, name) => (misname(name) ? { ...object, [misname(name)]: 5 } : object));
};


// What stands for such a key before bare hapi

exports.withUnknown = (value, misname) => exports.withMisnamed(value, (name) => misname(name) && 'unknown');

exports.withoutUnknown = (value) => mapResources(value, (object) => without(object, ['unknown']));


// Whether an error's path is in a client's terms: it leads through what was sent, or to a field of the client's era

exports.isPathIn = function (value, [key, ...rest], era) {

    if (key === undefined) {
        return true;
    }

    if (value?.[key] !== undefined && (!rest.length || !['nest', 'box'].includes(key))) {
        return exports.isPathIn(value[key], rest, era);
    }

    // joi makes a list of a single value

    if (key === 0) {
        return exports.isPathIn(value, rest, era);
    }

    const fields = era[value?.is];
    return !fields || [...fields.values()].some(({ path }) => path && (path.every((name, index) => name === [key, ...rest][index]) || (path[0] === key && !rest.length)));
};


// Junk takes the place of one part of a value, so that validation gets some way in

exports.spoiled = function (value, { steps: [step, ...steps], value: junk }) {

    const keys = value instanceof Object && step !== undefined ? Object.keys(value) : [];
    const key = keys[step % keys.length];

    return keys.length ? Object.assign(structuredClone(value), { [key]: exports.spoiled(value[key], { steps, value: junk }) }) : junk;
};
