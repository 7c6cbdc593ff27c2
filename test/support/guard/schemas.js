'use strict';

// Writes a plan's schemas, always under the newest names. With no era, they are the app's. With one, they are the
// judge's: what the changes name is written in by hand, and all else is as the app has it.

const { isDeepStrictEqual } = require('node:util');

const { JOIS } = require('../changes');
const { FIELDS, NUMBERS } = require('./plans');


exports.LIMIT = 10;

exports.FILL = 3;

exports.STATES = ['new', 'open', 'done'];

exports.pathOf = (id) => (['g', 'h'].includes(id) ? ['nest', id] : [id]);

exports.fieldsOf = (plan, name) => FIELDS[name].filter((id) => plan[id] !== false);

const wordsFor = (pairs, id) => [...new Set(pairs.filter(([field]) => field === id).map(([, word]) => word))];

exports.traitsOf = (plan, name, id) => wordsFor(plan[name].traits, id);

// Form 0 is the resource itself

exports.formOf = (plan, name, form) => plan[name].forms[form - 1] ?? { tweaks: [], rules: [] };

exports.tweaksOf = (plan, name, form, id) => wordsFor(exports.formOf(plan, name, form).tweaks, id);


// Each function adds a fraction of its own, so a value tells how often each has run. No value is that near a limit.

const adding = function (fraction) {

    return (value) => (typeof value === 'number' ? value + fraction : value);
};


const FUNCTIONS = {
    resource: { custom: adding(1 / 8), external: adding(1 / 32) },
    form: { custom: adding(1 / 128), external: adding(1 / 512) }
};

const notSeven = (value, helpers) => (Math.round(value) === 7 ? helpers.error('any.invalid') : value);

const smallSum = (value, helpers) => (value.a + value.b > 9 ? helpers.error('any.invalid') : value);

const stamp = (value) => ({ ...value, stamps: (value.stamps ?? 0) + 1 });


// What a word does to any field, or else to a number

const wordsOf = function (Joi, id, { functions, require, limit }) {

    const sibling = (name) => (exports.pathOf(id).length > 1 ? `...${name}` : name);
    const ifDone = (schema, then) => (id === 'state' ? schema : schema.when(sibling('state'), { is: 'done', then }));
    const ifGuest = (schema, then) => schema.when('$app.request.isGuest', { is: true, then });

    const any = {
        required: require,
        optional: (schema) => schema.optional(),
        strip: (schema) => schema.strip(),
        forbidden: (schema) => schema.forbidden(),
        nullable: (schema) => schema.allow(null),
        guestForbids: (schema) => ifGuest(schema, Joi.forbidden()),
        guestStrips: (schema) => ifGuest(schema, Joi.any().strip()),
        stateStrips: (schema) => ifDone(schema, Joi.any().strip())
    };

    const state = {
        default: (schema) => schema.default('open'),
        only: (schema) => schema.valid(Joi.override, 'new', 'open')
    };

    const number = {
        default: (schema) => schema.default(4),
        empty: (schema) => schema.empty(''),
        custom: (schema) => schema.custom(functions.custom),
        external: (schema) => schema.external(functions.external),
        stateRequires: (schema) => ifDone(schema, require(Joi.any())),
        stateLimits: (schema) => ifDone(schema, Joi.number().less(6)),
        peerForbids: (schema) => (id === 'c' ? schema : schema.when(sibling('c'), { not: Joi.exist(), then: Joi.forbidden() })),
        wide: (schema) => schema.max(Math.max(limit, 2 * exports.LIMIT)),
        max: (schema) => schema.max(6),
        less: (schema) => schema.less(6),
        contextMax: (schema) => schema.less(Joi.ref('$app.request.limit')),
        deny: (schema) => schema.invalid(7),
        refuse: (schema) => schema.custom(notSeven)
    };

    return { ...any, ...id === 'state' && state, ...NUMBERS.includes(id) && number };
};


// Whether a word leaves a field as it is, because it would be about the field itself

const isIdle = (word, id) => (id === 'state' && word.startsWith('state')) || (id === 'c' && word === 'peerForbids');


const INNER = {
    innerStrips: (schema) => schema.strip(),
    innerForbids: (schema) => schema.forbidden(),
    innerLess: (schema) => schema.less(6)
};

const keyOf = (schema, name) => schema.$_terms.keys.find(({ key }) => key === name)?.schema;


