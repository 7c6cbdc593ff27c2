// A joi schema as JSON Schema 2020-12. It describes values as JSON has them: joi's conversions, such as '5' for 5, are not in it.

import { enter, resolveLink, type Scope } from '../../joi/links';
import { allowedOf, deniedOf, flagsOf, preferencesOf, presenceOf, resourcesOf, rulesOf, type Schema, termsOf } from '../../joi/schema';
import { compact, type Json, objectOf, typeOf, unlessEmpty } from '../json';
import type { Components } from './components';
import { addAlternatives, addArray, addObject, altersKeys } from './containers';
import { isJson, Keywords } from './keywords';
import { formatOf, keywordsOf } from './rules';


// What is stated some other way, or changes no outcome

const KNOWN_FLAGS = new Set(['presence', 'unknown', 'only', 'default', 'match', 'single', 'sparse', 'description', 'label', 'id', 'unit', 'error', 'artifact']);
const KNOWN_TERMS = new Set(['metas', 'notes', 'tags', 'examples', 'alterations', 'shared', 'link']);
const CHILD_TERMS = new Map([['object', ['keys', 'patterns', 'dependencies']], ['array', ['items', 'ordered']], ['alternatives', ['matches']]]);

const FILE = { type: 'string', format: 'binary' };


export class JsonSchemas {

    readonly #components: Components;

    constructor(components: Components) {

        this.#components = components;
    }

    /** A schema that has a `name`, as a resource does, becomes a component. */
    of(scope: Scope, name = resourcesOf(scope.schema).at(-1)): unknown {

        const { schema, preferences } = scope;

        if (presenceOf(schema, preferences) === 'forbidden' && !schema.$_terms.whens) {
            return false;
        }

        const own = name === undefined ? this.#own(scope) : this.#components.refer(name, schema, preferences, () => this.#own(scope));
        const described = flagsOf(schema).only ? own : allowing(own, allowedOf(schema).filter(isJson));
        const { default: given } = flagsOf(schema);

        return isJson(given) ? extend(described, { default: given }) : described;
    }

    /** An object's own keywords, even if it is a resource. */
    inline(scope: Scope): Json {

        return this.#own(scope);
    }

    // All but the values that are allowed beside it, and its default: those belong to the place where it is used

    #own(scope: Scope): Json {

        const { schema } = scope;
        const flags = flagsOf(schema);
        const allowed = allowedOf(schema);
        const denied = deniedOf(schema);

        const keywords = new Keywords((child) => compact({ presence: flagsOf(child).presence, schema: this.of(enter(scope, child.optional())) }));

        if (flags.only && allowed.length && allowed.every(isJson)) {
            const types = new Set(allowed.map(typeOf));
            keywords.add({ type: types.size > 1 ? [...types] : [...types][0], enum: allowed });
        }
        else {
            this.#addType(keywords, scope);
            this.#addRules(keywords, scope);
            keywords.add({ not: denied.some(isJson) ? { enum: denied.filter(isJson) } : undefined });
            keywords.note(flags.only ? 'valid' : 'allow', unlessEmpty(flags.only ? allowed : allowed.filter((value) => !isJson(value))));
            keywords.note('invalid', unlessEmpty(denied.filter((value) => !isJson(value))));
        }

        noteTheRest(keywords, schema);

        const own = keywords.toSchema();
        const wording = compact({ description: flags.description, examples: unlessEmpty((schema.$_terms.examples ?? []).filter(isJson)) });

