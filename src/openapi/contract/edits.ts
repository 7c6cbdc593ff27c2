// One edit to a schema shows as a difference in every operation and version that has it. This finds the edits again.

import { idOf } from '../diff';
import { canonical } from '../json';
import { type Found, isTurn, unversioned } from './found';
import { guessesOf, relativeField } from './guesses';
import { type Group, groupsOf } from './lists';


export interface Edit {

    /** Accepts all of its differences. An edit with only one has that one's id. */
    readonly id: string;

    /** The worst first. */
    readonly differences: Group<Found>;
}


const RANKS = { breaking: 0, review: 1, safe: 2 };


/** The worst first. */
export function editsOf(differences: readonly Found[]): Edit[] {

    const sets = new DisjointSets<Found>();
    const guesses = guessesOf(differences.filter((found) => !isTurn(found)));

    const links = [
        ...groupsOf(differences, sameElsewhere),
        ...groupsOf(differences.filter(({ field }) => field.length), sameField),
        ...guesses.map(({ before, after }): Group<Found> => [before.found, after.found])
    ];

    for (const [first, ...others] of links) {
        others.forEach((other) => sets.join(first, other));
    }

    // What is gone tells most

    const rankOf = ({ level, kind }: Found): number => 2 * RANKS[level] + Number(kind !== 'gone');
    const worstFirst = differences.toSorted((a, b) => rankOf(a) - rankOf(b));

    return groupsOf(worstFirst, (found) => sets.find(found)).map((group) => {

        const id = group.length === 1 ? group[0].id : idOf(...group.map((found) => found.id).sort());
        return { id, differences: group };
    });
}


/** The resource or other component that holds a difference. Its forms are numbered: `user`, `user_2`. */
export function holderOf({ component }: Found): string | undefined {

    return component?.name.replace(/_\d+$/, '');
}


// What a difference has in common with the same one in another operation or version

function sameElsewhere(found: Found): string {

    const { source, field, subject, text } = found;
    const holder = holderOf(found);

    if (holder !== undefined) {
        return canonical({ holder, field: relativeField(found), text });
    }

    // A schema with no name may be a body in one place, and an item of a list in another

    if (field.length) {
        const isInBody = source === 'payload' || source === 'response';
        const key = field.findLast((step) => typeof step === 'string');

        return canonical({ source: isInBody ? 'body' : source, key, text });
    }

    // The routes of one collection come and go together

    return canonical({ subject, text, collection: isTurn(found) ? unversioned(found).replace(/\/\{.*/, '') : undefined });
}


// As with a field that is new, and required

function sameField({ of, method, path, source, status, field }: Found): string {

    return canonical([of.version, method, path, source, status, field]);
}


class DisjointSets<T> {

    readonly #parents = new Map<T, T>();

    /** The item that stands for the set of `item`. */
    find(item: T): T {

        let root = item;
        let parent = this.#parents.get(root);

        while (parent !== undefined) {
            root = parent;
            parent = this.#parents.get(root);
        }

        if (root !== item) {
            this.#parents.set(item, root);
        }

        return root;
    }

    join(a: T, b: T): void {

        const [ours, theirs] = [this.find(a), this.find(b)];

        if (ours !== theirs) {
            this.#parents.set(theirs, ours);
        }
    }
}
