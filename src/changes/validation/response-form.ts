// What a client's version means for one form of a response

import { originOf } from '../../joi/draft';
import { keyAt, keyOf, rulesOf, type Schema } from '../../joi/schema';
import type { Change, Conversion, Field } from '../../model/changes';
import { keepsDependency, keepsRule } from '../schemas/form-additions';
import { type Cover, keyMarkOf } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import { wholeCoverOf } from './covers';


/** A field that has a `was`, by its path in the newest form. */
export interface Replaced {
    readonly path: readonly string[];
    readonly cover: Cover;
}


function fieldOf({ conversions }: Change, name: string): { conversion: Conversion; field: Field } {

    const conversion = (conversions.resource ?? conversions.response) as Conversion;        // It has removed the field
    return { conversion, field: conversion.fields.find((each) => each.name === name && each.removed) as Field };
}


export function removedSchemaOf(change: Change, name: string): Schema {

    return fieldOf(change, name).field.removed as Schema;       // As above
}


// Whether the handler's value need not be the one that is sent

export function hasDown(change: Change, name: string): boolean {

    const { conversion, field } = fieldOf(change, name);
    return Boolean(conversion.down ?? field.down ?? field.from);
}


// The fields of the newest form for which the client's version has a schema of its own

export function replacedIn(form: Schema, older: Schema, summaries: Summaries): Replaced[] {

    const whole = wholeCoverOf(older);

    const inside = (holder: Schema, isForm: boolean): Replaced[] => {

        return (holder.$_terms.keys ?? []).flatMap(({ key, schema }): Replaced[] => {

            const { newestPath: path = [key], cover, holdsMoved, isMoved } = keyMarkOf(holder, key) ?? {};
            const newest = keyAt(form, path);
            const nested = holdsMoved ? inside(schema, false) : [];

            if (!(isForm || isMoved) || !newest || cover?.removed) {
                return nested;
            }

            if (cover?.given) {
                return [{ path, cover: { ...cover, isConverted: cover.isConverted ?? whole?.isConverted } }, ...nested];
            }

            // What a link stands for can be judged only by the older schema, and that has no cover on this one key

            if (!whole?.given || originOf(schema) === newest || summaries.of(schema).hasLinks) {
                return nested;
            }

            const own = keyAt(whole.own as Schema, path);           // A whole cover has it
            return [{ path, cover: { change: whole.change, own, newest, given: schema, statesPresence: true } }, ...nested];
        });
    };

    return inside(older, true);
}


// The keys that a whole `was` adds to a form

export function broughtKeys(form: Schema, older: Schema | undefined): string[] {

    if (!older || !wholeCoverOf(older)?.given) {
        return [];
    }

    const keys = older.$_terms.keys?.map(({ key }) => ({ key, mark: keyMarkOf(older, key) })) ?? [];
    const names = keys.filter(({ mark }) => !mark?.cover?.removed).map(({ key, mark }) => mark?.newestPath[0] ?? key);

    // One that the resource has is one that this form has left out

    const own = wholeCoverOf(older)?.own as Schema;         // It has a whole `was`
    return names.filter((name) => !keyOf(form, name) && !keyOf(own, name));
}


export function dropsRules(form: Schema, older: Schema | undefined): boolean {

    const whole = older && wholeCoverOf(older);

    if (!older || !whole?.given || whole.isConverted) {
        return false;
    }

    const dependencies = form.$_terms.dependencies ?? [];
    return !rulesOf(form).every((rule) => keepsRule(older, rule)) || !dependencies.every((each) => keepsDependency(older, each));
}
