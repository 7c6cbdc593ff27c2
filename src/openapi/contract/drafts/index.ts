// Drafts the entries of `changes` that would give the older versions their stored documents back

import type { Outcome } from '../commands';
import { apisWith } from '../compare';
import { type Found, isOpen, isTurn } from '../found';
import { guessesOf } from '../guesses';
import { distinct, type Group, groupsOf } from '../lists';
import { AppVersion } from './app';
import { isEmpty, linesOf, literal, type Members, oneLine } from './code';
import { draftConversion } from './conversion';
import { Entry, variableOf } from './entry';
import { draftRoute } from './route';


/** A difference, and the resource or the route that a change would name for it. */
interface Targeted {
    readonly found: Found;
    readonly app: AppVersion;
    readonly target: 'resource' | 'route';
    readonly name: string;
}

interface Draft extends Omit<Targeted, 'found'> {
    readonly entry: Entry;
    readonly members: Members;
}


const MAX_PHRASES = 3;


/** The lines of each entry, with its comments. A run that passes has none. */
export function draftsOf(outcome: Outcome): string[][] {

    const undecided = outcome.result.ok ? [] : outcome.differences.filter(isUndecided);
    const byVersion = groupsOf(undecided, ({ of }) => of).filter((own) => own.some(hasMoved));

    const targeted = byVersion.flatMap((own) => targetsIn(outcome, own));
    const subjects = groupsOf(targeted, ({ app, target, name }) => `${app.api.base} ${target} ${name}`);
    const drafts = subjects.flatMap((subject) => draftSubject(subject) ?? []);

    // Routes that need the same change share one entry

    return groupsOf(drafts, ({ app }) => app).flatMap((ofVersion) => {

        const entries = groupsOf(ofVersion, (draft) => (draft.target === 'route' ? oneLine(draft.members) : draft));
        return entries.map((entry, index) => entryLines(entry, index === 0));
    });
}


// What is accepted is meant. No change can undo a difference of the whole version.

function isUndecided({ source, standing }: Found): boolean {

    return source !== 'version' && (standing === 'open' || standing === 'free');
}


// The newest version may gain what is safe. An older one may too, but a change can keep it out.

function hasMoved(found: Found): boolean {

    return isOpen(found) || found.of.isOlder;
}


// Only an API with `validVersions` can have changes

function targetsIn({ server, options }: Outcome, differences: Group<Found>): Targeted[] {

    const { version: segment } = differences[0].of;
    const apps = apisWith(server, segment).map(({ api, version }) => new AppVersion(server, options, api, version));
    const deepestFirst = apps.toSorted((a, b) => b.api.base.length - a.api.base.length);

    // A route that seems to be renamed goes by its newer name

    const guesses = guessesOf(differences.filter(isTurn));
    const renamed = new Map(guesses.map(({ before, after }) => [before.found, after.found]));

    return differences.flatMap((found) => {

        const app = deepestFirst.find(({ api }) => `${found.path}/`.startsWith(`${api.base}/`));
        return app?.api.versions.isClosed ? targetOf(app, found, renamed.get(found) ?? found) : [];
    });
}


function targetOf(app: AppVersion, found: Found, newer: Found): Targeted[] {

    const { component, source } = found;
    const resource = component && app.resourceOf(component.name);
    const isConvertible = source === 'query' || source === 'payload' || source === 'response';

    if (resource) {
        const isInField = typeof component.field[0] === 'string';
        return isConvertible && isInField ? [{ found, app, target: 'resource', name: resource }] : [];
    }

    const name = app.routeOf(found) && app.routeOf(newer);
    const inRoute = { ...found, component: undefined };         // Its field is then named from the body

    return name && (isConvertible || isTurn(found)) ? [{ found: inRoute, app, target: 'route', name }] : [];
}


// A change that restores the newest version which has moved restores those before it too, and uses the names of its time

function draftSubject(subject: Group<Targeted>): Draft | undefined {

    const newest = subject.findLast(({ found }) => hasMoved(found));

    if (!newest) {
        return undefined;
    }

    const differences = subject.filter(({ app }) => app === newest.app).map(({ found }) => found);
    const entry = new Entry(newest.app);
    const draft = newest.target === 'resource' ? draftConversion : draftRoute;
    const members = draft(entry, differences) ?? {};

    return isEmpty(members) ? undefined : { ...newest, entry, members };
}


function entryLines(group: Group<Draft>, isFirstOfVersion: boolean): string[] {

    const [{ app, target, name, entry: { phrases }, members }] = group;
    const { value, comment } = nextVersion(app);

    const names = group.map((draft) => draft.name);
    const whole = target === 'route' ? 'the route' : name;
    const description = phrases.size > MAX_PHRASES ? `${whole} has changed` : [...phrases].join(', ');
    const named = target === 'resource' ? variableOf(name) : literal(names.length > 1 ? names : name);

    const own = distinct(group.flatMap(({ entry }) => [...entry.comments]));
    const comments = isFirstOfVersion && comment ? [comment, ...own] : own;
    const code = { version: literal(value), description: literal(description), [target]: named, ...members };

    return [...comments.map((text) => `// ${text}`), ...linesOf(code, ',')];
}


function nextVersion({ api, version }: AppVersion): { value: unknown; comment?: string } {

    const { list } = api.versions;
    const next = list[list.indexOf(version) + 1];

    if (next) {
        return { value: next.value };
    }

    const value = typeof version.value === 'number' ? Math.floor(version.value) + 1 : 'NEXT';
    const cure = `add a version, ${literal(value)} here, to validVersions`;

    return { value, comment: `To finish: ${version.segment} has moved too, so ${cure}.` };
}
