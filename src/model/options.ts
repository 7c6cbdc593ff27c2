import * as Hoek from '@hapi/hoek';
import Joi from 'joi';

import { type Deprecation, deprecationSchema } from './deprecation';
import * as Schemas from './schemas';
import type { ApiVersion, ApiVersionPluginOptions } from '../types';
import { keyOf } from './versions';


/** One registration's options: validated, normalised, and with their defaults. */
export interface Settings extends ApiVersionPluginOptions {
    enabled: boolean;
    prefix: string;
    version: ApiVersion;
    versionMatch: NonNullable<ApiVersionPluginOptions['versionMatch']>;
    versionHeader: readonly string[];
    acceptParameter: string | false;
    vary: readonly string[];
    invalidVersionErrorCode: number;
    responseHeader: string | false;
    deprecations?: Record<string, Deprecation>;
}


const token = Joi.string().trim().lowercase().pattern(Schemas.TOKEN, 'header name');

const headers = Joi.array().items(token).single().min(1).allow(false);


function withVersions(schema: Joi.Schema): Joi.Schema {

    return schema.when('validVersions', {
        not: Joi.exist(),
        then: Joi.invalid(true).custom((value: unknown, helpers) => value && helpers.error('any.invalid'))
    })
        .messages({ 'any.invalid': '{{#label}} needs "validVersions"' });
}


const schema = Joi.object<Partial<Settings>>({
    enabled: Joi.boolean(),
    prefix: Schemas.base,
    version: Joi.when('validVersions', { is: Joi.exist(), then: Schemas.version.allow(''), otherwise: Schemas.label.allow('') }),
    basePath: Schemas.base,
    validVersions: Joi.array().items(Schemas.listedVersion).min(1)
        .unique((a: ApiVersion, b: ApiVersion) => keyOf(a) === keyOf(b))
        .messages({ 'array.unique': '{{#label}} repeats or reads like {{#dupeValue}}' }),
    defaultVersion: Schemas.listedVersion,
    previews: withVersions(Joi.array().items(Schemas.listedVersion)),
    versionMatch: Joi.valid('exact', 'date', 'semver'),
    requireVersion: withVersions(Joi.boolean()),
    passiveMode: Joi.boolean(),
    versionHeader: headers,
    header: headers,
    vendorName: Joi.string().trim().pattern(/^[a-z\d][\w!#$&^.+-]{0,126}(?:\.\*)?$/i, 'RFC 6838 name'),
    acceptParameter: token.invalid('q').allow(false),
    contentType: Joi.boolean(),
    queryParameter: Joi.string(),
    getVersion: Joi.function(),
    vary: Joi.array().items(token).single(),
    descriptor: Joi.string().invalid('default'),
    strict: Joi.boolean(),
    invalidVersionErrorCode: Joi.number().integer().min(400).max(599),
    responseHeader: token.allow(false),
    redirect: Joi.boolean(),
    stripVersion: withVersions(Joi.boolean()),
    changes: withVersions(Joi.array()),
    fallback: withVersions(Joi.boolean()),
    deprecations: withVersions(Joi.object().pattern(Joi.string(), deprecationSchema.required())),
    reportVersions: withVersions(Joi.boolean()),
    versionTags: withVersions(Joi.boolean())
})
    .oxor('versionHeader', 'header')
    .with('defaultVersion', 'validVersions')
    .label('options');


/** The options that the caller gave, validated and normalised, in a new object with no defaults. */
export function validateOptions(options: unknown): Partial<Settings> {

    const { header, ...given } = Schemas.validate(schema, options);

    if (header !== undefined || given.versionHeader !== undefined) {
        given.versionHeader = [header, given.versionHeader].flat().filter((name) => typeof name === 'string');
    }

    Hoek.assert(given.basePath === undefined || !given.prefix, '"basePath" cannot be used with "prefix"');
    Hoek.assert(given.validVersions ?? (given.versionMatch ?? 'exact') === 'exact', '"versionMatch" needs "validVersions"');
    Hoek.assert(!given.contentType || given.vendorName !== undefined || given.acceptParameter !== false, '"contentType" needs "vendorName" or "acceptParameter"');

    if (given.requireVersion) {
        Hoek.assert(given.defaultVersion === undefined, '"requireVersion" cannot be used with "defaultVersion"');
        Hoek.assert(!given.passiveMode, '"requireVersion" cannot be used with "passiveMode"');
    }
    else {
        Hoek.assert(!given.validVersions || given.defaultVersion !== undefined, '"defaultVersion" is required with "validVersions", unless "requireVersion" is set');
    }

    return Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
}


export function withDefaults(given: Partial<Settings>): Settings {

    const movesRoutes = !given.validVersions && given.basePath === undefined;

    return {
        enabled: true,
        prefix: movesRoutes ? '/api' : '',
        version: movesRoutes ? 'v1' : '',
        versionMatch: 'exact',
        requireVersion: false,
        passiveMode: false,
        versionHeader: ['api-version'],
        acceptParameter: 'version',
        vary: [],
        strict: false,
        invalidVersionErrorCode: 400,
        responseHeader: given.versionHeader?.[0] ?? 'api-version',
        redirect: false,
        stripVersion: false,
        fallback: false,
        reportVersions: false,
        versionTags: false,
        ...given
    };
}
