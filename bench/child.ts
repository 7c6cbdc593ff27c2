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

/** A command is answered with the number of files that were out of date. */
export type Question = 'cpu' | 'heap' | { readonly command: 'check' | 'update'; readonly dir: string; readonly base?: string | undefined };


const server = Hapi.server({ host: '127.0.0.1' });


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

    const heapBefore = heap();
    const cpuBefore = cpu();

    await apps[name](server, size);
    await server.initialize();

    const milliseconds = (cpu() - cpuBefore) / 1000;
    const bytes = heap() - heapBefore;

    await server.start();
    return { port: Number(server.info.port), routes: server.table().length, milliseconds, bytes };
}


async function answer(question: Question): Promise<number> {

    if (typeof question === 'string') {
        return question === 'cpu' ? cpu() : heap();
    }

    const contract = await import('hapi-apiv/openapi');
    return (await contract[question.command](server, { dir: question.dir, base: question.base })).outdated.length;
}


const [name, size] = process.argv.slice(2);

process.on('message', async (question: Question) => process.send?.(await answer(question)));
process.on('disconnect', () => process.exit());

start(name as AppName, JSON.parse(String(size))).then((started) => process.send?.(started));      // The parent passes an AppName
