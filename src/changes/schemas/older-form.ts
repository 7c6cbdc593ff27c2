// One object schema with one conversion's `fields` undone

import * as Hoek from '@hapi/hoek';

import { originOf, withFlag } from '../../joi/draft';
import { withNewKeys } from '../../joi/ids';
import { branchesOf, isObjectSchema, type Key, keyAt, keyOf, mayWithhold, type Schema, withholds } from '../../joi/schema';
import type { Change, Conversion, Field } from '../../model/changes';
import { kindsOf } from '../fields';
import type { OlderKey } from '../fields/kind';
import { flatten, hasMoves, inUse, type Marked, nest, newerPlaces, olderPlaces, withOwnSiblings } from '../fields/moved-schema';
import { type Cover, isKeyless, type KeyMark, type Undone, undoneIn } from './marks';
import { leavesItsObject } from './paths';


export interface Undoing {
    readonly conversion: Conversion;
    readonly isRequest: boolean;

    /** The form as the newer version has it. */
    readonly newer: Schema;

    bring(schema: Schema): Schema;
    ofResource(field: Field): Schema | undefined;
}


/** A field's schema in a form, which may declare it only under a `when`. */
export function fieldIn(form: Schema, path: readonly string[]): Schema | undefined {

    const [name = ''] = path;
    return path.length > 1 ? keyAt(form, path) : keyOf(form, name);
}


/** Whether a field change is about this form. Other forms of a resource may lack the field, or still have a removed one. */
export function concerns(field: Field, form: Schema): boolean {

    return isObjectSchema(form) && (isKeyless(form) || Boolean(fieldIn(form, field.path)) !== Boolean(field.removed));
}


/** Whether a form leaves out, strips or forbids a key where the change's `resource` shows it. */
export function isPartial(form: Schema, { resource }: Change): boolean {

    return resource?.schema.$_terms.keys?.some(({ key, schema }) => waysToWithhold(keyOf(form, key)) > waysToWithhold(schema)) ?? false;
}


// How many branches of a key's `when`s strip or forbid it. Infinity if it is never shown.

function waysToWithhold(schema: Schema | undefined): number {

    return !schema || withholds(schema) ? Infinity : branchesOf(schema.$_terms.whens).filter(mayWithhold).length;
}


/** `form` is `undoing.newer` with all that is inside it undone. */
export function undoFields(form: Schema, undoing: Undoing): Marked {

    const { conversion, newer } = undoing;

    const fields = conversion.fields.filter((field) => concerns(field, newer));
    const marks = undoneIn(newer)?.keys ?? new Map<string, KeyMark>();

    if (undoing.isRequest && (conversion.up ?? conversion.was)) {
        Hoek.assert(!hasMoves(newer), movesAcross('its resource'));
    }

    if (!fields.length) {
        return { schema: form, marks };
    }

    const flat = flatten({ schema: form, marks }, newerPlaces(fields), conversion);
    const older = nest(undoKeys(flat, fields, undoing), olderPlaces(fields), conversion, isKeyless(newer));

    if (undoing.isRequest) {
        assertMovesUncovered(older);
    }

    return older;
}


// In a request, the older schema validates what is under a cover, and the route's schema the rest. A field that moved in
// or out between the two would meet neither, or both. Only the form's own removed object is provided for.

function assertMovesUncovered({ schema: form, marks }: Marked, isForm = true): void {

    for (const { key, schema } of form.$_terms.keys ?? []) {
        const { cover, holdsMoved } = marks.get(key) ?? {};

        if (holdsMoved) {
            const undone = undoneIn(schema);
            const isCovered = cover !== undefined && !(cover.removed && isForm);

            Hoek.assert(!isCovered && !undone?.whole, movesAcross(`"${key}"`));
            assertMovesUncovered({ schema, marks: (undone as Undone).keys }, false);        // The move has marked it
        }
    }
}


function movesAcross(object: string): string {

    const cure = 'Give those for its fields instead, or make the move with "added", "removed" and a whole "up" and "down"';
    return `a request's field cannot move into or out of ${object}, which has a "was" or an "up" of its own. ${cure}`;
}


