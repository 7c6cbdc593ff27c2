// Asks joi whether a schema takes a value, without running the app's functions. What comes of the value is thrown away.

import { Edit } from '../../joi/edit';
import { isFunction, methodOf } from '../../joi/effects';
import { Lens, type Slot } from '../../joi/lens';
import {
    copyOf, flagsOf, isArraySchema, isObjectSchema, type Report, resourcesOf, type Result, rulesOf, type Schema
} from '../../joi/schema';
import { attempt, currentVisit, standIn, type Visit } from '../../joi/visit';
import { allowedByForm, withOpenPresence } from '../schemas/form-additions';
import { type KeyMark, keyMarkOf } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import { isContainer, toJson } from '../values/data';
import type { Picker } from './choice';
import { type IsExcused, nearest } from './nearest';


export interface ProbeOptions {
    readonly summaries: Summaries;

    /** Whether an object with `toJSON` is read as its JSON. */
    readonly readsJson?: boolean;

    /** Keys that any resource may have. */
    readonly extraKeys?: ReadonlySet<string>;

    /** The keys whose functions do run, because their outcome picks a branch. */
    readonly deciding?: ReadonlySet<string>;

    /** Whether to leave out all that depends on other values or schemas: references, `when`s and links. So is `replace`. */
    readonly isAlone?: boolean;
}


export class Probe extends Lens {

    readonly #options: ProbeOptions;
    readonly #calling = new Calling();

    /** For each validation: what has come of a value at a link's target. Else a recursive value is probed again at each level. */
    readonly #linked = new WeakMap<object, Map<unknown, Map<Schema, Result>>>();

    constructor(options: ProbeOptions) {

        super();
        this.#options = options;
    }

    override standIn(schema: Schema): Schema {

        if (!this.#options.isAlone) {
            return super.standIn(schema);
        }

        return super.standIn(schema.type === 'link' ? schema.$_root.any() : new Edit(schema).schema);
    }

    /** The stand-in for a child that may be one of the deciding keys. */
    standInAt(child: Schema, { at }: Slot): Schema {

        return this.#options.deciding?.has(String(at)) ? this.#calling.standIn(child) : this.standIn(child);
    }

    override visit(visit: Visit): Result {

        const { schema, input } = visit;
        const isRead = this.#options.readsJson && Boolean(schema.$_terms.keys ?? schema.$_terms.patterns ?? schema.$_terms.items);

        return this.validate(visit, isRead ? toJson(input) : input);
    }

    /** Whether the schema of a visit that is under way takes its value. */
    takes(visit: Visit): boolean {

        return !attempt(visit, () => this.visit(visit), () => false).errors;
    }

    /** Finds the first branch that takes a value or, if none does, the nearest that `isCandidate` and is of its type. */
    picker(branches: readonly Schema[], isCandidate: (branch: Schema, value: unknown) => boolean, isExcused?: IsExcused): Picker {

        const standIns = branches.map((branch) => this.standIn(branch));

        const errorsOf = (branch: Schema, visit: Visit, prefs: Visit['prefs']): Report[] | null => {

            return attempt(visit, () => branch.$_validate(visit.input, visit.state, prefs), () => false).errors;
        };

        return (visit) => {

            const quick = visit.prefs.abortEarly ? visit.prefs : { ...visit.prefs, abortEarly: true };
            const first = standIns.findIndex((branch) => !errorsOf(branch, visit, quick));

            if (first >= 0) {
                return first;
            }

            const thorough = { ...visit.prefs, abortEarly: false };
            const candidates = branches.map((branch) => isCandidate(branch, visit.input));
            const faults = standIns.map((branch, index) => (candidates[index] ? errorsOf(branch, visit, thorough) : null));

            return nearest(faults, visit, isExcused);
        };
    }

