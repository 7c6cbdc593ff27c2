// `movedFrom`, in a schema. A field in a nested object is first made a key of the form itself, under its dotted path. The
// other kinds then see a plain field, and rename it. Last, it is put where its older path says.

import * as Hoek from '@hapi/hoek';

import { withFlag, withKeys } from '../../joi/draft';
import { withNewKeys } from '../../joi/ids';
import { withDirectReferences, withoutOuterReferences } from '../../joi/references';
import { allowedOf, flagsOf, isObjectSchema, type Key, keyAt, type Schema } from '../../joi/schema';
import type { Conversion, Field } from '../../model/changes';
import { isKeyless, type KeyMark, mark, type Undone, undoneIn } from '../schemas/marks';
import { isBeside, namesIn, peerRulesEntering, peerRulesLeaving, type Place, withPeerRules } from './moved-peers';


const HAS_MOVES = Object.freeze({ [Symbol('hapi-apiv moves')]: true });

const CURE = 'Declare what became of that field too, in this change or a later one';


/** A form, and the marks of its keys. */
export interface Marked {
    readonly schema: Schema;
    readonly marks: ReadonlyMap<string, KeyMark>;
}


interface Editing {
    readonly conversion: Conversion;
    readonly edit: (holder: Marked, key: string) => Marked;

    /** Whether the objects on the way become required. */
    readonly isRequired?: boolean;

    /** Whether one that is made takes any key. */
    readonly isOpen?: boolean;
}


export function newerPlaces(fields: readonly Field[]): Place[] {

    const nested = fields.filter(({ path }) => path.length > 1);
    const isAdded = (holder: string | undefined): boolean => fields.some(({ name, added }) => added && name === holder);

    return nested.map(({ name, path, olderPath }) => ({ name, path, otherPath: olderPath, isInAdded: isAdded(path[0]) }));
}


export function olderPlaces(fields: readonly Field[]): Place[] {

    const nested = fields.filter(({ olderPath }) => olderPath.length > 1);
    return nested.map(({ olderName, path, olderPath }) => ({ name: olderName, path: olderPath, otherPath: path }));
}


/** Makes each place a key of the form. An object that this leaves with no keys goes. */
export function flatten(form: Marked, places: readonly Place[], conversion: Conversion): Marked {

    const present = places.filter(({ path }) => keyAt(form.schema, path));
    let flat = form;

    for (const place of present) {
        const left = editAlong(flat, place.path, { conversion, edit: withoutField });
        flat = withKey(left, place.name, flatField(form.schema, place, conversion), markAt(form, place.path));
    }

    return { ...flat, schema: withPeerRules(flat.schema, () => true, peerRulesLeaving(form.schema, present)) };
}


/** `flatten`, for a form that has its marks in it. */
export function flatForm(form: Schema, places: readonly Place[], conversion: Conversion): Schema {

    if (!places.length) {
        return form;
    }

    const undone = undoneOf(form, conversion);
    const { schema, marks } = flatten({ schema: form, marks: undone.keys }, places, conversion);

    return mark(schema, { ...undone, keys: marks });
}


/** The reverse of `flatten`. An object is made where there is none, which takes any key if the form `isOpen`. */
export function nest(flat: Marked, places: readonly Place[], conversion: Conversion, isOpen: boolean): Marked {

    let form = flat;

    for (const place of places) {
        const { name, path, otherPath } = place;

        const schema = keyAt(flat.schema, [name]);
        if (!schema) {
            continue;
        }

        const { outer, inner, needsOne } = peerRulesEntering(form.schema, place, places);

        const edit = (holder: Marked, key: string): Marked => {

            Hoek.assert(!keyAt(holder.schema, [key]), inUse(otherPath.join('.'), name));

            const moved = { ...flat.marks.get(name) as KeyMark, isMoved: true };        // Each field that has been undone has one
            return withKey({ ...holder, schema: withPeerRules(holder.schema, () => true, inner) }, key, schema, moved);
        };

        const left = withoutKey({ ...form, schema: outer }, name);
        form = editAlong(left, path, { conversion, edit, isOpen, isRequired: needsOne || flagsOf(schema).presence === 'required' });
    }

    return form;
}


export function inUse(name: string, olderName: string): string {

    return `"${name}" cannot be moved from "${olderName}", a name that is in use. ${CURE}`;
}


/** Whether a field has been moved into or out of an object, in the changes that have been undone. */
export function hasMoves(schema: Schema): boolean {

    return schema.$_terms.metas.includes(HAS_MOVES);
}


