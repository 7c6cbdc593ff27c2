// Which operations a version has, and at which URL each is served by that version

import { createHash } from 'node:crypto';

import { hostsOf } from '../../hapi/settings';
import type { Api } from '../../model/api';
import type { Version } from '../../model/versions';
import { mediaTypeOf } from '../../read/vendor';
import type { Catalogue } from '../../routes/catalogue';
import type { Entry } from '../../routes/entry';
import { METHODS, sortedBy } from '../json';
import type { OpenApiOptions } from '../types';


export type Way = Exclude<NonNullable<OpenApiOptions['by']>, 'path'>;

/** A version parameter. Under `accept`, its value is the media type. */
export interface VersionParameter {
    readonly way: Way;
    readonly name: string;
    readonly value: string;
}

export interface Endpoint {
    readonly entry: Entry;
    readonly api: Api;
    readonly version: Version;
    readonly method: string;

    /** With `{}` for each parameter. */
    readonly template: string;

    readonly parameters: readonly PathParameter[];

    /** The key of an optional parameter that this form of the path leaves out. */
    readonly omitted: string | undefined;

    readonly operationId: string;

    /** Absent where the URL is enough. */
    readonly versionParameter: VersionParameter | undefined;
}

export interface PathParameter {

    /** In the route's `validate.params`. It is not `name` for one segment of several that hapi joins. */
    readonly key: string;

    readonly name: string;
    readonly isWildcard: boolean;
    readonly mayBeEmpty: boolean;
}


const ANY_METHOD = ['get', 'put', 'post', 'delete', 'patch'];


export function endpointsOf(catalogue: Catalogue, api: Api, version: Version, { by = 'path', filter }: OpenApiOptions): Endpoint[] {

    const entries = catalogue.all().filter((entry) => entry.api === api);
    const defaults = new Set(entries.filter(({ kind }) => kind === 'default').map(({ route, fingerprint }) => `${route.method} ${fingerprint}`));
    const ways = versionParameters(api, version);
    const chosen = ways.find(({ way }) => way === by);

    if (by !== 'path' && !chosen) {
        throw new Error(`"by" is '${by}', but the plugin's options read no version that way`);
    }

    const served = entries.filter(({ kind, version: own, lifetime }) => (kind === 'neutral' || (kind === 'versioned' && own === version)) && !lifetime.absentIn?.has(version));
    const idPrefix = api === catalogue.registry.apis[0] ? '' : api.base;
    const taken = new Set<string>();

    return sortedBy(served, precedence).flatMap((entry) => {

        const isOwn = entry.kind === 'versioned';
        const isNegotiated = api.versions.isClosed || (isOwn && defaults.has(`${entry.route.method} ${entry.fingerprint}`));
        const hasSegment = (isOwn || api.settings.stripVersion) && !(chosen && isNegotiated);
        const versionParameter = hasSegment || !isNegotiated ? undefined : chosen ?? ways[0];

        // With no way to name the version, only the default is reached

        const isReached = hasSegment || !isNegotiated || versionParameter || (version === api.defaultVersion && !api.settings.passiveMode);
        const isListed = isReached && !entry.route.settings.isInternal && (!filter || filter(entry.route));
        const methods = entry.route.method === '*' ? ANY_METHOD : METHODS.filter((method) => method === entry.route.method);

        // Without validVersions, a neutral route is another route than a version's own at the same path

        const space = api.versions.isClosed || isOwn ? '' : '/~';

        return formsOf(entry.rest).flatMap(({ rest, parameters, omitted }) => {

            const template = (hasSegment ? api.pathOf(version) : api.base) + rest || '/';

            // Of routes that OpenAPI cannot tell apart, the one that is served comes first. If it is not listed, it still hides the others on its hosts.

            const place = space + rest;
            const onHosts = `${place} ${hostsOf(entry.route).join()}`;
            const free = methods.filter((method) => !taken.has(method + place) && !taken.has(method + onHosts) && taken.add(method + (isListed ? place : onHosts)));

            const shared = { entry, api, version, template, parameters, omitted, versionParameter };
            return isListed ? free.map((method) => ({ ...shared, method, operationId: operationId(method, idPrefix + place) })) : [];
        });
    });
}


// The ways that the API reads a version, in the order that suits a document

function versionParameters({ registrations }: Api, version: Version): VersionParameter[] {

    const { value } = version;

    const ways = registrations.flatMap(({ versionHeader: [header], queryParameter, vendorName, acceptParameter }) => [
        { way: 'header', name: header, value: String(value) },
        { way: 'query', name: queryParameter, value: String(value) },
        { way: 'accept', name: vendorName && 'accept', value: mediaTypeOf(String(vendorName), version) },
        { way: 'accept', name: acceptParameter && 'accept', value: `application/json; ${acceptParameter}=${value}` }
    ]);

    return ways.filter((each): each is VersionParameter => Boolean(each.name));
}


// As in routing: an exact method, a parameter before a wildcard, then the version's own. Then any host before one.

function precedence({ route, kind, fingerprint }: Entry): string {

    return [route.method === '*', fingerprint.endsWith('#'), kind !== 'versioned', hostsOf(route)[0] !== '*'].map(Number).join('') + [...hostsOf(route), route.path].join();
}


// OpenAPI has no optional parameter, and none of several segments

function formsOf(rest: string): { rest: string; parameters: PathParameter[]; omitted?: string | undefined }[] {

    const parameters: PathParameter[] = [];

    const template = rest.replace(/\{(\w+)(?:(\*)(\d*)|\?)?\}/g, (whole, name: string, star?: string, count?: string) => {

        const names = Number(count) > 1 ? Array.from({ length: Number(count) }, (item, index) => `${name}${index + 1}`) : [name];

        const mayBeEmpty = Boolean(star) || whole.endsWith('?}');

        parameters.push(...names.map((each) => ({ key: name, name: each, isWildcard: Boolean(star) && !count, mayBeEmpty })));
        return names.map(() => '{}').join('/');
    });

    const [, omitted] = /\/\{(\w+)\?\}$/.exec(rest) ?? [];
    const shorter = omitted ? [{ rest: template.slice(0, -3), parameters: parameters.slice(0, -1), omitted }] : [];

    return [{ rest: template, parameters }, ...shorter];
}


// `getUsersItem` for GET /users/{id}. It depends on nothing but the method and the path's shape, so no other route can
// change it. Where the words alone could stand for another path, a hash follows.

function operationId(method: string, template: string): string {

    const segments = template.split('/').slice(1);
    const isPlain = segments.every((segment) => segment === '{}' || (/^[a-z][a-z\d-]*$/.test(segment) && segment !== 'item'));

    const words = segments.map((segment) => segment.replaceAll('{}', 'Item').replaceAll('-', '_').replace(/\W/g, '').replace(/^./, (first) => first.toUpperCase()));
    return method + words.join('') + (isPlain ? '' : `_${createHash('sha256').update(template).digest('hex').slice(0, 6).toUpperCase()}`);
}
