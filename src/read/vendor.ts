import { MAX_LENGTH, type Versions } from '../model/versions';


const LIKE_A_VERSION = /^v?\d+(?:[.+-]|$)/;


/** The media types of one vendor: `vnd.acme`, and whatever follows that after `.`, `+` or `-`. */
export class Vendor {

    /** In lower case. */
    readonly tree: string;

    readonly #versions: Versions;

    constructor(name: string, versions: Versions) {

        this.tree = `vnd.${name.toLowerCase()}`;
        this.#versions = versions;
    }

    /** The text that stands for a version in a subtype in lower case: `''` for none, and nothing for another vendor's. */
    versionIn(subtype: string): string | undefined {

        if (!subtype.startsWith(this.tree)) {
            return undefined;
        }

        const separator = subtype.charAt(this.tree.length);
        const facets = subtype.slice(this.tree.length + 1);

        if (separator === '.') {
            return this.#leading(facets);
        }

        // `acme-v2` is a version of acme's, but `acme-corp` and `acme-360` are other vendors

        if (separator === '-') {
            const version = this.#leading(facets);
            return /^[a-z]/.test(version) || (!/^\d*$/.test(version) && this.#versions.find(version)) ? version : undefined;
        }

        return separator === '+' || !separator ? '' : undefined;
    }

    // The longest valid version that `facets` starts with: `v2` in `v2.raw+json`, but not in `v2.5+json`. Else what looks like one.

    #leading(facets: string): string {

        for (let i = Math.min(facets.length, MAX_LENGTH); i > 0; --i) {
            const next = facets.charAt(i);
            const isWhole = next === '.' ? !LIKE_A_VERSION.test(facets.slice(i + 1)) : next === '+' || !next;

            if (isWhole && this.#versions.find(facets.slice(0, i))) {
                return facets.slice(0, i);
            }
        }

        return LIKE_A_VERSION.test(facets) ? facets.replace(/\+.*/, '') : '';
    }
}
