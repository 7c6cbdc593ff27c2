// What the contract check costs, beside starting the app

import * as Assert from 'node:assert';
import * as Fs from 'node:fs';
import * as Os from 'node:os';
import * as Path from 'node:path';

import type { Size } from './app';
import { effort } from './effort';
import { heading, median, ratio, row } from './figures';
import { Subject } from './subject';


const STARTS = effort(5, 1);

const SIZES: Size[] = effort([200, 2000], [200]).map((routes) => ({ routes, versions: 20 }));


export async function contract(): Promise<void> {

    heading('CPU for `check` in 20 versions, in ms', 'Routes', 'Start-up', 'Up to date', 'Against start-up', 'Every file out of date', 'Against start-up');

    for (const size of SIZES) {
        const dir = Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-bench-'));
        const samples = { startUp: new Array<number>(), same: new Array<number>(), edited: new Array<number>() };

        await once(size, 'update', dir);

        for (let i = 0; i < STARTS; ++i) {
            const same = await once(size, 'check', dir);
            const edited = await once({ ...size, hasExtraField: true }, 'check', dir);

            Assert.deepStrictEqual([same.outdated, edited.outdated], [0, size.versions]);

            samples.startUp.push(same.startUp);
            samples.same.push(same.milliseconds);
            samples.edited.push(edited.milliseconds);
        }

        Fs.rmSync(dir, { recursive: true });
        row(size.routes, median(samples.startUp, 0), median(samples.same, 0), ratio(samples.same, samples.startUp), median(samples.edited, 0), ratio(samples.edited, samples.startUp));
    }
}


// In a new process, as in CI

async function once(size: Size, command: 'check' | 'update', dir: string): Promise<{ startUp: number; milliseconds: number; outdated: number }> {

    const subject = await Subject.start('schemasWithChanges', size);

    const before = await subject.ask('cpu');
    const outdated = await subject.ask({ command, dir });
    const milliseconds = (await subject.ask('cpu') - before) / 1000;

    await subject.stop();
    return { startUp: subject.started.milliseconds, milliseconds, outdated };
}
