import { isDeepStrictEqual } from 'node:util';

import { canonical, type Json, listOf, mapOf, objectOf } from '../json';
import { isParsed, SOURCES } from '../inputs';
import type { Document, Pair } from './documents';
import { withFills } from './fills';
import { compareMember, compareUnknownMembers } from './members';
import { mayRequire } from './notes';
import { compareSchemas, goneFrom, levelOf, type Use } from './schemas';
import { bothRecord, compareRouteOptions } from './settings';
import type { Change, Finding, Source, Step } from './types';
import { subjectOf } from './words';


export interface Operation {
    readonly method: string;
    readonly path: string;
    readonly members: Json;

    /** The members of its path. */
    readonly item: Json;
}


/** A part of an operation. */
interface Place extends Use {
    readonly subject: string;
    readonly source: Source;
    readonly status?: string;

    /** A parameter's name. */
    readonly field?: Step[];
}


const WHOLE: Place = { subject: 'The operation', source: 'operation', isRequest: true };


export function compareOperations(pair: Pair, before: Operation, after: Operation): Change[] {

    const [a, b] = [before.members, after.members];
    const isNowDeprecated = b.deprecated && !a.deprecated;

    const changes = [
        ...compareParameters(pair, before, after),
        ...compareBodies(pair, a, b),
        ...compareResponses(pair, a, b),
        ...at(WHOLE, [
            ...compareUnknownMembers(pair, 'operation', a, b),
            ...compareUnknownMembers(pair, 'pathItem', before.item, after.item),
            ...compareServers(pair, before, after),
            ...isNowDeprecated ? [finding('safe', 'other', 'is now deprecated')] : []
        ]),
        ...compareRouteOptions(pair, a, b)
    ];

    return withFills(changes, a, b);
}


// The document's own are compared once, unless an operation has others in their place

function compareServers(pair: Pair, before: Operation, after: Operation): Finding[] {

    const [a, b] = [before, after].map(({ members, item }) => members.servers ?? item.servers);
    const isOffItsHosts = !b && listOf(a).every((server) => /^\/\/[^/]+$/.test(String(objectOf(server).url)));        // As a vhost is written

    if (isOffItsHosts || pair.isSame(a ?? pair.before.root.servers, b ?? pair.after.root.servers)) {
        return [];
    }

    return compareMember(pair, 'servers', a, b);
}


function compareParameters(pair: Pair, before: Operation, after: Operation): Change[] {

    const changes = compareNamed(parametersOf(pair.before, before), parametersOf(pair.after, after), (a, b) => {

        const { in: location, name } = { ...a, ...b };
        const subject = `The ${String(location)} parameter ${JSON.stringify(name)}`;

        return compareValue(pair, { subject, source: SOURCES.get(String(location)) ?? 'operation', field: [String(name)], isRequest: true }, a, b);
    });

    // Format 2 says of a query with a validator whether it takes others. Format 1 said so only if it does, so a query of
    // which it says nothing is taken to have had no validator.

    const wasQueryOpen = pair.before.format > 1 || (pair.before.format === 1 && !describesQuery(before));
    const isQueryOpen = pair.after.format > 1 || (wasQueryOpen && !describesQuery(after));

    for (const [location, source] of SOURCES) {
        const isOpen = location !== 'query';
        const a = rulesAcross(before, location, isOpen || wasQueryOpen);
        const b = rulesAcross(after, location, isOpen || isQueryOpen);

        if (!isDeepStrictEqual(a, b) || Object.keys(a).length > 2) {            // Any more may hold a reference
            changes.push(...schemaChanges(pair, { subject: `The ${location}`, source, isRequest: true }, a, b));
        }
    }

    return changes;
}


// What this package's documents say across the parameters of one location. `isOpen` holds unless they say otherwise.

function rulesAcross({ members }: Operation, location: string, isOpen: boolean): Json {

    return { type: 'object', additionalProperties: isOpen, ...objectOf(objectOf(members['x-parameters'])[location]) };
}


function describesQuery({ members }: Operation): boolean {

    return 'query' in objectOf(members['x-parameters']) || listOf(members.parameters).some((parameter) => objectOf(parameter).in === 'query');
}


// A path parameter is known by its position. A header is known in any case, but hapi finds it only in lower case.

