import type { Difference, OpenApiOptions } from '../types';


export interface CheckOptions extends OpenApiOptions {

    /**
     * The folder of the documents, from the working directory.
     * @default 'openapi'
     */
    dir?: string | undefined;
}


export interface UpdateOptions extends CheckOptions {

    /**
     * The ids of the `breaking` and `review` differences to let through.
     * @default []
     * @example ['3f9a1c2e']
     */
    accept?: readonly string[] | undefined;
}


export interface ContractResult {

    /** For `check`: the files are up to date. For `update`: they are now. */
    ok: boolean;

    /** The files that differed from the app, were missing, or belong to a version that is gone. */
    outdated: string[];

    /** From those files to the app. `isAccepted` is true for a safe one, too. */
    differences: (Difference & { version: string; file: string; isAccepted: boolean })[];

    /** Over all versions. */
    operations: number;

    /** The operations whose responses the check cannot see. */
    withoutResponseSchema: number;
}
