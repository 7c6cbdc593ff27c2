import { createRequire } from 'node:module';
import * as Path from 'node:path';


/** Loads a package from bench/peers. None of them has types. */
export const peer = createRequire(Path.join(__dirname, '../../bench/peers/package.json')) as <T>(name: string) => T;
