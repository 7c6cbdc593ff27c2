// joi's flags, preferences, terms and rules. What is recorded of them is in `x-joi`.

import { tableOf } from './table';


export const FLAGS = tableOf({
    presence: 'stated',
    only: 'stated',
    unknown: 'stated',
    match: 'stated',
    single: 'stated',
    description: 'stated',
    id: 'stated',
    label: 'unseen',
    unit: 'idle',
    artifact: 'idle',

    // Where it is not JSON

    default: {},

    // Where it may set the status, and where there are items that could be undefined

    error: {},
    sparse: {},

    cast: {},
    empty: {},
    encoding: {},
    failover: {},
    format: {},
    insensitive: {},
    maxRecursion: {},
    relative: {},
    result: {},
    sensitive: {},
    truncate: {},
    unsafe: {}
});


export const PREFERENCES = tableOf({
    presence: 'stated',
    allowUnknown: 'stated',
    stripUnknown: 'stated',
    noDefaults: 'stated',
    cache: 'idle',
    context: 'unseen',

    // What a validation error says

    abortEarly: 'unseen',
    dateFormat: 'unseen',
    errors: 'unseen',
    messages: 'unseen',

    convert: {},
    externals: {},
    nonEnumerables: {},
    skipFunctions: {},

    // With these, validateAsync() wraps the value that hapi hands on

    artifacts: {},
    debug: {},
    warnings: {}
});


/** The terms that are stated some other way, or change no answer. Any other is recorded. */
export const QUIET_TERMS = new Set(['metas', 'notes', 'tags', 'examples', 'alterations', 'shared', 'link']);


/** The rules that change a value before it is looked up among the valid ones. */
export const CONVERTING_RULES = new Set(['case', 'trim', 'normalize', 'hex', 'isoDate', 'precision', 'sort']);


/** The rules that only ever refuse a value. Without one, a schema takes all that it took, and makes the same of it. */
export const REFUSING_RULES = new Set([
    'min', 'max', 'length', 'greater', 'less', 'multiple', 'unique', 'pattern',
    'email', 'uri', 'guid', 'hostname', 'domain', 'ip', 'creditCard', 'base64', 'dataUri', 'isoDuration', 'hex',
    'and', 'nand', 'or', 'xor', 'oxor', 'with', 'without', 'assert'
]);
