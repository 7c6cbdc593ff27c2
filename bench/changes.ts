// What stripVersion and changes cost

import type { Size } from './app';
import type { Started } from './child';
import type { Call } from './client';
import { type Entrant, race } from './cpu';
import { heading, median, ratio, row } from './figures';
import { oldRow, rowsOf } from './resources';
import { startPairs } from './startup';


const SIZE: Size = { routes: 200, versions: 4 };

const call = (path: string, version: number): Call => ({ path, headers: { 'api-version': `${version}` } });

const NEUTRAL = call('/items7/42', 2);
const OLDEST = call('/users', 1);

const posting = (shape: (each: ReturnType<typeof rowsOf>[number]) => object): Call => ({ ...OLDEST, payload: JSON.stringify(rowsOf(20).map(shape)) });

const OLD_PAYLOAD = posting(oldRow);
const MOVED_PAYLOAD = posting(({ email, ...rest }) => ({ ...rest, role: 'user', contact: { email } }));

// Each entrant after the first is set beside the first

const RACES: [requests: number, beside: Entrant, ...rows: [name: string, entrant: Entrant][]][] = [
    [
        200, ['neutral with hapi-api-version', NEUTRAL],
        ['A neutral route by header / hapi-api-version', ['neutral', NEUTRAL]],
        ['Floor: that route with no plugin / hapi-api-version', ['bareNeutral', NEUTRAL]]
    ],
    [200, ['page', call('/other', 1), SIZE], ['An untouched route / no `changes`', ['pageWithChanges', call('/other', 1), SIZE]]],
    [100, ['page', call('/users', 4), SIZE], ['The newest version / no `changes`', ['pageWithChanges', call('/users', 4), SIZE]]],
    [50, ['union', call('/users', 4), SIZE], ['The newest version, with a removed field in a union / no `changes`', ['unionWithRemoval', call('/users', 4), SIZE]]],
    [100, ['pageByHand', OLDEST, SIZE], ['A page of 20 through 3 changes / by hand', ['pageWithChanges', OLDEST, SIZE]]],
    [50, ['pageByHand', OLD_PAYLOAD, SIZE], ['A payload of 20 through 3 changes / by hand', ['pageWithChanges', OLD_PAYLOAD, SIZE]]],
    [50, ['pageWritten', OLDEST, SIZE], ['A page through `values` and a move / with `up` and `down`', ['pageDeclared', OLDEST, SIZE]]],
    [50, ['pageWritten', MOVED_PAYLOAD, SIZE], ['A payload through `values` and a move / with `up` and `down`', ['pageDeclared', MOVED_PAYLOAD, SIZE]]],
    [
        50, ['pageWithChanges', OLDEST, SIZE],
        ['200 items / 20', ['pageWithChanges', OLDEST, { ...SIZE, items: 200 }]],
        ['96 more changes to another resource / none', ['pageWithChanges', OLDEST, { ...SIZE, versions: 100 }]]
    ],
    [50, ['pageWithRenames', OLDEST, SIZE], ['30 changes / 3', ['pageWithRenames', OLDEST, { ...SIZE, versions: 31 }]]]
];

const START_UPS = [
    ['20 resources', 'schemasWithChanges', 'schemas'],
    ['1 resource, in every route', 'oneSchemaWithChanges', 'oneSchema'],
    ['A status, with `route: \'*\'`', 'schemasWithStatuses', 'schemas']
] as const;


export async function changes(): Promise<void> {

    heading('CPU a request with changes, in µs', 'Scenario', 'Ours', 'Beside', 'Ratio');

    for (const [requests, beside, ...rows] of RACES) {
        const [theirs = [], ...samples] = await race([beside, ...rows.map(([, entrant]) => entrant)], requests);
        rows.forEach(([name], index) => row(name, median(samples[index] ?? []), median(theirs), ratio(samples[index], theirs)));
    }

    heading('Start-up of 200 routes with schemas, 100 versions and 99 changes', 'Changes are to', 'CPU ms', 'CPU ms, no plugin', 'Time ratio', 'MB', 'MB, no plugin', 'Heap ratio');

    for (const [name, app, beside] of START_UPS) {
        const [ours, plain] = await startPairs(app, beside, { routes: 200, versions: 100 });
        const time = (starts: Started[]): number[] => starts.map(({ milliseconds }) => milliseconds);
        const heap = (starts: Started[]): number[] => starts.map(({ bytes }) => bytes / 2 ** 20);

        row(name, median(time(ours), 0), median(time(plain), 0), ratio(time(ours), time(plain)), median(heap(ours)), median(heap(plain)), ratio(heap(ours), heap(plain)));
    }
}
