// Compares two schemas. It is safe only where it can show that a request that was valid still is, or that a response
// holds nothing that it could not before.

import { canonical, listOf, mapOf, objectOf } from '../json';
import type { Difference } from '../types';
import { changed, compareConstraints, compareUnknown, type Effect, type Shift, takes } from './constraints';
import type { Document, Pair } from './documents';
import { namesOf, overlapping, requiredOf, schemasFor, TooComplex, valuesOf, type Variant, variantsOf } from './variants';


export interface Finding {
    readonly level: Difference['level'];

    /** From the schema's own value, such as `.items[].bio`. */
    readonly field: string;

    readonly text: string;

    /** What it does to clients, where that is not the usual for its level. */
    readonly outcome?: string;
}


const MAX_STEPS = 4000;
const MAX_DEPTH = 100;
const MAX_FINDINGS = 500;

const RANKS = { breaking: 0, review: 1, safe: 2 };


export function compareSchemas(pair: Pair, before: unknown, after: unknown, isRequest: boolean, wasRequired = false): Finding[] {

    try {
        return new Comparison(pair, isRequest).schemas([before ?? true], [after ?? true], wasRequired);
    }
    catch (err) {
        if (err instanceof TooComplex) {
            return [{ level: 'review', field: '', text: 'has changed, and its schema is too complex to compare' }];
        }

        throw err;
    }
}


class Comparison {

    readonly #pair: Pair;
    readonly #isRequest: boolean;
    readonly #ids = new Map<unknown, number>();

    /** By the two schemas. Empty while they are being compared, which ends a recursion. */
    #known = new Map<string, Finding[]>();

    #steps = 0;
    #depth = 0;

    constructor(pair: Pair, isRequest: boolean) {

        this.#pair = pair;
        this.#isRequest = isRequest;
    }

