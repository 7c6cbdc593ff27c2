'use strict';

// A plan is an app and its history as plain data, so that fast-check can shrink it. It has two resources: a `user`, which
// holds `item`s and other users. The modules beside this one write schemas, changes and values from it.

const Fc = require('fast-check');


// The two resources use the same names. `g` and `h` stand in a plain nested object.

exports.NUMBERS = ['a', 'b', 'c', 'g', 'h'];

exports.FIELDS = {
    item: [...exports.NUMBERS, 'state'],
    user: [...exports.NUMBERS, 'state', 'one', 'two', 'boss']
};

exports.EXACT = ['rename', 'rename', 'add', 'fill'];

exports.DECLARED = ['values', 'merge', 'move'];

exports.COVERING = [
    'was', 'was', 'wasOptional', 'wasNullable', 'wasState', 'shift', 'list', 'nudge', 'remove', 'removeItem',
    'wholeWas', 'wholeShift', 'wholeCopy', 'rewrap'
];

const PLACES = [
    'key', 'list', 'map', 'single', 'ordered', 'afterOther', 'beforeOther', 'mixedList', 'twoForms', 'twoFormsList', 'byContext', 'byTag',
    'matchOne', 'byWhen', 'shared', 'twoForms'
];

const TRAITS = [
    'required', 'default', 'strip', 'forbidden', 'custom', 'external', 'nullable', 'empty',
    'guestForbids', 'guestStrips', 'stateRequires', 'stateLimits', 'stateStrips', 'peerForbids'
];

const TWEAKS = [...TRAITS, 'strip', 'forbidden', 'optional', 'omit', 'wide', 'wide', 'max', 'less', 'contextMax', 'only', 'deny', 'refuse'];

// For a key that holds items: a user's form has a stricter item there

const INNER = ['innerStrips', 'innerForbids', 'innerLess'];

const OBJECT_RULES = ['open', 'closed', 'nand', 'with', 'or', 'sum', 'stamp', 'assert', 'pattern', 'guestHides'];


const few = (arbitrary, maxLength) => Fc.array(arbitrary, { maxLength, size: 'max' });

const maybe = (arbitrary) => Fc.oneof({ withCrossShrink: true }, Fc.constant(false), Fc.constant(false), arbitrary);

const among = (list) => Fc.constantFrom(...list);


const resourceOf = function (name) {

    const field = among(['a', 'a', 'b', ...exports.FIELDS[name]]);
    const tweak = Fc.tuple(field, among(TWEAKS));
    const tweaks = name === 'user' ? Fc.oneof(tweak, tweak, tweak, Fc.tuple(Fc.constant('one'), among(INNER))) : tweak;
    const form = Fc.record({ tweaks: few(tweaks, 3), rules: few(among(OBJECT_RULES), 1) });

    return Fc.record({ traits: few(Fc.tuple(field, among(TRAITS)), 4), rules: few(among(OBJECT_RULES), 1), forms: Fc.tuple(form, form) });
};


const editOf = function (kinds) {

    return Fc.record({
        kind: among(kinds),
        resource: among(['user', 'item']),
        field: among(['a', 'a', 'a', 'b', ...exports.FIELDS.user]),
        version: Fc.integer({ min: 2, max: 4 }),
        pick: Fc.nat(5)
    });
};


// Each roll decides one part of a value, and 0 is what the form would take

const dice = Fc.array(Fc.oneof({ withCrossShrink: true }, { arbitrary: Fc.constant(0), weight: 24 }, Fc.nat(23)), { minLength: 48, maxLength: 48 });

// Where in a value to put what

const junk = Fc.record({
    steps: few(Fc.nat(9), 4),
    value: Fc.letrec((tie) => ({
        value: Fc.oneof(
            { maxDepth: 2 },
            among([null, 1, '1', '', true, '{}', 'constructor']),
            few(tie('value'), 2),
            Fc.dictionary(among(['a', 'p', 'nest', 'box', 'one', 'k1', '__proto__', 'toJSON', 'then', 'length']), tie('value'), { maxKeys: 3 })
        )
    })).value
});

const stand = Fc.record({ place: among(PLACES), form: Fc.nat(2) });

const options = Fc.record({ stripUnknown: maybe(Fc.constant(true)), allowUnknown: maybe(Fc.constant(true)) });


exports.plans = function (kinds, { movesRoutes = false } = {}) {

    const version = movesRoutes ? Fc.integer({ min: 2, max: 4 }) : Fc.constant(0);

    const plan = Fc.record({
        joi: Fc.nat(1),
        edits: Fc.array(editOf(kinds), { minLength: 1, maxLength: 6, size: 'max' }),
        user: resourceOf('user'),
        item: resourceOf('item'),
        root: Fc.oneof({ withCrossShrink: true }, Fc.record({ place: Fc.constant('key'), form: Fc.nat(2) }), stand),
        one: stand,
        two: maybe(stand),
        boss: maybe(among(['key', 'list'])),
        request: options,
        response: options,
        modify: Fc.boolean(),
        onRoute: maybe(Fc.constant(true)),
        route: Fc.record({ renamedIn: version, statusIn: version }),
        calls: Fc.array(Fc.record({ isGuest: Fc.boolean(), isBold: Fc.boolean(), dice, junk }), { minLength: 1, maxLength: 8, size: 'max' })
    });

    // Each step of shrinking starts two servers

    return Fc.limitShrink(plan.map(withinLimits), 300);
};


