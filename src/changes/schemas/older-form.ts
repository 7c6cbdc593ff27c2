// One object schema with one conversion's `fields` undone

import * as Hoek from '@hapi/hoek';

import { originOf, withFlag, withKeys } from '../../joi/draft';
import { descendantsOf, flagsOf, isObjectSchema, type Key, keyOf, type Schema } from '../../joi/schema';
import type { Change, Conversion, Field } from '../../model/changes';
import { kindsOf } from '../fields';
import type { OlderKey } from '../fields/kind';
import { type Cover, type KeyMark, undoneIn } from './marks';


export interface Undoing {
    readonly conversion: Conversion;
    readonly isRequest: boolean;

    /** The form as the newer version has it. */
    readonly newer: Schema;

    bring(schema: Schema): Schema;
}


export function isKeyless(form: Schema): boolean {

    return undoneIn(form)?.isKeyless ?? !form.$_terms.keys;
}


/** Whether a field change is about this form. Other forms of a resource may lack the field, or still have a removed one. */
export function concerns(field: Field, form: Schema): boolean {

    return isObjectSchema(form) && (isKeyless(form) || Boolean(keyOf(form, field.name)) !== Boolean(field.removed));
}


/** Whether a form leaves out, strips or forbids a key that the change's `resource` shows. */
export function isPartial(form: Schema, { resource }: Change): boolean {

    const isShown = (schema: Schema | undefined): boolean => {

        return schema !== undefined && flagsOf(schema).result !== 'strip' && flagsOf(schema).presence !== 'forbidden';
    };

    return resource?.schema.$_terms.keys?.some(({ key, schema }) => isShown(schema) && !isShown(keyOf(form, key))) ?? false;
}


/** `form` is `undoing.newer` with all that is inside it undone. Returns the older form, and the marks of its keys. */
export function undoFields(form: Schema, undoing: Undoing): { schema: Schema; marks: Map<string, KeyMark> } {

    const { conversion, newer } = undoing;
    const newerMarks = undoneIn(newer)?.keys ?? new Map<string, KeyMark>();
    const fields = conversion.fields.filter((field) => concerns(field, newer));
    const undone = new Map(fields.map((field) => [field.name, undoField(field, form, newerMarks.get(field.name), undoing)]));

    const declared = form.$_terms.keys ?? [];
    const kept = declared.flatMap((child) => keysFor(undone.get(child.key) ?? { name: child.key, schema: child.schema }));
    const brought = [...undone].flatMap(([name, key]) => (keyOf(newer, name) ? [] : keysFor(key)));
    const keys = [...kept, ...brought];

    const marks = new Map([...newerMarks].filter(([name]) => !undone.has(name)));

    for (const [name, { name: olderName, cover, isFilled }] of undone) {
        const isInUse = keys.filter(({ key }) => key === olderName).length > 1;
        Hoek.assert(!isInUse, `"${name}" cannot be renamed from "${olderName}", a name that is in use`);

        if (olderName !== undefined) {
            marks.set(olderName, { newestName: newerMarks.get(name)?.newestName ?? name, cover, isFilled });
        }
    }

    const isSame = !fields.length || (!form.$_terms.keys && !keys.length);
    return { schema: isSame ? form : withKeys(toHold(form, keys), withDistinctIds(keys)), marks };
}


/** A cover with more said of it. One of the route's own lifts the most, so it stays the one that counts. */
export function extendCover(known: Cover | undefined, made: Cover, facts: Partial<Cover>): Cover {

    const { change, own } = known && !known.change.resource ? known : made;
    return { ...made, ...known, change, own, ...facts };
}


function undoField(field: Field, form: Schema, mark: KeyMark | undefined, undoing: Undoing): OlderKey {

    const { conversion: { change }, isRequest, newer } = undoing;

    const schema = keyOf(form, field.name);
    const key: OlderKey = { name: field.name, schema, cover: mark?.cover, isFilled: mark?.isFilled };

    const cover = (facts: Partial<Cover>): Cover => {

        const newest = schema && originOf(schema);
        const own = change.resource ? keyOf(change.resource.schema, mark?.newestName ?? field.name) : newest;

        return extendCover(key.cover, { change, own, newest, isPartial: isPartial(originOf(newer), change) }, facts);
    };

    for (const kind of kindsOf(field)) {
        kind.older?.(key, field, { isRequest, newer: schema, bring: (given) => undoing.bring(given), cover });
    }

    return key;
}


function keysFor({ name, schema }: Pick<OlderKey, 'name' | 'schema'>): Key[] {

    return name !== undefined && schema ? [{ key: name, schema }] : [];
}


// One schema with an id may stand at two keys, but joi refuses two different ones. So one that has been edited gives its id up.

function withDistinctIds(keys: readonly Key[]): Key[] {

    return keys.map(({ key, schema }) => {

        const { id } = flagsOf(schema);
        const first = keys.find((other) => flagsOf(other.schema).id === id);

        if (id === undefined || first?.schema === schema) {
            return { key, schema };
        }

        const isLinked = [...descendantsOf(schema)].some(({ type }) => type === 'link');
        Hoek.assert(!isLinked, `"${key}" and "${first?.key}" would be two schemas with the id "${id}". Give each an id of its own`);

        return { key, schema: withFlag(schema, 'id', undefined) };
    });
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
