// Reads the `changes` option, and refuses the mistakes that show without a route

import * as Hoek from '@hapi/hoek';

import { resourcesOf, type Schema } from '../joi/schema';
import {
    changeSchema, DOTTED, EVERY_ROUTE, type Given, type GivenConversion, type GivenField, ofEveryRoute, ofResource, ofRoute
} from './change-option';
import { type Change, type Conversion, type Field, type Source, SOURCES } from './changes';
import * as Schemas from './schemas';
import type { Versions } from './versions';


/** Validates the `changes` option, and puts it in order. */
export function readChanges(given: readonly unknown[], versions: Versions): Change[] {

    const read = given.map((item, position) => {

        const { description }: { description?: unknown } = { ...item as object };       // Spreading takes any value
        const name = `changes[${position}]${typeof description === 'string' ? ` "${description}"` : ''}`;

        return Schemas.explain(name, () => readChange(Schemas.validate(changeSchema.required(), item), name, versions));
    });

    read.sort((a, b) => versions.list.indexOf(a.version) - versions.list.indexOf(b.version));
    return read.map((change, index) => Object.assign(change, { index }));
}


function readChange(given: Given, name: string, versions: Versions): Change {

    const { description, resource, route = [], added, removed, renamedFrom, onPreResponse } = given;

    const version = versions.find(given.version);
    if (!version) {
        throw new Error(`"version" must be one of "validVersions". ${adviceOnDropping(given, route)}`);
    }

    assertTarget(given, 'resource', Object.keys(ofResource));
    assertTarget(given, 'route', Object.keys(ofRoute));
    assertRoutes(given, route);

    const isForAll = route.includes(EVERY_ROUTE);

    const change: Change = {
        index: 0,
        version,
        description,
        name,
        resource: resource && named(resource),
        routes: isForAll ? [] : route,
        isForAll,
        renamedFrom,
        statuses: given.status && new Map(Object.entries(given.status).map(([newer, older]) => [Number(newer), older])),
        conversions: {},
        added,
        removed,
        onPreResponse
    };

    for (const target of ['resource', ...SOURCES] as const) {
        const conversion = target === 'resource' ? resource && given : given[target];
        if (conversion) {
            change.conversions[target] = readConversion(change, conversion, target);
        }
    }

    return change;
}


// Deleting only the change would bring back what it removed

function adviceOnDropping(given: Given, routes: readonly string[]): string {

    const fieldsOf = (conversion: GivenConversion | undefined): string[] => {

        return Object.entries(conversion?.fields ?? {}).filter(([, { removed }]) => removed).map(([name]) => name);
    };

    const names = [...fieldsOf(given), ...fieldsOf(given.response)];

    const leftovers = [
        ...names.map((name) => `the field "${name}" from what handlers return`),
        ...given.removed ? routes.map((route) => `the route ${route}`) : [],
        ...given.resource ?? given.route ? [] : [`each versionAtLeast(${JSON.stringify(given.version)})`]
    ];

    if (!leftovers.length) {
        return 'If that version has been dropped, delete the change';
    }

    const otherwise = names.length || given.removed ? ', or give the change the oldest version to keep that hidden' : '';
    return `If that version has been dropped, delete the change and with it ${leftovers.join(' and ')}${otherwise}`;
}


function assertTarget(given: Given, target: 'resource' | 'route', keys: string[]): void {

    const used = keys.find((key) => Reflect.get(given, key) !== undefined);

    Hoek.assert(given[target] || !used, `"${used}" needs "${target}"`);
    Hoek.assert(!given[target] || used, `"${target}" needs one of ${keys.map((key) => `"${key}"`).join(', ')}`);
}


function assertRoutes(given: Given, routes: readonly string[]): void {

    const [route = ''] = routes;
    const { renamedFrom } = given;

    if (routes.includes(EVERY_ROUTE)) {
        const other = Object.keys(ofRoute).find((key) => !(key in ofEveryRoute) && Reflect.get(given, key) !== undefined);

        Hoek.assert(routes.length === 1, '"route" has "*", which is every route, so leave the others out');
        Hoek.assert(!other, `"route" is "*", which goes only with "status" and "onPreResponse". For "${other}", name the routes`);
    }

    if (renamedFrom !== undefined) {
        const [newer, older] = [route, renamedFrom].map(parametersIn);
        const cure = 'No client sees their names, so use the route\'s';

        Hoek.assert(routes.length === 1, '"renamedFrom" is for one route, so give each a change of its own');
        Hoek.assert(renamedFrom !== route, `${route} is renamed from itself`);
        Hoek.assert(newer === older, `the parameters of "renamedFrom" (${older}) and "route" (${newer}) must agree. ${cure}`);
    }
}


function parametersIn(route: string): string {

    return route.match(/\{[^}]*\}/g)?.sort().join(', ') ?? 'none';
}


function named(resource: Schema): Change['resource'] {

    const name = resourcesOf(resource).at(-1);

    Hoek.assert(resource.type === 'object', '"resource" must be a joi object schema');
    Hoek.assert(name, '"resource" has no name. Give its schema one with .meta({ resource: \'name\' })');
    return { name, schema: resource };
}


function readConversion(change: Change, conversion: GivenConversion, target: Source | 'resource'): Conversion {

    const { fields: given = {}, was, up, down } = conversion;
    const list = Object.entries(given).map(([name, each]) => readField(name, each, target));

    const olderNames = list.filter(({ added }) => !added).map(({ olderName }) => olderName);
    const repeated = olderNames.find((name, index) => olderNames.indexOf(name) !== index);

    Hoek.assert(repeated === undefined, `the name "${repeated}" is in use by two of its fields in the older version`);
    return { change, fields: list, was, up, down };
}


function readField(name: string, { renamedFrom, movedFrom, values, ...rest }: GivenField, target: Source | 'resource'): Field {

    const isMoved = movedFrom !== undefined;
    const olderName = movedFrom ?? renamedFrom ?? name;
    const [path = [], olderPath = []] = [name, olderName].map((each) => (isMoved ? each.split('.') : [each]));

    Hoek.assert(renamedFrom !== name, `"${name}" is renamed from itself`);
    Hoek.assert(movedFrom !== name, `"${name}" is moved from itself`);
    Hoek.assert(!isMoved || DOTTED.test(name), `"${name}" must be a dotted path, with a name on each side of each dot`);

    if (rest.from) {
        Hoek.assert(rest.was ?? rest.removed, `"from" of "${name}" needs "was" or "removed", for the schema of what it gives`);
        Hoek.assert(['resource', 'response'].includes(target), `"from" of "${name}" is for a response, so use "up" or "fill"`);
    }

    return { ...rest, name, olderName, path, olderPath, isMoved, values: values && new Map(Object.entries(values)) };
}
