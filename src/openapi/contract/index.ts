import * as Path from 'node:path';
import { isDeepStrictEqual } from 'node:util';

import type { Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { diff, hasPassed, idOf } from '../diff';
import { Document } from '../diff/documents';
import { openapi, versionsOf } from '../document';
import { type Json, objectOf } from '../json';
import type { Difference, OpenApiDocument } from '../types';
import { fileOf, listFiles, readJson, writeFiles } from './files';
import type { CheckOptions, ContractResult, UpdateOptions } from './types';


interface Outdated {
    readonly file: string;
    readonly version: string;

    /** Absent for a version that is gone. */
    readonly document: OpenApiDocument | undefined;

    readonly differences: Difference[];
}


/**
 * Compares the stored documents with the app, and writes nothing. It rejects only if it cannot run, so assert `ok`.
 * @example const { ok, differences } = await check(server, { dir: 'openapi' });
 */
export async function check(server: Server, options: CheckOptions = {}): Promise<ContractResult> {

    const { result } = await compare(server, options, []);
    return { ok: !result.outdated.length, ...result };
}


/**
 * Brings the stored documents up to date, unless a difference that is not safe is missing from `accept`.
 * @example const { ok } = await update(server, { accept: ['3f9a1c2e'] });
 */
export async function update(server: Server, { accept = [], ...options }: UpdateOptions = {}): Promise<ContractResult> {

    Hoek.assert(Array.isArray(accept), '"accept" must be a list of ids');

    const { dir, files, result } = await compare(server, options, accept);
    const ok = result.differences.every(({ isAccepted }) => isAccepted);

    if (ok) {
        await writeFiles(dir, files);
    }

    return { ok, ...result };
}


async function compare(server: Server, { dir = 'openapi', ...options }: CheckOptions, accept: readonly string[]): Promise<{ dir: string; files: Outdated[]; result: Omit<ContractResult, 'ok'> }> {

    if (!server.info.started) {
        await server.initialize();              // Routes may be added in onPreStart
    }

    const versions = versionsOf(server);
    Hoek.assert(versions.length, 'The app has no version to describe');

    const stored = new Set(await listFiles(dir));
    const files: Outdated[] = [];
    const counts = { operations: 0, withoutResponseSchema: 0 };

    for (const { value, segment } of versions) {
        const file = fileOf(dir, segment);
        const document = openapi(server, value, options);
        const before = stored.delete(file) ? new Document(await readJson(file), file).root : undefined;

        for (const { responses } of Object.values(document.paths).flatMap((item) => Object.values(item))) {
            ++counts.operations;
            counts.withoutResponseSchema += Number('default' in objectOf(responses));
        }

        if (!isDeepStrictEqual(before, document)) {
            files.push({ file, version: segment, document, differences: before ? diff(before, document) : [] });
        }
    }

    // The folder may hold other files too

    for (const file of stored) {
        const { 'x-apiv': life } = await readJson(file);

        if (life) {
            const version = Path.basename(file, '.json');
            files.push({ file, version, document: undefined, differences: [versionGone(version, objectOf(life))] });
        }
    }

    const differences = files.flatMap(({ file, version, differences: own }) => own.map((each) => ({ ...each, version, file, isAccepted: each.level === 'safe' || accept.includes(each.id) })));
    return { dir, files, result: { outdated: files.map(({ file }) => file), differences, ...counts } };
}


function versionGone(version: string, { preview, retires }: Json): Difference {

    const excuse = preview ? 'It was a preview.' : hasPassed(retires) ? 'It was retired.' : undefined;
    const message = `The version is gone. ${excuse ?? 'Its clients will be refused, and its file does not show that it was retired.'}`;

    return { id: idOf(version, 'gone'), level: excuse ? 'safe' : 'breaking', method: '', path: '', message };
}
