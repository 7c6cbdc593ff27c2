import { createHash } from 'node:crypto';

import { isObject } from '../../joi/is-object';
import { canonical, type Json, listOf, mapOf, objectOf, typeOf } from '../json';
import type { Finding } from './types';


/** Members that say nothing about what is sent. */
export const WORDING = new Set([
    'title', 'summary', 'description', 'example', 'examples', 'externalDocs', 'deprecated',
    '$comment', '$id', '$schema', '$anchor', '$defs', 'definitions'
]);

// Members whose keys are the app's own names, and those that hold its values

const NAMED = new Set([
    'properties', 'patternProperties', 'dependentSchemas', 'dependentRequired', 'mapping',
    'callbacks', 'content', 'encoding', 'headers', 'links', 'responses', 'variables'
]);

const VALUES = new Set(['enum', 'const', 'default', 'args', 'allow', 'valid', 'invalid']);


/** One document, whose references can be followed. */
export class Document {

    readonly root: Json;

    /** Which of this package's formats it is in, or 0 if another tool wrote it. */
    readonly format: number;

    readonly #components: Map<string, unknown>;
    readonly #names: Map<unknown, string>;
    readonly #targets = new Map<string, unknown>();
    readonly #meanings = new Map<unknown, unknown>();

    constructor(root: unknown, name: string) {

        this.root = objectOf(root);

        if (!/^3\.[01](?:\.|$)/.test(String(this.root.openapi))) {
            throw new Error(`${name} is not an OpenAPI 3.0 or 3.1 document`);
        }

        this.format = formatOf(this.root);
        this.#components = mapOf(objectOf(this.root.components).schemas);
        this.#names = new Map([...this.#components].map(([key, schema]) => [schema, key]));
    }

    /** The name of a schema that is a component. */
    nameOf(schema: unknown): string | undefined {

        return this.#names.get(schema);
    }

    /** The schemas that a `discriminator` chooses between, by its value, where no `oneOf` or `anyOf` lists them. */
    heirsOf(schema: Json): Map<string, unknown> {

        if (!schema.discriminator || ['oneOf', 'anyOf'].some((union) => union in schema)) {
            return new Map();
        }

        const find = (ref: unknown): unknown => this.target(ref) ?? this.#components.get(String(ref));
        const mapped = new Map([...mapOf(objectOf(schema.discriminator).mapping)].map(([value, ref]) => [value, find(ref)]));
        const inherits = (heir: unknown): boolean => listOf(objectOf(heir).allOf).some((base) => this.resolve(base) === schema);

        const unmapped = [...this.#components].filter(([, heir]) => inherits(heir) && ![...mapped.values()].includes(heir));
        return new Map([...unmapped, ...mapped]);
    }

    /** What a reference stands for. One by `$anchor` or `$id` is not followed, so it stands for all that it could name. */
    meaning(ref: unknown): unknown {

        if (!this.#meanings.has(ref)) {
            this.#meanings.set(ref, this.target(ref) ?? [ref, definitionsIn(this.root)]);
        }

        return this.#meanings.get(ref);
    }

    /** A value, and all that it refers to. */
    expand(value: unknown): unknown[] {

        const found = new Set([value]);

        for (const each of found) {
            objectsIn(each).filter(({ $ref }) => $ref).forEach(({ $ref }) => found.add(this.meaning($ref)));
        }

        return [...found];
    }

    /** What a `$ref` within the document points at, if anything. */
    target(ref: unknown): unknown {

        if (typeof ref !== 'string' || !ref.startsWith('#/')) {
            return undefined;
        }

        const target = this.#targets.get(ref) ?? ref.slice(2).split('/').reduce((node: unknown, token) => {

            const key = decode(token).replaceAll('~1', '/').replaceAll('~0', '~');
            return node instanceof Object && Object.hasOwn(node, key) ? Reflect.get(node, key) as unknown : undefined;
        }, this.root);

        this.#targets.set(ref, target);
        return target;
    }

    /** Follows the references that stand alone, or beside wording. */
    resolve(value: unknown): unknown {

        const seen = new Set<unknown>();
        let node = value;

        while (isObject(node) && '$ref' in node && !seen.has(node) && Object.keys(node).every((key) => key === '$ref' || WORDING.has(key))) {
            seen.add(node);
            node = this.target(node.$ref) ?? node;
        }

        return node;
    }

    /** A parameter, a body, a response or a path item. */
    object(value: unknown): Json {

        const node = objectOf(this.resolve(value));
        const target = this.target(node.$ref);

        return target === undefined ? node : { ...objectOf(this.resolve(target)), ...node, $ref: undefined };
    }
}


/** The two documents of a diff. */
export class Pair {

    readonly before: Document;
    readonly after: Document;

