// For the clients that have the change, a response's field is dropped: see schemas/removals.ts

import type { Schema } from '../../joi/schema';
import type { Field } from '../../model/changes';
import type { Converting, FieldKind, KeyConversion } from './kind';


export const removed: FieldKind = {

    applies: (field) => field.removed !== undefined,
    reshapes: true,

    older(key, field, undoing): void {

        key.schema = undoing.bring(schemaOf(field));
        key.cover = undoing.cover({ given: field.removed, removed: field.removed, statesPresence: true });
    },

    up: throughNewer,
    down: throughNewer
};


// To the handler, a resource in a removed field has the newest shape

function throughNewer(key: KeyConversion, field: Field, form: Converting): void {

    key.nearHandler = form.throughNewer(schemaOf(field));
}


function schemaOf(field: Field): Schema {

    return field.removed as Schema;             // The kind applies
}
