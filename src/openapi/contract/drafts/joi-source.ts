// The older schema is gone from the app, so a draft reads it back from the stored document, as joi's calls

import { isDeepStrictEqual } from 'node:util';

import { isObject } from '../../../joi/is-object';
import type { Document } from '../../diff/documents';
import { type Json, listOf, mapOf, objectOf } from '../../json';
import { literal, oneLine } from './code';


/** Keywords that are a call with their value. */
const CALLS = new Map([
    ['minLength', 'min'], ['maxLength', 'max'], ['minItems', 'min'], ['maxItems', 'max'],
    ['minProperties', 'min'], ['maxProperties', 'max'], ['minimum', 'min'], ['maximum', 'max'],
    ['exclusiveMinimum', 'greater'], ['exclusiveMaximum', 'less'], ['multipleOf', 'multiple'],
    ['default', 'default'], ['description', 'description']
]);

/** The members of `x-joi` that are a call, by their name and value. */
const FLAGS = new Map([
    ['format iso', 'iso()'], ['format javascript', 'timestamp()'], ['format unix', 'timestamp(\'unix\')'],
    ['insensitive true', 'insensitive()'], ['unsafe true', 'unsafe()'], ['truncate true', 'truncate()'],
    ['sensitive true', 'sensitive()'], ['single true', 'single()'], ['convert false', 'strict()'],
    ['result strip', 'strip()'], ['result raw', 'raw()']
]);

/** Keywords that the start of a chain has told. */
const TOLD = new Set([
    '$ref', 'type', 'format', 'enum', 'anyOf', 'allOf', 'properties', 'required', 'items', 'additionalProperties'
]);

const TYPES = new Set<unknown>(['string', 'number', 'boolean', 'object', 'array', 'date', 'binary']);


export class JoiSource {

    /** What could not be written, such as a function. */
    readonly leftOut = new Set<string>();

    readonly #document: Document;
    readonly #variableOf: (component: string) => string | undefined;
    readonly #open = new Set<unknown>();

    /** `variableOf` names the app's own schema for a component, if it still has one. */
    constructor(document: Document, variableOf: (component: string) => string | undefined) {

        this.#document = document;
        this.#variableOf = variableOf;
    }

    of(schema: unknown): string {

        if (schema === false) {
            return 'Joi.forbidden()';
        }

        // Where a `when` may override a schema's keywords, they are its `base`

        const keywords = objectOf(objectOf(objectOf(schema)['x-joi']).base ?? schema);
        const calls = Object.entries(keywords).flatMap(([keyword, value]) => this.#callsFor(keyword, value));

        return [this.#start(keywords), ...calls].join('.');
    }

    #start(schema: Json): string {

        const types = [schema.type].flat();

        if (typeof schema.$ref === 'string') {
            return this.#component(schema.$ref);
        }

        if (schema.enum) {
            const needsType = ['converts', 'rules', 'insensitive'].some((name) => name in objectOf(schema['x-joi']));
            return `${needsType ? `Joi.${typeName(types[0])}()` : 'Joi'}.valid(${argumentsOf(schema.enum)})`;
        }

        if (schema.anyOf && !schema.type) {
            return this.#alternatives(listOf(schema.anyOf));
        }

        const [inner, ...others] = listOf(schema.allOf);

        if (inner && !others.length && !schema.type) {
            return this.of(inner);
        }

        ['allOf', 'anyOf'].filter((keyword) => keyword in schema).forEach((keyword) => this.leftOut.add(keyword));

        const chain = this.#type(objectOf(schema['x-joi']).type ?? types[0], schema);

        return types.includes('null') ? `${chain}.allow(null)` : chain;
    }

    #type(type: unknown, schema: Json): string {

        if (type === 'integer') {
            return 'Joi.number().integer()';
        }

        if (type === 'string' && schema.format === 'binary') {
            return 'Joi.any().meta({ swaggerType: \'file\' })';
        }

        if (type === 'string' && !('minLength' in schema)) {
            return 'Joi.string().allow(\'\')';
        }

        if (type === 'object') {
            return this.#object(schema);
        }

        if (type === 'array' && Object.keys(objectOf(schema.items)).length) {
            return `Joi.array().items(${this.of(schema.items)})`;
        }

        return `Joi.${typeName(type)}()`;
    }

    #object({ properties, required, additionalProperties, propertyNames }: Json): string {

