import * as Hoek from '@hapi/hoek';

import { finish, mapChildren, originOf, withFlag } from '../../joi/draft';
import { flagsOf, isSchema, resourcesOf, type Schema } from '../../joi/schema';
import type { Change, Conversion, Field } from '../../model/changes';
import { Mistake } from '../mistake';
import { type Cover, mark, type Undone, undoneIn } from './marks';
import { concerns, extendCover, isKeyless, undoFields } from './older-form';
import { followingReferences, type Target } from './paths';
import type { Summaries } from './summaries';


/** A change to a resource applies to each schema of that name that is still newer than it. */
export function targetOf(conversion: Conversion): Target {

    const { resource, index } = conversion.change;

    const applies = (schema: Schema): boolean => {

        const undone = undoneIn(schema)?.conversion.change;
        return resourcesOf(schema).includes(String(resource?.name)) && (!undone || undone.index > index);
    };

    return { conversion, applies };
}


/** Makes older schemas from newer ones, a change at a time, for requests or for responses. What it returns are drafts. */
export class History {

    /** An API's, oldest first. */
    readonly changes: readonly Change[];

    readonly summaries: Summaries;
    readonly isRequest: boolean;

    /** The field changes that have been about some schema. */
    readonly used = new Set<Field>();

    /** null while a schema is being undone. */
    readonly #undone = new Map<Conversion, WeakMap<Schema, Schema | null>>();

    constructor(changes: readonly Change[], summaries: Summaries, isRequest: boolean) {

        this.changes = changes;
        this.summaries = summaries;
        this.isRequest = isRequest;
    }

    /** Undoes the changes to resources, from the newest down to the one at `index`. */
    bring(schema: Schema, index: number): Schema {

        const conversions = this.changes.slice(index).flatMap((change) => change.conversions.resource ?? []);
        return conversions.reduceRight((newer, conversion) => this.undoResource(newer, conversion), schema);
    }

    /** Undoes one change wherever its resource stands in a route's schema. Returns the schema itself if that is nowhere. */
    undoResource(root: Schema, conversion: Conversion): Schema {

        if (!this.#holds(root, conversion)) {
            return root;
        }

        const target = targetOf(conversion);
        const undo = (followed: Schema): Schema => this.#undo(followed, target);

        return Mistake.within(conversion.change, () => followingReferences(root, 'root', target, this.summaries, undo));
    }

    /** The same for a schema that stands inside a route's. */
    undoInside(schema: Schema, conversion: Conversion): Schema {

        return Mistake.within(conversion.change, () => this.#undo(schema, targetOf(conversion)));
    }

    /** Undoes a route's own conversion. `compile` makes a validator of its `was`, which need not be joi's. */
    undoRoute(root: Schema, conversion: Conversion, undoWas: (older: Schema) => unknown): unknown {

        const following = (schema: Schema, start: 'self' | 'root', undo: (followed: Schema) => unknown): unknown => {

            return followingReferences(schema, start, { conversion, applies: (each) => each === schema }, this.summaries, undo);
        };

        const undo = (form: Schema): unknown => {

            const { schema, undone } = this.#undoFields(form, root, conversion);

            if (conversion.was === undefined) {
                return mark(schema, { ...undone, newer: root });
            }

            const given = undoWas(mark(schema, undone));
            return isSchema(given) ? this.#markGiven(this.bring(given, conversion.change.index), given, root, undone) : given;
        };

        return Mistake.within(conversion.change, () => following(root, 'root', (schema) => following(schema, 'self', undo)));
    }

    #holds(schema: Schema, { change }: Conversion): boolean {

        return this.summaries.of(schema).resources.has(String(change.resource?.name));
    }

    #undo(schema: Schema, target: Target): Schema {

        const { conversion } = target;

        if (!this.#holds(schema, conversion)) {
            return schema;
        }

        const known = this.#undone.get(conversion) ?? new WeakMap<Schema, Schema | null>();
        let older = known.get(schema);

        Hoek.assert(older !== null, 'its older schema holds the resource itself, without end. Use Joi.link() for that');

        if (!older) {
            this.#undone.set(conversion, known.set(schema, null));

            try {
                older = followingReferences(schema, 'self', target, this.summaries, (followed) => {

                    const inner = mapChildren(followed, (child) => this.#undo(child, target));
                    return target.applies(schema) ? this.#undoForm(inner, schema, conversion) : inner;
                });
            }
            finally {
                known.delete(schema);
            }

            known.set(schema, older);
        }

        return older;
    }

    // `form` is `newer` with all that is inside it undone

    #undoForm(form: Schema, newer: Schema, conversion: Conversion): Schema {

        const { change, was } = conversion;
        const { schema, undone } = this.#undoFields(form, newer, conversion);

        if (was === undefined) {
            return mark(schema, { ...undone, newer });
        }

        const given = callWas(was, mark(schema, undone));
        Hoek.assert(isSchema(given), '"was" must return a joi schema');

        // A schema that is made anew is still this resource, in this place

        let older = this.bring(given, change.index + 1);

        for (const flag of ['presence', 'id']) {
            older = withFlag(older, flag, flagsOf(older)[flag] ?? flagsOf(form)[flag]);
        }

        return this.undoResource(this.#markGiven(older, given, newer, undone), conversion);
    }

    #undoFields(form: Schema, newer: Schema, conversion: Conversion): { schema: Schema; undone: Undone } {

        const { change, fields, up, down } = conversion;
        const { isRequest } = this;

        fields.filter((field) => concerns(field, newer)).forEach((field) => this.used.add(field));

        const { schema, marks } = undoFields(form, { conversion, isRequest, newer, bring: (given) => this.bring(given, change.index) });
        const known = undoneIn(newer)?.whole;
        const whole = (isRequest ? up : down) ? wholeCover(known, change, newer, { isConverted: true }) : known;

        return { schema, undone: { conversion, keys: marks, whole, isKeyless: isKeyless(newer) } };
    }

    #markGiven(older: Schema, given: Schema, newer: Schema, undone: Undone): Schema {

        const { conversion } = undone;
        const whole = wholeCover(undone.whole, conversion.change, newer, { given });
        const keys = new Map([...undone.keys, ...undoneIn(older)?.keys ?? []]);
        const resources = conversion.change.resource ? resourcesOf(newer) : [];

        return mark(older, { conversion, newer, keys, whole, isKeyless: undoneIn(older)?.isKeyless ?? !older.$_terms.keys }, resources);
    }
}


export function callWas(was: unknown, newer: unknown): unknown {

    if (typeof was !== 'function') {
        return was;
    }

    return (was as (schema: unknown) => unknown)(isSchema(newer) ? finish(newer) : newer);      // Any function may be called so
}


function wholeCover(known: Cover | undefined, change: Change, newer: Schema, facts: Partial<Cover>): Cover {

    const newest = originOf(newer);
    return extendCover(known, { change, own: change.resource?.schema ?? newest, newest }, facts);
}