    /** Each side is a list of schemas that must all hold. */
    schemas(before: unknown[], after: unknown[], wasRequired: boolean): Finding[] {

        const pair = this.#pair;
        const key = [this.#idsOf(pair.before, before), this.#idsOf(pair.after, after), wasRequired].join(' ');
        const known = this.#known.get(key);

        if (known || pair.isSame(before, after)) {
            return known ?? [];
        }

        if (++this.#steps > MAX_STEPS || ++this.#depth > MAX_DEPTH) {
            throw new TooComplex();
        }

        this.#known.set(key, []);

        const [older, newer] = [possibleVariants(pair.before, before), possibleVariants(pair.after, after)];
        const findings = distinct([...this.#choices(older, newer), ...wasRequired ? [] : this.#defaults(older, newer)]);

        --this.#depth;
        this.#known.set(key, findings);
        return findings;
    }

    #idsOf(document: Document, schemas: unknown[]): string {

        return schemas.map((schema) => document.resolve(schema)).map((schema) => this.#ids.get(schema) ?? this.#ids.set(schema, this.#ids.size).size - 1).join();
    }

    #defaults(before: Variant[], after: Variant[]): Finding[] {

        const [a, b] = [before, after].map((variants) => [...new Set(variants.flatMap((variant) => valuesOf(variant, 'default')).map(canonical))].sort().join(' or ') || 'none');
        const isChanged = this.#isRequest && before.length && after.length && a !== b;

        return isChanged ? [{ level: 'breaking', field: '', text: `has its default changed from ${a} to ${b}`, outcome: 'A request that leaves it out now means something else.' }] : [];
    }

    // Each variant that must still be allowed needs one on the other side that covers it

    #choices(before: Variant[], after: Variant[]): Finding[] {

        const [needed, offered] = this.#isRequest ? [before, after] : [after, before];
        const findings: Finding[] = [];

        for (const variant of needed) {
            const rivals = offered.filter(({ type }) => type === variant.type);

            for (const value of variant.values ?? [undefined]) {
                const options = rivals.filter((other) => (variant.values ? takes(other, value) !== false : !other.values));
                const listed = variant.values && [value];

                findings.push(...this.#best(options, (other) => (this.#isRequest ? this.#variants(variant, other, listed) : this.#variants(other, variant, listed))));
            }
        }

        // More branches of a type are harmless once each that is needed is covered

        for (const type of ['object', 'array']) {
            const count = (variants: Variant[]): number => variants.filter((variant) => variant.type === type).length;

            if (count(needed) && count(offered) > count(needed)) {
                findings.push({ level: 'safe', field: '', text: `has its kinds of ${type} changed from ${count(before)} to ${count(after)}` });
            }
        }

        const [gone, added] = [uncovered(before, after), uncovered(after, before)];

        return [
            ...gone ? [this.#finding({ effect: 'tighter', text: `can no longer be ${gone}` })] : [],
            ...added ? [this.#finding({ effect: 'looser', text: `can now be ${added}` })] : [],
            ...findings
        ];
    }

    // What is learnt while an option is tried may rest on that option, so it is forgotten

    #best(options: Variant[], compare: (option: Variant) => Finding[]): Finding[] {

        const known = this.#known;
        let best: Finding[] | undefined;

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
        const isOld = (oneOf: unknown): boolean => own.some((other) => (this.#isRequest ? pair.isSame(other, oneOf) : pair.isSame(oneOf, other)));

        if (!overlapping(this.#isRequest ? pair.after : pair.before, offered).every(isOld)) {
            shifts.push({ effect: 'unknown', text: 'has a changed oneOf, whose branches may overlap' });
        }

        const inside = listed ? [] : before.type === 'object' ? this.#objects(before, after) : before.type === 'array' ? this.#arrays(before, after) : [];
        return [...shifts.map((shift) => this.#finding(shift)), ...inside];
    }

    #arrays(before: Variant, after: Variant): Finding[] {

        const length = Math.max(0, ...[before, after].flatMap((variant) => valuesOf(variant, 'prefixItems')).map((list) => listOf(list).length));
        const at = ({ parts }: Variant, index: number): unknown[] => parts.map(({ prefixItems, items }) => listOf(prefixItems)[index] ?? items).filter((schema) => schema !== undefined);

        if ([before, after].some((variant) => valuesOf(variant, 'items').some(Array.isArray))) {           // Not OpenAPI, but some tools write it
            throw new TooComplex();
        }

        return Array.from({ length: length + 1 }, (item, index) => within(index < length ? `[${index}]` : '[]', this.schemas(at(before, index), at(after, index), true))).flat();
    }

    #objects(before: Variant, after: Variant): Finding[] {

        const names = new Set([before, after].flatMap((variant) => [...namesOf(variant), ...requiredOf(variant)]));
        const findings = [...names].sort().flatMap((name) => within(`.${name}`, this.#field(before, after, name)));

        // The keys that neither names

        const patternsOf = (variant: Variant): string[] => valuesOf(variant, 'patternProperties').flatMap((patterns) => Object.keys(objectOf(patterns))).sort();
        const under = (variant: Variant, pattern: string): unknown[] => valuesOf(variant, 'patternProperties').flatMap((patterns) => mapOf(patterns).get(pattern) ?? []);
        const [older, newer] = [patternsOf(before), patternsOf(after)];

        if (canonical(older) !== canonical(newer)) {
            findings.push(this.#finding({ effect: 'unknown', text: changed('patternProperties', older, newer) }));
        }

        for (const pattern of older.filter((each) => newer.includes(each))) {
            findings.push(...within('.*', this.schemas(under(before, pattern), under(after, pattern), true)));
        }

        return [...findings, ...within('.*', this.schemas(valuesOf(before, 'additionalProperties'), valuesOf(after, 'additionalProperties'), true))];
    }

    #field(before: Variant, after: Variant, name: string): Finding[] {

        const [older, newer] = [this.#describe(this.#pair.before, before, name), this.#describe(this.#pair.after, after, name)];

        if (older.isThere && !newer.isThere) {
            const outcome = this.#isRequest ? 'A request that has it may now be refused, or lose it.' : 'A client that reads it will not find it.';
            return [{ level: 'breaking', field: '', text: 'is gone', outcome }];
        }

        if ((older.isHidden || newer.isHidden) && !newer.isThere) {
            return [];
        }

        const presence = older.isRequired === newer.isRequired ? [] : [this.#finding(newer.isRequired ? { effect: 'tighter', text: 'is now required' } : { effect: 'looser', text: 'is now optional' })];

        if (older.isThere || !newer.isThere) {
            return [...presence, ...this.schemas(older.schemas, newer.schemas, older.isRequired)];
        }

        // A new field is safe unless the schema had said what may stand under its name: for a request, more than is now taken

        const wasPromised = !older.isHidden && older.schemas.length > 0 && (this.#isRequest || namesOf(before).has(name) || !older.schemas.includes(false));
        const harmful = wasPromised ? this.schemas(older.schemas, newer.schemas, true).filter(({ level }) => level !== 'safe') : [];

        return [{ level: 'safe', field: '', text: 'is new' }, ...[...presence, ...harmful].filter(({ level }) => level !== 'safe')];
    }

    // A field that is read-only is not in a request, nor one that is write-only in a response

    #describe(document: Document, variant: Variant, name: string): { schemas: unknown[]; isThere: boolean; isHidden: boolean; isRequired: boolean } {

        const schemas = schemasFor(variant, name);
        const isHidden = schemas.some((schema) => [schema, document.resolve(schema)].some((each) => objectOf(each)[this.#isRequest ? 'readOnly' : 'writeOnly'] === true));

        return { schemas, isHidden, isThere: !isHidden && namesOf(variant).has(name) && !schemas.includes(false), isRequired: !isHidden && requiredOf(variant).has(name) };
    }

    #finding({ effect, text }: Shift): Finding {

        return { level: levelOf(effect, this.#isRequest), field: '', text };
    }
}


export function levelOf(effect: Effect, isRequest: boolean): Difference['level'] {

    return effect === 'unknown' ? 'review' : (effect === 'tighter') === isRequest ? 'breaking' : 'safe';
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


function withoutValues({ parts }: Variant): unknown[] {

    return parts.map((part) => Object.fromEntries(Object.entries(part).filter(([key]) => !['type', 'enum', 'const', 'allOf', 'anyOf', 'oneOf'].includes(key)))).filter((part) => Object.keys(part).length);
}


function within(step: string, findings: Finding[]): Finding[] {

    return findings.map((finding) => ({ ...finding, field: step + finding.field }));
}


// Of findings that read the same, the worst. A component that many others share can yield more than anyone would read.

function distinct(findings: Finding[]): Finding[] {

    const worstFirst = findings.toSorted((a, b) => RANKS[a.level] - RANKS[b.level]);
    const seen = new Set<string>();

    return worstFirst.filter(({ field, text }) => !seen.has(field + text) && seen.add(field + text)).slice(0, MAX_FINDINGS);
}


function harm(findings: Finding[]): number {

    return findings.reduce((sum, { level }) => sum + (level === 'safe' ? 1 : 10 * MAX_FINDINGS), 0);
}
