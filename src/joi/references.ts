// Every place where a joi schema names a field other than by declaring it

import { draft, mapChildren, withKeys } from './draft';
import { Edit } from './edit';
import {
    type Condition, type Dependency, isRef, isTemplate, type Ref, resourcesOf, type Rule, type Schema, type Template
} from './schema';


/** Where a path starts: so many values up, at the root value, or in hapi's validation context. */
export type Anchor = number | 'root' | 'context';

/** Gives a path's replacement, or nothing if its field is gone. One that starts at another value has that `ancestor`. */
export type Rename = (path: string[], anchor: Anchor) => (string[] & { readonly ancestor?: number }) | undefined;

/** Gives the replacement of a schema that says more about the value at a path, as the `is` of a `when` does. */
export type Refit = (fragment: Schema, path: string[], anchor: Anchor) => Schema;

/** The value of a schema itself, or the root value. */
export type Start = 'self' | 'root';

type Enters = (child: Schema, key?: string) => boolean;

export interface PathMap {
    readonly rename: Rename;
    readonly refit?: Refit | undefined;
}


const NESTING = new Set(['keys', 'patterns', 'items', 'ordered', 'has', 'assert']);

const ITEM = '0';


/**
 * Renames the paths that start at the value of `schema`, or at the root value, wherever inside it they are written.
 * `enters` says whether to look into a child, which has `key` if it is one of the schema's own keys.
 */
export function mapPaths(schema: Schema, start: Start, { rename, refit }: PathMap, enters: Enters): Schema {

    const done = new Map<Schema, { depth: number; result: Schema }>();      // joi wants the same object wherever an id is repeated

    const visit = (node: Schema, depth: number): Schema => {

        const known = done.get(node);
        if (known?.depth === depth) {
            return known.result;
        }

        const inner = mapChildren(node, (child, { name, key }) => {

            // A branch is a schema of the same value, and its paths are its own. An object's `when` only adds to the object.

            const isBranch = start === 'self' && depth === 0 && !NESTING.has(name) && node.type !== 'object';
            const ownKey = depth === 0 && key ? key : undefined;

            return !isBranch && enters(child, ownKey) ? visit(child, depth + Number(NESTING.has(name))) : child;
        });

        const from = start === 'self' ? depth : start;

        const result = mapOwnPaths(inner, {
            rename: (path, anchor) => (anchor === from ? rename(path, anchor) : path),
            refit: (fragment, path, anchor) => (anchor === from && refit ? refit(fragment, path, anchor) : fragment)
        });

        done.set(node, { depth, result });
        return result;
    };

    return visit(schema, 0);
}


