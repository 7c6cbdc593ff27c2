'use strict';

const { spawnSync } = require('node:child_process');
const Fs = require('node:fs');
const Os = require('node:os');
const Path = require('node:path');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const Apiv = require('../../src');
const { check, update } = require('../../src/openapi');
const { run } = require('../../src/openapi/contract/cli');
const Fixture = require('../fixtures/app');
const { ACME, Hapi, build, route } = require('../support');
const { hostOf, source, within } = require('../support/contract');


const { afterEach, beforeEach, describe, it } = exports.lab = Lab.script();

const ROOT = Path.join(__dirname, '../..');

let folder;
let dir;

beforeEach(() => {

    folder = Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-contract-'));
    dir = Path.join(folder, 'openapi');
});

afterEach(() => Fs.rmSync(folder, { recursive: true }));

const stored = () => Object.fromEntries(Fs.readdirSync(dir).map((name) => [name, Fs.readFileSync(Path.join(dir, name), 'latin1')]));

const app = (keys, options) => build({ ...ACME, stripVersion: true, ...options }, [route('/u', { response: { schema: Joi.object(keys) } }), '/blind']);

const write = function (name, text) {

    Fs.writeFileSync(Path.join(folder, name), text);
    return Path.join(folder, name);
};


describe('check and update', () => {

    it('write each version once, and then find nothing', async () => {

        const server = await app({ a: Joi.any() }, { validVersions: [1, 'a:b'] });
        const outdated = ['v1.json', 'a%3ab.json'].map((name) => Path.join(dir, name));

        expect(await check(server, { dir })).to.equal({ ok: false, outdated, differences: [], operations: 4, withoutResponseSchema: 2 });
        expect(Fs.existsSync(dir)).to.be.false();

        expect(await update(server, { dir })).to.include({ ok: true, outdated });
        expect(await check(server, { dir })).to.include({ ok: true, outdated: [] });
        expect((await check(server, { dir, by: 'header' })).ok).to.be.false();
    });

    it('write nothing while one harmful difference is not accepted', async () => {

        await update(await app({ a: Joi.any(), b: Joi.string().pattern(/a/) }), { dir });

        const before = stored();
        const server = await app({ b: Joi.string().pattern(/b/), c: Joi.any() });
        const { differences } = await check(server, { dir });
        const ids = differences.filter(({ isAccepted }) => !isAccepted).map(({ id }) => id);

        expect(differences.map(({ version, level }) => `${version} ${level}`)).to.equal(['v1', 'v2'].flatMap((version) => ['breaking', 'review', 'safe'].map((level) => `${version} ${level}`)));

        for (const left of ids) {
            expect((await update(server, { dir, accept: ids.filter((id) => id !== left) })).ok).to.be.false();
            expect(stored()).to.equal(before);
        }

        expect((await update(server, { dir, accept: ids })).ok).to.be.true();
        expect((await check(server, { dir })).ok).to.be.true();
        await expect(update(server, { dir, accept: ids.join() })).to.reject('"accept" must be a list of ids');
    });

    it('let a version go only if its file shows that it was retired, and leave other files alone', async () => {

        const without = await app({}, { validVersions: [2], defaultVersion: 2 });

        for (const [deprecation, level] of [[undefined, 'breaking'], [{ sunset: '2020-01-01' }, 'breaking'], [{ sunset: '2999-01-01', retire: true }, 'breaking'], [{ sunset: '2020-01-01', retire: true }, 'safe']]) {
            Fs.rmSync(dir, { recursive: true, force: true });
            await update(await app({}, deprecation && { deprecations: { 1: deprecation } }), { dir });
            write('openapi/settings.json', '[]');

            const { ok, differences } = await update(without, { dir });

            expect([ok, differences.map((each) => [each.version, each.level])]).to.equal([level === 'safe', [['v1', level]]]);
            expect(Object.keys(stored())).to.equal(['settings.json', ...ok ? [] : ['v1.json'], 'v2.json']);
        }
    });

    it('let a preview change and go', async () => {

        await update(await app({ a: Joi.any() }, { previews: [2] }), { dir });

        const levels = async (server) => (await check(server, { dir })).differences.map(({ version, level }) => `${version} ${level}`);

        expect(await levels(await app({}, { previews: [2] }))).to.equal(['v1 breaking', 'v2 safe']);
        expect(await levels(await app({ a: Joi.any() }, { validVersions: [1] }))).to.equal(['v2 safe']);
    });

    it('leave every file as it was if one cannot be written', async () => {

        await update(await app({}), { dir });

        const before = stored();
        const obstacle = Path.join(dir, `v2.json.${process.pid}.tmp`);

        Fs.mkdirSync(obstacle);
        await expect(update(await app({ a: Joi.any() }), { dir })).to.reject(/v2\.json/);
        Fs.rmdirSync(obstacle);

        expect(stored()).to.equal(before);
    });

    it('see routes that are added at start-up, in every API, and work on a started server', async (flags) => {

        const server = await build({ ...ACME, basePath: '/a' });

        await server.register({ plugin: Apiv, options: { basePath: '/b', validVersions: [2, 3], defaultVersion: 2 } });
        server.ext('onPreStart', () => server.route(route('/b/v3/u')));
        flags.onCleanup = () => server.stop();

        expect((await update(server, { dir })).operations).to.equal(1);
        expect(Object.keys(stored())).to.equal(['v1.json', 'v2.json', 'v3.json']);

        await server.start();
        expect((await check(server, { dir })).ok).to.be.true();

        await expect(check(await build({}))).to.reject('The app has no version to describe');
        await expect(update(Hapi.server())).to.reject('hapi-apiv is not registered on this server');
    });
});


