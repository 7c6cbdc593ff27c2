import type { Request } from '@hapi/hapi';

import type { Branches, Surroundings } from '../joi/branches';
import { draft, finish } from '../joi/draft';
import { isObject } from '../joi/is-object';
import { enter, resolveLink, type Scope } from '../joi/links';
import { type Condition, flagsOf, type Schema } from '../joi/schema';
import { own, setKey, toJson, withPrototypeOf } from './values';


export interface Context extends Surroundings {
    readonly request: Request | undefined;
}

/** Returns the converted value, and leaves the one that it is given as it is. */
export type Convert = (value: unknown, context: Context) => unknown;

export interface Walk {
    readonly isRequest: boolean;
    readonly branches: Branches;

    /** False for a schema that holds nothing to convert. */
    enters(schema: Schema): boolean;

    /** The conversion for the value of a schema. It gets the value with all that is inside it converted. */
    at(scope: Scope): Convert | undefined;
}


/** Runs conversions in turn. */
export function chain(steps: readonly (Convert | undefined)[]): Convert | undefined {

    const list = steps.filter((step) => step !== undefined);
    return list.length > 1 ? (value, context): unknown => list.reduce((result, step) => step(result, context), value) : list[0];
}


/** Makes a function that converts a value wherever its schema says. The schema is read once, not for each value. */
export class Walker {

    readonly #walk: Walk;
    readonly #compiled = new Map<Schema, Convert | undefined>();

    constructor(walk: Walk) {

        this.#walk = walk;
    }

    compile(scope: Scope): Convert | undefined {

        const { schema } = scope;
        const { whens } = schema.$_terms;

        if (!this.#compiled.has(schema) && this.#walk.enters(schema)) {
            this.#compiled.set(schema, schema.type === 'link' ? this.#link(scope) : whens ? this.#whens(scope, whens) : this.#plain(scope));
        }

        return this.#compiled.get(schema);
    }

    #plain(scope: Scope): Convert | undefined {

        const { type } = scope.schema;
        const inside = type === 'object' ? this.#object(scope) : type === 'array' ? this.#array(scope) : this.#alternatives(scope);
        const convert = chain([inside, this.#walk.at(scope)]);
        const { isRequest } = this.#walk;

        return convert && ((value, context): unknown => {

            const json = isRequest ? value : toJson(value);
            return (type === 'object' ? !isObject(json) : (json ?? null) === null) ? value : convert(json, context);
        });
    }

    #object(scope: Scope): Convert | undefined {

        const { keys, patterns } = scope.schema.$_terms;
        const { isRequest, branches } = this.#walk;

        const named = (keys ?? []).flatMap(({ key, schema }) => {

            const convert = this.compile(enter(scope, schema, key));
            return convert ? { key, convert } : [];
        });

        const declared = new Set(keys?.map(({ key }) => key));
        const matched = new Map(patterns?.map((pattern) => [pattern, this.compile(enter(scope, pattern.rule))]));
        const hasMatched = [...matched.values()].some(Boolean);

        if (!named.length && !hasMatched) {
            return undefined;
        }

        return (value, context) => {

            const source = value as Record<string, unknown>;        // #plain has checked
            const copy = { ...source };

            const convertKey = (key: string, convert: Convert | undefined): void => {

                const item = own(source, key);
                if (convert && item !== undefined) {
                    setKey(copy, key, convert(item, context));
                }
            };

            context.ancestors.push(source);
            named.forEach(({ key, convert }) => convertKey(key, convert));

            for (const key of hasMatched ? Object.keys(source) : []) {
                const pattern = declared.has(key) ? undefined : branches.patternFor(scope, key);
                convertKey(key, pattern && matched.get(pattern));
            }

            context.ancestors.pop();
            return isRequest ? withPrototypeOf(source, copy) : copy;
        };
    }

    #array(scope: Scope): Convert | undefined {

        const { items = [], ordered = [] } = scope.schema.$_terms;

        // joi tries the required items first

        const inOrder = ['required', undefined, 'optional'].flatMap((presence) => items.filter((item) => flagsOf(item).presence === presence));
        const byPosition = ordered.map((item) => this.compile(enter(scope, item)));
        const other = this.#oneOf(scope, inOrder);

        if (!other && !byPosition.some(Boolean)) {
            return undefined;
        }

        const convertItem = (item: unknown, index: number, context: Context): unknown => {

            const convert = index < byPosition.length ? byPosition[index] : other;
            return convert ? convert(item, context) : item;
        };

        return (value, context) => {

            context.ancestors.push(value);
            const result = Array.isArray(value) ? value.map((item, index) => convertItem(item, index, context)) : flagsOf(scope.schema).single ? convertItem(value, 0, context) : value;
            context.ancestors.pop();

            return result;
        };
    }

    #alternatives(scope: Scope): Convert | undefined {

        const { matches = [] } = scope.schema.$_terms;
        const { branches } = this.#walk;
        const tried = matches.flatMap(({ schema }) => schema ?? []);

        if (tried.length === matches.length) {
            return flagsOf(scope.schema).match === 'all' ? chain(tried.map((schema) => this.compile(enter(scope, schema)))) : this.#oneOf(scope, tried);
        }

        return (value, context) => {

            for (const match of matches) {
                const branch = match.schema ? branches.fits(scope, match.schema, value) && match.schema : branches.decide(scope, match, value, context);
                if (branch) {
                    return this.#apply(enter(scope, branch), value, context);
                }
            }

            return value;
        };
    }

    #oneOf(scope: Scope, schemas: Schema[]): Convert | undefined {

        const converters = schemas.map((schema) => this.compile(enter(scope, schema)));

        if (schemas.length < 2 || !converters.some(Boolean)) {
            return converters[0];
        }

        return (value, context) => {

            const branch = this.#walk.branches.choose(scope, schemas, value);
            return branch ? this.#apply(enter(scope, branch), value, context) : value;
        };
    }

    // As in joi, the branches that hold are joined to the schema, once for each combination

    #whens(scope: Scope, whens: Condition[]): Convert {

        const base = draft(scope.schema);
        const joined = new Map<Schema, Map<Schema, Schema>>();

        base.$_terms.whens = null;

        const join = (schema: Schema, branch: Schema): Schema => {

            const known = joined.get(schema) ?? new Map<Schema, Schema>();
            const result = known.get(branch) ?? finish(schema).concat(finish(branch));

            joined.set(schema, known.set(branch, result));
            return result;
        };

        return (value, context) => {

            let schema = base;

            for (const when of whens) {
                const branch = this.#walk.branches.decide(scope, when, value, context);
                schema = branch ? join(schema, branch) : schema;

                if (branch && when.break) {
                    break;
                }
            }

            return this.#apply({ ...scope, schema }, value, context);
        };
    }

    // Its target may be a schema that is still being compiled

    #link(scope: Scope): Convert | undefined {

        const target = resolveLink(scope);
        return target && ((value, context): unknown => this.#apply(target, value, context));
    }

    #apply(scope: Scope, value: unknown, context: Context): unknown {

        const convert = this.compile(scope);
        return convert ? convert(value, context) : value;
    }
}
