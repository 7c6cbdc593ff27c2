import { canonical, type Json, mapOf, objectOf } from '../json';
import type { Difference } from '../types';
import type { Document, Pair } from './documents';
import { compareSchemas, levelOf } from './schemas';


/** A difference within one operation. */
export type Change = Pick<Difference, 'level' | 'message'>;

export interface Operation {
    readonly method: string;
    readonly path: string;
    readonly members: Json;

    /** Its own and its path's. */
    readonly parameters: unknown[];
}


const REFUSED = 'A request that was valid may now be refused.';
const UNEXPECTED = 'A client may now get what it was not promised.';
const UNKNOWN = 'Whether that harms clients cannot be told.';


export function compareOperations(pair: Pair, before: Operation, after: Operation): Change[] {

    const [a, b] = [before.members, after.members];

    return [
        ...compareParameters(pair, before, after),
        ...compareBodies(pair, a.requestBody, b.requestBody),
        ...compareResponses(pair, mapOf(a.responses), mapOf(b.responses)),
        ...compareMembers(pair, 'The operation', a, b, ['x-joi', 'x-access', 'callbacks', ...b.servers ? ['servers'] : []]),
        ...b.deprecated && !a.deprecated ? [{ level: 'safe', message: 'The operation is now deprecated.' } as const] : []
    ];
}


function compareParameters(pair: Pair, before: Operation, after: Operation): Change[] {

    const changes = compareNamed(parametersOf(pair.before, before), parametersOf(pair.after, after), (a, b) => {

        const { in: place, name } = { ...a, ...b };
        return compareValue(pair, `The ${String(place)} parameter ${JSON.stringify(name)}`, a, b, true);
    });

    // This package's documents say there what holds across the parameters of one place

    for (const place of ['path', 'query', 'header', 'cookie']) {
        const [a, b] = [before, after].map(({ members }) => ({ type: 'object', additionalProperties: place !== 'query', ...objectOf(objectOf(members['x-parameters'])[place]) }));
        changes.push(...schemaChanges(pair, `The ${place}`, a, b, true));
    }

    return changes;
}


// A path parameter is known by its position, and a header in any case

function parametersOf(document: Document, { path, parameters }: Operation): Map<string, Json> {

    return new Map(parameters.map((given) => document.object(given)).map((parameter) => {

        const { in: place, name, $ref } = parameter;
        const key = place === 'path' ? path.match(/\{[^}]*\}/g)?.indexOf(`{${String(name)}}`) : place === 'header' ? String(name).toLowerCase() : name;

        return [canonical([place, key, $ref]), place === 'path' ? { ...parameter, required: true } : parameter];
    }));
}


// A parameter, or a response's header

function compareValue(pair: Pair, subject: string, before: Json | undefined, after: Json | undefined, isRequest: boolean): Change[] {

    if (!before || !after) {
        return comparePresence(subject, before, after, isRequest);
    }

    const [a, b] = [withDefaults(before), withDefaults(after)];

    return [
        ...comparePresence(subject, before, after, isRequest),
        ...compareMembers(pair, subject, a, b, ['style', 'explode', 'allowReserved', 'allowEmptyValue', 'x-wildcard']),
        ...schemaChanges(pair, subject, a.schema, b.schema, isRequest, a.required === true),
        ...compareContent(pair, subject, a, b, isRequest)
    ];
}


function withDefaults(value: Json): Json {

    const { style = ['query', 'cookie'].includes(String(value.in)) ? 'form' : 'simple', explode = style === 'form', allowReserved = false, allowEmptyValue = false } = value;
    return { ...value, style, explode, allowReserved, allowEmptyValue };
}


function comparePresence(subject: string, before: Json | undefined, after: Json | undefined, isRequest: boolean): Change[] {

    if (!after) {
        return [{ level: 'breaking', message: `${subject} is gone. ${isRequest ? 'A request that has it may now be refused, or lose it.' : 'A client that reads it will not find it.'}` }];
    }

    const isRequired = after.required === true;

    if (before && isRequired === (before.required === true)) {
        return [];
    }

    const level = before || isRequired ? levelOf(isRequired ? 'tighter' : 'looser', isRequest) : 'safe';
    return [change(level, `${subject} is ${before ? 'now' : 'new, and'} ${isRequired ? 'required' : 'optional'}`, isRequest)];
}


