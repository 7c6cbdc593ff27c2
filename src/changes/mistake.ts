import type { Change } from '../model/changes';


/** A mistake in a change. It names the change once, however deep it was found. */
export class Mistake extends Error {

    static within<T>(change: Change, action: () => T): T {

        try {
            return action();
        }
        catch (err) {
            throw err instanceof Mistake ? err : new Mistake(`Invalid ${change.name}: ${messageOf(err)}`, { cause: err });
        }
    }
}


/** The app may throw anything. */
export function messageOf(err: unknown): string {

    return err instanceof Error ? err.message : String(err);
}
