import type { Request } from '@hapi/hapi';

import type { Preferences } from '../../joi/schema';
import type { Note, Notes } from './notes';


/** One value on its way up or down. */
export interface Run {

    /** None in `migrate`. */
    readonly request: Request | undefined;

    /** What hapi gives the validator: the route's options, and the context. */
    readonly options: Preferences | undefined;

    readonly notes: Notes;
}


/** Returns the converted value, and leaves the one that it is given as it is. `preferences` are joi's, in that place. */
export type Convert = (value: unknown, run: Run, preferences: Preferences) => unknown;


/** Given a field's value, which may be absent, returns another, or nothing to leave it. */
export type Supply = (value: unknown, around: Around) => Supplied | undefined;

export interface Supplied {
    readonly value: unknown;
    readonly note: Note;
}

export interface Around {

    /** The object that has the field, before the conversion. */
    readonly object: Record<string, unknown>;

    readonly run: Run;
    readonly preferences: Preferences;
}


/** Runs conversions in turn. */
export function chain(converts: readonly (Convert | undefined)[]): Convert | undefined {

    const list = converts.filter((convert) => convert !== undefined);

    if (list.length < 2) {
        return list[0];
    }

    return (value, run, preferences) => {

        let result = value;

        for (const convert of list) {
            result = convert(result, run, preferences);
        }

        return result;
    };
}


/** Whether a request may leave out any field, whatever a schema says. */
export function isPatch({ request }: Run): boolean {

    return request?.method === 'patch';
}
