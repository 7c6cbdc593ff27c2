import { isObject } from '../../joi/is-object';
import { canonical, type Json, mapOf, objectOf, typeOf } from '../json';


/** Members that say nothing about what is sent. */
export const WORDING = new Set(['title', 'summary', 'description', 'example', 'examples', 'externalDocs', 'deprecated', 'xml', '$comment', '$id', '$schema', '$anchor', '$defs', 'definitions']);

// Members whose keys are the app's own names, and those that hold its values

const NAMED = new Set(['properties', 'patternProperties', 'dependentSchemas', 'dependentRequired']);
const VALUES = new Set(['enum', 'const', 'default', 'args', 'allow', 'valid', 'invalid']);


/** One document, whose references can be followed. */
export class Document {

    readonly root: Json;

    constructor(root: unknown, name: string) {

        this.root = objectOf(root);

        if (!/^3\.[01](?:\.|$)/.test(String(this.root.openapi))) {
            throw new Error(`${name} is not an OpenAPI 3.0 or 3.1 document`);
        }
    }

    /** What a `$ref` within the document points at, if anything. */
    target(ref: unknown): unknown {

        if (typeof ref !== 'string' || !ref.startsWith('#/')) {
            return undefined;
        }

        return ref.slice(2).split('/').reduce((node: unknown, token) => {

            const key = decode(token).replaceAll('~1', '/').replaceAll('~0', '~');
            return node instanceof Object && Object.hasOwn(node, key) ? Reflect.get(node, key) as unknown : undefined;
        }, this.root);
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

    /** For a value of `before`: those of `after` that are known to be the same. */
    readonly #same = new Map<object, Set<object>>();

    constructor(before: Document, after: Document) {

        this.before = before;
        this.after = after;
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

            if (!isNamed && key === '$ref') {
                return [this.before.target(x) ?? x, this.after.target(y) ?? y, false];
            }

            return !isNamed && VALUES.has(key) ? [canonical(x), canonical(y), false] : [x, y, !isNamed && NAMED.has(key)];
        });
    }
}


type Comparison = [before: unknown, after: unknown, isNamed: boolean];


function decode(token: string): string {

    try {
        return decodeURIComponent(token);
    }
    catch {
        return token;
    }
}