// A resource with none of the traits, tweaks and rules that match

const without = function (resource, pattern) {

    const keeps = (entry) => !pattern.test([entry].flat().at(-1));
    const forms = resource.forms.map(({ tweaks, rules }) => ({ tweaks: tweaks.filter(keeps), rules: rules.filter(keeps) }));

    return { traits: resource.traits.filter(keeps), rules: resource.rules.filter(keeps), forms };
};


// Leaves out what the docs list as limits, and what the judge cannot tell

const withinLimits = function (plan) {

    let { user, item } = plan;

    const has = (pattern) => plan.edits.some(({ kind }) => pattern.test(kind));
    const says = (pattern) => pattern.test(JSON.stringify([user, item]));
    const strips = (resource) => /strip|hides/i.test(JSON.stringify(resource));

    const leaveOut = (pattern) => {

        [user, item] = [user, item].map((resource) => without(resource, pattern));
    };

    // Under a whole cover, the older schema checks peers before the route's has stripped them

    if (has(/^whole|^rewrap|^nudge/) && strips([user, item])) {
        leaveOut(/^(nand|with|or|peerForbids)$/);
    }

    // Nor does it know of a key that a `when` of its object strips, if that key is covered or moved

    if (has(/^(?!rename|add|fill|values|merge|remove$|from)/)) {
        leaveOut(/^guestHides$/);
    }

    // A forbidden field's default is not converted

    if (has(/shift|list|nudge/i) && says(/forbid/i)) {
        leaveOut(/^default$/);
    }

    // A field that a form lacks is not converted, though the form may take it as an unknown key

    if (has(/shift|list|nudge/i) && (plan.request.allowUnknown || plan.response.allowUnknown || says(/open/))) {
        leaveOut(/^omit$/);
    }

    // A `was` may strip a key before the route's schema can forbid it

    if (has(/^rewrap/) && strips(item)) {
        user = without(user, /^innerForbids$/);
    }

    // In a removed field, a rule that reads several fields sees their older shape

    if (has(/^removeItem$/)) {
        item = without(item, /^(sum|stateStrips|peerForbids)$/);
    }

    // There, a `was` also takes the place of what a form adds, and a field that the client lacks gets no default

    if (has(/^removeItem$/) && has(/^was|shift|list|^add/i)) {
        item = without(item, /^(custom|external|refuse|stateRequires|stateLimits|default|max|less|contextMax|deny|only)$/);
    }

    // And a `from` may see what is stripped only after it

    if (has(/^removeItem$/) && has(/^from$/)) {
        item = without(item, /strip/i);
    }

    // Under a cover, a field's own function runs before its object's `assert` and a form's `invalid`

    if (has(/was|shift|list|nudge|copy|wrap|remove/i) && says(/custom|external/)) {
        leaveOut(/^(assert|deny)$/);
    }

    // The object that a required field was in is required, even where a `when` or a later `was` lets the field be absent

    if (has(/^move$/) && (says(/Forbids/) || has(/^wasOptional$/))) {
        leaveOut(/^required$/);
    }

    // The judge does not know that these make a form one that hapi strips of a removed field

    if (has(/^remove/) && plan.modify && plan.response.stripUnknown) {
        leaveOut(/^(innerStrips|innerForbids|guestHides|optional)$/);
    }

    // Nor that a form which takes a removed field as an unknown key comes first

    if (has(/^remove|^from/) && [plan.root, plan.one, plan.two].some(hasTwoForms)) {
        leaveOut(/^open$/);
        plan = { ...plan, request: { ...plan.request, allowUnknown: false }, response: { ...plan.response, allowUnknown: false } };
    }

    // It writes a `fill` as a default, which a forbidden field would get too

    if (has(/^fill|^add/)) {
        leaveOut(/^innerForbids$/);
    }

    // It has a `was` relax the items in a field that the era lacks

    const isHolderAdded = ({ kind, resource, field }) => kind === 'add' && resource === 'user' && !exports.FIELDS.item.includes(field);
    const edits = has(/was|shift|list|wrap|remove/i) ? plan.edits.filter((edit) => !isHolderAdded(edit)) : plan.edits;

    // joi resolves a link once and for all, so a user that holds users has one form

    return { ...plan, edits, boss: !hasTwoForms(plan.root) && plan.boss, user, item };
};


const hasTwoForms = ({ place }) => ['twoForms', 'twoFormsList', 'byContext', 'byWhen'].includes(place);
