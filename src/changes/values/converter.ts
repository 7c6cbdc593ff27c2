import { finish } from '../../joi/draft';
import { isObject } from '../../joi/is-object';
import { isSchema, type Preferences, preferencesOf, type Schema } from '../../joi/schema';
import type { Visit } from '../../joi/visit';
import type { Conversion } from '../../model/changes';
import { memoize } from '../memoize';
import { type History, targetOf } from '../schemas/history';
import { type FormStep, stepsFrom } from '../schemas/marks';
import { goneAt, removalsOf, resourcesWithRemovals, routeRemovalsOf } from '../schemas/removals';
import { resourcesIn, type Step, ValidatorVersions } from '../schemas/versions';
import { Locator } from '../validation/locate';
import { toJson, without } from './data';
import { Follower } from './follow';
import { converterDown, converterUp, type FormConversion } from './form';
import { chainMoves } from './keys';
import { chain, type Convert, type Run } from './run';
import { stagesOf } from './stages';
import { hasPicks, type Walk, walkerOf } from './walk';


/** What joi has already found out about a value. */
export interface Located {
    readonly visit: Visit;

    /** What that validation gave. */
    readonly output: unknown;
}


/** The conversions of one form in one stage: each with the change that it is for, and all in one. */
interface FormPlan {
    readonly each: readonly (readonly [unknown, Convert | undefined])[];
    readonly all: Convert | undefined;
}


type Stage = (value: unknown, run: Run, located?: Located) => unknown;


/** Converts a request up, or a response down, through some of a validator's steps. */
export class ValueConverter {

    /** Whether only joi can tell where the resources are in a value as it comes. */
    readonly hasPicks: boolean;

    /** False if no value would change. */
    readonly converts: boolean;

    readonly #history: History;
    readonly #preferences: Preferences;
    readonly #from: number;
    readonly #stages: Stage[];

