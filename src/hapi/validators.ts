// hapi has one validator for each part of a route, and tells it nothing of the request but the validation context.
// It does read `route.settings` on each request, so a validator there can be replaced by one that picks by version.
// Guarded by test/hapi/assumptions.js.

import type { Request, RequestRoute, Server, ServerRealm } from '@hapi/hapi';
import Joi from 'joi';

import { isSchema, type Preferences, type Schema } from '../joi/schema';
import { derive } from './derive';


/** What hapi has compiled: a function, an object with `validate`, or null for no validation. */
export type Validator = unknown;

export type Validate = (value: unknown, options: ValidationOptions | undefined) => unknown;

export interface ValidationOptions extends Preferences {
    readonly context?: { readonly auth?: unknown; readonly app?: { readonly request?: unknown } };
}

/** The validation in a route's normalised settings. */
export interface Validation {
    readonly validate: Record<'headers' | 'params' | 'query' | 'payload' | 'state', Validator> & { readonly options: object; readonly validator?: Compiler };
    readonly response: {
        schema?: Validator;
        readonly status?: Record<string, Validator>;
        readonly options?: Preferences;
        readonly sample?: number;
        readonly modify?: boolean;
        readonly failAction?: unknown;
    };
}

interface Compiler {
    compile(rules: unknown): Validator;
}


export function validationOf(route: RequestRoute): Validation {

    return route.settings as Validation;            // hapi has filled in both
}


/** hapi leaves `response.schema` as it was given if it validates nothing. */
export function responseSchemaOf(route: RequestRoute): Validator {

    const { schema } = validationOf(route).response;
    return schema instanceof Object ? schema : null;
}


/** hapi compiles `false` to a schema of its own library, which is like joi's but lacks much of it. */
export function isJoi(validator: Validator): validator is Schema {

    return isSchema(validator) && 'describe' in validator;
}


/** The context that hapi gives a validator. */
export function contextOf({ headers, params, query, payload, state, auth, app, route }: Request): object {

    return { headers, params, query, payload, state, auth, app: { route: route.settings.app, request: app } };
}


/** A validator that runs `validate`. In place of a joi schema it still is that schema, for plugins that describe routes. */
export function replacing(original: Validator, validate: Validate): Validator {

    return isSchema(original) ? derive<object>(original, { validateAsync: validate }) : validate;
}


/** Runs a validator as hapi does. */
export function runValidator(validator: Validator, value: unknown, options: ValidationOptions | undefined, bind?: unknown): unknown {

    if (typeof validator === 'function') {
        return validator.call(bind, value, options);
    }

    const object = validator as { validateAsync?: Validate; validate: Validate } | null | undefined;        // See Validator
    return object?.validateAsync ? object.validateAsync(value, options) : object?.validate(value, options);
}


/** Makes a validator of anything that a route's options could hold. */
export function compileValidator(route: RequestRoute, rules: unknown): Validator {

    if (!(rules instanceof Object)) {
        throw new Error('"was" must give a schema');
    }

    if (typeof rules === 'function' || ('validate' in rules && typeof rules.validate === 'function')) {
        return rules;
    }

    const compiler = validationOf(route).validate.validator ?? compilerOf(route.realm);
    return compiler ? compiler.compile(rules) : Joi.compile(rules, { legacy: true });
}


/** A route has a step only for the validators that it had when it was built. This adds the steps for later ones. */
export function rebuildRoutes(server: Server, needsIt: (route: RequestRoute) => boolean): void {

    for (const route of server.table().filter(needsIt)) {
        (route as RequestRoute & { rebuild(): void }).rebuild();            // table() gives hapi's own route objects
    }
}


function compilerOf(realm: ServerRealm & { validator?: Compiler | null }): Compiler | undefined {

    return realm.validator ?? (realm.parent ? compilerOf(realm.parent) : undefined);
}
