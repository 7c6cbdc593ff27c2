// A difference of one version, and the parts of the two documents that it is about

import * as Hoek from '@hapi/hoek';

import type { Document, Pair } from '../diff/documents';
import type { Detail } from '../diff/types';
import { type Json, listOf, objectOf } from '../json';
import type { VersionFile } from './compare';


export type Standing =
    | 'free'            // It needs no accepting
    | 'open'
    | 'listed'          // By a line that accepted.txt has gained since the base
    | 'granted';        // By this run's `accept`

export interface Found extends Detail {
    readonly of: VersionFile;
    standing: Standing;
}

export type Side = 'before' | 'after';


export function isOpen({ standing }: Found): boolean {

    return standing === 'open';
}


/** Whether a whole operation has come or gone. */
export function isTurn({ source, kind }: Found): boolean {

    return source === 'operation' && (kind === 'gone' || kind === 'new');
}


/** For a difference within a version that both sides have. */
export function pairOf({ of }: Found): Pair {

    Hoek.assert(of.judge, 'A version that is gone has no documents to compare');
    return of.judge.pair;
}


export function operationOf(found: Found, side: Side): Json {

    const paths = objectOf(pairOf(found)[side].root.paths);
    const template = templateOf(found.path);

    // Its parameters may have had other names

    const path = found.path in paths ? found.path : Object.keys(paths).find((each) => templateOf(each) === template);
    return objectOf(objectOf(paths[String(path)])[found.method]);
}


/** The schema of the payload or response that a difference is in. The query's is made from its parameters. */
export function rootOf(found: Found, side: Side): unknown {

    const { parameters, requestBody, responses } = operationOf(found, side);

    if (found.source === 'query') {
        const own = listOf(parameters).map(objectOf).filter((parameter) => parameter.in === 'query');
        const properties = Object.fromEntries(own.map(({ name, schema }) => [String(name), schema]));

        return { type: 'object', properties, required: own.filter(({ required }) => required).map(({ name }) => name) };
    }

    const body = found.source === 'payload' ? requestBody : objectOf(responses)[String(found.status)];
    const [media] = Object.values(objectOf(objectOf(body).content));

    return objectOf(media).schema;
}


/** A schema itself, without the reference to it and what is allowed beside it. */
export function bare(document: Document, schema: unknown): Json {

    const { allOf, anyOf } = objectOf(schema);
    const [inner = schema] = listOf(allOf ?? anyOf);

    return objectOf(objectOf(schema).type ? schema : document.resolve(inner));
}


/** The path with no version in it, so that an operation has one name in all. */
export function unversioned({ path, of }: Found): string {

    const segments = path.split('/');
    const index = segments.indexOf(of.version);

    return segments.filter((segment, position) => position !== index).join('/') || '/';
}


export function templateOf(path: string): string {

    return path.replace(/\{[^}]*\}/g, '{}');
}
