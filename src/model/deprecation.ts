import Joi from 'joi';

import type { VersionInfo } from '../types';


/** Validated `DeprecationOptions`. */
export type Deprecation = NonNullable<VersionInfo['deprecation']>;

export type Status = VersionInfo['status'];


const ISO_8601 = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;


/** Joi.date() would read a time with no offset in the machine's zone, and 30 February as a day in March. */
export function parseDate(text: string): Date {

    const [, day, time = '00:00', hours = '+00', minutes = '00'] = ISO_8601.exec(text) ?? [];
    const exists = new Date(`${day}T00:00Z`).getUTCDate() === Number(day?.slice(-2));
    return new Date(exists ? `${day}T${time}${hours}:${minutes}` : NaN);
}


const date = Joi.any().custom((value: unknown, helpers) => {

    const parsed = typeof value === 'string' ? parseDate(value) : value;
    if (parsed instanceof Date && !Number.isNaN(parsed.getTime())) {
        return new Date(parsed);
    }

    return helpers.message({ custom: '{{#label}} must be a Date or an ISO 8601 date' });
});


export const deprecationSchema = Joi.object<Deprecation>({
    date,
    sunset: date.when('retire', { is: true, then: Joi.required() }),
    link: Joi.string().uri({ allowRelative: true }).pattern(/^(?:\/|[a-z][a-z\d+.-]*:)/i, 'URL or absolute path'),
    retire: Joi.boolean()
})
    .or('date', 'sunset', 'link')
    .custom((value: Deprecation, helpers) => {

        return Number(value.sunset) < Number(value.date) ? helpers.message({ custom: '{{#label}} has a sunset before its date' }) : value;
    });


export function statusOf(deprecation: Deprecation | undefined): Status {

    if (!deprecation) {
        return 'active';
    }

    const now = Date.now();

    if (deprecation.retire && now >= Number(deprecation.sunset)) {
        return 'retired';
    }

    return now < Number(deprecation.date) ? 'active' : 'deprecated';
}
