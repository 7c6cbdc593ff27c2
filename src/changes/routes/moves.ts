// A route's `renamedFrom`. Each older name is an alias, which is the route in all but its method and path.

import * as Hoek from '@hapi/hoek';

import { derive } from '../../hapi/derive';
import { validationOf } from '../../hapi/validators';
import type { Api } from '../../model/api';
import type { Change } from '../../model/changes';
import type { Version } from '../../model/versions';
import type { Catalogue } from '../../routes/catalogue';
import type { Entry } from '../../routes/entry';
import { messageOf, Mistake } from '../mistake';
import { keyOf, versionsWithout } from './targets';


/** Gives a route, and an alias at each of its older names, the versions that reach it so. Returns the aliases. */
export function placeRoute(catalogue: Catalogue, api: Api, entry: Entry, changes: readonly Change[]): Entry[] {

    const absentIn = versionsWithout(api, changes);
    const renames = changes.filter(({ renamedFrom }) => renamedFrom !== undefined);

    entry.lifetime.absentIn = absentIn;

    if (!renames.length) {
        return [];
    }

    // The name that a version knows is the one that the next change took away

    const newest = keyOf(catalogue, String(renames.at(-1)?.routes[0]));
    const renameAfter = (version: Version): Change | undefined => renames.find(({ index }) => index >= api.firstChangeAfter(version));
    const nameIn = (version: Version): string => keyOf(catalogue, renameAfter(version)?.renamedFrom ?? newest);

    const lacking = (name: string): Set<Version> => {

        return new Set(api.versions.list.filter((version) => absentIn?.has(version) || nameIn(version) !== name));
    };

    entry.lifetime.absentIn = lacking(newest);

    const byName = new Map(renames.map((change) => [keyOf(catalogue, String(change.renamedFrom)), change]));
    const needed = [...byName].filter(([name]) => name !== newest && lacking(name).size < api.versions.list.length);

    return needed.map(([name, change]) => Mistake.within(change, () => addAlias(catalogue, api, entry, change, lacking(name))));
}


function addAlias(catalogue: Catalogue, api: Api, original: Entry, change: Change, absentIn: ReadonlySet<Version>): Entry {

    const [given = '', rest = ''] = String(change.renamedFrom).split(' ');
    const method = given.toLowerCase();
    const path = api.base + (rest === '/' ? '' : rest) || '/';
    const parsed = catalogue.registry.parse(path);

    const isNeutral = parsed?.api === api && !parsed.version && !parsed.isUnsupported;
    const skipsGuard = method === 'get' && Boolean(validationOf(original.route).validate.payload);
    const ownRoute = 'give the older versions a route of their own, with routev';

    Hoek.assert(isNeutral, `"renamedFrom" must be a method, and a path after ${api.base || 'the base'} with no version`);
    Hoek.assert(!skipsGuard, `the route validates a payload, which a GET does not have, so ${ownRoute}`);

    // A start-up that has failed is tried again

    const made = catalogue.all().find((entry) => entry.movedBy === change && entry.original === original);
    const lifetime = derive(original.lifetime, { absentIn });

    try {
        return made ?? catalogue.move(original, { method, path }, { movedBy: change, lifetime });
    }
    catch (err) {
        throw new Error(`hapi cannot add ${change.renamedFrom}: ${messageOf(err)}. If that name is in use, ${ownRoute}`, { cause: err });
    }
}
