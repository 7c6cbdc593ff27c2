import { flagsOf, keyOf } from '../../joi/schema';
import type { AppFunction } from '../../model/changes';
import { isKeyless } from '../schemas/marks';
import { callFrom } from '../values/functions';
import type { Supplied } from '../values/run';
import type { FieldKind } from './kind';


export const from: FieldKind = {

    applies: (field) => field.from !== undefined,
    reshapes: true,
    readsObject: true,

    older(key, field, undoing): void {

        if (!undoing.isRequest) {
            key.cover = undoing.cover({ isConverted: true });
        }
    },

    down(key, field, { conversion, form, newer }): void {

        // A form that lacks the field, or withholds it, does so in every version

        const hasField = !form || isKeyless(form) || Boolean(keyOf(form, field.name)) !== Boolean(field.removed);
        const isWithheld = newer !== undefined && (flagsOf(newer).result === 'strip' || flagsOf(newer).presence === 'forbidden');

        if (hasField && !isWithheld) {
            const call = callFrom(conversion, `from of "${field.name}"`, field.from as AppFunction);        // The kind applies
            key.supply = (value, { object, run }): Supplied => ({ value: call(object, run), note: { isWritten: true } });
        }
    }
};
