import { branchesOf, flagsOf, keyAt, type Preferences, preferencesOf, presenceOf, type Schema } from './schema';


/** Whether an object schema requires a key: by itself, under some `when`, or not at all. `preferences` hold around it. */
export function requires(object: Schema, name: string, preferences: Preferences): 'always' | 'sometimes' | 'never' {

    const own = keyAt(object, [name]);
    const hasWhens = Boolean(own?.$_terms.whens ?? object.$_terms.whens);

    if (own && !hasWhens && presenceOf(own, preferencesOf(object, preferences)) === 'required') {
        return 'always';
    }

    return mayRequire(object, name, preferences) ? 'sometimes' : 'never';
}


function mayRequire(object: Schema, name: string, preferences: Preferences): boolean {

    const own = keyAt(object, [name]);
    const inside = preferencesOf(object, preferences);

    if (own && (presenceOf(own, inside) === 'required' || statesRequired(own))) {
        return true;
    }

    // A branch that says nothing of presence leaves the key its own

    const ofBranch = own ? { ...inside, presence: 'optional' } : inside;
    return branchesOf(object.$_terms.whens).some((branch) => mayRequire(branch, name, ofBranch));
}


export function statesRequired(schema: Schema): boolean {

    return flagsOf(schema).presence === 'required' || branchesOf(schema.$_terms.whens).some(statesRequired);
}
