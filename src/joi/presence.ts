import { branchesOf, conditionalBranchesOf, flagsOf, keyAt, type Preferences, preferencesOf, presenceOf, type Schema } from './schema';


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

    const branches = asksBranches(schema) ? conditionalBranchesOf(schema) : branchesOf(schema.$_terms.whens);
    return flagsOf(schema).presence === 'required' || branches.some(statesRequired);
}


/** Whether joi hands an absent value to a branch, as it does for a `conditional` that has an `otherwise`. */
export function asksBranches(schema: Schema): boolean {

    const { presence, _endedSwitch } = flagsOf(schema);
    return presence === undefined && _endedSwitch === true;
}
