// An auth scheme's `response` method, in which Hawk signs, is the last step of hapi's making a response ready. It comes
// after every extension. So steps are put around it, in the private `_route._marshalCycle`. Guarded by test/plugins/hawk.js.

/* eslint-disable no-restricted-syntax -- see above */

import type { Request, ResponseObject } from '@hapi/hapi';


export type Outgoing = ResponseObject & { readonly request: Request };

type Step = (response: Outgoing) => void;


/** From now on, each response of this request's route takes the two steps. Repeating the call adds no more. */
export function aroundAuthResponse(request: Request, before: Step, after: Step): void {

    const route = (request as Request & { _route: { _marshalCycle: Step[] } })._route;       // hapi's types leave it out
    const steps = route._marshalCycle;

    // A new list, because another response may be half way through the old one

    if (!steps.includes(before)) {
        route._marshalCycle = [...steps.toSpliced(-1, 0, before), after];
    }
}
