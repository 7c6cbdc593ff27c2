// What clients were told of how long a version or an operation lasts

import { type Json, mapOf, objectOf } from '../json';
import type { Document, Pair } from './documents';
import type { Change, Finding } from './types';


const NO_NOTICE = 'Clients get less notice than they were promised.';
const NO_PROMISE = 'It was released, and a preview may change or go at any time.';


export function hasPassed(date: unknown): boolean {

    return Date.parse(String(date)) <= Date.now();
}


/** `preview`, `sunset` and `retires`. Format 1 has a sunset only for a version that retires, and on operations. */
export function lifeOf({ root, format }: Document): Json {

    const life = objectOf(root['x-apiv']);

    if (format !== 1) {
        return life;
    }

    const operations = [...mapOf(root.paths).values()].flatMap((item) => [...mapOf(item).values()]);
    const sunsets = operations.map((operation) => objectOf(operation)['x-sunset']);
    const { retires: sunset = sunsets.includes(undefined) ? undefined : sunsets.sort().at(-1) } = life;

    return { ...life, sunset };
}


/** Of the version, and of it in any API where it has a life of its own. */
export function compareLives(pair: Pair, before: Json, after: Json): Change[] {

    const [older, newer] = [mapOf(before.apis), mapOf(after.apis)];
    const ownIn = (apis: Map<string, unknown>, base: string): unknown => objectOf(apis.get(base)).life;
    const bases = [...older.keys()].filter((base) => newer.has(base) && (ownIn(older, base) ?? ownIn(newer, base)));

    const told = (subject: string, a: unknown, b: unknown): Change[] => {

        return compareLife(objectOf(a), objectOf(b)).map((each) => ({ ...each, source: 'version', subject }));
    };

    return pair.before.format && pair.after.format ? [
        ...told('The version', before, after),
        ...bases.flatMap((base) => told(`The version at ${base}`, ownIn(older, base) ?? before, ownIn(newer, base) ?? after))
    ] : [];
}


/** A sunset that has passed is no promise any more, so it may move. */
export function compareSunsets(before: unknown, after: unknown): Finding[] {

    if (before === after || after === undefined) {
        return [];
    }

    if (before === undefined) {
        return [finding(hasPassed(after), `now has a sunset, at ${dateText(after)}`)];
    }

    const isEarlier = Date.parse(dateText(after)) < Date.parse(dateText(before));
    return [finding(isEarlier && !hasPassed(before), `has its sunset moved from ${dateText(before)} to ${dateText(after)}`)];
}


function compareLife(before: Json, after: Json): Finding[] {

    const findings = compareSunsets(before.sunset, after.sunset);

    if (Boolean(before.preview) !== Boolean(after.preview)) {
        findings.push(after.preview ? finding(true, 'is now a preview', NO_PROMISE) : finding(false, 'is no longer a preview'));
    }

    // The sunset is the notice, so only a change to that can take any away

    if (Boolean(before.retires) !== Boolean(after.retires)) {
        findings.push(finding(false, `${after.retires ? 'now' : 'no longer'} retires at its sunset`));
    }

    return findings;
}


function finding(isBreaking: boolean, text: string, outcome = NO_NOTICE): Finding {

    return { level: isBreaking ? 'breaking' : 'safe', kind: 'other', field: [], text, outcome };
}


function dateText(date: unknown): string {

    return String(date).replace('T00:00:00.000Z', '');
}
