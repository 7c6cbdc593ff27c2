// What is read from a query or a payload before it is converted, and so cannot change

import * as Hoek from '@hapi/hoek';

import { validationOf } from '../../hapi/validators';
import { isSchema, type Schema } from '../../joi/schema';
import { targetOf } from '../schemas/history';
import { declares, fieldsAlong } from '../schemas/paths';
import type { Summaries } from '../schemas/summaries';
import type { Step } from '../schemas/versions';
import type { ChangedRoute } from './changed-route';


export interface Read {

    /** Such as `['payload', 'owner']`. */
    readonly path: readonly string[];

    readonly reader: string;
}


/** By scopes, and by the schemas that hapi validates with earlier. */
export function readEarly({ route, scopePaths }: ChangedRoute, source: 'query' | 'payload', summaries: Summaries): Read[] {

    const { headers, params, query } = validationOf(route).validate;
    const earlier = [headers, params, source === 'payload' && query].filter(isSchema);

    const reads = [
        ...scopePaths.map((path) => ({ path, reader: 'a scope' })),
        ...earlier.flatMap((schema) => summaries.of(schema).contextPaths).map((path) => ({ path, reader: 'a joi reference' }))
    ];

    return reads.filter(({ path }) => path[0] === source);
}


export function assertKept(step: Step, { path, reader }: Read): void {

    const message = `${reader} reads "${path.join('.')}" before the request is converted, so that field cannot change`;
    Hoek.assert(!isChanged(step, path.slice(1)), message);
}


function isChanged({ conversion, newer: { validator: newer }, older: { validator: older } }: Step, path: readonly string[]): boolean {

    const { change: { resource }, fields } = conversion;

    const target = resource ? targetOf(conversion) : { conversion, applies: (schema: Schema): boolean => schema === newer };
    const isAtRoot = !isSchema(newer) || target.applies(newer);

    const overlaps = (other: readonly string[]): boolean => other.slice(0, path.length).every((name, index) => name === path[index]);

    if (isAtRoot && path.length && fields.some((field) => overlaps(field.path) || overlaps(field.olderPath))) {
        return true;
    }

    if (!isSchema(newer)) {
        return false;
    }

    const isLost = isSchema(older) && declares(newer, path) && !declares(older, path);
    return isLost || fieldsAlong(newer, path, target).some(({ field }) => field);
}
