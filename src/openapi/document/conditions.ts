// joi merges a branch of a `when` into its schema, and that can loosen the schema as well as tighten it

import { allowedOf, branchesOf, flagsOf, type Rule, rulesOf, type Schema } from '../../joi/schema';
import { typeOf } from '../json';


/** The rules of which a schema may have several. Any other replaces the one of its name. */
const CUMULATIVE = new Set(['pattern', 'custom', 'assert', 'has', 'multiple', 'unique', 'items', 'warning']);


/** Whether a branch makes it optional or forbidden, or strips it from what is sent. */
export function mayBeAbsent(schema: Schema, isModified: boolean): boolean {

    const isStripped = (each: Schema): boolean => isModified && flagsOf(each).result === 'strip';
    return isStripped(schema) || branchesUnder(schema).some((branch) => isStripped(branch) || isLoose(branch));
}


/** The values that a branch allows, and that the schema may not. */
export function valuesUnder(schema: Schema): unknown[] {

    return branchesUnder(schema).flatMap((branch) => valuesBrought(schema, branch));
}


/** Whether a branch lets an object have keys that it does not name. */
export function addsKeys(schema: Schema): boolean {

    return branchesUnder(schema).some((branch) => bringsKeys(schema, branch));
}


/** Whether a branch loosens it in any other way. */
export function isOverridden(schema: Schema): boolean {

    return branchesUnder(schema).some((branch) => overrides(schema, branch));
}


function branchesUnder({ $_terms: { whens } }: Schema): Schema[] {

    return whens ? branchesOf(whens).flatMap((branch) => [branch, ...branchesUnder(branch)]) : [];
}


function isLoose(branch: Schema): boolean {

    const { presence = 'required' } = flagsOf(branch);
    return presence !== 'required';
}


// A branch's `valid` is there to narrow a schema, unless that has a list of its own

function valuesBrought(base: Schema, branch: Schema): unknown[] {

    const narrows = flagsOf(branch).only && !flagsOf(base).only;
    return allowedOf(branch).filter((value) => !narrows || value === '' || typeOf(value) !== base.type);
}


function bringsKeys(base: Schema, branch: Schema): boolean {

    const { keys, patterns } = branch.$_terms;
    const isNew = ({ key }: { key: string }): boolean => !base.$_terms.keys?.some((own) => own.key === key);

    return Boolean(patterns) || flagsOf(branch).unknown === true || (keys ?? []).some(isNew);
}


function overrides(base: Schema, branch: Schema): boolean {

    const loosensKey = ({ key, schema: theirs }: { key: string; schema: Schema }): boolean => {

        const ours = base.$_terms.keys?.find((own) => own.key === key)?.schema;
        return ours !== undefined && [theirs, ...branchesUnder(theirs)].some((each) => loosens(ours, each));
    };

    const extendsList = ['items', 'ordered', 'matches'].some((name) => base.$_terms[name]?.length && branch.$_terms[name]?.length);
    return extendsList || rulesOf(branch).some((rule) => replaces(base, rule)) || (branch.$_terms.keys ?? []).some(loosensKey);
}


function loosens(base: Schema, branch: Schema): boolean {

    const takesAll = base.type === 'any' && !flagsOf(base).only;
    const bringsValues = !takesAll && valuesBrought(base, branch).some((value) => !allowedOf(base).includes(value));
    const { presence = 'optional' } = flagsOf(base);
    const changesPresence = presence !== 'optional' && (flagsOf(branch).presence ?? presence) !== presence;

    return bringsValues || changesPresence || bringsKeys(base, branch) || overrides(base, branch);
}


// With a looser rule, or one that cannot be told to be as tight

function replaces(base: Schema, { name, args }: Rule): boolean {

    const own = rulesOf(base).find((rule) => rule.name === name);
    const [ours, theirs] = [own?.args?.limit, args?.limit];

    if (!own || CUMULATIVE.has(name)) {
        return base.type === 'string' && name === 'min' && theirs === 0;        // Which lets a string be empty
    }

    if (typeof ours !== 'number' || typeof theirs !== 'number') {
        return Boolean(args);
    }

    return ['min', 'greater'].includes(name) ? theirs < ours : ['max', 'less'].includes(name) ? theirs > ours : theirs !== ours;
}
