// What a client can make the plugin spend

import * as Hapi from '@hapi/hapi';
import Apiv from 'hapi-apiv';

import { range } from './app';
import type { AppName } from './apps';
import { effort } from './effort';
import { heading, median, ratio, row } from './figures';
import { Subject } from './subject';


type Headers = Record<string, string>;


const STEP = effort(100000, 5000);
const STEPS = 3;

const SHAPES: Record<string, (length: number) => Headers> = {
    'Accept: vendor ranges': (length) => ({ accept: ''.padEnd(length, 'application/vnd.acme.v9+json;q=0.5,') }),
    'Accept: parameters': (length) => ({ accept: 'application/json'.padEnd(length, ';version=2') }),
    'Accept: separators': (length) => ({ accept: 'version'.padEnd(length, ',;') }),
    'Accept: a quote never closed': (length) => ({ accept: 'a;version="'.padEnd(length, '=\\"') }),
    'Accept: one long subtype': (length) => ({ accept: 'application/vnd.acme.'.padEnd(length, '0') }),
    'Accept: plus signs': (length) => ({ accept: 'application/vnd.acme.'.padEnd(length, '+v') }),
    'Accept: dotted facets': (length) => ({ accept: ''.padEnd(length, `${'application/vnd.acme'.padEnd(270, '.a')},`) }),
    'Accept: a long resource name': (length) => ({ accept: 'application/vnd.acme.a'.padEnd(length, '.a-1') }),
    'Accept: ranges of versions': (length) => ({ accept: ''.padEnd(length, 'a/b;version=~1.x,a/b;version=?,') }),
    'Accept: one long q': (length) => ({ accept: `${'version=2;q='.padEnd(length - 1, '1')}x` }),
    'api-version': (length) => ({ 'api-version': ''.padEnd(length, '2,') })
};


// For each app, a request that differs for each number

const EVER_DIFFERENT: [name: string, app: AppName, status: number, headersOf: (n: number) => Headers][] = [
    ['An unknown version', 'negotiation', 400, (n): Headers => (n % 2 ? { 'api-version': `${n}` } : { accept: `application/vnd.acme.v${n}+json` })],
    ['A date', 'dates', 200, (n): Headers => ({ 'api-version': new Date(Date.UTC(2026, 0, n)).toISOString().slice(0, 10) })],
    ['A range', 'ranges', 200, (n): Headers => ({ 'api-version': `<${n}` })],
    ['A media type, which the response gets', 'contentTypes', 200, (n): Headers => ({ accept: `application/vnd.acme.r${n}.1.10.0+json` })]
];


export async function heap(): Promise<void> {

    heading('Heap after ever-different requests, in MB', 'Each has its own', ...range(STEPS).map((step) => `${step * STEP}`));

    for (const [name, app, status, headersOf] of EVER_DIFFERENT) {
        const subject = await Subject.start(app, { routes: 200, versions: 2 });
        const sizes: string[] = [];
        let n = 100;

        const different = (): Headers => headersOf(++n);

        while (sizes.length < STEPS) {
            await subject.load({ path: '/items7/42', headers: different, status }, STEP);
            sizes.push((await subject.ask('heap') / 2 ** 20).toFixed(2));
        }

        await subject.stop();
        row(name, ...sizes);
    }
}


// Node refuses headers over 16 KB, so these are injected. The time is from onRequest to onPreResponse.

export async function headers(): Promise<void> {

    const server = Hapi.server();
    let began = 0;
    let took = 0;

    server.ext('onRequest', (request, h) => {

        began = performance.now();
        return h.continue;
    });

    await server.register({ plugin: Apiv, options: { validVersions: ['1.0.0', '2.0.0'], defaultVersion: '1.0.0', versionMatch: 'semver', vendorName: 'acme.*' } });

    server.ext('onPreResponse', (request, h) => {

        took = performance.now() - began;
        return h.continue;
    });

    server.route(['/1.0.0/u', '/2.0.0/u'].map((path) => ({ method: 'GET', path, handler: (): string => 'ok' })));

    heading('Reading a long header, in ms', 'Header', '16 KB', '160 KB', 'Ratio');

    for (const [name, make] of Object.entries(SHAPES)) {
        const short: number[] = [];
        const long: number[] = [];

        for (let i = 0; i < effort(101, 11); ++i) {
            for (const [samples, length] of [[short, 16 * 1024], [long, 160 * 1024]] as const) {
                await server.inject({ url: '/u', headers: make(length) });
                samples.push(took);
            }
        }

        row(name, median(short, 2), median(long, 2), ratio(long, short));
    }
}
