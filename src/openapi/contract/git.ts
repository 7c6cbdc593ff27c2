// The documents' folder as it was where this branch left another

import { execFile } from 'node:child_process';
import { existsSync, lstatSync } from 'node:fs';
import * as Path from 'node:path';
import { promisify } from 'node:util';

import { objectOf } from '../json';
import { assertFile, type Folder, MAX_BYTES } from './files';


type Git = (...args: string[]) => Promise<Buffer>;


const FETCH_ALL = 'In GitHub Actions, give actions/checkout `fetch-depth: 0`.';

const UNKNOWN_REF = 'Check its spelling, and fetch it. A shallow or single-branch clone has no other branch: run ' +
    `\`git remote set-branches origin "*"\` and \`git fetch --unshallow\`. ${FETCH_ALL}`;

const NO_MERGE_BASE = `In a shallow clone, run \`git fetch --unshallow\`. ${FETCH_ALL}`;

// A line of `git ls-tree --long`

const ENTRY = /^\d+ (?<type>\w+) (?<object>\w+) +(?<size>\S+)\t(?:.*\/)?(?<name>[^/]+)$/s;


/** `dir` at the merge base of `HEAD` and `ref`. It need not be there, then or now. */
export async function baseFolder(dir: string, ref: string): Promise<Folder> {

    const path = Path.resolve(dir);
    const folder = await folderAt(path, nearestFolder(path), dir, ref);

    // A folder that the branch has moved, leaving a link, was where the link is

    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink && !folder.names.length ? folderAt(path, Path.dirname(path), dir, ref) : folder;
}


async function folderAt(path: string, cwd: string, dir: string, ref: string): Promise<Folder> {

    const git = gitIn(cwd, `Cannot read ${dir} at the base ${JSON.stringify(ref)}`);

    const commit = await mergeBase(git, ref);
    const listing = await git('ls-tree', '-z', '--long', commit, '--', `${Path.relative(cwd, path) || '.'}/`);
    const lines = String(listing).split('\0').map((line) => objectOf(ENTRY.exec(line)?.groups));
    const entries = new Map(lines.filter(({ name }) => name).map((entry) => [String(entry.name), entry]));

    return {
        names: [...entries.keys()],
        label: (name): string => `${Path.join(dir, name)} at the base (${commit.slice(0, 8)})`,

        read(name): Promise<Buffer> {

            const { type, object, size } = objectOf(entries.get(name));

            assertFile(type === 'blob', Number(size));
            return git('cat-file', 'blob', String(object));
        }
    };
}


// Only this gives the user's text to git, and after --end-of-options. All else names a commit by its hash.

async function mergeBase(git: Git, ref: string): Promise<string> {

    const quoted = JSON.stringify(ref);
    const tip = String(await git('rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`)).trim();

    if (!/^[\da-f]+$/.test(tip)) {
        throw new Error(`git knows no commit ${quoted} to take as the base. ${UNKNOWN_REF}`);
    }

    const commit = String(await git('merge-base', 'HEAD', tip)).trim();

    if (!commit) {
        throw new Error(`git finds no merge base of HEAD and ${quoted}. ${NO_MERGE_BASE}`);
    }

    return commit;
}


// A hook's GIT_DIR would make git take `cwd` for the top of the repository, and find no files there

function gitIn(cwd: string, failure: string): Git {

    const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_LITERAL_PATHSPECS: '1' };
    const options = { cwd, env, encoding: 'buffer', maxBuffer: MAX_BYTES } as const;

    return async (...args) => {

        try {
            return (await promisify(execFile)('git', args, options)).stdout;
        }
        catch (err) {
            const { code, stderr, message } = objectOf(err);

            if (code === 1 && !String(stderr)) {        // How git answers that there is no such commit
                return Buffer.alloc(0);
            }

            const told = String(typeof code === 'number' ? stderr : message).trim();
            throw new Error(`${failure}: ${code === 'ENOENT' ? 'git is not installed, or not on PATH' : told}`);
        }
    };
}


function nearestFolder(path: string): string {

    return existsSync(path) ? path : nearestFolder(Path.dirname(path));
}
