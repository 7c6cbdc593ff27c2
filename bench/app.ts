import type { Server } from '@hapi/hapi';


export interface Size {
    readonly routes: number;
    readonly versions: number;

    /** In a page. */
    readonly items?: number;

    /** In every resource. */
    readonly hasExtraField?: boolean;
}

export type App = (server: Server, size: Size) => Promise<void> | void;


export const range = (length: number): number[] => Array.from({ length }, (_, index) => index + 1);
