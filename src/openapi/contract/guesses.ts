// To the differ, one thing is gone and another is new. These guess which of them are the same thing, renamed or moved.

import type { Pair } from '../diff/documents';
import type { Step } from '../diff/types';
import { fieldText } from '../diff/words';
import { canonical, mapOf } from '../json';
import { bare, type Found, operationOf, pairOf, type Side } from './found';
import { type Group, groupsOf } from './lists';


/** One end of a guess. */
export interface End {
    readonly found: Found;

    /** Of a field: the difference's own, or a key within it. From the nearest component, if there is one. */
    readonly field: readonly Step[];

    readonly name: string;

    /** The field's schema, or what an operation takes and gives. */
    readonly shape: unknown;
}

export interface Guess {
    readonly kind: 'field' | 'operation' | 'status';
    readonly before: End;
    readonly after: End;
    readonly isSameShape: boolean;
}


// Among more, a guess is worth little, and their number grows with the square

const MAX_PAIRS = 2500;


export function guessesOf(differences: readonly Found[]): Guess[] {

    const turns = differences.filter(({ kind, source }) => (kind === 'gone' || kind === 'new') && source !== 'version');
    return groupsOf(turns, scopeOf).flatMap(guessWithin);
}


export function relativeField({ component, field }: Found): readonly Step[] {

    return component?.field ?? field;
}


// Where the two ends of a guess must both be

function scopeOf({ of, method, path, source, status, field, component }: Found): string {

    if (source === 'operation') {
        return of.version;
    }

    const isSuccess = Number(status?.[0]) < 4;
    return canonical([of.version, method, path, source, field.length ? [status, component?.name] : isSuccess]);
}


function guessWithin(turns: Group<Found>): Guess[] {

    const [first] = turns;
    const kind = first.source === 'operation' ? 'operation' : first.field.length ? 'field' : 'status';
    const pair = pairOf(first);

    const gone = turns.filter((found) => found.kind === 'gone');
    const added = turns.filter((found) => found.kind === 'new');
    const isOnlyPair = gone.length === 1 && added.length === 1;

    if (gone.length * added.length > MAX_PAIRS) {
        return [];
    }

    const befores = gone.flatMap((found) => endsOf(found, kind, 'before'));
    const afters = added.flatMap((found) => endsOf(found, kind, 'after'));

    const candidates = befores.flatMap((before) => {

        return afters.map((after): Guess => ({ kind, before, after, isSameShape: pair.isSame(before.shape, after.shape) }));
    });

    const likely = candidates.filter((guess) => isLikely(guess, isOnlyPair, pair));
    const ranked = likely.map((guess) => ({ guess, rank: rankOf(guess) }));
    const guesses: Guess[] = [];

    for (const { guess } of ranked.sort((a, b) => b.rank - a.rank)) {
        if (!guesses.some(({ before, after }) => overlap(before, guess.before) || overlap(after, guess.after))) {
            guesses.push(guess);
        }
    }

    return guesses;
}


// A field may also have moved out of an object that is gone, or into one that is new

function endsOf(found: Found, kind: Guess['kind'], side: Side): End[] {

    if (kind === 'status') {
        return [{ found, field: [], name: String(found.status), shape: undefined }];
    }

    if (kind === 'operation') {
        const { parameters, requestBody, responses } = operationOf(found, side);
        const name = String(found.path.split(`/${found.of.version}/`).at(-1));        // Without what all paths start with

        return [{ found, field: [], name, shape: [parameters, requestBody, responses] }];
    }

    const field = relativeField(found);
    const shape = found.schemas?.[side];
    const keys = [...mapOf(bare(pairOf(found)[side], shape).properties)];

    return [
        { found, field, name: fieldText(field.slice(-1)), shape },
        ...keys.map(([key, inner]) => ({ found, field: [...field, key], name: key, shape: inner }))
    ];
}


function isLikely(guess: Guess, isOnlyPair: boolean, pair: Pair): boolean {

    const { kind, before, after, isSameShape } = guess;

    // Operations with no schemas are all alike, so the name must say something too

    if (kind === 'operation') {
        const [a, b] = [before, after].map(({ name }) => name.match(/\{[^}]*\}/g)?.length);
        return a === b && isSameShape && (isOnlyPair || likeness(before.name, after.name) > 0.5);
    }

    const isSameType = bare(pair.before, before.shape).type === bare(pair.after, after.shape).type;
    return isSameShape || (isOnlyPair && isSameType && isRename(guess));
}


/** Whether a field stays in its object. */
export function isRename({ before, after }: Guess): boolean {

    return canonical(before.field.slice(0, -1)) === canonical(after.field.slice(0, -1));
}


// An unchanged schema counts most, then a rename before a move, then like names

function rankOf(guess: Guess): number {

    return 4 * Number(guess.isSameShape) + 2 * Number(isRename(guess)) + likeness(guess.before.name, guess.after.name);
}


// The share of pairs of letters that two names have in common, from 0 to 1

function likeness(a: string, b: string): number {

    const pairsOf = (name: string): Set<string> => {

        return new Set([...name.slice(1)].map((char, index) => `${name[index]}${char}`.toLowerCase()));
    };

    const [ours, theirs] = [pairsOf(a), pairsOf(b)];

    return 2 * [...ours].filter((each) => theirs.has(each)).length / Math.max(ours.size + theirs.size, 1);
}


// Two keys of one object can each be an end, but not beside the object itself

function overlap(a: End, b: End): boolean {

    return a.found === b.found && (a === b || a.field.length !== b.field.length);
}
