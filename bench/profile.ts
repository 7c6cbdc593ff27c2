// Where a server's time goes, under `node --cpu-prof`

import * as Fs from 'node:fs';
import type { Profiler, Runtime } from 'node:inspector';
import * as Os from 'node:os';
import * as Path from 'node:path';

import { BY_HEADER, type Entrant, PREFIXED, USUAL } from './cpu';
import { effort } from './effort';
import { heading, row } from './figures';
import { Subject } from './subject';


const PROFILED: [name: string, entrant: Entrant, requests: number][] = [
    ['Custom header', ['negotiation', BY_HEADER], effort(200_000, 40_000)],
    ['Prefix only', ['prefix', PREFIXED], effort(200_000, 40_000)],
    ['Neutral route', ['neutral', BY_HEADER], effort(200_000, 40_000)],
    ['Page through 3 changes', ['pageWithChanges', { path: '/users', headers: { 'api-version': '1' } }, { routes: 200, versions: 4 }], effort(60_000, 10_000)]
];

const REST = 'The rest of hapi and Node';

// A sample counts for the innermost function on its stack that one of these matches, as `name file`

const SHARES: [name: string, frame: RegExp][] = [
    ['hapi\'s `server.match`', /^match .*\/hapi\/lib\/server\.js$/],
    ['Response headers', /\/dist\/respond\/headers\.js$/],
    ['Conversion', /\/dist\/(?:changes|joi)\//],
    ['The plugin\'s other code', /\/dist\//],
    ['joi\'s validation', /\/node_modules\/joi\//],
    [REST, /^writeHead node:/]
];


async function record([app, call, size = USUAL]: Entrant, requests: number): Promise<Profiler.Profile> {

    const dir = Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-profile-'));

    try {
        const subject = await Subject.start(app, size, ['--cpu-prof', `--cpu-prof-dir=${dir}`, '--cpu-prof-name=server']);

        await subject.load(call, requests);
        await subject.stop();

        return JSON.parse(Fs.readFileSync(Path.join(dir, 'server'), 'utf8'));
    }
    finally {
        Fs.rmSync(dir, { recursive: true });
    }
}


function shareOf({ functionName, url }: Runtime.CallFrame): string | undefined {

    return SHARES.find(([, frame]) => frame.test(`${functionName} ${url}`))?.[0];
}


/** The share that each busy sample counts for. The first quarter is warm-up. */
function classify({ nodes, samples = [] }: Profiler.Profile): string[] {

    const ofCaller = new Map<number, string>();
    const shares = new Map<number, string>();

    for (const { id, callFrame, children = [] } of nodes) {            // A caller is listed before what it calls
        const share = shareOf(callFrame) ?? ofCaller.get(id) ?? REST;

        children.forEach((child) => ofCaller.set(child, share));

        if (callFrame.functionName !== '(idle)') {
            shares.set(id, share);
        }
    }

    return samples.slice(samples.length / 4).flatMap((id) => shares.get(id) ?? []);
}


export async function profile(): Promise<void> {

    const columns: string[][] = [];

    for (const [, entrant, requests] of PROFILED) {
        columns.push(classify(await record(entrant, requests)));
    }

    heading('Shares of a server\'s busy samples', '', ...PROFILED.map(([name]) => name));

    for (const [name] of SHARES) {
        const percentOf = (samples: string[]): number => 100 * samples.filter((share) => share === name).length / samples.length;
        row(name, ...columns.map((samples) => `${percentOf(samples).toFixed(1)}%`));
    }
}
