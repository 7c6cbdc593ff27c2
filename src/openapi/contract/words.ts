import type { Found } from './found';


/** `v1 GET /api/v1/me`, or `v1` for a difference of the whole version. */
export function placeOf({ of, method, path }: Found): string {

    return `${of.version} ${method.toUpperCase()} ${path}`.trim();
}


/** `1 route has`, `2 routes have`. */
export function counted(count: number, one: string, many = `${one}s`): string {

    return `${count} ${count === 1 ? one : many}`;
}


/** The first `limit` items, and how many more there are. */
export function listed(items: readonly string[], limit: number): string {

    const shown = items.slice(0, limit).join(', ');
    return items.length > limit ? `${shown} and ${items.length - limit} more` : shown;
}


/** Text from a stored file must not move the cursor, or start a line of its own. */
export function printable(text: string): string {

    return text.replace(/[\p{Cc}\u2028\u2029]/gu, encodeURIComponent);
}
