// hapi orders a route's own extensions among the server's by a private counter, `_core.extensionsSeq`, which it reads
// as each is added. No public option places one between two others. Guarded by test/hapi/assumptions.js.

import type { Lifecycle, RequestRoute, Server } from '@hapi/hapi';


interface Core {
    extensionsSeq: number;
}


export class ExtensionOrder {

    /** False on a hapi without the counter, where an extension simply comes after those added before it. */
    readonly isSupported: boolean;

    readonly #core: Core;

    /** The counter's true value, while it is set back. */
    #saved: number | undefined;

    constructor(server: Server & { _core?: Partial<Core> }) {

        const core = server._core;              // eslint-disable-line no-restricted-syntax -- see above

        this.isSupported = Number.isInteger(core?.extensionsSeq);
        this.#core = this.isSupported ? core as Core : { extensionsSeq: 0 };        // Just checked
    }

    /** Whether the server has request or server extensions beside those of `routes`, which must be all its routes. */
    hasOthersThan(routes: readonly RequestRoute[]): boolean {

        return this.#core.extensionsSeq > routes.reduce((sum, route) => sum + countExtensions(route), 0);
    }

    /** Keeps positions free, right after everything added so far, for the extensions of a route's aliases. */
    reserve(route: RequestRoute): number {

        this.resume();

        const position = this.#core.extensionsSeq;
        this.#core.extensionsSeq += countExtensions(route);
        return position;
    }

    /** The extensions that are added from now until `resume()` are ordered as if added at `position`. */
    rewind(position: number): void {

        this.#saved = this.#core.extensionsSeq;
        this.#core.extensionsSeq = position;
    }

    /** Adds an extension before all others, in the routes that are added from now on. */
    addFirst(server: Server, point: 'onPreHandler' | 'onPreResponse', method: Lifecycle.Method): void {

        this.rewind(-1);
        server.ext(point, method);
        this.resume();
    }

    resume(): void {

        this.#core.extensionsSeq = this.#saved ?? this.#core.extensionsSeq;
        this.#saved = undefined;
    }
}


export function countExtensions(route: RequestRoute): number {

    return Object.values({ ...route.settings.ext }).flat().flatMap((event) => event?.method).length;
}
