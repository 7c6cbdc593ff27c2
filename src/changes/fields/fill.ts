import * as Hoek from '@hapi/hoek';

import { finish, withFlag } from '../../joi/draft';
import { requires } from '../../joi/presence';
import { descendantsOf, flagsOf, keyOf, type Preferences, preferencesOf, type Schema } from '../../joi/schema';
import { Root } from '../../joi/visit';
import { hasOpenPresence } from '../schemas/form-additions';
import { keyMarkOf } from '../schemas/marks';
import { Probe } from '../validation/probe';
import type { Run, Supplied } from '../values/run';
import type { FieldKind } from './kind';


export const fill: FieldKind = {

    applies: (field) => field.fill !== undefined,
    reshapes: true,

    check({ name, fill: value }, { isRequest, form, preferences, summaries }): void {

        const schema = keyOf(form, name);

        if (isRequest && schema && !hasConditional(schema) && requires(form, name, preferences) !== 'never') {
            const probe = new Root(new Probe({ summaries, isAlone: true }).standIn(finish(schema)));
            const { result: error } = probe.validate(value, preferencesOf(form, preferences), undefined);

            Hoek.assert(!error, `"${name}" refuses its "fill", so give one that it takes: ${error?.message}`);
        }
    },

    older(key, { was }, { newer }): void {

        const isStated = was && flagsOf(was).presence;
        const isForbidden = newer && flagsOf(newer).presence === 'forbidden';

        if (key.schema && !isStated && !isForbidden) {
            key.schema = withFlag(key.schema, 'presence', 'optional');
        }

        key.isFilled = !isStated;
    },

    up(key, field, { form }): void {

        const otherwise = key.supply;

        const requirement = (run: Run, preferences: Preferences): string => {

            // A later `was` lacks the `when`s that decide

            if (form && hasOpenPresence(keyMarkOf(form, field.name)?.cover)) {
                return 'sometimes';
            }

            if (form) {
                return requires(form, field.name, preferences);
            }

            return run.isPatch ? 'never' : 'always';
        };

        key.supply = (value, around): Supplied | undefined => {

            const required = value === undefined ? requirement(around.run, around.preferences) : 'never';

            if (required === 'never') {
                return otherwise?.(value, around);
            }

            // Where a `when` decides, the route's schema takes the value out again unless it requires it

            return { value: Hoek.clone(field.fill), note: { fill: required === 'always' ? 'certain' : 'tentative' } };
        };
    }
};


// Only a request tells which of its branches the `fill` must meet

function hasConditional(schema: Schema): boolean {

    return [...descendantsOf(schema)].some(({ $_terms }) => $_terms.matches?.some(({ ref }) => ref));
}
