import { isDeepStrictEqual } from 'node:util';

import { type Json, mapOf, objectOf } from '../json';
import type { Document, Pair } from './documents';
import { compareUnknownMembers } from './members';
import { compareValue } from './parameters';
import { at, compareContent, compareNamed, finding, type Place } from './place';
import type { Change } from './types';


export function compareResponses(pair: Pair, ...operations: [Json, Json]): Change[] {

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
            const level = /^[23]/.test(status) ? 'breaking' : 'safe';
            return at(place, [finding(level, 'gone', 'is gone', 'A client that expects it may get another.')]);
        }

        if (!older) {
            return at(place, [finding('safe', 'new', 'is new')]);
        }

        return compareResponse(pair, place, pair.before.object(older), pair.after.object(newer));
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

        // Its kind would pass it off as a field of the body

        const header = { ...place, subject: `${place.subject}'s header ${JSON.stringify(name)}` };
        return compareValue(pair, header, a, b).map((change): Change => ({ ...change, kind: 'other' }));
    });

    return [
        ...at(place, compareUnknownMembers(pair, 'response', before, after)),
        ...compareContent(pair, place, before, after),
        ...ofHeaders
    ];
}
