import type { Schema } from '../../joi/schema';
import { canonical, type Json, sortedBy } from '../json';
import { extend } from './keywords';


interface Component {
    readonly name: string;

    /** Stands at each place where the component is used. */
    readonly reference: { $ref: string };

    /** What this form is called and shown with, which does not make it another component. */
    readonly wording: Json;

    body?: Json;
}


export interface Form {
    readonly name: string;
    readonly schema: Schema;

    /** Whatever else its description depends on. */
    readonly key: string;

    readonly wording: Json;
}


const PATH = '#/components/schemas/';


/** OpenAPI allows few characters in a component's name. */
export function componentName(name: string): string {

    return name.replace(/[^\w.-]/g, '_') || '_';
}


/** A document's named schemas. Forms of one resource that say the same are one component, and the others are numbered. */
export class Components {

    readonly #known = new Map<Schema, Map<string, Component>>();
    readonly #list: Component[] = [];

    /** A reference to the component that `describe` gives, which must be used as it is. It may be asked for again while that runs. */
    refer({ name, schema, key, wording }: Form, describe: () => Json): Json {

        const forms = this.#known.get(schema) ?? new Map<string, Component>();
        let component = forms.get(key);

        if (!component) {
            component = { name: componentName(name), reference: { $ref: componentName(name) }, wording };

            this.#known.set(schema, forms.set(key, component));
            this.#list.push(component);
            component.body = describe();
        }

        return component.reference;
    }

    /** Gives every reference its final name. Which schemas are the same object must not show, so only content counts. */
    finish(): Json {

        const taken = new Set(this.#list.map(({ name }) => name));
        let bodies = new Map<string, Json | undefined>();
        let count;

        // Forms that refer to different forms differ themselves, so this repeats until no more are told apart

        do {
            count = bodies.size;
            bodies = new Map();

            const names = new Map<string, string>();
            const contents = this.#list.map((component) => ({ component, content: JSON.stringify([component.name, component.body]) }));

            for (const { component: { name, reference, body }, content } of contents) {
                let free = names.get(content) ?? name;

                for (let i = 2; !names.has(content) && (bodies.has(free) || (free !== name && taken.has(free))); ++i) {
                    free = `${name}_${i}`;
                }

                names.set(content, free);
                bodies.set(free, body);
                reference.$ref = PATH + free;
            }
        } while (bodies.size !== count);

        this.#addWording(bodies);
        return Object.fromEntries(sortedBy(bodies, ([name]) => name));
    }

    // To the component if all its forms agree, and else beside each reference

    #addWording(bodies: Map<string, Json | undefined>): void {

        const wordings = new Map<string, Set<string>>();

        for (const { reference: { $ref }, wording } of this.#list) {
            wordings.set($ref, (wordings.get($ref) ?? new Set<string>()).add(canonical(wording)));
        }

        for (const { reference, wording } of this.#list) {
            const name = reference.$ref.slice(PATH.length);

            if (wordings.get(reference.$ref)?.size !== 1) {
                Object.assign(reference, wording);
            }
            else if (Object.keys(wording).length) {
                bodies.set(name, extend({ ...bodies.get(name) }, wording));
            }
        }
    }
}
