import type { Request } from '@hapi/hapi';

import type { Api } from '../api';
import type { Version } from '../versions';
import { type Source, sourcesOf } from './sources';
import type { Fault, Reading } from './values';


/** What a request asked for. */
export interface Asked {
    version: Version | undefined;
    descriptor: string;

    /** How many registrations were asked. */
    count: number;

    fault: Fault | undefined;

    /** The status for an unsupported version, from the registration that found it. */
    status: number;
}


interface Question {
    readonly source: Source;
    readonly descriptor: string;
    readonly count: number;
    readonly status: number;
}


/** Asks the sources of all of an API's registrations, in order. */
export class Reader {

    readonly sources: readonly Source[];

    /** The `Vary` of a negotiated response. */
    readonly vary: string;

    readonly #api: Api;
    readonly #questions: readonly Question[];

    constructor(api: Api) {

        this.#api = api;
        this.#questions = api.registrations.flatMap((settings, index) => {

            const { descriptor, invalidVersionErrorCode: status } = settings;
            return sourcesOf(api, settings).map((source) => ({ source, descriptor: descriptor ?? source.name, count: index + 1, status }));
        });

        this.sources = this.#questions.map(({ source }) => source);
        this.vary = [...new Set(this.sources.flatMap(({ vary }) => vary))].join();
    }

    /** What is known before any source is asked: the URL's version, or none. */
    start(version: Version | undefined): Asked {

        return { version, descriptor: version ? 'path' : 'default', count: 0, fault: undefined, status: this.#api.settings.invalidVersionErrorCode };
    }

    /** Completes `asked`. Makes a promise only if `getVersion` returns one. */
    read(request: Request, asked: Asked, questions = this.#questions): Asked | Promise<Asked> {

        let done = 0;

        for (const question of questions) {
            const reading = question.source.read(request);
            ++done;

            if (reading instanceof Promise) {
                const remaining = questions.slice(done);
                return reading.then((late) => (this.#settles(asked, question, late) ? asked : this.read(request, asked, remaining)));
            }

            if (this.#settles(asked, question, reading)) {
                return asked;
            }
        }

        asked.count = this.#api.registrations.length;
        return asked;
    }

    #settles(asked: Asked, question: Question, reading: Reading): boolean {

        if (reading === undefined) {
            return false;
        }

        asked.count = question.count;

        if (typeof reading === 'string') {
            asked.fault = reading;
            asked.status = question.status;
            return reading !== 'doubtful';
        }

        if (!asked.version) {
            asked.version = reading;
            asked.descriptor = question.descriptor;
        }
        else if (asked.version !== reading) {
            asked.fault = 'ambiguous';
            return true;
        }

        return !this.#api.settings.strict;
    }
}
