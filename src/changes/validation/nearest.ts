// Which branch of a union a value is meant for, when none takes it

import { allowedOf, flagsOf, type Report, type Schema, type State } from '../../joi/schema';
import type { Visit } from '../../joi/visit';
import { isContainer, own } from '../values/data';


/** Whether a fault at a path in a visit's value says nothing against a branch. */
export type IsExcused = (visit: Visit, path: State['path']) => boolean;


/** `faults` has null for a branch that is out of the question. So is one of another type than the value. */
export function nearest(faults: readonly (Report[] | null)[], visit: Visit, isExcused: IsExcused = () => false): number | undefined {

    const depth = visit.state.path.length;

    const ranked = faults.flatMap((reports, index) => {

        if (!reports?.every((report) => isOfType(report, visit))) {
            return [];
        }

        const counted = reports.filter(({ path = [] }) => !isExcused(visit, path.slice(depth)));
        const missing = counted.filter(({ code }) => code === 'any.required');

        // A missing key says a little more against a branch than any other fault, and another's tag says most

        const tags = counted.filter((report) => isWrongTag(report, depth)).length;
        return { index, tags, places: countPlaces(counted, depth) + countPlaces(missing, depth) / 2 };
    });

    return ranked.sort((a, b) => a.tags - b.tags || a.places - b.places)[0]?.index;
}


function isOfType({ code = '', path }: Report, { state, input }: Visit): boolean {

    const refusesAll = code.endsWith('.base') || code === 'alternatives.types' || code === 'any.unknown';
    return path?.length !== state.path.length || !(refusesAll || (code === 'any.only' && isContainer(input)));
}


/** A tag is a key with one valid value, such as `type: 'card'`. */
export function hasTagOf(value: unknown, { $_terms: { keys } }: Schema): boolean {

    const tags = (keys ?? []).filter(({ schema }) => flagsOf(schema).only && allowedOf(schema).length === 1);
    return isContainer(value) && tags.some(({ key, schema }) => allowedOf(schema).includes(own(value, key)));
}


function isWrongTag({ code, path, local }: Report, depth: number): boolean {

    return code === 'any.only' && path?.length === depth + 1 && local?.valids?.length === 1;
}


// How many of the value's keys or items are at fault

function countPlaces(reports: readonly Report[], depth: number): number {

    return new Set(reports.map((report) => report.path?.[depth] ?? report)).size;
}
