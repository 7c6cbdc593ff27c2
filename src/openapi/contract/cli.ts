import { parseArgs } from 'node:util';

import { explainCrash, explainExit, Loader, type LoadOptions } from './app';
import { runCheck, runUpdate } from './commands';
import { type Format, FORMATS } from './report';
import type { UpdateOptions } from './types';


const DEFAULT_SECONDS = 20;

const HELP = `Usage: hapi-apiv check <module> [options]
       hapi-apiv update <module> [options]

Keeps one OpenAPI document for each version of a hapi-apiv app, and tells when a version has moved.

Commands:
  check                Compare the stored documents with the app. Writes nothing.
  update               Write the documents, unless a breaking or review difference is not accepted.

<module> is a CommonJS, ESM or TypeScript file. As default or as createServer, it exports a hapi server or a function
that gives one. The server is initialised, never started. If the module exports openapiOptions, they go to openapi().

Options:
  --dir <folder>       Where the documents are. Default: openapi
  --base <ref>         Judge by the documents at the merge base of HEAD and this git ref. Use it in CI.
  --strict             In versions older than the newest, a safe difference needs accepting too.
  --accept <id|all>    For update: let this edit or difference through, and list it in accepted.txt. Repeat it for each.
  --format <name>      text, json or github. Default: text
  --no-init            Do not initialise the server, so that no onPreStart extension runs.
  --timeout <seconds>  How long to wait for each step of the app's start-up. Default: ${DEFAULT_SECONDS}
  -h, --help           Show this text.

Exit status:
  0  The documents are up to date, and each difference from the base is safe or accepted.
  1  That is not so, or update was refused.
  2  The command could not run.`;

const FLAGS = {
    dir: { type: 'string' },
    base: { type: 'string' },
    strict: { type: 'boolean' },
    accept: { type: 'string', multiple: true },
    format: { type: 'string', default: 'text' },
    'no-init': { type: 'boolean' },
    timeout: { type: 'string', default: String(DEFAULT_SECONDS) },
    help: { type: 'boolean', short: 'h' }
} as const;


interface Call extends LoadOptions {
    readonly command: 'check' | 'update';
    readonly options: UpdateOptions;
    readonly format: Format;

    /** The `update` command for the same module and flags. */
    readonly updateCommand: string;
}

type Arguments = ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>>;


/** Runs the command line in `host`, and ends it: the app may have left a timer or a socket open. */
export async function run(host: NodeJS.Process): Promise<void> {

    const { stdout, stderr } = host;
    const print = stdout.write.bind(stdout);

    let status: number | undefined;

    // What the app prints must not get into the report

    stdout.write = stderr.write.bind(stderr);

    const notify = (text: string, done?: () => void): void => void stderr.write(`hapi-apiv: ${text}\n`, done);
    const loader = new Loader(notify);

    const fail = (text: string): void => {

        if (status !== 2) {
            status = 2;
            notify(text, () => host.exit(2));
        }
    };

    host.on('uncaughtException', (err) => fail(explainCrash(err)));

    // The app may end the process at any time, and with any status

    host.on('exit', () => {

        if (status === undefined) {
            status = 2;
            notify(explainExit(loader.step));
        }

        host.exitCode = status;
    });

    try {
        const { text, ok } = await execute(host.argv.slice(2), loader);

        if (status === undefined) {
            status = ok ? 0 : 1;
            print(`${text}\n`, (err) => (err ? fail(`Cannot write the report: ${err.message}`) : host.exit(status)));
        }
    }
    catch (err) {
        fail(explainCrash(err));
    }
}


async function execute(args: string[], loader: Loader): Promise<{ text: string; ok: boolean }> {

    const parsed = parse(args);

    if (parsed.values.help) {
        return { text: HELP, ok: true };
    }

    const call = readCall(parsed);
    const { server, options } = await loader.load(call);
    const outcome = await (call.command === 'check' ? runCheck : runUpdate)(server, { ...options, ...call.options });

    return { text: call.format({ ...call, outcome }).join('\n'), ok: outcome.result.ok };
}


function parse(args: string[]): Arguments {

    try {
        return parseArgs({ args, options: FLAGS, allowPositionals: true });
    }
    catch (err) {
        const { message } = err as Error;           // What is caught has no type
        throw wrongCall(message.replace(/\.\s(?:To specify|Did you).*/s, ''));
    }
}


function readCall({ values, positionals: [command, file, extra] }: Arguments): Call {

    const { dir, base, strict, accept } = values;
    const format = FORMATS.get(values.format);
    const seconds = Number(values.timeout);

    demand(command, 'Give a command: check or update');
    demand(command === 'check' || command === 'update', `There is no command "${command}"`);
    demand(file, `Give the module that exports the server: hapi-apiv ${command} server.js`);
    demand(extra === undefined, `Unexpected argument "${extra}"`);
    demand(format, `--format must be one of ${[...FORMATS.keys()].join(', ')}`);
    demand(!accept || command === 'update', '--accept is for update');
    demand(dir !== '', '--dir must name a folder');
    demand(base !== '', '--base must name a git ref');
    demand(Number.isInteger(seconds) && seconds > 0, '--timeout must be a whole number of seconds');

    const updateCommand = [
        `npx hapi-apiv update ${quote(file)}`,
        dir && `--dir ${quote(dir)}`,
        base && `--base ${quote(base)}`,
        strict && '--strict',
        values['no-init'] && '--no-init',
        seconds !== DEFAULT_SECONDS && `--timeout ${seconds}`
    ].filter(Boolean).join(' ');

    const options = { dir, base, strict, ...accept && { accept: accept.flatMap((ids) => ids.split(',')) } };
    return { command, file, options, format, shouldInitialize: !values['no-init'], seconds, updateCommand };
}


function demand(condition: unknown, message: string): asserts condition {

    if (!condition) {
        throw wrongCall(message);
    }
}


function wrongCall(message: string): Error {

    return new Error(`${message}. See hapi-apiv --help.`);
}


// For a command that the user will paste into a shell, which would expand some characters within double quotes

function quote(text: string): string {

    if (/[$`!"]/.test(text)) {
        return `'${text.replaceAll('\'', '\'\\\'\'')}'`;
    }

    return /^[\w./\\:@-]+$/.test(text) ? text : `"${text}"`;
}
