// `versionMatch`: which version serves a client that names one that is not listed

import * as Hoek from '@hapi/hoek';
import type * as Semver from 'semver';

import { parseDate } from './deprecation';
import { keyOf, type Matcher, type Version } from './versions';


const DAY = /^\d{4}-\d\d-\d\d$/;


/** A retired version is not skipped: the client has pinned what held on that day. `versions` have no previews. */
export function byDate(versions: readonly Version[]): Matcher {

    const isDay = (text: string): boolean => DAY.test(text) && !Number.isNaN(parseDate(text).getTime());
    const listed = keysOf(versions, 'a date such as 2026-03-01', isDay, (a, b) => a < b);

    return (text) => {

        const day = keyOf(text);
        return isDay(day) ? listed.findLast(({ key }) => key <= day)?.version : undefined;
    };
}


/** A range that only retired versions satisfy gets the highest of those, so that the client is told of its end. */
export function bySemver(versions: readonly Version[], isRetired: (version: Version) => boolean): Matcher {

    // eslint-disable-next-line @typescript-eslint/no-require-imports -- only a server that asks for ranges loads it
    const { lt, Range, SemVer, valid } = require('semver') as typeof Semver;        // require() is typed `any`

    const listed = keysOf(versions, 'a semantic version such as 1.2.0', valid, lt).map(({ key, version }) => ({ semantic: new SemVer(key), version }));

    const rangeOf = (text: string): Semver.Range | undefined => {

        try {
            return new Range(text.toLowerCase());
        }
        catch {
            return undefined;
        }
    };

    return (text) => {

        const range = rangeOf(text);
        const satisfying = listed.filter(({ semantic }) => range?.test(semantic)).map(({ version }) => version);

        return satisfying.findLast((version) => !isRetired(version)) ?? satisfying.at(-1);
    };
}


// The list's order also decides what inherits and what is converted, so it must be the order of the values

function keysOf(versions: readonly Version[], form: string, isValid: (key: string) => unknown, isBefore: (a: string, b: string) => boolean): { key: string; version: Version }[] {

    return versions.map((version, index) => {

        const key = keyOf(version.value);
        const previous = versions[index - 1];

        Hoek.assert(isValid(key), `"versionMatch" needs each of "validVersions" to be ${form}, or a preview. ${version.value} is not`);
        Hoek.assert(!previous || isBefore(keyOf(previous.value), key), `"validVersions" must be oldest first, and ${version.value} is not newer than ${previous?.value}`);
        return { key, version };
    });
}
