// How a report ends: what to do, and what the run could not see

import { countSwaggerRoutes } from '../formats';
import type { Outcome } from './commands';
import type { VersionFile } from './compare';
import { draftsOf } from './drafts';
import type { Edit } from './edits';
import { type Found, isOpen } from './found';
import { counted, listed } from './words';


export interface Run {
    readonly command: 'check' | 'update';

    /** The `update` command for the same module and flags. */
    readonly updateCommand: string;

    readonly outcome: Outcome;
}


const MAX_IDS = 8;
const MAX_DRAFTS = 20;
const MAX_FILES = 5;
const MAX_PLACES = 3;


export function summaryOf(run: Run, edits: readonly Edit[]): string[] {

    const { differences, result: { operations, withoutResponseSchema } } = run.outcome;
    const hasOpen = differences.some(isOpen);
    const verb = withoutResponseSchema === 1 ? 'has' : 'have';

    return [
        ...hasOpen ? [...waysOut(run, edits), ''] : [],
        ...draftLines(run.outcome),
        ...hasOpen ? [] : verdictOf(run),
        ...notesOf(run),
        `${withoutResponseSchema} of ${operations} operations ${verb} no response schema.`
    ];
}


export function notesOf(run: Run): string[] {

    const { server, options, files, unknownIds, result } = run.outcome;
    const notes = [...notCompared(run), ...files.flatMap(whereWordingDiffers)];

    const older = files.filter(({ working }) => working?.isOlderFormat);
    const swaggerRoutes = countSwaggerRoutes(server, options);

    if (older.length && !(run.command === 'update' && result.ok)) {
        notes.push(`An earlier release wrote ${namesOf(older)}. \`update\` will record more, for the check to see.`);
    }

    if (swaggerRoutes) {
        const cure = 'To keep it, export `openapiOptions` with `hapiSwagger: true`.';
        const routes = counted(swaggerRoutes, 'route has', 'routes have');

        notes.push(`${routes} data for hapi-swagger that the documents leave out. ${cure}`);
    }

    if (unknownIds.length) {
        notes.push(`No edit or difference has the id ${unknownIds.join(' or ')}.`);
    }

    return notes;
}


function waysOut({ command, updateCommand, outcome }: Run, edits: readonly Edit[]): string[] {

    const count = counted(outcome.differences.filter(isOpen).length, 'difference moves', 'differences move');
    const needsFlag = ({ standing }: Found): boolean => standing === 'open' || standing === 'granted';
    const ids = edits.filter(({ differences }) => differences.some(needsFlag)).map(({ id }) => id);
    const flags = (ids.length > MAX_IDS ? ['all'] : ids).map((id) => `--accept ${id}`);

    return [
        `${count} a released version.${command === 'update' ? ' Nothing was written.' : ''} There are three ways out:`,
        '  1. Declare a change, in the plugin\'s `changes`, so that older versions keep their shape.',
        '  2. Add a version to `validVersions`, and make the edit a change of that version.',
        `  3. Accept it, if clients can bear it: ${updateCommand} ${flags.join(' ')}`
    ];
}


function draftLines(outcome: Outcome): string[] {

    const drafts = draftsOf(outcome);
    const lines = drafts.slice(0, MAX_DRAFTS).flat().map((line) => `  ${line}`);

    if (drafts.length > MAX_DRAFTS) {
        lines.push(`  // And ${drafts.length - MAX_DRAFTS} more, which --format json lists.`);
    }

    return lines.length ? ['A draft for `changes`, to keep older versions as they were:', '', ...lines, ''] : [];
}


// For a run that leaves nothing to accept

function verdictOf({ command, updateCommand, outcome }: Run): string[] {

    const { files, differences, result: { outdated } } = outcome;
    const names = listed(outdated, MAX_FILES);

    if (command === 'update' && differences.some(({ standing }) => standing === 'granted')) {
        return [`Updated ${[names, 'accepted.txt, which lists what was accepted'].filter(Boolean).join(' and ')}.`];
    }

    if (!outdated.length) {
        return ['The documents are up to date.'];
    }

    if (command === 'update') {
        return [`Updated ${names}.`];
    }

    const cure = `an update is all that is needed: ${updateCommand}`;

    if (files.some(isUncompared)) {
        return [`Out of date: ${names}. If the folder is the right one, ${cure}`];
    }

    const isHarmless = differences.every(({ level }) => level === 'safe');
    const reason = isHarmless ? 'No client is harmed' : 'Each difference is safe or accepted';

    return [`Out of date: ${names}. ${reason}, so ${cure}`];
}


function notCompared({ outcome: { files, hasBase } }: Run): string[] {

    const missing = files.filter(isUncompared);
    const versions = listed(missing.map(({ version }) => version), MAX_FILES);
    const cause = `${hasBase ? 'The base has' : 'There was'} no ${namesOf(missing)}`;

    return missing.length ? [`${cause}, so nothing was compared for ${versions}.`] : [];
}


function isUncompared({ document, judge }: VersionFile): boolean {

    return Boolean(document) && !judge;
}


function namesOf(files: readonly VersionFile[]): string {

    return listed(files.map(({ file }) => file), MAX_FILES);
}


// A file can be out of date with no difference to list

function whereWordingDiffers({ file, working }: VersionFile): string[] {

    if (!working || working.isSame || working.differences.length) {
        return [];
    }

    const places = unequalMembers(working.pair.before.root, working.compared).map((keys) => keys.join(' > '));
    const isDeclared = places.some((place) => /^x-apiv > meanings| > x-fill/.test(place));
    const what = isDeclared ? 'in what changes declare, which is taken on trust' : 'only in wording or form';

    return [`${file} differs ${what}, at ${listed(places, MAX_PLACES)}.`];
}


// The keys that lead to each

function unequalMembers(a: unknown, b: unknown): string[][] {

    if (!(a instanceof Object && b instanceof Object)) {
        return a === b ? [] : [[]];
    }

    const [ours, theirs] = [new Map<string, unknown>(Object.entries(a)), new Map<string, unknown>(Object.entries(b))];
    const keys = new Set([...ours.keys(), ...theirs.keys()]);

    return [...keys].flatMap((key) => unequalMembers(ours.get(key), theirs.get(key)).map((inner) => [key, ...inner]));
}
