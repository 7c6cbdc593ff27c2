// The members of a change to one route

import { type Found, isTurn } from '../found';
import { guessesOf } from '../guesses';
import { literal, type Members } from './code';
import { draftConversion } from './conversion';
import type { Entry } from './entry';


/** `differences` are the route's own and, if it seems to be renamed, the one that its older name is gone. */
export function draftRoute(entry: Entry, differences: Found[]): Members {

    const turns = differences.filter(isTurn);
    const gone = turns.find(({ kind }) => kind === 'gone');

    if (turns.length) {
        return gone ? draftGone(entry, gone, turns.some(({ kind }) => kind === 'new')) : draftNew(entry);
    }

    const statuses = differences.filter(isOfStatus);
    const inParts = differences.filter((found) => !isOfStatus(found) && !(Number(found.status?.[0]) >= 4));
    const partOf = (source: string): Found[] => inParts.filter((found) => found.source === source);

    return {
        status: draftStatuses(entry, statuses),
        query: draftConversion(entry, partOf('query')),
        payload: draftConversion(entry, partOf('payload')),
        response: draftConversion(entry, partOf('response'))
    };
}


function isOfStatus({ source, kind, field }: Found): boolean {

    return source === 'response' && !field.length && (kind === 'gone' || kind === 'new');
}


function draftNew(entry: Entry): Members {

    entry.phrases.add('the route is new');
    return { added: 'true' };
}


function draftGone(entry: Entry, gone: Found, isRenamed: boolean): Members {

    const name = entry.app.routeOf(gone);

    if (isRenamed) {
        entry.phrases.add(`${name} has a new name`);
        entry.comments.add(`A guess: the route was renamed from ${name}.`);
        return { renamedFrom: literal(name) };
    }

    entry.phrases.add('the route is gone');
    entry.comments.add('To finish: put the route back. This change hides it from newer versions.');
    return { removed: 'true' };
}


function draftStatuses(entry: Entry, differences: Found[]): Members | undefined {

    const pairs = guessesOf(differences).map(({ before, after }) => [after.name, before.name] as const);

    for (const [newer, older] of pairs) {
        entry.phrases.add(`${older} is now ${newer}`);
        entry.comments.add(`A guess: the status ${newer} has taken the place of ${older}.`);
    }

    return pairs.length ? Object.fromEntries(pairs) : undefined;
}
