import { finish } from '../../joi/draft';
import { withOwnLinks } from '../../joi/links';
import type { Schema } from '../../joi/schema';
import { Root, type Visit } from '../../joi/visit';
import type { History } from '../schemas/history';
import { removedNames } from '../schemas/removals';
import { Skim } from './skim';


/** Has joi find the resources in a value, valid or not. */
export class Locator {

    readonly #root: Root<undefined>;

    constructor(schema: Schema, { summaries, changes, isRequest }: History, enters: (schema: Schema) => boolean) {

        const root = withOwnLinks(finish(schema));
        const skim = new Skim(root, { summaries, enters, refuses: false, readsJson: !isRequest, extraKeys: removedNames(changes) });

        this.#root = new Root(skim.standIn(root));
    }

    locate(value: unknown, options: object | undefined): Visit {

        return this.#root.validate(value, options, undefined).visit as Visit;       // Nothing is refused
    }
}
