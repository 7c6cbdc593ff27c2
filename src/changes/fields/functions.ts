import { callDown, callUp } from '../values/functions';
import type { FieldKind } from './kind';


/** A field's own `up` and `down`. */
export const functions: FieldKind = {

    applies: ({ up, down }) => Boolean(up ?? down),
    reshapes: true,

    older(key, { up, down, was, removed }, undoing): void {

        if (undoing.isRequest ? up : down) {
            key.cover = undoing.cover({ isConverted: true, hasNewerDefault: !(was ?? removed) });
        }
    },

    up(key, { name, up }, { conversion }): void {

        if (up) {
            key.converts.push(callUp(conversion, `up of "${name}"`, (value) => up(value)));
        }
    },

    down(key, { name, down }, { conversion }): void {

        if (down) {
            key.converts.push(callDown(conversion, `down of "${name}"`, (value) => down(value)));
        }
    }
};
