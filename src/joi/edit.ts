import { type Effect, isAppRule } from './effects';
import {
    copyOf, type Dependency, type Helpers, isReference, type Pattern, type Preferences, readsOthers, type Rule,
    type Schema, type State, withholdsByPattern
} from './schema';


/** Takes a key that an object schema does not declare. */
export type KeyTest = (key: string, prefs: Preferences) => boolean;


/** Edits a copy of a schema for joi's validator. To build on it, make a draft of it first. */
export class Edit {

    readonly schema: Schema;

    readonly #source: Schema;

    /** `source` has had its `when`s applied. */
    constructor(source: Schema) {

        const copy = copyOf(source);

        copy._flags = { ...source._flags };
        copy._cache = null;
        copy.$_terms = { ...source.$_terms, whens: null };

        this.schema = copy;
        this.#source = source;
    }

    setFlag(name: string, value: unknown): void {

        this.schema._flags[name] = value;
    }

    dropFlags(...names: string[]): void {

        for (const name of names) {
            delete this.schema._flags[name];
        }
    }

    /** The rule that validates an array's items always stays. */
    keepRules(keeps: (rule: Rule) => boolean): void {

        const { schema } = this;

        schema._rules = schema._rules.filter((rule) => rule.name === 'items' || keeps(rule));
        schema._singleRules = new Map([...schema._singleRules].filter(([, rule]) => schema._rules.includes(rule)));
    }

    keepDependencies(keeps: (dependency: Dependency) => boolean): void {

        this.schema.$_terms.dependencies &&= this.schema.$_terms.dependencies.filter(keeps);
    }

    keepEffects(keeps: (effect: Effect) => boolean): void {

        const terms = this.schema.$_terms;

        this.keepRules((rule) => !isAppRule(rule) || keeps(rule));
        terms.externals &&= terms.externals.filter(keeps);
        terms.replacements &&= terms.replacements.filter(keeps);
    }

    /** The rules that match still convert a value, but no longer refuse one. */
    muteRules(mutes: (rule: Rule) => boolean): void {

        this.schema._rules = this.schema._rules.map((rule) => (mutes(rule) ? { ...rule, warn: true } : rule));
    }

    keepDenied(keeps: (value: unknown) => boolean): void {

        const { schema } = this;

        if (schema._invalids) {
            const denied = schema._invalids.clone();

            [...denied._values, ...denied._refs].filter((value) => !keeps(value)).forEach((value) => denied.remove(value));
            schema._invalids = denied;
        }
    }

    /** Leaves out all that reads another value, save peer rules. */
    dropReferences(): void {

        const { schema } = this;

        this.keepRules((rule) => !readsOthers(rule));
        this.keepDenied((value) => !isReference(value));
        this.dropFlags(...['default', 'failover'].filter((name) => isReference(schema._flags[name])));

        if (schema._valids?._refs.size) {
            schema._valids = null;
            this.dropFlags('only');
        }
    }

    /** Has an object's `min` count keys that joi does not see. */
    countTowardsMin(count: (value: unknown) => number): void {

        this.schema._rules = this.schema._rules.map((rule) => {

            const limit = rule.args?.limit;

            if (rule.name !== 'min' || typeof limit !== 'number') {
                return rule;
            }

            const method = (value: object, helpers: Helpers): unknown => {

                return Object.keys(value).length + count(value) >= limit ? value : helpers.error('object.min', { limit, value });
            };

            return { ...rule, method: 'custom', args: { method } };
        });
    }

    dropRenames(): void {

        this.schema.$_terms.renames &&= null;
    }

    dropCoercion(): void {

        this.schema._definition = { ...this.schema._definition, prepare: undefined, coerce: undefined };
    }

    /** Takes a value of any type, and looks neither at it nor into it. */
    dropType(): void {

        const { schema } = this;

        schema._definition = { ...schema._definition, prepare: undefined, coerce: undefined, validate: undefined };
        schema._rules = [];
    }

    /** Lets an object have more keys. They are tried before or after its own patterns. One that a pattern withholds is left to that. */
    allowKeys(place: 'first' | 'last', test: KeyTest, rule = passing()): void {

        const terms = this.schema.$_terms;

        if (terms.keys ?? terms.patterns) {             // Else it takes any key as it is
            const $_match = (key: string, state: State, prefs: Preferences): boolean => {

                return test(key, prefs) && !withholdsByPattern(this.#source, key);
            };

            const pattern = { schema: { $_match } as Schema, rule };         // joi calls nothing else on it
            const own: Pattern[] = terms.patterns ?? [];

            terms.patterns = place === 'first' ? [pattern, ...own] : [...own, pattern];
        }
    }
}


/** Stands for a child schema, and takes any value as it is. */
export function passing(): Schema {

    const standIn: Partial<Schema> = { _flags: {}, $_validate: (value) => ({ value, errors: null }) };
    return standIn as Schema;                           // joi reads nothing else of a child
}
