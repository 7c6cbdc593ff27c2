// A table says of each setting of hapi, joi or the plugin what a document does with it. One that the table lacks is
// recorded, and a change to it is for review: so a new release of hapi or joi cannot bring a blind spot.

import { isDeepStrictEqual } from 'node:util';

import { isObject } from '../../joi/is-object';
import { type Json, listOf, sortedBy } from '../json';
import type { Difference } from '../types';


/** The level of a change from one value to another, or that it is no difference. */
export type Weigh = (before: unknown, after: unknown) => Difference['level'] | 'none';

export interface Recorded {

    /** The value that is left out of a document. */
    readonly usual?: unknown;

    /** With none, a change is for review. */
    readonly weigh?: Weigh;
}

export type Treatment =
    | Recorded
    | 'group'           // Its members have rows of their own
    | 'switch'          // A group that can be off. Whether it is on has the row `name.enabled`.
    | 'stated'          // The document says it some other way
    | 'idle'            // It changes no answer
    | 'unseen';         // It is code, may be secret, or differs by environment. The docs list it under "cannot see".

/** By dotted name. */
export type Table = ReadonlyMap<string, Treatment>;


export function tableOf(rows: Record<string, Treatment>): Table {

    return new Map(Object.entries(rows));
}


export function rowOf(table: Table, name: string): Recorded {

    const row = table.get(name);
    return typeof row === 'object' ? row : {};
}


/** The settings that a document records, by dotted name. They may hold what is not JSON. */
export function recordOf(table: Table, settings: object): Json {

    const found: [string, unknown][] = [];

    const visit = (name: string, value: unknown): void => {

        const treatment = table.get(name) ?? {};

        if (treatment === 'switch') {
            visit(`${name}.enabled`, Boolean(value));
        }

        if (treatment === 'group' || treatment === 'switch') {
            visitAll(`${name}.`, value);
        }
        else if (typeof treatment === 'object' && value !== treatment.usual && !isDeepStrictEqual(value, treatment.usual)) {
            found.push([name, value]);
        }
    };

    const visitAll = (prefix: string, group: unknown): void => {

        for (const [key, value] of isObject(group) ? Object.entries(group) : []) {
            if (value !== undefined && !key.startsWith('_')) {          // hapi and joi keep what they work out under such keys
                visit(prefix + key, value);
            }
        }
    };

    visitAll('', settings);
    return Object.fromEntries(sortedBy(found, ([name]) => name));
}


export const breaking: Weigh = () => 'breaking';

export const safe: Weigh = () => 'safe';


/** For a most that is allowed. What is no number sets no limit. */
export const limit: Weigh = (before, after) => {

    const most = (value: unknown): number => (typeof value === 'number' ? value : Infinity);
    return most(after) < most(before) ? 'breaking' : 'safe';
};


/** For a list of which a client may use any. */
export const offers: Weigh = (before, after) => (listOf(before).every((item) => listOf(after).includes(item)) ? 'safe' : 'breaking');


/** As `offers`, where the first that a client uses wins. */
export const offersInOrder: Weigh = (before, after) => {

    const kept = listOf(after).filter((item) => listOf(before).includes(item));
    return offers(before, after) === 'breaking' ? 'breaking' : isDeepStrictEqual(kept, before) ? 'safe' : 'review';
};


/** For values that are given from the one that serves most clients to the one that serves fewest. */
export function ranked(...values: unknown[]): Weigh {

    return (before, after) => {

        if (!values.includes(before) || !values.includes(after)) {
            return 'review';
        }

        return values.indexOf(after) > values.indexOf(before) ? 'breaking' : 'safe';
    };
}


/** For what a client may count on once it is there. `none` is its value while it is not. */
export function promised(none?: unknown): Weigh {

    return (before) => (before === none ? 'safe' : 'breaking');
}
