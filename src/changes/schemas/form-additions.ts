// Tells what a form has added to its resource, and what a `was` has kept of a form

import * as Hoek from '@hapi/hoek';

import { finish, withFlag } from '../../joi/draft';
import { allowedOf, branchesOf, type Dependency, flagsOf, type Rule, rulesOf, type Schema } from '../../joi/schema';
import type { Cover } from './marks';


/** The values that this form allows beyond the change's `resource`, such as `null`. A `was` takes none of them away. */
export function allowedByForm({ newest, own }: Cover): unknown[] {

    const allowedIn = (schema: Schema): unknown[] => [...allowedOf(schema), ...branchesOf(schema.$_terms.whens).flatMap(allowedIn)];

    return newest && own ? allowedIn(newest).filter((value) => !allowedIn(own).includes(value)) : [];
}


/** A `was` has its form's presence, but not the `when`s that may change it. Then it is for the route's schema to judge. */
export function hasOpenPresence(cover: Cover | undefined): boolean {

    return Boolean(cover?.given && cover.newest?.$_terms.whens && !cover.statesPresence);
}


export function withOpenPresence(older: Schema, cover: Cover | undefined): Schema {

    return hasOpenPresence(cover) ? finish(withFlag(older, 'presence', 'optional')) : older;
}


/** Whether an older object schema still has a rule of the newest. A reference in it may have been renamed. */
export function keepsRule(older: Schema, rule: Rule): boolean {

    return hasRule(older, rule) || (rule.name === 'assert' && rulesOf(older).some(({ name }) => name === 'assert'));
}


/** A peer rule keeps its `options` when its peers are renamed. */
export function keepsDependency(older: Schema, { options }: Dependency): boolean {

    return (older.$_terms.dependencies ?? []).some((each) => each.options === options);
}


export function hasRule(schema: Schema, rule: Rule): boolean {

    return rulesOf(schema).some((each) => each === rule || (each.name === rule.name && Hoek.deepEqual(each.args, rule.args)));
}


export function includes(list: readonly unknown[], item: unknown): boolean {

    return list.some((each) => Hoek.deepEqual(each, item));
}


/** Whether a form takes fewer of a list of values than the resource does. */
export function narrows(schema: Schema, own: Schema): boolean {

    return !flagsOf(own).only || allowedOf(own).some((value) => !includes(allowedOf(schema), value));
}
