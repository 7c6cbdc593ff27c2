// Compares two schemas. It is safe only where it can show that a request that was valid still is, or that a response
// holds nothing that it could not before.

import { canonical, type Json, listOf, mapOf, objectOf } from '../json';
import { compareConstraints, compareUnknown, takes } from './constraints';
import { type Document, type Pair, WORDING } from './documents';
import { compareConversions, mayRequire } from './notes';
import type { Effect, Finding, Level, Shift, Sides, Step } from './types';
import { namesOf, overlapping, requiredOf, schemasFor, TooComplex, valuesOf, type Variant, variantsOf } from './variants';
import { changed, fieldText, MEANS_OTHER, uncoveredText } from './words';


/** Where a schema stands. */
export interface Use {
    readonly isRequest: boolean;

    /** Whether the value could not be left out, so that its default never counted. */
    readonly wasRequired?: boolean;

    /** Whether a response is sent with its schema's defaults. */
    readonly sendsDefaults?: boolean;

    /** Whether it is sent as text, which joi converts for the first alternative that can read it. */
    readonly isText?: boolean;
}


const MAX_STEPS = 4000;
const MAX_DEPTH = 100;
const MAX_FINDINGS = 500;

const RANKS = { breaking: 0, review: 1, safe: 2 };

const PENDING: Finding[] = [];

const OTHERS = { others: true } as const;

/** What format 2 has for the unknown keys that joi takes and drops. */
const STRIPPED = canonical({ 'x-joi': { result: 'strip' } });


export function compareSchemas(pair: Pair, before: unknown, after: unknown, use: Use): Finding[] {

    try {
        const findings = new Comparison(pair, use).schemas([before ?? true], [after ?? true], use.wasRequired === true);
        return findings.map((finding) => ({ schemas: { before, after }, ...finding }));
    }
    catch (err) {
        if (err instanceof TooComplex) {
            const text = 'has changed, and its schema is too complex to compare';
            return [{ level: 'review', kind: 'other', field: [], text, identity: text + pair.fingerprint(before, after) }];
        }

        throw err;
    }
}


class Comparison {

    readonly #pair: Pair;
    readonly #isRequest: boolean;
    readonly #use: Use;

    /** By the two schemas. `PENDING` while they are being compared, which ends a recursion. */
    #known = new Map<string, Finding[]>();

    /** After a recursion or a choice of options, what is found may rest on that, and so holds only for this comparison. */
    #isProvisional = false;

    #steps = 0;
    #depth = 0;

    constructor(pair: Pair, use: Use) {

        this.#pair = pair;
        this.#isRequest = use.isRequest;
        this.#use = use;
    }

