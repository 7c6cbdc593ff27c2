// What is inside an object, an array or alternatives, as JSON Schema keywords

import { enter, type Scope } from '../../joi/links';
import { branchesOf, type Dependency, flagsOf, type Pattern, type Schema, takesUnknown } from '../../joi/schema';
import { type Json, objectOf, sortedBy, unlessEmpty } from '../json';
import { addsKeys } from './conditions';
import { keysIn } from './keys';
import type { Keywords } from './keywords';
import { sourceOf } from './rules';


/** How schemas are described, in one kind of place. */
export interface Style {

    /** As format 1 did, with its mistakes, to compare a file of that format. */
    readonly isFormat1: boolean;

    /** In a response under `modify`, where what is sent is what joi has made of the value. */
    readonly isModified: boolean;

    /** Whether a `label` names a component. */
    readonly usesLabels: boolean;
}


export interface Describer {
    readonly style: Style;

    /** The JSON Schema of a schema in its place. */
    of(scope: Scope): unknown;

    /** Whether a key is always there. */
    isRequired(scope: Scope): boolean;
}


export function addObject(keywords: Keywords, scope: Scope, schemas: Describer): void {

    const { schema } = scope;
    const { patterns, dependencies, whens } = schema.$_terms;
    const { isFormat1 } = schemas.style;
    const keys = keysIn(schema, isFormat1);
    const children = sortedBy(keys, ({ key }) => key).map(({ key, schema: child }) => ({ key, scope: enter(scope, child, key) }));

    keywords.add({
        type: 'object',
        properties: unlessEmpty(Object.fromEntries(children.map((child) => [child.key, schemas.of(child.scope)]))),
        required: unlessEmpty(children.filter((child) => schemas.isRequired(child.scope)).map(({ key }) => key))
    });

    const unknown = unknownKeys(scope, schemas.style);
    const isWidened = isFormat1 ? Boolean(whens) : addsKeys(schema);
    const isOpen = isWidened || unknown;
    const others = otherKeys(scope, patterns ?? [], children.map(({ key }) => key), isOpen, schemas);

    keywords.add(others ?? { additionalProperties: true });

    if (!others) {
        keywords.note('patterns', patterns);
    }

    // Where `additionalProperties` is not the object's own

    if (isFormat1) {
        keywords.note('unknown', others ? undefined : isOpen);
    }
    else if (!others || isWidened) {
        keywords.note('unknown', unknown instanceof Object ? 'strip' : unknown);
    }

    for (const dependency of dependencies ?? []) {
        const stated = altersKeys(scope) ? undefined : peerKeywords(dependency);

        if (stated) {
            keywords.add(stated);
        }
        else {
            keywords.noteRule({ name: dependency.rel, args: { key: dependency.key?.key, peers: dependency.paths, options: dependency.options } });
        }
    }
}


// The schema of the keys that an object does not name

function unknownKeys({ schema, preferences }: Scope, { isFormat1, isModified }: Style): boolean | Json {

    const { keys, patterns } = schema.$_terms;
    const strips = (keys ?? patterns) && takesUnknown(schema, { ...preferences, allowUnknown: false }) && !flagsOf(schema).unknown;

    if (isFormat1 || !strips) {
        return takesUnknown(schema, preferences);
    }

    return !isModified && { 'x-joi': { result: 'strip' } };
}


/** Whether joi adds or removes keys before it counts them or looks for peers. */
export function altersKeys({ schema, preferences }: Scope): boolean {

    const alters = (child: Schema): boolean => ['default', 'empty', 'result'].some((flag) => flag in flagsOf(child));
    return schema.type === 'object' && (Boolean(preferences.stripUnknown) || (schema.$_terms.keys ?? []).some((child) => alters(child.schema)));
}