function undoKeys({ schema: form, marks: newerMarks }: Marked, fields: readonly Field[], undoing: Undoing): Marked {

    const undone = new Map(fields.map((field) => [field, undoField(field, form, newerMarks, undoing)]));
    const byName = new Map([...undone].map(([{ name }, key]) => [name, key]));

    const kept = (form.$_terms.keys ?? []).flatMap(({ key, schema }) => keysFor(byName.get(key) ?? { name: key, schema }));
    const brought = [...undone].flatMap(([{ path }, key]) => (fieldIn(undoing.newer, path) ? [] : keysFor(key)));
    const keys = [...kept, ...brought];

    const marks = new Map([...newerMarks].filter(([name]) => !byName.has(name)));

    for (const [{ name, path, isMoved }, { name: olderName, cover, isFilled, isMapped }] of undone) {
        const isInUse = keys.filter(({ key }) => key === olderName).length > 1;
        const renaming = `"${name}" cannot be renamed from "${olderName}", a name that is in use`;

        Hoek.assert(!isInUse, isMoved ? inUse(name, String(olderName)) : renaming);

        if (olderName !== undefined) {
            marks.set(olderName, { newestPath: path, ...newerMarks.get(name), cover, isFilled, isMapped });
        }
    }

    return { schema: form.$_terms.keys || keys.length ? withNewKeys(toHold(form, keys), keys) : form, marks };
}


/** A cover with more said of it. One of the route's own lifts the most, so it stays the one that counts. */
export function extendCover(known: Cover | undefined, made: Cover, facts: Partial<Cover>): Cover {

    const { change, own } = known && !known.change.resource ? known : made;
    return { ...made, ...known, change, own, ...facts };
}


function undoField(field: Field, form: Schema, marks: Marked['marks'], undoing: Undoing): OlderKey {

    const { conversion, isRequest, newer } = undoing;
    const { change } = conversion;

    const mark = marks.get(field.name);
    const declared = keyOf(form, field.name);
    const schema = declared && leavesItsObject(field) ? withOwnSiblings(declared, field, conversion.fields) : declared;
    const key: OlderKey = { name: field.name, schema, cover: mark?.cover, isFilled: mark?.isFilled, isMapped: mark?.isMapped };

    const cover = (facts: Partial<Cover>): Cover => {

        const newest = schema && originOf(schema);
        const own = change.resource ? fieldIn(change.resource.schema, mark?.newestPath ?? field.path) : newest;

        return extendCover(key.cover, { change, own, newest, isPartial: isPartial(originOf(newer), change) }, facts);
    };

    const ofResource = (): Schema | undefined => undoing.ofResource(field);

    for (const kind of kindsOf(field)) {
        kind.older?.(key, field, { isRequest, newer: schema, ofResource, bring: (given) => undoing.bring(given), cover });
    }

    // The older schema validates all that is in a removed object, so the route's must know not to do that again

    const [holder = '', ...inside] = field.olderPath;
    const removed = marks.get(holder)?.cover?.removed ?? conversion.fields.some((each) => each.removed && each.name === holder);

    if (isRequest && inside.length && removed) {
        key.cover ??= cover({});
    }

    return key;
}


function keysFor({ name, schema }: Pick<OlderKey, 'name' | 'schema'>): Key[] {

    return name !== undefined && schema ? [{ key: name, schema }] : [];
}


// The object schema that these keys go in

function toHold(form: Schema, keys: Key[]): Schema {

    // hapi compiles `false` to an empty object of its own library, which takes no joi schema

    const [first] = 'describe' in form ? [] : keys;
    if (first) {
        return first.schema.$_root.object({}).allow(null);
    }

    const { version } = form.$_root;
    const foreign = keys.find(({ schema }) => schema.$_root.version !== version);
    Hoek.assert(!foreign, `"${foreign?.key}" is of joi ${foreign?.schema.$_root.version}, and the schema around it of joi ${version}`);

    // One that names no key takes any, and must go on doing so

    return form.$_terms.keys || form.$_terms.patterns ? form : withFlag(form, 'unknown', true);
}
