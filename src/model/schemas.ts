// What the plugin's options and a route's options both accept

import * as Hoek from '@hapi/hoek';
import Joi from 'joi';

import type { ApiVersion } from '../types';
import { MAX_LENGTH, type Versions } from './versions';


/** A header name or a method (RFC 9110, section 5.6.2). */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

// The characters hapi allows in a literal segment, less those that would split a header's value

export const label = Joi.string().max(MAX_LENGTH).pattern(/^(?!\.\.?$)[\w!$&'()*+:@.~-]+$/, 'URL segment');

export const version = Joi.alternatives().conditional(Joi.number().strict().unsafe(), {
    then: Joi.number().integer().min(0),
    otherwise: label
});

// An environment variable can only give '2' for 2

export const listedVersion = Joi.alternatives().conditional(Joi.string().pattern(/^\d+$/), { then: Joi.number(), otherwise: version });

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


/** Validates a route's `version`: one or a list. joi is slow beside adding a route, so it sees only what `known` lacks. */
export function versionList(given: unknown, known: Versions, allowsEmpty = false): ApiVersion[] {

    const values: unknown[] = [given].flat();
    Hoek.assert(values.length, '"version" must not be an empty list');

    return values.map((value): ApiVersion => {

        if (value === '' && allowsEmpty) {
            return value;
        }

        const isKnown = known.list.some((each) => value === each.value || value === each.segment);
        return isKnown ? value as ApiVersion : validate<ApiVersion>(version.required().label('version'), value);     // It equals one
    });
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
