// Finds the mistakes in changes at start-up. It derives what the oldest client of each route would need, and keeps none of it.

import * as Hoek from '@hapi/hoek';

import { validationOf } from '../hapi/validators';
import { childrenOf, isSameButForFlags, isSchema, resourcesOf, type Schema } from '../joi/schema';
import type { Change } from '../model/changes';
import { nameOf } from '../routes/entry';
import { ChangeError, targetOf } from './history';
import { Part, type Step } from './part';
import { declares, fieldsAlong } from './paths';
import { type ChangedRoute, partsOf, responsesOf } from './route';
import { Timeline } from './timeline';


export class Check {

    readonly #timeline: Timeline;
    readonly #resources = new Set<string | undefined>();

    /** The forms of each resource that have been checked, and how far back. */
    readonly #checked = new Map<string, { form: Schema; isRequest: boolean; from: number }[]>();

    constructor({ changes, summaries }: Timeline) {

        this.#timeline = new Timeline(changes, summaries);
    }

    /** The route's oldest client lacks the changes from index `from` on. */
    route(changed: ChangedRoute, from: number): void {

        const hasSchema = responsesOf(changed).some(({ options }) => options.validator && options.own?.conversions.length);

        for (const part of partsOf(changed)) {
            const { validator, isRequest } = part.options;

            try {
                if (validator || isRequest || !hasSchema) {         // Else it would pass for a response that has every field
                    this.#part(part, from, isRequest ? this.#readEarly(changed, part === changed.query ? 'query' : 'payload') : []);
                }
            }
            catch (err) {
                throw new Error(`${(err as Error).message} (in ${nameOf(changed.route)})`, { cause: err });      // A ChangeError
            }
        }
    }

    /** After all routes: fails for a field that no schema has. Returns the changes to a resource that no route has. */
    finish(): Change[] {

        const { changes } = this.#timeline;
        const unused = changes.filter(({ resource }) => resource && !this.#resources.has(resource.name));

        for (const { resource } of changes) {
            if (resource) {
                this.#form(resource.schema, false, 0);
            }
        }

        for (const change of changes) {
            for (const field of Object.values(change.conversions).flatMap(({ fields }) => fields)) {
                const isUsed = [true, false].some((isRequest) => this.#timeline.side(isRequest).history.used.has(field));
                const fault = field.removed ? 'is removed, but the newer schema still has it' : 'is not a field of the newer schema';

                ChangeError.within(change, () => Hoek.assert(isUsed, `"${field.name}" ${fault}`));
            }
        }

        return unused;
    }

    #part({ options }: Part, from: number, reads: Read[]): void {

        const { validator, isRequest, own } = options;
        const summary = isSchema(validator) ? this.#timeline.summaries.of(validator) : undefined;

        summary?.resources.forEach((name) => this.#resources.add(name));

        // Routes share their resources. So unless something outside these bears on them, each form is checked once for all.

        if (isSchema(validator) && !own?.conversions.length && !reads.length && !summary?.hasPaths && !summary?.hasLinks) {
            this.#forms(validator).forEach((form) => this.#form(form, isRequest, from));
            return;
        }

        for (const step of this.#steps(options, from)) {
            ChangeError.within(step.conversion.change, () => reads.forEach((read) => assertKept(step, read)));
        }
    }

    #form(form: Schema, isRequest: boolean, from: number): void {

        const name = resourcesOf(form).join();
        const checked = this.#checked.get(name) ?? [];

        if (!checked.some((other) => other.isRequest === isRequest && other.from <= from && (other.form === form || isSameButForFlags(other.form, form)))) {
            this.#checked.set(name, [...checked, { form, isRequest, from }]);
            this.#steps({ validator: form, isRequest }, from);
        }
    }

    #steps(options: Part['options'], from: number): Step[] {

        const steps = new Part(this.#timeline, options).steps(from);

        steps.forEach(({ conversion }) => this.#resources.add(conversion.change.resource?.name));
        return steps;
    }

    // The outermost resources in a schema

    #forms(schema: Schema): Schema[] {

        return resourcesOf(schema).length ? [schema] : childrenOf(schema).filter((child) => this.#timeline.touches(child)).flatMap((child) => this.#forms(child));
    }

    // What is read from a part before it is converted: by scopes, and by the schemas that hapi validates with earlier

    #readEarly({ route, scopePaths }: ChangedRoute, source: 'query' | 'payload'): Read[] {

        const { headers, params, query } = validationOf(route).validate;
        const referred = [headers, params, source === 'payload' && query].filter(isSchema).flatMap((schema) => this.#timeline.summaries.of(schema).contextPaths);

        return [...scopePaths.map((path) => ({ path, reader: 'a scope' })), ...referred.map((path) => ({ path, reader: 'a joi reference' }))].filter(({ path }) => path[0] === source);
    }
}


interface Read {
    readonly path: readonly string[];
    readonly reader: string;
}


function assertKept({ conversion, newer, older }: Step, { path: [source, ...path], reader }: Read): void {

    const target = conversion.change.resource ? targetOf(conversion) : { conversion, applies: (schema: Schema): boolean => schema === newer };
    const isAtRoot = !conversion.change.resource || target.applies(newer as Schema);        // Only a joi schema holds a resource

    const isChanged = (isAtRoot && conversion.fields.some(({ name, olderName }) => [name, olderName].includes(String(path[0])))) ||
        (isSchema(newer) && (fieldsAlong(newer, path, target).some(Boolean) || (isSchema(older) && declares(newer, path) && !declares(older, path))));

    Hoek.assert(!isChanged, `${reader} reads "${[source, ...path].join('.')}" before the request is converted, so that field cannot change`);
}
