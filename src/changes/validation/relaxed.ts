// A covered value under the route's schema. A rule is lifted only if the change's `resource` has it in the same place, so
// whatever this form or a `when` adds still holds. `strip`, `forbidden` and defaults are never touched.

import * as Hoek from '@hapi/hoek';

import type { Edit } from '../../joi/edit';
import { type Effect, effectsOf } from '../../joi/effects';
import { isObject } from '../../joi/is-object';
import { branchesIn, Lens, type Slot, type Visit } from '../../joi/lens';
import {
    allowedOf, deniedOf, type Dependency, flagsOf, isArraySchema, isObjectSchema, plainDefaultOf, type Preferences, resourcesOf,
    type Result, type Rule, rulesOf, type Schema
} from '../../joi/schema';
import { hasRule, includes, keepsDependency, keepsRule, narrows } from '../schemas/form-additions';
import type { Probe } from './probe';
import { choice } from './skim';


/** What becomes of an effect. A muted one converts a value, but does not refuse it. */
export type Outcome = 'runs' | 'muted' | 'lifted';


/** What differs between a request and a response. */
export interface Relaxation {
    readonly probe: Probe;

    /** The change's `resource`, if it has one. */
    readonly resource: Schema | undefined;

    /** `isOwn` is whether the resource has the effect in that very place. */
    effect(effect: Effect, isOwn: boolean): Outcome;

    /** Whether an object may have a key that its schema does not declare. */
    takesUnknown(schema: Schema, prefs: Preferences): boolean;

    /** The result for a value inside that has a cover of its own. */
    handOver(visit: Visit, own: Schema | undefined): Result | undefined;
}


/** What is known only of the covered value itself. */
export interface Top {

    /** The presence that is lifted, if that is not the resource's. */
    readonly presence?: string | undefined;

    /** For a whole object: its older schema. Its own rules hold as long as that has them too. */
    readonly older?: Schema | undefined;
}


export class Relaxed extends Lens {

    readonly #relaxation: Relaxation;
    readonly #own: Schema | undefined;
    readonly #top: Top;

    /** For the children, by what the resource has in their place. */
    readonly #inside: Map<Schema | undefined, Relaxed>;

    readonly #untyped = new Untyped((edit, schema) => this.edit(edit, schema));
    readonly #adds = new WeakMap<Schema, boolean>();

    /** `own` is what the change's `resource` has in this place. With none, no rule is lifted. */
    constructor(relaxation: Relaxation, own: Schema | undefined, top: Top = {}, inside = new Map<Schema | undefined, Relaxed>()) {

        super();

        this.#relaxation = relaxation;
        this.#own = own;
        this.#top = top;
        this.#inside = inside;
    }

    override visit(visit: Visit): Result {

        return this.#relaxation.handOver(visit, this.#own) ?? this.read(visit);
    }

    /** As `visit`, for a value whose cover this is. */
    read(visit: Visit): Result {

        const { schema, input } = visit;

        if (!this.#addsRules(schema)) {
            return hasInside(schema, input) ? this.validate(visit, input) : this.#untyped.validate(visit, input);
        }

        // A default that the older schema has given need not be valid, and rules for a type say nothing of null

        const isDefault = flagsOf(schema).presence !== 'required' && Hoek.deepEqual(input, plainDefaultOf(schema));
        const isOlderNull = input === null && this.#own !== undefined && !allowedOf(this.#own).includes(null);

        return isOlderNull ? this.#untyped.validate(visit, input) : this.validate(visit, isDefault ? undefined : input);
    }

