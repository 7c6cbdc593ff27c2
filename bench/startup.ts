// What an alias costs, beside a plain route

import * as Assert from 'node:assert';

import type { AppName, Size } from './apps';
import type { Started } from './child';
import { heading, median, ratio, row } from './figures';
import { Subject } from './subject';


const STARTS = 9;


async function startOnce(app: AppName, size: Size): Promise<Started> {

    const subject = await Subject.start(app, size);
    await subject.stop();

    Assert.strictEqual(subject.started.routes, size.routes);
    return subject.started;
}


export async function startup(): Promise<void> {

    heading('Start-up, for each route or alias', 'Routes', 'Aliases', 'ms', 'ms, plain', 'Time ratio', 'KB', 'KB, plain', 'Heap ratio');

    for (const size of [{ routes: 200, versions: 2 }, { routes: 2000, versions: 2 }, { routes: 2000, versions: 20 }, { routes: 10000, versions: 20 }]) {
        const ours: Started[] = [];
        const plain: Started[] = [];

        for (let i = 0; i < STARTS; ++i) {
            ours.push(await startOnce('inheriting', size));
            plain.push(await startOnce('bare', size));
        }

        const time = (starts: Started[]): number[] => starts.map(({ milliseconds }) => milliseconds / size.routes);
        const heap = (starts: Started[]): number[] => starts.map(({ bytes }) => bytes / 1024 / size.routes);
        const declared = size.routes / size.versions;

        row(declared, size.routes - declared, median(time(ours), 2), median(time(plain), 2), ratio(time(ours), time(plain)), median(heap(ours)), median(heap(plain)), ratio(heap(ours), heap(plain)));
    }
}
