import type { Schema } from '../../joi/schema';
import type { Cover } from '../schemas/marks';


/** Stands for the object itself, where a note is not about one of its keys. */
export const WHOLE = Symbol('whole');

export type NoteKey = string | typeof WHOLE;


/** A cover, and the older schema that stands in its place. */
export interface Covering {
    readonly cover: Cover;
    readonly older: Schema | undefined;
}


export interface Note {

    /** In a request: the older schema has validated the value under this cover. */
    readonly covering?: Covering | undefined;

    /** In a request: the value is a `fill`. A tentative one stays only if the route's schema turns out to require it. */
    readonly fill?: 'certain' | 'tentative';

    /** In a request: the client sent nothing, so any value is the older schema's default. */
    readonly isUnsent?: boolean;

    /** In a response: a `down` has written the value, or something in it. */
    readonly isWritten?: true;

    /** In a response: the route's schema has let the value pass for the older schema, which has not yet taken it. */
    readonly isUnchecked?: boolean;
}


/**
 * What the validation after the conversions must know of a value's fields. A note belongs to one object and moves with
 * its key, so what holds for one field of one object never holds for another that only looks like it.
 */
export class Notes {

    /** Whether any value has been noted as unchecked. */
    hasUnchecked = false;

    /** The key of one that a function has since renamed, changed or taken apart. What is sent may hold it anywhere. */
    lost: string | undefined;

    readonly #byObject = new Map<unknown, ReadonlyMap<NoteKey, Note>>();

    of(object: unknown): ReadonlyMap<NoteKey, Note> | undefined {

        return this.#byObject.get(object);
    }

    put(object: object, key: NoteKey, note: Note): void {

        this.#byObject.set(object, new Map(this.of(object)).set(key, note));
    }

    /** Takes over a map that no one will change. */
    set(object: object, notes: ReadonlyMap<NoteKey, Note>): void {

        this.#byObject.set(object, notes);
    }

    /** `copy` takes the place of `source`, with the same keys. */
    carry(source: unknown, copy: unknown): void {

        const notes = this.of(source);

        if (notes && typeof copy === 'object' && copy !== null) {
            this.#byObject.set(copy, notes);
        }
    }
}
