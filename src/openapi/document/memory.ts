import type { RequestRoute } from '@hapi/hapi';

import { validationOf } from '../../hapi/validators';
import type { Json } from '../json';


/** What was written of a route for one version, to use again for the next. Most of a route is the same in all. */
export class Memory {

    /** By the settings that a route shares with its aliases. */
    readonly #routes = new Map<object, Map<string, { inputs: unknown[]; value: Json }>>();

    /** `inputs` are all else that the part depends on. */
    recall(route: RequestRoute, part: string, inputs: unknown[], write: () => Json): Json {

        const { validate } = validationOf(route);
        const parts = this.#routes.get(validate) ?? new Map<string, { inputs: unknown[]; value: Json }>();
        const known = parts.get(part);

        if (known?.inputs.every((input, index) => input === inputs[index])) {
            return known.value;
        }

        const value = write();

        // A component belongs to one document

        if (!JSON.stringify(value).includes('"$ref"')) {
            this.#routes.set(validate, parts.set(part, { inputs, value }));
        }

        return value;
    }
}
