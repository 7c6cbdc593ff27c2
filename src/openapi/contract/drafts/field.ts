// One member of a conversion's `fields`

import type { Document } from '../../diff/documents';
import { listOf, mapOf, objectOf } from '../../json';
import { bare, type Found, pairOf, rootOf, type Side } from '../found';
import { type Guess, relativeField } from '../guesses';
import { isEmpty, literal, memberOf, type Members } from './code';
import type { Entry } from './entry';


/** The field as one document has it. */
interface State {
    readonly document: Document;

    /** Absent if the object lacks the field. */
    readonly schema: unknown;

    readonly isRequired: boolean;
}

/** The field in one operation's request or response. */
interface Form {
    readonly found: Found;
    readonly isResponse: boolean;
    readonly before: State;
    readonly after: State;
}

interface Field {

    /** The newer one. */
    readonly name: string;

    readonly forms: Form[];

    /** A form whose older version has the field. */
    readonly older: Form;
}


/** `differences` are those in or within the field, in every operation. Nothing if the field is as it was. */
export function draftField(entry: Entry, name: string, differences: Found[], rename?: Guess): Members | undefined {

    const forms = differences.map((found): Form => ({
        found,
        isResponse: found.source === 'response',
        before: stateOf(found, 'before', rename?.before.name ?? name),
        after: stateOf(found, 'after', name)
    }));

    const older = forms.find(({ before }) => before.schema !== undefined);

    if (!older) {
        entry.phrases.add(`${name} is new`);
        return { added: 'true', fill: fillOf(entry, name, forms) };
    }

    const field = { name, forms, older };

    if (forms.every(({ after }) => after.schema === undefined)) {
        entry.phrases.add(`${name} is gone`);
        return draftRemoved(entry, field);
    }

    if (rename) {
        entry.phrases.add(`${rename.before.name} is now ${name}`);
        entry.comments.add(`A guess: "${rename.before.name}" was renamed to "${name}".`);
        return { renamedFrom: literal(rename.before.name), ...draftChanged(entry, field, !rename.isSameShape) };
    }

    const isReshaped = differences.some((found) => found.kind !== 'presence' || relativeField(found).length > 1);
    const members = draftChanged(entry, field, isReshaped);

    if (isEmpty(members)) {
        return undefined;
    }

    entry.phrases.add(`${name} has changed`);
    return members;
}


// A `removed` field that is required is optional in a PATCH by itself

function draftRemoved(entry: Entry, field: Field): Members {

    const { name, forms } = field;
    const others = forms.filter(({ found, isResponse }) => isResponse || found.method !== 'patch');
    const isRequired = others.length > 0 && others.every(({ before }) => before.isRequired);

    return { removed: olderSchema(entry, field) + (isRequired ? '.required()' : ''), from: fromOf(entry, name, forms) };
}


function draftChanged(entry: Entry, field: Field, isReshaped: boolean): Members {

    const { name, forms, older } = field;
    const fill = fillOf(entry, name, forms);
    const presence = olderPresence(forms, Boolean(fill));
    const values = isReshaped && !presence ? valuesOf(entry, name, older) : undefined;
    const hasWas = presence || (isReshaped && !values);

    if (hasWas && isReshaped && forms.some(({ found }) => mayNeedConverting(found))) {
        entry.comments.add(`To finish: give "${name}" an up and a down, if its values must be converted.`);
    }

    const was = hasWas ? olderSchema(entry, field) + presence : undefined;
    return { values, was, from: fromOf(entry, name, forms), fill };
}


function olderSchema(entry: Entry, { name, older: { before } }: Field): string {

    return entry.joi(before.document, before.schema, `"${name}"`);
}


// What a `was` must state, since each form would keep its own. A `fill` makes the field optional by itself.

function olderPresence(forms: Form[], hasFill: boolean): string {

    if (forms.some(({ before, after }) => before.isRequired && !after.isRequired)) {
        return '.required()';
    }

    return !hasFill && forms.some(({ before, after }) => !before.isRequired && after.isRequired) ? '.optional()' : '';
}


function stateOf(found: Found, side: Side, name: string): State {

    const document = pairOf(found)[side];
    const { properties, required } = bare(document, holderOf(found, side, document));

    return { document, schema: mapOf(properties).get(name), isRequired: listOf(required).includes(name) };
}


// The object whose field it is

function holderOf(found: Found, side: Side, document: Document): unknown {

    const { component, owner } = found;

    if (!component) {
        return rootOf(found, side);
    }

    const named = objectOf(objectOf(document.root.components).schemas);
    return component.field.length === 1 ? owner?.[side] : named[component.name];
}


// An older client's value passes a tighter limit as it is

function mayNeedConverting({ kind, source, level }: Found): boolean {

    return kind === 'limit' ? source === 'response' && level !== 'safe' : kind !== 'presence';
}


function fillOf(entry: Entry, name: string, forms: Form[]): string | undefined {

    const form = forms.find(({ isResponse, before, after }) => !isResponse && after.isRequired && !before.isRequired);
    return form && entry.placeholder(form.after.document, form.after.schema, `the fill of "${name}"`);
}


// An older response promised a value where the handler may now give none

function fromOf(entry: Entry, name: string, forms: Form[]): string | undefined {

    const form = forms.find(({ isResponse, before, after }) => {

        const mayBeAbsent = before.isRequired && !after.isRequired;
        return isResponse && (mayBeAbsent || (takesNull(after) && !takesNull(before)));
    });

    const value = form && entry.placeholder(form.before.document, form.before.schema, `the from of "${name}"`);
    return value && `(object) => ${memberOf('object', name)} ?? ${value}`;
}


function takesNull({ schema }: State): boolean {

    const branches = [schema, ...listOf(objectOf(schema).anyOf)].map(objectOf);
    return branches.some((branch) => [branch.type].flat().includes('null'));
}


// Each new value stands for one that is gone or, failing that, for the first older one. Nothing if that is not all.

function valuesOf(entry: Entry, name: string, { before, after }: Form): Members | undefined {

    const [older, newer] = [listedIn(before), listedIn(after)];
    const gone = older.filter((value) => !newer.includes(value));
    const added = newer.filter((value) => !older.includes(value));

    const isText = [...gone, ...added, older[0]].every((value) => typeof value === 'string');

    if (!isText || !added.length || gone.length > added.length || withoutList(before) !== withoutList(after)) {
        return undefined;
    }

    const pairs = added.map((value, index) => [String(value), String(gone[index] ?? older[0])] as const);

    for (const [value, olderValue] of pairs) {
        entry.comments.add(`A guess: "${value}" in "${name}" is "${olderValue}" to an older client.`);
    }

    return Object.fromEntries(pairs.map(([value, olderValue]) => [value, literal(olderValue)]));
}


// The `valid` list of a field, or of its items

function listedIn({ document, schema }: State): unknown[] {

    const own = bare(document, schema);
    return listOf(own.enum ?? objectOf(own.items).enum);
}


function withoutList({ schema }: State): string {

    return JSON.stringify(schema, (key, value: unknown) => (key === 'enum' ? undefined : value));
}
