import { isDeepStrictEqual } from 'node:util';

import { SOURCES } from '../inputs';
import { canonical, type Json, listOf, objectOf } from '../json';
import type { Document, Pair } from './documents';
import { compareUnknownMembers } from './members';
import { mayRequire } from './notes';
import { at, compareContent, compareNamed, comparePresence, type Operation, type Place, schemaChanges } from './place';
import { bothRecord } from './settings';
import type { Change } from './types';


export function compareParameters(pair: Pair, before: Operation, after: Operation): Change[] {

    const changes = compareNamed(parametersOf(pair.before, before), parametersOf(pair.after, after), (a, b) => {

        const { in: location, name } = { ...a, ...b };
        const subject = `The ${String(location)} parameter ${JSON.stringify(name)}`;
        const source = SOURCES.get(String(location)) ?? 'operation';

        return compareValue(pair, { subject, source, field: [String(name)], isRequest: true }, a, b);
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

    const hasParameter = listOf(members.parameters).some((parameter) => objectOf(parameter).in === 'query');
    return hasParameter || 'query' in objectOf(members['x-parameters']);
}


// A path parameter is known by its position. A header is known in any case, but hapi finds it only in lower case.

function parametersOf(document: Document, { path, item, members }: Operation): Map<string, Json> {

    const parameters = [...listOf(item.parameters), ...listOf(members.parameters)].map((given) => document.object(given));

    return new Map(parameters.map((parameter) => {

        const { in: location, name, $ref } = parameter;

        if (location === 'path') {
            const position = path.match(/\{[^}]*\}/g)?.indexOf(`{${String(name)}}`);
            return [canonical([location, position, $ref]), { ...parameter, required: true }];
        }

        return [canonical([location, location === 'header' && !document.format ? String(name).toLowerCase() : name, $ref]), parameter];
    }));
}


/** A parameter, or a response's header. */
export function compareValue(pair: Pair, place: Place, before: Json | undefined, after: Json | undefined): Change[] {

    const schemas = { before: before?.schema, after: after?.schema };
    const presence = comparePresence(place, before, after).map((change) => ({ ...change, schemas }));

    if (!before || !after) {
        return [...presence, ...at(place, mayRequire(pair.after, [after?.schema]))];
    }

    const [a, b] = [withDefaults(before), withDefaults(after)];
    const use = { wasRequired: a.required === true && !a['x-wildcard'], isText: true };
    const own = schemaChanges(pair, { ...place, ...use }, a.schema, b.schema);

    // In such a list, one value is written as it was alone. hapi reads it alone, and this package's documents say so.

    const isNowList = !pair.after.format && b.style === 'form' && objectOf(pair.after.resolve(b.schema)).type === 'array';

    return [
        ...presence,
        ...at(place, compareUnknownMembers(pair, 'value', a, b)),
        ...isNowList ? own.map(asListOfOne) : own,
        ...compareJoined(pair, place, a, b),
        ...compareContent(pair, place, a, b)
    ];
}


// The first segment of a `{p*2}` has the schema of them all

function compareJoined(pair: Pair, place: Place, before: Json, after: Json): Change[] {

    const [a, b] = [before['x-joined'], after['x-joined']];
    const joined = { ...place, subject: `${place.subject}, with the segments that are joined to it,`, wasRequired: true };

    return (a ?? b) && bothRecord(pair) ? schemaChanges(pair, joined, a ?? before.schema, b ?? after.schema) : [];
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
