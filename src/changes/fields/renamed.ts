import { withFlag } from '../../joi/draft';
import { flagsOf } from '../../joi/schema';
import type { FieldKind } from './kind';


export const renamed: FieldKind = {

    applies: ({ name, olderName }) => name !== olderName,

    older(key, { name, olderName, path, olderPath, was }): void {

        key.name = olderName;

        if (key.schema && !was && [name, path.at(-1)].includes(String(flagsOf(key.schema).label))) {
            key.schema = withFlag(key.schema, 'label', olderPath.at(-1));
        }
    },

    up(key, { olderName }): void {

        key.from = olderName;
    },

    down(key, { olderName }): void {

        key.to = olderName;
    }
};
