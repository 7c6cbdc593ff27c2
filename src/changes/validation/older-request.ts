// The older schema, as a request meets it. It refuses what the client's version lacks, finds the resources, and validates
// the covered fields. All else goes on as it came, for the route's schema to judge.

import * as Hoek from '@hapi/hoek';

import { withOwnLinks } from '../../joi/links';
import { flagsOf, type Result, type Schema } from '../../joi/schema';
import { PLAIN, Root, standIn, unstripped, type Visit } from '../../joi/visit';
import { memoize } from '../memoize';
import { allowedByForm, withOpenPresence } from '../schemas/form-additions';
import type { Cover, KeyMark } from '../schemas/marks';
import type { Located } from '../values/converter';
import { take } from '../values/follow';
import type { Covering } from '../values/notes';
import type { Run } from '../values/run';
import { asItCame } from './choice';
import { Covered, type OlderRequestOptions } from './covered-request';
import { effectsIn, wholeCoverOf } from './covers';
import { EffectSplit } from './effect-split';
import { mayBeAbsent, mayLack } from './probe';
import { type Shortcut, shortcutFor } from './shortcut';
import { type Covers, Skim } from './skim';


export interface Passed {
    readonly value: unknown;

    /** Absent if joi has not been through the value. */
    readonly located?: Located;
}


export class OlderRequest implements Covers {

    readonly schema: Schema;

    readonly #options: OlderRequestOptions;
    readonly #skim: Skim;
    readonly #root: Root<Run>;
    readonly #wording: Root<Run>;
    readonly #shortcut: Shortcut | undefined;

    readonly #wholeAt = memoize((schema: Schema) => {

        const cover = wholeCoverOf(schema);
        return cover && this.#coveredBy({ cover, older: schema });
    });

    constructor(schema: Schema, options: OlderRequestOptions) {

        this.schema = withOwnLinks(schema);

        this.#options = options;
        this.#skim = new Skim(this.schema, { ...options, refuses: true, covers: this });
        this.#root = new Root(this.#skim.standIn(this.schema));
        this.#wording = new Root(this.#skim.probe.standIn(this.schema));
        this.#shortcut = shortcutFor(this.schema, { ...options, isRequest: true, takes: true });
    }

    validate(value: unknown, run: Run): Passed | Promise<Passed> {

        const passed = this.#shortcut?.(value, run);
        return passed === undefined ? this.#validateInFull(value, run) : { value: passed };
    }

    async #validateInFull(value: unknown, run: Run): Promise<Passed> {

        const { result, visit } = this.#root.validateAsync(value, { ...run.options, ...PLAIN }, run);

        try {
            const output = await result;
            return { value, located: { output, visit: visit as Visit } };       // There is one unless the value is refused
        }
        catch (err) {
            throw this.errorOf(value, run) ?? err;
        }
    }

    /** What the whole older schema, short of its functions, says against a value. That is in the client's own terms. */
    errorOf(value: unknown, run: Run): Error | undefined {

        return this.#wording.validate(value, run.options, run).result;
    }

    key(older: Schema, mark: KeyMark): Schema | undefined {

        const { cover, isFilled, isMapped } = mark;
        const child = withOpenPresence(older, cover);

        if (!cover && isMapped) {
            return mayBeAbsent(this.#mapped(child), (prefs) => mayLack(mark, prefs));
        }

        if (!cover) {
            return isFilled && flagsOf(child).empty ? mayBeAbsent(this.#emptied(child)) : undefined;
        }

        const covered = this.#coveredBy({ cover, older: child }, true);
        const allowed = allowedByForm(cover);

        const standing = standIn(child, (visit) => {

            const result = allowed.includes(visit.input) ? asItCame(visit) : covered.visit(visit);

            take(visit, { field: covered.covering });
            return result;
        });

        return mayBeAbsent(covered.keepsStrip(child) ? standing : unstripped(standing), (prefs) => mayLack(mark, prefs));
    }

    whole(visit: Visit): Result | undefined {

        const covered = this.#wholeAt(visit.schema);

        if (covered) {
            take(visit, { whole: covered.covering });
        }

        return covered?.validate(visit, visit.input);
    }

    #coveredBy(covering: Covering, isField = false): Covered {

        const split = new EffectSplit(this.#options.effects, covering);
        const inside = new Covered(this, covering, split, this.#options);

        return isField && leavesDefault(covering.cover) ? new Covered(this, covering, split, this.#options, inside) : inside;
    }

    // The newer values are refused here. One of the older is taken as it is listed, whatever its case or its spaces were.

    #mapped(child: Schema): Schema {

        const probed = this.#skim.probe.standIn(child);
        const isTaken = !effectsIn(child).size && !flagsOf(child).cast && !flagsOf(child).result;

        return standIn(child.$_root.any(), (visit) => {

            const { input, state, prefs, children } = visit;
            const result = probed.$_validate(input, state, prefs);

            children.length = 0;

            if (isTaken && input !== undefined && result.value !== undefined) {
                take(visit, {});
            }

            return result;
        });
    }

    // A value that counts as none is left out, so that the `fill` finds its place free

    #emptied(child: Schema): Schema {

        const probed = this.#skim.probe.standIn(child);
        const standing = this.#skim.standIn(child);

        return standIn(child.$_root.any(), (visit) => {

            const { input, state, prefs, children } = visit;
            const { value, errors } = probed.$_validate(input, state, prefs);

            children.length = 0;

            if (errors || value !== undefined || flagsOf(child).result) {
                return standing.$_validate(input, state, prefs);
            }

            take(visit, {});
            return { value, errors };
        });
    }
}


// Whether the route's schema gives the default: it is in a newer version's terms, or this form has one of its own

function leavesDefault({ hasNewerDefault, newest, own }: Cover): boolean {

    if (hasNewerDefault || !newest || !own) {
        return hasNewerDefault === true;
    }

    return flagsOf(newest).presence === 'forbidden' || !Hoek.deepEqual(flagsOf(newest).default, flagsOf(own).default);
}
