import { createHash } from 'node:crypto';

import { type Json, listOf, mapOf, METHODS, objectOf } from '../json';
import type { Difference } from '../types';
import { Document, Pair } from './documents';
import { compareLives, compareSunsets, hasPassed, lifeOf } from './life';
import { compareMeanings } from './meanings';
import { compareMember, compareUnknownMembers } from './members';
import { compareOperations } from './operation';
import { finding, type Operation } from './place';
import { compareSecurity } from './security';
import { compareAppOptions } from './settings';
import type { Change, Detail, Finding } from './types';


const REFUSED = 'A request that was valid may now be refused.';
const UNEXPECTED = 'A client may now get what it was not promised.';
const UNKNOWN = 'Whether that harms clients cannot be told.';

const GONE = finding('breaking', 'gone', 'is gone', 'A client that calls it will get an error.');
const NEW = finding('safe', 'new', 'is new');


/**
 * The differences between two OpenAPI 3.0 or 3.1 documents, as a client of `before` would meet them.
 * @example diff(stored, openapi(server, 1)).filter(({ level }) => level !== 'safe')
 */
export function diff(before: object, after: object): Difference[] {

    const details = detailsOf(new Document(before, '"before"'), new Document(after, '"after"'));
    return details.map(({ id, level, method, path, message }) => ({ id, level, method, path, message }));
}


/** As `diff`, with all that is known of each difference. Those of the whole version come first. */
export function detailsOf(before: Document, after: Document): Detail[] {

    const pair = new Pair(before, after);
    const [older, newer] = [operationsOf(before), operationsOf(after)];
    const [life, newLife] = [lifeOf(before), lifeOf(after)];

    // Only what was stored can free anything, so that one edit cannot both break it and excuse that

    const excuseOf = (what: string, sunset: unknown): string | undefined => {

        return life.preview ? 'The version is a preview.' : hasPassed(sunset) ? `The ${what} is past its sunset.` : undefined;
    };

    const ofVersion = [...compareLives(pair, life, newLife), ...compareAppOptions(pair), ...compareRoots(pair)];

    const ofOperations = [...new Set([...older.keys(), ...newer.keys()])].sort().flatMap((key) => {

        const [a, b] = [older.get(key), newer.get(key)];
        const { method, path } = (b ?? a) as Operation;             // The key is from one of them
        const [sunset, newSunset] = [a?.members['x-sunset'], b?.members['x-sunset']];

        // A sunset that moves with the version's is told of the version

        const isOwnSunset = newSunset !== newLife.sunset || life.sunset === newLife.sunset;

        const changes = !a || !b ? ofOperation([a ? GONE : NEW]) : [
            ...compareOperations(pair, a, b),
            ...compareSecurity(pair, a.members, b.members),
            ...ofOperation(isOwnSunset ? compareSunsets(sunset, newSunset) : [])
        ];

        return told(changes, [life.version, key], { method, path }, excuseOf('operation', sunset));
    });

    return [...told(ofVersion, [life.version, ''], { method: '', path: '' }, excuseOf('version', life.sunset)), ...ofOperations];
}


/** What the version's own changes now do to older versions, in the APIs at `bases`. A preview's may rename freely. */
export function olderDetailsOf(before: Document, after: Document, bases: readonly string[]): Detail[] {

    const [life, newLife] = [lifeOf(before), lifeOf(after)];

    return bases.flatMap((base) => {

        const changes = compareMeanings(objectOf(life.meanings)[base], objectOf(newLife.meanings)[base]);
        const counted = changes.filter(({ level }) => level === 'breaking' || !life.preview);

        return told(counted, [life.version, base], { method: '', path: '' }, undefined);
    });
}


export function idOf(...parts: unknown[]): string {

    return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 8);
}


// Gives each change its message and id. `scope` is what else the id depends on.

function told(changes: Change[], scope: unknown[], place: Pick<Difference, 'method' | 'path'>, excuse: string | undefined): Detail[] {

    const details = changes.map((change): Detail => {

        const { level, source, subject, text, identity = text } = change;
        const usual = level === 'review' ? UNKNOWN : source === 'response' ? UNEXPECTED : REFUSED;
        const outcome = level === 'safe' ? '' : change.outcome ?? usual;

        const sentence = (predicate: string): string => `${subject} ${predicate}. ${outcome}`.trimEnd();
        const detail = { ...change, ...place, id: idOf(...scope, sentence(identity)), message: sentence(text), outcome };

        if (!excuse || level === 'safe') {
            return detail;
        }

        return { ...detail, level: 'safe', message: `${detail.message} ${excuse}`, outcome: `${outcome} ${excuse}`.trim() };
    });

    return [...new Map(details.map((detail) => [detail.id, detail])).values()];
}


function ofOperation(findings: Finding[]): Change[] {

    return findings.map((each) => ({ ...each, source: 'operation', subject: 'The operation' }));
}


function about(subject: string, findings: Finding[]): Change[] {

    return findings.map((each) => ({ ...each, source: 'version', subject }));
}


// What a document has besides its operations

function compareRoots(pair: Pair): Change[] {

    const [before, after] = [pair.before.root, pair.after.root];

    // With none, the API is where the document is

    const serversOf = ({ servers = [{ url: '/' }] }: Json): unknown[] => listOf(servers);
    const keepsServers = serversOf(before).every((server) => serversOf(after).some((other) => pair.isSame(server, other)));

    const [older, newer] = [mapOf(before.webhooks), mapOf(after.webhooks)];

    const ofWebhooks = [...new Set([...older.keys(), ...newer.keys()])].flatMap((name) => {

        const [a, b] = [older.get(name), newer.get(name)];
        const presence = finding(a ? 'breaking' : 'safe', 'other', a ? 'is gone' : 'is new', 'A client will wait for it in vain.');

        return about(`The webhook ${JSON.stringify(name)}`, a && b ? compareMember(pair, 'operations', a, b) : [presence]);
    });

    return [
        ...about('The API', keepsServers ? [] : compareMember(pair, 'servers', before.servers, after.servers)),
        ...about('The document', compareUnknownMembers(pair, 'root', before, after)),
        ...ofWebhooks
    ];
}


// By method and the shape of the path

function operationsOf(document: Document): Map<string, Operation> {

    const operations = new Map<string, Operation>();

    for (const [path, given] of mapOf(document.root.paths)) {
        const item = document.object(given);
        const methods = METHODS.filter((name) => item[name]);

        for (const method of methods) {
            const key = `${path.replace(/\{[^}]*\}/g, '{}')} ${method}`;

            // Two paths of one shape are not valid OpenAPI, but some tools write them

            operations.set(operations.has(key) ? `${path} ${method}` : key, { method, path, members: objectOf(item[method]), item });
        }

        // It may be in another file, or have only methods of a later OpenAPI

        if (!methods.length && ['$ref', 'query', 'additionalOperations'].some((name) => item[name])) {
            operations.set(`${path} `, { method: '', path, members: {}, item });
        }
    }

    return operations;
}
