import { existsSync } from 'node:fs';
import * as Path from 'node:path';
import { pathToFileURL } from 'node:url';

import type { Server } from '@hapi/hapi';

import type { Json } from '../json';
import type { OpenApiOptions } from '../types';


/** Loads the user's module, CommonJS or ESM. */
export async function loadApp(file: string): Promise<{ server: Server; options: OpenApiOptions }> {

    const path = Path.resolve(file);

    if (!existsSync(path)) {
        throw new Error(`There is no file ${file}`);
    }

    // CommonJS exports arrive as the default, and hold a default of their own if they were compiled from ESM

    const namespace = await import(pathToFileURL(path).href) as Json;
    const exported: Json = { ...namespace, ...Object(namespace.default) as Json };      // Both are typed `any`

    const given = exported.createServer ?? exported.default;
    const server: unknown = await (typeof given === 'function' ? (given as () => unknown)() : given);       // Any function may be called so

    if (!isServer(server)) {
        throw new Error(`${file} must export a hapi server, or a function that gives one, as default or as createServer`);
    }

    return { server, options: exported.openapiOptions ?? {} };
}


function isServer(value: unknown): value is Server {

    return value instanceof Object && 'initialize' in value && 'realm' in value;
}