const objectRulesOf = (Joi) => ({
    open: (schema) => schema.unknown(),
    closed: (schema) => schema.unknown(false),
    nand: (schema) => schema.nand('b', 'c'),
    with: (schema) => schema.with('a', 'b'),
    or: (schema) => schema.or('a', 'c'),
    sum: (schema) => schema.custom(smallSum),
    stamp: (schema) => schema.custom(stamp),
    assert: (schema) => schema.assert('.b', Joi.invalid(7)),
    pattern: (schema) => schema.pattern(/^extra/, Joi.number().strip()),
    guestHides: (schema) => schema.when('$app.request.isGuest', { is: true, then: Joi.object({ b: Joi.any().strip() }) })
});


// Where a schema holds a resource. `other` is no resource, though it has a field of the same name.

const placesOf = function (Joi) {

    const other = Joi.object({ is: Joi.valid('other').required(), a: Joi.number().max(6), b: Joi.any().strip() });
    const only = (schema) => Joi.alternatives(schema);

    return {
        key: (form) => form,
        list: (form) => Joi.array().items(form),
        map: (form) => Joi.object().pattern(/^k/, form),
        single: (form) => Joi.array().items(form).single(),
        ordered: (form) => Joi.array().ordered(Joi.number(), form),
        afterOther: (form) => Joi.alternatives(Joi.boolean(), other, form),
        beforeOther: (form) => Joi.alternatives(form, other),
        mixedList: (form) => Joi.array().items(form, other),
        twoForms: (form, next, first) => Joi.alternatives(...first(), form, next()),
        twoFormsList: (form, next, first) => Joi.array().items(...first(), form, next()),
        byContext: (form, next) => Joi.alternatives().conditional('$app.request.isGuest', { is: true, then: next(), otherwise: form }),
        matchOne: (form) => Joi.alternatives(other, form).match('one'),
        byWhen: (form, next) => Joi.any().when('$app.request.isGuest', { is: true, then: next(), otherwise: form }),
        shared: (form) => Joi.array().items(Joi.link('#shared')).shared(form.id('shared')),
        byTag: (form) => Joi.alternatives().conditional('.is', { is: 'other', then: other, otherwise: only(form) })
    };
};


// An era without what its `was`es allow

const unrelaxed = function (era) {

    const copy = structuredClone(era);

    for (const field of [...copy.user.values(), ...copy.item.values()]) {
        field.limit &&= exports.LIMIT;

        delete field.isOptional;
        delete field.isNullable;
        delete field.states?.legacy;
    }

    return copy;
};


