import * as Hoek from '@hapi/hoek';

import { requires } from '../../joi/presence';
import { keyOf, plainDefaultOf } from '../../joi/schema';
import { keyMarkOf } from '../schemas/marks';
import type { Supplied } from '../values/run';
import type { FieldKind } from './kind';


export const added: FieldKind = {

    applies: (field) => field.added === true,

    // A request can be brought up only if each field that it must have comes from somewhere

    check({ name, fill }, { conversion, isRequest, form, preferences }): void {

        const holder = keyOf(form, name);
        const needsKeys = holder?.$_terms.keys?.some(({ key }) => requires(holder, key, preferences) !== 'never');
        const isMovedInto = conversion.fields.some(({ path }) => path.length > 1 && path[0] === name);

        const isMade = conversion.up !== undefined || (isMovedInto && !needsKeys);
        const isMissing = isRequest && fill === undefined && !isMade && requires(form, name, preferences) !== 'never';

        Hoek.assert(!isMissing, `"${name}" is added and a request requires it, so it needs a "fill", or the change an "up"`);
    },

    older(key): void {

        key.name = undefined;
    },

    // The route's schema gives the field its default. But a whole `up` runs before that, and counts on it too.

    up(key, { name }, { form, newer, hasWholeUp }): void {

        key.from = undefined;

        const fallback = newer && plainDefaultOf(newer);
        const isNewer = form && keyMarkOf(form, name)?.cover?.hasNewerDefault;

        if (hasWholeUp && fallback !== undefined && !isNewer) {
            key.supply = (value, { preferences }): Supplied | undefined => {

                return preferences.noDefaults ? undefined : { value: Hoek.clone(fallback), note: {} };
            };
        }
    },

    down(key): void {

        key.to = undefined;
    }
};
