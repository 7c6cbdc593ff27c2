// A validator is given `request.auth` and `request.app`, in its context, but not the request. So the request is noted on
// those objects, in a private field: an app that copies or compares them cannot see it, and it costs far less than a
// WeakMap or a hidden property. Guarded by test/hapi/assumptions.js.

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

    private constructor(object: object, request: Request) {

        super(object);
        this.#request = request;
    }

    /** An extension may replace either object. */
    static put(request: Request): void {

        new RequestMark(request.auth, request);
        new RequestMark(request.app, request);
    }

    /** Nothing if the app itself has called the validator. */
    static find(options: ValidationOptions | undefined): Request | undefined {

        const { auth, app } = options?.context ?? {};
        return RequestMark.#at(auth, auth, app?.request) ?? RequestMark.#at(app?.request, auth, app?.request);
    }

    // An app may hand one request's object on to another

    static #at(object: unknown, auth: unknown, app: unknown): Request | undefined {

        const request = object instanceof Object && #request in object ? object.#request : undefined;
        return request?.auth === auth && request?.app === app ? request : undefined;
    }
}
