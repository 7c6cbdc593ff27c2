import { isObject } from '../../joi/is-object';
import { isRef, isSchema, isTemplate, type Rule, type Schema } from '../../joi/schema';
import { compact, type Json, sortedBy, unlessEmpty } from '../json';


/** One JSON Schema in the making. What JSON Schema cannot state goes in its `x-joi` member. */
export class Keywords {

    readonly #stated: Json = {};
    readonly #repeated: Json[] = [];
    readonly #unstated: Json = {};
    readonly #rules: unknown[] = [];
    readonly #describe: (schema: Schema) => unknown;

    /** `describe` is for the schemas inside what cannot be stated. */
    constructor(describe: (schema: Schema) => unknown) {

        this.#describe = describe;
    }

    /** Adds keywords. One that is there already must hold too. */
    add(keywords: Json): void {

        for (const [name, value] of Object.entries(compact(keywords))) {
            if (name in this.#stated) {
                this.#repeated.push({ [name]: value });
            }
            else {
                this.#stated[name] = value;
            }
        }
    }

    note(name: string, value: unknown): void {

        if (value !== undefined) {
            this.#unstated[name] = this.#plain(value);
        }
    }

    noteAll(notes: Json): void {

        Object.entries(notes).forEach(([name, value]) => this.note(name, value));
    }

    noteRule({ name, args }: Pick<Rule, 'name' | 'args'>): void {

        this.#rules.push(compact({ name, args: unlessEmpty(this.#plain({ ...args }) as Json) }));      // An object stays one
    }

    toSchema(): Json {

        const allOf = [...(this.#stated.allOf ?? []) as Json[], ...this.#repeated];         // As `add` was given it
        const unstated = compact({ ...this.#unstated, rules: unlessEmpty(this.#rules) });

        return compact({ ...this.#stated, allOf: unlessEmpty(allOf), 'x-joi': unlessEmpty(unstated) });
    }

    // As JSON that depends on nothing but the schema: not on a function's source, which a compiler or minifier changes

    #plain(value: unknown): unknown {

        if (isSchema(value)) {
            return this.#describe(value);
        }

        if (isRef(value)) {
            return compact({ ref: value.display, map: value.map ? this.#plain([...value.map]) : undefined, adjust: value.adjust ? true : undefined });
        }

        if (isTemplate(value)) {
            return { expression: value.source };
        }

        if (Array.isArray(value) || value instanceof Set) {
            return [...value as unknown[]].map((item) => this.#plain(item));
        }

        if (value instanceof Date || Buffer.isBuffer(value)) {
            return value.toJSON();
        }

        if (isObject(value) && !(value instanceof RegExp)) {
            const entries = Object.entries(value).filter(([, item]) => item !== undefined && !(isObject(item) && isJson(item) && !Object.keys(item).length));
            return Object.fromEntries(sortedBy(entries, ([key]) => key).map(([key, item]) => [key, this.#plain(item)]));
        }

        return isJson(value) ? value : typeof value === 'function' ? 'function' : String(value);
    }
}


export function isJson(value: unknown): boolean {

    if (typeof value !== 'object' || value === null) {
        return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
    }

    return (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) && Object.values(value).every(isJson);
}


// A reference gets its name later, so it is never copied. One that stands alone needs no allOf around it.

export function extend(schema: Json, more: Json): Json {

    const [only, ...others] = Object.keys(schema).join() === 'allOf' ? schema.allOf as Json[] : [];        // As Keywords made it
    const simple = only?.$ref && !others.length ? only : schema;

    return !Object.keys(more).length ? simple : simple.$ref ? { allOf: [simple], ...more } : { ...simple, ...more };
}
