import type { ApiVersionChange } from 'hapi-apiv';
import Joi from 'joi';

import { Job, User } from './schemas';


export const changes: ApiVersionChange[] = [
    { version: 2, description: 'summary is now bio', resource: User, fields: { bio: { renamedFrom: 'summary' } } },
    {
        version: 2,
        description: 'name is split into given and family',
        resource: User,
        fields: { given: { renamedFrom: 'name' }, family: { added: true } },
        up(user): object {

            const [, given, family] = /^(.+) (\S+)$/.exec(user.given ?? '') ?? [];
            return given ? { ...user, given, family } : user;
        },
        down: (user) => ({ ...user, given: [user.given, user.family].filter(Boolean).join(' ') })
    },
    { version: 2, description: 'A pending job is now queued', resource: Job, fields: { state: { values: { queued: 'pending' } } } },
    { version: 2, description: 'A new job is a 201', route: 'POST /jobs', status: { 201: 200 } },
    { version: 3, description: 'retries is now retry.limit', resource: Job, fields: { 'retry.limit': { movedFrom: 'retries' } } },
    { version: 3, description: 'The list of users is a page', route: 'GET /users', response: { was: Joi.array().items(User), down: (page) => page.items } },
    { version: 3, description: 'Avatars are gone', route: 'GET /users/{id}/avatar', removed: true }
];
