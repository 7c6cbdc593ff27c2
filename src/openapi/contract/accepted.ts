// accepted.txt: a line for each difference that was let through. Only the id that starts a line counts, and the rest is
// for the reviewer. So any other line is a note, and an old line that is reworded or moved stays old.

import { decode, encodingOf, type Folder, readFile } from './files';


export const ACCEPTED = 'accepted.txt';

const HEADING = '# What `hapi-apiv update` has accepted. Under --base, only the lines added since the base count.';


export class AcceptedFile {

    readonly #bytes: Buffer;
    readonly #text: string;
    readonly #counts = new Map<string, number>();

    private constructor(bytes: Buffer, label: string) {

        this.#bytes = bytes;
        this.#text = decode(bytes, label, 'Keep the lines of both sides, and delete the markers');

        for (const [start] of this.#text.matchAll(/^[ \t]*[\da-f]{8}\b/gm)) {
            const id = start.trim();
            this.#counts.set(id, this.count(id) + 1);
        }
    }

    /** A file that is not there is empty. */
    static async of(folder: Folder): Promise<AcceptedFile> {

        return new AcceptedFile(await readFile(folder, ACCEPTED) ?? Buffer.alloc(0), folder.label(ACCEPTED));
    }

    /** An id recurs when a difference is accepted, undone, and made again. */
    count(id: string): number {

        return this.#counts.get(id) ?? 0;
    }

    /** The file's own bytes, and then `lines` in its encoding and with its line ends. */
    append(lines: readonly string[]): Buffer {

        const [end = '\n'] = /\r\n?|\n/.exec(this.#text) ?? [];
        const opening = this.#text === '' ? [HEADING] : /[\r\n]$/.test(this.#text) ? [] : [''];
        const text = [...opening, ...lines, ''].join(end);

        const encoding = encodingOf(this.#bytes);
        const added = Buffer.from(text, encoding === 'utf-8' ? 'utf8' : 'utf16le');

        return Buffer.concat([this.#bytes, encoding === 'utf-16be' ? added.swap16() : added]);
    }
}
