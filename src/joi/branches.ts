// Which branch of a schema does a value belong to? Asking joi would run the app's `custom` rules and defaults again,
// and would fail for a value that joi has already converted. So objects and arrays are compared by their structure.

import * as Hoek from '@hapi/hoek';

import { withoutEffects } from './draft';
import { isObject } from './is-object';
import { enter, resolveLink, type Scope } from './links';
import { allowedOf, branchesOf, type Condition, flagsOf, type Pattern, presenceOf, type Ref, type Schema, takesUnknown } from './schema';


/** The values that references can name: those around the one at hand, nearest last, and hapi's validation context. */
export interface Surroundings {
    readonly ancestors: unknown[];
    readonly context: unknown;
}


export class Branches {

    readonly #ignoredKeys: ReadonlySet<string>;
    readonly #prepare: (value: unknown) => unknown;
    readonly #probes = new WeakMap<Schema, Schema>();

    /** `ignoredKeys` never count as unknown. `prepare` gives the form in which a value is held to an object or array schema. */
    constructor(ignoredKeys: ReadonlySet<string>, prepare: (value: unknown) => unknown) {

        this.#ignoredKeys = ignoredKeys;
        this.#prepare = prepare;
    }

    /** The first that the value fits, else the nearest of those that are of its type. */
    choose(scope: Scope, schemas: readonly Schema[], value: unknown): Schema | undefined {

        let nearest: Schema | undefined;
        let fewest = Infinity;

        for (const schema of schemas) {
            const faults = fewest && this.#faults(enter(scope, schema), value, true);
            if (faults < fewest) {
                [nearest, fewest] = [schema, faults];
            }
        }

        return nearest;
    }

    fits(scope: Scope, schema: Schema, value: unknown): boolean {

        return this.#faults(enter(scope, schema), value, true) === 0;
    }

    /** The `then` or `otherwise` that a condition picks, if any. */
    decide(scope: Scope, condition: Condition, value: unknown, surroundings: Surroundings): Schema | undefined {

        const input = condition.ref ? resolve(condition.ref, value, surroundings) : value;

        for (const { is, then, otherwise } of condition.switch ?? [condition]) {
            const branch = this.fits(scope, is as Schema, input) ? then : otherwise;        // Each test has one
            if (branch) {
                return branch;
            }
        }

        return undefined;
    }

    patternFor(scope: Scope, key: string): Pattern | undefined {

        return scope.schema.$_terms.patterns?.find(({ regex, schema }) => (schema ? this.fits(scope, schema, key) : regex?.test(key)));
    }

    // Infinity for a value of another type. Links are followed only at the top, so the schema's size bounds the depth.

    #faults(scope: Scope, value: unknown, isTop: boolean): number {

        const { schema, preferences } = scope;
        const presence = presenceOf(schema, preferences);

        if (value === undefined) {
            return Number(presence === 'required' && flagsOf(schema).result !== 'strip');
        }

        if (presence === 'forbidden') {
            return Infinity;
        }

        if (allowedOf(schema).includes(value)) {
            return 0;
        }

        switch (schema.type) {
            case 'object':
                return this.#objectFaults(scope, this.#prepare(value));

            case 'array':
                return this.#arrayFaults(scope, this.#prepare(value), isTop);

            case 'alternatives':
                return Math.min(...branchesOf(schema.$_terms.matches).map((branch) => this.#faults(enter(scope, branch), value, isTop)));

            case 'link': {
                const target = isTop && resolveLink(scope);
                return target ? this.#faults(target, value, false) : 0;
            }

            default:
                return this.#probe(schema).validate(value, { convert: preferences.convert ?? true }).error ? Infinity : 0;
        }
    }

    #objectFaults(scope: Scope, value: unknown): number {

        if (!isObject(value)) {
            return Infinity;
        }

        const { keys, whens, dependencies } = scope.schema.$_terms;
        const others = new Set(Object.keys(value));
        let faults = 0;

        for (const { key, schema } of keys ?? []) {
            faults += Math.min(this.#faults(enter(scope, schema, key), others.delete(key) ? value[key] : undefined, false), 1);
        }

        for (const key of others) {
            const pattern = this.patternFor(scope, key);
            const isTaken = whens || takesUnknown(scope.schema, scope.preferences) || this.#ignoredKeys.has(key);

            faults += pattern ? Math.min(this.#faults(enter(scope, pattern.rule), value[key], false), 1) : Number(!isTaken);
        }

        for (const { rel, peers } of dependencies ?? []) {
            faults += Number(['or', 'xor'].includes(rel) && peers.every(({ path }) => Hoek.reach(value, path) === undefined));
        }

        return faults;
    }

    #arrayFaults(scope: Scope, value: unknown, isTop: boolean): number {

        const { items = [], ordered = [] } = scope.schema.$_terms;

        if (!Array.isArray(value) && !flagsOf(scope.schema).single) {
            return Infinity;
        }

        return [value].flat().reduce((faults: number, item, index) => {

            const schemas = index < ordered.length ? ordered.slice(index, index + 1) : items;
            return faults + Math.min(schemas.length, 1, ...schemas.map((schema) => this.#faults(enter(scope, schema), item, isTop)));
        }, 0);
    }

    #probe(schema: Schema): Schema {

        const probe = this.#probes.get(schema) ?? withoutEffects(schema);
        this.#probes.set(schema, probe);
        return probe;
    }
}


function resolve({ type, ancestor, path, adjust, map }: Ref, value: unknown, { ancestors, context }: Surroundings): unknown {

    const start = type === 'global' ? context : ancestor === 'root' ? ancestors[0] : ancestor ? ancestors.at(-ancestor) : value;
    const found: unknown = Hoek.reach(start as object, path);               // It takes any value
    const adjusted = adjust ? adjust(found) : found;

    return map?.get(adjusted) ?? adjusted;
}
