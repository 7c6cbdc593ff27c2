// Converts a value wherever its schema has a resource, if the schema leaves nothing to pick on the way there

import { isObject } from '../../joi/is-object';
import { branchesIn } from '../../joi/lens';
import { childrenOf, flagsOf, isArraySchema, isObjectSchema, type Preferences, preferencesOf, type Schema } from '../../joi/schema';
import { own, setKey, shallowCopy, toJson, withPrototypeOf } from './data';
import type { Convert, Run } from './run';


export interface Walk {
    readonly isRequest: boolean;

    /** False for a schema in which there is nothing to convert. */
    enters(schema: Schema): boolean;

    /** The conversion for a value of which all these are the schemas. It gets the value with all that is inside it converted. */
    at(schemas: readonly Schema[]): Convert | undefined;
}


export type Walker = (value: unknown, run: Run) => unknown;


/** Whether only joi can tell where the resources in a value are. */
export function hasPicks(schema: Schema, walk: Walk): boolean {

    if (!walk.enters(schema)) {
        return false;
    }

    const { link, whens, matches, renames, ordered = [], items = [], patterns } = schema.$_terms;
    const hasOpenPattern = patterns?.some(({ regex, fallthrough }) => !regex || fallthrough);

    if ((link ?? whens ?? matches ?? renames) || ordered.length || items.length > 1 || hasOpenPattern) {
        return true;
    }

    return childrenOf(schema).some((child) => hasPicks(child, walk));
}


/** The schema is read once, not for each value. `outer` are the preferences around it. */
export function walkerOf(schema: Schema, outer: Preferences, walk: Walk): Walker | undefined {

    if (!walk.enters(schema)) {
        return undefined;
    }

    const preferences = preferencesOf(schema, outer);
    const inside = isArraySchema(schema) ? itemsWalker(schema, preferences, walk) : keysWalker(schema, preferences, walk);
    const convert = walk.at([schema]);

    if (!inside && !convert) {
        return undefined;
    }

    return (value, run) => {

        const json = walk.isRequest ? value : toJson(value);

        if (!isOfKind(schema, json)) {
            return value;
        }

        const inner = inside ? inside(json, run) : json;
        const result = convert ? convert(inner, run, preferences) : inner;

        return result === json ? value : result;
    };
}


/** Whether a value is one that a conversion at this schema is for. */
export function isOfKind(schema: Schema, value: unknown): boolean {

    return isObjectSchema(schema) ? isObject(value) : value !== undefined && value !== null;
}


/** A copy in which to put converted values. */
export function copyFor(container: Record<string, unknown>, run: Run, isRequest: boolean): Record<string, unknown> {

    const copy = shallowCopy(container);

    run.notes.carry(container, copy);
    return isRequest ? withPrototypeOf(container, copy) : copy;
}


function keysWalker(schema: Schema, preferences: Preferences, walk: Walk): Walker | undefined {

    const { keys, patterns } = schema.$_terms;

    const declared = new Map(keys?.map(({ key, schema: child }) => [key, walkerOf(child, preferences, walk)]));
    const matched = (patterns ?? []).map(({ regex, rule }) => ({ regex, walker: walkerOf(rule, preferences, walk) }));

    const named = [...declared].filter(([, walker]) => walker).map(([key]) => key);
    const hasMatched = matched.some(({ walker }) => walker);

    if (!named.length && !hasMatched) {
        return undefined;
    }

    const walkerAt = (key: string): Walker | undefined => {

        return declared.has(key) ? declared.get(key) : matched.find(({ regex }) => regex?.test(key))?.walker;
    };

    return (value, run) => {

        const object = value as Record<string, unknown>;            // walkerOf() has checked
        let copy: Record<string, unknown> | undefined;

        for (const key of hasMatched ? Object.keys(object) : named) {
            const item = own(object, key);
            const walker = walkerAt(key);
            const converted = walker ? walker(item, run) : item;

            if (converted !== item) {
                copy ??= copyFor(object, run, walk.isRequest);
                setKey(copy, key, converted);
            }
        }

        return copy ?? object;
    };
}


function itemsWalker(schema: Schema, preferences: Preferences, walk: Walk): Walker | undefined {

    const [item] = branchesIn(schema, 'items');
    const walker = item && walkerOf(item, preferences, walk);

    if (!walker) {
        return undefined;
    }

    return (value, run) => {

        if (!Array.isArray(value)) {
            return flagsOf(schema).single ? walker(value, run) : value;
        }

        const converted = value.map((each) => walker(each, run));

        if (converted.every((each, index) => each === value[index])) {
            return value as unknown[];
        }

        run.notes.carry(value, converted);
        return converted;
    };
}
