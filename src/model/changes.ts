// A change, as the plugin holds it

import type { Lifecycle, Request } from '@hapi/hapi';

import type { Schema } from '../joi/schema';
import type { Version } from './versions';


export type Source = 'query' | 'payload' | 'response';

export const SOURCES = ['query', 'payload', 'response'] as const;

export type AppFunction = (value: unknown, request?: Request) => unknown;


export type Scalar = string | number | boolean;


export interface Field {

    /** The newer name; of a removed field, the only one. */
    readonly name: string;

    readonly olderName: string;

    /** The two names as keys. Only those of a field that `isMoved` are split at their dots. */
    readonly path: readonly string[];
    readonly olderPath: readonly string[];
    readonly isMoved: boolean;

    /** By the text of a newer value: the older. */
    readonly values?: ReadonlyMap<string, Scalar> | undefined;

    readonly from?: AppFunction;
    readonly added?: true;
    readonly removed?: Schema;
    readonly was?: Schema;
    readonly up?: AppFunction;
    readonly down?: AppFunction;
    readonly fill?: unknown;
}


export interface Conversion {
    readonly change: Change;
    readonly fields: readonly Field[];
    readonly was?: unknown;
    readonly up?: AppFunction;
    readonly down?: AppFunction;
}


export interface Change {

    /** Its place among the API's changes: oldest first, and in list order within a version. */
    readonly index: number;

    readonly version: Version;
    readonly description: string;

    /** What messages call it. */
    readonly name: string;

    readonly resource: { readonly name: string; readonly schema: Schema } | undefined;
    readonly routes: readonly string[];

    /** Whether it is for every route of the API. It then names none. */
    readonly isForAll: boolean;

    /** The method and path by which older versions reach its one route. */
    readonly renamedFrom?: string | undefined;

    /** Newer status to older. */
    readonly statuses?: ReadonlyMap<number, number> | undefined;

    readonly conversions: Partial<Record<Source | 'resource', Conversion>>;
    readonly added?: true | undefined;
    readonly removed?: true | undefined;
    readonly onPreResponse?: Lifecycle.Method | undefined;
}
