// A covered value under the route's schema. A rule is lifted only if the change's `resource` has it in the same place, so
// whatever this form or a `when` adds still holds. `strip`, `forbidden` and defaults are never touched.

import * as Hoek from '@hapi/hoek';

import type { Edit } from '../../joi/edit';
import { type Effect, effectsOf, isExtension } from '../../joi/effects';
import { isObject } from '../../joi/is-object';
import { branchesIn, Lens, type Slot } from '../../joi/lens';
import { asksBranches, statesRequired } from '../../joi/presence';
import {
    allowedOf, branchesOf, childrenOf, deniedOf, type Dependency, flagsOf, isArraySchema, isObjectSchema, isReference,
    keyAt, mayWithhold, plainDefaultOf, type Preferences, readsOthers, resourcesOf, type Result, type Rule, rulesOf,
    type Schema
} from '../../joi/schema';
import type { Visit } from '../../joi/visit';
import { hasRule, includes, keepsDependency, keepsRule, narrows } from '../schemas/form-additions';
import { choice, firstOf } from './choice';
import type { IsExcused } from './nearest';
import type { Probe } from './probe';


/** What becomes of an effect. A muted one converts a value, but does not refuse it. */
export type Outcome = 'runs' | 'muted' | 'lifted';


/** What differs between a request and a response. */
export interface Relaxation {
    readonly probe: Probe;

    /** The change's `resource`, if it has one. */
    readonly resource: Schema | undefined;

    /** `isOwn` is whether the resource has the effect in that very place. */
    effect(effect: Effect, isOwn: boolean): Outcome;

    /** Whether the older schema has validated the value with this very schema, short of its functions and references. */
    isInherited(schema: Schema): boolean;

    /** Whether an object may have a key that its schema does not declare. */
    takesUnknown(schema: Schema, prefs: Preferences): boolean;

    /** Whether a path in a visit's value leads into a field that has a cover of its own. */
    readonly isCovered?: IsExcused;

    /** The result for a value inside that has a cover of its own. */
    handOver(visit: Visit, own: Schema | undefined): Result | undefined;
}


/** What is known only of the covered value itself. */
export interface Top {

    /** The presence that is lifted, if that is not the resource's. */
    readonly presence?: string | undefined;

    readonly olderType?: string | undefined;

    /** What the older schema allows beside the values of its type. */
    readonly allowed?: readonly unknown[];

    /** For a whole object: its older schema. Its own rules hold as long as that has them too. */
    readonly older?: Schema | undefined;
}


// The flags that only a value of the schema's type can meet

const TYPE_FLAGS = ['format', 'encoding', 'sensitive', 'unsafe', 'sparse', 'single', 'unknown'];

