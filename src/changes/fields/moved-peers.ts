// A peer rule whose fields all move from one object to another goes with them. The route's schema holds to the others.

import * as Hoek from '@hapi/hoek';

import { draft } from '../../joi/draft';
import { mapOwnPaths } from '../../joi/references';
import { type Dependency, flagsOf, keyAt, type Schema } from '../../joi/schema';


/** Where a field stands in one version, if that is inside a nested object. */
export interface Place {
    readonly name: string;
    readonly path: readonly string[];

    /** Where it stands in the other. */
    readonly otherPath: readonly string[];

    /** Whether the change adds the object around it. */
    readonly isInAdded?: boolean;
}


type PathOf = (name: string) => readonly string[] | undefined;


export interface Entering {

    /** The form, less the rules. */
    readonly outer: Schema;

    /** The rules, as the nested object has them. */
    readonly inner: readonly Dependency[];

    /** Whether one of them fails if the object is absent. */
    readonly needsOne: boolean;
}


/** The rules of nested objects that are only about places, as the form would have them in the other version. */
export function peerRulesLeaving(form: Schema, places: readonly Place[]): Dependency[] {

    const holders = new Map(places.map(({ path }) => [path.slice(0, -1).join('.'), path.slice(0, -1)]));

    return [...holders].flatMap(([name, path]) => {

        const along = path.map((key, index) => keyAt(form, path.slice(0, index + 1)) as Schema);        // The form has each place
        const isRequired = along.every((holder) => flagsOf(holder).presence === 'required');

        const otherPaths = new Map(places.map((place) => [place.name, place.otherPath]));
        const otherPathOf: PathOf = (key) => otherPaths.get(`${name}.${key}`);

        const leaves = (rule: Dependency): boolean => namesIn(rule).every(otherPathOf) && (isRequired || !needsOne(rule));

        return renamed(along.at(-1) as Schema, leaves, otherPathOf);           // As above
    });
}


/** The rules of a form that are only about fields in the object that has `place`. */
export function peerRulesEntering(form: Schema, place: Place, places: readonly Place[]): Entering {

    const keys = new Map(places.filter(({ path }) => isBeside(path, place.path)).map(({ name, path }) => [name, path.slice(-1)]));

    const enters = (rule: Dependency): boolean => namesIn(rule).every((name) => keys.has(name));
    const inner = renamed(form, enters, (name) => keys.get(name));

    return { outer: withPeerRules(form, (rule) => !enters(rule)), inner, needsOne: inner.some(needsOne) };
}


export function withPeerRules(schema: Schema, keeps: (rule: Dependency) => boolean, more: readonly Dependency[] = []): Schema {

    const rules = [...schema.$_terms.dependencies?.filter(keeps) ?? [], ...more];
    const copy = draft(schema);

    copy.$_terms.dependencies = rules.length ? rules : null;
    return copy;
}


export function namesIn({ key, peers }: Dependency): string[] {

    return [...key ? [key] : [], ...peers].map(({ path }) => path.join('.'));
}


/** Whether two paths end in one object. */
export function isBeside(a: readonly string[], b: readonly string[]): boolean {

    return Hoek.deepEqual(a.slice(0, -1), b.slice(0, -1));
}


function renamed(schema: Schema, picks: (rule: Dependency) => boolean, pathOf: PathOf): Dependency[] {

    const rename = (path: string[]): string[] => [...pathOf(path.join('.')) ?? path];
    return mapOwnPaths(withPeerRules(schema, picks), { rename }).$_terms.dependencies ?? [];
}


function needsOne({ rel }: Dependency): boolean {

    return rel === 'or' || rel === 'xor';
}
