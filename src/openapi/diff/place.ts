// The parts of an operation, and what comparing any of them takes

import { type Json, mapOf, objectOf } from '../json';
import type { Pair } from './documents';
import { compareUnknownMembers } from './members';
import { compareSchemas, goneFrom, levelOf, type Use } from './schemas';
import type { Change, Finding, Source, Step } from './types';
import { subjectOf } from './words';


export interface Operation {
    readonly method: string;
    readonly path: string;
    readonly members: Json;

    /** The members of its path. */
    readonly item: Json;
}


export interface Place extends Use {
    readonly subject: string;
    readonly source: Source;
    readonly status?: string;

    /** A parameter's name. */
    readonly field?: Step[];
}


type Compare = (before: Json | undefined, after: Json | undefined, key: string) => Change[];


export function finding(level: Finding['level'], kind: Finding['kind'], text: string, outcome?: string): Finding {

    return { level, kind, field: [], text, outcome };
}


export function at({ subject, source, status, field = [] }: Place, findings: Finding[]): Change[] {

    return findings.map((each) => {

        return { ...each, source, status, subject: subjectOf(subject, each.field), field: [...field, ...each.field] };
    });
}


export function schemaChanges(pair: Pair, place: Place, before: unknown, after: unknown): Change[] {

    return at(place, compareSchemas(pair, before, after, place));
}


export function compareNamed(before: Map<string, Json>, after: Map<string, Json>, compare: Compare): Change[] {

    const keys = [...new Set([...before.keys(), ...after.keys()])].sort();
    return keys.flatMap((key) => compare(before.get(key), after.get(key), key));
}


export function comparePresence(place: Place, before: Json | undefined, after: Json | undefined): Change[] {

    if (!after) {
        return at(place, [goneFrom(place.isRequest)]);
    }

    const isRequired = after.required === true;

    if (before && isRequired === (before.required === true)) {
        return [];
    }

    const level = before || isRequired ? levelOf(isRequired ? 'tighter' : 'looser', place.isRequest) : 'safe';
    const text = `is ${before ? 'now' : 'new, and'} ${isRequired ? 'required' : 'optional'}`;

    return at(place, [finding(level, before ? 'presence' : 'new', text)]);
}


export function compareContent(pair: Pair, place: Place, before: Json, after: Json): Change[] {

    const [older, newer] = [mediaOf(before), mediaOf(after)];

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

        const subject = older.size > 1 ? `${place.subject} (${type})` : place.subject;
        const named = { ...place, subject, wasRequired: before.required === true };

        return [...schemaChanges(pair, named, a.schema, b.schema), ...at(named, compareUnknownMembers(pair, 'media', a, b))];
    });
}


// UTF-8 is what a type with no charset is read as

function mediaOf({ content }: Json): Map<string, Json> {

    const plain = (type: string): string => type.toLowerCase().replaceAll(' ', '').replace(/;charset="?utf-8"?/, '');
    return new Map([...mapOf(content)].map(([type, media]) => [plain(type), objectOf(media)]));
}


function rangeFor(media: Map<string, Json>, type: string): Json | undefined {

    return media.get(type.replace(/\/.*/, '/*')) ?? media.get('*/*');
}
