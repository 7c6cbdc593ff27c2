// What the contract check costs, beside starting the app

import * as Assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import * as Fs from 'node:fs';
import * as Os from 'node:os';
import * as Path from 'node:path';

import type { Size } from './app';
import { effort } from './effort';
import { heading, median, ratio, row } from './figures';
import { Subject } from './subject';


const STARTS = effort(5, 1);

const SIZES: Size[] = effort([200, 2000], [200]).map((routes) => ({ routes, versions: 20 }));

const IDENTITY = ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com', '-c', 'commit.gpgSign=false'];


interface Run {
    readonly startUp: number;
    readonly cpu: number;

    /** By the clock, which unlike the process's CPU time includes git's. */
    readonly elapsed: number;

    readonly outdated: number;
}

type Runs = Record<'same' | 'edited' | 'based', Run[]>;


export async function contract(): Promise<void> {

    const columns = ['Routes', 'Start-up', 'Up to date', 'Against start-up', 'Every file out of date', 'Against start-up'];
    heading('CPU for `check` in 20 versions, in ms', ...columns, 'Elapsed time with `--base`, against none');

    const all: Runs[] = [];

    for (const size of SIZES) {
        const runs = await measure(size);
        const { same, edited, based } = runs;
        const startUp = of(same, 'startUp');
        const cells = [same, edited].flatMap((each) => [median(of(each, 'cpu'), 0), ratio(of(each, 'cpu'), startUp)]);

        row(size.routes, median(startUp, 0), ...cells, ratio(of(based, 'elapsed'), of(same, 'elapsed')));
        all.push(runs);
    }

    const [few, many] = all;

    if (few && many) {
        heading('CPU for ten times the routes', 'Up to date', 'Every file out of date');
        row(ratio(of(many.same, 'cpu'), of(few.same, 'cpu')), ratio(of(many.edited, 'cpu'), of(few.edited, 'cpu')));
    }
}


async function measure(size: Size): Promise<Runs> {

    const dir = Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-bench-'));
    const git = (...args: string[]): unknown => execFileSync('git', [...IDENTITY, ...args], { cwd: dir, stdio: 'pipe' });
    const runs: Runs = { same: [], edited: [], based: [] };

    await once(size, 'update', dir);

    git('init');
    git('add', '--all');
    git('commit', '--message', 'Release');

    for (let i = 0; i < STARTS; ++i) {
        const same = await once(size, 'check', dir);
        const based = await once(size, 'check', dir, 'HEAD');
        const edited = await once({ ...size, hasExtraField: true }, 'check', dir);

        Assert.deepStrictEqual([same.outdated, based.outdated, edited.outdated], [0, 0, size.versions]);

        runs.same.push(same);
        runs.based.push(based);
        runs.edited.push(edited);
    }

    Fs.rmSync(dir, { recursive: true });
    return runs;
}


// In a new process, as in CI

async function once(size: Size, command: 'check' | 'update', dir: string, base?: string): Promise<Run> {

    const subject = await Subject.start('schemasWithChanges', size);

    const before = await subject.ask('cpu');
    const started = performance.now();
    const outdated = await subject.ask({ command, dir, base });
    const elapsed = performance.now() - started;
    const cpu = (await subject.ask('cpu') - before) / 1000;

    await subject.stop();
    return { startUp: subject.started.milliseconds, cpu, elapsed, outdated };
}


function of(runs: readonly Run[], figure: keyof Run): number[] {

    return runs.map((run) => run[figure]);
}
