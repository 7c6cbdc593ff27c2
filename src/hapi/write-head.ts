// Headers are added in `raw.res.writeHead`, not in onPreResponse: so they survive any later replacing of the response,
// reach one that the handler writes itself, leave a shared Boom unchanged, and cost no extension. Guarded by test/hapi/assumptions.js.

import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from 'node:http';


type Given = OutgoingHttpHeaders | unknown[];

type Arguments = [status: number, message?: string | Given | undefined, headers?: Given | undefined];

interface Field {
    readonly name: string;
    readonly value: OutgoingHttpHeader;
}


export interface HeaderWriter {

    /** Must be safe to repeat: hapi writes the head again if the first attempt fails. */
    writeTo(res: ServerResponse): void;
}


export function beforeHead(res: ServerResponse, writer: HeaderWriter): void {

    // Not a function literal: V8 puts one that is assigned to a property in old space, where it keeps the whole
    // request alive through young collections. That doubles the cost of a request.

    res.writeHead = writeHead.bind(res, writer, res.writeHead);     // eslint-disable-line @typescript-eslint/unbound-method -- applied to `res`
}


function writeHead(this: ServerResponse, writer: HeaderWriter, next: ServerResponse['writeHead'], ...args: Arguments): ServerResponse {

    const [status, message, last] = args;
    const given = last ?? message;

    if (!given || typeof given === 'string') {
        writer.writeTo(this);
        return next.apply(this, args as Parameters<typeof next>);       // Passed on as given, whichever overload
    }

    // Node lets the headers in this call replace those that are set, and mistreats a list once any is. So they are set first.

    const fields = fieldsOf(given);

    try {
        fields.forEach(({ name, value }) => this.setHeader(name, value));
        writer.writeTo(this);
        return next.apply(this, (typeof message === 'string' ? [status, message] : [status]) as Parameters<typeof next>);
    }
    catch (err) {
        fields.forEach((field, name) => this.removeHeader(name));        // They are not for the error response
        throw err;
    }
}


// By name in lower case, each with all its values. Node takes an object, a list of pairs, or names and values in turn.

function fieldsOf(given: Given): Map<string, Field> {

    const list = Array.isArray(given) ? given : Object.entries(given);
    const pairs = Array.isArray(list[0]) ? list : list.flatMap((name, index) => (index % 2 ? [] : [[name, list[index + 1]]]));
    const fields = new Map<string, Field>();

    for (const [name, value] of pairs as [string, OutgoingHttpHeader][]) {          // setHeader() checks them
        const key = name.toLowerCase();
        const earlier = fields.get(key);
        fields.set(key, earlier ? { name: earlier.name, value: [earlier.value, value].flat().map(String) } : { name, value });
    }

    return fields;
}
