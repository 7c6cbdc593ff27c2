// The route's schema, on the handler's own object. Beyond bare hapi it takes a removed field, and a field that its `was` takes.

import * as Hoek from '@hapi/hoek';

import type { Edit, KeyTest } from '../../joi/edit';
import { type Effect, effectsOf, isAppRule } from '../../joi/effects';
import { isObject } from '../../joi/is-object';
import type { Slot } from '../../joi/lens';
import {
    allowedOf, childrenOf, flagsOf, isArraySchema, type Preferences, type Result, type Schema, stripsUnknown, withholds,
    withholdsByPattern
} from '../../joi/schema';
import { attempt, Root, standIn, type Visit } from '../../joi/visit';
import type { Change } from '../../model/changes';
import { memoize } from '../memoize';
import { keepsDependency, keepsRule } from '../schemas/form-additions';
import type { Cover } from '../schemas/marks';
import { isPartial } from '../schemas/older-form';
import { goneAt, type Removals, withTolerantConditions } from '../schemas/removals';
import type { Summaries } from '../schemas/summaries';
import { hasToJson, without, withPrototypeOf } from '../values/data';
import type { Run } from '../values/run';
import { findAgain, noteUnchecked, type Unchecked } from '../values/unchecked';
import { asItCame } from './choice';
import { effectsIn, standsAlone, wholeCoverOf } from './covers';
import { countRelaxed, declaredNames, Guard, type Guarding, startGuarding } from './guard';
import { Probe } from './probe';
import { type Relaxation, Relaxed } from './relaxed';
import { broughtKeys, dropsRules, hasDown, removedSchemaOf, type Replaced, replacedIn } from './response-form';


export interface ResponseGuardOptions {
    readonly summaries: Summaries;

    /** Whether the response is what validation makes of it. */
    readonly modifies: boolean;

    /** The index of the first change that the client lacks. */
    readonly from: number;

    readonly enters: (schema: Schema) => boolean;

    /** The fields that a form has lost. At the root, those that the route's own changes took too. */
    removalsOf(form: Schema, isRoot: boolean): Removals;

    /** The form as the client's version has it, and then as the newer ones do. None if no `was` can be in them. */
    oldersOf(form: Schema, isRoot: boolean): Schema[];
}


export interface Guarded {
    readonly result: Promise<unknown>;

    /** Absent unless it leads to every resource that is sent. */
    readonly visit: Visit | undefined;
}


export class ResponseGuard {

    readonly #root: Root<Guarding>;
    readonly #modifies: boolean;

    constructor(schema: Schema, options: ResponseGuardOptions) {

        const { summaries } = options;

        const tools = {
            ...options,
            declared: declaredNames(schema),
            hasFunctions: summaries.of(schema).hasFunctions,
            probe: new Probe({ summaries }),
            alone: new Probe({ summaries, isAlone: true })
        };

        const root = withTolerantConditions(schema, summaries, (form) => [...options.removalsOf(form, false).keys()]);

        this.#modifies = options.modifies;
        this.#root = new Root(new FormGuard(tools, new FormGuard(tools)).standIn(root));
    }

    validateAsync(value: unknown, { options, notes }: Run): Guarded {

        const guarding = startGuarding(notes);
        const { result, visit } = this.#root.validateAsync(value, options, guarding);

        // It is joi's copy of an object that is sent under `modify`

        const fieldOf = ({ parent, key, holder, output }: Visit): Unchecked => {

            const sent = (this.#modifies ? holder : parent?.input) as Unchecked['holder'];          // The visit has a key
            return { holder: sent, key: String(key), value: output };
        };

        const unchecked = guarding.unchecked.filter(isKept);
        const exposed = this.#modifies ? unchecked.filter(meetsFunction).map(fieldOf) : [];

        noteUnchecked(unchecked.map(fieldOf), notes);

        const noted = exposed.length ? result.then((output) => findAgain(output, exposed, notes)) : result;
        return { result: noted, visit: guarding.isIncomplete ? undefined : visit };
    }
}


// Whether no branch around a visit has failed

function isKept(visit: Visit): boolean {

    return visit.hasSucceeded && (!visit.parent || isKept(visit.parent));
}


// Whether a visit's value is sent by way of a `custom` or an `external` of something around it

function meetsFunction({ parent, schema, output }: Visit): boolean {

    const around = schemasFrom(parent);
    const isSent = output !== undefined && ![schema, ...around].some(withholds);

    return isSent && around.some((each) => effectsOf(each).length);
}


function schemasFrom(visit: Visit | undefined): Schema[] {

    return visit ? [visit.schema, ...schemasFrom(visit.parent)] : [];
}


interface Tools extends ResponseGuardOptions {
    readonly declared: ReadonlySet<string>;
    readonly hasFunctions: boolean;
    readonly probe: Probe;
    readonly alone: Probe;
}


/** What the client's version means for one form. */
interface Form {
    readonly older: Schema | undefined;
    readonly replaced: readonly Replaced[];
    readonly removals: Removals;

