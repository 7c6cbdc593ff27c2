// The conversion that undoes the differences of one resource, or of one route's query, payload or response

import { fieldText } from '../../diff/words';
import { mapOf } from '../../json';
import { bare, type Found, pairOf, rootOf, type Side } from '../found';
import { type End, type Guess, guessesOf, relativeField } from '../guesses';
import { groupsOf } from '../lists';
import { literal, type Members } from './code';
import { Entry } from './entry';
import { draftField } from './field';


/** Nothing if no conversion can undo them. */
export function draftConversion(entry: Entry, differences: Found[]): Members | undefined {

    const isInField = (found: Found): boolean => typeof topOf(found) === 'string';
    const inFields = differences.filter(isInField);
    const whole = differences.find((found) => !isInField(found) && found.source !== 'query');

    if (whole) {
        return draftWhole(entry, whole);
    }

    const guesses = agreed(guessesOf(inFields));
    const renames = guesses.filter(isAtTop);
    const moves = movesIn(guesses.filter((guess) => !isAtTop(guess)), inFields);

    const moved = new Set(moves.flatMap(({ before, after }) => [before.field[0], after.field[0]]));
    const newerNames = new Map(renames.map(({ before, after }) => [before.field[0], after.field[0]]));
    const nameOf = (found: Found): unknown => newerNames.get(topOf(found)) ?? topOf(found);

    const fields = groupsOf(inFields.filter((found) => !moved.has(topOf(found))), nameOf).flatMap((own) => {

        const name = String(nameOf(own[0]));
        const rename = renames.find(({ after }) => after.field[0] === name);
        const members = draftField(entry, name, own, rename);

        return members ? [[name, members] as const] : [];
    });

    const all = [...moves.map((move) => draftMove(entry, move)), ...fields];
    return all.length ? { fields: Object.fromEntries(all) } : undefined;
}


// A body that is a list or a plain value has no `fields`

function draftWhole(entry: Entry, found: Found): Members | undefined {

    const { source } = found;
    const sourceOf = (side: Side, by: Entry): string => by.joi(pairOf(found)[side], rootOf(found, side), `the ${source}`);

    // It may differ only in what cannot be written, or within a resource

    if (sourceOf('before', new Entry(entry.app)) === sourceOf('after', new Entry(entry.app))) {
        return undefined;
    }

    const converter = source === 'payload' ? 'an up' : 'a down';

    entry.phrases.add(`the ${source} has changed`);
    entry.comments.add(`To finish: give the ${source} ${converter}, if its values must be converted.`);

    return { was: sourceOf('before', entry) };
}


function draftMove(entry: Entry, { before, after }: Guess): [string, Members] {

    const [older, newer] = [fieldText(before.field), fieldText(after.field)];

    entry.phrases.add(`${older} is now ${newer}`);
    entry.comments.add(`A guess: "${older}" was moved to "${newer}".`);

    return [newer, { movedFrom: literal(older) }];
}


// Each operation gives its own guesses. Of those with one end in common, the first stands.

function agreed(guesses: Guess[]): Guess[] {

    const firstBy = (all: Guess[], side: 'before' | 'after'): Guess[] => {

        return groupsOf(all, (guess) => fieldText(guess[side].field)).map(([first]) => first);
    };

    return firstBy(firstBy(guesses, 'before'), 'after');
}


// Moves are drafted only if they are all that has happened to the fields that they touch, and dotted paths can name them

function movesIn(guesses: Guess[], differences: Found[]): Guess[] {

    const ends = guesses.flatMap(({ before, after }) => [before, after]);
    const paths = new Set(ends.map(({ field }) => fieldText(field)));
    const tops = new Set(ends.map(({ field }) => field[0]));

    const isDotted = ({ field }: End): boolean => field.every((step) => typeof step === 'string' && !step.includes('.'));

    const isExplained = (found: Found): boolean => {

        const side = found.kind === 'gone' ? 'before' : 'after';
        const path = fieldText(relativeField(found));
        const keys = [...mapOf(bare(pairOf(found)[side], found.schemas?.[side]).properties).keys()];

        return paths.has(path) || (keys.length > 0 && keys.every((key) => paths.has(`${path}.${key}`)));
    };

    const touched = differences.filter((found) => tops.has(topOf(found)));
    const areUnchanged = guesses.every(({ isSameShape }) => isSameShape);

    return areUnchanged && ends.every(isDotted) && touched.every(isExplained) ? guesses : [];
}


function isAtTop({ before, after }: Guess): boolean {

    return before.field.length === 1 && after.field.length === 1;
}


function topOf(found: Found): End['field'][number] | undefined {

    return relativeField(found)[0];
}
