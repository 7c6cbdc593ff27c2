import type { Document } from '../../diff/documents';
import type { AppVersion } from './app';
import { literal } from './code';
import { JoiSource } from './joi-source';
import { placeholderFor } from './placeholder';


/** What is gathered while one entry of `changes` is drafted. */
export class Entry {

    readonly app: AppVersion;

    /** For its `description`. */
    readonly phrases = new Set<string>();

    /** What the user must check or finish. */
    readonly comments = new Set<string>();

    constructor(app: AppVersion) {

        this.app = app;
    }

    /** A stored schema as joi's calls. `name` is what a comment calls it. */
    joi(document: Document, schema: unknown, name: string): string {

        const writer = new JoiSource(document, (component) => {

            const resource = this.app.resourceOf(component);
            return resource && variableOf(resource);
        });

        const source = writer.of(schema);

        if (writer.leftOut.size) {
            this.comments.add(`To finish: the older schema of ${name} also had ${[...writer.leftOut].join(', ')}.`);
        }

        return source;
    }

    /** A value that the schema takes. `use` is what a comment calls it. */
    placeholder(document: Document, schema: unknown, use: string): string {

        this.comments.add(`To finish: ${use} has a placeholder.`);
        return literal(placeholderFor(document, schema));
    }
}


/** What the app is likely to call a resource's schema: `LineItem` for `line-item`. */
export function variableOf(resource: string): string {

    const words = resource.split(/[^\p{L}\d]+/u).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
    return words.join('').replace(/^(?!\p{L})/u, '_');
}
