// Every place where a joi schema names a field other than by declaring it

import { draft, mapChildren, withKeys } from './draft';
import { type Condition, type Dependency, isRef, isTemplate, type Ref, resourcesOf, type Rule, type Schema, type Template } from './schema';


/** Where a path starts: so many values up, at the root value, or in hapi's validation context. */
export type Anchor = number | 'root' | 'context';

/** Gives a path's replacement, or nothing if its field is gone. */
export type Rename = (path: string[], anchor: Anchor) => string[] | undefined;


const NESTING = new Set(['keys', 'patterns', 'items', 'ordered', 'has', 'assert']);

const ITEM = '0';


/**
 * Renames the paths that start at the value of `schema`, or at the root value, wherever inside it they are written.
 * `enters` says whether to look into a child, which has `key` if it is one of the schema's own keys.
 */
export function mapPaths(schema: Schema, start: 'self' | 'root', rename: (path: string[]) => string[] | undefined, enters: (child: Schema, key?: string) => boolean): Schema {

    const done = new Map<Schema, { depth: number; result: Schema }>();      // joi wants the same object wherever an id is repeated

    const visit = (node: Schema, depth: number): Schema => {

        const known = done.get(node);
        if (known?.depth === depth) {
            return known.result;
        }

        const inner = mapChildren(node, (child, { name, key }) => {

            // A branch is a schema of the same value, and its paths are its own. An object's `when` only adds to the object.

            const isBranch = start === 'self' && depth === 0 && !NESTING.has(name) && node.type !== 'object';
            return !isBranch && enters(child, depth === 0 && key ? key : undefined) ? visit(child, depth + Number(NESTING.has(name))) : child;
        });

        const result = mapOwnPaths(inner, (path, anchor) => (anchor === (start === 'self' ? depth : start) ? rename(path) : path));

        done.set(node, { depth, result });
        return result;
    };

    return visit(schema, 0);
}


/** Renames the paths in one schema, not in its children. One that cannot be renamed, as in an expression, is only shown to `rename`. */
export function mapOwnPaths(schema: Schema, rename: Rename): Schema {

    let result = schema;
    const edit = (): Schema => (result = result === schema ? draft(schema) : result);

    for (const name of ['default', 'failover']) {
        const value = mapValue(schema._flags[name], rename);
        if (value !== schema._flags[name]) {
            edit()._flags[name] = value;
        }
    }

    for (const [index, rule] of schema._rules.entries()) {
        const mapped = mapRule(rule, rename);
        if (mapped !== rule) {
            edit()._rules[index] = mapped;

            if (schema._singleRules.get(rule.name) === rule) {
                edit()._singleRules.set(rule.name, mapped);
            }
        }
    }

    for (const name of ['_valids', '_invalids'] as const) {
        for (const ref of schema[name]?._refs ?? []) {
            const mapped = mapValue(ref, rename);
            if (mapped !== ref) {
                edit()[name]?._refs.add(mapped).delete(ref);
            }
        }
    }

    const mapTerm = <T>(name: string, items: readonly T[] | null | undefined, each: (item: T) => T | undefined): void => {

        const mapped = items && mapList(items, each);
        if (mapped !== items) {
            edit().$_terms[name] = [...mapped as T[]];                      // It differs only if there are items
        }
    };

    const { whens, matches, dependencies, renames } = schema.$_terms;

    mapTerm('whens', whens, (when) => mapCondition(when, when.ref, schema.type === 'object', rename));
    mapTerm('matches', matches, (match) => mapCondition(match, match.ref, false, rename));
    mapTerm('dependencies', dependencies, (dependency) => mapDependency(dependency, rename));
    mapTerm('renames', renames, (item) => {

        const [to = item.to] = typeof item.to === 'string' ? rename([item.to], 0) ?? [] : [];
        return to === item.from ? undefined : update(item, { to });
    });

    return result;
}


function mapValue<T>(value: T, rename: Rename): T | Ref | Template {

    if (isTemplate(value)) {
        value.refs()?.forEach((ref) => mapRef(ref, rename));
    }

    return isRef(value) ? mapRef(value, rename) : value;
}


