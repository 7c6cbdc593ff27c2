'use strict';

// Runs each js, ts and diff block of the README and docs, and then the curl lines of the console block after it

const Fs = require('node:fs');
const Http = require('node:http');
const Path = require('node:path');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');
const Typescript = require('typescript');

const Apiv = require('../../src');
const Openapi = require('../../src/openapi');
const { Hapi, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const ROOT = Path.join(__dirname, '../..');
const PAGES = ['README.md', 'CONTRIBUTING.md', ...Fs.readdirSync(Path.join(ROOT, 'docs')).map((name) => `docs/${name}`)];

const AsyncFunction = (async () => {}).constructor;

const read = (page) => Fs.readFileSync(Path.join(ROOT, page), 'utf8');

// What the pages say that their examples leave out

const GIVEN = {
    Joi,
    handler: (request) => ({ route: request.route.path, version: request.pre.apiVersion }),
    echo: (request) => ({ got: request.payload }),
    versions: { validVersions: [1, 2, 3], defaultVersion: 1, stripVersion: true }
};


// Returns the block's server, started on a free port

const run = async function (language, text, flags) {

    const source = language === 'diff' ? text.replace(/^-.*\n/gm, '').replace(/^[+ ]/gm, '') : text;
    const code = Typescript.transpile(source, { module: 'commonjs', target: 'es2022', esModuleInterop: true });

    let server;
    const create = (options) => (server = Hapi.server({ ...options, host: '127.0.0.1', port: 0 }));
    const load = (name) => ({ 'hapi-apiv': Apiv, 'hapi-apiv/openapi': Openapi, '@hapi/hapi': { server: create } })[name] ?? require(name);

    flags.onCleanup = () => server.stop();

    await new AsyncFunction('require', 'exports', 'server', 'Apiv', ...Object.keys(GIVEN), `{ ${code} }`)(load, {}, create(), Apiv, ...Object.values(GIVEN));
    await server.start();
    return server;
};


const check = async function (port, exchange) {

    const [command, ...expected] = exchange.trim().split('\n');
    const [, showsHead, path] = command.match(/^curl (-i )?'?localhost:3000([^\s']+)/);
    const headers = Object.fromEntries([...command.matchAll(/-H '(.+?): (.+?)'/g)].map((match) => match.slice(1)));

    const [, body] = command.match(/--json '(.+)'/) ?? [];
    const [, method = body ? 'POST' : 'GET'] = command.match(/-X (\w+)/) ?? [];

    const res = await wire(port, path, { method, headers, body });

    if (showsHead) {
        const head = [`HTTP/1.1 ${res.statusCode} ${Http.STATUS_CODES[res.statusCode]}`, ...Object.entries(res.headers).map((header) => header.join(': '))];
        expect(head, command).to.include(expected);
    }
    else {
        expect([JSON.stringify(res.result)], command).to.equal(expected);
    }
};


for (const page of PAGES) {
    describe(page, () => {

        const text = read(page);
        const blocks = [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)];

        for (const [position, { 1: language, 2: source, index }] of blocks.entries()) {
            if (['js', 'ts', 'diff'].includes(language)) {
                it(`has a true example at line ${text.slice(0, index).split('\n').length}`, async (flags) => {

                    const [, kind, transcript] = blocks[position + 1];
                    expect(kind).to.equal('console');

                    const server = await run(language, source, flags);

                    for (const exchange of transcript.split(/^\$ /m).slice(1)) {
                        await check(server.info.port, exchange);
                    }
                });
            }
        }

        it('links to files and headings that exist', () => {

            const links = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];

            for (const [link, file, anchor] of links) {
                const target = read(file ? Path.join(Path.dirname(page), file) : page);
                const anchors = [...target.matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-'));

                expect([undefined, ...anchors], link).to.include([anchor]);
            }
        });
    });
}
