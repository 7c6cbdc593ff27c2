import { draft, finish, mapChildren } from './draft';
import { childrenOf, flagsOf, keyOf, modify, type Preferences, preferencesOf, type Schema } from './schema';


/** A schema in its place: what is around it, and the preferences that hold there. */
export interface Scope {
    readonly schema: Schema;
    readonly key?: string | undefined;
    readonly parent?: Scope | undefined;
    readonly preferences: Preferences;
}


export function rootScope(schema: Schema, preferences: Preferences = {}): Scope {

    return { schema, preferences: preferencesOf(schema, preferences) };
}


export function enter(parent: Scope, schema: Schema, key?: string): Scope {

    return { schema, key, parent, preferences: preferencesOf(schema, parent.preferences) };
}


/** What the `link` in `scope` stands for, found as joi finds it. */
export function resolveLink(scope: Scope): Scope | undefined {

    const ref = scope.schema.$_terms.link?.[0]?.ref;
    if (!ref) {
        return undefined;
    }

    const around = outwards(scope);
    const path = [...ref.path];
    const id = ref.ancestor === undefined ? path.shift() : undefined;

    const start = ref.ancestor === undefined ?
        around.map(({ schema, key }) => ((flagsOf(schema).id ?? key) === id ? schema : withId(schema.$_terms.shared ?? [], id))).find(Boolean) :
        around.at(ref.ancestor === 'root' ? -1 : ref.ancestor)?.schema;

    const target = path.reduce((schema, name) => schema && (withId(childrenOf(schema), name) ?? keyOf(schema, name)), start);
    return target && enter(scope, target);
}


/** The links in a schema that lead nowhere. */
export function brokenLinks(scope: Scope): string[] {

    const broken = scope.schema.$_terms.link && !resolveLink(scope) ? scope.schema.$_terms.link.map(({ ref }) => ref.display) : [];

    modify(scope.schema, (child, { key }) => void broken.push(...brokenLinks(enter(scope, child, key || undefined))));
    return broken;
}


/** A schema that shares no link that has a `when`: joi keeps on such a link what it first stood for. */
export function withOwnLinks(schema: Schema): Schema {

    const done = new Map<Schema, Schema>();             // joi wants the same object wherever an id is repeated

    const visit = (node: Schema): Schema => {

        const { link, whens } = node.$_terms;
        const result = done.get(node) ?? mapChildren(link && whens ? draft(node) : node, visit);

        done.set(node, result);
        return result;
    };

    return finish(visit(schema));
}


function outwards(scope: Scope): Scope[] {

    return [scope, ...scope.parent ? outwards(scope.parent) : []];
}


function withId(schemas: Schema[], id: string | undefined): Schema | undefined {

    return schemas.find((schema) => flagsOf(schema).id === id);
}