const NORMALIZING = new Set(['case', 'normalize', 'precision', 'trim']);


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

        // A default that the older schema has given need not be valid, and rules for a type say nothing of what it allows beside

        const isDefault = flagsOf(schema).presence !== 'required' && Hoek.deepEqual(input, plainDefaultOf(schema));
        const isAllowed = input === null || this.#top.allowed?.includes(input);
        const isOlderOnly = isAllowed && this.#own !== undefined && !allowedOf(this.#own).includes(input);

        return isOlderOnly ? this.#untyped.validate(visit, input) : this.validate(visit, isDefault ? undefined : input);
    }

    protected override edit(edit: Edit, schema: Schema): void {

        const own = this.#own;
        const effects = this.#effects(schema);
        const isInherited = this.#relaxation.isInherited(schema);

        // What the form adds must see the value as a newest client's would be

        const normalizes = (rule: Rule): boolean => NORMALIZING.has(rule.name) && this.#addsRules(schema);

        edit.keepEffects((effect) => effects.get(effect) !== 'lifted');
        edit.keepRules((rule) => effects.has(rule) || this.#holdsRule(rule, schema) || normalizes(rule));
        edit.muteRules((rule) => effects.get(rule) === 'muted');

        if (isInherited) {
            edit.dropRenames();
        }

        if (isExtension(schema) && (isInherited || schema.type === this.#top.olderType)) {
            edit.dropCoercion();
        }

        if (own) {
            this.#lift(edit, schema, own);
        }
    }

    protected override child(child: Schema, slot: Slot, parent: Schema): Schema {

        return this.#lensFor(this.#own && this.#ownChild(this.#own, child, slot, parent)).standIn(child);
    }

    // Trying them would not do: the first relaxed branch takes almost anything. If the picked one refuses, the later ones
    // get their turn as in joi, with no rule lifted.

    protected override union(standIns: Schema[], branches: readonly Schema[], parent: Schema): Schema[] {

        if (!this.#own || !isPaired(this.#own, parent)) {
            return standIns;
        }

        const strict = branches.map((branch) => this.#lensFor(undefined).standIn(branch));
        const withLater = standIns.map((first, index) => firstOf(parent, [first, ...strict.slice(index + 1)]));

        const { probe, isCovered } = this.#relaxation;
        return [choice(parent, probe.picker(branches, () => true, isCovered), withLater, false)];
    }

    #lensFor(own: Schema | undefined): Relaxed {

        const lens = this.#inside.get(own) ?? new Relaxed(this.#relaxation, own, {}, this.#inside);

        this.#inside.set(own, lens);
        return lens;
    }

    #ownChild(own: Schema, child: Schema, { term, at }: Slot, parent: Schema): Schema | undefined {

        const { patterns, ordered, link } = own.$_terms;
        const { resource } = this.#relaxation;

        switch (term) {
            case 'keys':
                return keyAt(own, [String(at)]);

            case 'patterns':
                return patterns?.[Number(at)]?.rule;

            case 'ordered':
                return ordered?.[Number(at)];

            case 'link': {
                const isResource = resource !== undefined && resourcesOf(child).includes(String(resourcesOf(resource).at(-1)));
                const target = isResource ? resource : child;

                return link ? target : undefined;
            }

            default:
                return isPaired(own, parent) ? branchesIn(own, term)[Number(at)] : undefined;
        }
    }

    #lift(edit: Edit, schema: Schema, own: Schema): void {

        const { presence, empty, unknown } = flagsOf(schema);
        const isByWhen = asksBranches(schema) || branchesOf(schema.$_terms.whens).some(statesRequired);

        edit.keepDependencies((dependency) => this.#holdsDependency(dependency, schema, own));
        edit.keepDenied((value) => this.#holdsDenied(value, schema, own));

        if (presence !== 'forbidden' && !isByWhen && presence === (this.#top.presence ?? flagsOf(own).presence)) {
            edit.setFlag('presence', 'optional');
        }

        if (!this.#holdsListed(schema, own)) {
            edit.dropFlags('only');
        }

        if (empty === flagsOf(own).empty) {
            edit.dropFlags('empty');
        }

        // A key that the resource has and this form lacks stays unknown. So do all, if it is the form that closes the object.

        const { keys, patterns } = own.$_terms;
        const left = new Set(keys?.map(({ key }) => key));

        if ((keys ?? patterns) && unknown === flagsOf(own).unknown) {
            edit.allowKeys('last', (key, prefs) => !left.has(key) && this.#relaxation.takesUnknown(schema, prefs));
        }
    }

    #effects(schema: Schema): Map<Effect, Outcome> {

        const ofOwn = this.#own ? effectsOf(this.#own) : [];
        return new Map(effectsOf(schema).map((effect) => [effect, this.#relaxation.effect(effect, ofOwn.includes(effect))]));
    }

    // What reads another field is judged here, where that field has its final value, unless a `was` has replaced it

    #holdsRule(rule: Rule, schema: Schema): boolean {

        const { older } = this.#top;

        if (!this.#own || !hasRule(this.#own, rule) || (readsOthers(rule) && this.#relaxation.isInherited(schema))) {
            return true;
        }

        return older !== undefined && keepsRule(older, rule);
    }

    #holdsDenied(value: unknown, schema: Schema, own: Schema): boolean {

        return !includes(deniedOf(own), value) || (isReference(value) && this.#relaxation.isInherited(schema));
    }

    #holdsListed(schema: Schema, own: Schema): boolean {

        return narrows(schema, own) || (allowedOf(schema).some(isReference) && this.#relaxation.isInherited(schema));
    }

    // The older schema leaves a `strip` to the route's, so it has counted a peer that will not be there

    #holdsDependency(dependency: Dependency, schema: Schema, own: Schema): boolean {

        const { older } = this.#top;
        const mayLosePeer = dependency.peers.flatMap(({ path }) => keyAt(schema, path) ?? []).some(mayWithhold);

        if (!includes(own.$_terms.dependencies ?? [], dependency)) {
            return true;
        }

        return older ? keepsDependency(older, dependency) : mayLosePeer && this.#relaxation.isInherited(schema);
    }

    // Whether anything is left that needs the value to be of the schema's type

    #addsRules(schema: Schema): boolean {

        const own = this.#own;
        let adds = this.#adds.get(schema);

        if (adds === undefined) {
            const effects = this.#effects(schema);
            const holds = (rule: Rule): boolean => rule.name !== 'items' && !effects.has(rule) && this.#holdsRule(rule, schema);

            adds = own?.type !== schema.type ||
                !hasSameInside(schema, own) ||
                TYPE_FLAGS.some((name) => flagsOf(schema)[name] !== flagsOf(own)[name]) ||
                rulesOf(schema).some(holds) ||
                deniedOf(schema).some((value) => this.#holdsDenied(value, schema, own)) ||
                (flagsOf(schema).only === true && this.#holdsListed(schema, own)) ||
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


// Whether the branches or items of two schemas stand for one another. A condition's are never lifted, and a picked item cannot be stripped.

function isPaired(own: Schema, schema: Schema): boolean {

    const term = isArraySchema(schema) ? 'items' : 'matches';
    const branches = branchesIn(schema, term);

    const hasCondition = schema.$_terms.matches?.some((match) => !match.schema) ?? false;
    const strips = term === 'items' && branches.length > 1 && branches.some(mayWithhold);

    return branchesIn(own, term).length === branches.length && !hasCondition && !strips;
}


// Else a value of another type would pass by what the form adds further in

function hasSameInside(schema: Schema, own: Schema): boolean {

    const [ours, theirs] = [childrenOf(schema), childrenOf(own)];
    return ours.length === theirs.length && ours.every((child, index) => child === theirs[index]);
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
