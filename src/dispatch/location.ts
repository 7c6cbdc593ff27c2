// With `stripVersion`, a route sees its path without the version. A redirect that is made from that path, as inert's to
// a slash is, would move the client to the default version.

import type { Registry } from '../model/registry';
import type { Version } from '../model/versions';
import { hasDotSegment } from '../respond/redirect';
import type { Lookup } from './lookup';


/** `location` with the version's segment, if it begins with `stripped` or with the request's path as its route sees it. */
export function withSegment({ catalogue: { registry }, api, request }: Lookup, version: Version, stripped: string, location: string): string {

    const path = location.replace(/[?#][^]*/, '');
    const parsed = registry.parse(path);

    if (parsed?.api !== api || hasDotSegment(path.replaceAll('\\', '/'))) {         // A browser reads `\` as `/`
        return location;
    }

    // A later extension may have moved the request

    const seen = registry.parse(request.path);
    const starts = seen?.api === api && !namesVersion(seen) ? [stripped, request.path] : [stripped];
    const start = starts.find((each) => beginsWith(registry, unescaped(path), unescaped(each)));

    if (start === undefined) {
        return location;
    }

    // Every path of the API begins with the base, even one that names a version. At the root, so does `//host`.

    const isBase = start.length <= api.base.length + 1;

    if (isBase && (namesVersion(parsed) || /^\/[/\\]/.test(path))) {
        return location;
    }

    return `${location.slice(0, api.base.length)}/${version.segment}${location.slice(api.base.length)}`;
}


function namesVersion({ version, isUnsupported }: Pick<Lookup, 'version' | 'isUnsupported'>): boolean {

    return version !== undefined || isUnsupported;
}


// One spelling for `a@b` and `a%40b`. An escaped `/` is no separator, and an escaped `%` begins no escape.

function unescaped(path: string): string {

    return path.replace(/%[\da-f]{2}/gi, (escape) => (/%(?:2f|25|[^0-7])/i.test(escape) ? escape.toUpperCase() : decodeURIComponent(escape)));
}


// By whole segments, and as the router compares them

function beginsWith(registry: Registry, path: string, start: string): boolean {

    const folded = registry.fold(start);
    return start.endsWith('/') ? registry.fold(path).startsWith(folded) : registry.isUnder(folded, path);
}
