import type { Entry } from './entry';


/** Stands for a parameter. No URL's segment can be a slash. */
export const ANY_SEGMENT = '/';


/** The segments that can follow the folded `head` in the URLs that these routes match: `''` for none, or `ANY_SEGMENT`. */
export function segmentsAfter(head: string, entries: readonly Entry[]): Set<string> {

    const wanted = head.split('/');
    const found = new Set<string>();

    for (const { route } of entries) {
        const own = route.fingerprint.split('/');
        const parting = own.findIndex((segment, index) => segment !== wanted[index]);

        if (/[?#]/.test(String(own[parting]))) {
            found.add(ANY_SEGMENT);
        }
        else if (parting === -1 || parting === wanted.length) {
            found.add(own[parting] ?? '');
        }
    }

    return found;
}
