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

export const ById = Joi.object({ id: Joi.number().integer().required() });
