import { isParsed } from '../inputs';
import { type Json, listOf, mapOf, objectOf } from '../json';
import type { Pair } from './documents';
import { withFills } from './fills';
import { compareMember, compareUnknownMembers } from './members';
import { compareParameters } from './parameters';
import { at, compareContent, comparePresence, finding, type Operation, type Place } from './place';
import { compareResponses } from './responses';
import { compareRouteOptions } from './settings';
import type { Change, Finding } from './types';


const WHOLE: Place = { subject: 'The operation', source: 'operation', isRequest: true };

/** The URL of a server that stands for a route's `vhost`. */
const VHOST = /^\/\/[^/]+$/;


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
    const isOffItsHosts = !b && listOf(a).every((server) => VHOST.test(String(objectOf(server).url)));

    if (isOffItsHosts || pair.isSame(a ?? pair.before.root.servers, b ?? pair.after.root.servers)) {
        return [];
    }

    return compareMember(pair, 'servers', a, b);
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
    const unlisted = takesParsed && parsed ? [...mapOf(a.content).keys()].filter(isParsed) : [];
    const content = { ...Object.fromEntries(unlisted.map((type) => [type, parsed])), ...objectOf(b.content) };

    return [
        ...comparePresence(place, a, b),
        ...at(place, compareUnknownMembers(pair, 'body', a, b)),
        ...compareContent(pair, place, a, { content })
    ];
}
