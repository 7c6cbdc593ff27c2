import { withFlag } from '../../joi/draft';
import { flagsOf, type Schema } from '../../joi/schema';
import type { FieldKind } from './kind';


export const was: FieldKind = {

    applies: (field) => field.was !== undefined,
    reshapes: true,

    older(key, field, undoing): void {

        const given = field.was as Schema;          // The kind applies
        const stated = flagsOf(given).presence;
        const presence = stated ?? (key.schema && flagsOf(key.schema).presence);

        key.schema = withFlag(undoing.bring(given), 'presence', presence);
        key.cover = undoing.cover({ given, hasNewerDefault: false, ...stated && { statesPresence: true } });
    }
};
