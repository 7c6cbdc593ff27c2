// Converts a value along the visits that joi has made to it, which tell the branches that joi picked

import { isObject } from '../../joi/is-object';
import { flagsOf, preferencesOf, type Schema } from '../../joi/schema';
import type { Visit } from '../../joi/visit';
import { isContainer, own, setKey, toJson } from './data';
import { type Covering, WHOLE } from './notes';
import type { Run } from './run';
import { copyFor, isOfKind, type Walk } from './walk';


/** What the older schema leaves on the visit to a value that it has the say on. That value is taken as joi made it. */
interface Taken {

    /** In a request: the cover of the field, and that of the object that is its value. */
    field?: Covering | undefined;
    whole?: Covering | undefined;
}


type Container = Record<string, unknown>;


export class Follower {

    readonly #walk: Pick<Walk, 'isRequest' | 'at'>;
    readonly #run: Run;

    constructor(walk: Pick<Walk, 'isRequest' | 'at'>, run: Run) {

        this.#walk = walk;
        this.#run = run;
    }

    /** `value` is what joi was given or what it gave. `output` is the latter, once all `external` rules have run. */
    follow(root: Visit, value: unknown, output: unknown): unknown {

        const isTaken = hasTaken(root, value);
        return this.#convert([root], isTaken ? output : value, isTaken);
    }

    #convert(outermost: readonly Visit[], given: unknown, isTaken: boolean): unknown {

        const visits = visitsAt(outermost, given);
        const value = isTaken ? given : asJoiSawIt(visits, given);
        const json = this.#walk.isRequest ? value : toJson(value);
        const inner = isContainer(json) && visits.some(hasKeyedChild) ? this.#inside(visits, json, isTaken) : json;

        const schemas = visits.map(({ schema }) => schema).filter((schema) => isOfKind(schema, inner));
        const [{ schema, prefs }] = visits as [Visit];          // There is at least one
        const convert = this.#walk.at(schemas);
        const result = convert ? convert(inner, this.#run, preferencesOf(schema, prefs)) : inner;

        const covering = isTaken ? visits.map((visit) => takenIn(visit)?.whole).find(Boolean) : undefined;

        if (covering && isContainer(result)) {
            this.#run.notes.put(result, WHOLE, { covering });
        }

        return result === json && value === given ? given : result;
    }

    #inside(visits: readonly Visit[], container: Container, isInTaken: boolean): unknown {

        const groups = childrenByKey(visits, container);
        let copy: Container | undefined;

        for (const [key, children] of groups) {
            const [first] = children as [Visit];                // A group is never empty
            const item = own(container, key);

            const takes = !isInTaken && children.some((child) => hasTaken(child, item));
            const converted = this.#convert(children, takes ? outputOf(first) : item, takes || isInTaken);
            const covering = takenIn(first)?.field;

            if (converted === item && !covering) {
                continue;
            }

            copy ??= copyFor(container, this.#run, this.#walk.isRequest);

            // joi's own `rename` may have moved the value, and must not bring what was sent back over it

            const target = takes && !Array.isArray(container) ? String(first.key) : key;

            if (converted === undefined || target !== key) {
                delete copy[key];
            }

            if (converted !== undefined) {
                setKey(copy, target, converted);
            }

            if (covering) {
                this.#run.notes.put(copy, target, { covering, isUnsent: first.input === undefined });
            }
        }

        const result = copy ?? container;
        return this.#walk.isRequest && Array.isArray(result) ? withoutStripped(visits, result, groups) : result;
    }
}


export function take(visit: Visit, taken: Taken): void {

    visit.mark = { ...takenIn(visit), ...taken };
}


function takenIn(visit: Visit): Taken | undefined {

    return visit.mark as Taken | undefined;         // No other is left on a visit
}


function hasTaken(visit: Visit, value: unknown): boolean {

    return visit.mark !== undefined || visit.children.some((child) => isSameValue(child, value) && hasTaken(child, value));
}


function outputOf({ holder, key }: Visit): unknown {

    return (holder as Container)[String(key)];          // A value with a key has a parent
}


// Visits, and those to the same value under them, innermost first: to a branch, a link's target, or a `single` item

function visitsAt(visits: readonly Visit[], value: unknown, found: Visit[] = []): Visit[] {

    for (const visit of visits) {
        const [first] = visit.children;

        if (first && isSameValue(first, value)) {           // Then so are the others
            visitsAt(visit.children, value, found);
        }

        found.push(visit);
    }

    return found;
}


function hasKeyedChild({ children: [first], input }: Visit): boolean {

    return first ? first.key !== undefined : Array.isArray(input);      // joi may have stripped every item
}


function isSameValue({ key }: Visit, value: unknown): boolean {

    return key === undefined || (typeof key === 'object' && !Array.isArray(value));
}


// joi makes an object of an absent value that has `default()`, and an extension may make one of text

function asJoiSawIt(visits: readonly Visit[], value: unknown): unknown {

    if (typeof value === 'string') {
        return visits.map(({ coerced }) => coerced).find(isContainer) ?? value;
    }

    const [{ schema, output }] = visits as [Visit];             // There is at least one
    return !isContainer(value) && typeof flagsOf(schema).default === 'symbol' && isObject(output) ? {} : value;
}


// The visits to what is in a container, by its own keys. Those are not joi's if it has sorted, stripped or renamed.

function childrenByKey(visits: readonly Visit[], container: Container): Map<string, Visit[]> {

    const groups = new Map<string, Visit[]>();

    for (const visit of visits) {
        const children = visit.children.filter((child) => !isSameValue(child, container));
        const isInPlace = children.every((child) => isFor(child, own(container, String(child.key))));
        const keyOf = isInPlace ? undefined : finder(visit.schema, container);

        for (const child of children) {
            const key = keyOf?.(child) ?? String(child.key);
            const group = groups.get(key);

            groups.set(key, group ? [...group, child] : [child]);
        }
    }

    return groups;
}


function isFor({ input, output }: Visit, value: unknown): boolean {

    return value === input || value === output;
}


// Finds where a visit's value stands, by the value itself. Each place is given once.

function finder(schema: Schema, container: Container): (child: Visit) => string | undefined {

    const isRenamed = (key: string): boolean => {

        return (schema.$_terms.renames ?? []).some(({ from }) => (typeof from === 'string' ? from === key : from.test(key)));
    };

    const isList = Array.isArray(container);
    const places = new Map<unknown, string[]>();

    for (const key of Object.keys(container).filter((each) => isList || isRenamed(each)).reverse()) {
        const keys = places.get(container[key]) ?? [];

        keys.push(key);
        places.set(container[key], keys);
    }

    return (child) => {

        if (!isList && isFor(child, own(container, String(child.key)))) {
            return undefined;
        }

        return places.get(child.input)?.pop() ?? places.get(child.output)?.pop();
    };
}


// With `stripUnknown.arrays`, joi drops the items that the older schema refuses. They must not go on as they came.

function withoutStripped(visits: readonly Visit[], items: unknown[], visited: ReadonlyMap<string, unknown>): unknown[] {

    const hasShrunk = visits.some(({ output }) => Array.isArray(output) && output.length < items.length);
    return hasShrunk ? items.filter((item, index) => visited.has(String(index))) : items;
}