describe('a stored document', () => {

    const FIXTURES = Path.join(__dirname, '../fixtures/openapi');

    it('that a release wrote still matches its app', async () => {

        const { ok, operations } = await check(await Fixture.create(Hapi, Apiv), { dir: FIXTURES, ...Fixture.openapiOptions });
        expect([ok, operations]).to.equal([true, 7]);
    });

    const storing = function (change) {

        Fs.cpSync(FIXTURES, dir, { recursive: true });
        write('openapi/v1.json', change(Fs.readFileSync(Path.join(FIXTURES, 'v1.json'), 'utf8')));
    };

    const reversed = (key, value) => (value instanceof Object && !Array.isArray(value) ? Object.fromEntries(Object.entries(value).reverse()) : value);

    Object.entries({
        'another formatter and key order': (text) => JSON.stringify(JSON.parse(text), reversed, '\t').replace(/[^\n -~\t]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`),
        'CRLF and a byte-order mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
        'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
        'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
        'UTF-16, big end first': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
        'UTF-16, big end first with no mark': (text) => Buffer.from(text, 'utf16le').swap16()
    }).forEach(([name, change]) => {

        it(`is up to date, and is left as it is, with ${name}`, async () => {

            storing(change);

            const server = await Fixture.create(Hapi, Apiv);
            const options = { dir, ...Fixture.openapiOptions };

            expect((await check(server, options)).ok).to.be.true();

            await update(server, options);                  // To today's format
            write('openapi/v1.json', change(Fs.readFileSync(Path.join(dir, 'v1.json'), 'utf8')));

            const before = stored();

            expect(await update(server, options)).to.include({ ok: true, outdated: [] });
            expect(stored()).to.equal(before);
        });
    });

    [
        ['it is not JSON', (text) => text.slice(0, 99)],
        ['it is not JSON', () => ''],
        ['it holds a merge conflict', (text) => text.replace('\n', '\n<<<<<<< ours\n=======\n>>>>>>> theirs\n')],
        ['it is neither UTF-8 nor UTF-16', (text) => Buffer.from(text, 'latin1')],
        ['it is nested more than 256 levels deep', () => '{"a":['.repeat(1e6)],
        ['it is not a file of at most 32 MB', () => Buffer.alloc(32 * 2 ** 20 + 1, ' ')],
        ['is not an OpenAPI 3.0 or 3.1 document', () => `["${'[\\"'.repeat(300)}"]`]
    ].forEach(([message, change]) => {

        it(`is refused by name, and never overwritten, if ${message}`, async () => {

            storing(change);

            const { size } = Fs.statSync(Path.join(dir, 'v1.json'));
            const err = await expect(update(await Fixture.create(Hapi, Apiv), { dir })).to.reject();

            expect(err.message).to.include(message).and.include(Path.join(dir, 'v1.json'));
            expect(Fs.statSync(Path.join(dir, 'v1.json')).size).to.equal(size);
        });
    });

    it('is refused if it is a folder, or its folder is a file', async () => {

        Fs.mkdirSync(Path.join(dir, 'v1.json'), { recursive: true });

        await expect(check(await app({}), { dir })).to.reject(/v1\.json: it is not a file/);
        await expect(check(await app({}), { dir: write('file', '') })).to.reject(/ENOTDIR/);
    });
});


describe('the command', { timeout: 60000 }, () => {

    const command = function (...args) {

        const { status, stdout, stderr } = spawnSync(process.execPath, [Path.join(ROOT, 'dist/openapi/bin.js'), ...args], { cwd: folder, encoding: 'utf8', timeout: 20000 });
        return { status, stdout, stderr };
    };

    it('fails for a rename until it is declared, and then the old versions have not moved', () => {

        const deploy = (options) => write('server.js', `${source(options)}; module.exports = create;`);

        deploy();
        expect([command('update', 'server.js').status, command('check', 'server.js').status]).to.equal([0, 0]);

        const released = stored();

        deploy({ field: 'bio', versions: '[1, 2, 3]' });

        const failed = command('check', 'server.js');

        expect(failed.status).to.equal(1);
        expect(failed.stdout).to.match(/^breaking \[\w{8}] v1, v2 PUT \/me\n {2}--> openapi.v1\.json, openapi.v2\.json\n {2}The schema "user": the field "summary" is gone\. /);
        expect(failed.stdout).to.include(['1. Declare a change', '2. Add a version', '3. Accept it', 'npx hapi-apiv update server.js --accept ']);
        expect(command('update', 'server.js')).to.include({ status: 1 });
        expect(stored()).to.equal(released);

        deploy({ field: 'bio', versions: '[1, 2, 3]', changes: '[{ version: 3, description: "bio", resource: User, fields: { bio: { renamedFrom: "summary" } } }]' });

        expect(command('check', 'server.js')).to.equal({
            status: 1,
            stdout: [
                `Out of date: ${Path.join('openapi', 'v3.json')}. If the folder is the right one, an update is all that is needed: npx hapi-apiv update server.js`,
                `There was no ${Path.join('openapi', 'v3.json')}, so nothing was compared for v3.`,
                '0 of 3 operations have no response schema.\n'
            ].join('\n'),
            stderr: ''
        });

        expect([command('update', 'server.js').status, command('check', 'server.js').status]).to.equal([0, 0]);
        expect(stored()).to.include(released);

        // Not only left alone: they are written anew just so

        Fs.rmSync(dir, { recursive: true });
        command('update', 'server.js');
        expect(stored()).to.include(released);
    });

    it('ends whatever the app leaves open, keeps its output out of the report, and never starts it', () => {

        const more = 'console.log("chatter"); setInterval(() => 0, 99); load("node:net").createServer().listen(0, "127.0.0.1"); server.ext("onPostStart", () => process.exit(9));';
        const { status, stdout, stderr } = command('update', write('server.mjs', `import { createRequire as make } from 'node:module'; const require = make(import.meta.url); ${source({ more })}; export default await create();`), '--format', 'json');

        expect([status, JSON.parse(stdout).ok, stderr]).to.equal([0, true, 'chatter\n']);
    });

    it('is exit 2, never 0, if the app ends, hangs or crashes', () => {

        for (const [code, message] of [['process.exit(0)', 'The app ended'], ['module.exports = () => new Promise(() => 0)', 'stopped waiting'], ['module.exports = () => new Promise(() => setTimeout(() => null.a))', 'TypeError']]) {
            const { status, stderr } = command('check', write('server.js', code));

            expect(status, code).to.equal(2);
            expect(stderr).to.include(message);
        }
    });

    it('loads a server or a function, as default or as createServer, with openapiOptions', async () => {

        for (const [index, exported] of [
            'module.exports = create', 'module.exports = create()', 'exports.createServer = create', 'Object.assign(exports, { createServer: create })', 'exports.__esModule = true; exports.default = create'
        ].entries()) {
            const title = `App ${index}`;
            const options = index % 2 ? `Object.assign(module.exports, { openapiOptions: { info: { title: '${title}' } } })` : `module.exports.openapiOptions = { info: { title: '${title}' } }`;
            const file = write(`${index}.js`, `${source()}; ${exported}; ${options}`);

            expect(command('update', file), exported).to.include({ status: 0, stderr: '' });
            expect((await within('check', file, '--dir', dir)).status).to.equal(0);
            expect(JSON.parse(stored()['v1.json']).info.title).to.equal(title);
        }
    });

    it('prints text, JSON or GitHub annotations, and takes what is accepted', async () => {

        const call = (name, file, ...args) => within(name, file, '--dir', dir, ...args);
        const serving = (name, options) => write(name, `${source({ versions: '[1]', ...options })}; module.exports = create;`);

        const first = serving('a.js', { more: 'server.route({ method: "GET", path: "/a,b", handler: () => null });' });
        const second = serving('b 2.js', { more: 'server.route({ method: "GET", path: "/c", handler: () => null });' });

        expect((await call('check', first, '--format', 'github')).stdout).to.startWith(`::error file=${Path.join(dir, 'v1.json')},title=Out of date::Run: npx hapi-apiv update ${first} --dir ${dir}\n`);
        expect((await call('update', first, '--format', 'github')).stdout).to.startWith('Updated');
        expect(await call('check', first)).to.equal({ status: 0, stdout: 'The documents are up to date.\n1 of 2 operations has no response schema.\n', stderr: '' });

        const [{ id }] = JSON.parse((await call('check', second, '--format=json')).stdout).differences;
        const { stdout } = await call('check', second, '--format', 'github');

        expect(stdout).to.startWith(`::error file=${Path.join(dir, 'v1.json')},title=breaking [${id}] v1 GET /v1/a%2Cb::The operation is gone.`).and.match(/^::notice .*::The operation is new\.$/m);
        expect(stdout).to.include(['1 difference moves a released version. There', `update "${second}" --dir ${dir} --accept ${id}\n`]);
        expect((await call('update', second, '--accept', 'other')).stdout).to.include('Nothing was written.');
        expect((await call('update', second, '--accept', `other,${id}`)).stdout).to.startWith(`breaking, accepted [${id}] v1 GET /v1/a,b\n`);

        write('openapi/v1.json', stored()['v1.json'].replace('"/v1/c"', '"/v1/\\u001b[2J\\n"').replace('"type": "number"', `"type": "number", "x-long": "${'x'.repeat(999)}"`));

        const text = (await call('check', second)).stdout;

        expect(text).to.include(['GET /v1/%1B[2J\n', 'x … x', '3 differences move']);
        expect(text.length).to.be.below(2000);
    });

    it('has a complete --help, and answers a wrong call with exit 2 and the cause', async () => {

        const help = await within('--help');

        expect(help.status).to.equal(0);
        expect(help.stdout).to.include(['check', 'update', '--dir', '--format', '--accept', '--base', '--strict', '--no-init', '--timeout', '--help', 'createServer', 'openapiOptions', 'Exit status']);

        const good = write('good.js', `${source()}; module.exports = create;`);

        for (const [args, message] of [
            [[], 'Give a command'], [['chek'], 'There is no command "chek"'], [['check'], 'Give the module'], [['check', good, 'more'], 'Unexpected argument "more"'],
            [['check', good, '--dri'], 'Unknown option \'--dri\'. See'], [['check', good, '--dir'], 'argument missing'], [['check', good, '--dir='], '--dir must name a folder'],
            [['check', good, '--format', 'xml'], '--format must be one of text, json, github'], [['check', good, '--accept', 'a'], '--accept is for update'],
            [['check', good, '--base='], '--base must name a git ref'], [['check', good, '--base', '--all'], 'Option \'--base\' argument is ambiguous. See'],
            [['check', good, '--timeout=0'], '--timeout must be'], [['check', good, '--timeout', 'long'], '--timeout must be'],
            [['check', 'none.js'], 'There is no file none.js'], [['check', write('empty.js', '')], 'must export a hapi server'], [['check', write('text.js', 'module.exports = () => "a"')], 'must export a hapi server'],
            [['check', write('half.js', 'module.exports = { initialize: 1 }')], 'must export a hapi server'],
            [['check', write('slip.js', 'null.a')], 'slip.js:1'], [['check', write('throws.js', 'module.exports = () => { throw "text" }')], '\'text\''],
            [['check', write('bad.js', `${source({ changes: '[{ version: 9, description: "a" }]' })}; module.exports = create;`)], 'changes[0] "a"']
        ]) {
            const { status, stdout, stderr } = await within(...args);

            expect([status, stdout], message).to.equal([2, '']);
            expect(stderr).to.startWith('hapi-apiv: ').and.include(message);
        }

        expect((await within('check', good)).stdout).to.include(`needed: npx hapi-apiv update ${good}\n`);
    });

    it('keeps exit 2 after a crash, and sets it if the process ends early', async () => {

        const [crashing, ending] = [hostOf(['--help']), hostOf(['--help'])];
        const running = [run(crashing), run(ending)];

        crashing.emit('uncaughtException', new Error('Crash'));
        ending.emit('exit');
        await Promise.all(running);

        expect(crashing.printed).to.equal({ status: 2, stdout: '', stderr: 'hapi-apiv: Crash\n' });
        expect(ending.exitCode).to.equal(2);
    });

    it('is what the package\'s bin runs', (flags) => {

        const Cli = require('../../src/openapi/contract/cli');

        const hosts = [];

        flags.onCleanup = () => Object.assign(Cli, { run });
        Cli.run = (host) => hosts.push(host);
        require('../../src/openapi/bin');

        expect(hosts).to.have.length(1);
        expect(hosts[0]).to.shallow.equal(process);
    });
});
