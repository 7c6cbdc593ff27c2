// What a large or deep payload costs an older version. One such request takes too long for turns of many, so each is injected.

import * as Assert from 'node:assert';

import * as Hapi from '@hapi/hapi';
import Apiv from 'hapi-apiv';
import Joi from 'joi';

import { range } from './app';
import { effort } from './effort';
import { heading, median, ratio, row } from './figures';


const SAMPLES = effort(21, 5);
const WARM_UP = effort(10, 2);

/** Sends one request, and gives the time for which it held the server, in milliseconds. */
type Send = () => Promise<number>;


// Each change renames one field of `resource`, from `f0` in version 1

async function sending(payload: Joi.Schema, resource: Joi.ObjectSchema, count: number, version: number, body: unknown): Promise<Send> {

    const server = Hapi.server();
    const nameIn = (step: number): string => (step === count ? 'field' : `f${step}`);

    const changes = range(count).map((step) => ({
        version: step + 1,
        description: 'Renamed',
        resource,
        fields: { [nameIn(step)]: { renamedFrom: nameIn(step - 1) } }
    }));

    await server.register({ plugin: Apiv, options: { validVersions: range(count + 1), defaultVersion: 1, stripVersion: true, changes } });
    server.route({ method: 'POST', path: '/items', handler: () => 'ok', options: { validate: { payload } } });
    await server.initialize();

    const text = JSON.stringify(body);

    return async () => {

        const start = performance.now();
        const { statusCode } = await server.inject({ method: 'POST', url: `/v${version}/items`, payload: text });

        Assert.strictEqual(statusCode, 200);
        return performance.now() - start;
    };
}


// Each item is the last of eight kinds

function union(items: number, changes: number, isOldest = true): Promise<Send> {

    const kind = (n: number): Joi.ObjectSchema => Joi.object({ type: Joi.valid(`k${n}`).required(), field: Joi.number() }).meta({ resource: `k${n}` });
    const body = range(items).map((n) => ({ type: 'k8', [isOldest ? 'f0' : 'field']: n }));

    return sending(Joi.array().items(...range(8).map(kind)), kind(8), changes, isOldest ? 1 : changes + 1, body);
}


// A hundred chains of one resource, which holds itself through a union

function chains(depth: number, isOldest = true): Promise<Send> {

    const node = Joi.object({ field: Joi.number(), next: Joi.alternatives(Joi.number(), Joi.link('#node')) }).id('node').meta({ resource: 'node' });
    const chain = range(depth).reduce((next: unknown) => ({ [isOldest ? 'f0' : 'field']: 1, next }), 0);

    return sending(Joi.array().items(node), node, 3, isOldest ? 1 : 4, range(100).map(() => chain));
}


export async function large(): Promise<void> {

    heading('Time for a large payload, in ms', 'Scenario', 'Ours', 'Beside', 'Ratio');

    const rows: [name: string, ours: Send, beside: Send][] = [
        ['5,000 union items through 20 changes / the newest version', await union(5000, 20), await union(5000, 20, false)],
        ['5,000 items / 500', await union(5000, 20), await union(500, 20)],
        ['200 changes / 20, for 500 items', await union(500, 200), await union(500, 20)],
        ['50 levels deep / 5', await chains(50), await chains(5)],
        ['The same in the newest version, which is joi alone', await chains(50, false), await chains(5, false)]
    ];

    for (const [name, ...senders] of rows) {
        const samples: number[][] = [[], []];

        for (let i = 0; i < WARM_UP + SAMPLES; ++i) {
            for (const [index, send] of senders.entries()) {
                samples[index]?.push(await send());
            }
        }

        const [ours = [], beside = []] = samples.map((each) => each.slice(WARM_UP));
        row(name, median(ours), median(beside), ratio(ours, beside));
    }
}
