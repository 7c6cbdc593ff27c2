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
export interface FieldChange<R = Request> {

    /**
     * Its name in the older version.
     * @example { bio: { renamedFrom: 'summary' } }
     */
    renamedFrom?: string | undefined;

    /**
     * Its dotted path in the older version. The field's own key is a dotted path too, so it moves into or out of a nested
     * object. An object that this leaves with no keys is absent from that version.
     * @example { 'profile.name': { movedFrom: 'business_name' } }
     */
    movedFrom?: string | undefined;

    /**
     * Each newer value with its older one, for the field or the items of its list. Where the older value is a newer one
     * too, the key is an added value, and a request keeps what it sent.
     * @example { state: { values: { requires_action: 'requires_source', review: 'draft' } } }
     */
    values?: Readonly<Record<string, string | number | boolean>> | undefined;

    /**
     * Its value in an older response, from a copy of the newer object. Called for `null` and an absent field too, and may
     * return nothing to leave the field out. It goes with `removed` or `was`. In `migrate` it gets no request.
     * @example { paid: { removed: Joi.boolean(), from: (invoice) => invoice.status === 'paid' } }
     */
    from?: ((object: AppValue, request: R) => unknown) | undefined;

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
    fields?: Readonly<Record<string, FieldChange<R>>> | undefined;

    /**
     * The older schema: a function of the schema that is left once `fields` are undone or, on a route, the schema itself.
     * @example (user) => user.or('email', 'phone')
     */
    was?: ((schema: AppValue) => unknown) | { validate(...args: AppValue[]): unknown } | Readonly<Record<string, object>> | undefined;

    /**
     * Returns a request's value in the newer shape. Runs after the older schema and after `fields`, and is synchronous.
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
     * The version that brought the change. One of the oldest version converts nothing, but keeps what it removed hidden.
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
     * One or more neutral routes, each a method and the path after the base. `'*'` is every route of the API, and goes only
     * with `status` and `onPreResponse`.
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

    /**
     * The method and path by which older versions reach the route. The parameters' names must agree.
     * @example 'POST /jobs/{id}/edit'
     */
    renamedFrom?: string | undefined;

    /**
     * Each newer status with its older one. An error's body agrees with it.
     * @example { 201: 200, 409: 400 }
     */
    status?: Readonly<Record<number, number>> | undefined;

    /** Older versions lack the route. */
    added?: true | undefined;

    /** This version and newer ones lack the route. */
    removed?: true | undefined;

    /**
     * Runs for older clients only, errors included, once the body and the status are converted. For headers.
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