    /** Each side is a list of schemas that must all hold. */
    schemas(before: unknown[], after: unknown[], wasRequired: boolean): Finding[] {

        const pair = this.#pair;
        const { isRequest, isText, sendsDefaults } = this.#use;
        const key = [pair.keyOf(before, after), wasRequired, isRequest, isText, sendsDefaults].join(' ');
        const known = this.#known.get(key) ?? pair.findings.get(key);

        this.#isProvisional ||= known === PENDING;

        if (known || pair.isSame(before, after)) {
            return known ?? [];
        }

        if (++this.#steps > MAX_STEPS || ++this.#depth > MAX_DEPTH) {
            throw new TooComplex();
        }

        this.#known.set(key, PENDING);

        const [older, newer] = [possibleVariants(pair.before, before), possibleVariants(pair.after, after)];
        const isJoiInput = isRequest && pair.before.format > 0 && pair.after.format > 0;
        const conversions = isJoiInput ? compareConversions(older, newer, isText === true) : [];
        const findings = distinct([...this.#choices(older, newer), ...this.#defaults(older, newer, wasRequired), ...conversions]);

        --this.#depth;
        this.#known.set(key, findings);

        if (!this.#isProvisional) {
            pair.findings.set(key, findings);
        }

        return findings;
    }

    #defaults(before: Variant[], after: Variant[], wasRequired: boolean): Finding[] {

        const [a, b] = [before, after].map((variants) => [...new Set(variants.flatMap((variant) => valuesOf(variant, 'default')).map(canonical))].sort().join(' or ') || 'none');
        const counts = this.#isRequest ? !wasRequired : this.#use.sendsDefaults;

        if (!counts || !before.length || !after.length || a === b) {
            return [];
        }

        const outcome = this.#isRequest ? MEANS_OTHER : 'A client now gets something else where the handler gives none.';
        return [{ level: 'breaking', kind: 'default', field: [], text: `has its default changed from ${a} to ${b}`, outcome }];
    }

    // Each variant that must still be allowed needs one on the other side that covers it

    #choices(before: Variant[], after: Variant[]): Finding[] {

        const [needed, offered] = this.#isRequest ? [before, after] : [after, before];
        const findings: Finding[] = [];

        for (const variant of needed) {
            const rivals = offered.filter(({ type }) => type === variant.type);

            for (const value of variant.values ?? [undefined]) {
                const options = rivals.filter((other) => (variant.values ? takes(other, value) !== false : !other.values));
                findings.push(...this.#cover(variant, variant.values && [value], options, needed));
            }
        }

        // More branches of a type are harmless once each that is needed is covered

        for (const type of ['object', 'array']) {
            const count = (variants: Variant[]): number => variants.filter((variant) => variant.type === type).length;

            if (count(needed) && count(offered) > count(needed)) {
                findings.push({ level: 'safe', kind: 'other', field: [], text: `has its kinds of ${type} changed from ${count(before)} to ${count(after)}` });
            }
        }

        const [gone, added] = [uncovered(before, after), uncovered(after, before)];

        return [
            ...gone ? [this.#finding({ effect: 'tighter', kind: 'values', ...uncoveredText('can no longer be', gone) })] : [],
            ...added ? [this.#finding({ effect: 'looser', kind: 'values', ...uncoveredText('can now be', added) })] : [],
            ...findings
        ];
    }

    // Where no option covers a variant, it is told against one that is not simply another of `needed`, unchanged

    #cover(variant: Variant, listed: unknown[] | undefined, options: Variant[], needed: Variant[]): Finding[] {

        const inOrder = <T>(ours: T, theirs: T): [T, T] => (this.#isRequest ? [ours, theirs] : [theirs, ours]);
        const compare = (option: Variant): Finding[] => this.#variants(...inOrder(variant, option), listed);
        const best = this.#best(options, compare);

        if (listed || best.every(({ level }) => level === 'safe')) {
            return best;
        }

        const others = needed.filter((other) => other !== variant && other.type === variant.type && !other.values);
        const isAlike = (a: Variant, b: Variant): boolean => this.#pair.isSame(...inOrder(withoutValues(a), withoutValues(b)));
        const free = options.filter((option) => !others.some((other) => isAlike(other, option)));

        if (free.length) {
            return free.length < options.length ? this.#best(free, compare) : best;
        }

        if (!best.some(({ kind }) => kind === 'gone')) {
            return best;
        }

        const keys = [...namesOf(variant)].sort().map(canonical).join(', ');
        const verb = this.#isRequest ? 'can no longer be one' : 'can now be another';
        const text = `${verb} kind of ${variant.type}${keys && `, which has ${keys}`}`;

        return [{ level: 'breaking', kind: 'other', field: [], text }];
    }

    // What is learnt while an option is tried may rest on that option, so it is forgotten

    #best(options: Variant[], compare: (option: Variant) => Finding[]): Finding[] {

        const known = this.#known;
        let best: Finding[] | undefined;

        this.#isProvisional ||= options.length > 1;

        for (const option of options) {
            if (best?.length !== 0) {
                this.#known = options.length > 1 ? new Map(known) : known;

                const findings = compare(option);
                best = best && harm(best) <= harm(findings) ? best : findings;
            }
        }

        this.#known = known;
        return best ?? [];
    }

    // With `listed`, only that value has to be covered

    #variants(before: Variant, after: Variant, listed: unknown[] | undefined): Finding[] {

        const pair = this.#pair;
        const offered = this.#isRequest ? after : before;
        const shifts = listed ? compareUnknown(pair, before, after) : compareConstraints(pair, before, after);

        if (listed && takes(offered, listed[0]) === undefined && !pair.isSame(withoutValues(before), withoutValues(after))) {
            shifts.push({ effect: 'unknown', text: `has changed in a way that may concern the value ${canonical(listed[0])}` });
        }

        // A branch of `oneOf` that is added or widened can make a value match two

        const own = valuesOf(this.#isRequest ? before : after, 'oneOf');
        const isOld = (oneOf: unknown): boolean => own.some((other) => (this.#isRequest ? pair.isSameSet(other, oneOf) : pair.isSameSet(oneOf, other)));

        if (!overlapping(this.#isRequest ? pair.after : pair.before, offered).every(isOld)) {
            shifts.push({ effect: 'unknown', text: 'has a changed oneOf, whose branches may overlap' });
        }

        const inside = listed ? [] : before.type === 'object' ? this.#objects(before, after) : before.type === 'array' ? this.#arrays(before, after) : [];
        const findings = [...shifts.map((shift) => this.#finding(shift)), ...inside, ...this.#heirs(before, after)];
        const name = after.parts.map((part) => pair.after.nameOf(part)).findLast(Boolean);

        return name ? findings.map((finding) => ({ component: { name, field: finding.field }, ...finding })) : findings;
    }

    // A schema with a discriminator stands for its heirs too. An heir, which has that schema as a part, stands for itself.

    #heirs(before: Variant, after: Variant): Finding[] {

        const heirsOf = (document: Document, { parts }: Variant): Map<string, unknown> => {

            const heirs = new Map(parts.flatMap((part) => [...document.heirsOf(part)]));
            const isHeir = [...heirs.values()].some((heir) => parts.includes(objectOf(heir)) && !objectOf(heir).discriminator);

            return isHeir ? new Map<string, unknown>() : heirs;
        };

        const [older, newer] = [heirsOf(this.#pair.before, before), heirsOf(this.#pair.after, after)];

        return [...new Set([...older.keys(), ...newer.keys()])].flatMap((value) => {

            if (older.has(value) && newer.has(value)) {
                return this.schemas([older.get(value)], [newer.get(value)], true);
            }

            const text = `${older.has(value) ? 'can no longer' : 'can now'} be of the kind ${canonical(value)}`;
            return this.#finding({ effect: older.has(value) ? 'tighter' : 'looser', text, isUncertain: true });
        });
    }

    #arrays(before: Variant, after: Variant): Finding[] {

        const length = Math.max(0, ...[before, after].flatMap((variant) => valuesOf(variant, 'prefixItems')).map((list) => listOf(list).length));
        const at = ({ parts }: Variant, index: number): unknown[] => parts.map(({ prefixItems, items }) => listOf(prefixItems)[index] ?? items).filter((schema) => schema !== undefined);

        if ([before, after].some((variant) => valuesOf(variant, 'items').some(Array.isArray))) {           // Not OpenAPI, but some tools write it
            throw new TooComplex();
        }

        const indexes = Array.from({ length: length + 1 }, (item, index) => index);
        return indexes.flatMap((index) => this.#inside({ items: index < length ? index : 'all' }, at(before, index), at(after, index)));
    }

    #inside(step: Step, before: unknown[], after: unknown[]): Finding[] {

        return within(step, this.schemas(before, after, true), { before: joined(before), after: joined(after) });
    }

    #objects(before: Variant, after: Variant): Finding[] {

        const names = new Set([before, after].flatMap((variant) => [...namesOf(variant), ...requiredOf(variant)]));
        const findings = [...names].sort().flatMap((name) => this.#key(before, after, name));

        // The keys that neither names

        const patternsOf = (variant: Variant): string[] => valuesOf(variant, 'patternProperties').flatMap((patterns) => Object.keys(objectOf(patterns))).sort();
        const under = (variant: Variant, pattern: string): unknown[] => valuesOf(variant, 'patternProperties').flatMap((patterns) => mapOf(patterns).get(pattern) ?? []);
        const [older, newer] = [patternsOf(before), patternsOf(after)];

        if (canonical(older) !== canonical(newer)) {
            findings.push(this.#finding({ effect: 'unknown', ...changed(this.#pair, 'patternProperties', older, newer) }));
        }

        for (const pattern of older.filter((each) => newer.includes(each))) {
            findings.push(...this.#inside(OTHERS, under(before, pattern), under(after, pattern)));
        }

        return [...findings, ...this.#inside(OTHERS, valuesOf(before, 'additionalProperties'), valuesOf(after, 'additionalProperties'))];
    }

    #key(before: Variant, after: Variant, name: string): Finding[] {

        const findings = this.#field(before, after, name);
        if (!findings.length) {
            return findings;
        }

        const schemaOf = (variant: Variant): unknown => (namesOf(variant).has(name) ? joined(schemasFor(variant, name)) : undefined);
        const owner = { before: ownerOf(before), after: ownerOf(after) };

        return within(name, findings, { before: schemaOf(before), after: schemaOf(after) }).map((finding) => ({ owner, ...finding }));
    }

    #field(before: Variant, after: Variant, name: string): Finding[] {

        const [older, newer] = [this.#describe(this.#pair.before, before, name), this.#describe(this.#pair.after, after, name)];

        if (older.isThere && !newer.isThere) {
            return [goneFrom(this.#isRequest)];
        }

        if ((older.isHidden || newer.isHidden) && !newer.isThere) {
            return [];
        }

        const shift: Shift = newer.isRequired ? nowRequired(after, name) : { effect: 'looser', text: 'is now optional' };
        const presence = older.isRequired === newer.isRequired ? [] : [this.#finding({ ...shift, kind: 'presence' })];

        if (older.isThere || !newer.isThere) {
            return [...presence, ...this.schemas(older.schemas, newer.schemas, older.isRequired)];
        }

        // A new field is safe unless the schema had said what may stand under its name: for a request, more than is now taken

        const wasOpen = older.schemas.every(saysNothing) && !valuesOf(before, 'x-joi').some((notes) => objectOf(notes).patterns);
        const wasPromised = !older.isHidden && !wasOpen && (this.#isRequest || namesOf(before).has(name) || !older.schemas.includes(false));

        const consequences = [
            ...presence,
            ...wasPromised ? this.schemas(older.schemas, newer.schemas, true) : [],
            ...this.#isRequest ? mayRequire(this.#pair.after, newer.schemas) : []
        ];

        return [{ level: 'safe', kind: 'new', field: [], text: 'is new' }, ...consequences.filter(({ level }) => level !== 'safe')];
    }

    // A field that is read-only is not in a request, nor one that is write-only in a response

    #describe(document: Document, variant: Variant, name: string): { schemas: unknown[]; isThere: boolean; isHidden: boolean; isRequired: boolean } {

        const schemas = schemasFor(variant, name);
        const isHidden = schemas.some((schema) => [schema, document.resolve(schema)].some((each) => objectOf(each)[this.#isRequest ? 'readOnly' : 'writeOnly'] === true));

        return { schemas, isHidden, isThere: !isHidden && namesOf(variant).has(name) && !schemas.includes(false), isRequired: !isHidden && requiredOf(variant).has(name) };
    }

    #finding({ effect, kind = 'other', text, identity, isUncertain }: Shift): Finding {

        const level = levelOf(effect, this.#isRequest);
        return { level: isUncertain && level === 'breaking' ? 'review' : level, kind, field: [], text, identity };
    }
}


/** For an input that is gone from a request, or a field or header from a response. */
export function goneFrom(isRequest: boolean): Finding {

    const outcome = isRequest ? 'A request that has it may now be refused, or lose it.' : 'A client that reads it will not find it.';
    return { level: 'breaking', kind: 'gone', field: [], text: 'is gone', outcome };
}


export function levelOf(effect: Effect, isRequest: boolean): Level {

    return effect === 'unknown' ? 'review' : (effect === 'tighter') === isRequest ? 'breaking' : 'safe';
}


// joi's `or` and `xor` are a choice of keys, and a variant has made that choice

function nowRequired({ parts }: Variant, name: string): Shift {

    const text = 'is now required';
    const choices = parts.flatMap(({ anyOf, oneOf }) => [listOf(anyOf), listOf(oneOf)]).map((branches) => branches.map(soleKeyOf));
    const peers = choices.find((keys) => keys.includes(name) && !keys.includes(undefined))?.filter((key) => key !== name) ?? [];
    const isOwn = parts.some((part) => soleKeyOf(part) !== name && listOf(part.required).includes(name));

    if (isOwn || !peers.length) {
        return { effect: 'tighter', text };
    }

    return { effect: 'tighter', text: `is now needed unless there is ${peers.map(canonical).join(' or ')}`, identity: text };
}


// Of a schema that does nothing but require one key

function soleKeyOf(schema: unknown): unknown {

    const [key] = listOf(objectOf(schema).required);
    return canonical(schema) === canonical({ required: [key] }) ? key : undefined;
}


// Without the listed values that a variant's other keywords refuse

function possibleVariants(document: Document, schemas: unknown[]): Variant[] {

    return variantsOf(document, schemas)
        .map((variant) => ({ ...variant, values: variant.values?.filter((value) => takes(variant, value) !== false) }))
        .filter(({ values }) => values?.length !== 0);
}


// The types and listed values of `variants` for which `others` have nothing, in words

function uncovered(variants: Variant[], others: Variant[]): string {

    const words = variants.flatMap(({ type, values }) => {

        const rivals = others.filter((other) => other.type === type);

        if (values) {
            return values.filter((value) => rivals.every((other) => takes(other, value) === false)).map(canonical);
        }

        return rivals.some((other) => !other.values) ? [] : `${rivals.length ? 'just any' : /^[ao]/.test(type) ? 'an' : 'a'} ${type}`;
    });

    return [...new Set(words)].sort().join(', ').replace(/, (?!.*, )/, ' or ');
}


function withoutValues({ parts }: Variant): Json[] {

    return parts.map((part) => Object.fromEntries(Object.entries(part).filter(([key]) => !['type', 'enum', 'const', 'allOf', 'anyOf', 'oneOf'].includes(key)))).filter((part) => Object.keys(part).length);
}


function saysNothing(schema: unknown): boolean {

    return schema !== false && (Object.keys(objectOf(schema)).every((key) => WORDING.has(key)) || canonical(schema) === STRIPPED);
}


function ownerOf({ parts }: Variant): unknown {

    return joined(parts.filter((part) => ['properties', 'required', 'additionalProperties'].some((key) => key in part)));
}


function joined(schemas: unknown[]): unknown {

    return schemas.length > 1 ? { allOf: schemas } : schemas[0];
}


function within(step: Step, findings: Finding[], schemas: Sides): Finding[] {

    return findings.map((finding) => ({ schemas, ...finding, field: [step, ...finding.field] }));
}


// Of findings that read the same, the worst. A component that many others share can yield more than anyone would read.

function distinct(findings: Finding[]): Finding[] {

    const worstFirst = findings.toSorted((a, b) => RANKS[a.level] - RANKS[b.level]);
    const seen = new Set<string>();

    const isFirst = ({ field, text, identity = text }: Finding): unknown => {

        const key = fieldText(field) + identity;
        return !seen.has(key) && seen.add(key);
    };

    return worstFirst.filter(isFirst).slice(0, MAX_FINDINGS);
}


function harm(findings: Finding[]): number {

    return findings.reduce((sum, { level }) => sum + (level === 'safe' ? 1 : 10 * MAX_FINDINGS), 0);
}
