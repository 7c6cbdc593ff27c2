import { createHash } from 'node:crypto';

import { listOf, mapOf, METHODS, objectOf } from '../json';
import type { Difference } from '../types';
import { Document, Pair } from './documents';
import { type Change, compareOperations, type Operation } from './operation';
import { compareSecurity } from './security';


/**
 * The differences between two OpenAPI 3.0 or 3.1 documents, as a client of `before` would meet them.
 * @example diff(stored, openapi(server, 1)).filter(({ level }) => level !== 'safe')
 */
export function diff(before: object, after: object): Difference[] {

    const pair = new Pair(new Document(before, '"before"'), new Document(after, '"after"'));
    const [older, newer] = [operationsOf(pair.before), operationsOf(pair.after)];
    const { version, preview } = objectOf(pair.before.root['x-apiv']);

    return [...new Set([...older.keys(), ...newer.keys()])].sort().flatMap((key) => {

        const [a, b] = [older.get(key), newer.get(key)];
        const { method, path } = (b ?? a) as Operation;             // The key is from one of them

        const changes: Change[] = a && b ?
            [...compareOperations(pair, a, b), ...compareSecurity(pair, a.members, b.members)] :
            [a ? { level: 'breaking', message: 'The operation is gone. A client that calls it will get an error.' } : { level: 'safe', message: 'The operation is new.' }];

        // Only what was stored can free an operation, so that one edit cannot both break it and excuse that

        const excuse = preview ? 'The version is a preview.' : hasPassed(a?.members['x-sunset']) ? 'The operation is past its sunset.' : undefined;

        return [...new Map(changes.map((change) => [change.message, change])).values()].map(({ level, message }) => {

            const id = idOf(version, key, message);
            return excuse && level !== 'safe' ? { id, level: 'safe', method, path, message: `${message} ${excuse}` } : { id, level, method, path, message };
        });
    });
}


export function idOf(...parts: unknown[]): string {

    return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 8);
}


export function hasPassed(date: unknown): boolean {

    return Date.parse(String(date)) <= Date.now();
}


// By method and the shape of the path

function operationsOf(document: Document): Map<string, Operation> {

    const operations = new Map<string, Operation>();

    for (const [path, given] of mapOf(document.root.paths)) {
        const item = document.object(given);

        for (const method of METHODS.filter((name) => item[name])) {
            const members = objectOf(item[method]);
            const key = `${path.replace(/\{[^}]*\}/g, '{}')} ${method}`;

            // Two paths of one shape are not valid OpenAPI, but some tools write them

            operations.set(operations.has(key) ? `${path} ${method}` : key, { method, path, members, parameters: [...listOf(item.parameters), ...listOf(members.parameters)] });
        }
    }

    return operations;
}
