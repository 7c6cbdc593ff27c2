// `movedFrom`, in a schema. A field in a nested object is first made a key of the form itself, under its dotted path. The
// other kinds then see a plain field, and rename it. Last, it is put where its older path says.

import * as Hoek from '@hapi/hoek';

import { draft, withFlag, withKeys } from '../../joi/draft';
import { withoutOuterReferences } from '../../joi/references';
import { allowedOf, flagsOf, isObjectSchema, keyAt, type Schema } from '../../joi/schema';
import type { Conversion, Field } from '../../model/changes';
import { isKeyless, type KeyMark, mark, undoneIn } from '../schemas/marks';


/** A form, and the marks of its keys. */
export interface Marked {
    readonly schema: Schema;
    readonly marks: ReadonlyMap<string, KeyMark>;
}


/** Where a field stands in one version, if that is inside a nested object. */
export interface Place {
    readonly name: string;
    readonly path: readonly string[];

    /** Where it stands in the other. */
    readonly otherPath: readonly string[];
}


export function newerPlaces(fields: readonly Field[]): Place[] {

    return fields.filter(({ path }) => path.length > 1).map(({ name, path, olderPath }) => ({ name, path, otherPath: olderPath }));
}


export function olderPlaces(fields: readonly Field[]): Place[] {

    const nested = fields.filter(({ olderPath }) => olderPath.length > 1);
    return nested.map(({ olderName, path, olderPath }) => ({ name: olderName, path: olderPath, otherPath: path }));
}


/** Makes each place a key of the form. An object that this leaves with no keys goes. */
export function flatten(form: Marked, places: readonly Place[], conversion: Conversion): Marked {

    let flat = form;

    for (const place of places.filter(({ path }) => keyAt(form.schema, path))) {
        const left = editAlong(flat, place.path, conversion, (holder, key) => withKey(holder, key, undefined));
        const moved = withKey(left, place.name, flatField(form.schema, place, conversion));

        flat = { schema: moved.schema, marks: new Map(moved.marks).set(place.name, markAt(form, place.path)) };
    }

    return flat;
}


/** `flatten`, for a form that has its marks in it. */
export function flatForm(form: Schema, places: readonly Place[], conversion: Conversion): Schema {

    if (!places.length) {
        return form;
    }

    const undone = undoneIn(form) ?? { conversion, keys: new Map<string, KeyMark>(), isKeyless: isKeyless(form) };
    const { schema, marks } = flatten({ schema: form, marks: undone.keys }, places, conversion);

    return mark(schema, { ...undone, keys: marks });
}


/** The reverse of `flatten`. An object is made where there is none. */
export function nest(flat: Marked, places: readonly Place[], conversion: Conversion): Marked {

    let form = flat;

    for (const { name, path, otherPath } of places) {
        const schema = keyAt(flat.schema, [name]);
        const moved = { ...flat.marks.get(name) as KeyMark, isMoved: true };            // Each field that has been undone has one

        const put = (holder: Marked, key: string): Marked => {

            const cure = 'Declare what became of that field too, in this change or a later one';
            Hoek.assert(!keyAt(holder.schema, [key]), `"${otherPath.join('.')}" cannot be moved from "${name}", a name that is in use. ${cure}`);

            return { schema: withKey(holder, key, schema).schema, marks: new Map(holder.marks).set(key, moved) };
        };

        if (schema) {
            form = editAlong(withKey(form, name, undefined), path, conversion, put, flagsOf(schema).presence === 'required');
        }
    }

    return form;
}


// Edits the object that has a path's last key, and puts it back

function editAlong(form: Marked, path: readonly string[], conversion: Conversion, edit: (holder: Marked, key: string) => Marked, isRequired = false): Marked {

    const [key = '', ...rest] = path;

    if (!rest.length) {
        return edit(form, key);
    }

    const existing = keyAt(form.schema, [key]) ?? withFlag(form.schema.$_root.object({}), 'unknown', isKeyless(form.schema) || undefined);
    Hoek.assert(isObjectSchema(existing), `a field cannot be moved from "${path.join('.')}", as "${key}" is a name in use for what is no object`);

    const undone = undoneIn(existing) ?? { conversion, keys: new Map<string, KeyMark>(), isKeyless: isKeyless(existing) };
    const { schema, marks } = editAlong({ schema: existing, marks: undone.keys }, rest, conversion, edit, isRequired);

    if (!schema.$_terms.keys?.length && !schema.$_terms.patterns) {
        return withKey(form, key, undefined);
    }

    const holder = mark(isRequired ? withFlag(schema, 'presence', 'required') : schema, { ...undone, keys: marks });
    const holding = { newestPath: [key], ...form.marks.get(key), holdsMoved: true };

    return { schema: withKey(form, key, holder).schema, marks: new Map(form.marks).set(key, holding) };
}


// Sets a key or, with no schema, takes it out along with the peer rules that name it

function withKey(form: Marked, name: string, schema: Schema | undefined): Marked {

    const { keys, dependencies, patterns } = form.schema.$_terms;
    const others = (keys ?? []).filter(({ key }) => key !== name);
    const edited = withKeys(keys ?? patterns ? form.schema : withFlag(form.schema, 'unknown', true), schema ? [...others, { key: name, schema }] : others);

    if (schema) {
        return { schema: edited, marks: form.marks };
    }

    const left = draft(edited);
    const kept = dependencies?.filter(({ key, peers }) => ![key, ...peers].some((ref) => ref?.key === name));

    left.$_terms.dependencies = kept?.length ? kept : null;
    return { schema: left, marks: new Map([...form.marks].filter(([key]) => key !== name)) };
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

    const isBeside = (a: readonly string[], b: readonly string[]): boolean => Hoek.deepEqual(a.slice(0, -1), b.slice(0, -1));
    const siblings = fields.filter((other) => isBeside(other.path, path) && isBeside(other.olderPath, olderPath));

    return withoutOuterReferences(schema, (name) => siblings.find((other) => other.path.at(-1) === name)?.olderPath.at(-1));
}


// What is known of a nested field, with its newest path from the form

function markAt(form: Marked, path: readonly string[]): KeyMark {

    let { schema, marks }: { schema: Schema | undefined; marks: Marked['marks'] | undefined } = form;
    let found: KeyMark = { newestPath: [] };

    for (const key of path) {
        const own: KeyMark = marks?.get(key) ?? { newestPath: [key] };

        found = { ...own, newestPath: own.isMoved ? own.newestPath : [...found.newestPath, ...own.newestPath] };
        schema = schema && keyAt(schema, [key]);
        marks = schema && undoneIn(schema)?.keys;
    }

    return { ...found, isMoved: false };
}
