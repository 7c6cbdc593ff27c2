import { canonical, type Json, listOf, mapOf, objectOf } from '../json';
import type { Document, Pair } from './documents';
import type { Change } from './operation';


/** Schemes that must all be met, each with its scopes. */
type Requirement = Map<string, unknown>;


export function compareSecurity(pair: Pair, before: Json, after: Json): Change[] {

    const [older, newer] = [requirementsOf(pair.before, before), requirementsOf(pair.after, after)];
    const [oldSchemes, newSchemes] = [schemesOf(pair.before), schemesOf(pair.after)];

    // A scheme that has only changed its name is the same one

    const isKnown = (scheme: Json | undefined): boolean => scheme !== undefined && !scheme['x-placeholder'];
    const isAlike = (a: string, b: string): boolean => isKnown(oldSchemes.get(a)) && pair.isSame(oldSchemes.get(a), newSchemes.get(b));
    const renamed = (name: string): string => (newSchemes.has(name) ? name : [...newSchemes.keys()].find((other) => !oldSchemes.has(other) && isAlike(name, other)) ?? name);

    const held = older.map((requirement) => new Map([...requirement].map(([name, scopes]) => [renamed(name), scopes])));
    const text = `Authentication has changed from ${show(older)} to ${show(newer)}.`;
    const changes: Change[] = [];

    if (!held.every((credentials) => newer.some((requirement) => meets(credentials, requirement)))) {
        changes.push({ level: 'breaking', message: `${text} A client that was let in may now be refused.` });
    }
    else if (!newer.every((credentials) => held.some((requirement) => meets(credentials, requirement)))) {
        changes.push({ level: 'safe', message: text });
    }

    for (const name of new Set(older.flatMap((requirement) => [...requirement.keys()]))) {
        if (isKnown(oldSchemes.get(name)) && isKnown(newSchemes.get(name)) && !isAlike(name, name)) {
            changes.push({ level: 'review', message: `The security scheme ${JSON.stringify(name)} has changed to ${canonical(newSchemes.get(name))}.` });
        }
    }

    return changes;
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
