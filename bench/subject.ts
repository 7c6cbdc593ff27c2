import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import * as Path from 'node:path';

import type { Size } from './app';
import type { AppName } from './apps';
import type { Question, Started } from './child';
import { type Call, Client } from './client';
import { pin, SERVER_CORE } from './cores';


/** A server under test, seen from the process that loads it. */
export class Subject {

    readonly started: Started;
    readonly #child: ChildProcess;
    readonly #client: Client;

    private constructor(child: ChildProcess, started: Started) {

        this.#child = child;
        this.#client = new Client(started.port);
        this.started = started;
    }

    static async start(app: AppName, size: Size, flags: string[] = []): Promise<Subject> {

        const execArgv = ['--expose-gc', ...flags, ...process.execArgv];
        const child = fork(Path.join(__dirname, 'child.js'), [app, JSON.stringify(size)], { execArgv });

        pin(child.pid, SERVER_CORE);

        const [started] = await once(child, 'message');
        return new Subject(child, started);
    }

    /** Sends `amount` requests, a multiple of ten. */
    load(call: Call, amount: number): Promise<void> {

        return this.#client.send(call, amount);
    }

    async ask(question: Question): Promise<number> {

        this.#child.send(question);
        const [answer] = await once(this.#child, 'message');
        return answer;
    }

    async stop(): Promise<void> {

        this.#client.close();
        this.#child.disconnect();
        await once(this.#child, 'exit');
    }
}
