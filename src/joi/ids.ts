// Among an object's children, joi lets a name stand for one schema only, be it a key or an id. It finds a clash when the
// schema is rebuilt, which for a draft may be in the middle of a request. So clashes are settled as keys are given.

import * as Hoek from '@hapi/hoek';

import { originOf, withFlag, withKeys } from './draft';
import { descendantsOf, flagsOf, type Key, type Schema } from './schema';


/** As `withKeys`, for keys that the object did not have. A key's schema gives up an id that clashes, unless a link may need it. */
export function withNewKeys(object: Schema, keys: readonly Key[]): Schema {

    for (const { key } of keys) {
        Hoek.assert(!hasOtherWithId(originOf(object), key), `"${key}" would be both a key and the id of a schema. Give that schema another id`);
    }

    return withKeys(object, keys.map(({ key, schema }) => ({ key, schema: withFreeId(key, schema, keys) })));
}


// Such as a `shared` schema, or the rule of a `pattern`

function hasOtherWithId(object: Schema, id: string): boolean {

    return object._ids._byId.has(id) && !object.$_terms.keys?.some(({ schema }) => flagsOf(schema).id === id);
}


function withFreeId(key: string, schema: Schema, keys: readonly Key[]): Schema {

    const { id } = flagsOf(schema);

    if (id === undefined) {
        return schema;
    }

    // One schema with an id may stand at two keys, but no longer once one of them has been edited

    const owner = keys.find((other) => other.key === id) ?? keys.find((other) => flagsOf(other.schema).id === id);

    if (owner?.schema === schema && owner.key !== id) {
        return schema;
    }

    const isLinked = [...descendantsOf(schema)].some(({ type }) => type === 'link');
    Hoek.assert(!isLinked, `"${key}" and "${owner?.key}" would be two schemas with the id "${id}". Give each an id of its own`);

    return withFlag(schema, 'id', undefined);
}
