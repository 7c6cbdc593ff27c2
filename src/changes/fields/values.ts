import * as Hoek from '@hapi/hoek';

import { withFlag } from '../../joi/draft';
import { listedIn, mapListed, type Revalue, takesOnlyListed, withAllowed } from '../../joi/listed';
import { allowedOf, descendantsOf, flagsOf, rulesOf, type Schema } from '../../joi/schema';
import type { Field, Scalar } from '../../model/changes';
import type { FieldKind, Newer } from './kind';


type Table = Pick<ReadonlyMap<string, Scalar>, 'get'>;


export const values: FieldKind = {

    applies: (field) => field.values !== undefined,

    older(key, field, undoing): void {

        assertListed(field, undoing);

        // A request cannot ask for a value that its version lacks, but a response may have to give one

        const requested = renaming(field, undoing);
        const sent: Revalue = (value) => lookUp(tableOf(field), value) ?? value;

        if (key.schema && !field.was) {
            Hoek.assert(key.schema.type !== 'link', `"${field.name}" is a link, so give its older schema in "was"`);

            const listed = mapListed(key.schema, undoing.isRequest ? requested : sent, requested);
            const takesNone = flagsOf(listed).only && !allowedOf(listed).length;

            key.schema = takesNone ? withFlag(listed, 'presence', 'forbidden') : withAllowed(listed, [...tableOf(field).values()]);
        }

        key.isMapped = true;
    },

    condition(fragment, field, newer): Schema {

        return mapListed(fragment, renaming(field, newer), renaming(field, newer));
    },

    up(key, field, form): void {

        const table = requestTable(field, form);
        key.converts.push((value) => convert(value, table));
    },

    down(key, field, { newer }): void {

        const isUnique = newer !== undefined && rulesOf(newer).some(({ name }) => name === 'unique');
        const isInsensitive = newer !== undefined && [...descendantsOf(newer)].some((schema) => flagsOf(schema).insensitive);
        const table = isInsensitive ? inAnyCase(tableOf(field)) : tableOf(field);

        key.converts.push((value) => {

            const older = convert(value, table);
            return isUnique && Array.isArray(older) ? [...new Set<unknown>(older)] : older;
        });
    }
};


function tableOf(field: Field): ReadonlyMap<string, Scalar> {

    return field.values as ReadonlyMap<string, Scalar>;         // The kind applies
}


function inAnyCase(table: ReadonlyMap<string, Scalar>): Table {

    const folded = new Map([...table].map(([text, older]) => [text.toLowerCase(), older]));
    return { get: (text) => folded.get(text.toLowerCase()) };
}


// Older value to newer. One that the newer version has too is not here, and of two keys with one older value only the first is.

function requestTable(field: Field, newer: Newer): Map<string, Scalar> {

    const listed = newerValues(newer);
    const kept = listed.filter((value) => !tableOf(field).has(String(value))).map(String);
    const table = new Map<string, Scalar>();

    for (const [text, older] of tableOf(field)) {
        if (!kept.includes(String(older)) && !table.has(String(older))) {
            table.set(String(older), listed.find((value) => String(value) === text) ?? typed(text, newer.newer, older));
        }
    }

    return table;
}


// What a request's older schema lists in place of a newer value

function renaming(field: Field, newer: Newer): Revalue {

    const table = requestTable(field, newer);

    return (value) => {

        const older = lookUp(tableOf(field), value);

        if (older === undefined) {
            return value;
        }

        return String(table.get(String(older))) === String(value) ? older : undefined;
    };
}


// A form may list fewer values than its resource does, which must not change what one means

function newerValues({ newer, ofResource }: Newer): Scalar[] {

    return [ofResource(), newer].flatMap((schema) => (schema ? listedIn(schema) : [])).filter(isScalar);
}


// A key of `values` is text, whatever the field holds. Where no list tells, its type does, or else the older value's.

function typed(text: string, schema: Schema | undefined, older: Scalar): Scalar {

    const declared = (schema?.$_terms.items?.[0] ?? schema)?.type;
    const type = ['string', 'number', 'boolean'].find((each) => each === declared) ?? typeof older;

    if (type === 'number' && String(Number(text)) === text) {
        return Number(text);
    }

    return type === 'boolean' && ['true', 'false'].includes(text) ? text === 'true' : text;
}


function assertListed(field: Field, newer: Newer): void {

    const schemas = [newer.ofResource(), newer.newer].filter((schema) => schema !== undefined);
    const listed = newerValues(newer).map(String);
    const lacked = [...tableOf(field).keys()].find((text) => !listed.includes(text));

    const isMistake = lacked !== undefined && schemas.length > 0 && schemas.every(takesOnlyListed);
    const cure = `Each key of "values" is a newer value: one of [${[...new Set(listed)].join(', ')}]`;

    Hoek.assert(!isMistake, `"${field.name}" has no value "${lacked}" in the newer schema. ${cure}`);
}


function convert(value: unknown, table: Table): unknown {

    return Array.isArray(value) ? value.map((item) => convert(item, table)) : lookUp(table, value) ?? value;
}


function lookUp(table: Table, value: unknown): Scalar | undefined {

    return isScalar(value) ? table.get(String(value)) : undefined;
}


function isScalar(value: unknown): value is Scalar {

    return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}
