// Finds the mistakes in changes at start-up. It derives what the oldest client of each route would need, and keeps none of it.

import * as Hoek from '@hapi/hoek';

import type { Validator } from '../../hapi/validators';
import { finish } from '../../joi/draft';
import { childrenOf, isSameButForFlags, isSchema, type Preferences, preferencesOf, resourcesOf, type Schema } from '../../joi/schema';
import type { Change, Field } from '../../model/changes';
import { nameOf } from '../../routes/entry';
import { kindsOf } from '../fields';
import { flatForm, newerPlaces } from '../fields/moved-schema';
import { messageOf, Mistake } from '../mistake';
import { Histories } from '../schemas/histories';
import { type History, targetOf } from '../schemas/history';
import { type OwnConversions, type Step, ValidatorVersions } from '../schemas/versions';
import { type ChangedRoute, partsOf, responsesOf } from './changed-route';
import { assertKept, type Read, readEarly } from './early-reads';
import type { Part } from './part';


/** A form in its place, for a client that lacks the changes from index `from` on. */
interface Use {
    readonly form: Schema;
    readonly history: History;
    readonly preferences: Preferences;
    readonly from: number;
}


export class Check {

    readonly #histories: Histories;
    readonly #resources = new Set<string | undefined>();

    /** By the resource's names. */
    readonly #checked = new Map<string, Use[]>();

    constructor({ changes, summaries }: Histories) {

        this.#histories = new Histories(changes, summaries);
    }

    /** The route's oldest client lacks the changes from index `from` on. */
    route(changed: ChangedRoute, from: number): void {

        const hasSchema = responsesOf(changed).some(({ versions }) => versions.newest && versions.own?.conversions.length);

        for (const part of partsOf(changed)) {
            const { newest, history: { isRequest } } = part.versions;

            try {
                if (isRequest) {
                    this.#part(part, from, readEarly(changed, part === changed.query ? 'query' : 'payload', this.#histories.summaries));
                }
                else if (newest || !hasSchema) {            // Else it would pass for a response that has every field
                    this.#part(part, from, []);
                }
            }
            catch (err) {
                throw new Error(`${(err as Mistake).message} (in ${nameOf(changed.route)})`, { cause: err });       // Nothing else is thrown
            }
        }
    }

    /**
     * After all routes: fails for a field that no schema has. Returns the changes to a resource that no route has.
     * The changes before index `from` are the oldest version's, and convert nothing.
     */
    finish(from: number): Change[] {

        const { request, response } = this.#histories;

        const changes = this.#histories.changes.slice(from);
        const unused = changes.filter(({ resource }) => resource && !this.#resources.has(resource.name));

        for (const { resource } of changes) {
            if (resource) {
                this.#form({ form: resource.schema, history: response, preferences: {}, from });
            }
        }

        for (const change of changes) {
            for (const field of Object.values(change.conversions).flatMap(({ fields }) => fields)) {
                Mistake.within(change, () => Hoek.assert(request.used.has(field) || response.used.has(field), unusedMessage(field)));
            }
        }

        return unused;
    }

    #part({ versions: { newest, own, history: { isRequest } }, preferences }: Part, from: number, reads: Read[]): void {

        const history = isRequest ? this.#histories.request : this.#histories.response;
        const summary = isSchema(newest) ? history.summaries.of(newest) : undefined;

        summary?.resources.forEach((name) => this.#resources.add(name));

        // Routes share their resources. So unless something outside these bears on them, each form is checked once for all.

        if (isSchema(newest) && !own?.conversions.length && !reads.length && !summary?.hasPaths && !summary?.hasLinks) {
            this.#outermost({ form: newest, history, preferences, from });
            return;
        }

        for (const step of this.#steps(newest, { history, preferences, from }, own)) {
            Mistake.within(step.conversion.change, () => reads.forEach((read) => assertKept(step, read)));
        }
    }

    // Checks the outermost resources in a schema

    #outermost(use: Use): void {

        const { form, preferences } = use;

        if (resourcesOf(form).length) {
            this.#form(use);
            return;
        }

        for (const child of childrenOf(form).filter((each) => this.#histories.touches(each))) {
            this.#outermost({ ...use, form: child, preferences: preferencesOf(form, preferences) });
        }
    }

    #form(use: Use): void {

        const name = resourcesOf(use.form).join();
        const checked = this.#checked.get(name) ?? [];

        if (!checked.some((other) => standsFor(other, use))) {
            this.#checked.set(name, [...checked, use]);
            this.#steps(use.form, use);
        }
    }

    #steps(validator: Validator, { history, preferences, from }: Omit<Use, 'form'>, own?: OwnConversions): Step[] {

        const steps = new ValidatorVersions(history, validator, own).steps(from);

        for (const step of steps) {
            this.#resources.add(step.conversion.change.resource?.name);
            Mistake.within(step.conversion.change, () => checkFields(step, history, preferences));
            Mistake.within(step.conversion.change, () => checkOrder(step, history));
        }

        return steps;
    }
}


function unusedMessage({ name, removed }: Field): string {

    if (removed) {
        return `"${name}" is removed, but the newer schema still has it. If a later version brought it back, a change that says so is missing`;
    }

    return `"${name}" is not a field of the newer schema. If a later version renamed, moved or removed it, that later change is missing`;
}


// Whether a use that has been checked leaves nothing to find in another

function standsFor(checked: Use, use: Use): boolean {

    return checked.history === use.history &&
        checked.from <= use.from &&
        checked.preferences.presence === use.preferences.presence &&
        checked.preferences.convert === use.preferences.convert &&
        (checked.form === use.form || isSameButForFlags(checked.form, use.form));
}


// joi validates a key after those that it refers to. A move can make two keys wait for one another.

function checkOrder({ conversion, older: { schema } }: Step, { summaries }: History): void {

    if (!schema || !summaries.of(schema).hasPaths || !conversion.fields.some(({ isMoved }) => isMoved)) {
        return;
    }

    try {
        finish(schema);
    }
    catch (err) {
        const cure = 'Give one of them a "was" that has no reference';
        throw new Error(`the move leaves fields that refer to one another in a circle (${messageOf(err)}). ${cure}`, { cause: err });
    }
}


// Has each kind of field change look at each form that it is for

function checkFields({ conversion, newer }: Step, { isRequest, summaries }: History, outer: Preferences): void {

    const { change: { resource }, fields } = conversion;
    const { applies } = targetOf(conversion);
    const checked = fields.filter((field) => kindsOf(field).some((kind) => 'check' in kind));

    const visit = (form: Schema, preferences: Preferences): void => {

        for (const field of !resource || applies(form) ? checked : []) {
            kindsOf(field).forEach((kind) => kind.check?.(field, { conversion, form: flatForm(form, newerPlaces(fields), conversion), preferences, isRequest, summaries }));
        }

        const holders = resource ? childrenOf(form).filter((child) => summaries.of(child).resources.has(resource.name)) : [];
        holders.forEach((child) => visit(child, preferencesOf(form, preferences)));
    };

    if (checked.length && isSchema(newer.validator)) {
        visit(newer.validator, outer);
    }
}