export function addArray(keywords: Keywords, scope: Scope, schemas: Describer): void {

    const { items = [], ordered = [] } = scope.schema.$_terms;
    const having = (presence: string): Schema[] => items.filter((item) => flagsOf(item).presence === presence);
    const describeAll = (list: Schema[]): unknown[] => list.map((schema) => schemas.of(enter(scope, schema)));

    const [required, forbidden] = [having('required'), having('forbidden')];
    const allowed = anyOf(describeAll(items.filter((item) => !forbidden.includes(item))));
    const isExact = !ordered.length && required.length < 2;

    // A forbidden item is one that none may match

    const excluded = anyOf(describeAll(forbidden.map((item) => item.optional())));

    keywords.add({
        type: 'array',
        prefixItems: unlessEmpty(describeAll(ordered)),
        items: allowed ?? (ordered.length && !items.length ? false : {}),
        minItems: Math.max(ordered.findLastIndex((item) => flagsOf(item).presence === 'required') + 1, required.length) || undefined,
        not: excluded && { type: 'array', contains: excluded },
        contains: isExact ? describeAll(required)[0] : undefined
    });

    if (!isExact && required.length) {
        keywords.note('items', required);
    }

    if (!schemas.style.isFormat1 && items.length && objectOf(scope.preferences.stripUnknown).arrays) {
        keywords.note('stripUnknown', true);
    }
}


export function addAlternatives(keywords: Keywords, scope: Scope, schemas: Describer): void {

    const { matches = [] } = scope.schema.$_terms;
    const { match } = flagsOf(scope.schema);
    const branches = branchesOf(matches).map((schema) => schemas.of(enter(scope, schema)));

    keywords.add(branches.length ? { [match === 'one' ? 'oneOf' : match === 'all' ? 'allOf' : 'anyOf']: branches } : { not: {} });

    if (matches.some(({ schema }) => !schema)) {
        keywords.note('matches', matches);
    }
}


function anyOf(schemas: unknown[]): unknown {

    return schemas.length > 1 ? { anyOf: schemas } : schemas[0];
}


// The keywords for the keys that an object does not name, if there are any that say it exactly

function otherKeys(scope: Scope, patterns: Pattern[], names: string[], unknown: boolean | Json, schemas: Describer): Json | undefined {

    const [first] = patterns;

    if (patterns.some(({ matches, fallthrough }) => matches ?? fallthrough)) {
        return undefined;
    }

    if (first?.schema && patterns.length === 1 && !unknown) {
        const propertyNames = anyOf([schemas.of(enter(scope, first.schema)), ...names.length ? [{ enum: names }] : []]);
        return { propertyNames, additionalProperties: schemas.of(enter(scope, first.rule)) };
    }

    // joi gives a key to the first pattern that it matches, unless the key is named. JSON Schema would give it to all.

    const patternProperties = new Map<string, unknown>();
    const earlier: string[] = [];

    for (const { regex, rule } of patterns) {
        const source = regex && sourceOf(regex);

        if (!regex || source === undefined || (earlier.length && /\\[1-9k]|\(\?<\w/.test(source))) {        // Joining them would shift its groups
            return undefined;
        }

        const unless = [...names.filter((name) => regex.test(name)).map((name) => `${literal(name)}$`), ...earlier];
        const anywhere = `[\\s\\S]*?(?:${source})`;

        patternProperties.set(unless.length ? `^(?!${unless.join('|')})${anywhere}` : source, schemas.of(enter(scope, rule)));
        earlier.push(anywhere);
    }

    return { patternProperties: unlessEmpty(Object.fromEntries(patternProperties)), additionalProperties: unknown };
}


// Hoek.escapeRegex() also escapes characters that a Unicode pattern must not have escaped

function literal(text: string): string {

    return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}


function peerKeywords({ rel, key, peers, options }: Dependency): Json | undefined {

    const refs = key ? [key, ...peers] : peers;
    const names = [...new Set(peers.map(({ path }) => String(path[0])))];

    if (options.isPresent || names.length !== peers.length || refs.some(({ path }) => path.length !== 1)) {
        return undefined;
    }

    const each = names.map((name) => ({ required: [name] }));
    const pairs = names.flatMap((name, index) => names.slice(index + 1).map((other) => ({ required: [name, other] })));
    const never = (cases: Json[]): Json => (cases.length ? { not: { type: 'object', anyOf: cases } } : {});

    return {
        and: { dependentRequired: Object.fromEntries(names.map((name) => [name, names.filter((other) => other !== name)])) },
        nand: never([{ required: names }]),
        or: { anyOf: each },
        xor: { oneOf: each },
        oxor: never(pairs),
        with: { dependentRequired: { [String(key?.root)]: names } },
        without: never(names.map((name) => ({ required: [...new Set([key?.root, name])] })))
    }[rel];
}
