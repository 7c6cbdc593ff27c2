import type { PluginsStates, Server } from '@hapi/hapi';

import type { Converter } from './changes/converter';
import type { Dispatcher } from './dispatch/dispatcher';
import { rootOf } from './hapi/realm';
import type { Catalogue } from './routes/catalogue';
import type { Scheduler } from './routes/scheduler';


// Registered, because the command line may be another copy of this package than the one that the app loads

const CONTEXT = Symbol.for('hapi-apiv');


/** What all registrations on one server share. It is kept on the server's root realm. */
export interface Context {
    readonly catalogue: Catalogue;
    readonly scheduler: Scheduler;
    readonly dispatcher: Dispatcher;
    readonly converter: Converter;
}


export function contextOf(server: Server): Context | undefined {

    return storeOf(server)[CONTEXT];
}


export function setContext(server: Server, context: Context): Context {

    storeOf(server)[CONTEXT] = context;
    return context;
}


function storeOf(server: Server): PluginsStates & { [CONTEXT]?: Context } {

    return rootOf(server.realm).plugins;
}
