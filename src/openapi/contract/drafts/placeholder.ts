import type { Document } from '../../diff/documents';
import { listOf, objectOf } from '../../json';
import { bare } from '../found';


const MAX_SIZE = 100;
const MAX_DEPTH = 4;

const BY_FORMAT = new Map<unknown, string>([
    ['email', 'todo@example.com'],
    ['uri', 'https://example.com/todo'],
    ['uuid', '00000000-0000-4000-8000-000000000000'],
    ['date-time', '1970-01-01T00:00:00.000Z']
]);


/** A value for the user to replace. Where it can, it is one that the schema takes, so that the app starts meanwhile. */
export function placeholderFor(document: Document, schema: unknown, depth = 0): unknown {

    const keywords = { ...bare(document, schema), ...objectOf(schema) };
    const { type, format, minLength = 0, maxLength = Infinity, minItems = 0, items, properties, required } = keywords;
    const inner = (child: unknown): unknown => (depth < MAX_DEPTH ? placeholderFor(document, child, depth + 1) : null);
    const size = (least: unknown): number => Math.min(Number(least), MAX_SIZE);

    const given = keywords.default ?? listOf(keywords.examples)[0] ?? listOf(keywords.enum)[0] ?? BY_FORMAT.get(format);

    if (given !== undefined) {
        return given;
    }

    switch ([type].flat()[0]) {
        case 'boolean':
            return false;

        case 'integer':
        case 'number': {
            const { exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = keywords;
            const { minimum = Number(exclusiveMinimum) + 1, maximum = Number(exclusiveMaximum) - 1 } = keywords;

            return Math.min(Math.max(0, Number(minimum)), Number(maximum));
        }

        case 'array':
            return Array.from({ length: size(minItems) }, () => inner(items));

        case 'object':
            return Object.fromEntries(listOf(required).map(String).map((key) => [key, inner(objectOf(properties)[key])]));

        default:
            return 'TODO'.padEnd(size(minLength), 'O').slice(0, Number(maxLength));
    }
}
