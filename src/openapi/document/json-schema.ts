// A joi schema as JSON Schema 2020-12. It describes values as JSON has them: joi's conversions, such as '5' for 5, are not in it.

import { enter, resolveLink, type Scope } from '../../joi/links';
import { allowedOf, deniedOf, flagsOf, isSchema, preferencesOf, presenceOf, resourcesOf, rulesOf, type Schema, termsOf } from '../../joi/schema';
import { compact, type Json, objectOf, typeOf, unlessEmpty } from '../json';
import { CONVERTING_RULES, FLAGS, PREFERENCES, QUIET_TERMS } from '../settings/joi';
import { recordOf } from '../settings/table';
import type { Components } from './components';
import { isOverridden, mayBeAbsent, valuesUnder } from './conditions';
import { addAlternatives, addArray, addObject, altersKeys, type Describer, type Style } from './containers';
import { extend, isJson, Keywords } from './keywords';
import { formatOf, keywordsOf } from './rules';
import { allowing, orSingle } from './widen';


const CHILD_TERMS = new Map([['object', ['keys', 'patterns', 'dependencies']], ['array', ['items', 'ordered']], ['alternatives', ['matches']]]);

const LEAVES = new Set(['any', 'boolean', 'date', 'number', 'string']);

export const FILE = { type: 'string', format: 'binary' };


export class JsonSchemas implements Describer {

    readonly style: Style;

    readonly #components: Components;

    /** The descriptions of schemas that hold no other. Most are shared by many routes, and by the forms of a resource. */
    readonly #leaves = new Map<Schema, unknown>();

    constructor(components: Components, style: Style) {

        this.style = style;
        this.#components = components;
    }

    of(scope: Scope): unknown {

        const { schema, preferences } = scope;
        const { whens } = schema.$_terms;

        if (!LEAVES.has(schema.type) || whens || flagsOf(schema).empty || preferences.presence || preferences.noDefaults) {
            return this.#named(scope, this.#nameOf(schema));
        }

        const described = this.#leaves.get(schema) ?? this.#named(scope, this.#nameOf(schema));

        this.#leaves.set(schema, described);
        return described;
    }

    /** An object's own keywords, even if it is a resource. */
    inline(scope: Scope): Json {

        return extend(this.#own(scope), wordingOf(scope.schema));
    }

    isRequired(scope: Scope): boolean {

        const { schema, preferences } = scope;
        const { isFormat1, isModified } = this.style;
        const isRequired = presenceOf(schema, preferences) === 'required';

        if (isFormat1) {
            return isRequired;
        }

        const isFilled = isModified && flagsOf(schema).default !== undefined && !preferences.noDefaults;
        return (isRequired || isFilled) && !this.#isNeverThere(scope) && !mayBeAbsent(schema, isModified);
    }

    // A schema that has a `name`, as a resource does, becomes a component

    #named(scope: Scope, name: string | undefined): unknown {

        const { schema, preferences } = scope;

        if (this.#isNeverThere(scope)) {
            return false;
        }

        const own = name === undefined ? this.inline(scope) : this.#refer(name, scope);
        const described = allowing(own, this.#alsoAllowed(scope));
        const { default: given } = flagsOf(schema);
        const hasDefault = isJson(given) && (this.style.isFormat1 || !preferences.noDefaults);

        return hasDefault ? extend(described, { default: given }) : described;
    }

    #isNeverThere({ schema, preferences }: Scope): boolean {

        const isStripped = this.style.isModified && flagsOf(schema).result === 'strip';
        return (isStripped || presenceOf(schema, preferences) === 'forbidden') && !schema.$_terms.whens;
    }

    // hapi-swagger names what has parts, and a list of strings

    #nameOf(schema: Schema): string | undefined {

        const { label, only } = flagsOf(schema);
        const isNameable = schema.type === 'string' ? only : ['object', 'array'].includes(schema.type);

