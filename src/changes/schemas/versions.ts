import type { Validator } from '../../hapi/validators';
import { finish } from '../../joi/draft';
import { isSchema, type Schema } from '../../joi/schema';
import type { Conversion } from '../../model/changes';
import { Mistake } from '../mistake';
import { callWas, type History } from './history';


/** A route's own conversions of its query, its payload or a response. */
export interface OwnConversions {

    /** Oldest first. */
    readonly conversions: readonly Conversion[];

    /** Makes a validator of a `was`. */
    compile(was: unknown): Validator;
}


/** A query, a payload or a response in one version. */
export interface Shape {

    /** The route's or, once a `was` has replaced it, that. */
    readonly validator: Validator;

    /** The validator if it is joi's. Else an open object, with just the schemas that fields have brought. */
    readonly schema: Schema | undefined;
}


/** One change, as it concerns a query, a payload or a response. */
export interface Step {
    readonly conversion: Conversion;
    readonly newer: Shape;
    readonly older: Shape;
}


/** One of a route's validators, in every version. A version is worked out when it is first needed. */
export class ValidatorVersions {

    readonly history: History;
    readonly newest: Validator;
    readonly own: OwnConversions | undefined;

    /** Newest first, for the changes from `#from` on. */
    readonly #steps: Step[] = [];
    #from: number;

    constructor(history: History, newest: Validator, own?: OwnConversions) {

        this.history = history;
        this.newest = newest;
        this.own = own;
        this.#from = history.changes.length;
    }

    /** For a client that lacks the changes from index `from` on. */
    validator(from: number): Validator {

        const { validator } = this.steps(from).at(-1)?.older ?? { validator: this.newest };
        return isSchema(validator) ? finish(validator) : validator;
    }

    /** That version's `Shape.schema`. */
    schema(from: number): Schema | undefined {

        const { schema } = this.steps(from).at(-1)?.older ?? shapeOf(this.newest);
        return schema && finish(schema);
    }

    /** Newest first. */
    steps(from: number): Step[] {

        for (const change of this.history.changes.slice(from, this.#from).reverse()) {
            const conversion = change.conversions.resource ?? this.own?.conversions.find((each) => each.change === change);
            const newer = this.#steps.at(-1)?.older ?? shapeOf(this.newest);
            const older = conversion && this.#undo(newer, conversion);

            if (older) {
                this.#steps.push({ conversion, newer, older });
            }

            this.#from = change.index;
        }

        return this.#steps.filter(({ conversion }) => conversion.change.index >= from);
    }

    #undo(newer: Shape, conversion: Conversion): Shape | undefined {

        if (!conversion.change.resource) {
            return this.#undoRoute(newer, conversion);
        }

        const schema = newer.schema && this.history.undoResource(newer.schema, conversion);
        return schema === newer.schema ? undefined : withSchema(newer, schema);
    }

    #undoRoute(newer: Shape, conversion: Conversion): Shape {

        const { change, fields, was } = conversion;
        const { history } = this;

        const undoWas = (older: Validator): Validator => this.own?.compile(callWas(was, older));

        if (isSchema(newer.validator)) {
            return shapeOf(history.undoRoute(newer.validator, conversion, undoWas));
        }

        // With no joi schema to say otherwise, the value has every field

        fields.forEach((field) => history.used.add(field));

        if (was === undefined) {
            const open = newer.schema ?? openObject(conversion);
            const schema = open && history.undoRoute(open, conversion, undoWas) as Schema;      // There is no `was`

            return { validator: newer.validator, schema };
        }

        const given = Mistake.within(change, () => undoWas(newer.validator));
        return shapeOf(isSchema(given) ? history.undoRoute(given.$_root.object(), { ...conversion, fields: [] }, () => given) : given);
    }
}


export function resourcesIn(steps: readonly Step[]): Set<string> {

    return new Set(steps.flatMap(({ conversion }) => conversion.change.resource?.name ?? []));
}


function shapeOf(validator: Validator): Shape {

    return { validator, schema: isSchema(validator) ? validator : undefined };
}


function withSchema(shape: Shape, schema: Schema | undefined): Shape {

    return { validator: isSchema(shape.validator) ? schema : shape.validator, schema };
}


// It must be of the same joi as the schemas that it is to hold

function openObject({ fields }: Conversion): Schema | undefined {

    const [given] = fields.flatMap(({ was, removed }) => was ?? removed ?? []);
    return given?.$_root.object();
}
