// An auth scheme's `response` method, in which Hawk signs, is the last step of hapi's making a response ready. It comes
// after every extension. So steps are put around it, in the private `_route._marshalCycle`, if `_core.auth._enabled` says
// that the route has it. Guarded by test/plugins/hawk.js.

/* eslint-disable no-restricted-syntax -- see above */

import type { Request, ResponseObject } from '@hapi/hapi';


export type Outgoing = ResponseObject & { readonly request: Request };

type Step = (response: Outgoing) => void;

interface Internals {
    readonly _core: { readonly auth: { _enabled(route: object, method: 'response'): boolean } };
    readonly _route: { _marshalCycle: Step[] };
}


/** From now on, each response of this request's route takes the two steps, if a scheme may sign it. Repeating the call adds no more. */
export function aroundAuthResponse(request: Request, before: Step, after: Step): void {

    const { _core: core, _route: route } = request as Request & Internals;       // hapi's types leave it out
    const steps = route._marshalCycle;

    // A new list, because another response may be half way through the old one

    if (!steps.includes(before) && core.auth._enabled(route, 'response')) {
        route._marshalCycle = [...steps.toSpliced(-1, 0, before), after];
    }
}
