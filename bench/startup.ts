// What an alias costs, beside a plain route

import * as Assert from 'node:assert';

import type { Size } from './app';
import type { AppName } from './apps';
import type { Started } from './child';
import { effort } from './effort';
import { heading, median, ratio, row } from './figures';
import { Subject } from './subject';


const STARTS = effort(7, 1);

const CASES: [madeBy: string, app: AppName, size: Size][] = [
    ['`fallback`', 'inheriting', { routes: 200, versions: 2 }],
    ['`fallback`', 'inheriting', { routes: 2000, versions: 2 }],
    ['`fallback`', 'inheriting', { routes: 2000, versions: 20 }],
    ['`plugins.apiv`', 'overriding', { routes: 2000, versions: 2 }],
    ['`routev`', 'listing', { routes: 2000, versions: 2 }]
];


/** Both start at once on one core, so a drift in the machine's speed hits both alike. */
export async function startPairs(app: AppName, beside: AppName, size: Size): Promise<[Started[], Started[]]> {

    const pairs: [Started, Started][] = [];

    for (let i = 0; i < STARTS; ++i) {
        pairs.push(await Promise.all([startOnce(app, size), startOnce(beside, size)]));
    }

    return [pairs.map(([ours]) => ours), pairs.map(([, plain]) => plain)];
}


async function startOnce(app: AppName, size: Size): Promise<Started> {

    const subject = await Subject.start(app, size);
    await subject.stop();

    Assert.strictEqual(subject.started.routes, size.routes);
    return subject.started;
}


export async function startup(): Promise<void> {

    heading('Start-up, for each route or alias', 'Aliases by', 'Routes', 'Aliases', 'CPU ms', 'CPU ms, plain', 'Time ratio', 'KB', 'KB, plain', 'Heap ratio');

    for (const [madeBy, app, size] of CASES) {
        const [ours, plain] = await startPairs(app, 'bare', size);
        const time = (starts: Started[]): number[] => starts.map(({ milliseconds }) => milliseconds / size.routes);
        const heap = (starts: Started[]): number[] => starts.map(({ bytes }) => bytes / 1024 / size.routes);
        const declared = size.routes / size.versions;

        row(madeBy, declared, size.routes - declared, median(time(ours), 2), median(time(plain), 2), ratio(time(ours), time(plain)), median(heap(ours)), median(heap(plain)), ratio(heap(ours), heap(plain)));
    }
}
