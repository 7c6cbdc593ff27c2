import { canonical, type Json, listOf, mapOf, objectOf } from '../json';
import type { Document, Pair } from './documents';
import type { Change } from './types';


/** Schemes that must all be met, each with its scopes. */
type Requirement = Map<string, unknown>;


const SHUT_OUT = 'A client that was let in may now be refused.';
const STALE = 'Credentials that are not valid are now refused.';


export function compareSecurity(pair: Pair, before: Json, after: Json): Change[] {

    const [older, newer] = [requirementsOf(pair.before, before), requirementsOf(pair.after, after)];
    const [oldSchemes, newSchemes] = [schemesOf(pair.before), schemesOf(pair.after)];

    // A scheme that has only changed its name is the same one

    const isKnown = (scheme: Json | undefined): boolean => scheme !== undefined && !scheme['x-placeholder'];
    const isAlike = (a: string, b: string): boolean => isKnown(oldSchemes.get(a)) && pair.isSame(oldSchemes.get(a), newSchemes.get(b));
    const renamed = (name: string): string => (newSchemes.has(name) ? name : [...newSchemes.keys()].find((other) => !oldSchemes.has(other) && isAlike(name, other)) ?? name);

    const held = older.map((requirement) => new Map([...requirement].map(([name, scopes]) => [renamed(name), scopes])));
    const text = `has changed from ${show(older)} to ${show(newer)}`;
    const changes: Change[] = [];

    // hapi holds credentials that are sent to the route's scopes, also where none need be sent

    const [oldMode, newMode] = [modeOf(pair.before, before, older), modeOf(pair.after, after, newer)];
    const isChecked = newMode === 'optional' || newMode === 'try';
    const named = newer.filter(({ size }) => size);

    const isLetIn = (credentials: Requirement): boolean => {

        return (isChecked && credentials.size ? named : newer).some((requirement) => meets(credentials, requirement));
    };

    const isNowScoped = isChecked && oldMode === 'none' && named.some((requirement) => [...requirement.values()].flat().length);

    if (!held.every(isLetIn) || isNowScoped) {
        changes.push(change('breaking', 'Authentication', text, SHUT_OUT));
    }
    else if (newMode === 'optional' && (oldMode === 'try' || oldMode === 'none')) {
        changes.push(change('breaking', 'Authentication', `has its mode changed from ${oldMode} to optional`, STALE));
    }
    else if (!newer.every((credentials) => held.some((requirement) => meets(credentials, requirement)))) {
        changes.push(change('safe', 'Authentication', text));
    }
    else if (oldMode === 'optional' && newMode === 'try') {
        changes.push(change('safe', 'Authentication', 'has its mode changed from optional to try'));
    }

    // hapi tries strategies in turn, and one that refuses credentials ends that

    const [oldOrder, newOrder] = [orderOf(held, newer), orderOf(newer, held)];

    if (oldMode && newMode && oldOrder !== newOrder) {
        changes.push(change('review', 'Authentication', `has the order of its strategies changed from ${oldOrder} to ${newOrder}`));
    }

    for (const name of namesOf(older)) {
        if (isKnown(oldSchemes.get(name)) && isKnown(newSchemes.get(name)) && !isAlike(name, name)) {
            changes.push(change('review', `The security scheme ${JSON.stringify(name)}`, `has changed to ${canonical(newSchemes.get(name))}`, ''));
        }
    }

    return changes;
}


function change(level: Change['level'], subject: string, text: string, outcome?: string): Change {

    return { level, kind: 'other', source: 'operation', field: [], subject, text, outcome };
}


// Of hapi's authentication, so nothing for another tool's document. Format 1 does not tell `try` from `optional`.

function modeOf({ format }: Document, operation: Json, requirements: Requirement[]): unknown {

    if (!format) {
        return undefined;
    }

    if (!namesOf(requirements).length) {
        return 'none';
    }

    return objectOf(operation['x-hapi'])['auth.mode'] ?? (requirements.every(({ size }) => size) ? 'required' : 'optional');
}


function namesOf(requirements: Requirement[]): string[] {

    return [...new Set(requirements.flatMap((requirement) => [...requirement.keys()]))];
}


// Of the schemes that `others` have too

function orderOf(requirements: Requirement[], others: Requirement[]): string {

    return namesOf(requirements).filter((name) => namesOf(others).includes(name)).join(', ');
}


function requirementsOf({ root }: Document, operation: Json): Requirement[] {

    const given = listOf(operation.security ?? root.security);
    return (given.length ? given : [{}]).map(mapOf);
}


// Without the list of scopes that a flow offers, which no one operation depends on

function schemesOf(document: Document): Map<string, Json> {

    return new Map([...mapOf(objectOf(document.root.components).securitySchemes)].map(([name, given]) => {

        const scheme = document.object(given);
        return [name, { ...scheme, flows: scheme.flows && Object.fromEntries([...mapOf(scheme.flows)].map(([flow, urls]) => [flow, { ...objectOf(urls), scopes: undefined }])) }];
    }));
}


function meets(credentials: Requirement, requirement: Requirement): boolean {

    return [...requirement].every(([name, scopes]) => credentials.has(name) && listOf(scopes).every((scope) => listOf(credentials.get(name)).includes(scope)));
}


function show(requirements: Requirement[]): string {

    const one = ([name, scopes]: [string, unknown]): string => (listOf(scopes).length ? `${name} (${listOf(scopes).toSorted().join(', ')})` : name);
    return requirements.map((requirement) => [...requirement].map(one).sort().join(' and ') || 'none').sort().join(' or ');
}
