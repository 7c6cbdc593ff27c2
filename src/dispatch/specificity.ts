// hapi's router compares routes that share a path. A versioned and a neutral route do not, so its order is restated here.

import { hostsOf } from '../hapi/settings';
import type { Entry } from '../routes/entry';


/** Whether hapi would prefer `a` to `b`, both of which match a request, if they had the same base and no segment. */
export function isMoreSpecific(a: Entry, b: Entry): boolean {

    return (tier(a) - tier(b) || compareSegments(a.fingerprint.split('/'), b.fingerprint.split('/'))) < 0;
}


// An exact method comes before `*`, and within each, a vhost before any host

function tier({ route }: Entry): number {

    return (route.method === '*' ? 2 : 0) + (hostsOf(route)[0] === '*' ? 1 : 0);
}


function compareSegments(a: string[], b: string[]): number {

    for (const [index, left] of a.entries()) {
        const right = b[index];
        if (right !== undefined && left !== right) {
            return kind(left) - kind(right) || compareMixed(left, right);
        }
    }

    return a.length - b.length;         // The longer ends in a parameter that matched nothing
}


// Literal, then mixed such as {name}.json, then parameter, then wildcard

function kind(segment: string): number {

    if (segment === '#') {
        return 3;
    }

    return segment === '?' ? 2 : Number(segment.includes('?'));
}


// More parts first, then one that starts with a literal, then by each literal: the longer, or else the alphabet

function compareMixed(a: string, b: string): number {

    const parts = (segment: string): number => segment.split(/(\?)/).filter(Boolean).length;
    const literals = (segment: string): string => segment.split('?').filter(Boolean).map((text) => `${9999 - text.length}${text}`).join('');

    return parts(b) - parts(a) || Number(a.startsWith('?')) - Number(b.startsWith('?')) || (literals(a) < literals(b) ? -1 : 1);
}
