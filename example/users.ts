// Version 2 splits a user's name in two and ends the avatar. It inherits everything else.

import * as Boom from '@hapi/boom';
import type { Server } from '@hapi/hapi';
import type { ApiVersionRefs } from 'hapi-apiv';
import Joi from 'joi';


interface User {
    readonly id: number;
    readonly given: string;
    readonly family: string;
}

interface ById {
    Params: { id: number };
}


const USERS: readonly User[] = [{ id: 1, given: 'Sample', family: 'One' }, { id: 2, given: 'Sample', family: 'Two' }];

const userV1 = Joi.object({ id: Joi.number().integer(), name: Joi.string() }).label('UserV1');
const userV2 = Joi.object({ id: Joi.number().integer(), name: Joi.object({ given: Joi.string(), family: Joi.string() }).label('Name') }).label('UserV2');

const byId = { params: Joi.object({ id: Joi.number().integer().required() }) };


function find(id: number): User {

    const user = USERS.find((each) => each.id === id);
    if (!user) {
        throw Boom.notFound('There is no such user');
    }

    return user;
}


export function addUsers(server: Server): void {

    server.routev<ById>({
        version: 1,
        method: 'GET',
        path: '/users/{id}',
        options: { description: 'A user', tags: ['api'], validate: byId, response: { schema: userV1 } },
        handler(request): object {

            const { id, given, family } = find(request.params.id);
            return { id, name: `${given} ${family}` };
        }
    });

    server.routev<ById>({
        version: 2,
        method: 'GET',
        path: '/users/{id}',
        options: { description: 'A user, with the name in parts', tags: ['api'], validate: byId, response: { schema: userV2 } },
        handler(request): object {

            const { id, ...name } = find(request.params.id);
            return { id, name };
        }
    });

    server.routev<ApiVersionRefs<1 | 2>>({
        version: 1,
        method: 'GET',
        path: '/users',
        options: { description: 'Links to all users', tags: ['api'] },
        handler: (request) => USERS.map(({ id }) => `/api/v${request.pre.apiVersion}/users/${id}`)
    });

    server.routev<ById>({
        version: 1,
        method: 'GET',
        path: '/users/{id}/avatar',
        options: { description: 'A user\'s initials', tags: ['api'], validate: byId, plugins: { apiv: { until: 1 } } },
        handler(request): object {

            const { given, family } = find(request.params.id);
            return { initials: given.charAt(0) + family.charAt(0) };
        }
    });
}
