// Where hapi takes input from, which both the writer and the reader of a document must know

/** OpenAPI's locations of a parameter, and hapi's names for them. */
export const SOURCES: ReadonlyMap<string, 'params' | 'query' | 'headers' | 'state'> = new Map([
    ['path', 'params'], ['query', 'query'], ['header', 'headers'], ['cookie', 'state']
] as const);


/** Whether hapi parses a payload of a media type into data. Multipart aside, it refuses any other. */
export function isParsed(type: string): boolean {

    return /^(?:text\/.+|application\/(?:(?:.+\+)?json|x-www-form-urlencoded|octet-stream))$/.test(type);
}
