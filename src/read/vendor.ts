import { MAX_LENGTH, type Version, type Versions } from '../model/versions';


const LIKE_A_VERSION = /^v?\d+(?:[.+-]|$)/;

// After a hyphen, this is a part of a name: `acme-360`, `oauth-2`

const BARE_INTEGER = /^\d+(?![.-]?\d)/;


/** The media type that names a version. */
export function mediaTypeOf(vendorName: string, { segment }: Version): string {

    return `application/${treeOf(vendorName)}.${segment}+json`;
}


function treeOf(vendorName: string): string {

    return `vnd.${vendorName.replace(/\.\*$/, '')}`;
}


/** The media types of one vendor: `vnd.acme`, and whatever follows that after `.`, `+` or `-`. */
export class Vendor {

    /** In lower case. */
    readonly tree: string;

    readonly #versions: Versions;

    /** Whether a resource's name may come before the version. */
    readonly #hasResources: boolean;

    constructor(name: string, versions: Versions) {

        this.tree = treeOf(name).toLowerCase();
        this.#versions = versions;
        this.#hasResources = name.endsWith('.*');
    }

    /** The text that stands for a version in a subtype in lower case: `''` for none, and nothing for another vendor's. */
    versionIn(subtype: string): string | undefined {

        if (!subtype.startsWith(this.tree)) {
            return undefined;
        }

        const separator = subtype.charAt(this.tree.length);
        const facets = subtype.slice(this.tree.length + 1);

        if (separator === '.') {
            return this.#leading(facets) || (this.#hasResources ? this.#afterResource(facets) : '');
        }

        // `acme-v2` is a version of acme's, but `acme-corp` and `acme-360` are other vendors

        if (separator === '-') {
            const version = this.#leading(facets);
            return /^[a-z]/.test(version) || (!/^\d*$/.test(version) && this.#versions.match(version)) ? version : undefined;
        }

        return separator === '+' || !separator ? '' : undefined;
    }

    // The longest valid version that `facets` starts with: `v2` in `v2.raw+json`, but not in `v2.5+json`. Else what looks like one.

    #leading(facets: string): string {

        const isLikeAVersion = LIKE_A_VERSION.test(facets);
        let shortest = facets;

        // Only a number can be spelt longer than its segment, but for a `v`

        for (let i = Math.min(facets.length, isLikeAVersion ? MAX_LENGTH : this.#versions.longest + 1); i > 0; --i) {
            const next = facets.charAt(i);

            if (next === '.' ? !LIKE_A_VERSION.test(facets.slice(i + 1)) : next === '+' || !next) {
                shortest = facets.slice(0, i);

                if (this.#versions.find(shortest)) {
                    return shortest;
                }
            }
        }

        return isLikeAVersion ? shortest : '';
    }

    // The first version after a dot or a hyphen, and before any suffix

    #afterResource(facets: string): string {

        for (let i = 0; i < facets.length && facets[i] !== '+'; ++i) {
            const isStart = facets[i] === '.' || (facets[i] === '-' && !BARE_INTEGER.test(facets.slice(i + 1)));
            const version = isStart && this.#leading(facets.slice(i + 1));

            if (version) {
                return version;
            }
        }

        return '';
    }
}
