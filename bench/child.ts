// One server in a process of its own. It tells its parent what it has used.

import * as Hapi from '@hapi/hapi';

import type { Size } from './app';
import { type AppName, apps } from './apps';


export interface Started {
    readonly port: number;
    readonly routes: number;

    /** The CPU time and heap that it took to add the routes and initialise the server. */
    readonly milliseconds: number;
    readonly bytes: number;
}

export type Question = 'cpu' | 'heap';


function heap(): number {

    gc?.();
    gc?.();
    return process.memoryUsage().heapUsed;
}


function cpu(): number {

    const { user, system } = process.cpuUsage();
    return user + system;
}


async function start(name: AppName, size: Size): Promise<Started> {

    const server = Hapi.server({ host: '127.0.0.1' });
    const heapBefore = heap();
    const cpuBefore = cpu();

    await apps[name](server, size);
    await server.initialize();

    const milliseconds = (cpu() - cpuBefore) / 1000;
    const bytes = heap() - heapBefore;

    await server.start();
    return { port: Number(server.info.port), routes: server.table().length, milliseconds, bytes };
}


const [name, size] = process.argv.slice(2);

process.on('message', (question: Question) => process.send?.(question === 'cpu' ? cpu() : heap()));
process.on('disconnect', () => process.exit());

start(name as AppName, JSON.parse(String(size))).then((started) => process.send?.(started));      // The parent passes an AppName
