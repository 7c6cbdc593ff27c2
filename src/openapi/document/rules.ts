// joi's rules as JSON Schema keywords

import { isReference, type Rule } from '../../joi/schema';
import type { Json } from '../json';


const SIZES = new Map([['string', 'Length'], ['array', 'Items'], ['object', 'Properties']]);

const BOUNDS = new Map([['min', 'minimum'], ['max', 'maximum'], ['greater', 'exclusiveMinimum'], ['less', 'exclusiveMaximum']]);

const EXACT = new Map<string, Json>([
    ['string alphanum', { pattern: '^[a-zA-Z0-9]+$' }],
    ['string token', { pattern: '^\\w+$' }],
    ['number integer', {}],
    ['number port', { minimum: 0, maximum: 65535 }],
    ['array items', {}]
]);

// joi's checks are not those of any validator of these formats, so the rule is noted as well

const FORMATS = new Map([['email', 'email'], ['uri', 'uri-reference'], ['guid', 'uuid'], ['isoDuration', 'duration']]);


export function formatOf({ name, args }: Rule): string | undefined {

    const { allowRelative, relativeOnly }: Json = { ...args?.options as object };        // Spreading takes any value
    return name === 'uri' && !allowRelative && !relativeOnly ? 'uri' : FORMATS.get(name);
}


/** The keywords that say exactly what a rule does, if there are any. */
export function keywordsOf(type: string, { name, args = {} }: Rule): Json | undefined {

    const { limit, encoding, base, sign, regex, options, comparator } = args;
    const size = SIZES.get(type);

    if (Object.values(args).some(isReference)) {
        return undefined;
    }

    switch (`${type} ${name}`) {
        case 'number sign':
            return { [sign === 'positive' ? 'exclusiveMinimum' : 'exclusiveMaximum']: 0 };

        case 'number multiple':
            return Number.isInteger(base) ? { multipleOf: base } : undefined;

        case 'array unique':
            return comparator ? undefined : { uniqueItems: true };

        case 'string pattern': {
            const pattern = sourceOf(regex as RegExp);                          // joi has checked both
            return pattern === undefined ? undefined : (options as Json).invert ? { not: { type: 'string', pattern } } : { pattern };
        }

        default:
    }

    if (size && !encoding && ['min', 'max', 'length'].includes(name)) {
        return { [`min${size}`]: name === 'max' ? undefined : limit, [`max${size}`]: name === 'min' ? undefined : limit };
    }

    const bound = type === 'number' && Number.isFinite(limit) && BOUNDS.get(name);
    return bound ? { [bound]: limit } : EXACT.get(`${type} ${name}`);
}


/** A JSON Schema pattern has no flags, and is read as Unicode. */
export function sourceOf({ source, flags }: RegExp): string | undefined {

    try {
        return flags === '' || flags === 'u' ? new RegExp(source, 'u').source : undefined;
    }
    catch {
        return undefined;
    }
}
