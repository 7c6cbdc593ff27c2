import type { Field } from '../../model/changes';
import { added } from './added';
import { fill } from './fill';
import { from } from './from';
import { functions } from './functions';
import type { FieldKind } from './kind';
import { removed } from './removed';
import { renamed } from './renamed';
import { values } from './values';
import { was } from './was';


// In the order in which a response meets them. So does the older schema, and a request meets them the other way round.
// A move is a rename between the two steps in moved-schema.ts and moved-value.ts.

const KINDS: readonly FieldKind[] = [removed, was, values, functions, from, fill, renamed, added];


export function kindsOf(field: Field): FieldKind[] {

    return KINDS.filter((kind) => kind.applies(field));
}
