// Calling the app's `up`, `down` and `from`

import * as Hoek from '@hapi/hoek';

import { isObject } from '../../joi/is-object';
import type { AppFunction, Conversion } from '../../model/changes';
import { messageOf } from '../mistake';
import { deepCopy, isContainer, own, toJson } from './data';
import type { Note, NoteKey, Notes } from './notes';
import type { Convert, Run } from './run';


/** By each container in the copy that a `down` gets: what it was copied from. */
type Sources = Map<unknown, { readonly source: unknown; readonly json: Record<string, unknown> }>;


/** `what` names the function in an error. */
export function callUp(conversion: Conversion, what: string, method: AppFunction): Convert {

    return (value, run) => {

        const result = call(conversion, what, method, value, run);

        run.notes.carry(value, result);
        return result;
    };
}


/** The function gets a copy, and what it writes is noted: only that is the older schema's to check. */
export function callDown(conversion: Conversion, what: string, method: AppFunction): Convert {

    return (value, run) => {

        const sources: Sources | undefined = typeof value === 'object' ? new Map() : undefined;
        const copy = sources ? deepCopy(value, (made, source, json) => sources.set(made, { source, json })) : value;
        const result = toJson(call(conversion, what, method, copy, run));

        noteWritten(result, value, sources, run.notes);
        return result;
    };
}


/** As `callDown`, but the function reads the object that has the field, and may leave the field out by returning nothing. */
export function callFrom(conversion: Conversion, what: string, method: AppFunction): (object: object, run: Run) => unknown {

    return (object, run) => {

        const result = toJson(tryCall(conversion, what, method, deepCopy(object), run));

        noteWritten(result, undefined, undefined, run.notes);
        return result;
    };
}


function call(conversion: Conversion, what: string, method: AppFunction, value: unknown, run: Run): unknown {

    const result = tryCall(conversion, what, method, value, run);

    if (result === undefined) {
        throw new Error(`${conversion.change.name}: ${what} returned nothing`);
    }

    return result;
}


function tryCall({ change }: Conversion, what: string, method: AppFunction, value: unknown, { request }: Run): unknown {

    let result;

    try {
        result = method(value, request);
    }
    catch (err) {
        throw new Error(`${change.name}: ${what} threw: ${messageOf(err)}`, { cause: err });
    }

    if (isObject(result) && typeof result.then === 'function') {
        Promise.resolve(result).catch(Hoek.ignore);
        throw new Error(`${change.name}: ${what} returned a promise, but must be synchronous`);
    }

    return result;
}


// Returns whether `after` differs from `before`, which stood in its place

function noteWritten(after: unknown, before: unknown, sources: Sources | undefined, notes: Notes): boolean {

    if (!isContainer(after)) {
        return after !== before && !Hoek.deepEqual(after, toJson(before));
    }

    const { source, json } = sources?.get(after) ?? { source: before, json: toJson(before) };
    const old = isContainer(json) ? json : {};
    const written = new Map<NoteKey, Note>(notes.of(source));

    for (const key of new Set([...Object.keys(after), ...Object.keys(old)])) {
        if (noteWritten(own(after, key), own(old, key), sources, notes)) {
            written.set(key, { ...written.get(key), isWritten: true });
        }
    }

    if (written.size) {
        notes.set(after, written);
    }

    return written.size > 0 || source !== before || old !== json;
}
