// hapi's options, as `route.settings` and `server.settings` have them

import { breaking, limit, offers, promised, ranked, type Recorded, safe, tableOf } from './table';


const ON_INPUT_FAILURE: Recorded = { usual: 'error', weigh: ranked('ignore', 'log', 'error') };

const OFF: Recorded = { usual: false, weigh: promised(false) };


/** For an operation's `x-hapi`. */
export const ROUTE_OPTIONS = tableOf({
    method: 'stated',
    path: 'stated',
    vhost: 'stated',
    isInternal: 'stated',
    description: 'stated',
    notes: 'stated',
    tags: 'stated',

    // hapi merges these into the others

    options: 'stated',
    config: 'stated',
    rules: 'stated',

    handler: 'unseen',
    pre: 'unseen',
    ext: 'unseen',
    bind: 'unseen',
    app: 'unseen',
    plugins: 'unseen',
    files: 'unseen',
    compression: 'unseen',
    id: 'idle',
    log: 'idle',

    // The other URLs that `isDefault` and `plugins.apiv` give the route

    aliases: { usual: [], weigh: offers },

    auth: 'group',
    'auth.strategy': 'stated',
    'auth.strategies': 'stated',
    'auth.access': 'stated',
    'auth.scope': 'stated',
    'auth.entity': 'stated',
    'auth.mode': { usual: 'required' },             // Weighed with the operation's security
    'auth.payload': { usual: false, weigh: ranked(false, 'optional', 'required') },

    cache: 'switch',
    'cache.enabled': { usual: true },
    'cache.expiresIn': {},
    'cache.expiresAt': {},
    'cache.privacy': { usual: 'default' },
    'cache.statuses': { usual: [200, 204] },
    'cache.otherwise': { usual: 'no-cache' },

    cors: 'switch',
    'cors.enabled': OFF,
    'cors.origin': 'unseen',
    'cors.maxAge': { usual: 86400, weigh: safe },
    'cors.headers': { usual: ['accept', 'authorization', 'content-type', 'if-none-match'], weigh: offers },
    'cors.additionalHeaders': 'stated',
    'cors.exposedHeaders': { usual: ['server-authorization', 'www-authenticate'], weigh: offers },
    'cors.additionalExposedHeaders': 'stated',
    'cors.credentials': OFF,
    'cors.preflightStatusCode': { usual: 200 },

    json: 'group',
    'json.replacer': { usual: null },
    'json.space': { usual: null },
    'json.suffix': { usual: null },
    'json.escape': { usual: false },
    jsonp: { weigh: promised() },                   // Only in hapi 20

    payload: 'group',
    'payload.allow': { usual: 'any', weigh: ranked('any', 'listed') },          // The request body has the list
    'payload.output': { usual: 'data' },
    'payload.parse': { usual: true },
    'payload.multipart': { usual: false, weigh: (before) => (before ? 'review' : 'safe') },
    'payload.override': {},
    'payload.defaultContentType': { usual: 'application/json', weigh: breaking },
    'payload.protoAction': { usual: 'error', weigh: (before) => (before === 'error' ? 'safe' : 'breaking') },
    'payload.maxBytes': { usual: 1024 * 1024, weigh: limit },
    'payload.maxParts': { usual: 1000, weigh: limit },
    'payload.timeout': { usual: 10000, weigh: limit },
    'payload.failAction': ON_INPUT_FAILURE,
    'payload.uploads': 'unseen',
    'payload.compression': 'unseen',
    'payload.decoders': 'unseen',

    response: 'group',
    'response.schema': 'stated',
    'response.status': 'stated',
    'response.options': { usual: {} },
    'response.modify': { usual: false },
    'response.sample': { usual: 100 },
    'response.failAction': { usual: 'error' },
    'response.emptyStatusCode': { usual: 204, weigh: breaking },
    'response.ranges': { usual: true, weigh: promised(false) },
    'response.disconnectStatusCode': 'idle',

    security: 'switch',
    'security.enabled': { usual: false },
    'security.hsts': { usual: 15768000 },
    'security.xframe': { usual: 'deny' },
    'security.xss': { usual: 'disabled' },
    'security.noOpen': { usual: true },
    'security.noSniff': { usual: true },
    'security.referrer': { usual: false },

    state: 'group',
    'state.parse': { usual: true },
    'state.failAction': ON_INPUT_FAILURE,

    timeout: 'group',
    'timeout.server': { usual: false, weigh: limit },
    'timeout.socket': { weigh: limit },

    validate: 'group',
    'validate.headers': 'stated',
    'validate.query': 'stated',
    'validate.state': 'stated',
    'validate.options': 'stated',
    'validate.validator': 'stated',

    // Of these two, only what the parameters and the request body cannot say

    'validate.params': { weigh: (before, after) => (after ? 'breaking' : 'safe') },
    'validate.payload': { usual: true, weigh: ranked(true, 'validated', false) },

    'validate.failAction': ON_INPUT_FAILURE,
    'validate.errorFields': {}
});


/** For `x-apiv.server`. The server's other options are about where it runs, or are its routes' defaults. */
export const SERVER_OPTIONS = tableOf({
    router: 'group',
    'router.isCaseSensitive': { usual: true, weigh: ranked(false, true) },
    'router.stripTrailingSlash': OFF,
    query: 'group',
    'query.parser': {}
});
