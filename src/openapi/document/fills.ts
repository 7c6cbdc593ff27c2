// The values that the handler gets for fields that a version's requests leave out. A document has these, and never the
// changes themselves, which no client can tell from one another.

import type { Validators } from '../../changes/routes/validators';
import { fieldIn } from '../../changes/schemas/older-form';
import { validationOf, type Validator } from '../../hapi/validators';
import { requires } from '../../joi/presence';
import { childrenOf, isSchema, keyAt, type Preferences, resourcesOf, type Schema } from '../../joi/schema';
import type { Change, Conversion } from '../../model/changes';
import type { Version } from '../../model/versions';
import { type Json, sortedBy } from '../json';
import type { Endpoint } from './endpoints';
import { dataOf } from './records';
import type { Writer } from './writer';


type Path = readonly string[];


const INPUTS = ['query', 'payload'] as const;


/**
 * By `user.role` for a resource's field, or `payload.role` for the route's own.
 * `own` are the route's changes that the version lacks.
 */
export function fillsOf({ context }: Writer, endpoint: Endpoint, validators: Validators, own: readonly Change[]): Json {

    const { entry: { route }, api, version, method } = endpoint;
    const ofResources = api.changes.slice(api.firstChangeAfter(version)).flatMap(({ conversions }) => conversions.resource ?? []);
    const newest = context.converter.validators(route, api, api.versions.list.at(-1) as Version);     // It has `version`
    const options = { ...validationOf(route).validate.options };
    const fills: [string, unknown][] = [];

    const add = (owner: string, conversions: Conversion[], forms: Schema[]): void => {

        for (const { name, newestPath, fill } of fillsIn(conversions)) {
            if (isNeeded(newestPath, forms, options)) {
                fills.push([`${owner}.${name}`, dataOf(fill)]);
            }
        }
    };

    for (const input of INPUTS.filter((name) => name === 'query' || method !== 'get')) {
        const forms = formsIn(newest[input]);

        add(input, own.flatMap(({ conversions }) => conversions[input] ?? []), [newest[input]].filter(isSchema));

        for (const resource of new Set(formsIn(validators[input]).flatMap(resourcesOf))) {
            const conversions = ofResources.filter(({ change }) => change.resource?.name === resource);
            add(resource, conversions, forms.filter((form) => resourcesOf(form).includes(resource)));
        }
    }

    return Object.fromEntries(sortedBy(fills, ([name]) => name));
}


export function hasFill({ conversions }: Change): boolean {

    return Object.values(conversions).some(({ fields }) => fields.some(({ fill }) => fill !== undefined));
}


// A fill is used only where the newest shape has to have the field. Of one that it has lost since, that is not known.

function isNeeded(path: Path, forms: Schema[], options: Preferences): boolean {

    const isRequiredIn = (form: Schema): boolean => {

        const holderAt = (index: number): Schema => keyAt(form, path.slice(0, index)) as Schema;        // It has the field
        return path.every((name, index) => requires(holderAt(index), name, options) !== 'never');
    };

    const having = forms.filter((form) => fieldIn(form, path));
    return !having.length || having.some(isRequiredIn);
}


// Of one object's conversions, oldest first. Each is under its field's oldest name, so that a later rename does not move it.

function fillsIn(conversions: readonly Conversion[]): { name: string; newestPath: Path; fill: unknown }[] {

    const older = (path: Path, { fields }: Conversion): Path => follow(path, fields.map((field) => [field.path, field.olderPath]));
    const newer = (path: Path, { fields }: Conversion): Path => follow(path, fields.map((field) => [field.olderPath, field.path]));

    const all = conversions.flatMap(({ fields }, index) => {

        const [upTo, later] = [conversions.slice(0, index + 1), conversions.slice(index + 1)];
        const filled = fields.filter(({ fill }) => fill !== undefined);

        return filled.map(({ path, fill }) => {

            return { name: upTo.reduceRight(older, path).join('.'), newestPath: later.reduce(newer, path), fill };
        });
    });

    return all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index);       // The first fills it
}


// A field moves by itself, or else with the innermost object around it that does

function follow(path: Path, moves: readonly (readonly [Path, Path])[]): Path {

    const matching = moves.filter(([from]) => from.every((name, index) => name === path[index]));
    const [[from, to] = [[], []]] = matching.sort(([a], [b]) => b.length - a.length);

    return [...to, ...path.slice(from.length)];
}


// Every resource in a validator

function formsIn(validator: Validator): Schema[] {

    const found = new Set([validator].filter(isSchema));

    for (const schema of found) {
        childrenOf(schema).forEach((child) => found.add(child));
    }

    return [...found].filter((schema) => resourcesOf(schema).length);
}
