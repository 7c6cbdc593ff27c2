import type { Server } from '@hapi/hapi';

import { runCheck, runUpdate } from './commands';
import type { CheckOptions, ContractResult, UpdateOptions } from './types';


/**
 * Compares the stored documents with the app, and writes nothing. It rejects only if it cannot run, so assert `ok`.
 * @example const { ok, differences } = await check(server, { base: 'origin/main' });
 */
export async function check(server: Server, options: CheckOptions = {}): Promise<ContractResult> {

    await initialize(server);
    return (await runCheck(server, options)).result;
}


/**
 * Brings the stored documents up to date, unless a difference that needs accepting is missing from `accept`.
 * @example const { ok } = await update(server, { accept: ['3f9a1c2e'] });
 */
export async function update(server: Server, options: UpdateOptions = {}): Promise<ContractResult> {

    await initialize(server);
    return (await runUpdate(server, options)).result;
}


// Routes may be added in onPreStart

async function initialize(server: Server): Promise<void> {

    if (!server.info.started) {
        await server.initialize();
    }
}