function parametersOf(document: Document, { path, item, members }: Operation): Map<string, Json> {

    const parameters = [...listOf(item.parameters), ...listOf(members.parameters)].map((given) => document.object(given));

    return new Map(parameters.map((parameter) => {

        const { in: location, name, $ref } = parameter;

        if (location === 'path') {
            return [canonical([location, path.match(/\{[^}]*\}/g)?.indexOf(`{${String(name)}}`), $ref]), { ...parameter, required: true }];
        }

        return [canonical([location, location === 'header' && !document.format ? String(name).toLowerCase() : name, $ref]), parameter];
    }));
}


// A parameter, or a response's header

function compareValue(pair: Pair, place: Place, before: Json | undefined, after: Json | undefined): Change[] {

    const presence = comparePresence(place, before, after).map((change) => ({ ...change, schemas: { before: before?.schema, after: after?.schema } }));

    if (!before || !after) {
        return [...presence, ...at(place, mayRequire(pair.after, [after?.schema]))];
    }

    const [a, b] = [withDefaults(before), withDefaults(after)];
    const use = { wasRequired: a.required === true && !a['x-wildcard'], isText: true };
    const own = schemaChanges(pair, { ...place, ...use }, a.schema, b.schema);
    const joined = { ...place, subject: `${place.subject}, with the segments that are joined to it,`, wasRequired: true };

    // In such a list, one value is written as it was alone. hapi reads it alone, and this package's documents say so.

    const isNowList = !pair.after.format && b.style === 'form' && objectOf(pair.after.resolve(b.schema)).type === 'array';

    return [
        ...presence,
        ...at(place, compareUnknownMembers(pair, 'value', a, b)),
        ...isNowList ? own.map(asListOfOne) : own,
        ...bothRecord(pair) && (a['x-joined'] ?? b['x-joined']) ? schemaChanges(pair, joined, a['x-joined'] ?? a.schema, b['x-joined'] ?? b.schema) : [],
        ...compareContent(pair, place, a, b)
    ];
}


function asListOfOne(change: Change): Change {

    const isOfType = change.kind === 'values' && change.field.length === 1;
    return isOfType && change.level === 'breaking' ? { ...change, level: 'review' } : change;
}


function withDefaults(value: Json): Json {

    const { style = ['query', 'cookie'].includes(String(value.in)) ? 'form' : 'simple', explode = style === 'form' } = value;
    const { allowReserved = false, allowEmptyValue = false } = value;

    return { ...value, style, explode, allowReserved, allowEmptyValue };
}


function comparePresence(place: Place, before: Json | undefined, after: Json | undefined): Change[] {

    if (!after) {
        return at(place, [goneFrom(place.isRequest)]);
    }

    const isRequired = after.required === true;

    if (before && isRequired === (before.required === true)) {
        return [];
    }

    const level = before || isRequired ? levelOf(isRequired ? 'tighter' : 'looser', place.isRequest) : 'safe';
    return at(place, [finding(level, before ? 'presence' : 'new', `is ${before ? 'now' : 'new, and'} ${isRequired ? 'required' : 'optional'}`)]);
}


function compareBodies(pair: Pair, before: Json, after: Json): Change[] {

    const a = before.requestBody ? pair.before.object(before.requestBody) : undefined;
    const b = after.requestBody ? pair.after.object(after.requestBody) : undefined;
    const place: Place = { subject: 'The request body', source: 'payload', isRequest: true };

    if (!a || !b) {
        return a ?? b ? comparePresence(place, a, b) : [];
    }

    // With no `payload.allow`, a route takes all that hapi parses, of which the document names some

    const [, parsed] = [...mapOf(b.content)].find(([type]) => isParsed(type)) ?? [];
    const takesParsed = pair.after.format > 1 && !objectOf(after['x-hapi'])['payload.allow'];
    const unlisted = [...mapOf(a.content).keys()].filter((type) => takesParsed && parsed && isParsed(type)).map((type) => [type, parsed] as const);

    return [
        ...comparePresence(place, a, b),
        ...at(place, compareUnknownMembers(pair, 'body', a, b)),
        ...compareContent(pair, place, a, { content: { ...Object.fromEntries(unlisted), ...objectOf(b.content) } })
    ];
}


