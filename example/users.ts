// One set of handlers. They know only the newest shape.

import * as Boom from '@hapi/boom';
import type { Server } from '@hapi/hapi';
import Joi from 'joi';

import * as Schemas from './schemas';


interface User {
    id: number;
    given: string;
    family?: string;
    bio?: string;
}

interface Refs {
    Params: { id: number };
    Payload: Omit<User, 'id'>;
}


export function addUsers(server: Server): void {

    const users: User[] = [{ id: 1, given: 'Sample', family: 'One', bio: 'The first' }, { id: 2, given: 'Sample', family: 'Two' }];

    const find = (id: number): User => {

        const user = users.find((each) => each.id === id);
        if (!user) {
            throw Boom.notFound('There is no such user');
        }

        return user;
    };

    server.route<Refs>([
        {
            method: 'GET',
            path: '/users',
            options: { description: 'All users', response: { schema: Joi.object({ items: Joi.array().items(Schemas.User).required(), total: Joi.number().integer().required() }) } },
            handler: (): object => ({ items: users, total: users.length })
        },
        {
            method: 'POST',
            path: '/users',
            options: { description: 'Add a user', validate: { payload: Schemas.NewUser }, response: { status: { 201: Schemas.User } } },
            handler(request, h): object {

                const user = { id: users.length + 1, ...request.payload };

                users.push(user);
                return h.response(user).code(201);
            }
        },
        {
            method: 'GET',
            path: '/users/{id}',
            options: { description: 'A user', validate: { params: Schemas.ById }, response: { schema: Schemas.User } },
            handler: (request): User => find(request.params.id)
        },
        {
            method: 'PATCH',
            path: '/users/{id}',
            options: { description: 'Change a user', validate: { params: Schemas.ById, payload: Schemas.UserPatch }, response: { schema: Schemas.User } },
            handler: (request): User => Object.assign(find(request.params.id), request.payload)
        },
        {
            method: 'GET',
            path: '/users/{id}/avatar',
            options: { description: 'A user\'s initials', validate: { params: Schemas.ById }, response: { schema: Joi.object({ initials: Joi.string().required() }) } },
            handler(request): object {

                const { given, family = '' } = find(request.params.id);
                return { initials: given.charAt(0) + family.charAt(0) };
            }
        }
    ]);
}
