// Compares `x-fill`: the values that the handler gets for fields that this version's requests leave out

import { canonical, type Json, mapOf, objectOf } from '../json';
import type { Change } from './types';


/** `changes` are the operation's others. A default that gives way to a fill of the same value, or the reverse, is no change. */
export function withFills(changes: Change[], before: Json, after: Json): Change[] {

    const [older, newer] = [mapOf(before['x-fill']), mapOf(after['x-fill'])];
    const swaps = new Map<Change, string>();

    for (const change of changes.filter(({ kind, source }) => kind === 'default' && source !== 'response')) {
        const sides = objectOf(change.schemas);
        const taken = (schema: unknown, fill: unknown): string => canonical('default' in objectOf(schema) ? objectOf(schema).default : fill);

        for (const name of [...older.keys(), ...newer.keys()].filter((each) => each.slice(each.indexOf('.') + 1) === change.field.at(-1))) {
            if (taken(sides.before, older.get(name)) === taken(sides.after, newer.get(name))) {
                swaps.set(change, name);
            }
        }
    }

    // A fill that is new comes with the change that needs it

    const changed = [...older.keys()].filter((name) => canonical(older.get(name)) !== canonical(newer.get(name)) && ![...swaps.values()].includes(name));

    return [...changes.filter((change) => !swaps.has(change)), ...changed.map((name): Change => {

        const common = { kind: 'other', source: 'operation', field: [], subject: `The fill of ${JSON.stringify(name)}` } as const;
        const was = canonical(older.get(name));

        return newer.has(name) ?
            { ...common, level: 'breaking', text: `has changed from ${was} to ${canonical(newer.get(name))}`, outcome: 'A request that leaves it out now means something else.' } :
            { ...common, level: 'review', text: `is no longer ${was}` };
    })];
}
