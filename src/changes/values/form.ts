// One conversion of one value: its `fields`, and its own `up` or `down`

import { isObject } from '../../joi/is-object';
import { keyOf, type Schema } from '../../joi/schema';
import type { Field } from '../../model/changes';
import { kindsOf } from '../fields';
import type { Converting, KeyConversion } from '../fields/kind';
import { flatForm, newerPlaces, olderPlaces } from '../fields/moved-schema';
import { type Forms, gather, scatter } from '../fields/moved-value';
import { keyMarkOf, undoneIn } from '../schemas/marks';
import { concerns, fieldIn } from '../schemas/older-form';
import { without } from './data';
import { callDown, callUp } from './functions';
import { type KeyPlan, keysConverter } from './keys';
import { chain, type Convert } from './run';


export interface FormConversion extends Pick<Converting, 'conversion' | 'throughNewer'> {

    /** Absent where the route has no joi schema. */
    readonly newer: Schema | undefined;

    readonly older: Schema | undefined;

    ofResource(field: Field): Schema | undefined;
}


export function converterUp(form: FormConversion): Convert | undefined {

    const { conversion } = form;

    // A field that this form does not declare is not validated, so its `up` must not see it

    const fields = fieldsFor(form).filter((field) => !field.up || !form.newer || concerns(field, form.newer));
    const { flat, newerForms, olderForms } = flattened(form, fields);
    const { older } = flat;

    const keys = fields.map((field): KeyPlan => {

        const cover = older && keyMarkOf(older, field.olderName)?.cover;
        return { ...keyConversion(field, flat, 'up'), covering: cover && { cover, older: undefined } };
    });

    // The client's version does not have the newer names, so what it sends under one is not that field

    const isClosed = older?.$_terms.keys && !older.$_terms.patterns;
    const declared = isClosed ? form.newer?.$_terms.keys ?? [] : [];
    const newerNames = [...fields.map(({ name }) => name), ...declared.map(({ key }) => key)];
    const dropped = newerNames.filter((name) => !older || !keyOf(older, name));

    return chain([
        keysConverter(keys, dropped, true, gather(olderPlaces(fields), olderForms, true)),
        scatter(newerPlaces(fields), newerForms, true),
        conversion.up && callUp(conversion, 'up', conversion.up),
        conversion.up && form.newer && withoutUnset(form.newer),
        nearHandler(keys, 'to', true)
    ]);
}


/** The converter takes a value that has been through `toJson`. */
export function converterDown(form: FormConversion): Convert | undefined {

    const { conversion } = form;

    const fields = fieldsFor(form);
    const { flat, newerForms, olderForms } = flattened(form, fields);
    const keys = fields.map((field) => keyConversion(field, flat, 'down'));

    // What a handler returns under an older name is not that field

    const dropped = fields.map(({ olderName }) => olderName);

    return chain([
        nearHandler(keys, 'from', false),
        conversion.down && callDown(conversion, 'down', conversion.down),
        keysConverter(keys, dropped, false, gather(newerPlaces(fields), newerForms, false)),
        scatter(olderPlaces(fields), olderForms, false)
    ]);
}


// The two forms with their nested fields made keys of their own, as the kinds see them

function flattened(form: FormConversion, fields: readonly Field[]): { flat: FormConversion; newerForms: Forms; olderForms: Forms } {

    const newer = form.newer && flatForm(form.newer, newerPlaces(fields), form.conversion);
    const older = form.older && flatForm(form.older, olderPlaces(fields), form.conversion);

    return {
        flat: { ...form, newer, older },
        newerForms: { nested: form.newer, flat: newer },
        olderForms: { nested: form.older, flat: older }
    };
}


// A form that lacks a field may still carry it as an unknown key, unless it has a field of its own under the older name

function fieldsFor({ conversion, newer }: FormConversion): Field[] {

    return conversion.fields.filter((field) => !newer || concerns(field, newer) || !fieldIn(newer, field.olderPath));
}


function keyConversion(field: Field, form: FormConversion, direction: 'up' | 'down'): KeyConversion {

    const { conversion, newer, older } = form;

    const converting: Converting = {
        conversion,
        form: newer,
        newer: newer && keyOf(newer, field.name),
        hasWholeUp: Boolean(older && undoneIn(older)?.whole?.isConverted),
        ofResource: () => form.ofResource(field),
        throughNewer: (removed) => form.throughNewer(removed)
    };

    const key: KeyConversion = { from: field.name, to: field.name, converts: [] };
    const kinds = kindsOf(field);

    for (const kind of direction === 'up' ? kinds.reverse() : kinds) {
        kind[direction]?.(key, field, converting);
    }

    return key;
}


function nearHandler(keys: readonly KeyConversion[], side: 'from' | 'to', isRequest: boolean): Convert | undefined {

    const plans = keys.flatMap(({ [side]: name, nearHandler: convert }) => (convert ? { from: name, to: name, converts: [convert] } : []));
    return keysConverter(plans, [], isRequest);
}


// One `up` serves every form, and joi refuses a key that a form lacks even if it has no value

function withoutUnset(form: Schema): Convert {

    return (value, { notes }) => {

        if (!isObject(value)) {
            return value;
        }

        const result = without(value, Object.keys(value).filter((key) => value[key] === undefined && !keyOf(form, key)));

        notes.carry(value, result);
        return result;
    };
}
