// Compares `x-fill`: the values that the handler gets for fields that this version's requests leave out

import { canonical, type Json, mapOf, objectOf } from '../json';
import type { Change } from './types';
import { MEANS_OTHER } from './words';


/**
 * `changes` are the operation's others. A default that gives way to a fill of the same value, or the reverse, is no change.
 * Nor is a fill that is new, as it comes with the change that needs it.
 */
export function withFills(changes: Change[], before: Json, after: Json): Change[] {

    const [older, newer] = [mapOf(before['x-fill']), mapOf(after['x-fill'])];
    const swaps = new Map<Change, string>();

    for (const change of changes.filter(({ kind, source }) => kind === 'default' && source !== 'response')) {
        const schemas = objectOf(change.schemas);
        const names = [...older.keys(), ...newer.keys()].filter((name) => name.slice(name.indexOf('.') + 1) === change.field.at(-1));
        const swapped = names.find((name) => takenBy(schemas.before, older.get(name)) === takenBy(schemas.after, newer.get(name)));

        if (swapped) {
            swaps.set(change, swapped);
        }
    }

    const others = [...older].filter(([name]) => ![...swaps.values()].includes(name));

    return [
        ...changes.filter((change) => !swaps.has(change)),
        ...others.flatMap(([name, fill]) => compareFill(name, fill, newer.get(name)))
    ];
}


// What a field that is left out gets

function takenBy(schema: unknown, fill: unknown): string {

    const { default: given = fill } = objectOf(schema);
    return canonical(given);
}


function compareFill(name: string, before: unknown, after: unknown): Change[] {

    const [a, b] = [canonical(before), canonical(after)];
    const common = { kind: 'other', source: 'operation', field: [], subject: `The fill of ${JSON.stringify(name)}` } as const;

    if (after === undefined) {
        return [{ ...common, level: 'review', text: `is no longer ${a}` }];
    }

    return a === b ? [] : [{ ...common, level: 'breaking', text: `has changed from ${a} to ${b}`, outcome: MEANS_OTHER }];
}