function compareBodies(pair: Pair, before: unknown, after: unknown): Change[] {

    const [a, b] = [before ? pair.before.object(before) : undefined, after ? pair.after.object(after) : undefined];
    const subject = 'The request body';

    if (!a || !b) {
        return a ?? b ? comparePresence(subject, a, b, true) : [];
    }

    return [...comparePresence(subject, a, b, true), ...compareMembers(pair, subject, a, b, ['$ref']), ...compareContent(pair, subject, a, b, true)];
}


function compareResponses(pair: Pair, before: Map<string, unknown>, after: Map<string, unknown>): Change[] {

    const rangeOf = (status: string): string => `${status[0]}XX`;
    const statuses = [...new Set([...before.keys(), ...after.keys()])].filter((status) => !status.startsWith('x-')).sort();

    return statuses.flatMap((status): Change[] => {

        const subject = `The ${status} response`;
        const [older, newer] = [before, after].map((responses) => responses.get(status) ?? responses.get(rangeOf(status)));

        if (!newer) {
            return [/^[23]/.test(status) ? { level: 'breaking', message: `${subject} is gone. A client that expects it may get another.` } : { level: 'safe', message: `${subject} is gone.` }];
        }

        if (!older) {
            return [{ level: 'safe', message: `${subject} is new.` }];
        }

        const [a, b] = [pair.before.object(older), pair.after.object(newer)];
        const headersOf = (document: Document, { headers }: Json): Map<string, Json> => new Map([...mapOf(headers)].map(([name, header]) => [name.toLowerCase(), document.object(header)]));

        return [
            ...compareMembers(pair, subject, a, b, ['$ref']),
            ...compareContent(pair, subject, a, b, false),
            ...compareNamed(headersOf(pair.before, a), headersOf(pair.after, b), (x, y, name) => compareValue(pair, `${subject}'s header ${JSON.stringify(name)}`, x, y, false))
        ];
    });
}


function compareContent(pair: Pair, subject: string, before: Json, after: Json, isRequest: boolean): Change[] {

    const mediaOf = ({ content }: Json): Map<string, Json> => new Map([...mapOf(content)].map(([type, media]) => [type.toLowerCase().replaceAll(' ', ''), objectOf(media)]));
    const [older, newer] = [mediaOf(before), mediaOf(after)];

    return compareNamed(older, newer, (a, exact, type) => {

        const b = exact ?? newer.get(type.replace(/\/.*/, '/*')) ?? newer.get('*/*');
        const named = older.size > 1 ? `${subject} (${type})` : subject;

        if (!a || !b) {
            return [a ? change('breaking', `${subject} can no longer be ${type}`, isRequest) : change('safe', `${subject} can now be ${type}`, isRequest)];
        }

        return [...schemaChanges(pair, named, a.schema, b.schema, isRequest, before.required === true), ...compareMembers(pair, named, a, b, ['encoding'])];
    });
}


// Members that matter, but in a way that the differ cannot weigh

function compareMembers(pair: Pair, subject: string, before: Json, after: Json, names: string[]): Change[] {

    const show = (value: unknown): string => (value === undefined ? 'none' : canonical(value));

    return names.filter((name) => !pair.isSame(before[name], after[name]))
        .map((name) => ({ level: 'review', message: `${subject} has its ${name} changed from ${show(before[name])} to ${show(after[name])}. ${UNKNOWN}` }));
}


function compareNamed(before: Map<string, Json>, after: Map<string, Json>, compare: (a: Json | undefined, b: Json | undefined, key: string) => Change[]): Change[] {

    return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((key) => compare(before.get(key), after.get(key), key));
}


function schemaChanges(pair: Pair, subject: string, before: unknown, after: unknown, isRequest: boolean, wasRequired = false): Change[] {

    return compareSchemas(pair, before, after, isRequest, wasRequired).map(({ level, field, text, outcome }) => {

        const name = field.replace(/^\./, '');
        const [, parent] = /^(?:(.*)\.)?\*$/.exec(name) ?? [];
        const what = name === '*' ? 'any other field' : parent ? `any other field of ${JSON.stringify(parent)}` : `the field ${JSON.stringify(name)}`;

        return change(level, field ? `${subject}: ${what} ${text}` : `${subject} ${text}`, isRequest, outcome);
    });
}


function change(level: Change['level'], text: string, isRequest: boolean, outcome = level === 'review' ? UNKNOWN : isRequest ? REFUSED : UNEXPECTED): Change {

    return { level, message: level === 'safe' ? `${text}.` : `${text}. ${outcome}` };
}
