import type { Server } from '@hapi/hapi';

import type { Context } from '../../context';
import type { Validator } from '../../hapi/validators';
import { rootScope } from '../../joi/links';
import { allowedOf, branchesOf, flagsOf, isSchema, type Preferences, rulesOf, type Schema } from '../../joi/schema';
import type { OpenApiOptions } from '../types';
import { Components } from './components';
import { JsonSchemas } from './json-schema';


export const NOT_JOI = { 'x-joi': { type: 'not joi' } };


/** What the parts of one document share while it is written. */
export class Writer {

    readonly server: Server;
    readonly context: Context;

    /** Whether it is written as format 1 was, to compare a file of that format. */
    readonly isFormat1: boolean;

    readonly readsSwagger: boolean;
    readonly components = new Components();

    readonly parameters: JsonSchemas;
    readonly bodies: JsonSchemas;

    /** For responses under `modify`. */
    readonly modified: JsonSchemas;

    constructor(server: Server, context: Context, { hapiSwagger = false }: OpenApiOptions, format: number) {

        this.server = server;
        this.context = context;
        this.isFormat1 = format === 1;
        this.readsSwagger = hapiSwagger && !this.isFormat1;

        const style = { isFormat1: this.isFormat1, isModified: false, usesLabels: this.readsSwagger };

        this.parameters = new JsonSchemas(this.components, { ...style, usesLabels: false });
        this.bodies = new JsonSchemas(this.components, style);
        this.modified = new JsonSchemas(this.components, { ...style, isModified: true });
    }
}


export function schemaOf(validator: Validator, options: Preferences | undefined, schemas: JsonSchemas): unknown {

    return isSchema(validator) ? schemas.of(rootScope(validator, options)) : validator ? NOT_JOI : {};
}


/** What hapi makes of `false`. */
export function isEmpty(validator: Validator): boolean {

    return isSchema(validator) && !('describe' in validator);
}


/** hapi validates a missing body as null. */
export function takesNull(schema: Schema): boolean {

    const isAny = schema.type === 'any' && !flagsOf(schema).only && !rulesOf(schema).length;
    return isAny || allowedOf(schema).includes(null) || branchesOf(schema.$_terms.matches).some(takesNull);
}
