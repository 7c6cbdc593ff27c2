import { withFlag } from '../../joi/draft';
import { flagsOf } from '../../joi/schema';
import type { FieldKind } from './kind';


export const renamed: FieldKind = {

    applies: ({ name, olderName }) => name !== olderName,

    older(key, { name, olderName, was }): void {

        key.name = olderName;

        if (key.schema && !was && flagsOf(key.schema).label === name) {
            key.schema = withFlag(key.schema, 'label', olderName);
        }
    },

    up(key, { olderName }): void {

        key.from = olderName;
    },

    down(key, { olderName }): void {

        key.to = olderName;
    }
};
