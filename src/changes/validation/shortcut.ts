// Where there is nothing to pick and each covered field is a plain value, the older schema's work is done in a walk, with
// joi asked about those fields alone. It only ever says yes: at any doubt, the older schema runs in full.

import { effectsOf } from '../../joi/effects';
import { isObject } from '../../joi/is-object';
import { coercesText, descendantsOf, flagsOf, hasPreferences, type Preferences, type Schema } from '../../joi/schema';
import { memoize } from '../memoize';
import { keyMarkOf, undoneIn } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import { own, setKey } from '../values/data';
import type { Note, NoteKey } from '../values/notes';
import type { Convert, Run } from '../values/run';
import { copyFor, hasPicks, type Walk, walkerOf } from '../values/walk';
import { wholeCoverOf } from './covers';


export interface ShortcutOptions {
    readonly summaries: Summaries;
    readonly isRequest: boolean;

    /** Whether a covered field is to be what validation makes of it. */
    readonly takes: boolean;

    /** The route's options for joi. */
    readonly preferences: Preferences;

    enters(schema: Schema): boolean;
}


/** Gives the value with its covered fields as validated, or nothing if it is in doubt. */
export type Shortcut = (value: unknown, run: Run) => unknown;


// A field's schema may have these flags, and the route these options, and still be asked by itself

const PLAIN_FLAGS = new Set(['presence', 'only', 'label', 'description', 'insensitive', 'unsafe']);
const IDLE_OPTIONS = new Set(['abortEarly', 'allowUnknown', 'stripUnknown', 'context', 'errors', 'messages']);


/** Nothing if the older schema always has to run. */
export function shortcutFor(root: Schema, options: ShortcutOptions): Shortcut | undefined {

    const { isRequest, preferences, summaries } = options;

    const enters = (schema: Schema): boolean => options.enters(schema) || undoneIn(schema) !== undefined;
    const checkerOf = memoize((form: Schema) => formChecker(form, options));
    const walk: Walk = { isRequest, enters, at: ([form]) => checkerOf(form as Schema) };       // A walk gives one

    const isPlain = Object.keys(preferences).every((name) => IDLE_OPTIONS.has(name)) &&
        !hasPicks(root, walk) &&
        [...descendantsOf(root)].filter(enters).every((schema) => isPlainContainer(schema, summaries));

    const walker = isPlain ? walkerOf(root, preferences, walk) : undefined;

    if (!walker) {
        return undefined;
    }

    return (value, run) => {

        const doubting = { ...run, isInDoubt: false };
        const result = walker(value, doubting);

        return doubting.isInDoubt ? undefined : result;
    };
}


function formChecker(form: Schema, { isRequest, takes }: ShortcutOptions): Convert | undefined {

    const keys = form.$_terms.keys;

    if (!keys) {
        return undefined;
    }

    const marked = keys.map((child) => ({ ...child, mark: keyMarkOf(form, child.key) }));
    const judged = marked.filter(({ mark }) => mark?.cover ?? (isRequest && mark?.isMapped));
    const holders = marked.filter(({ mark }) => isRequest && mark?.holdsMoved);
    const declared = new Set(keys.map(({ key }) => key));

    const notes = new Map<NoteKey, Note>(judged.flatMap(({ key, schema, mark }) => {

        return isRequest && mark?.cover ? [[key, { covering: { cover: mark.cover, older: schema } }]] : [];
    }));

    return (value, run: Run & { isInDoubt?: boolean }) => {

        const object = value as Record<string, unknown>;            // The walk has checked
        let result = object;

        if (isRequest && !Object.keys(object).every((key) => declared.has(key))) {
            run.isInDoubt = true;
        }

        // The route's schema may never see an object that a field moves into or out of

        for (const { key } of holders) {
            const given = own(object, key);
            run.isInDoubt ||= given !== undefined && !isObject(given);
        }

        for (const { key, schema } of judged) {
            const given = own(object, key);
            const { value: validated, error } = schema.validate(given);

            run.isInDoubt ||= error !== undefined;

            if (takes && validated !== given) {
                result = result === object ? copyFor(object, run, isRequest) : result;
                setKey(result, key, validated);
            }
        }

        // The notes go on a copy: what the client sent may yet meet the older schema in full

        if (notes.size) {
            result = result === object ? copyFor(object, run, isRequest) : result;
            run.notes.set(result, notes);
        }

        return result;
    };
}


function isPlainContainer(schema: Schema, summaries: Summaries): boolean {

    const { keys, patterns } = schema.$_terms;

    if (!['object', 'array'].includes(schema.type) || coercesText(schema) || patterns || hasPreferences(schema) || wholeCoverOf(schema)) {
        return false;
    }

    return flagsOf(schema).default === undefined && (keys ?? []).every(({ key, schema: child }) => {

        const { cover, isMapped, isFilled } = keyMarkOf(schema, key) ?? {};
        return cover ?? isMapped ? isPlainValue(child, summaries) : !(isFilled && flagsOf(child).empty);
    });
}


function isPlainValue(schema: Schema, summaries: Summaries): boolean {

    const { hasPaths, contextPaths } = summaries.of(schema);
    const isScalar = ['any', 'string', 'number', 'boolean'].includes(schema.type) && !effectsOf(schema).length;

    return isScalar && !hasPaths && !contextPaths.length && !schema.$_terms.whens &&
        Object.keys(flagsOf(schema)).every((name) => PLAIN_FLAGS.has(name));
}
