// The route's schema has the newest names. Its errors are given the client's.

import { resourcesOf } from '../../joi/schema';
import type { Visit } from '../../joi/visit';
import type { Conversion } from '../../model/changes';
import { fieldAtStart } from '../schemas/paths';


type Path = readonly (string | number)[];

/** One of a joi error's `details`. */
interface Detail {
    message: string;
    path: Path;
    readonly type: string;
    context?: { label?: string; key?: string | number };
}

type Refusal = Error & { details?: Detail[] };


export interface Naming {

    /** A path in the newest shape, as the client's version has it. */
    olderPath(path: Path): Path;

    /** What the older schema says against the value in the client's shape, if anything. */
    olderError(): Error | undefined;

    readonly hasMoves?: boolean;
}


/** The older schema has the better words for any fault that it sees too: it names the peers and references rightly as well. */
export function inClientTerms(err: unknown, naming: Naming): unknown {

    if (!(err instanceof Error)) {
        return err;
    }

    const { details }: Refusal = err;
    const older: Refusal | undefined = naming.olderError();

    if (!Array.isArray(details)) {
        return older ?? withOlderSuffix(err, naming);
    }

    const byFault = new Map(older?.details?.map((detail) => [faultOf(detail.type, detail.path), detail]));

    // After a move, the client's version has the fault in another object

    const elsewhere = ({ type }: Detail): Detail | undefined => older?.details?.find((detail) => naming.hasMoves && detail.type === type);

    const renamed = details.map((detail) => {

        const path = naming.olderPath(detail.path);
        return byFault.get(faultOf(detail.type, path)) ?? elsewhere(detail) ?? withPath(detail, path);
    });

    if (renamed.every((detail, index) => detail === details[index])) {
        return err;
    }

    return Object.assign(err, { details: renamed, message: [...new Set(renamed.map(({ message }) => message))].join('. ') });
}


/** `conversions` are those that the client lacks, newest first. `root` tells which resources stand along a path. */
export function pathNamer(root: Visit | undefined, conversions: readonly Conversion[]): (path: Path) => Path {

    const childrenOf = byKey();

    return (path) => {

        let visits = root ? [root] : [];

        const keys = path.map((key, depth): Key => {

            const here = visits.flatMap((visit) => withSameValue(visit));

            visits = here.flatMap((visit) => childrenOf(visit).get(String(key)) ?? []);
            return { key, resources: here.flatMap(({ schema }) => resourcesOf(schema)), isAtRoot: depth === 0 };
        });

        return conversions.reduce(olderKeys, keys).map(({ key }) => key);
    };
}


/** One of a path's keys, and what its object is. */
interface Key {
    readonly key: string | number;
    readonly resources: readonly string[];
    readonly isAtRoot: boolean;
}


function olderKeys(keys: readonly Key[], conversion: Conversion): Key[] {

    const { resource } = conversion.change;
    const path = keys.map(({ key }) => key);
    const older: Key[] = [];

    for (let i = 0; i < keys.length; ++i) {
        const first = keys[i] as Key;           // It is in range
        const applies = resource ? first.resources.includes(resource.name) : first.isAtRoot;
        const field = applies ? fieldAtStart(conversion, path.slice(i)) : undefined;
        const [key = first.key, ...nested] = field?.olderPath ?? [];

        older.push({ ...first, key }, ...nested.map((name) => ({ key: name, resources: [], isAtRoot: false })));
        i += field ? field.path.length - 1 : 0;
    }

    return older;
}


function withSameValue(visit: Visit): Visit[] {

    const [first] = visit.children;
    const same = first && typeof first.key !== 'string' && typeof first.key !== 'number' ? visit.children : [];

    return [visit, ...same.flatMap(withSameValue)];
}


// There may be an error for each of thousands of items

function byKey(): (visit: Visit) => Map<string, Visit> {

    const known = new Map<Visit, Map<string, Visit>>();

    return (visit) => {

        const children = known.get(visit) ?? new Map(visit.children.map((child) => [String(child.key), child]));

        known.set(visit, children);
        return children;
    };
}


function faultOf(type: string, path: Path): string {

    return JSON.stringify([type, path]);
}


// A label is the whole path or its last key, unless the app has given one of its own

function withPath(detail: Detail, path: Path): Detail {

    if (faultOf('', path) === faultOf('', detail.path)) {
        return detail;
    }

    const { label = '' } = detail.context ?? {};
    const labels = new Map([[labelOf(detail.path.slice(-1)), labelOf(path.slice(-1))], [labelOf(detail.path), labelOf(path)]]);
    const olderLabel = labels.get(label) ?? label;
    const message = replaceWord(detail.message, label, olderLabel);

    return { ...detail, message, path, context: { ...detail.context, label: olderLabel, key: path.at(-1) } };
}


// joi ends the message of an error that an `external` throws with the field's label, in brackets

function withOlderSuffix(err: Error, naming: Naming): Error {

    const [suffix = '', label] = / \(([^()]+)\)$/.exec(err.message) ?? [];

    if (label) {
        const keys = label.split(/[.[\]]+/).filter(Boolean).map((key) => (/^\d+$/.test(key) ? Number(key) : key));

        if (labelOf(keys) === label) {
            err.message = `${err.message.slice(0, -suffix.length)} (${labelOf(naming.olderPath(keys))})`;
        }
    }

    return err;
}


function labelOf(path: Path): string {

    return path.map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${key}`)).join('');
}


function replaceWord(text: string, word: string, replacement: string): string {

    for (let i = text.indexOf(word); word && i >= 0; i = text.indexOf(word, i + 1)) {
        const [before, after] = [text.slice(0, i), text.slice(i + word.length)];

        if (!/\w$/.test(before.slice(-1)) && !/^\w/.test(after)) {
            return before + replacement + after;
        }
    }

    return text;
}
