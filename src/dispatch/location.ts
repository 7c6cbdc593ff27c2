// With `stripVersion`, a route sees its path without the version. A redirect that is made from that path, as inert's to
// a slash is, would move the client to the default version.

import type { Registry } from '../model/registry';
import type { Version } from '../model/versions';
import { hasDotSegment } from '../respond/redirect';
import type { Lookup } from './lookup';


/** `location` with the version's segment, if it begins with `stripped`: the request's path as its route sees it. */
export function withSegment({ catalogue: { registry }, api }: Lookup, version: Version, stripped: string, location: string): string {

    const path = location.replace(/[?#][^]*/, '');
    const parsed = registry.parse(path);

    if (parsed?.api !== api || !beginsWith(registry, path, stripped) || hasDotSegment(path)) {
        return location;
    }

    // Every path of the API begins with the base, even one that names a version. At the root, so does `//host`.

    const isBase = stripped.length <= api.base.length + 1;
    const namesVersion = parsed.version !== undefined || parsed.isUnsupported;

    if (isBase && (namesVersion || /^\/[/\\]/.test(path))) {
        return location;
    }

    return `${location.slice(0, api.base.length)}/${version.segment}${location.slice(api.base.length)}`;
}


// By whole segments, and as the router compares them

function beginsWith(registry: Registry, path: string, start: string): boolean {

    const folded = registry.fold(start);
    return start.endsWith('/') ? registry.fold(path).startsWith(folded) : registry.isUnder(folded, path);
}