        return this.style.usesLabels && isNameable && typeof label === 'string' ? label : resourcesOf(schema).at(-1);
    }

    #refer(name: string, scope: Scope): Json {

        const { schema, preferences: { presence, allowUnknown, stripUnknown, noDefaults } } = scope;
        const { isFormat1, isModified, usesLabels } = this.style;
        const key = JSON.stringify([presence, allowUnknown, stripUnknown, !isFormat1 && noDefaults, isModified, usesLabels]);

        return isFormat1 ?
            this.#components.refer({ name, schema, key, wording: {} }, () => this.inline(scope)) :
            this.#components.refer({ name, schema, key, wording: wordingOf(schema) }, () => this.#own(scope));
    }

    // The values that pass whatever the schema's own keywords say

    #alsoAllowed({ schema, preferences }: Scope): unknown[] {

        const { only, empty } = flagsOf(schema);
        const allowed = only ? [] : allowedOf(schema);

        if (this.style.isFormat1) {
            return allowed.filter(isJson);
        }

        const isEmptyTaken = isSchema(empty) && !this.style.isModified && presenceOf(schema, preferences) !== 'required';
        return [...new Set([...allowed, ...valuesUnder(schema), ...isEmptyTaken ? allowedOf(empty) : []])].filter(isJson);
    }

    // All but its wording, the values that are allowed beside it, and its default: those belong to the place where it is used

    #own(scope: Scope): Json {

        const { schema } = scope;
        const { cast, single } = flagsOf(schema);

        const keywords = new Keywords((child) => this.#noted(scope, child));

        this.#addValues(keywords, scope);
        this.#noteTheRest(keywords, scope);

        const own = single ? orSingle(keywords.toSchema(), this.style) : keywords.toSchema();

        // Where the keywords need not hold, they are noted and not stated

        if (this.style.isModified && cast) {
            return compact({ type: cast === 'string' || cast === 'number' ? cast : undefined, 'x-joi': { base: own } });
        }

        return !this.style.isFormat1 && isOverridden(schema) ? compact({ type: own.type, 'x-joi': { base: own } }) : own;
    }

    // A schema within a note, such as a branch of a `when`. It is merged with another, so its `allow` counts even on any().

    #noted(scope: Scope, child: Schema): Json {

        const { presence, only } = flagsOf(child);
        const allow = child.type === 'any' && !only && !this.style.isFormat1 ? unlessEmpty(allowedOf(child).filter(isJson)) : undefined;

        return compact({ presence, schema: this.of(enter(scope, child.optional())), allow });
    }

    #addValues(keywords: Keywords, scope: Scope): void {

        const { schema } = scope;
        const { only } = flagsOf(schema);
        const allowed = allowedOf(schema);
        const denied = deniedOf(schema);

        if (!only || !allowed.length || !allowed.every(isJson)) {
            this.#addType(keywords, scope);
            this.#addRules(keywords, scope);
            keywords.add({ not: denied.some(isJson) ? { enum: denied.filter(isJson) } : undefined });
            keywords.note(only ? 'valid' : 'allow', unlessEmpty(only ? allowed : allowed.filter((value) => !isJson(value))));
            keywords.note('invalid', unlessEmpty(denied.filter((value) => !isJson(value))));
            return;
        }

        const types = new Set(allowed.map(typeOf));
        keywords.add({ type: types.size > 1 ? [...types] : [...types][0], enum: allowed });

        // joi converts a value, and then looks it up

        if (!this.style.isFormat1) {
            rulesOf(schema).filter(({ name }) => CONVERTING_RULES.has(name)).forEach((rule) => keywords.noteRule(rule));
            keywords.note('converts', ['number', 'boolean'].includes(schema.type) || undefined);
        }
    }

    #noteTheRest(keywords: Keywords, scope: Scope): void {

        const { schema } = scope;
        const flags = flagsOf(schema);
        const preferences = preferencesOf(schema, {});
        const { isFormat1 } = this.style;

        keywords.noteAll(recordOf(FLAGS, {
            ...flags,
            default: isJson(flags.default) ? undefined : flags.default,
            error: isFormat1 ? undefined : statusOf(flags.error),
            sparse: isFormat1 || !schema.$_terms.items?.length ? undefined : flags.sparse
        }));

        for (const [name, items] of termsOf(schema)) {
            if (!QUIET_TERMS.has(name) && !CHILD_TERMS.get(schema.type)?.includes(name)) {
                keywords.note(name, items);
            }
        }

        const { convert, stripUnknown } = preferences;
        keywords.noteAll(isFormat1 ? { convert, stripUnknown } : recordOf(PREFERENCES, preferences));

        // What is stated holds under every condition, so it may not show what holds under none

        if (!isFormat1 && schema.$_terms.whens) {
            const presence = presenceOf(schema, scope.preferences);

            keywords.note('presence', presence === 'optional' || this.isRequired(scope) ? undefined : presence);
            keywords.note('always', unlessEmpty(valuesUnder(schema).filter((value) => allowedOf(schema).includes(value))));
        }
    }

    #addType(keywords: Keywords, scope: Scope): void {

        const { schema } = scope;
        const has = (...names: string[]): boolean => rulesOf(schema).some(({ name }) => names.includes(name));

        if (isFile(schema)) {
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
                return addObject(keywords, scope, this);

            case 'array':
                return addArray(keywords, scope, this);

            case 'alternatives':
                return addAlternatives(keywords, scope, this);

            case 'link': {
                const target = resolveLink(scope);
                if (!target) {
                    break;
                }

                const name = this.#nameOf(target.schema) ?? flagsOf(target.schema).id ?? 'link';
                return keywords.add({ allOf: [this.#named(target, name)] });
            }

            case 'date': {
                const isNumber = ['javascript', 'unix'].includes(String(flagsOf(schema).format)) && !this.style.isModified;
                keywords.add(isNumber ? { type: 'number' } : { type: 'string', format: 'date-time' });
                break;
            }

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
        const truncates = !this.style.isFormat1 && flagsOf(schema).truncate;
        const isExact = (name: string): boolean => !altersKeys(scope) && !(truncates && name === 'max');
        const stated = rules.map((rule) => (isExact(rule.name) ? keywordsOf(schema.type, rule) : undefined));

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


/** As hapi-swagger has it. */
export function isFile(schema: Schema): boolean {

    return schema.$_terms.metas.some((meta) => objectOf(meta).swaggerType === 'file');
}


function wordingOf(schema: Schema): Json {

    return compact({ description: flagsOf(schema).description, examples: unlessEmpty((schema.$_terms.examples ?? []).filter(isJson)) });
}


// hapi answers with a Boom that a schema throws, and a function may give one. Any other error changes only words.

function statusOf(error: unknown): unknown {

    return typeof error === 'function' ? error : objectOf(objectOf(error).output).statusCode;
}
