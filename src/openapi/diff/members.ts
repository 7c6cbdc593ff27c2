// Members that matter, but in a way that the differ cannot weigh

import { canonical, type Json, METHODS } from '../json';
import { type Pair, WORDING } from './documents';
import type { Finding } from './types';
import { wordsOf } from './words';


/** For each kind of OpenAPI object, the members that are compared some other way, or say nothing of what is sent. */
const UNDERSTOOD = {
    root: ['openapi', 'info', 'tags', 'servers', 'security', 'paths', 'webhooks', 'components'],
    pathItem: [...METHODS, 'servers', 'parameters'],
    operation: ['operationId', 'tags', 'servers', 'security', 'parameters', 'requestBody', 'responses'],
    value: ['name', 'in', 'required', 'schema', 'content'],
    body: ['required', 'content'],
    response: ['headers', 'content'],
    media: ['schema']
};

/** This package's own, which are told in words. */
const OWN = new Map([['x-joi', 'validation options'], ['x-access', 'access rules'], ['x-wildcard', 'wildcard']]);


/** All that is not understood in two objects of a kind. Another tool's `x-` member is left to that tool. */
export function compareUnknownMembers(pair: Pair, kind: keyof typeof UNDERSTOOD, before: Json, after: Json): Finding[] {

    const isUnknown = (name: string): boolean => {

        return name.startsWith('x-') ? OWN.has(name) : !UNDERSTOOD[kind].includes(name) && !WORDING.has(name);
    };

    const names = new Set([...Object.keys(before), ...Object.keys(after)].filter(isUnknown));

    return [...names].flatMap((name) => compareMember(pair, name, before[name], after[name]));
}


export function compareMember(pair: Pair, name: string, before: unknown, after: unknown): Finding[] {

    if (pair.isSameMember(name, before, after)) {
        return [];
    }

    const [a, b] = [before, after].map((value) => (value === undefined ? 'none' : canonical(value)));
    const raw = `has its ${name} changed from ${a} to ${b}`;
    const own = OWN.get(name);

    if (a === b) {
        const identity = raw + pair.fingerprint(before, after);
        return [{ level: 'review', kind: 'other', field: [], text: `has a schema changed in its ${name}`, identity }];
    }

    const text = own ? `has its ${own} changed from ${wordsOf(before)} to ${wordsOf(after)}` : raw;
    return [{ level: 'review', kind: 'other', field: [], text, identity: raw }];
}
