import * as Hoek from '@hapi/hoek';

import { withFlag, withKeys } from '../joi/draft';
import { flagsOf, type Key, keyOf, presenceOf, preferencesOf, type Schema } from '../joi/schema';
import type { Conversion, Field } from '../model/changes';


/** Whether a field change is about this form. Other forms of a resource may lack the field, or still have a removed one. */
export function concerns(field: Field, form: Schema): boolean {

    return form.type === 'object' && (!form.$_terms.keys || Boolean(keyOf(form, field.name)) !== Boolean(field.removed));
}


/** An object schema with a conversion's `fields` undone. `bring` gives a field's older schema as that version has it. */
export function withOlderKeys(form: Schema, { fields }: Conversion, bring: (schema: Schema) => Schema): Schema {

    const own = new Map(fields.filter((field) => concerns(field, form)).map((field) => [field.name, field]));

    const kept = (form.$_terms.keys ?? []).flatMap((child): Key | Key[] => {

        const field = own.get(child.key);
        return !field ? child : field.added ? [] : { key: field.olderName, schema: olderField(child.schema, field, bring) };
    });

    const removed = [...own.values()].flatMap(({ name, removed: schema }) => (schema ? { key: name, schema: bring(schema) } : []));
    const keys = [...kept, ...removed];

    for (const { name, olderName } of own.values()) {
        Hoek.assert(keys.filter(({ key }) => key === olderName).length < 2, `"${name}" cannot be renamed from "${olderName}", a name that is in use`);
    }

    if (!own.size || (!form.$_terms.keys && !keys.length)) {
        return form;
    }

    return withKeys(toHold(form, keys), keys);
}


/** A request can be brought up only if each field that it must have comes from somewhere. */
export function assertFillable(form: Schema, { fields, up }: Conversion): void {

    for (const { name, added, fill } of fields) {
        const schema = added && fill === undefined && !up && keyOf(form, name);
        Hoek.assert(!schema || presenceOf(schema, preferencesOf(form, {})) !== 'required', `"${name}" is added and a request requires it, so it needs a "fill", or the change an "up"`);
    }
}


function olderField(schema: Schema, { name, olderName, was, fill }: Field, bring: (schema: Schema) => Schema): Schema {

    const { presence, label } = flagsOf(schema);
    const older = was ? bring(was) : withFlag(schema, 'label', label === name ? olderName : undefined);
    const stated = was && flagsOf(was).presence;

    return withFlag(older, 'presence', stated ?? (fill !== undefined && presence !== 'forbidden' ? 'optional' : presence));
}


// The object schema that these keys go in

function toHold(form: Schema, keys: Key[]): Schema {

    // hapi compiles `false` to an empty object of its own library, which takes no joi schema

    const [first] = 'describe' in form ? [] : keys;
    if (first) {
        return first.schema.$_root.object({}).allow(null);
    }

    const foreign = keys.find(({ schema }) => schema.$_root.version !== form.$_root.version);
    Hoek.assert(!foreign, `"${foreign?.key}" is of joi ${foreign?.schema.$_root.version}, and the schema around it of joi ${form.$_root.version}`);

    // One that names no key takes any, and must go on doing so

    return form.$_terms.keys || form.$_terms.patterns ? form : withFlag(form, 'unknown', true);
}
