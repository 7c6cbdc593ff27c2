// What the plugin's options and a route's options both accept

import Joi from 'joi';

import { MAX_LENGTH } from './versions';


/** A header name or a method (RFC 9110, section 5.6.2). */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

// The characters hapi allows in a literal segment, less those that would split a header's value

export const label = Joi.string().max(MAX_LENGTH).pattern(/^(?!\.\.?$)[\w!$&'()*+:@.~-]+$/, 'URL segment');

export const version = Joi.alternatives().conditional(Joi.number().strict().unsafe(), {
    then: Joi.number().integer().min(0),
    otherwise: label
});

/** Turns `api`, `/api` and `/api/` into `/api`, and `/` into `''`. */
export const base = Joi.string().allow('').max(MAX_LENGTH)
    .pattern(/^(?:[\w!$&'()*+,;=:@.~/-]|%[\dA-F]{2})+$/, 'URL path')
    .pattern(/(?:^|\/)\.\.?(?:\/|$)/, { name: 'dot segment', invert: true })
    .custom((value: string) => `/${value}/`.replace(/\/+/g, '/').slice(0, -1));


export function validate<T>(schema: Joi.Schema<T>, value: unknown): T {

    const result = schema.validate(value);
    if (result.error) {
        throw new Error(result.error.message);
    }

    return result.value;
}


/** Runs `action`, and puts `context` before the message of what it throws. */
export function explain<T>(context: string, action: () => T): T {

    try {
        return action();
    }
    catch (err) {
        throw new Error(`${context}: ${(err as Error).message}`, { cause: err });       // TypeScript cannot type what is caught
    }
}
