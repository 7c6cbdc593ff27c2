import type { Preferences, Schema } from '../../joi/schema';
import type { Conversion, Field } from '../../model/changes';
import type { Cover } from '../schemas/marks';
import type { Summaries } from '../schemas/summaries';
import type { Convert, Supply } from '../values/run';


/** One way in which a field can differ: what it does to the older schema, to a request and to a response. */
export interface FieldKind {
    applies(field: Field): boolean;

    /** Whether the field's value may come out in another shape than it went in. */
    readonly reshapes?: true;

    /** At start-up, for each form that the change is for. Throws for a mistake. */
    check?(field: Field, checking: Checking): void;

    older?(key: OlderKey, field: Field, undoing: Undoing): void;
    up?(key: KeyConversion, field: Field, form: Converting): void;
    down?(key: KeyConversion, field: Field, form: Converting): void;
}


export interface Checking {
    readonly conversion: Conversion;
    readonly isRequest: boolean;
    readonly summaries: Summaries;

    /** The newer form, and the preferences that hold around it. */
    readonly form: Schema;
    readonly preferences: Preferences;
}


/** A key on its way into the older schema. Each of the field's kinds edits it in turn. */
export interface OlderKey {

    /** None once the older version lacks it. */
    name: string | undefined;

    /** None in a form that declares no keys. */
    schema: Schema | undefined;

    cover: Cover | undefined;
    isFilled: boolean | undefined;
}


export interface Undoing {
    readonly isRequest: boolean;

    /** The field in the newer form. */
    readonly newer: Schema | undefined;

    /** A schema in the newest shape, as the older version has it. */
    bring(schema: Schema): Schema;

    /** The key's cover, with more said of it. */
    cover(facts: Partial<Cover>): Cover;
}


/** What becomes of a key in a value. Each of the field's kinds edits it in turn. */
export interface KeyConversion {

    /** Where the value is read, and where it is written. Either is absent if only one of the two versions has the field. */
    from: string | undefined;
    to: string | undefined;

    /** In order. They skip `null` and an absent field. */
    readonly converts: Convert[];

    /** Gives the field a value that it did not come with. */
    supply?: Supply;

    /** Converts the value on the handler's side of the object's own `up` or `down`. */
    nearHandler?: Convert | undefined;
}


export interface Converting {
    readonly conversion: Conversion;

    /** The field in the newer form, if that declares it. */
    readonly newer: Schema | undefined;

    /** The newer form, unless the route has no joi schema. */
    readonly form: Schema | undefined;

    /** Whether this change or a newer one has an `up` for the whole object. */
    readonly hasWholeUp: boolean;

    /** Converts a removed field's value through the newer changes, whose schemas do not have it. */
    throughNewer(removed: Schema): Convert | undefined;
}
