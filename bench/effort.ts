/** `npm run bench -- --quick` takes fewer samples of the same things. */
export function effort<T>(full: T, quick: T): T {

    return process.argv.includes('--quick') ? quick : full;
}