    protected override edit(edit: Edit, schema: Schema): void {

        const own = this.#own;
        const effects = this.#effects(schema);

        edit.keepEffects((effect) => effects.get(effect) !== 'lifted');
        edit.keepRules((rule) => effects.has(rule) || this.#holdsRule(rule));
        edit.muteRules((rule) => rule.name === 'custom' && effects.get(rule) === 'muted');

        if (!own) {
            return;
        }

        edit.keepDependencies((dependency) => this.#holdsDependency(dependency));
        edit.keepDenied((value) => !includes(deniedOf(own), value));

        const { presence, empty, unknown } = flagsOf(schema);

        if (presence !== 'forbidden' && presence === (this.#top.presence ?? flagsOf(own).presence)) {
            edit.setFlag('presence', 'optional');
        }

        if (!narrows(schema, own)) {
            edit.dropFlags('only');
        }

        if (empty === flagsOf(own).empty) {
            edit.dropFlags('empty');
        }

        if (isObjectSchema(schema) && isObjectSchema(own) && unknown === flagsOf(own).unknown) {
            this.#allowUnknown(edit, schema, own);
        }
    }

    protected override child(child: Schema, slot: Slot, parent: Schema): Schema {

        const own = this.#own && this.#ownChild(this.#own, child, slot, parent);
        const lens = this.#inside.get(own) ?? new Relaxed(this.#relaxation, own, {}, this.#inside);

        this.#inside.set(own, lens);
        return lens.standIn(child);
    }

    // Trying them would not do: the first relaxed branch takes almost anything

    protected override union(standIns: Schema[], branches: readonly Schema[], parent: Schema): Schema[] {

        const term = isArraySchema(parent) ? 'items' : 'matches';
        const isOwn = this.#own !== undefined && branchesIn(this.#own, term).length === branches.length;

        return isOwn ? [choice(parent, this.#relaxation.probe.picker(branches), standIns, false)] : standIns;
    }

    #ownChild(own: Schema, child: Schema, { term, at, rivals }: Slot, parent: Schema): Schema | undefined {

        const { keys, patterns, ordered, link, matches } = own.$_terms;
        const { resource } = this.#relaxation;

        switch (term) {
            case 'keys':
                return keys?.find(({ key }) => key === at)?.schema;

            case 'patterns':
                return patterns?.[Number(at)]?.rule;

            case 'ordered':
                return ordered?.[Number(at)];

            case 'link': {
                const isResource = resource !== undefined && resourcesOf(child).includes(String(resourcesOf(resource).at(-1)));
                return link ? (isResource ? resource : child) : undefined;
            }

            default: {
                const branches = branchesIn(own, term);
                const isTriedBesideCondition = rivals && matches?.some(({ schema }) => !schema);

                return branches.length === branchesIn(parent, term).length && !isTriedBesideCondition ? branches[Number(at)] : undefined;
            }
        }
    }

    // A key that the resource has and this form lacks stays unknown

    #allowUnknown(edit: Edit, schema: Schema, own: Schema): void {

        const left = new Set(own.$_terms.keys?.map(({ key }) => key));

        edit.allowKeys('last', (key, prefs) => !left.has(key) && this.#relaxation.takesUnknown(schema, prefs));
    }

    #effects(schema: Schema): Map<Effect, Outcome> {

        const ofOwn = this.#own ? effectsOf(this.#own) : [];
        return new Map(effectsOf(schema).map((effect) => [effect, this.#relaxation.effect(effect, ofOwn.includes(effect))]));
    }

    #holdsRule(rule: Rule): boolean {

        const { older } = this.#top;
        return !this.#own || !hasRule(this.#own, rule) || (older !== undefined && keepsRule(older, rule));
    }

    #holdsDependency(dependency: Dependency): boolean {

        const { older } = this.#top;
        return !includes(this.#own?.$_terms.dependencies ?? [], dependency) || (older !== undefined && keepsDependency(older, dependency));
    }

    // Whether anything is left that needs the value to be of the schema's type

    #addsRules(schema: Schema): boolean {

        const own = this.#own;
        let adds = this.#adds.get(schema);

        if (adds === undefined) {
            const effects = this.#effects(schema);
            const holds = (rule: Rule): boolean => rule.name !== 'items' && !effects.has(rule) && this.#holdsRule(rule);

            adds = own?.type !== schema.type ||
                rulesOf(schema).some(holds) ||
                [...effects.values()].some((outcome) => outcome !== 'lifted') ||
                allowedOf(own).some((value) => !includes(allowedOf(schema), value));

            this.#adds.set(schema, adds);
        }

        return adds;
    }
}


class Untyped extends Lens {

    readonly #relax: (edit: Edit, schema: Schema) => void;

    constructor(relax: (edit: Edit, schema: Schema) => void) {

        super();
        this.#relax = relax;
    }

    protected override edit(edit: Edit, schema: Schema): void {

        this.#relax(edit, schema);
        edit.dropType();
    }
}


// Whether there are schemas inside this one for the value to meet

function hasInside(schema: Schema, value: unknown): boolean {

    if (isObjectSchema(schema)) {
        return isObject(value) || value === undefined;
    }

    if (isArraySchema(schema)) {
        return Array.isArray(value) || flagsOf(schema).single === true;
    }

    return Boolean(schema.$_terms.matches ?? schema.$_terms.link);
}
