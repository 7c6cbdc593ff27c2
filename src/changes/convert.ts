// One conversion of one value: its `fields`, and its own `up` or `down`

import * as Hoek from '@hapi/hoek';

import { isObject } from '../joi/is-object';
import { finish } from '../joi/draft';
import { flagsOf, keyOf, type Preferences, presenceOf, type Schema } from '../joi/schema';
import type { AppFunction, Conversion, Field } from '../model/changes';
import { concerns } from './older-keys';
import { deepCopy, own, setKey, toJson, withPrototypeOf } from './values';
import { chain, type Context, type Convert } from './walk';


/** Where a conversion is made. The schemas are absent where the route has none of joi's. */
export interface Form {
    readonly newer: Schema | undefined;
    readonly older: Schema | undefined;
    readonly preferences: Preferences;

    /** With no schema to ask: whether a request must have each field. */
    readonly isWhole: boolean;
}

/** Converts a removed field's value through the newer changes, whose schemas do not have it. */
export type ThroughNewer = (removed: Schema) => Convert | undefined;

/** What becomes of a key. It is dropped if it has no `to`. */
interface Move {
    readonly to?: string;
    readonly convert?: Convert | undefined;
}


export function converterUp(conversion: Conversion, form: Form, throughNewer: ThroughNewer): Convert | undefined {

    const { newer, older } = form;

    // A field that this form does not declare is not validated, so its `up` must not see it

    const fields = fieldsFor(conversion, newer).filter((field) => !field.up || !newer || concerns(field, newer));
    const moves = new Map<string, Move>();

    // A newer name would reach the handler without having been validated

    const hidden = older?.$_terms.keys && !older.$_terms.patterns ? newer?.$_terms.keys ?? [] : [];

    for (const name of [...fields.map((field) => field.name), ...hidden.map(({ key }) => key)]) {
        if (!older || !keyOf(older, name)) {
            moves.set(name, {});
        }
    }

    for (const { name, olderName, added, up } of fields) {
        if (!added) {
            moves.set(olderName, { to: name, convert: up && guarded(conversion, `up of "${name}"`, (value) => up(value)) });
        }
    }

    const fillers = fields.flatMap((field) => fillerOf(field, form) ?? []);
    const move = mover(moves);

    const convertFields: Convert = (value, context) => {

        if (!isObject(value)) {
            return value;
        }

        const moved = move(value, context);

        for (const { name, fill } of fillers) {
            const filled = own(moved, name) === undefined ? fill(moved) : undefined;
            if (filled !== undefined) {
                setKey(moved, name, filled);
            }
        }

        return withPrototypeOf(value, moved);
    };

    return chain([moves.size ? convertFields : undefined, conversion.up && guarded(conversion, 'up', conversion.up), removedValues(fields, throughNewer)]);
}


/** The converter takes a value that has been through `toJson`. */
export function converterDown(conversion: Conversion, newer: Schema | undefined, throughNewer: ThroughNewer): Convert | undefined {

    const fields = fieldsFor(conversion, newer);

    // What a handler returns under an older name is not that field

    const moves = new Map<string, Move>(fields.map(({ olderName }) => [olderName, {}]));

    for (const { name, olderName, added, down } of fields) {
        moves.set(name, added ? {} : { to: olderName, convert: down && guarded(conversion, `down of "${name}"`, (value) => down(deepCopy(value))) });
    }

    const move = mover(moves);
    const { down } = conversion;

    const convertFields: Convert = (value, context) => (isObject(value) ? move(value, context) : value);
    const convertOwn = down && guarded(conversion, 'down', (value, request) => toJson(down(deepCopy(value), request)));

    return chain([removedValues(fields, throughNewer), convertOwn, moves.size ? convertFields : undefined]);
}


/** Drops the keys that have no conversion, and converts the others. An object that has none of them is not copied. */
export function keysConverter(converters: ReadonlyMap<string, Convert | undefined>): Convert | undefined {

    const names = [...converters.keys()];
    const move = mover(new Map([...converters].map(([name, convert]) => [name, convert ? { to: name, convert } : {}])));

    return names.length ? (value, context): unknown => (isObject(value) && names.some((name) => Object.hasOwn(value, name)) ? move(value, context) : value) : undefined;
}


// A form that lacks a field may still carry it as an unknown key, unless it has a field of its own under the older name

function fieldsFor({ fields }: Conversion, newer: Schema | undefined): Field[] {

    return fields.filter((field) => !newer || concerns(field, newer) || !keyOf(newer, field.olderName));
}


function mover(moves: ReadonlyMap<string, Move>): (source: Record<string, unknown>, context: Context) => Record<string, unknown> {

    return (source, context) => {

        const result = {};

        for (const key of Object.keys(source)) {
            const move = moves.get(key);
            const value = source[key];

            if (!move) {
                setKey(result, key, value);
            }
            else if (move.to !== undefined) {
                setKey(result, move.to, move.convert && value !== undefined && value !== null ? move.convert(value, context) : value);
            }
        }

        return result;
    };
}


function removedValues(fields: readonly Field[], throughNewer: ThroughNewer): Convert | undefined {

    return keysConverter(new Map(fields.flatMap(({ name, removed }) => {

        const convert = removed && throughNewer(removed);
        return convert ? [[name, convert]] : [];
    })));
}


// What an absent field gets: `fill` if the newer form requires it, else the default that the handler counts on

function fillerOf({ name, fill }: Field, { newer, preferences, isWhole }: Form): { name: string; fill: (siblings: object) => unknown } | undefined {

    const schema = newer && keyOf(newer, name);

    if (fill !== undefined && (newer ? schema && presenceOf(schema, preferences) === 'required' : isWhole)) {
        return { name, fill: () => Hoek.clone(fill) };
    }

    if (!schema || flagsOf(schema).default === undefined || preferences.noDefaults) {
        return undefined;
    }

    const holder = schema.$_root.object({ [name]: finish(schema) });
    return { name, fill: (siblings) => own(holder.validate(siblings, { allowUnknown: true, externals: false }).value as Record<string, unknown>, name) };       // An object's result is one
}


function guarded({ change }: Conversion, what: string, method: AppFunction): Convert {

    return (value, { request }) => {

        let result;

        try {
            result = method(value, request);
        }
        catch (err) {
            throw new Error(`${change.name}: ${what} threw: ${err instanceof Error ? err.message : String(err)}`, { cause: err });
        }

        if (isObject(result) && typeof result.then === 'function') {
            Promise.resolve(result).catch(Hoek.ignore);
            throw new Error(`${change.name}: ${what} returned a promise, but must be synchronous`);
        }

        if (result === undefined) {
            throw new Error(`${change.name}: ${what} returned nothing`);
        }

        return result;
    };
}