/** Renames the paths in one schema, not in its children. One in an expression cannot be, and is only shown to `rename`. */
export function mapOwnPaths(schema: Schema, map: PathMap): Schema {

    const { rename } = map;

    let result = schema;
    const edit = (): Schema => (result = result === schema ? draft(schema) : result);

    for (const name of ['default', 'failover']) {
        const value = mapValue(schema._flags[name], rename);
        if (value !== schema._flags[name]) {
            edit()._flags[name] = value;
        }
    }

    for (const [index, rule] of schema._rules.entries()) {
        const mapped = mapRule(rule, map);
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

    mapTerm('whens', whens, (when) => mapCondition(when, when.ref, schema.type === 'object', map));
    mapTerm('matches', matches, (match) => mapCondition(match, match.ref, false, map));
    mapTerm('dependencies', dependencies, (dependency) => mapDependency(dependency, rename));
    mapTerm('renames', renames, (item) => {

        const path = typeof item.to === 'string' ? rename([item.to], 0) : undefined;
        const [to = item.to] = path?.length === 1 ? path : [];

        return to === item.from ? undefined : update(item, { to });
    });

    return result;
}


/** A field with its references to siblings renamed. If `sibling` gives no name for one, or one goes further out, it loses them all. */
export function withoutOuterReferences(field: Schema, sibling: (name: string) => string | undefined): Schema {

    let isLost = false;

    const rename: Rename = ([first = '', ...rest], anchor) => {

        const name = anchor === 1 ? sibling(first) : first;

        isLost ||= name === undefined || (typeof anchor === 'number' && anchor > 1);
        return [name ?? first, ...rest];
    };

    const renamed = mapOwnPaths(field, { rename });

    if (!isLost) {
        return renamed;
    }

    const edit = new Edit(field);

    edit.dropReferences();
    return draft(edit.schema);
}


/** The schema at a `key`, in which no reference goes out to the object around and back in by that key. joi refuses those. */
export function withDirectReferences(schema: Schema, key: string, depth = 0): Schema {

    const inner = mapChildren(schema, (child, { name }) => withDirectReferences(child, key, depth + Number(NESTING.has(name))));

    const rename: Rename = (path, anchor) => {

        return anchor === depth + 1 && path[0] === key ? Object.assign(path.slice(1), { ancestor: depth }) : path;
    };

    return mapOwnPaths(inner, { rename });
}


function mapValue<T>(value: T, rename: Rename): T | Ref | Template {

    if (isTemplate(value)) {
        value.refs()?.forEach((ref) => mapRef(ref, rename));
    }

    return isRef(value) ? mapRef(value, rename) : value;
}


function mapRef(ref: Ref, rename: Rename, before: string[] = []): Ref {

    const whole = ref.type === 'local' ? undefined : rename([...before, ...ref.path], ref.ancestor ?? 'context');
    const path = whole?.slice(before.length);
    const ancestor = whole?.ancestor;

    if (!path || (ancestor === undefined && path.every((name, index) => name === ref.path[index]))) {
        return ref;
    }

    const renamed = update(ref, { path, key: path.join(String(ref.separator)), root: path[0], ...ancestor !== undefined && { ancestor } });
    renamed.updateDisplay();
    return renamed;
}


function mapRule(rule: Rule, map: PathMap): Rule {

    const { rename } = map;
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
        const by = options.by && mapRef(options.by, rename, [ITEM]);

        return update(rule, { args: update(args, { options: update(options, { by }) }) });
    }

    if (name === 'has') {
        return update(rule, { args: update(args, { schema: mapFragment(args.schema as Schema, [ITEM], 0, map) }) });       // As above
    }

    const mapped = Object.fromEntries(Object.entries(args).map(([key, arg]) => [key, mapValue(arg, rename)]));
    return update(rule, { args: update(args, mapped) });
}


// `addsKeys` is whether the branches add to the keys of the schema that has the condition

function mapCondition(condition: Condition, ref: Ref | undefined, addsKeys: boolean, map: PathMap): Condition {

    const branch = (schema: Schema | undefined): Schema | undefined => {

        return schema && addsKeys ? mapFragment(schema, [], 0, map, true) : schema;
    };

    return update(condition, {
        ref: condition.ref && mapRef(condition.ref, map.rename),
        is: condition.is && mapFragment(condition.is, ref?.path ?? [], ref ? ref.ancestor ?? 'context' : 0, map),
        then: branch(condition.then),
        otherwise: branch(condition.otherwise),
        switch: condition.switch && mapList(condition.switch, (item) => mapCondition(item, ref, addsKeys, map))
    });
}


// A schema that says more about the value at `path`. If that is an object, it does so by repeating some of its keys.

function mapFragment(schema: Schema, path: string[], anchor: Anchor, map: PathMap, dropsGone = false): Schema {

    const { keys } = schema.$_terms;

    if (!keys) {
        return map.refit?.(schema, path, anchor) ?? schema;
    }

    if (resourcesOf(schema).length) {
        return schema;
    }

    const mapped = mapList(keys, (child) => {

        const older = map.rename([...path, child.key], anchor);
        const hasStayed = older?.slice(0, -1).join() === map.rename(path, anchor)?.join();
        const key = hasStayed ? older?.at(-1) : undefined;

        if (key === undefined) {
            return dropsGone ? undefined : child;
        }

        return update(child, { key, schema: mapFragment(child.schema, [...path, child.key], anchor, map, dropsGone) });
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

    if (!changed.length) {
        return object;
    }

    const copy = Object.create(Object.getPrototypeOf(object) as object) as T;       // Both are typed `any`
    return Object.assign(copy, object, Object.fromEntries(changed));
}