    /** `steps` are newest first. The client has the changes before index `from`, so a response loses what those removed. */
    constructor(versions: ValidatorVersions, steps: readonly Step[], from: number, preferences: Preferences) {

        const { history, newest } = versions;

        this.#history = history;
        this.#preferences = preferences;
        this.#from = from;

        const root = isSchema(newest) ? newest : undefined;
        const drops = !history.isRequest && (steps[0]?.newer.validator ?? newest) === newest;
        const [first = [], ...later] = stagesOf(history.isRequest ? [...steps].reverse() : steps, history);
        const start = this.#schemaOf(first) ?? (drops ? root : undefined);

        const losing = resourcesWithRemovals(drops ? history.changes.slice(0, from) : []);
        const ofRoute = drops ? goneAt(routeRemovalsOf(versions, root), from) : [];
        const loses = root !== undefined && [...history.summaries.of(root).resources].some((name) => losing.has(name));

        this.hasPicks = start !== undefined && hasPicks(start, this.#walk(first, losing));
        this.converts = steps.length > 0 || ofRoute.length > 0 || loses;

        this.#stages = [
            this.#stage(first, start, losing, dropping(ofRoute)),
            ...later.map((stage) => this.#stage(stage, this.#schemaOf(stage), new Set()))
        ];
    }

    convert(value: unknown, run: Run, located?: Located): unknown {

        let result = value;

        for (const [index, stage] of this.#stages.entries()) {
            result = stage(result, run, index ? undefined : located);
        }

        return result;
    }

    // A value is read by the schema of the shape that it has: a request by the older, and a response by the newer

    #schemaOf([step]: readonly Step[]): Schema | undefined {

        return step?.[this.#history.isRequest ? 'older' : 'newer'].schema;
    }

    #stage(steps: readonly Step[], draft: Schema | undefined, losing: ReadonlySet<string>, before?: Convert): Stage {

        const schema = draft && finish(draft);
        const walk = this.#walk(steps, losing);
        const last = steps.at(-1);
        const ofRoute = last && !last.conversion.change.resource ? this.#routeConverter(last) : undefined;

        const locator = schema && hasPicks(schema, walk) ? new Locator(schema, this.#history, (each) => walk.enters(each)) : undefined;
        const walker = schema && !locator ? walkerOf(schema, this.#preferences, walk) : undefined;

        const convertResources: Stage = (value, run, located) => {

            const visit = located?.visit ?? locator?.locate(value, run.options);

            if (visit) {
                return new Follower(walk, run).follow(visit, value, located?.output);
            }

            return walker ? walker(value, run) : value;
        };

        return (value, run, located) => {

            const converted = convertResources(before ? before(value, run, this.#preferences) : value, run, located);
            return ofRoute ? ofRoute(converted, run, this.#preferences) : converted;
        };
    }

    // `losing` are the resources whose removed fields are dropped first

    #walk(steps: readonly Step[], losing: ReadonlySet<string>): Walk {

        const { isRequest, summaries, changes } = this.#history;

        const conversions = steps.map(({ conversion }) => conversion).filter(({ change }) => change.resource);
        const resources = new Set([...losing, ...resourcesIn(steps)]);

        const planOf = memoize((form: Schema): FormPlan => {

            const own = isRequest ? stepsUp(form, conversions) : this.#stepsDown(form, conversions);
            const gone = losing.size ? goneAt(removalsOf(form, changes), this.#from) : [];
            const converters = own.map((step) => [step.conversion, this.#formConverter(step)] as const);
            const each = [[form, dropping(gone)] as const, ...converters];

            return { each, all: chainMoves(each.map(([, convert]) => convert), isRequest) };
        });

        // A value may have several schemas of one resource, and must go through each change once

        const at = (schemas: readonly Schema[]): Convert | undefined => {

            const plans = schemas.map(planOf).filter(({ all }) => all);

            if (plans.length < 2) {
                return plans[0]?.all;
            }

            return chain([...new Map<unknown, Convert | undefined>(plans.flatMap(({ each }) => each)).values()]);
        };

        return { isRequest, enters: summaries.leadingTo(resources), at };
    }

    #stepsDown(newest: Schema, conversions: readonly Conversion[]): FormStep[] {

        const steps: FormStep[] = [];
        const hasMoves = conversions.some(({ fields }) => fields.some(({ isMoved }) => isMoved));
        let newer = newest;

        for (const conversion of conversions) {
            const isOwn = targetOf(conversion).applies(newer);

            // A move reads the objects inside the form, so those must be of its time too

            const older = isOwn || hasMoves ? this.#history.undoInside(newer, conversion) : newer;

            if (isOwn) {
                steps.push({ conversion, newer, older });
            }

            newer = older;
        }

        return steps;
    }

    #routeConverter({ conversion, newer, older }: Step): Convert | undefined {

        const form = isSchema(newer.validator) ? newer.validator : undefined;
        const convert = this.#formConverter({ conversion, newer: form, older: older.schema });
        const preferences = form ? preferencesOf(form, this.#preferences) : this.#preferences;

        return convert && ((value, run): unknown => convert(this.#history.isRequest ? value : toJson(value), run, preferences));
    }

    #formConverter(step: { conversion: Conversion; newer: Schema | undefined; older: Schema | undefined }): Convert | undefined {

        const history = this.#history;

        const throughNewer = (removed: Schema): Convert | undefined => {

            const versions = new ValidatorVersions(history, removed);
            const inner = new ValueConverter(versions, versions.steps(step.conversion.change.index + 1), this.#from, this.#preferences);

            return inner.converts ? (value, run): unknown => inner.convert(value, run) : undefined;
        };

        const form: FormConversion = { ...step, throughNewer, ofResource: (field) => history.ofResource(step.conversion, field) };
        return history.isRequest ? converterUp(form) : converterDown(form);
    }
}


function stepsUp(older: Schema, conversions: readonly Conversion[]): FormStep[] {

    const steps = stepsFrom(older);
    return conversions.flatMap((conversion) => steps.findLast((step) => step.conversion === conversion) ?? []);
}


function dropping(names: readonly string[]): Convert | undefined {

    if (!names.length) {
        return undefined;
    }

    return (value) => {

        const json = toJson(value);
        const result = isObject(json) ? without(json, names) : json;

        return result === json ? value : result;
    };
}
