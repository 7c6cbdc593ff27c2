import type { Lifecycle, Request } from '@hapi/hapi';

import type { ApiVersion } from './version-types';


/** The app's data, or its own schema. Only the app knows the type. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- with `unknown`, `(page) => page.items` would not compile
type AppValue = any;


/** A schema of joi 17 or 18. */
export interface JoiSchema {
    describe(): object;
    validate(value: AppValue): unknown;
}


/** How one field differs in the older version. */
export interface FieldChange {

    /**
     * Its name in the older version.
     * @example { bio: { renamedFrom: 'summary' } }
     */
    renamedFrom?: string | undefined;

    /**
     * The older version lacks it. If a request requires it, give `fill`, or an `up` for the whole conversion.
     * @example { avatar: { added: true } }
     */
    added?: true | undefined;

    /**
     * Only the older version has it, with this schema. The handler may always return it.
     * @example { fax: { removed: Joi.string() } }
     */
    removed?: JoiSchema | undefined;

    /**
     * Its schema in the older version. Each form keeps its own presence, unless this states one.
     * @example { name: { was: Joi.string().max(200) } }
     */
    was?: JoiSchema | undefined;

    /**
     * Turns an older client's value into the newer one. Not called for `null` or an absent field.
     * @example { tags: { was: Joi.string(), up: (tag) => [tag] } }
     */
    up?: ((value: AppValue) => unknown) | undefined;

    /**
     * Turns the newer value into the older one. Not called for `null` or an absent field.
     * @example { tags: { was: Joi.string(), down: (tags) => tags[0] ?? 'none' } }
     */
    down?: ((value: AppValue) => unknown) | undefined;

    /**
     * An older client may leave it out. It then gets this value, wherever the newer form requires it.
     * @example { role: { fill: 'member' } }
     */
    fill?: unknown;
}


/** How a value and its schema differ in the older version. `R` is what `up` and `down` get beside the value. */
export interface Conversion<R = Request> {

    /**
     * By each field's newer name.
     * @example { bio: { renamedFrom: 'summary' } }
     */
    fields?: Readonly<Record<string, FieldChange>> | undefined;

    /**
     * The older schema: a function of the schema that is left once `fields` are undone or, on a route, the schema itself.
     * @example (user) => user.or('email', 'phone')
     */
    was?: ((schema: AppValue) => unknown) | { validate(...args: AppValue[]): unknown } | Readonly<Record<string, object>> | undefined;

    /**
     * Returns a request's value in the newer shape. Runs after validation and after `fields`, and is synchronous.
     * @example ({ name, ...user }) => ({ ...user, names: name.split(' ') })
     */
    up?: ((value: AppValue, request: Request) => unknown) | undefined;

    /**
     * Returns a response's value in the older shape. Gets a copy, runs before `fields`, and is synchronous.
     * @example (page) => page.items
     */
    down?: ((value: AppValue, request: R) => unknown) | undefined;
}


interface BaseChange {

    /**
     * The version that brought the change; not the oldest.
     * @example 2
     */
    version: ApiVersion;

    /**
     * Listed by `versions()`, and names the change in errors.
     * @example 'summary is now bio'
     */
    description: string;
}


/** A change to a resource, wherever it stands in a route's schemas. In `migrate`, `down` gets no request. */
interface ResourceChange extends BaseChange, Conversion<Request | undefined> {

    /**
     * A joi object schema with a name. The change applies to every schema with that name.
     * @example Joi.object({ bio: Joi.string() }).meta({ resource: 'user' })
     */
    resource: JoiSchema;

    was?: ((schema: AppValue) => JoiSchema) | undefined;
}


interface RouteChange extends BaseChange {

    /**
     * One or more neutral routes, each a method and the path after the base.
     * @example 'GET /users/{id}'
     */
    route: string | readonly string[];

    /** @example { fields: { email: { renamedFrom: 'mail' } } } */
    payload?: Omit<Conversion, 'down'> | undefined;

    /** @example { fields: { limit: { renamedFrom: 'count' } } } */
    query?: Omit<Conversion, 'down'> | undefined;

    /**
     * For statuses below 400.
     * @example { was: Joi.array().items(User), down: (page) => page.items }
     */
    response?: Omit<Conversion, 'up'> | undefined;

    /** Older versions lack the route. */
    added?: true | undefined;

    /** This version and newer ones lack the route. */
    removed?: true | undefined;

    /**
     * Runs for older clients only, errors included, once the body is converted. For statuses and headers.
     * @example (request, h) => h.continue
     */
    onPreResponse?: Lifecycle.Method | undefined;
}


type Without<T> = { [Key in Exclude<keyof T, keyof BaseChange>]?: undefined };


/**
 * What a version changed: a resource, routes, or, with neither, behaviour that handlers tell by `request.versionAtLeast`.
 * @example { version: 2, description: 'summary is now bio', resource: User, fields: { bio: { renamedFrom: 'summary' } } }
 */
export type ApiVersionChange =
    | ResourceChange & Without<RouteChange>
    | RouteChange & Without<ResourceChange>
    | BaseChange & Without<ResourceChange> & Without<RouteChange>;
