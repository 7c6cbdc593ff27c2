import type { Request } from '@hapi/hapi';
import * as Hoek from '@hapi/hoek';

import type { Api } from '../model/api';
import type { Version } from '../model/versions';
import type { Catalogue } from '../routes/catalogue';
import type { Entry } from '../routes/entry';
import { match } from './lookup';
import { isMoreSpecific } from './specificity';


// A link does not say how it will be followed

const METHODS = ['get', 'post', 'put', 'patch', 'delete'];


/** `request.versionedPath`, for a request to `api` that has the version `own`. */
export function versionedPath(request: Request, catalogue: Catalogue, api: Api, own: Version | undefined, given: unknown): string {

    Hoek.assert(typeof given === 'string' && given.startsWith('/'), 'versionedPath() needs a path that starts with a slash');

    const path = given.replace(/[?#][^]*/, '');
    const found = catalogue.registry.parse(path);

    if (found && found.api !== api && found.api.base) {
        return given;
    }

    const parsed = found?.api === api ? found : undefined;
    const rest = parsed?.rest ?? path.replace(/^\/$/, '');
    const version = own ?? parsed?.version ?? (api.versions.isClosed ? undefined : api.versions.at(api.segment));

    // Two slashes at the start would name a host

    const neutral = `${api.base}${rest}`.replace(/^[/\\\s]*/, '/');
    const versioned = version && api.pathOf(version) + rest;
    const isVersioned = versioned && (api.settings.stripVersion || !isForNeutral(request, catalogue, versioned, neutral));

    return (isVersioned ? versioned : neutral) + given.slice(path.length);
}


// A neutral route has no versioned URL. One that takes every path counts only if nothing else does.

function isForNeutral(request: Request, catalogue: Catalogue, versioned: string, neutral: string): boolean {

    let hasCatchAll = false;

    for (const method of METHODS) {
        const entryAt = (path: string, kind: Entry['kind']): Entry | undefined => {

            try {
                const entry = match({ request, catalogue, method }, path)?.entry;
                return entry?.kind === kind ? entry : undefined;
            }
            catch {
                return undefined;           // Its bad percent-encoding is not this request's fault
            }
        };

        const [own, other] = [entryAt(versioned, 'versioned'), entryAt(neutral, 'neutral')];

        if (own) {
            return other !== undefined && isMoreSpecific(other, own);
        }

        if (other && !other.fingerprint.endsWith('#')) {
            return true;
        }

        hasCatchAll ||= other !== undefined;
    }

    return hasCatchAll;
}
