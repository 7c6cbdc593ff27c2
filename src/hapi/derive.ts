/** An object that is `parent` in everything but `own`, and leaves `parent` as it is. */
export function derive<T extends object>(parent: T, own: Partial<T>): T {

    return Object.assign(Object.create(parent) as T, own);      // Object.create() is typed `any`
}
