// What `check` and `update` do with a server that is ready

import type { Server } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { Detail } from '../diff/types';
import { objectOf } from '../json';
import type { OpenApiOptions } from '../types';
import { ACCEPTED, AcceptedFile } from './accepted';
import { compareVersions, type VersionFile } from './compare';
import { editsOf } from './edits';
import { bytesOf, workingFolder, type Write, writeFiles } from './files';
import { type Found, isOpen } from './found';
import { baseFolder } from './git';
import type { CheckOptions, ContractResult, UpdateOptions } from './types';
import { placeOf, printable } from './words';


/** The result, and what else the report needs. */
export interface Outcome {
    readonly server: Server;
    readonly options: OpenApiOptions;
    readonly hasBase: boolean;
    readonly files: readonly VersionFile[];
    readonly differences: readonly Found[];

    /** Those of `accept` that nothing has. */
    readonly unknownIds: readonly string[];

    readonly result: ContractResult;
}

interface Survey extends Omit<Outcome, 'unknownIds' | 'result'> {
    readonly dir: string;
    readonly acceptedFile: string;
    readonly accepted: AcceptedFile;

    /** How many more lines `accepted.txt` needs, for an id to have one that the judge's lacks. */
    readonly linesNeeded: (id: string) => number;
}


export async function runCheck(server: Server, options: CheckOptions): Promise<Outcome> {

    const survey = await takeSurvey(server, options);
    const outdated = survey.files.filter(({ isOutdated }) => isOutdated);
    const ok = !outdated.length && !survey.differences.some(isOpen);

    return { ...survey, unknownIds: [], result: resultOf(survey, ok, outdated) };
}


export async function runUpdate(server: Server, { accept = [], ...options }: UpdateOptions): Promise<Outcome> {

    Hoek.assert(Array.isArray(accept), '"accept" must be a list of ids');

    const survey = await takeSurvey(server, options);
    const unknownIds = grant(survey.differences, accept);
    const outdated = survey.files.filter(({ isOutdated, working }) => isOutdated || working?.isOlderFormat);
    const ok = !survey.differences.some(isOpen);

    // An acceptance is in place before the documents that it lets through

    if (ok) {
        await writeFiles(survey.dir, [...acceptances(survey), ...outdated.map(documentWrite)]);
    }

    return { ...survey, unknownIds, result: resultOf(survey, ok, outdated) };
}


async function takeSurvey(server: Server, given: CheckOptions): Promise<Survey> {

    const { dir = 'openapi', base, strict = false, ...options } = given;

    Hoek.assert(base === undefined || (typeof base === 'string' && base !== ''), '"base" must be a git ref');
    Hoek.assert(typeof strict === 'boolean', '"strict" must be a boolean');

    const working = await workingFolder(dir);
    const judge = base === undefined ? working : await baseFolder(dir, base);

    // With no base, the two are one: no line counts, since none can be told from one for an earlier difference

    const [accepted, before] = [await AcceptedFile.of(working), await AcceptedFile.of(judge)];
    const linesNeeded = (id: string): number => before.count(id) + 1 - accepted.count(id);

    const standingOf = ({ id, level }: Detail, { isOlder }: VersionFile): Found['standing'] => {

        if (level === 'safe' && !(strict && isOlder)) {
            return 'free';
        }

        return linesNeeded(id) > 0 ? 'open' : 'listed';
    };

    const files = await compareVersions(server, options, { working, judge });
    const differences = files.flatMap((of) => {

        return of.details.map((detail): Found => ({ ...detail, of, standing: standingOf(detail, of) }));
    });

    const acceptedFile = working.label(ACCEPTED);
    return { server, options, hasBase: judge !== working, files, differences, dir, acceptedFile, accepted, linesNeeded };
}


// Returns the ids that name nothing

function grant(differences: readonly Found[], accept: readonly string[]): string[] {

    if (!accept.length) {
        return [];
    }

    const given = new Set(accept);
    const known = new Set(['all']);

    for (const edit of editsOf(differences)) {
        for (const found of edit.differences) {
            known.add(edit.id).add(found.id);

            if (isOpen(found) && ['all', edit.id, found.id].some((id) => given.has(id))) {
                found.standing = 'granted';
            }
        }
    }

    return [...given].filter((id) => !known.has(id));
}


function acceptances({ differences, acceptedFile, accepted, linesNeeded }: Survey): Write[] {

    const lines = differences.filter(({ standing }) => standing === 'granted').flatMap((found) => {

        const line = printable(`${found.id} ${found.level} ${placeOf(found)}: ${found.message}`);
        return new Array<string>(linesNeeded(found.id)).fill(line);
    });

    return lines.length ? [{ file: acceptedFile, content: accepted.append(lines) }] : [];
}


function documentWrite({ file, document }: VersionFile): Write {

    return { file, content: document && bytesOf(document) };
}


function resultOf({ files, differences }: Survey, ok: boolean, outdated: readonly VersionFile[]): ContractResult {

    const items = files.flatMap(({ document }) => Object.values(document?.paths ?? {}));
    const operations = items.flatMap((item) => Object.values(item));

    return {
        ok,
        outdated: outdated.map(({ file }) => file),
        differences: differences.map((found) => {

            const { id, level, method, path, message, of: { version, file } } = found;
            return { id, level, method, path, message, version, file, isAccepted: !isOpen(found) };
        }),
        operations: operations.length,
        withoutResponseSchema: operations.filter(({ responses }) => 'default' in objectOf(responses)).length
    };
}
