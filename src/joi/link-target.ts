// Has a link validate with a stand-in for its target. joi's own code still finds the target, and holds the link to its limits.

import { Edit, passing } from './edit';
import { effectsOf } from './effects';
import type { Helpers, Preferences, Result, Schema, State } from './schema';


// The flags that say nothing of a value that is there

const IDLE_FLAGS = new Set(['presence', 'id', 'description', 'relative', 'maxRecursion']);


/** `replace` gives the stand-in for a target. */
export function targetValidator(link: Schema, replace: (target: Schema) => Schema): Schema['$_validate'] {

    const standIns = new WeakMap<Schema, Schema>();

    const standInFor = (target: Schema): Schema => {

        const isJoined = Boolean(target.$_terms.whens);         // joi has applied them
        const standing = standIns.get(target) ?? replace(isJoined ? new Edit(target).schema : target);

        standIns.set(target, standing);
        return standing;
    };

    return (value, state, prefs) => {

        const { target, refusal } = follow(link, value, state, prefs);

        try {
            return refusal ?? standInFor(target).$_validate(value, state.nest(target), prefs);
        }
        catch (err) {
            if (!(err instanceof RangeError)) {
                throw err;
            }

            return { value, errors: [link.$_createError('link.depth', value, null, state, prefs)] };
        }
    };
}


/** Whether a schema is a link that adds nothing to its target, for a value that is there. */
export function onlyPoints(schema: Schema): boolean {

    const { $_terms: { link, whens }, _flags, _preferences, _valids, _invalids } = schema;

    if (!link || whens || effectsOf(schema).length || (_preferences ?? _valids ?? _invalids)) {
        return false;
    }

    return _flags.presence !== 'forbidden' && Object.keys(_flags).every((name) => IDLE_FLAGS.has(name));
}


/** Links are resolved among the schemas as the app wrote them, and never among stand-ins. */
export function showToLinks(schema: Schema, { schemas }: State): void {

    if (schemas) {
        schemas[0] = { ...schemas[0], schema };
    }
}


function follow(link: Schema, value: unknown, state: State, prefs: Preferences): { target: Schema; refusal: Result | undefined } {

    const { generate, validate } = link._definition as Required<Schema['_definition']>;         // A link has both

    showToLinks(link, state);

    // All that a link reads of the state, with a target that takes anything

    const links = { get: (): object => ({ _generate: () => ({ schema: passing() }) }) };
    const handing: Partial<Record<keyof State, unknown>> = { schemas: state.schemas, mainstay: { links }, nest: () => state };

    const error: Helpers['error'] = (code, local) => link.$_createError(code, value, local, state, prefs);
    const { errors } = validate(value, { schema: link, state: handing as State, prefs, error });

    return { target: generate(link, value, state, prefs), refusal: errors ? { value, errors: [errors].flat() } : undefined };
}
