import type { Difference } from '../types';


export type Level = Difference['level'];

export type Kind =
    | 'gone'            // A field, parameter, header, body, status, operation or version
    | 'new'
    | 'presence'        // It is now required, or now optional
    | 'limit'           // A least or greatest value or size
    | 'values'          // A type, or a listed value, has come or gone
    | 'default'
    | 'other';

/** In hapi's words, where it has one. */
export type Source = 'params' | 'query' | 'headers' | 'state' | 'payload' | 'response' | 'operation' | 'version';

/** A key of an object; an array's items, or the one at an index; or the keys that an object does not name. */
export type Step = string | { readonly items: number | 'all' } | { readonly others: true };


/** How the set of allowed values has changed. */
export type Effect = 'tighter' | 'looser' | 'unknown';

export interface Shift extends Pick<Finding, 'text' | 'identity'> {
    readonly effect: Effect;
    readonly kind?: Kind;

    /** Whether it may have no effect at all, so that it is at worst for review. */
    readonly isUncertain?: boolean;
}


/** What has become of one value, told with no word of the operation. */
export interface Finding {
    readonly level: Level;
    readonly kind: Kind;

    /** From the body, or from the parameters of one source. */
    readonly field: readonly Step[];

    /** Follows the name of the value: `is gone`. */
    readonly text: string;

    /** What it does to clients, where that is not the usual for its level. */
    readonly outcome?: string | undefined;

    /** What the id is made of, where that is not `text`. Ids outlast a change of wording. */
    readonly identity?: string | undefined;

    /** The nearest component that holds the value, as the later document names it, and the way from there. */
    readonly component?: { readonly name: string; readonly field: readonly Step[] } | undefined;

    /** The value's schemas. A side that lacks the value has none. */
    readonly schemas?: Sides | undefined;

    /** The schemas of the nearest object that has the value, or what it is in, as a key. */
    readonly owner?: Sides | undefined;
}


/** Each is as its document has it, so it may hold a `$ref`. */
export interface Sides {
    readonly before: unknown;
    readonly after: unknown;
}


/** A finding in its place within an operation, or a version. */
export interface Change extends Finding {
    readonly source: Source;

    /** Of a response. */
    readonly status?: string | undefined;

    /** What `text` is said of: `The 200 response: the field "bio"`. */
    readonly subject: string;
}


/** A difference, and all that is known of it. */
export type Detail = Readonly<Difference> & Change;
