import { childrenOf, descendantsOf, keyOf, resourcesOf, type Schema } from '../../joi/schema';
import { kindsOf } from '../fields';
import type { History } from '../schemas/history';
import type { Step } from '../schemas/versions';


/** Groups steps so that the resources in a value need be found only once for each group. */
export function stagesOf(steps: readonly Step[], history: History): Step[][] {

    const stages: Step[][] = [];
    let stage: Step[] = [];

    for (const step of steps) {
        stage.push(step);

        if (mayMoveResources(step, history)) {
            stages.push(stage);
            stage = [];
        }
    }

    return stage.length ? [...stages, stage] : stages;
}


function mayMoveResources({ conversion, newer, older }: Step, { isRequest, summaries }: History): boolean {

    const { change: { resource }, fields, was, up, down } = conversion;

    if (!resource || was) {
        return true;
    }

    const hasFunction = Boolean(isRequest ? up : down);
    const reshaped = fields.filter((field) => kindsOf(field).some(({ reshapes }) => reshapes));

    if (!hasFunction && !reshaped.length) {
        return false;
    }

    const holdsResource = (schema: Schema | undefined): boolean => {

        const summary = schema && summaries.of(schema);
        return Boolean(summary && (summary.hasLinks || summary.resources.size));
    };

    const reshapesResource = (form: Schema): boolean => {

        const keys = reshaped.flatMap(({ name, olderName }) => [keyOf(form, name), keyOf(form, olderName)]);
        return (hasFunction ? childrenOf(form) : keys).some(holdsResource);
    };

    const schemas = [newer, older].flatMap(({ schema }) => [...descendantsOf(schema as Schema)]);       // Only a joi schema holds a resource
    return schemas.some((schema) => resourcesOf(schema).includes(resource.name) && reshapesResource(schema));
}
