// No onPreStart extension can be sure to come last, but hapi initialises the servers that one controls after them all.
// So a stand-in for a server is passed to `server.control`. Guarded by test/hapi/assumptions.js.

import type { Server } from '@hapi/hapi';

import { derive } from './derive';


/** Runs `action` after every onPreStart extension, and again when the server has started. */
export function afterPreStart(server: Server, action: () => void): void {

    const run = (): Promise<void> => new Promise((resolve) => resolve(action()));       // A failure is a rejection, as a server's is
    server.control(derive(server, { initialize: run, start: run, stop: () => Promise.resolve() }));
}