    protected override edit(edit: Edit, schema: Schema): void {

        const { summaries, extraKeys, isAlone } = this.#options;

        if (summaries.of(schema).hasFunctions) {
            dropFunctions(edit, schema);
        }

        if (isAlone) {
            edit.dropReferences();
            edit.keepEffects((effect) => methodOf(effect) !== undefined);
        }

        if (extraKeys?.size && resourcesOf(schema).length) {
            edit.allowKeys('last', (key) => extraKeys.has(key));
        }

        // Without its functions, a second branch may take the value too

        if (flagsOf(schema).match === 'one') {
            edit.dropFlags('match');
        }
    }

    protected override child(older: Schema, slot: Slot, parent: Schema): Schema {

        const { summaries, isAlone } = this.#options;

        const mark = slot.term === 'keys' ? keyMarkOf(parent, String(slot.at)) : undefined;
        const child = withOpenPresence(older, mark?.cover);

        if (slot.term === 'link') {
            return standIn(child, (visit) => this.#atLink(visit));
        }

        const { hasFunctions, hasLinks, hasPaths, contextPaths, resources } = summaries.of(child);
        const hasReferences = hasPaths || contextPaths.length > 0;
        const isEdited = hasFunctions || hasLinks || resources.size > 0 || (isAlone && hasReferences);

        const standing = isEdited || mark?.holdsMoved ? this.standInAt(child, slot) : child;

        return mark ? mayBeAbsent(allowing(standing, mark), (prefs) => mayLack(mark, prefs)) : standing;
    }

    #atLink(visit: Visit): Result {

        const { input, schema, state } = visit;

        if (!isContainer(input)) {
            return this.visit(visit);
        }

        const byValue = this.#linked.get(state.mainstay) ?? new Map<unknown, Map<Schema, Result>>();
        this.#linked.set(state.mainstay, byValue);

        const bySchema = byValue.get(input) ?? new Map<Schema, Result>();
        byValue.set(input, bySchema);

        const result = bySchema.get(schema) ?? this.visit(visit);
        bySchema.set(schema, result);

        return result;
    }
}


/** Runs all but `external` rules, which cannot pick a branch. */
class Calling extends Lens {

    protected override edit(edit: Edit): void {

        edit.schema.$_terms.externals = null;
    }
}


/** Whether a request may leave a key out, whatever its older schema says. */
export function mayLack({ isFilled, cover }: KeyMark, prefs: Visit['prefs']): boolean {

    const isPatch = currentVisit<{ isPatch?: boolean } | undefined>(prefs).shared?.isPatch;
    const isForbidden = cover?.newest !== undefined && flagsOf(cover.newest).presence === 'forbidden';

    return isFilled === true || isForbidden || (cover?.removed !== undefined && isPatch === true);
}


// A child that takes what its form allows too

function allowing(child: Schema, { cover }: KeyMark): Schema {

    const allowed = cover ? allowedByForm(cover) : [];

    if (!allowed.length) {
        return child;
    }

    const copy = copyOf(child);

    copy.$_validate = (value, state, prefs): Result => {

        return allowed.includes(value) ? { value, errors: null } : child.$_validate(value, state, prefs);
    };

    return copy;
}


/** A child that is not refused for being absent, if `isExcused`. */
export function mayBeAbsent(child: Schema, isExcused: (prefs: Visit['prefs']) => boolean = () => true): Schema {

    const excused = copyOf(child);

    excused.$_validate = (value, state, prefs): Result => {

        const result = child.$_validate(value, state, prefs);
        return result.errors && value === undefined && isExcused(prefs) ? { value, errors: null } : result;
    };

    return excused;
}


/** Leaves out the app's functions, and the rules that would have seen what those made of the value. */
export function dropFunctions(edit: Edit, schema: Schema): void {

    const rules = rulesOf(schema);
    const firstCustom = rules.findIndex(({ name }) => name === 'custom');
    const before = firstCustom < 0 ? rules : rules.slice(0, firstCustom);
    const isContainerSchema = isObjectSchema(schema) || isArraySchema(schema);

    edit.keepRules((rule) => before.includes(rule) && (!isContainerSchema || rule.args?.limit !== undefined));
    edit.keepEffects((effect) => !isFunction(effect));
    edit.dropFlags(...['default', 'failover'].filter((name) => typeof flagsOf(schema)[name] === 'function'));
}