exports.Schemas = class {

    #plan;
    #era;
    #isRequest;
    #unrelaxed;
    #made = new Map();

    constructor(plan, era = undefined, isRequest = false) {

        this.Joi = JOIS[plan.joi];
        this.#plan = plan;
        this.#era = era;
        this.#isRequest = isRequest;

        if (era && !isDeepStrictEqual(era, unrelaxed(era))) {
            this.#unrelaxed = new exports.Schemas(plan, unrelaxed(era), isRequest);
        }
    }

    root() {

        return this.#placed('user', this.#plan.root);
    }

    // A form is made from its resource, as an app would make it

    form(name, form = 0) {

        const key = `${name} ${form}`;

        if (!this.#made.has(key)) {
            this.#made.set(key, form ? this.#derived(name, form) : this.#resource(name));
        }

        return this.#made.get(key);
    }

    // What stands at one of a user's keys, before any word is applied

    held(id, adjust = undefined) {

        if (id === 'boss') {
            const relative = this.#plan.boss === 'key' ? '..' : '...';
            return placesOf(this.Joi)[this.#plan.boss](this.Joi.link(this.#linksById ? '#user' : relative));
        }

        return this.#placed('item', this.#plan[id], adjust);
    }

    // A number as a `was` gives it. It repeats what is the field's own business, and none of the guards.

    olderNumber(name, id, { limit, offset, isList, isNullable }) {

        const { Joi } = this;
        const traits = [...exports.traitsOf(this.#plan, name, id), ...isNullable ? ['nullable'] : []];
        const repeating = (schema, words) => this.#worded(schema, name, id, traits.filter((word) => words.includes(word)), 'resource');

        const number = repeating(Joi.number().min(offset).max(limit + offset), ['custom', 'external']);
        const schema = repeating(isList ? Joi.array().items(number).length(1) : number, ['nullable', 'empty']);

        return traits.includes('default') ? schema.default(isList ? [4 + offset] : 4 + offset) : schema;
    }

    olderState(name, { states }) {

        const traits = exports.traitsOf(this.#plan, name, 'state');
        const schema = this.Joi.string().valid(...Object.values(states), ...traits.includes('nullable') ? [null] : []);

        return traits.includes('default') ? schema.default(states.open) : schema;
    }

    #placed(name, { place, form }, adjust = (schema) => schema) {

        const forms = [form, (form + 1) % 3];
        const next = () => adjust(this.form(name, forms[1]));

        // Rule 4: a relaxed branch never takes a value that another branch takes unrelaxed

        const first = () => (this.#unrelaxed ? forms.map((each) => adjust(this.#unrelaxed.form(name, each))) : []);

        return placesOf(this.Joi)[place](adjust(this.form(name, form)), next, first);
    }

    #resource(name) {

        const keys = exports.fieldsOf(this.#plan, name).map((id) => [id, this.#field(name, id)]);

        return this.#ruled(this.#object(name, keys, true), this.#plan[name].rules, name);
    }

    #derived(name, form) {

        const ids = exports.fieldsOf(this.#plan, name);
        const tweaks = (id) => exports.tweaksOf(this.#plan, name, form, id);

        const resource = this.form(name);
        const keys = ids.filter((id) => !tweaks(id).includes('omit')).map((id) => {

            const inner = INNER[tweaks(id).find((word) => INNER[word])];
            const [top, nested] = exports.pathOf(id);
            const own = keyOf(resource, top);

            if (inner) {
                const stricter = this.held(id, (item) => (keyOf(item, 'a') ? item.fork('a', inner) : item));
                return [id, this.#worded(stricter, name, id, [...this.#traitsOf(name, id), ...tweaks(id)], 'form')];
            }

            return [id, this.#worded(nested ? keyOf(own, nested) : own, name, id, tweaks(id), 'form')];
        });

        // Rule 6: hapi's stripping holds for a removed field, unless the form shows all that the resource does

        const isHidden = (id) => exports.traitsOf(this.#plan, name, id).some((word) => ['strip', 'forbidden'].includes(word));
        const hides = (id) => tweaks(id).some((word) => word === 'omit' || (/strip|forbid/i.test(word) && wordsOf(this.Joi, id, {})[word] && !isIdle(word, id)));
        const isPartial = ids.some((id) => exports.pathOf(id).length === 1 && hides(id) && !isHidden(id));
        const rules = [...this.#plan[name].rules, ...exports.formOf(this.#plan, name, form).rules];
        const schema = this.#object(name, keys, !isPartial, rules.includes('open') || rules.includes('closed'));

        return this.#ruled(schema, rules, name);
    }

    #object(name, keys, isWhole, isOpen) {

        const { Joi } = this;
        const isNested = ([id]) => exports.pathOf(id).length > 1;
        const { modify, response } = this.#plan;
        const isStripped = !this.#isRequest && !isWhole && modify && response.stripUnknown && !isOpen;
        const removed = [...this.#era?.[name].values() ?? []].filter((field) => field.removed && !isStripped);

        return Joi.object({
            is: Joi.any().invalid('other'),
            stamps: Joi.number(),
            ...Object.fromEntries(keys.filter((key) => !isNested(key))),
            nest: Joi.object(Object.fromEntries(keys.filter(isNested))),
            ...Object.fromEntries(removed.map(({ id, limit }) => [id, limit ? Joi.number().min(0).max(limit) : this.held('one')]))
        });
    }

    #traitsOf(name, id) {

        return [...exports.traitsOf(this.#plan, name, id), ...this.#era?.[name].get(id)?.isNullable ? ['nullable'] : []];
    }

    #field(name, id) {

        const { Joi } = this;
        const traits = this.#traitsOf(name, id);

        const { limit = exports.LIMIT, states } = this.#era?.[name].get(id) ?? {};

        if (NUMBERS.includes(id)) {
            return this.#worded(Joi.number().min(0).max(limit), name, id, traits, 'resource');
        }

        const schema = id === 'state' ? Joi.string().valid(...states ? Object.keys(states) : exports.STATES) : this.held(id);
        return this.#worded(schema, name, id, traits, 'resource');
    }

    #worded(schema, name, id, words, owner) {

        const field = this.#era?.[name].get(id);
        const isFilled = this.#isRequest && field?.isFilled;
        const held = words.filter((word) => word !== 'required' || !field?.isOptional);
        const require = (each) => (isFilled ? each.optional().default(exports.FILL) : each.required());
        const known = wordsOf(this.Joi, id, { functions: FUNCTIONS[owner], require, limit: field?.limit ?? 0 });

        return held.reduce((each, word) => known[word]?.(each) ?? each, schema);
    }

    #ruled(schema, rules, name) {

        const ruled = [...new Set(rules)].reduce((each, rule) => objectRulesOf(this.Joi)[rule](each), schema).meta({ resource: name });
        return name === 'user' && this.#linksById ? ruled.id(name) : ruled;
    }

    // Or else by a relative path

    get #linksById() {

        return this.#plan.boss && this.#plan.root.form < 2 && this.#plan.root.place !== 'shared';
    }
};
