// One item of the `changes` option, as the app gives it

import Joi from 'joi';

import { isSchema, type Schema } from '../joi/schema';
import type { ApiVersion } from '../types';
import type { Change, Conversion, Field, Scalar, Source } from './changes';
import * as Schemas from './schemas';


export type GivenField = Pick<Field, 'added' | 'removed' | 'was' | 'up' | 'down' | 'from' | 'fill'> & {
    renamedFrom?: string;
    movedFrom?: string;
    values?: Record<string, Scalar>;
};

export type GivenConversion = Pick<Conversion, 'was' | 'up' | 'down'> & { fields?: Record<string, GivenField> };

export type Given = GivenConversion & Partial<Record<Source, GivenConversion>> & {
    version: ApiVersion;
    resource?: Schema;
    route?: string[];
    status?: Record<string, number>;
} & Pick<Change, 'description' | 'added' | 'removed' | 'renamedFrom' | 'onPreResponse'>;


export const EVERY_ROUTE = '*';

export const DOTTED = /^[^.]+(?:\.[^.]+)*$/;


// The app's schemas may be of another joi than ours, so joi's own object().schema() would refuse them

const joiSchema = Joi.any().custom((value: unknown, helpers) => {

    return isSchema(value) ? value : helpers.message({ custom: '{{#label}} must be a joi schema' });
});

const scalar = Joi.alternatives(Joi.string().allow(''), Joi.number(), Joi.boolean()).strict().required();

const field = Joi.object({
    renamedFrom: Joi.string(),
    movedFrom: Joi.string().pattern(DOTTED, 'dotted path'),
    added: Joi.valid(true),
    removed: joiSchema,
    was: joiSchema,
    values: Joi.object().pattern(Joi.any(), scalar).min(1),
    up: Joi.function(),
    down: Joi.function(),
    from: Joi.function(),
    fill: Joi.any()
})
    .min(1)
    .without('added', ['renamedFrom', 'movedFrom', 'removed', 'was', 'values', 'up', 'down', 'from'])
    .without('removed', ['renamedFrom', 'movedFrom', 'was', 'values', 'fill'])
    .without('values', ['up', 'down', 'from'])
    .without('movedFrom', 'renamedFrom')
    .without('from', 'down');

const fields = Joi.object().pattern(Joi.string(), field.required()).min(1);

const onRoute = (direction: 'up' | 'down'): Joi.Schema => {

    return Joi.object({ fields, was: [Joi.function(), Joi.object()], [direction]: Joi.function() }).or('fields', 'was', direction);
};

const routeName = Joi.string().pattern(/^\S+ \/\S*$/, 'method and path');

const NO_STATUS = '{{#label}} is no HTTP status. Give each newer status its older one, both from 200 to 599';

const status = Joi.object()
    .pattern(/^[2-5]\d\d$/, Joi.number().strict().integer().min(200).max(599).required().messages({ '*': NO_STATUS }))
    .min(1)
    .messages({ 'object.unknown': NO_STATUS });

export const ofResource = { fields, was: Joi.function(), up: Joi.function(), down: Joi.function() };
export const ofEveryRoute = { status, onPreResponse: Joi.function() };

export const ofRoute = {
    payload: onRoute('up'),
    query: onRoute('up'),
    response: onRoute('down'),
    added: Joi.valid(true),
    removed: Joi.valid(true),
    renamedFrom: routeName,
    ...ofEveryRoute
};

export const changeSchema = Joi.object<Given>({
    version: Schemas.listedVersion.required(),
    description: Joi.string().required(),
    resource: joiSchema,
    route: Joi.array().items(routeName.allow(EVERY_ROUTE)).single().min(1),
    ...ofResource,
    ...ofRoute
})
    .oxor('resource', 'route')
    .oxor('added', 'removed')
    .without('renamedFrom', ['added', 'removed'])
    .label('change');