// Edits the object that has a path's last key, and puts it back

function editAlong(form: Marked, path: readonly string[], editing: Editing): Marked {

    const { conversion, edit, isRequired, isOpen } = editing;
    const [key = '', ...rest] = path;

    if (!rest.length) {
        return edit(form, key);
    }

    const existing = keyAt(form.schema, [key]) ?? form.schema.$_root.object(isOpen ? undefined : {});
    Hoek.assert(isObjectSchema(existing), `no field can be moved from "${path.join('.')}", as "${key}" is no object. ${CURE}`);

    const undone = undoneOf(existing, conversion);
    const { schema, marks } = editAlong({ schema: existing, marks: undone.keys }, rest, editing);

    if (!schema.$_terms.keys?.length && !schema.$_terms.patterns && !undone.isKeyless) {
        return withoutField(form, key);
    }

    const direct = withDirectReferences(schema, key);
    const holder = mark(isRequired ? withFlag(direct, 'presence', 'required') : direct, { ...undone, keys: marks });

    holder.$_terms.metas.push(HAS_MOVES);
    return withKey(form, key, holder, { newestPath: [key], ...form.marks.get(key), holdsMoved: true });
}


function undoneOf(form: Schema, conversion: Conversion): Undone {

    return undoneIn(form) ?? { conversion, keys: new Map(), isKeyless: isKeyless(form) };
}


function withKey(form: Marked, name: string, schema: Schema, keyMark: KeyMark): Marked {

    const { keys, patterns } = form.schema.$_terms;

    // One that names no key takes any, and must go on doing so

    const open = keys ?? patterns ? form.schema : withFlag(form.schema, 'unknown', true);
    const others = keys?.filter(({ key }) => key !== name) ?? [];

    return { schema: withNewKeys(open, [...others, { key: name, schema }]), marks: new Map(form.marks).set(name, keyMark) };
}


function withoutField(form: Marked, name: string): Marked {

    return withoutKey({ ...form, schema: withPeerRules(form.schema, (rule) => !namesIn(rule).includes(name)) }, name);
}


function withoutKey({ schema, marks }: Marked, name: string): Marked {

    const keys = schema.$_terms.keys as Key[];          // It has that one
    const others = keys.filter(({ key }) => key !== name);

    return { schema: withKeys(schema, others), marks: new Map([...marks].filter(([key]) => key !== name)) };
}


// A field is there only if the objects around it are

function flatField(form: Schema, { name, path }: Place, { fields }: Conversion): Schema {

    const own = fields.find((each) => each.name === name && each.path === path);
    let field = keyAt(form, path) as Schema;            // flatten() has checked

    field = own ? withOwnSiblings(field, own, fields) : field;

    for (const holder of path.slice(1).map((key, index) => keyAt(form, path.slice(0, index + 1)) as Schema)) {
        const { presence, result } = flagsOf(holder);
        const mayLack = presence !== 'required' || allowedOf(holder).length > 0;

        if (presence === 'forbidden' || (mayLack && flagsOf(field).presence === 'required')) {
            field = withFlag(field, 'presence', presence === 'forbidden' ? presence : undefined);
        }

        field = withFlag(field, 'result', result === 'strip' ? result : flagsOf(field).result);
    }

    return field;
}


/** A field's references stay only if they name fields that move along with it. The route's schema holds to them all the same. */
export function withOwnSiblings(schema: Schema, { path, olderPath }: Field, fields: readonly Field[]): Schema {

    const siblings = fields.filter((other) => isBeside(other.path, path) && isBeside(other.olderPath, olderPath));

    return withoutOuterReferences(schema, (name) => siblings.find((other) => other.path.at(-1) === name)?.olderPath.at(-1));
}


// What is known of a nested field, with its newest path from the form

function markAt(form: Marked, path: readonly string[]): KeyMark {

    let { schema, marks }: { schema: Schema; marks: Marked['marks'] | undefined } = form;
    let found: KeyMark = { newestPath: [] };

    for (const key of path) {
        const own: KeyMark = marks?.get(key) ?? { newestPath: [key] };
        const newestPath = own.isMoved ? own.newestPath : [...found.newestPath, ...own.newestPath];

        schema = keyAt(schema, [key]) as Schema;        // flatten() has checked
        marks = undoneIn(schema)?.keys;

        // What is in a removed object is removed with it

        const around = found.cover?.removed ? { ...found.cover, given: schema } : undefined;
        found = { ...own, newestPath, cover: own.cover ?? around };
    }

    return { ...found, isMoved: false };
}
