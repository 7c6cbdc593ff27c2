import * as Hoek from '@hapi/hoek';

import { draft, finish, mapChildren, withFlag } from '../joi/draft';
import { brokenLinks, rootScope } from '../joi/links';
import { mapPaths } from '../joi/references';
import { flagsOf, isSchema, resourcesOf, type Schema } from '../joi/schema';
import type { Change, Conversion, Field } from '../model/changes';
import { assertFillable, concerns, withOlderKeys } from './older-keys';
import { declares, olderPath, type Target } from './paths';
import type { Summaries } from './summaries';


const UNDONE = Symbol('hapi-apiv undone');

/** Kept in the `meta` of a resource's older schema, where it survives what a `was` function does to it. */
interface Undone {
    readonly change: Change;

    /** The schema that this one was made from. */
    readonly newer?: Schema;
}


/** A mistake in a change. It names the change once, however deep it was found. */
export class ChangeError extends Error {

    static within<T>(change: Change, action: () => T): T {

        try {
            return action();
        }
        catch (err) {
            throw err instanceof ChangeError ? err : new ChangeError(`Invalid ${change.name}: ${err instanceof Error ? err.message : String(err)}`, { cause: err });
        }
    }
}


/** The last change that was undone in a resource's schema. One with none is in the newest shape. */
export function undoneIn(schema: Schema): Undone | undefined {

    return schema.$_terms.metas.findLast(isUndone)?.[UNDONE];
}


/** A change to a resource applies to each schema of that name that is still newer than it. */
export function targetOf(conversion: Conversion): Target {

    const { resource, index } = conversion.change;
    return { conversion, applies: (schema) => resourcesOf(schema).includes(String(resource?.name)) && (undoneIn(schema)?.change.index ?? Infinity) > index };
}


/** Makes older schemas from newer ones, a change at a time. What it returns are drafts. */
export class History {

    /** The field changes that have been about some schema. */
    readonly used = new Set<Field>();

    readonly #changes: readonly Change[];
    readonly #summaries: Summaries;
    readonly #isRequest: boolean;

    /** null while a schema is being undone. */
    readonly #undone = new Map<Conversion, WeakMap<Schema, Schema | null>>();

    constructor(changes: readonly Change[], summaries: Summaries, isRequest: boolean) {

        this.#changes = changes;
        this.#summaries = summaries;
        this.#isRequest = isRequest;
    }

    /** Undoes the changes to resources, from the newest down to the one at `index`. */
    bring(schema: Schema, index: number): Schema {

        return this.#changes.slice(index).reduceRight((newer, { conversions: { resource } }) => (resource ? this.undoResource(newer, resource) : newer), schema);
    }

    /** Undoes one change wherever its resource stands in a schema. Returns the schema itself if that is nowhere. */
    undoResource(schema: Schema, conversion: Conversion): Schema {

        if (!this.#holds(schema, conversion)) {
            return schema;
        }

        const target = targetOf(conversion);
        return ChangeError.within(conversion.change, () => this.#following(schema, 'root', target, (followed) => this.#undo(followed, target)));
    }

    /** Undoes a route's own conversion, whatever validator the route has. `compile` makes one of a `was`. */
    undoRoute(validator: unknown, conversion: Conversion, compile: (was: unknown) => unknown): unknown {

        const { change, was } = conversion;

        return ChangeError.within(change, () => {

            const undoWas = (schema: unknown): unknown => {

                const older = was === undefined ? schema : compile(call(was, schema));
                return isSchema(older) ? this.bring(older, change.index) : older;
            };

            if (!isSchema(validator)) {
                conversion.fields.forEach((field) => this.used.add(field));
                return undoWas(validator);
            }

            const undo = (schema: Schema): unknown => this.#following(schema, 'self', { conversion, applies: (each) => each === schema }, (followed) => undoWas(this.#undoFields(followed, conversion)));
            return this.#following(validator, 'root', { conversion, applies: (each) => each === validator }, undo);
        });
    }

    #holds(schema: Schema, { change }: Conversion): boolean {

        return this.#summaries.of(schema).resources.has(String(change.resource?.name));
    }

    #undo(schema: Schema, target: Target): Schema {

