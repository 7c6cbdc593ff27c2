// Sets each version of the app against its file in the working tree and, where there is a base, against the base's

import * as Path from 'node:path';

import type { Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import { contextOf } from '../../context';
import type { Api } from '../../model/api';
import type { Version } from '../../model/versions';
import { Document, Pair } from '../diff/documents';
import type { Detail } from '../diff/types';
import { Documents, versionsOf } from '../document';
import { type App, type Comparison, compareStored, versionGone } from '../formats';
import type { OpenApiDocument, OpenApiOptions } from '../types';
import { bytesOf, fileNameOf, type Folder, parseJson, readFile } from './files';


export interface Folders {
    readonly working: Folder;

    /** What the app is judged by: the base, or else `working` itself. */
    readonly judge: Folder;
}

/** A stored document, beside the app's. */
export interface Stored extends Comparison {
    readonly pair: Pair;
}

/** A version that the app has, or that only a file has. */
export interface VersionFile {

    /** Its segment. */
    readonly version: string;

    readonly file: string;

    /** Absent for a version that is gone. */
    readonly document: OpenApiDocument | undefined;

    /** Whether it is older than the newest version, and no preview. */
    readonly isOlder: boolean;

    /** Whether the working tree's file is missing, left over, or other than the app's. */
    readonly isOutdated: boolean;

    /** Each is absent where its folder lacks the file, and for a version that is gone. */
    readonly working?: Stored | undefined;
    readonly judge?: Stored | undefined;

    /** From the judge's file to the app. */
    readonly details: readonly Detail[];
}


export async function compareVersions(server: Server, options: OpenApiOptions, folders: Folders): Promise<VersionFile[]> {

    const versions = versionsOf(server);
    Hoek.assert(versions.length, 'The app has no version to describe');

    const documents = new Documents(server, options);
    const files: VersionFile[] = [];
    const others = new Set([...folders.working.names, ...folders.judge.names].filter((name) => name.endsWith('.json')));

    for (const version of versions) {
        const app = { server, version: version.value, options, document: documents.of(version.value) };

        others.delete(fileNameOf(version.segment));
        files.push(await compareVersion(version, app, folders));
    }

    for (const name of others) {
        files.push(...await findGone(name, folders));
    }

    return files;
}


/** Each API that has a version, with its own object for it. */
export function apisWith(server: Server, segment: string): { api: Api; version: Version }[] {

    const context = contextOf(server);
    Hoek.assert(context, 'hapi-apiv is not registered on this server');

    return context.catalogue.registry.apis.filter(({ settings }) => settings.enabled).flatMap((api) => {

        const version = api.versions.find(segment);
        return version ? [{ api, version }] : [];
    });
}


async function compareVersion(version: Version, app: App, folders: Folders): Promise<VersionFile> {

    const name = fileNameOf(version.segment);
    const bytes = await readFile(folders.working, name);
    const working = bytes && compareFile(bytes, folders.working.label(name), app);

    // The base's file is usually the working one, to the byte, and is then not compared again

    const judged = folders.judge === folders.working ? bytes : await readFile(folders.judge, name);
    const judge = judged && (bytes?.equals(judged) ? working : compareFile(judged, folders.judge.label(name), app));

    return {
        version: version.segment,
        file: folders.working.label(name),
        document: app.document,
        isOlder: isOlder(app.server, version),
        isOutdated: !working?.isSame,
        working,
        judge,
        details: judge?.differences ?? []
    };
}


// A file that is as `update` would write it is not parsed. One that is up to date is not kept in memory twice.

function compareFile(bytes: Buffer, label: string, app: App): Stored {

    const stored = bytes.equals(bytesOf(app.document)) ? app.document : parseJson(bytes, label);
    const comparison = compareStored(stored, label, app);
    const after = new Document(comparison.compared, label);

    return { ...comparison, pair: new Pair(comparison.isSame ? after : new Document(stored, label), after) };
}


// The folder may hold other files too

async function findGone(name: string, { working, judge }: Folders): Promise<VersionFile[]> {

    const version = Path.basename(name, '.json');

    const goneFrom = async (folder: Folder): Promise<Detail | undefined> => {

        const [bytes, label] = [await readFile(folder, name), folder.label(name)];
        return bytes && versionGone(parseJson(bytes, label), label, version);
    };

    const [leftOver, detail] = [await goneFrom(working), await goneFrom(judge)];
    const file = { version, file: working.label(name), document: undefined, isOlder: false };

    return leftOver ?? detail ? [{ ...file, isOutdated: Boolean(leftOver), details: detail ? [detail] : [] }] : [];
}


function isOlder(server: Server, { segment, isPreview }: Version): boolean {

    return !isPreview && apisWith(server, segment).some(({ api, version }) => version !== api.versions.newest);
}
