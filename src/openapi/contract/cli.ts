import { inspect, parseArgs } from 'node:util';

import { check, update } from '.';
import { loadApp } from './app';
import { FORMATS } from './report';


const HELP = `Usage: hapi-apiv check <module> [options]
       hapi-apiv update <module> [options]

Keeps one OpenAPI document for each version of a hapi-apiv app, and tells when a version has moved.

Commands:
  check            Compare the stored documents with the app. Writes nothing.
  update           Write the documents, unless a breaking or review difference is not accepted.

<module> is a CommonJS or ESM file. As default or as createServer, it exports a hapi server or a function that
gives one. The server is initialised, never started. If the module exports openapiOptions, they go to openapi().

Options:
  --dir <folder>   Where the documents are. Default: openapi
  --format <name>  text, json or github. Default: text
  --accept <id>    For update: let this difference through. Repeat it for each.
  -h, --help       Show this text.

Exit status:
  0  The documents are up to date.
  1  They are not, or update was refused.
  2  The command could not run.`;


/** A wrong call. */
class UsageError extends Error {}


/** Runs the command line in `host`, and ends it: the app may have left a timer or a socket open. */
export async function run(host: NodeJS.Process): Promise<void> {

    const { stdout, stderr } = host;
    const print = stdout.write.bind(stdout);
    let isDone = false;

    // What the app prints must not get into the report

    stdout.write = stderr.write.bind(stderr);

    const end = (write: typeof print, text: string, status: number): void => {

        isDone = true;
        write(`${text}\n`, () => host.exit(status));
    };

    const fail = (err: unknown): void => end(stderr.write.bind(stderr), `hapi-apiv: ${explain(err)}`, 2);

    host.on('uncaughtException', fail);
    host.on('exit', () => {

        if (!isDone) {
            stderr.write('hapi-apiv: The app ended, or stopped waiting, before it gave a ready server\n');
            host.exitCode = 2;
        }
    });

    await execute(host.argv.slice(2)).then(({ text, status }) => isDone || end(print, text, status), fail);
}


async function execute(args: string[]): Promise<{ text: string; status: number }> {

    const { values: { dir, format: name = 'text', accept, help }, positionals: [command, file, extra] } = parse(args);
    const format = FORMATS.get(name);

    if (help) {
        return { text: HELP, status: 0 };
    }

    demand(command === 'check' || command === 'update', command ? `There is no command "${command}"` : 'Give a command: check or update');
    demand(file, `Give the module that exports the server: hapi-apiv ${command} server.js`);
    demand(extra === undefined, `Unexpected argument "${extra}"`);
    demand(format, `--format must be one of ${[...FORMATS.keys()].join(', ')}`);
    demand(!accept || command === 'update', '--accept is for update');
    demand(dir !== '', '--dir must name a folder');

    const { server, options } = await loadApp(file);
    const result = await (command === 'check' ? check(server, { ...options, dir }) : update(server, { ...options, dir, accept: accept?.flatMap((ids) => ids.split(',')) }));
    const updateCommand = ['npx hapi-apiv update', quote(file), ...dir ? ['--dir', quote(dir)] : []].join(' ');

    return { text: format({ command, updateCommand, result }).join('\n'), status: result.ok ? 0 : 1 };
}


function parse(args: string[]): { values: { dir?: string; format?: string; accept?: string[]; help?: boolean }; positionals: string[] } {

    try {
        return parseArgs({
            args,
            allowPositionals: true,
            options: { dir: { type: 'string' }, format: { type: 'string' }, accept: { type: 'string', multiple: true }, help: { type: 'boolean', short: 'h' } }
        });
    }
    catch (err) {
        throw new UsageError((err as Error).message.replace(/\. To specify.*/, ''));        // TypeScript cannot type what is caught
    }
}


function demand(condition: unknown, message: string): asserts condition {

    if (!condition) {
        throw new UsageError(message);
    }
}


function quote(text: string): string {

    return /^[\w./\\:@-]+$/.test(text) ? text : JSON.stringify(text);
}


// A slip in the app's own code is found by its stack. Any other error says what is wrong.

function explain(err: unknown): string {

    if (err instanceof UsageError) {
        return `${err.message}. See hapi-apiv --help.`;
    }

    return err instanceof Error && ![TypeError, ReferenceError, SyntaxError].some((type) => err instanceof type) ? err.message : inspect(err);
}
