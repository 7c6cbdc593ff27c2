// JavaScript, as a person would write it

import { inspect } from 'node:util';


/** An expression, or an object whose members may go on lines of their own. */
export type Code = string | Members;

export interface Members {
    readonly [key: string]: Code | undefined;
}


const COLUMNS = 116;

const ONE_LINE = { depth: null, maxArrayLength: null, maxStringLength: null, compact: true, breakLength: Infinity };

const NAME = /^[a-z_$][\w$]*$/i;
const STATUS = /^[1-5]\d\d$/;


/** A value of JSON. */
export function literal(value: unknown): string {

    return Array.isArray(value) ? `[${value.map(literal).join(', ')}]` : inspect(value, ONE_LINE);
}


export function memberOf(object: string, key: string): string {

    return NAME.test(key) ? `${object}.${key}` : `${object}[${literal(key)}]`;
}


export function isEmpty(members: Members): boolean {

    return !membersOf(members).length;
}


export function oneLine(code: Code): string {

    if (typeof code === 'string') {
        return code;
    }

    const members = membersOf(code).map(([key, value]) => `${key}: ${oneLine(value)}`);
    return members.length ? `{ ${members.join(', ')} }` : '{}';
}


/** `head` starts its first line, and `tail` ends its last. */
export function linesOf(code: Code, tail: string, head = '', indent = ''): string[] {

    const line = `${indent}${head}${oneLine(code)}${tail}`;

    if (typeof code === 'string' || line.length <= COLUMNS) {
        return [line];
    }

    const members = membersOf(code);
    const tailOf = (index: number): string => (index < members.length - 1 ? ',' : '');
    const inner = members.flatMap(([key, value], index) => linesOf(value, tailOf(index), `${key}: `, `${indent}    `));

    return [`${indent}${head}{`, ...inner, `${indent}}${tail}`];
}


function membersOf(members: Members): [string, Code][] {

    return Object.entries(members).flatMap(([key, value]): [string, Code][] => {

        return value === undefined ? [] : [[NAME.test(key) || STATUS.test(key) ? key : literal(key), value]];
    });
}
