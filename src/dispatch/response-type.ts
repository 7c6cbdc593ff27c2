// With `contentType`, a JSON response has the vendor's media type that `Accept` asks for

import { isBoom } from '@hapi/boom';
import type { ResponseToolkit } from '@hapi/hapi';

import { aroundAuthResponse, type Outgoing } from '../hapi/auth-response';
import { type Negotiated, NEGOTIATION } from './negotiation';


/** An onPreResponse extension: only now can it be told whether the handler has set a type. */
export function chooseType(request: Negotiated, h: ResponseToolkit): symbol {

    const { [NEGOTIATION]: negotiation, response } = request;

    if (negotiation?.reader.choosesType && !isBoom(response) && response.variety === 'plain' && !response.headers['content-type']) {
        const { reader, headers, version } = negotiation;

        headers.contentType = reader.responseType(request, version);
        headers.vary ||= 'accept';

        if (headers.contentType && request.auth.isAuthenticated) {
            aroundAuthResponse(request, showType, hideType);
        }
    }

    return h.continue;
}


// An auth scheme that signs the response must see the type that will be sent

function showType(response: Outgoing): void {

    const request: Negotiated = response.request;
    request[NEGOTIATION]?.headers.showType(response);
}


function hideType(response: Outgoing): void {

    const request: Negotiated = response.request;
    request[NEGOTIATION]?.headers.hideType(response);
}
