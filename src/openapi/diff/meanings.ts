// Compares the tables of `x-apiv.meanings`. What they harm is the clients of the versions before the document's own.

import { canonical, listOf, mapOf } from '../json';
import type { Change } from './types';


const SWAPPED = 'What a client of an older version sends or gets now means something else, so undo the edit to the change.';
const UNKNOWN = 'Whether that harms the clients of older versions cannot be told.';


/** Of one API. A row that is new is no difference, as it comes with the edit that needs it. */
export function compareMeanings(before: unknown, after: unknown): Change[] {

    const tables = mapOf(after);
    return [...mapOf(before)].flatMap(([table, rows]) => compareTable(table, rowsOf(rows), rowsOf(tables.get(table))));
}


function compareTable(table: string, before: Map<string, unknown[]>, after: Map<string, unknown[]>): Change[] {

    const [known, kept] = [[...before.values()].flat(), [...after.values()].flat()];

    return [...before].flatMap(([older, was]): Change[] => {

        const now = after.get(older) ?? [];
        const lost = was.filter((newer) => !now.includes(newer));
        const hasOtherFirst = was[0] !== now[0] && !table.startsWith('status');        // Only a request gets the first

        if (!lost.length && !hasOtherFirst) {
            return [];
        }

        // A newer one that has only come or gone may have been renamed in the app too

        const isSwapped = lost.some((newer) => kept.includes(newer)) || (hasOtherFirst && known.includes(now[0]));
        const text = now.length ? `now stands for ${listed(now)}, not ${listed(was)}` : `no longer stands for ${listed(was)}`;

        return [{
            level: isSwapped ? 'breaking' : 'review',
            kind: 'other',
            source: 'version',
            field: [],
            subject: `The older ${table.replace(/^\S+/, (kind) => `${kind} ${canonical(older)}`)}`,
            text,
            outcome: isSwapped ? SWAPPED : UNKNOWN
        }];
    });
}


function rowsOf(rows: unknown): Map<string, unknown[]> {

    return new Map([...mapOf(rows)].map(([older, newer]) => [older, listOf(newer)]));
}


function listed(values: unknown[]): string {

    return values.map(canonical).join(' and ');
}
