// Compares `x-joi`: what this package notes of a joi schema, because JSON Schema cannot state it

import { canonical, listOf, objectOf } from '../json';
import { REFUSING_RULES } from '../settings/joi';
import type { Document, Pair } from './documents';
import type { Finding, Shift } from './types';
import { valuesOf, type Variant } from './variants';
import { changed, ruleText, wordsOf } from './words';


const NAMES = new Map([
    ['whens', 'when() condition'],
    ['matches', 'conditional() choice'],
    ['base', 'schema outside its when()'],
    ['externals', 'external() rule'],
    ['renames', 'rename() rule'],
    ['replacements', 'replace() rule'],
    ['result', 'treatment after validation'],
    ['converts', 'conversion from text']
]);

/** Notes that only narrow what a schema takes. */
const NARROWING = new Set([canonical(['type', ['date']]), canonical(['format', ['iso']])]);


/** For two variants whose notes are not the same. It gives at most one shift. */
export function compareNotes(pair: Pair, older: Variant, newer: Variant): Shift[] {

    const [before, after] = [valuesOf(older, 'x-joi'), valuesOf(newer, 'x-joi')];
    const names = new Set([...before, ...after].flatMap((notes) => Object.keys(objectOf(notes))));
    const isEmpty = !names.size;

    // A number or a boolean always converts. That is noted only of a list, which need not be either.

    if (![older, newer].every((variant) => valuesOf(variant, 'enum').length)) {
        names.delete('converts');
    }

    const shifts = [...names].sort().flatMap((name) => {

        const [a, b] = [under(before, name), under(after, name)];
        return name === 'rules' ? compareRules(pair, a.flat(), b.flat()) : compareNote(pair, name, a, b);
    });

    const [first] = shifts;

    if (!first && !isEmpty) {
        return [];
    }

    return [{
        effect: first && shifts.every(({ effect }) => effect === first.effect) ? first.effect : 'unknown',
        isUncertain: true,
        text: shifts.map(({ text }) => text).join(', and ') || 'has its joi rules changed',
        identity: changed(pair, 'x-joi', before, after).identity
    }];
}


/** For an input that is new, and optional unless a condition says otherwise. */
export function mayRequire(document: Document, schemas: unknown[]): Finding[] {

    const found = new Set(schemas);

    // The schema, and all that may stand in its place

    for (const each of found) {
        const { allOf, anyOf, 'x-joi': notes } = objectOf(document.resolve(each));
        const { base, whens, matches } = objectOf(notes);

        const conditions = [...listOf(whens), ...listOf(matches)].flatMap((one) => [one, ...listOf(objectOf(one).switch)]);
        const branches = conditions.map(objectOf).flatMap(({ then, otherwise }) => [then, otherwise]).map(objectOf);

        if (branches.some(({ presence }) => presence === 'required')) {
            return [{ level: 'review', kind: 'presence', field: [], text: 'is required under a condition' }];
        }

        [base, ...listOf(allOf), ...listOf(anyOf), ...branches.map(({ schema }) => schema)].forEach((other) => found.add(other));
    }

    return [];
}


/**
 * Text that is still taken, but now reaches the handler as another type. A body can say which type it means, so there
 * only the order of alternatives counts, and not a type that is new.
 */
export function compareConversions(before: Variant[], after: Variant[], isText: boolean): Finding[] {

    const [older, newer] = [conversionsOf(before), conversionsOf(after)];

    if (!isText && !(older.keepsText && newer.keepsText && before.length === after.length)) {
        return [];
    }

    const lost = newer.keepsText ? older.types.filter((type) => !newer.types.includes(type)) : [];
    const gained = older.keepsText ? newer.types.filter((type) => !older.types.includes(type)) : [];

    const texts = [
        ...lost.map((type) => `is no longer converted to a ${type}`),
        ...gained.map((type) => `is now converted to a ${type}`)
    ];

    return texts.map((text) => ({ level: 'review', kind: 'other', field: [], text }));
}


// The types that get their turn before one that keeps text as it is

function conversionsOf(variants: Variant[]): { types: string[]; keepsText: boolean } {

    const index = variants.findIndex(({ type, values }) => type === 'string' && !values);
    const first = index === -1 ? variants : variants.slice(0, index);
    const types = first.filter((variant) => valuesOf(variant, 'type').length).map(({ type }) => type);

    return { types: ['number', 'boolean'].filter((type) => types.includes(type)), keepsText: index !== -1 };
}


function under(notes: unknown[], name: string): unknown[] {

    return notes.map((each) => objectOf(each)[name]).filter((value) => value !== undefined);
}


function compareNote(pair: Pair, name: string, before: unknown[], after: unknown[]): Shift[] {

    if (pair.isSameMember(name, before, after)) {
        return [];
    }

    const what = NAMES.get(name) ?? `joi setting "${name}"`;
    const [a, b] = [wordsOf(before), wordsOf(after)];
    const effect = !before.length && NARROWING.has(canonical([name, after])) ? 'tighter' : 'unknown';

    return [{ effect, text: a === b ? `has a schema changed in its ${what}` : `has its ${what} changed from ${a} to ${b}` }];
}


function compareRules(pair: Pair, before: unknown[], after: unknown[]): Shift[] {

    const gone = before.filter((a) => !after.some((b) => pair.isSame(a, b)));
    const added = after.filter((b) => !before.some((a) => pair.isSame(a, b)));

    if (gone.length || added.length) {
        return [...gone.map(ruleGone), ...added.map(ruleAdded)];
    }

    // joi converts before any rule runs, so only an app's own rule can see what another has done

    const isOrdered = before.some((rule) => objectOf(rule).name === 'custom');
    const text = `has its rules changed from ${before.map(ruleText).join(', ')} to ${after.map(ruleText).join(', ')}`;

    return isOrdered && !pair.isSame(before, after) ? [{ effect: 'unknown', text }] : [];
}


function ruleGone(rule: unknown): Shift {

    return { effect: onlyRefuses(rule) ? 'looser' : 'unknown', text: `no longer has the rule ${ruleText(rule)}` };
}


// isoDate() converts too, but only to a text that was allowed

function ruleAdded(rule: unknown): Shift {

    const isTighter = onlyRefuses(rule) || objectOf(rule).name === 'isoDate';
    return { effect: isTighter ? 'tighter' : 'unknown', text: `now has the rule ${ruleText(rule)}` };
}


function onlyRefuses(rule: unknown): boolean {

    const { name, args } = objectOf(rule);
    return REFUSING_RULES.has(String(name)) && !objectOf(objectOf(args).options).byteAligned;       // That one pads a hex()
}
