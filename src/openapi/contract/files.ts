// The stored files. They are the user's data: read as any editor or formatter leaves them, and never half written.

import * as Fs from 'node:fs/promises';
import * as Path from 'node:path';

import { type Json, objectOf } from '../json';


/** The files of the documents' folder, in the working tree or in a commit. */
export interface Folder {
    readonly names: readonly string[];

    /** What messages call a file. */
    label(name: string): string;

    read(name: string): Promise<Buffer>;
}

export interface Write {
    readonly file: string;

    /** Absent for a file to remove. */
    readonly content: Buffer | undefined;
}


const MAX_MEGABYTES = 32;
const MAX_DEPTH = 256;

export const MAX_BYTES = MAX_MEGABYTES * 2 ** 20;


/** Windows allows neither `:` nor `*` in a file's name, and a label may have them. */
export function fileNameOf(segment: string): string {

    return `${segment.replace(/[:*]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)}.json`;
}


/** A folder that is not there has no files. */
export async function workingFolder(dir: string): Promise<Folder> {

    const label = (name: string): string => Path.join(dir, name);

    const read = async (name: string): Promise<Buffer> => {

        const stats = await Fs.stat(label(name));

        assertFile(stats.isFile(), stats.size);
        return Fs.readFile(label(name));
    };

    try {
        return { names: (await Fs.readdir(dir)).sort(), label, read };
    }
    catch (err) {
        if (objectOf(err).code === 'ENOENT') {
            return { names: [], label, read };
        }

        throw failure(`Cannot read ${dir}`, err);
    }
}


export function assertFile(isFile: boolean, size: number): void {

    if (!isFile || size > MAX_BYTES) {
        throw new Error(`it is not a file of at most ${MAX_MEGABYTES} MB`);
    }
}


/** Nothing for a file that the folder lacks. */
export async function readFile(folder: Folder, name: string): Promise<Buffer | undefined> {

    try {
        return folder.names.includes(name) ? await folder.read(name) : undefined;
    }
    catch (err) {
        throw failure(`Cannot read ${folder.label(name)}`, err);
    }
}


/** No file is touched until all are written beside their places. They are then put there in order. */
export async function writeFiles(dir: string, writes: readonly Write[]): Promise<void> {

    const temporary = (file: string): string => `${file}.${process.pid}.tmp`;
    let current = dir;

    try {
        await Fs.mkdir(dir, { recursive: true });

        for (const { file, content } of writes) {
            current = file;

            if (content !== undefined) {
                await Fs.writeFile(temporary(file), content);
            }
        }

        for (const { file, content } of writes) {
            current = file;
            await (content === undefined ? Fs.rm(file) : Fs.rename(temporary(file), file));
        }
    }
    catch (err) {
        await Promise.allSettled(writes.map(({ file }) => Fs.rm(temporary(file), { force: true })));
        throw failure(`Cannot write ${current}`, err);
    }
}


/** The files start with an ASCII character, so UTF-16 shows in the first two bytes, with a byte-order mark or without. */
export function encodingOf([first, second]: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {

    if (first === 0xfe || first === 0) {
        return 'utf-16be';
    }

    return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}


/** `cure` is for a merge conflict. */
export function decode(bytes: Buffer, label: string, cure: string): string {

    let text;

    try {
        text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    }
    catch {
        throw new Error(`Cannot read ${label}: it is neither UTF-8 nor UTF-16. Save it as UTF-8`);
    }

    if (/^(?:<{7}|>{7})/m.test(text)) {
        throw new Error(`Cannot read ${label}: it holds a merge conflict. ${cure}`);
    }

    return text;
}


/** A document as `update` writes it. */
export function bytesOf(document: object): Buffer {

    return Buffer.from(`${JSON.stringify(document, null, 2)}\n`);
}


export function parseJson(bytes: Buffer, label: string): Json {

    const text = decode(bytes, label, 'Take either side, and run update');

    assertDepth(text, label);

    try {
        return objectOf(JSON.parse(text));
    }
    catch (err) {
        throw failure(`Cannot read ${label}: it is not JSON`, err);
    }
}


function failure(what: string, cause: unknown): Error {

    return new Error(`${what}: ${(cause as Error).message}`, { cause });        // What is caught has no type
}


function assertDepth(text: string, label: string): void {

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
                throw new Error(`Cannot read ${label}: it is nested more than ${MAX_DEPTH} levels deep`);
            }
        }
    }
}
