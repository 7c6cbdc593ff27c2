// A validator is given `request.auth`, in its context, but not the request. So the request is noted on that object, in a
// private field: an app that copies or compares `request.auth` cannot see it, and it costs far less than a WeakMap
// or a hidden property. Guarded by test/hapi/assumptions.js.

import type { Request } from '@hapi/hapi';

import type { ValidationOptions } from './validators';


// What a base class's constructor returns gets the fields of the class that extends it

class Existing {
    constructor(object: object) {

        return object;
    }
}


export class RequestMark extends Existing {

    readonly #request: Request;

    constructor(request: Request) {

        super(request.auth);
        this.#request = request;
    }

    /** Nothing if the app itself has called the validator. */
    static find(options: ValidationOptions | undefined): Request | undefined {

        const auth = options?.context?.auth;
        return auth && #request in auth ? auth.#request : undefined;
    }
}
