import type { Request } from '@hapi/hapi';

import type { Version } from '../model/versions';
import type { Reader, Requested } from '../read/reader';
import type { ResponseHeaders } from '../respond/headers';
import type { Entry } from '../routes/entry';
import type { Lookup } from './lookup';


/** Where a request holds its `Negotiation`: not in `request.plugins`, all of which the app sees. */
export const NEGOTIATION = Symbol('hapi-apiv');


/** What the plugin knows about one request. */
export interface Negotiation {
    readonly lookup: Lookup;
    readonly reader: Reader;
    readonly requested: Requested;
    readonly headers: ResponseHeaders;

    /** What onRequest decided on. */
    version: Version | undefined;
    entry: Entry | undefined;
}


export type Negotiated = Request & { [NEGOTIATION]?: Negotiation };
