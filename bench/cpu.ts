// The server's CPU time for a request: beside the peers, and as the API grows

import type { Size } from './app';
import type { AppName } from './apps';
import type { Call } from './client';
import { effort } from './effort';
import { heading, median, ratio, row } from './figures';
import { Subject } from './subject';


export type Entrant = readonly [app: AppName, call: Call, size?: Size];

interface Lane {
    readonly subject: Subject;
    readonly call: Call;
    readonly samples: number[];
}


// The JIT makes one process of a program a little faster than the next, so each server is started several times

const STARTS = Number(process.env.STARTS ?? effort(5, 1));

// V8 is still compiling, on the server's core, for the first 25,000 requests or so

const WARM_UP_ROUNDS = effort(7, 3);
const ROUNDS = 4;

// A machine's speed drifts within a second, so a round is made of short turns

const TURNS = effort(20, 12);
const REQUESTS = 200;

export const USUAL: Size = { routes: 200, versions: 2 };

export const BY_HEADER: Call = { path: '/items7/42', headers: { 'api-version': '2' } };
const BY_LABEL: Call = { ...BY_HEADER, headers: { 'api-version': 'v2' } };
const BY_URL: Call = { path: '/v2/items7/42' };
export const PREFIXED: Call = { path: '/api/v1/items7/42' };

const besideApiVersion = (call: Call): Entrant[] => [['negotiation', call], ['hapi-api-version', call], ['bare', { ...call, path: BY_URL.path }]];

const SCENARIOS: Record<string, Entrant[]> = {
    'Custom header': besideApiVersion(BY_HEADER),
    '`Accept`': besideApiVersion({ path: BY_HEADER.path, headers: { accept: 'application/vnd.acme.v2+json' } }),
    'No version': besideApiVersion({ path: BY_HEADER.path, headers: { accept: '*/*' } }),
    'Versioned URL': besideApiVersion(BY_URL),
    '`routev` by header': [['routev', BY_LABEL], ['hapi-hydra', BY_LABEL], ['bare', { ...BY_LABEL, ...BY_URL }]],
    'Prefix only': [['prefix', PREFIXED], ['apiv', PREFIXED], ['bareWithPrefix', PREFIXED]],
    'Floor: only the headers, on a neutral route': [['headersOnly', BY_HEADER], ['neutral with hapi-api-version', BY_HEADER], ['bareNeutral', BY_HEADER]]
};


async function runRound(lanes: readonly Lane[], requests: number): Promise<void> {

    const before = await Promise.all(lanes.map(({ subject }) => subject.ask('cpu')));
    const order = [...lanes];

    for (let i = 0; i < TURNS; ++i) {
        for (const { subject, call } of order) {
            await subject.load(call, requests);
        }

        order.push(...order.splice(0, 1));
    }

    for (const [index, { subject, samples }] of lanes.entries()) {
        samples.push((await subject.ask('cpu') - Number(before[index])) / TURNS / requests);
    }
}


/** Each entrant's CPU time for a request, in microseconds, in each round. */
export async function race(entrants: readonly Entrant[], requests = REQUESTS): Promise<number[][]> {

    const lanes = entrants.map(([app, call, size = USUAL]) => ({ app, call, size, samples: new Array<number>() }));

    for (let i = 0; i < STARTS; ++i) {

        // Started and warmed together: V8 shrinks the heap of one that waits for the others

        const running = await Promise.all(lanes.map(async (lane) => ({ ...lane, subject: await Subject.start(lane.app, lane.size) })));

        for (let j = 0; j < WARM_UP_ROUNDS; ++j) {
            await runRound(running.map((lane) => ({ ...lane, samples: [] })), requests);
        }

        for (let j = 0; j < ROUNDS; ++j) {
            await runRound(running, requests);
        }

        await Promise.all(running.map(({ subject }) => subject.stop()));
    }

    return lanes.map(({ samples }) => samples);
}


export async function peers(): Promise<void> {

    heading('CPU a request, in µs', 'Scenario', 'Beside', 'Ours', 'Theirs', 'Bare hapi', 'Ours / theirs', 'Ours / bare');

    for (const [name, entrants] of Object.entries(SCENARIOS)) {
        const [ours = [], theirs = [], bare = []] = await race(entrants);
        row(name, String(entrants[1]?.[0]), median(ours), median(theirs), median(bare), ratio(ours, theirs), ratio(ours, bare));
    }
}


export async function growth(): Promise<void> {

    const sizes = [USUAL, { routes: 2000, versions: 2 }, { routes: 200, versions: 20 }, { routes: 2000, versions: 20 }];
    const samples = await race(sizes.map((size) => ['negotiation', BY_HEADER, size]));

    heading('CPU a request as the API grows, in µs', 'Routes', 'Versions', 'Ours', 'Against the first row');
    sizes.forEach(({ routes, versions }, index) => row(routes, versions, median(samples[index] ?? []), ratio(samples[index], samples[0])));
}


export async function matching(): Promise<void> {

    const naming = (version: string): Call => ({ ...BY_HEADER, headers: { 'api-version': version } });

    const rows: [name: string, entrant: Entrant][] = [
        ['A listed version, with `versionMatch: \'semver\'`', ['ranges', naming('1.10.0')]],
        ['A range', ['ranges', naming('1.x')]],
        ['A date that is not listed', ['dates', naming('2026-04-01')]]
    ];

    const [exact = [], ...samples] = await race([['exact', naming('1.10.0')], ...rows.map(([, entrant]) => entrant)]);

    heading('CPU a request with versionMatch, in µs', 'The header names', 'Ours', 'Against a listed version without it');
    rows.forEach(([name], index) => row(name, median(samples[index] ?? []), ratio(samples[index], exact)));
}
