// JavaScript, as a person would write it

import { inspect } from 'node:util';


/** An expression, or an object whose members may go on lines of their own. */
export type Code = string | Members;

export interface Members {
    readonly [key: string]: Code | undefined;
}


const COLUMNS = 116;

const NAME = /^[a-z_$][\w$]*$/i;
const STATUS = /^[1-5]\d\d$/;


/** A value of JSON. */
export function literal(value: unknown): string {

    const text = inspect(value, { depth: null, compact: true, breakLength: Infinity, maxArrayLength: null, maxStringLength: null });
    return Array.isArray(value) ? `[${value.map(literal).join(', ')}]` : text;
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


/** With a comma after it. `head` starts its first line. */
export function linesOf(code: Code, head = '', indent = ''): string[] {

    const line = `${indent}${head}${oneLine(code)},`;

    if (typeof code === 'string' || line.length <= COLUMNS) {
        return [line];
    }

    const members = membersOf(code).flatMap(([key, value]) => linesOf(value, `${key}: `, `${indent}    `));
    return [`${indent}${head}{`, ...members, `${indent}},`];
}


function membersOf(members: Members): [string, Code][] {

    return Object.entries(members).flatMap(([key, value]): [string, Code][] => {

        return value === undefined ? [] : [[NAME.test(key) || STATUS.test(key) ? key : literal(key), value]];
    });
}
