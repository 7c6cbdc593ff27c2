/** A list that has a first item. */
export type Group<T> = [T, ...T[]];


/** In the order in which their first items come. */
export function groupsOf<T>(items: Iterable<T>, keyOf: (item: T) => unknown): Group<T>[] {

    const groups = new Map<unknown, Group<T>>();

    for (const item of items) {
        const key = keyOf(item);
        const group = groups.get(key);

        if (group) {
            group.push(item);
        }
        else {
            groups.set(key, [item]);
        }
    }

    return [...groups.values()];
}


export function distinct<T>(items: readonly T[]): T[] {

    return [...new Set(items)];
}
