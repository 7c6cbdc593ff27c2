// Loads the user's module, and readies its server. Each way for that to fail ends with its cure.

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as Path from 'node:path';
import { pathToFileURL } from 'node:url';

import type { Server } from '@hapi/hapi';

import { contextOf } from '../../context';
import { type Json, objectOf } from '../json';
import type { OpenApiOptions } from '../types';
import { explain } from './explain';


export interface App {
    readonly server: Server;
    readonly options: OpenApiOptions;
}

export interface LoadOptions {
    readonly file: string;
    readonly shouldInitialize: boolean;

    /** The limit of each step. */
    readonly seconds: number;
}

/** A part of start-up, in which the app's own code runs. */
interface Step {
    readonly name: string;

    /** For a step that fails or never ends. */
    readonly cure: string;
}


const NOTICE_SECONDS = 3;

const SELF_START = 'If the module starts the server itself, export a function that builds and returns the server, ' +
    'and call start() only in another file or, in CommonJS, under `if (require.main === module)`.';

const NO_INIT = 'If start-up needs a database or another service, give --no-init.';

const NO_CONNECTION = 'If it connects to a database or another service, do that in an onPreStart extension, ' +
    'and give --no-init.';

const NO_MODULE = 'If the file uses import and export, name it .mjs, or set "type": "module" in package.json.';

const NO_TSX = 'If Node cannot run this TypeScript as it is, install tsx (npm install --save-dev tsx), ' +
    'or give the compiled JavaScript file.';


export class Loader {

    /** The step that is running. */
    step: Step | undefined;

    readonly #notify: (text: string) => void;

    /** `notify` tells the user of a long wait. */
    constructor(notify: (text: string) => void) {

        this.#notify = notify;
    }

    async load({ file, shouldInitialize, seconds }: LoadOptions): Promise<App> {

        const exported = await this.#import(file, seconds);
        const given = exported.createServer ?? exported.default;

        const building = { name: `building the server of ${file}`, cure: NO_CONNECTION };
        const server = await this.#run(building, seconds, () => (isFunction(given) ? given() : given));

        if (!isServer(server)) {
            const wanted = 'a hapi server, or a function that gives one, as default or as createServer';
            throw new Error(`${file} must export ${wanted}.\n${SELF_START}`);
        }

        if (shouldInitialize && !server.info.started) {
            const initializing = { name: 'initialising the server (its caches and onPreStart)', cure: NO_INIT };
            await this.#run(initializing, seconds, () => server.initialize());
        }

        if (!contextOf(server)) {
            throw new Error(`hapi-apiv is not registered on this server, as ${file} gives it.\n${SELF_START}`);
        }

        return { server, options: exported.openapiOptions ?? {} };
    }

    async #import(file: string, seconds: number): Promise<Json> {

        const path = Path.resolve(file);

        if (!existsSync(path)) {
            throw new Error(`There is no file ${file}`);
        }

        const isTypeScript = /\.(?:[cm]?ts|tsx)$/.test(path);
        const tsx = isTypeScript ? tsxFor(path) : undefined;

        if (tsx) {
            await importFile(tsx);          // As `node --import tsx` does
        }

        const loading = { name: `loading ${file}`, cure: isTypeScript && !tsx ? NO_TSX : NO_CONNECTION };
        const namespace = objectOf(await this.#run(loading, seconds, () => importFile(path)));

        // CommonJS exports arrive as the default, and hold a default of their own if they were compiled from ESM

        return { ...namespace, ...Object(namespace.default) as Json };      // `Object` is typed `any`
    }

    async #run(step: Step, seconds: number, action: () => unknown): Promise<unknown> {

        let timer: NodeJS.Timeout | undefined;

        // Ticks are counted, so that time which the app spends computing is no wait. The timer keeps no process alive.

        const limit = new Promise((resolve, reject) => {

            let waited = 0;

            timer = setInterval(() => {

                if (++waited >= seconds) {
                    const cure = `${step.cure} If it is only slow, give a longer --timeout.`;
                    reject(new Error(`Gave up after ${seconds} s of ${step.name}.\n${cure}`));
                }
                else if (waited === NOTICE_SECONDS) {
                    this.#notify(`Still ${step.name}. Waiting for up to ${seconds} s.`);
                }
            }, 1000).unref();
        });

        this.step = step;

        try {
            return await Promise.race([attempt(step, action), limit]);
        }
        finally {
            clearInterval(timer);
            this.step = undefined;
        }
    }
}


/** For a process that ends before the command does. */
export function explainExit(step: Step | undefined): string {

    const when = step ? `while ${step.name}.\n${step.cure}` : 'before the command was done.';
    return `The app ended, or stopped waiting, ${when}\n${SELF_START}`;
}


/** For an error of the app's that nothing caught. */
export function explainCrash(err: unknown): string {

    return isSelfStart(err) ? `${explain(err)}\n${SELF_START}` : explain(err);
}


async function attempt(step: Step, action: () => unknown): Promise<unknown> {

    try {
        return await action();
    }
    catch (err) {
        throw new Error(`Failed while ${step.name}: ${explain(err)}\n${cureFor(err, step)}`.trimEnd());
    }
}


function cureFor(err: unknown, step: Step): string {

    if (isSelfStart(err)) {
        return SELF_START;
    }

    if (err instanceof SyntaxError && step.cure === NO_CONNECTION) {
        return NO_MODULE;
    }

    // The plugin's own errors give their cure

    return /^Invalid (?:changes\[|plugin options)/.test(String(objectOf(err).message)) ? '' : step.cure;
}


// The port is taken, or hapi refuses to start up twice

function isSelfStart(err: unknown): boolean {

    const { syscall, message } = objectOf(err);
    return syscall === 'listen' || /^Cannot (?:initialize|start) server (?:while|before)/.test(String(message));
}


// tsx comes before Node's own support, which takes neither enums, nor imports with no extension, nor tsconfig's paths

function tsxFor(path: string): string | undefined {

    try {
        return createRequire(path).resolve('tsx');
    }
    catch {
        return undefined;
    }
}


function importFile(path: string): Promise<unknown> {

    return import(pathToFileURL(path).href);
}


function isFunction(value: unknown): value is () => unknown {

    return typeof value === 'function';
}


function isServer(value: unknown): value is Server {

    return value instanceof Object && 'initialize' in value && 'realm' in value;
}
