// The stored documents. They are the user's data: read as any editor or formatter leaves them, and never half written.

import * as Fs from 'node:fs/promises';
import * as Path from 'node:path';

import { type Json, objectOf } from '../json';


const MAX_MEGABYTES = 32;
const MAX_DEPTH = 256;


/** Windows allows neither `:` nor `*` in a file's name, and a label may have them. */
export function fileOf(dir: string, segment: string): string {

    return Path.join(dir, `${segment.replace(/[:*]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)}.json`);
}


/** A folder that is not there has none. */
export async function listFiles(dir: string): Promise<string[]> {

    try {
        return (await Fs.readdir(dir)).filter((name) => name.endsWith('.json')).sort().map((name) => Path.join(dir, name));
    }
    catch (err) {
        if (objectOf(err).code === 'ENOENT') {
            return [];
        }

        throw err;
    }
}


/** An error names the file. */
export async function readJson(file: string): Promise<Json> {

    try {
        const stats = await Fs.stat(file);

        if (!stats.isFile() || stats.size > MAX_MEGABYTES * 2 ** 20) {
            throw new Error(`it is not a file of at most ${MAX_MEGABYTES} MB`);
        }

        return objectOf(parse(decode(await Fs.readFile(file))));
    }
    catch (err) {
        throw new Error(`Cannot read ${file}: ${(err as Error).message}`, { cause: err });      // TypeScript cannot type what is caught
    }
}


/** Writes the documents, and removes the files that have none. No file is touched until all are written beside their places. */
export async function writeFiles(dir: string, files: readonly { file: string; document: object | undefined }[]): Promise<void> {

    const temporary = (file: string): string => `${file}.${process.pid}.tmp`;

    await Fs.mkdir(dir, { recursive: true });

    try {
        for (const { file, document } of files.filter((each) => each.document)) {
            await Fs.writeFile(temporary(file), `${JSON.stringify(document, null, 2)}\n`);
        }

        for (const { file, document } of files) {
            await (document ? Fs.rename(temporary(file), file) : Fs.rm(file));
        }
    }
    finally {
        await Promise.allSettled(files.map(({ file }) => Fs.rm(temporary(file), { force: true })));
    }
}


// JSON starts with an ASCII character, so UTF-16 shows in the first two bytes, with a byte-order mark or without

function decode(bytes: Buffer): string {

    const [first, second] = bytes;
    const encoding = first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';

    try {
        return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    }
    catch {
        throw new Error('it is neither UTF-8 nor UTF-16. Save it as UTF-8');
    }
}


function parse(text: string): unknown {

    if (/^(?:<{7}|>{7})/m.test(text)) {
        throw new Error('it holds a merge conflict. Take either side, and run update');
    }

    assertDepth(text);

    try {
        return JSON.parse(text);
    }
    catch (err) {
        throw new Error(`it is not JSON (${(err as Error).message})`, { cause: err });          // As above
    }
}


function assertDepth(text: string): void {

    let depth = 0;
    let isQuoted = false;

    for (let i = 0; i < text.length; ++i) {
        const char = text[i];

        if (char === '\\') {
            ++i;
        }
        else if (char === '"') {
            isQuoted = !isQuoted;
        }
        else if (!isQuoted) {
            depth += Number(char === '{' || char === '[') - Number(char === '}' || char === ']');

            if (depth > MAX_DEPTH) {
                throw new Error(`it is nested more than ${MAX_DEPTH} levels deep`);
            }
        }
    }
}