function mapRef(ref: Ref, rename: Rename, before: string[] = []): Ref {

    const path = ref.type === 'local' ? undefined : rename([...before, ...ref.path], ref.ancestor ?? 'context')?.slice(before.length);

    if (!path || path.every((name, index) => name === ref.path[index])) {
        return ref;
    }

    const renamed = update(ref, { path, key: path.join(String(ref.separator)), root: path[0] });
    renamed.updateDisplay();
    return renamed;
}


function mapRule(rule: Rule, rename: Rename): Rule {

    const { name, args, path } = rule;
    if (!args) {
        return rule;
    }

    // These three name a field of an array's items

    if (name === 'unique' && path) {
        const renamed = rename([ITEM, ...path], 0)?.slice(1) ?? path;
        return renamed.join() === path.join() ? rule : { ...rule, path: renamed, args: { ...args, comparator: renamed.join('.') } };
    }

    if (name === 'sort') {
        const options = args.options as { by?: Ref };                       // joi has compiled it
        return update(rule, { args: update(args, { options: update(options, { by: options.by && mapRef(options.by, rename, [ITEM]) }) }) });
    }

    if (name === 'has') {
        return update(rule, { args: update(args, { schema: mapFragment(args.schema as Schema, [ITEM], 0, rename) }) });       // As above
    }

    return update(rule, { args: update(args, Object.fromEntries(Object.entries(args).map(([key, arg]) => [key, mapValue(arg, rename)]))) });
}


// `addsKeys` is whether the branches add to the keys of the schema that has the condition

function mapCondition(condition: Condition, ref: Ref | undefined, addsKeys: boolean, rename: Rename): Condition {

    const branch = (schema: Schema | undefined): Schema | undefined => (schema && addsKeys ? mapFragment(schema, [], 0, rename, true) : schema);

    return update(condition, {
        ref: condition.ref && mapRef(condition.ref, rename),
        is: condition.is && mapFragment(condition.is, ref?.path ?? [], ref ? ref.ancestor ?? 'context' : 0, rename),
        then: branch(condition.then),
        otherwise: branch(condition.otherwise),
        switch: condition.switch && mapList(condition.switch, (item) => mapCondition(item, ref, addsKeys, rename))
    });
}


// An object schema that says more about the value at `path`, by repeating some of its keys

function mapFragment(schema: Schema, path: string[], anchor: Anchor, rename: Rename, dropsGone = false): Schema {

    const { keys } = schema.$_terms;
    if (!keys || resourcesOf(schema).length) {
        return schema;
    }

    const mapped = mapList(keys, (child) => {

        const key = rename([...path, child.key], anchor)?.at(-1);

        if (key === undefined) {
            return dropsGone ? undefined : child;
        }

        return update(child, { key, schema: mapFragment(child.schema, [...path, child.key], anchor, rename, dropsGone) });
    });

    return mapped === keys ? schema : withKeys(schema, mapped);
}


// A rule that is only about fields that are gone goes with them

function mapDependency(dependency: Dependency, rename: Rename): Dependency | undefined {

    const refs = [...dependency.peers, ...dependency.key ? [dependency.key] : []];

    if (refs.every(({ path }) => !rename(path, 0))) {
        return undefined;
    }

    const peers = mapList(dependency.peers, (peer) => mapRef(peer, rename));
    const paths = peers === dependency.peers ? dependency.paths : peers.map(({ key }) => String(key));

    return update(dependency, { peers, paths, key: dependency.key && mapRef(dependency.key, rename) });
}


// These two return what they were given if nothing changes

function mapList<T, List extends readonly T[]>(items: List & readonly T[], each: (item: T) => T | undefined): List | T[] {

    const mapped = items.map(each);
    return mapped.every((item, index) => item === items[index]) ? items : mapped.filter((item) => item !== undefined);
}


function update<T extends object>(object: T, changes: Partial<T>): T {

    const changed = Object.entries(changes).filter(([key, value]) => value !== Reflect.get(object, key));
    return changed.length ? Object.assign(Object.create(Object.getPrototypeOf(object) as object) as T, object, Object.fromEntries(changed)) : object;     // Typed `any`
}