        return extend(flags.single ? orSingle(own) : own, wording);
    }

    #addType(keywords: Keywords, scope: Scope): void {

        const { schema } = scope;
        const describe = (child: Scope): unknown => this.of(child);
        const has = (...names: string[]): boolean => rulesOf(schema).some(({ name }) => names.includes(name));

        if (schema.$_terms.metas.some((meta) => objectOf(meta).swaggerType === 'file')) {       // As hapi-swagger has it
            return keywords.add(FILE);
        }

        switch (schema.type) {
            case 'any':
                return undefined;

            case 'boolean':
            case 'string':
                return keywords.add({ type: schema.type });

            case 'number':
                return keywords.add({ type: has('integer', 'port') ? 'integer' : 'number' });

            case 'object':
                return addObject(keywords, scope, describe);

            case 'array':
                return addArray(keywords, scope, describe);

            case 'alternatives':
                return addAlternatives(keywords, scope, describe);

            case 'link': {
                const target = resolveLink(scope);
                return target ? keywords.add({ allOf: [this.of(target, resourcesOf(target.schema).at(-1) ?? flagsOf(target.schema).id ?? 'link')] }) : keywords.note('type', 'link');
            }

            case 'date':
                keywords.add(['javascript', 'unix'].includes(String(flagsOf(schema).format)) ? { type: 'number' } : { type: 'string', format: 'date-time' });
                break;

            case 'binary':
                keywords.add(FILE);
                break;

            default:
        }

        return keywords.note('type', schema.type);
    }

    #addRules(keywords: Keywords, scope: Scope): void {

        const { schema } = scope;
        const rules = rulesOf(schema).filter(({ warn }) => !warn);
        const stated = rules.map((rule) => (altersKeys(scope) ? undefined : keywordsOf(schema.type, rule)));

        // joi takes an empty string only with min(0)

        if (schema.type === 'string' && !stated.some((each, index) => Number(each?.minLength) > 0 || (each?.minLength === 0 && rules[index]?.name === 'min'))) {
            keywords.add({ minLength: 1 });
        }

        for (const [index, rule] of rules.entries()) {
            const exact = rule.name === 'has' ? { contains: this.of(enter(scope, rule.args?.schema as Schema)) } : stated[index];      // joi has compiled it

            keywords.add(exact ?? { format: formatOf(rule) });

            if (!exact) {
                keywords.noteRule(rule);
            }
        }
    }
}


function noteTheRest(keywords: Keywords, schema: Schema): void {

    const flags = flagsOf(schema);
    const { convert, stripUnknown } = preferencesOf(schema, {});

    for (const name of Object.keys(flags).sort()) {
        if (name === 'default' ? !isJson(flags.default) : !KNOWN_FLAGS.has(name) && !name.startsWith('_')) {
            keywords.note(name, flags[name]);
        }
    }

    for (const [name, items] of termsOf(schema)) {
        if (!KNOWN_TERMS.has(name) && !CHILD_TERMS.get(schema.type)?.includes(name)) {
            keywords.note(name, items);
        }
    }

    keywords.note('convert', convert);
    keywords.note('stripUnknown', stripUnknown);
}


// The values of `allow` pass whatever the rest says

function allowing(schema: Json, values: unknown[]): Json {

    const { type, minLength, ...rest } = schema;
    const takes = (...others: string[]): boolean => Object.keys(rest).every((name) => [...others, 'description', 'examples'].includes(name));

    if (!values.length || (type === undefined && takes())) {
        return schema;
    }

    if (values.includes('') && type === 'string' && minLength === 1 && takes('maxLength')) {
        return allowing({ type, ...rest }, values.filter((value) => value !== ''));
    }

    const isOnlyNull = values.length === 1 && values[0] === null;
    const canListNull = typeof type === 'string' && !['not', 'allOf', 'anyOf', 'oneOf'].some((name) => name in rest);

    return isOnlyNull && canListNull ? { ...schema, type: [type, 'null'] } : { anyOf: [schema, isOnlyNull ? { type: 'null' } : { enum: values }] };
}


// `single` takes a value that is no array as a list of one

function orSingle(array: Json): Json {

    const { items, prefixItems, minItems = 0, maxItems = 1, contains, not, allOf } = array;
    const isExact = ![prefixItems, contains, not, allOf].some(Boolean) && Number(minItems) <= 1 && Number(maxItems) >= 1;

    if (!isExact) {
        return { ...array, 'x-joi': { ...objectOf(array['x-joi']), single: true } };
    }

    return { anyOf: [array, typeof objectOf(items).type === 'string' ? items : { allOf: [items], not: { type: 'array' } }] };
}


// A reference gets its name later, so it is never copied. One that stands alone needs no allOf around it.

function extend(schema: Json, more: Json): Json {

    const [only, ...others] = Object.keys(schema).join() === 'allOf' ? schema.allOf as Json[] : [];        // As Keywords made it
    const simple = only?.$ref && !others.length ? only : schema;

    return !Object.keys(more).length ? simple : simple.$ref ? { allOf: [simple], ...more } : { ...simple, ...more };
}
