import type { RequestRoute } from '@hapi/hapi';


export interface OpenApiOptions {

    /**
     * How operations name the version. Any but `'path'` hides the segment.
     * @default 'path'
     */
    by?: 'path' | 'header' | 'accept' | 'query' | undefined;

    /**
     * As in OpenAPI.
     * @default { title: 'API', version: the version }
     * @example { title: 'Shop' }
     */
    info?: Readonly<Record<string, unknown>> | undefined;

    /**
     * As in OpenAPI.
     * @example [{ url: 'https://api.example.com' }]
     */
    servers?: readonly Readonly<Record<string, unknown>>[] | undefined;

    /**
     * OpenAPI's security schemes, by hapi strategy name. A strategy with none gets a placeholder.
     * @example { jwt: { type: 'http', scheme: 'bearer' } }
     */
    securitySchemes?: Readonly<Record<string, Readonly<Record<string, unknown>>>> | undefined;

    /**
     * Which routes to describe.
     * @default all
     * @example (route) => route.settings.tags?.includes('api')
     */
    filter?: ((route: RequestRoute) => unknown) | undefined;

    /**
     * Reads what routes say in `plugins['hapi-swagger']`, names components by their `label`, and drops the `api` tag.
     * @default false
     */
    hapiSwagger?: boolean | undefined;
}


/** An OpenAPI 3.1 document. */
export interface OpenApiDocument {
    [member: string]: unknown;
    openapi: string;
    info: Record<string, unknown>;

    /** Operations by path and method. */
    paths: Record<string, Record<string, Record<string, unknown>>>;

    components?: Record<string, Record<string, unknown>>;
}


export interface Difference {

    /** Short and stable. It belongs to this one difference. */
    id: string;

    /** `'review'` is a changed constraint whose direction cannot be told. */
    level: 'breaking' | 'review' | 'safe';

    /** In lower case. Empty, as is `path`, for a difference of the whole version. */
    method: string;

    path: string;
    message: string;
}