        const { conversion } = target;

        if (!this.#holds(schema, conversion)) {
            return schema;
        }

        const undone = this.#undone.get(conversion) ?? new WeakMap<Schema, Schema | null>();
        let older = undone.get(schema);

        Hoek.assert(older !== null, 'its older schema holds the resource itself, without end. Use Joi.link() for that');

        if (!older) {
            this.#undone.set(conversion, undone.set(schema, null));

            try {
                older = this.#following(schema, 'self', target, (followed) => {

                    const inner = mapChildren(followed, (child) => this.#undo(child, target));
                    return target.applies(schema) ? this.#undoForm(inner, schema, conversion) : inner;
                });
            }
            finally {
                undone.delete(schema);
            }

            undone.set(schema, older);
        }

        return older;
    }

    // `form` is `newer` with all that is inside it undone

    #undoForm(form: Schema, newer: Schema, conversion: Conversion): Schema {

        const { change, was } = conversion;
        const undone = this.#undoFields(form, conversion);

        if (was === undefined) {
            return mark(undone, newer, { change, newer });
        }

        const given = call(was, mark(undone, newer, { change }));
        Hoek.assert(isSchema(given), '"was" must return a joi schema');

        // A schema that is made anew is still this resource, in this place

        const older = ['presence', 'id'].reduce((schema, flag) => withFlag(schema, flag, flagsOf(schema)[flag] ?? flagsOf(form)[flag]), this.bring(given, change.index + 1));
        return this.undoResource(mark(older, newer, { change, newer }), conversion);
    }

    #undoFields(form: Schema, conversion: Conversion): Schema {

        conversion.fields.filter((field) => concerns(field, form)).forEach((field) => this.used.add(field));

        if (this.#isRequest) {
            assertFillable(form, conversion);
        }

        return withOlderKeys(form, conversion, (schema) => this.bring(schema, conversion.change.index));
    }

    // Runs `undo` with the references that start at `start` following renames, and sees that none is left naming nothing

    #following<T>(schema: Schema, start: 'self' | 'root', target: Target, undo: (followed: Schema) => T): T {

        const { hasPaths, hasLinks } = this.#summaries.of(schema);
        const holdsPaths = (child: Schema): boolean => this.#summaries.of(child).hasPaths;

        // A field that is dropped, or gets another schema, takes its own references with it

        const replaced = target.applies(schema) ? target.conversion.fields.filter(({ added, was }) => added ?? was) : [];
        const isReplaced = (key: string | undefined): boolean => replaced.some(({ name }) => name === key);
        const older = undo(hasPaths ? mapPaths(schema, start, (path) => olderPath(schema, path, target), (child, key) => holdsPaths(child) && !isReplaced(key)) : schema);

        if (!isSchema(older)) {
            return older;
        }

        if (hasPaths) {
            const assertDeclared = (path: string[]): string[] => {

                Hoek.assert(declares(older, path) || !declares(schema, path), `a joi reference or peer rule would be left naming "${path.join('.')}", which the older version lacks`);
                return path;
            };

            mapPaths(older, start, assertDeclared, holdsPaths);
        }

        if (hasLinks && start === 'root' && !brokenLinks(rootScope(schema)).length) {
            const [broken] = brokenLinks(rootScope(older));
            Hoek.assert(!broken, `the link ${broken} would be left naming a schema that the older version lacks. Link to an id instead`);
        }

        return older;
    }
}


function call(was: unknown, schema: unknown): unknown {

    return typeof was === 'function' ? (was as (newer: unknown) => unknown)(isSchema(schema) ? finish(schema) : schema) : was;      // Any function may be called so
}


function mark(schema: Schema, newer: Schema, undone: Undone): Schema {

    const marked = draft(schema);
    const lost = resourcesOf(newer).filter((name) => !resourcesOf(schema).includes(name));

    marked.$_terms.metas = [...schema.$_terms.metas.filter((meta) => !isUndone(meta)), ...lost.map((resource) => ({ resource })), { [UNDONE]: undone }];
    return marked;
}


function isUndone(meta: unknown): meta is { [UNDONE]: Undone } {

    return meta instanceof Object && UNDONE in meta;
}
