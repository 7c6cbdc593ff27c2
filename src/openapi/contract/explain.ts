// What the app throws, in words that are never empty and hold nothing of Node's own stack

import { inspect } from 'node:util';

import { listOf, objectOf } from '../json';


// A slip in the app's own code is found by its stack. Any other error says what is wrong.

const SLIPS = [TypeError, ReferenceError, SyntaxError, RangeError];

const OF_NODE = /\bnode:internal\b|^\s+at .*\bnode:/;


/** With the errors that it wraps, unless its own message tells them. */
export function explain(err: unknown, around: readonly unknown[] = []): string {

    if (!(err instanceof Error)) {
        return `${inspect(err)} was thrown`;
    }

    const { code, errors } = objectOf(err);
    const isSlip = SLIPS.some((type) => err instanceof type);
    const text = isSlip ? withoutNode(String(err.stack)) : err.message;
    const own = text.trim() || (typeof code === 'string' ? code : withoutNode(String(err.stack)));

    const chain = [...around, err];
    const inner = [...listOf(errors), err.cause].filter((each) => each instanceof Error && !chain.includes(each));
    const untold = inner.filter((each) => !isTold(each, own)).map((each) => explain(each, chain));

    return [own, ...untold.map((each) => `  ${each}`)].join('\n');
}


function isTold(err: unknown, text: string): boolean {

    const { message } = objectOf(err);
    return message !== '' && text.includes(String(message));
}


function withoutNode(stack: string): string {

    return stack.split('\n').filter((line) => !OF_NODE.test(line)).join('\n').trim();
}
