// A load tool would connect anew for each run. Runs here are only milliseconds long, so the connections stay open.

import { connect, type Socket } from 'node:net';


export interface Call {
    readonly path: string;

    /** A function gives each request its own. */
    readonly headers?: Record<string, string> | (() => Record<string, string>);

    /** JSON, which makes it a POST. */
    readonly payload?: string;

    readonly status?: number;
}


const CONNECTIONS = 10;


/** Sends requests on loopback, one at a time on each connection, and checks the status of every answer. */
export class Client {

    readonly #port: number;
    #sockets: Socket[] = [];
    #lastUsed = -Infinity;

    constructor(port: number) {

        this.#port = port;
    }

    async send(call: Call, amount: number): Promise<void> {

        if (performance.now() - this.#lastUsed > 3000) {            // The server drops a connection that idles for 5 s
            this.close();
            this.#sockets = Array.from({ length: CONNECTIONS }, () => connect({ host: '127.0.0.1', port: this.#port, noDelay: true }).setEncoding('latin1'));
        }

        await Promise.all(this.#sockets.map((socket) => repeat(socket, call, amount / CONNECTIONS)));
        this.#lastUsed = performance.now();
    }

    close(): void {

        this.#sockets.forEach((socket) => socket.destroy());
    }
}


function repeat(socket: Socket, { path, headers = {}, payload, status = 200 }: Call, times: number): Promise<void> {

    const body = payload === undefined ? {} : { 'content-type': 'application/json', 'content-length': payload.length };

    const format = (fields: object): string => {

        const lines = Object.entries({ host: 'localhost', ...fields, ...body }).map((field) => `${field.join(': ')}\r\n`);
        return `${payload === undefined ? 'GET' : 'POST'} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${payload ?? ''}`;
    };

    const fixed = format(headers);
    const ask = (): boolean => socket.write(typeof headers === 'function' ? format(headers()) : fixed);

    return new Promise((resolve, reject) => {

        let response = '';

        socket.removeAllListeners('data').on('data', (chunk) => {

            response += chunk;

            if (!response.startsWith(`HTTP/1.1 ${status}`)) {
                reject(new Error(`${path} answered ${response}`));
            }
            else if (response.endsWith('}')) {                      // Every body is one JSON object, short enough for one read
                response = '';
                (--times > 0 ? ask : resolve)();
            }
        });

        ask();
    });
}