function compareResponses(pair: Pair, ...operations: [Json, Json]): Change[] {

    const [before, after] = [mapOf(operations[0].responses), mapOf(operations[1].responses)];
    const sendsDefaults = operations.every((operation) => objectOf(operation['x-hapi'])['response.modify']);

    // `response.schema` stands under its usual status and under 2XX, and is told once

    const isNarrowed = pair.after.format > 0 && before.has('2XX') && !after.has('2XX') && after.has('200');
    const isTold = pair.after.format > 0 && isEchoed(before) && isEchoed(after) && !isNarrowed;
    const isSkipped = (status: string): boolean => status.startsWith('x-') || (status === '2XX' && isTold);

    return [...new Set([...before.keys(), ...after.keys()])].filter((status) => !isSkipped(status)).sort().flatMap((status) => {

        const place: Place = { subject: `The ${status} response`, source: 'response', status, isRequest: false, sendsDefaults };
        const [older, newer] = [before, after].map((responses) => responses.get(status) ?? responses.get(`${status[0]}XX`));

        if (status === '2XX' && isNarrowed) {
            return at(place, [finding('review', 'other', 'has a schema only for the statuses that are listed')]);
        }

        if (!newer) {
            return at(place, [finding(/^[23]/.test(status) ? 'breaking' : 'safe', 'gone', 'is gone', 'A client that expects it may get another.')]);
        }

        return older ? compareResponse(pair, place, pair.before.object(older), pair.after.object(newer)) : at(place, [finding('safe', 'new', 'is new')]);
    });
}


// Whether 2XX says nothing of its own

function isEchoed(responses: Map<string, unknown>): boolean {

    const saidUnder = (status: string): unknown => responses.has(status) && { ...objectOf(responses.get(status)), description: '' };
    return !responses.has('2XX') || ['200', '204'].some((usual) => isDeepStrictEqual(saidUnder('2XX'), saidUnder(usual)));
}


function compareResponse(pair: Pair, place: Place, before: Json, after: Json): Change[] {

    const headersOf = (document: Document, { headers }: Json): Map<string, Json> => {

        return new Map([...mapOf(headers)].map(([name, header]) => [name.toLowerCase(), document.object(header)]));
    };

    const ofHeaders = compareNamed(headersOf(pair.before, before), headersOf(pair.after, after), (a, b, name) => {

        const header = { ...place, subject: `${place.subject}'s header ${JSON.stringify(name)}` };
        return compareValue(pair, header, a, b).map((change): Change => ({ ...change, kind: 'other' }));          // It is no field of the body
    });

    return [...at(place, compareUnknownMembers(pair, 'response', before, after)), ...compareContent(pair, place, before, after), ...ofHeaders];
}


function compareContent(pair: Pair, place: Place, before: Json, after: Json): Change[] {

    const [older, newer] = [mediaOf(before), mediaOf(after)];
    const rangeFor = (media: Map<string, Json>, type: string): Json | undefined => media.get(type.replace(/\/.*/, '/*')) ?? media.get('*/*');

    // A range covers a type: a request's that is still taken, or a response's that was promised before

    return compareNamed(older, newer, (exactBefore, exactAfter, type) => {

        const a = exactBefore ?? (place.isRequest ? undefined : rangeFor(older, type));
        const b = exactAfter ?? rangeFor(newer, type);

        if (!a) {
            const isWidened = !place.isRequest && older.size > 0 && type.endsWith('/*');
            return at(place, [finding(isWidened ? 'breaking' : 'safe', 'other', `can now be ${type}`)]);
        }

        if (!b) {
            return at(place, [finding('breaking', 'other', `can no longer be ${type}`)]);
        }

        const named = { ...place, subject: older.size > 1 ? `${place.subject} (${type})` : place.subject, wasRequired: before.required === true };
        return [...schemaChanges(pair, named, a.schema, b.schema), ...at(named, compareUnknownMembers(pair, 'media', a, b))];
    });
}


// UTF-8 is what a type with no charset is read as

function mediaOf({ content }: Json): Map<string, Json> {

    const plain = (type: string): string => type.toLowerCase().replaceAll(' ', '').replace(/;charset="?utf-8"?/, '');
    return new Map([...mapOf(content)].map(([type, media]) => [plain(type), objectOf(media)]));
}


function compareNamed(before: Map<string, Json>, after: Map<string, Json>, compare: (a: Json | undefined, b: Json | undefined, key: string) => Change[]): Change[] {

    return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((key) => compare(before.get(key), after.get(key), key));
}


function schemaChanges(pair: Pair, place: Place, before: unknown, after: unknown): Change[] {

    return at(place, compareSchemas(pair, before, after, place));
}


function at({ subject, source, status, field = [] }: Place, findings: Finding[]): Change[] {

    return findings.map((each) => ({ ...each, source, status, subject: subjectOf(subject, each.field), field: [...field, ...each.field] }));
}


function finding(level: Finding['level'], kind: Finding['kind'], text: string, outcome?: string): Finding {

    return { level, kind, field: [], text, outcome };
}
