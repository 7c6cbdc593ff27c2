// What a client can make the plugin spend

import * as Hapi from '@hapi/hapi';
import Apiv from 'hapi-apiv';

import { effort } from './effort';
import { heading, median, ratio, row } from './figures';
import { Subject } from './subject';


const STEP = effort(100000, 10000);

const SHAPES: Record<string, (length: number) => Record<string, string>> = {
    'Accept: vendor ranges': (length) => ({ accept: ''.padEnd(length, 'application/vnd.acme.v9+json;q=0.5,') }),
    'Accept: parameters': (length) => ({ accept: 'application/json'.padEnd(length, ';version=2') }),
    'Accept: separators': (length) => ({ accept: 'version'.padEnd(length, ',;') }),
    'Accept: a quote never closed': (length) => ({ accept: 'a;version="'.padEnd(length, '=\\"') }),
    'Accept: one long subtype': (length) => ({ accept: 'application/vnd.acme.'.padEnd(length, '0') }),
    'Accept: plus signs': (length) => ({ accept: 'application/vnd.acme.'.padEnd(length, '+v') }),
    'Accept: dotted facets': (length) => ({ accept: ''.padEnd(length, `${'application/vnd.acme'.padEnd(270, '.a')},`) }),
    'Accept: one long q': (length) => ({ accept: `${'version=2;q='.padEnd(length - 1, '1')}x` }),
    'api-version': (length) => ({ 'api-version': ''.padEnd(length, '2,') })
};


export async function heap(): Promise<void> {

    const subject = await Subject.start('negotiation', { routes: 200, versions: 2 });

    // Half name an unknown version in the header, and half in Accept

    let n = 100;
    const different = (): Record<string, string> => (++n % 2 ? { 'api-version': `${n}` } : { accept: `application/vnd.acme.v${n}+json` });
    const call = { path: '/items7/42', headers: different, status: 400 };

    heading('Heap after ever-different versions', 'Requests', 'MB');

    for (let i = 1; i <= 5; ++i) {
        await subject.load(call, STEP);
        row(i * STEP, (await subject.ask('heap') / 2 ** 20).toFixed(2));
    }

    await subject.stop();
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

    await server.register({ plugin: Apiv, options: { validVersions: [1, 2], defaultVersion: 1, vendorName: 'acme' } });

    server.ext('onPreResponse', (request, h) => {

        took = performance.now() - began;
        return h.continue;
    });

    server.route(['/v1/u', '/v2/u'].map((path) => ({ method: 'GET', path, handler: (): string => 'ok' })));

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
