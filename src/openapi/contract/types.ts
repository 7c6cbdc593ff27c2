import type { Difference, OpenApiOptions } from '../types';


export interface CheckOptions extends OpenApiOptions {

    /**
     * The folder of the documents, from the working directory.
     * @default 'openapi'
     */
    dir?: string | undefined;

    /**
     * A git ref. The documents at its merge base with `HEAD` are the judge, so regenerating them hides nothing.
     * @example 'origin/main'
     */
    base?: string | undefined;

    /**
     * In each version older than the newest, a `safe` difference needs accepting too.
     * @default false
     */
    strict?: boolean | undefined;
}


export interface UpdateOptions extends CheckOptions {

    /**
     * The ids of the edits or differences to let through, or `'all'`. They are listed in `accepted.txt`.
     * @default []
     * @example ['3f9a1c2e']
     */
    accept?: readonly string[] | undefined;
}


export interface ContractResult {

    /** For `check`: the files are up to date, and every difference is accepted. For `update`: that is so now. */
    ok: boolean;

    /** The files that differed from the app, were missing, or belong to a version that is gone. */
    outdated: string[];

    /** From those files, or the base's, to the app. `isAccepted` is also true for one that needs no accepting. */
    differences: (Difference & { version: string; file: string; isAccepted: boolean })[];

    /** Over all versions. */
    operations: number;

    /** The operations whose responses the check cannot see. */
    withoutResponseSchema: number;
}
