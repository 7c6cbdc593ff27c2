// An older schema has what its changes say. What a client meets has also been to the route's schema, and a document shows that.

import { finish, mapChildren, withFlag, withKeys, withRules } from '../../joi/draft';
import { mapListed } from '../../joi/listed';
import { allowedOf, flagsOf, type Key, type Preferences, preferencesOf, rulesOf, type Schema, stripsUnknown } from '../../joi/schema';
import { memoize } from '../memoize';
import { allowedByForm, hasRule, narrows, withOpenPresence } from './form-additions';
import { type Cover, type KeyMark, undoneIn } from './marks';
import type { Summaries } from './summaries';


/** How a route uses a schema. */
export interface Use {
    readonly isPatch: boolean;

    /** For a response that is what validation makes of it: the route's `stripUnknown`. */
    readonly modifying: Pick<Preferences, 'stripUnknown'> | undefined;
}


type Adjust = (schema: Schema) => Schema;


export class InEffect {

    readonly #summaries: Summaries;

    /** By use. Routes that share a form must go on sharing it, to be one component. */
    readonly #adjusters = new Map<string, Adjust>();

    constructor(summaries: Summaries) {

        this.#summaries = summaries;
    }

    of(older: Schema, use: Use): Schema {

        const key = JSON.stringify(use);
        const adjust = this.#adjusters.get(key) ?? this.#adjuster(use);

        this.#adjusters.set(key, adjust);
        return finish(adjust(older));
    }

    #adjuster(use: Use): Adjust {

        const leadsToMarks = (schema: Schema): boolean => Boolean(this.#summaries.of(schema).resources.size || undoneIn(schema));

        const adjust = memoize((schema: Schema): Schema => {

            const inner = mapChildren(schema, (child) => (leadsToMarks(child) ? adjust(child) : child));
            const { keys: marks, whole } = undoneIn(schema) ?? {};

            const strips = use.modifying !== undefined && !whole && stripsUnknown(schema, preferencesOf(schema, use.modifying));
            const declared = inner.$_terms.keys ?? [];
            const keys = declared.flatMap((child) => keyInEffect(child, marks?.get(child.key), use.isPatch, strips));

            return declared.every((child, index) => child === keys[index]) ? inner : withKeys(inner, keys);
        });

        return adjust;
    }
}


function keyInEffect(child: Key, mark: KeyMark | undefined, isPatch: boolean, strips: boolean): Key[] {

    const cover = mark?.cover;

    if (!cover?.given) {
        return [child];
    }

    if (cover.removed && cover.isPartial && strips && !cover.isConverted) {
        return [];
    }

    const isExcused = cover.removed && isPatch && flagsOf(child.schema).presence === 'required';
    const added = withFormAdditions(child.schema, cover, Boolean(mark?.isMapped));
    const schema = isExcused ? withFlag(added, 'presence', undefined) : added;

    return [schema === child.schema ? child : { key: child.key, schema }];
}


// A `was` replaces the resource's own rules, and no others

function withFormAdditions(was: Schema, cover: Cover, isMapped: boolean): Schema {

    const { newest, own, isConverted } = cover;

    if (!newest || !own) {
        return was;
    }

    const { result, presence } = flagsOf(newest);
    const allowed = allowedByForm(cover);

    let schema = withFlag(was, 'result', result === 'strip' ? result : flagsOf(was).result);

    schema = withFlag(schema, 'presence', presence === 'forbidden' ? presence : flagsOf(was).presence);
    schema = allowed.reduce((each: Schema, value) => finish(each).allow(value), withOpenPresence(schema, cover));

    // The others are about the newer value

    if (isConverted || isMapped) {
        return schema;
    }

    if (flagsOf(newest).only && flagsOf(was).only && narrows(newest, own)) {
        schema = mapListed(schema, (value) => (allowedOf(newest).includes(value) ? value : undefined), (value) => value);
    }

    const added = newest.type === was.type ? rulesOf(newest).filter((rule) => !hasRule(own, rule) && !hasRule(was, rule)) : [];
    return added.length ? withRules(schema, added) : schema;
}
