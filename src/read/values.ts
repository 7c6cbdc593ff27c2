import { keyOf, MAX_LENGTH, type Version, type Versions } from '../model/versions';


export type Fault =
    | 'unsupported'
    | 'ambiguous'
    | 'doubtful';       // Unsupported, but it may be the version of a media format and not of the API

/** What a source found: a valid version, a fault, or nothing. */
export type Reading = Version | Fault | undefined;


export function unquote(text: string): string {

    const trimmed = text.trim();
    return /^".*"$/.test(trimmed) ? trimmed.slice(1, -1).trim() : trimmed;
}


/** Reads one version from a value that may be quoted, or repeated as a list or with commas. */
export function readValue(versions: Versions, value: unknown): Reading {

    if (typeof value === 'string' || typeof value === 'number') {
        return readText(versions, String(value));
    }

    if (Array.isArray(value) && value.every((item) => typeof item === 'string')) {
        return readText(versions, value.join());
    }

    return value === undefined || value === null ? undefined : 'unsupported';
}


function readText(versions: Versions, text: string): Reading {

    if (text.length > MAX_LENGTH) {
        return 'unsupported';
    }

    const exact = versions.find(text);
    if (exact) {
        return exact;
    }

    const [first, ...others] = text.split(',').map(unquote).filter(Boolean);
    if (first === undefined) {
        return undefined;
    }

    if (others.some((other) => keyOf(other) !== keyOf(first))) {
        return 'ambiguous';
    }

    return versions.match(first) ?? 'unsupported';
}
