'use strict';

// The package as a user gets it, installed in a fresh folder outside the checkout

const { execFileSync } = require('node:child_process');
const Fs = require('node:fs');
const Os = require('node:os');
const Path = require('node:path');
const { pathToFileURL } = require('node:url');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Package = require('../../package.json');


const { after, before, describe, it } = exports.lab = Lab.script();

const ROOT = Path.join(__dirname, '../..');

const run = function (cwd, command, ...args) {

    try {
        return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
    }
    catch (err) {
        throw new Error(`${err.message}\n${err.stdout}`);
    }
};

const tool = (name) => Path.join(ROOT, 'node_modules/.bin', name);

const LOADERS = {
    'require.cjs': 'const Apiv = require("hapi-apiv");',
    'require-named.cjs': 'const { plugin: Apiv } = require("hapi-apiv");',
    'default.mjs': 'import Apiv from "hapi-apiv";',
    'namespace.mjs': 'import * as Apiv from "hapi-apiv";',
    'named.mjs': 'import { plugin as Apiv } from "hapi-apiv";'
};

const APP = `
    import('@hapi/hapi').then(async ({ default: Hapi }) => {
        await Hapi.server().register(Apiv);

        const server = Hapi.server({ host: '127.0.0.1' });
        await server.register({ plugin: Apiv, options: { validVersions: [1, 2], defaultVersion: 1 } });
        server.routev({ version: 2, method: 'GET', path: '/u', handler: (request) => request.path });

        await server.start();
        const res = await fetch(server.info.uri + '/u', { headers: { 'api-version': '2' } });
        console.log(await res.text(), server.registrations.apiv.version);
        await server.stop();
    });`;

const SERVERS = {
    'server.cjs': 'const Hapi = require("@hapi/hapi"), Apiv = require("hapi-apiv"), { openapi } = require("hapi-apiv/openapi"); module.exports = create;',
    'server.mjs': 'import Hapi from "@hapi/hapi"; import Apiv from "hapi-apiv"; import { openapi } from "hapi-apiv/openapi"; export { create as createServer };'
};

const SERVER = `
    async function create() {
        const server = Hapi.server();
        await server.register(Apiv);
        server.route({ method: 'GET', path: '/u', handler: () => null });
        setInterval(() => openapi(server, 1), 1000);
        return openapi(server, 1).paths['/api/v1/u'] && server;
    }`;


describe('the package', { timeout: 0 }, () => {

    const temporary = Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-package-'));
    const tarball = Path.join(temporary, `hapi-apiv-${Package.version}.tgz`);

    before(() => run(ROOT, 'npm', 'pack', '--pack-destination', temporary), { timeout: 0 });
    after(() => Fs.rmSync(temporary, { recursive: true }), { timeout: 0 });

    const install = function (...specs) {

        const folder = Fs.mkdtempSync(Path.join(temporary, 'app-'));

        Fs.writeFileSync(Path.join(folder, 'package.json'), '{}');
        run(folder, 'npm', 'install', '--no-audit', '--no-fund', ...specs);
        return folder;
    };

    it('holds only the build, types, README and licence', () => {

        const built = Fs.readdirSync(Path.join(ROOT, 'src'), { recursive: true })
            .filter((name) => /\.m?ts$/.test(name))
            .flatMap((name) => ['.$1js', '.d.$1ts'].map((extension) => `dist/${name.replace(/\.(m?)ts$/, extension)}`));

        const files = run(ROOT, 'tar', '-tzf', tarball).trim().split('\n').map((name) => name.replace('package/', ''));
        expect(files.sort()).to.equal([...built, 'LICENSE', 'README.md', 'package.json'].sort());
    });

    it('passes publint and @arethetypeswrong/cli', () => {

        expect(run(ROOT, tool('publint'), 'run', tarball, '--strict')).to.not.match(/Errors|Warnings/);
        expect(run(ROOT, tool('attw'), tarball, '--no-definitely-typed')).to.include('No problems found');
    });

    for (const [name, ...specs] of [['the tarball', tarball, '@hapi/hapi@21'], ['the tarball beside hapi 20', tarball, '@hapi/hapi@20'], ['a git URL', `git+${pathToFileURL(ROOT)}`]]) {
        it(`serves a versioned request from ${name}, loaded in every way, and runs the command`, () => {

            const folder = install(...specs);

            for (const [file, loader] of Object.entries(LOADERS)) {
                Fs.writeFileSync(Path.join(folder, file), loader + APP);
                expect(run(folder, process.execPath, file), file).to.equal(`/v2/u ${Package.version}\n`);
            }

            for (const [file, loader] of Object.entries(SERVERS)) {
                Fs.writeFileSync(Path.join(folder, file), loader + SERVER);

                const command = (verb) => run(folder, 'npx', '--no', '--', 'hapi-apiv', verb, file, '--dir', `${file}.d`);

                expect(() => command('check')).to.throw(/an update is all that is needed/);
                expect(command('update')).to.startWith('Updated');
                expect(command('check')).to.startWith('The documents are up to date.');
            }

            const loaded = run(folder, process.execPath, '-p', 'require("hapi-apiv"); Object.keys(require.cache).filter((path) => /hapi-apiv.dist|semver/.test(path)).join()');
            expect(loaded).to.include('dispatcher.js').and.to.not.match(/openapi|semver/);

            const ranges = '{ plugin: require("hapi-apiv"), options: { versionMatch: "semver", validVersions: ["1.0.0"], requireVersion: true } }';
            expect(run(folder, process.execPath, '-e', `require("@hapi/hapi").server().register(${ranges}).then(() => console.log("registered"))`)).to.equal('registered\n');
        });
    }

    it('compiles in a strict TypeScript consumer, as CommonJS with joi 17 and as ESM with joi 18', () => {

        for (const [kind, joi] of [['c', 'joi@17'], ['m', 'joi@18']]) {
            const folder = install(tarball, '@hapi/hapi@21', '@types/node@20', joi);

            Fs.copyFileSync(Path.join(__dirname, 'consumer.ts'), Path.join(folder, `app.${kind}ts`));
            run(folder, tool('tsc'), '--strict', '--exactOptionalPropertyTypes', '--module', 'node16', '--target', 'es2022', `app.${kind}ts`);

            expect(run(folder, process.execPath, `app.${kind}js`)).to.equal('1,2 getU 0 {"version":2,"descriptor":"header"}\n'.repeat(3));
        }
    });
});