    /** The removed fields that validation does not see. It sees only those that it must pass on, or may forbid. */
    readonly hidden: readonly string[];

    /** The keys for which another branch may be the better one. */
    readonly contested: readonly string[];

    /** Whether a whole `was` has dropped a rule of the object's. */
    readonly dropsRules: boolean;

    /** Whether this visit tells more of an instance than its JSON could: a function may have picked it, and no resource is inside. */
    readonly isSettled: boolean;

    /** Whether a function may give a list of other items, or in another order. */
    readonly mayReorder: boolean;
}


class FormGuard extends Guard {

    readonly #tools: Tools;
    readonly #isRoot: boolean;
    readonly #inside: FormGuard;

    /** In an object that fields have been moved into: those of them that have a `was`. */
    readonly #around: readonly Replaced[];

    readonly #formOf = memoize((schema: Schema): Form => {

        const { modifies, from, declared } = this.#tools;

        const removals = this.#tools.removalsOf(schema, this.#isRoot);
        const olders = this.#tools.oldersOf(schema, this.#isRoot);
        const [older] = olders;
        const names = [...removals.keys()];
        const gone = goneAt(removals, from);

        return {
            older,
            replaced: [...this.#around, ...olders.flatMap((each) => replacedIn(schema, each, this.#tools.summaries))],
            removals,
            hidden: names.filter((name) => gone.includes(name) || !(modifies || withholdsByPattern(schema, name))),
            contested: [...names.filter((name) => modifies || declared.has(name)), ...broughtKeys(schema, older)],
            dropsRules: dropsRules(schema, older),
            mayReorder: isArraySchema(schema) && effectsOf(schema).length > 0,
            isSettled: this.#tools.hasFunctions && (Boolean(schema.$_terms.matches) || !childrenOf(schema).some(this.#tools.enters))
        };
    });

    /** The lens for the root is given the one for all that is inside it. */
    constructor(tools: Tools, inside?: FormGuard, around?: readonly Replaced[]) {

        super();

        this.#tools = tools;
        this.#isRoot = inside !== undefined && !around;
        this.#around = around ?? [];
        this.#inside = inside ?? this;
    }

