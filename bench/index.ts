// npm run bench [-- --quick] [part ...]

import * as Os from 'node:os';

import * as Hapi from '@hapi/hapi';

import { changes } from './changes';
import { contract } from './contract';
import { CLIENT_CORE, pin } from './cores';
import { growth, matching, peers } from './cpu';
import { headers, heap } from './input';
import { large } from './large';
import { profile } from './profile';
import { startup } from './startup';


const PARTS = new Map(Object.entries({ peers, growth, matching, startup, changes, large, profile, contract, heap, headers }));


async function main(names: string[]): Promise<void> {

    console.log(`Node ${process.version}, hapi ${Hapi.server().version}, ${Os.availableParallelism()} cores of ${Os.cpus()[0]?.model}`);
    console.log(pin(process.pid, CLIENT_CORE) ? 'The client and the servers each have a core.' : 'Processes are not pinned to cores, so expect a wide spread.');

    for (const name of names.length ? names : PARTS.keys()) {
        const part = PARTS.get(name);
        if (!part) {
            throw new Error(`There is no part "${name}". The parts are: ${[...PARTS.keys()].join(', ')}`);
        }

        await part();
    }
}


main(process.argv.slice(2).filter((word) => word !== '--quick'));
