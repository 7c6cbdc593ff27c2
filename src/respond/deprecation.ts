import type { Api } from '../model/api';
import type { Deprecation, Status } from '../model/deprecation';


export type Headers = readonly (readonly [name: string, value: string])[];

const NONE: Headers = [];


/** The response headers that tell clients how an API's versions stand. Each is formatted once, not for each request. */
export class DeprecationHeaders {

    readonly #api: Api;
    readonly #reportsVersions: boolean | undefined;

    // Keyed by the app's options, and valid from one date in them to the next

    readonly #formatted = new Map<Deprecation | undefined, Headers>();
    #from = Infinity;
    #until = Infinity;

    constructor(api: Api) {

        this.#api = api;
        this.#reportsVersions = api.settings.reportVersions;
    }

    for(deprecation: Deprecation | undefined): Headers {

        if (this.#reportsVersions) {
            this.#expire(Date.now());
        }
        else if (!deprecation) {
            return NONE;
        }

        let headers = this.#formatted.get(deprecation);
        if (!headers) {
            headers = Object.entries({ ...format(deprecation), ...this.#versionHeaders() }).filter(([, value]) => value);
            this.#formatted.set(deprecation, headers);
        }

        return headers;
    }

    #expire(now: number): void {

        if (now < this.#from || now >= this.#until) {
            const times = [...this.#api.deprecations.values()].flatMap(({ date, sunset }) => [Number(date), Number(sunset)]);

            this.#from = Math.max(...times.filter((time) => time <= now));
            this.#until = Math.min(...times.filter((time) => time > now));
            this.#formatted.clear();
        }
    }

    #versionHeaders(): Record<string, string> {

        const api = this.#api;
        const listed = (status: Status): string => api.versions.list.filter((version) => api.status(version) === status).map(({ value }) => value).join(', ');

        return this.#reportsVersions ? { 'api-supported-versions': listed('active'), 'api-deprecated-versions': listed('deprecated') } : {};
    }
}


function format({ date, sunset, link }: Deprecation = {}): Record<string, string> {

    return {
        ...date && { deprecation: `@${Math.floor(date.getTime() / 1000)}` },        // RFC 9745
        ...sunset && { sunset: sunset.toUTCString() },                              // RFC 8594
        ...link && { link: `<${link}>; rel="deprecation"` }
    };
}