    override visit(visit: Visit<Guarding>): Result {

        const { schema, input, shared } = visit;
        const { hidden, contested, dropsRules: isRelaxed, isSettled, mayReorder } = this.#formOf(schema);

        if (isObject(input) && (isRelaxed || contested.some((key) => Object.hasOwn(input, key)))) {
            countRelaxed(visit, this.#tools.probe);
        }

        const result = this.validate(visit, isObject(input) ? withPrototypeOf(input, without(input, hidden)) : input);

        // What is sent is the JSON of an instance and, without `modify`, the items that joi has stripped too

        const hasShrunk = Array.isArray(input) && Array.isArray(result.value) && result.value.length < input.length;
        shared.isIncomplete ||= (hasToJson(input) && !isSettled) || (this.#tools.modifies ? mayReorder : hasShrunk);

        return result;
    }

    protected override guards(child: Schema, { term }: Slot): boolean {

        return term === 'link' || this.#tools.enters(child) || (this.#isRoot && term === 'matches');
    }

    protected override lensFor({ term }: Slot): Guard {

        return term === 'matches' ? this : this.#inside;
    }

    protected override edit(edit: Edit, schema: Schema): void {

        const { older, removals, hidden, dropsRules: isRelaxed } = this.#formOf(schema);

        // A form that lacks some of the resource's keys is there to hide things, so hapi may strip a removed field too

        const isUnstripped = (prefs: Preferences): boolean => !stripsUnknown(schema, prefs);

        for (const [name, change] of [...removals].filter(([each]) => !hidden.includes(each))) {
            const isFull = !isPartial(schema, change);
            const isSent: KeyTest = (key, prefs) => key === name && (isFull || isUnstripped(prefs));

            edit.allowKeys(isFull ? 'first' : 'last', isSent, this.#kept(name, change));
        }

        const brought = broughtKeys(schema, older);

        if (brought.length) {
            edit.allowKeys('last', (key, prefs) => brought.includes(key) && isUnstripped(prefs));
        }

        if (older && isRelaxed) {
            const own = wholeCoverOf(older)?.own as Schema;         // It has a whole `was`

            edit.keepRules((rule) => isAppRule(rule) || keepsRule(older, rule) || !keepsRule(own, rule));
            edit.keepDependencies((dependency) => keepsDependency(older, dependency) || !keepsDependency(own, dependency));
        }
    }

    protected override child(child: Schema, slot: Slot, parent?: Schema): Schema {

        const replaced = slot.term === 'keys' && parent ? this.#formOf(parent).replaced.filter(({ path }) => path[0] === slot.at) : [];
        const own = replaced.find(({ path }) => path.length === 1);

        if (own) {
            return this.#orWas(child, own.cover);
        }

        if (replaced.length) {
            const nested = replaced.map(({ path, cover }) => ({ path: path.slice(1), cover }));
            return new FormGuard(this.#tools, this.#inside, nested).standIn(child);
        }

        return super.child(child, slot);
    }

    // A removed field that is sent is redacted here by its own schema, while it is certain which form it is in.

    #kept(name: string, change: Change): Schema {

        const { summaries, alone } = this.#tools;
        const removed = removedSchemaOf(change, name);
        const standing = standsAlone(removed, summaries) ? this.#inside.standIn(removed) : alone.standIn(removed);

        return standIn<Guarding>(removed.$_root.any(), (visit) => {

            const result = attempt(visit, () => standing.$_validate(visit.input, visit.state, visit.prefs));

            visit.children.length = 0;          // It is converted with the change that removed it

            // A `down` must get the handler's value. And failing here would have a `failAction` send all the rest unredacted.

            if (result.errors || (hasDown(change, name) && !Hoek.deepEqual(result.value, visit.input))) {
                visit.shared.unchecked.push(visit);
                return asItCame(visit);
            }

            return result;
        });
    }

    // A field passes if the route's schema takes it, or its `was`

    #orWas(child: Schema, { change, own, given, statesPresence, isConverted }: Cover): Schema {

        const was = this.#tools.alone.standIn(given as Schema);         // replacedIn() has checked
        const { hasLinks } = this.#tools.summaries.of(given as Schema);        // Asked alone, it does not follow them
        const presence = statesPresence ? flagsOf(child).presence : undefined;

        // Asked alone, it runs no function either. So one that it shares with the route's schema is not lifted.

        const alike = !isConverted && given?.type === child.type ? given : undefined;
        const relaxation = this.#relaxation(change.resource?.schema, effectsIn(alike));
        const top = { presence, allowed: alike ? allowedOf(alike) : [] };
        const relaxed = new Relaxed(relaxation, change.resource ? own : child, top).standIn(child);

        return standIn<Guarding>(child, (visit) => {

            const { input, state, prefs, shared } = visit;
            const strict = attempt(visit, () => this.#inside.visit(visit));

            if (!strict.errors || (input === undefined && !statesPresence)) {
                return strict;
            }

            // After a `down`, it is the older schema that asks the `was`

            const isRefused = attempt(visit, () => was.$_validate(input, state, prefs), () => false).errors !== null;

            if (isRefused && !isConverted) {
                return strict;
            }

            if (isRefused || hasLinks) {
                shared.unchecked.push(visit);
            }

            ++shared.relaxed;
            return relaxed.$_validate(input, state, prefs);
        });
    }

    #relaxation(resource: Schema | undefined, kept: ReadonlySet<Effect>): Relaxation {

        const { probe, modifies } = this.#tools;

        // Under `modify`, a function may be what redacts the field

        const ofOwn = modifies ? 'muted' : 'lifted';

        return {
            probe,
            resource,
            effect: (effect, isOwn) => (isOwn && !kept.has(effect) ? ofOwn : 'runs'),
            isInherited: () => false,
            takesUnknown: (schema, prefs) => !stripsUnknown(schema, prefs),
            handOver: (visit): undefined => {

                (visit.shared as Guarding).isIncomplete = true;         // The root is this lens's
                return undefined;
            }
        };
    }
}
