import { mapOwnPaths } from '../joi/references';
import { childrenOf, resourcesOf, type Schema } from '../joi/schema';


/** What stands in a schema, at any depth. It lets a change pass over all that it cannot concern. */
export interface Summary {
    readonly resources: ReadonlySet<string>;
    readonly hasLinks: boolean;

    /** Whether a reference or a peer rule names a field. */
    readonly hasPaths: boolean;

    /** What references read from hapi's validation context, such as `['query', 'limit']`. */
    readonly contextPaths: readonly string[][];
}


const NOTHING: Summary = { resources: new Set(), hasLinks: false, hasPaths: false, contextPaths: [] };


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
}


function own(schema: Schema): Summary {

    const resources = resourcesOf(schema);
    const hasLinks = schema.type === 'link';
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

    return resources.length || hasLinks || hasPaths || contextPaths.length ? { resources: new Set(resources), hasLinks, hasPaths, contextPaths } : NOTHING;
}


function merge(a: Summary, b: Summary): Summary {

    if (a === NOTHING || b === NOTHING) {
        return a === NOTHING ? b : a;
    }

    return {
        resources: new Set([...a.resources, ...b.resources]),
        hasLinks: a.hasLinks || b.hasLinks,
        hasPaths: a.hasPaths || b.hasPaths,
        contextPaths: [...a.contextPaths, ...b.contextPaths]
    };
}
