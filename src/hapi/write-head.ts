// Headers are added in `raw.res.writeHead`, not in onPreResponse: so they survive any later replacing of the response,
// reach one that the handler writes itself, leave a shared Boom unchanged, and cost no extension. Guarded by test/hapi.js.

import type { ServerResponse } from 'node:http';


export interface HeaderWriter {

    /** Must be safe to repeat: hapi writes the head again if the first attempt fails. */
    writeTo(res: ServerResponse): void;
}


export function beforeHead(res: ServerResponse, writer: HeaderWriter): void {

    // Not a function literal: V8 puts one that is assigned to a property in old space, where it keeps the whole
    // request alive through young collections. That doubles the cost of a request.

    res.writeHead = writeHead.bind(res, writer, res.writeHead);     // eslint-disable-line @typescript-eslint/unbound-method -- applied to `res`
}


function writeHead(this: ServerResponse, writer: HeaderWriter, next: ServerResponse['writeHead'], ...args: unknown[]): ServerResponse {

    writer.writeTo(this);
    return next.apply(this, args as Parameters<typeof next>);       // Passed on as given, whichever overload
}
