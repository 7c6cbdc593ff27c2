// A change's `status`, in a response and in what describes one

import { STATUS_CODES } from 'node:http';

import * as Boom from '@hapi/boom';
import type { Request } from '@hapi/hapi';

import { bodyOf, copyError, isPlain, sentStatusOf, setResponse, setSource } from '../../hapi/response';
import { isJoi, type Validator } from '../../hapi/validators';
import { finish, withKeys } from '../../joi/draft';
import { isObject } from '../../joi/is-object';
import { listedIn, mapListed } from '../../joi/listed';
import type { Change } from '../../model/changes';


type ByStatus = ReadonlyMap<number, Validator>;


export function convertStatus(request: Request, statuses: ReadonlyMap<number, number>): void {

    const { response } = request;

    const newer = sentStatusOf(request);
    const older = statuses.get(newer);

    if (older === undefined) {
        return;
    }

    const body = bodyOf(response);
    const isError = newer >= 400 && isPlain(response) && isObject(body) && (Boom.isBoom(response) || body.statusCode === newer);
    const olderBody = isError ? olderErrorBody(body, newer, older) : body;

    if (Boom.isBoom(response)) {
        const copy = copyError(response, olderBody);

        copy.output.statusCode = older;
        copy.isServer = older >= 500;
        setResponse(request, copy);
        return;
    }

    if (isError) {
        setSource(response, olderBody);
    }

    response.code(older).message('');           // A status text of the app's is about the newer status
}


/** `changes` are those that the client lacks, newest first. */
export function olderStatus(status: number, changes: readonly Change[]): number {

    return changes.reduce((newer, { statuses }) => statuses?.get(newer) ?? newer, status);
}


/** A route's `response.status`, by the status that a client gets. `schema` is the route's for every other success. */
export function olderValidators(byStatus: ByStatus, schema: Validator, changes: readonly Change[]): ByStatus {

    const grouped = new Map<number, Validator[]>();

    for (const [status, validator] of byStatus) {
        const older = olderStatus(status, changes);
        const described = older === status ? validator : olderErrorSchema(validator, status, older);

        grouped.set(older, [...grouped.get(older) ?? [], described]);
    }

    const merged = [...grouped].map(([status, validators]): [number, Validator] => {

        const isOfSchema = Boolean(schema) && status < 400 && status !== 204 && !byStatus.has(status);
        const hasSchemaToo = isOfSchema && olderStatus(status, changes) === status;

        return [status, anyOf(hasSchemaToo ? [schema, ...validators] : validators)];
    });

    return new Map(merged);
}


// What an error's body says of its status, as boom has it

function errorValues(newer: number, older: number): Map<string, [unknown, unknown]> {

    const texts: [unknown, unknown] = [errorTextOf(newer), errorTextOf(older)];
    return new Map([['statusCode', [newer, older]], ['error', texts], ['message', texts]]);
}


function errorTextOf(status: number): string {

    return status < 400 ? STATUS_CODES[status] ?? 'Unknown' : new Boom.Boom('', { statusCode: status }).output.payload.error;
}


function olderErrorBody(body: Record<string, unknown>, newer: number, older: number): Record<string, unknown> {

    const changed = [...errorValues(newer, older)].filter(([key, [from]]) => body[key] === from);
    return { ...body, ...Object.fromEntries(changed.map(([key, [, to]]) => [key, to])) };
}


function olderErrorSchema(validator: Validator, newer: number, older: number): Validator {

    if (newer < 400 || !isJoi(validator) || !validator.$_terms.keys) {
        return validator;
    }

    const values = errorValues(newer, older);
    const { keys: newerKeys } = validator.$_terms;

    const keys = newerKeys.map(({ key, schema }) => {

        const [from, to] = values.get(key) ?? [];
        const revalue = (value: unknown): unknown => (value === from ? to : value);

        return { key, schema: values.has(key) && listedIn(schema).includes(from) ? mapListed(schema, revalue, revalue) : schema };
    });

    const isSame = keys.every(({ schema }) => newerKeys.some((each) => each.schema === schema));
    return isSame ? validator : finish(withKeys(validator, keys));
}


// Where one of several is not joi's, nothing is known

function anyOf(validators: readonly Validator[]): Validator {

    const distinct = [...new Set(validators)];
    const [first] = distinct;

    if (distinct.length === 1) {
        return first;
    }

    return isJoi(first) && distinct.every(isJoi) ? first.$_root.alternatives(distinct) : null;
}
