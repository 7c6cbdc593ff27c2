// Each schema is written once, for the newest version

import Joi from 'joi';


export const NewUser = Joi.object({
    given: Joi.string().required(),
    family: Joi.string(),
    bio: Joi.string()
})
    .meta({ resource: 'user' });

export const UserPatch = NewUser.fork('given', (given) => given.optional());

export const User = NewUser.keys({ id: Joi.number().integer().required() });

// A job's `token` is for the worker that runs it. The route strips it, so no version can send it.

export const NewJob = Joi.object({
    state: Joi.valid('queued', 'paused').default('queued'),
    retry: Joi.object({ limit: Joi.number().integer().min(0) }),
    token: Joi.string().required()
})
    .meta({ resource: 'job' });

export const Job = NewJob.keys({ id: Joi.number().integer().required(), token: Joi.string().strip() });

export const ById = Joi.object({ id: Joi.number().integer().required() });
