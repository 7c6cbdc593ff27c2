import * as Hoek from '@hapi/hoek';

import type { Change } from './changes';
import { type Deprecation, type Status, statusOf } from './deprecation';
import { byDate, bySemver } from './matching';
import type { Settings } from './options';
import { readChanges } from './read-changes';
import type { ApiVersion } from '../types';
import { segmentOf, type Version, Versions } from './versions';


/** One base with its versions, and the registrations that read a version for it. */
export class Api {

    /** The first registration's. Later ones add only sources. */
    readonly settings: Settings;

    readonly registrations: Settings[];

    /** `/api`, or `''` at the root. */
    readonly base: string;

    /** The segment of plain routes, or `''`. */
    readonly segment: string;

    readonly versions: Versions;
    readonly defaultVersion: Version | undefined;
    readonly deprecations = new Map<Version | undefined, Deprecation>();
    readonly changes: readonly Change[];

    readonly #firstChanges = new Map<Version | undefined, number>();

    constructor(settings: Settings, fold: (text: string) => string) {

        this.settings = settings;
        this.registrations = [settings];
        this.base = settings.basePath ?? settings.prefix;
        this.versions = new Versions(settings.validVersions, fold);

        const { version, defaultVersion, deprecations = {}, previews = [], versionMatch } = settings;

        this.segment = this.versions.isClosed && version !== '' ? this.#valid('version', version).segment : segmentOf(version);
        this.defaultVersion = defaultVersion === undefined ? undefined : this.#valid('defaultVersion', defaultVersion);

        for (const [index, preview] of previews.entries()) {
            this.#valid(`previews[${index}]`, preview).isPreview = true;
        }

        const stable = this.versions.list.filter(({ isPreview }) => !isPreview);

        Hoek.assert(!this.defaultVersion?.isPreview, '"defaultVersion" cannot be a preview');
        Hoek.assert(stable.length || !previews.length, '"previews" must leave one of "validVersions" that is not a preview');

        if (versionMatch !== 'exact') {
            this.versions.matcher = versionMatch === 'date' ? byDate(stable) : bySemver(stable, (each) => this.status(each) === 'retired');
        }

        for (const [key, deprecation] of Object.entries(deprecations)) {
            const deprecated = this.#valid(`deprecations.${key}`, key);
            Hoek.assert(!this.deprecations.has(deprecated), `"deprecations.${key}" repeats a version`);
            this.deprecations.set(deprecated, deprecation);
        }

        this.changes = readChanges(settings.changes ?? [], this.versions);

        let count = 0;
        for (const each of this.versions.list) {
            count += this.changes.filter((change) => change.version === each).length;
            this.#firstChanges.set(each, count);
        }
    }

    /** The index of the first change that a version lacks. No version counts as the newest. */
    firstChangeAfter(version: Version | undefined): number {

        return Number(this.#firstChanges.get(version ?? this.versions.newest));
    }

    /** Where a version's routes are: `/api/v2`. */
    pathOf(version: Version): string {

        return `${this.base}/${version.segment}`;
    }

    status(version: Version): Status {

        return statusOf(this.deprecations.get(version));
    }

    #valid(option: string, value: ApiVersion): Version {

        const version = this.versions.find(value);
        Hoek.assert(version, `"${option}" must be one of "validVersions"`);
        return version;
    }
}