        const keys = [...mapOf(properties)].map(([key, schema]) => {

            return [key, this.of(schema) + (listOf(required).includes(key) ? '.required()' : '')] as const;
        });

        const namesKeys = properties !== undefined || additionalProperties === false;
        const object = `Joi.object(${namesKeys ? oneLine(Object.fromEntries(keys)) : ''})`;

        if (propertyNames) {
            return `${object}.pattern(${this.of(propertyNames)}, ${this.of(additionalProperties)})`;
        }

        return properties && additionalProperties === true ? `${object}.unknown()` : object;
    }

    // `allow` and `single` are stored as a second branch

    #alternatives(branches: unknown[]): string {

        const [first, second, third] = branches;
        const allowed = objectOf(second).type === 'null' ? [null] : objectOf(second).enum;

        if (!third && allowed) {
            return `${this.of(first)}.allow(${argumentsOf(allowed)})`;
        }

        // Format 1 has no mark for `single`

        const isItem = isDeepStrictEqual(second, objectOf(first).items);
        const isSingle = this.#document.format === 1 ? isItem : objectOf(second)['x-single'];

        if (isSingle) {
            return `${this.of(first)}.single()`;
        }

        return `Joi.alternatives(${branches.map((branch) => this.of(branch)).join(', ')})`;
    }

    #component(ref: string): string {

        const name = ref.slice(ref.lastIndexOf('/') + 1);
        const variable = this.#variableOf(name);

        if (variable) {
            return variable;
        }

        if (this.#open.has(ref)) {
            this.leftOut.add('link');
            return 'Joi.any()';
        }

        this.#open.add(ref);
        const source = this.of(this.#document.target(ref));
        this.#open.delete(ref);

        return `${source}.meta({ resource: ${literal(name)} })`;
    }

    #callsFor(keyword: string, value: unknown): string[] {

        const isImplied = (keyword === 'minLength' && value === 1) || keyword === 'propertyNames';
        const call = CALLS.get(keyword);

        if (isImplied || TOLD.has(keyword)) {
            return [];
        }

        if (call) {
            return [`${call}(${literal(value)})`];
        }

        if (keyword === 'not' && objectOf(value).enum) {
            return [`invalid(${argumentsOf(objectOf(value).enum)})`];
        }

        switch (keyword) {
            case 'pattern':
                return this.#pattern(String(value), /\\[pPu]\{/.test(String(value)) ? 'u' : '');

            case 'uniqueItems':
                return ['unique()'];

            case 'examples':
                return listOf(value).map((example) => `example(${literal(example)})`);

            case 'x-joi':
                return [...mapOf(value)].flatMap(([name, noted]) => this.#noted(name, noted));

            default:
                return this.#leaveOut(keyword);
        }
    }

    #noted(name: string, value: unknown): string[] {

        if (name === 'rules') {
            return listOf(value).flatMap((rule) => this.#rule(objectOf(rule)));
        }

        if (name === 'converts' || (name === 'type' && TYPES.has(value))) {
            return [];
        }

        const call = FLAGS.get(`${name} ${String(value)}`);
        return call ? [call] : this.#leaveOut(name);
    }

    // A rule's arguments are stored by name, so only one alone has a known place

    #rule({ name, args }: Json): string[] {

        const values = Object.values(objectOf(args));
        const [, source, flags] = /^\/(.*)\/(\w*)$/s.exec(String(objectOf(args).regex)) ?? [];

        if (values.length > 1 || !values.every(isData) || !/^\w+$/.test(String(name))) {
            return this.#leaveOut(String(name));
        }

        if (source) {
            return this.#pattern(source, String(flags));
        }

        return [`${String(name)}(${argumentsOf(values.filter((value) => value !== true))})`];
    }

    #pattern(source: string, flags: string): string[] {

        try {
            return [`pattern(${String(new RegExp(source, flags))})`];
        }
        catch {
            return this.#leaveOut('pattern');
        }
    }

    #leaveOut(name: string): string[] {

        this.leftOut.add(name);
        return [];
    }
}


function typeName(type: unknown): string {

    return TYPES.has(type) ? String(type) : 'any';
}


function argumentsOf(values: unknown): string {

    return listOf(values).map(literal).join(', ');
}


// Not what stands for a function, a reference or a schema

function isData(value: unknown): boolean {

    if (isObject(value) && ['ref', 'expression', 'schema'].some((key) => key in value)) {
        return false;
    }

    return value instanceof Object ? Object.values(value).every(isData) : value !== 'function';
}