    /** What comparing two schemas has found, for any operation that has them too. */
    readonly findings = new Map<string, Finding[]>();

    readonly #ids = new Map<unknown, number>();

    /** For a value of `before`: those of `after` that are known to be the same. */
    readonly #same = new Map<object, Set<object>>();

    constructor(before: Document, after: Document) {

        this.before = before;
        this.after = after;
    }

    /** A key for two lists of schemas. */
    keyOf(before: unknown[], after: unknown[]): string {

        const idOf = (schema: unknown): number => this.#ids.get(schema) ?? this.#ids.set(schema, this.#ids.size).size - 1;
        const idsOf = (document: Document, schemas: unknown[]): string => schemas.map((schema) => idOf(document.resolve(schema))).join();

        return `${idsOf(this.before, before)} ${idsOf(this.after, after)}`;
    }

    /** Tells one edit from another, where a message cannot. */
    fingerprint(before: unknown, after: unknown): string {

        return createHash('sha256').update(canonical([this.before.expand(before), this.after.expand(after)])).digest('hex');
    }

    /** As `isSame`, for the values of a member. Its name tells whether their keys are the app's own. */
    isSameMember(name: string, before: unknown, after: unknown): boolean {

        return (before === undefined && after === undefined) || this.isSame({ [name]: before }, { [name]: after });
    }

    /** As `isSame`, for two lists in any order. */
    isSameSet(before: unknown, after: unknown): boolean {

        const unmatched = [...listOf(after)];

        const takeMatch = (item: unknown): boolean => {

            const index = unmatched.findIndex((other) => this.isSame(item, other));
            return index !== -1 && unmatched.splice(index, 1).length > 0;
        };

        return listOf(before).every(takeMatch) && !unmatched.length;
    }

    /** Whether two values say the same, whatever their wording and their components' names. A pair that recurs is taken as the same. */
    isSame(before: unknown, after: unknown): boolean {

        const assumed = new Map<object, Set<object>>();
        const pending: Comparison[] = [[before, after, false]];

        for (const [ours, theirs, isNamed] of pending) {
            const [a, b] = isNamed ? [ours, theirs] : [this.before.resolve(ours), this.after.resolve(theirs)];

            if (!(a instanceof Object && b instanceof Object)) {
                if (a !== b) {
                    return false;
                }
            }
            else if (!this.#same.get(a)?.has(b) && !assumed.get(a)?.has(b)) {
                assumed.set(a, (assumed.get(a) ?? new Set<object>()).add(b));
                this.#members(a, b, isNamed).forEach((member) => pending.push(member));
            }
        }

        assumed.forEach((others, a) => this.#same.set(a, new Set([...this.#same.get(a) ?? [], ...others])));
        return true;
    }

    #members(a: object, b: object, isNamed: boolean): Comparison[] {

        if (Array.isArray(a) && Array.isArray(b)) {
            return [[a.length, b.length, false], ...a.map((item, index): Comparison => [item, b[index], false])];
        }

        if (typeOf(a) !== typeOf(b)) {
            return [[typeOf(a), typeOf(b), false]];
        }

        const [ours, theirs] = [mapOf(a), mapOf(b)];

        return [...new Set([...ours.keys(), ...theirs.keys()])].filter((key) => isNamed || !WORDING.has(key)).map((key) => {

            const [x, y] = [ours.get(key), theirs.get(key)];

            if (!isNamed && (key === '$ref' || key === '$dynamicRef')) {
                return [this.before.meaning(x), this.after.meaning(y), false];
            }

            if (!isNamed && key === 'discriminator') {
                return [[x, ...this.before.heirsOf(objectOf(a))], [y, ...this.after.heirsOf(objectOf(b))], false];
            }

            return !isNamed && VALUES.has(key) ? [canonical(x), canonical(y), false] : [x, y, !isNamed && NAMED.has(key)];
        });
    }
}


type Comparison = [before: unknown, after: unknown, isNamed: boolean];


/** Format 1 has no mark of its own. */
export function formatOf({ 'x-apiv': own }: Json): number {

    return own ? Number(objectOf(own).format ?? 1) : 0;
}


function definitionsIn(root: Json): unknown[] {

    return objectsIn(root).flatMap((node) => {

        const names = [node.$id, node.$anchor, node.$dynamicAnchor];
        return [...mapOf(node.$defs), ...mapOf(node.definitions), ...names.some(Boolean) ? [[names, node]] : []];
    });
}


function objectsIn(value: unknown): Json[] {

    const found = new Set([value]);

    for (const each of found) {
        Object.values(each instanceof Object ? each : {}).forEach((child) => found.add(child));
    }

    return [...found].filter(isObject);
}


function decode(token: string): string {

    try {
        return decodeURIComponent(token);
    }
    catch {
        return token;
    }
}
