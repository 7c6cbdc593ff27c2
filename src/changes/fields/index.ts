import type { Field } from '../../model/changes';
import { added } from './added';
import { fill } from './fill';
import { functions } from './functions';
import type { FieldKind } from './kind';
import { removed } from './removed';
import { renamed } from './renamed';
import { was } from './was';


// In the order in which a response meets them. So does the older schema, and a request meets them the other way round.

const KINDS: readonly FieldKind[] = [removed, was, functions, fill, renamed, added];


export function kindsOf(field: Field): FieldKind[] {

    return KINDS.filter((kind) => kind.applies(field));
}
