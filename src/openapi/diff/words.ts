// What a document holds, in a message

import { isObject } from '../../joi/is-object';
import { canonical, type Json, listOf, objectOf } from '../json';
import { type Pair, WORDING } from './documents';
import type { Finding, Step } from './types';


type Wording = Pick<Finding, 'text' | 'identity'>;


export const MEANS_OTHER = 'A request that leaves it out now means something else.';

const EVERY_VALUE = 'a number, a string, an array, an object, false, null or true';

/** Members whose value is told with no name before it. */
const UNNAMED = new Set(['schema', 'presence', 'type', 'ref', 'options', 'regex', 'limit', 'expression']);

/** Members whose text is joi's or JSON Schema's own, and not a value of the app's. */
const UNQUOTED = new Set(['presence', 'type', 'ref', 'regex']);


/** As `items[].bio`. */
export function fieldText(field: readonly Step[]): string {

    const textOf = (step: Step): string => {

        if (typeof step === 'string') {
            return `.${step}`;
        }

        return 'others' in step ? '.*' : `[${step.items === 'all' ? '' : step.items}]`;
    };

    return field.map(textOf).join('').replace(/^\./, '');
}


/** The subject of what is said about a field of `whole`. */
export function subjectOf(whole: string, field: readonly Step[]): string {

    const last = field.at(-1);

    if (last === undefined) {
        return whole;
    }

    if (typeof last === 'string' || !('others' in last)) {
        return `${whole}: the field ${JSON.stringify(fieldText(field))}`;
    }

    return `${whole}: any other field${field.length > 1 ? ` of ${JSON.stringify(fieldText(field.slice(0, -1)))}` : ''}`;
}


/** For the types and values that a schema has gained or lost. */
export function uncoveredText(verb: string, values: string): Wording {

    return { text: `${verb} ${values === EVERY_VALUE ? 'sent' : values}`, identity: `${verb} ${values}` };
}


/** For a keyword that has these values, in a schema's parts. */
export function changed(pair: Pair, keyword: string, before: unknown[], after: unknown[]): Wording {

    const tell = (show: (value: unknown) => string): string => {

        const [a, b] = [before, after].map((values) => values.map(show).join(' and ') || 'none');
        return a === b ? `has a schema changed in its ${keyword}` : `has its ${keyword} changed from ${a} to ${b}`;
    };

    if (keyword === 'x-single') {
        return { text: `is ${after.length ? 'now' : 'no longer'} put in a list, as single() does` };
    }

    const raw = tell(canonical);
    const isVague = canonical(before) === canonical(after);

    return { text: raw.includes('"x-joi"') ? tell(wordsOf) : raw, identity: isVague ? raw + pair.fingerprint(before, after) : raw };
}


/** A schema, or what this package notes of one, as a person would read it. */
export function wordsOf(value: unknown): string {

    if (Array.isArray(value)) {
        return value.map(wordsOf).join(', ') || 'none';
    }

    if (!isObject(value)) {
        return value === undefined ? 'none' : value === 'function' ? 'a function' : canonical(value);
    }

    const members = membersOf(value);
    const isWrapped = Object.keys(value).join() === 'schema';

    return members.includes(', ') && !isWrapped ? `(${members})` : members || 'any';
}


/** One of joi's rules, as it is called. */
export function ruleText(rule: unknown): string {

    const { name, args } = objectOf(rule);
    return `${String(name)}(${membersOf(objectOf(args))})`;
}


function membersOf(object: Json): string {

    const memberText = ([key, value]: [string, unknown]): string => {

        if (key === '$ref') {
            return String(value).replace(/.*\//, '');
        }

        if (key === 'properties') {
            return Object.entries(objectOf(value)).map(([name, schema]) => `${canonical(name)}: ${wordsOf(schema)}`).join(', ');
        }

        if (key === 'rules') {
            return listOf(value).map(ruleText).join(', ');
        }

        if (key === 'x-joi') {
            return membersOf(objectOf(value));
        }

        const text = UNQUOTED.has(key) && typeof value === 'string' ? value : wordsOf(value);
        return UNNAMED.has(key) ? text : `${key} ${text}`;
    };

    // A condition reads best with its subject first, and `otherwise` last

    const rank = (key: string): number => (key === 'ref' ? 0 : key === 'otherwise' ? 2 : 1);

    // A custom rule is known by its description

    const told = Object.entries(object).filter(([key]) => !WORDING.has(key) || 'method' in object);
    return told.sort(([a], [b]) => rank(a) - rank(b)).map(memberText).join(', ');
}
