import type { RequestRoute } from '@hapi/hapi';

import { validationOf, type Validator } from '../../hapi/validators';
import { isSchema } from '../../joi/schema';
import { isParsed } from '../inputs';
import { compact, type Json } from '../json';
import type { Endpoint } from './endpoints';
import { consumedBy } from './swagger';
import { isEmpty, schemaOf, takesNull, type Writer } from './writer';


export const BODY_METHODS = ['post', 'put', 'patch'];

const MULTIPART = 'multipart/form-data';


export function requestBodyOf(writer: Writer, { entry: { route }, method }: Endpoint, validator: Validator): Json | undefined {

    if (method === 'get' || (validator ? isEmpty(validator) : !BODY_METHODS.includes(method))) {
        return undefined;
    }

    const schema = schemaOf(validator, validationOf(route).validate.options, writer.bodies);

    return compact({
        required: (isSchema(validator) && !takesNull(validator)) || undefined,
        content: Object.fromEntries(mediaTypesOf(writer, route, validator).map((type) => [type, { schema }]))
    });
}


function mediaTypesOf(writer: Writer, route: RequestRoute, validator: Validator): string[] {

    const { allow, multipart, parse, output, override } = { ...route.settings.payload };
    const usual = parse === true ? ['application/json', ...multipart ? [MULTIPART] : []] : ['*/*'];
    const listed = [allow ?? usual].flat();

    if (writer.isFormat1) {
        return listed;
    }

    // To be allowed is not enough for a type that hapi cannot parse

    const isRead = (type: string): boolean => {

        if (parse !== true || override) {
            return true;
        }

        return type === MULTIPART ? Boolean(multipart) : output !== 'data' || isParsed(type);
    };

    const declared = consumedBy(writer, route, validator).filter((type) => isRead(type) && (!allow || listed.includes(type)));

    // An `allow` is what the route takes, so none of it is left out

    return allow || !declared.length ? [...new Set([...declared, ...listed.filter(isRead)])] : declared;
}
