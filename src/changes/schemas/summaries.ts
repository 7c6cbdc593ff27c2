import { callsFunctions } from '../../joi/effects';
import { mapOwnPaths } from '../../joi/references';
import { childrenOf, resourcesOf, type Schema } from '../../joi/schema';


/** What stands in a schema, at any depth. It lets a change pass over all that it cannot concern. */
export interface Summary {
    readonly resources: ReadonlySet<string>;
    readonly hasLinks: boolean;

    /** Whether validating calls a function of the app's. */
    readonly hasFunctions: boolean;

    /** Whether a reference or a peer rule names a field. */
    readonly hasPaths: boolean;

    /** What references read from hapi's validation context, such as `['query', 'limit']`. */
    readonly contextPaths: readonly string[][];
}


const NOTHING: Summary = { resources: new Set(), hasLinks: false, hasFunctions: false, hasPaths: false, contextPaths: [] };


export class Summaries {

    readonly #known = new WeakMap<Schema, Summary>();

    of(schema: Schema): Summary {

        let summary = this.#known.get(schema);

        if (!summary) {
            summary = childrenOf(schema).map((child) => this.of(child)).reduce(merge, own(schema));
            this.#known.set(schema, summary);
        }

        return summary;
    }

    /** Tells whether a schema may lead to one of these resources: it holds one, or a link. */
    leadingTo(resources: ReadonlySet<string>): (schema: Schema) => boolean {

        return (schema) => {

            const summary = this.of(schema);
            return (summary.hasLinks && resources.size > 0) || [...summary.resources].some((name) => resources.has(name));
        };
    }
}


function own(schema: Schema): Summary {

    const resources = resourcesOf(schema);
    const hasLinks = schema.type === 'link';
    const hasFunctions = callsFunctions(schema);
    const contextPaths: string[][] = [];
    let hasPaths = false;

    mapOwnPaths(schema, (path, anchor) => {

        if (anchor === 'context') {
            contextPaths.push(path);
        }
        else {
            hasPaths = true;
        }

        return path;
    });

    if (resources.length || hasLinks || hasFunctions || hasPaths || contextPaths.length) {
        return { resources: new Set(resources), hasLinks, hasFunctions, hasPaths, contextPaths };
    }

    return NOTHING;
}


function merge(a: Summary, b: Summary): Summary {

    if (a === NOTHING || b === NOTHING) {
        return a === NOTHING ? b : a;
    }

    return {
        resources: new Set([...a.resources, ...b.resources]),
        hasLinks: a.hasLinks || b.hasLinks,
        hasFunctions: a.hasFunctions || b.hasFunctions,
        hasPaths: a.hasPaths || b.hasPaths,
        contextPaths: [...a.contextPaths, ...b.contextPaths]
    };
}
