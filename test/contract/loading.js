'use strict';

const Fs = require('node:fs');
const Net = require('node:net');
const Path = require('node:path');
const { once } = require('node:events');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { run } = require('../../src/openapi/contract/cli');
const { ACME, Hapi, build } = require('../support');
const { Project, hostOf, source, within } = require('../support/contract');


const { describe, it } = exports.lab = Lab.script();

const ROOT = Path.join(__dirname, '../..');

const SELF_START = 'If the module starts the server itself, export a function that builds and returns the server';

const starting = async function (onPreStart) {

    const server = await build(ACME, ['/v1/a']);

    server.ext('onPreStart', onPreStart);
    return server;
};


describe('start-up', { timeout: 60000 }, () => {

    it('is skipped by --no-init, which gives the same documents', async (flags) => {

        const project = Project.open(flags);
        const app = (onPreStart) => build({ ...ACME, fallback: true }, ['/v1/a'], {}, (server) => server.ext('onPreStart', onPreStart));
        const needy = () => app(() => Promise.reject(new Error('No database')));

        const failed = await project.run(needy(), 'update');

        expect(failed.status).to.equal(2);
        expect(failed.stderr).to.include(['Failed while initialising the server', 'No database', 'give --no-init']);

        expect((await project.run(needy(), 'check', '--no-init')).stdout).to.include('needed: npx hapi-apiv update server.js --no-init\n');
        expect(await project.run(needy(), 'update', '--no-init')).to.include({ status: 0 });
        expect(project.read('openapi/v2.json')).to.include('/v2/a');
        expect(await project.run(app(() => null), 'check')).to.include({ status: 0 });
    });

    it('says what it is waiting for, and gives up', async (flags) => {

        const project = Project.open(flags);
        const { status, stderr } = await project.run(starting(() => new Promise(() => null)), 'check', '--timeout', '4');

        expect(status).to.equal(2);
        expect(stderr.split('\n')).to.equal([
            'hapi-apiv: Still initialising the server (its caches and onPreStart). Waiting for up to 4 s.',
            'hapi-apiv: Gave up after 4 s of initialising the server (its caches and onPreStart).',
            'If start-up needs a database or another service, give --no-init. If it is only slow, give a longer --timeout.',
            ''
        ]);
    });

    it('gives up on a module that waits with a handle open', (flags) => {

        const project = Project.open(flags);
        const { status, stderr } = project.spawn(['check', project.write('server.mjs', 'await new Promise(() => setInterval(() => 0, 99))'), '--timeout', '1']);

        expect(status).to.equal(2);
        expect(stderr).to.include('Gave up after 1 s of loading server.mjs.\nIf it connects to a database');
    });

    it('names the step in which the app ended the process', async (flags) => {

        const project = Project.open(flags);
        const host = hostOf(['check', 'none.js']);

        project.write('none.js', '');

        const running = run(host);

        host.emit('exit');
        await running;

        expect(host.printed.stderr).to.startWith('hapi-apiv: The app ended, or stopped waiting, while loading none.js.\n').and.include(SELF_START);
    });

    it('never fails with an empty message, or with Node\'s own stack', async (flags) => {

        const project = Project.open(flags);
        const cyclic = new Error('Round');

        cyclic.cause = cyclic;

        for (const [error, text] of [
            [new AggregateError([new Error('ECONNREFUSED ::1'), new Error('ECONNREFUSED 127.0.0.1')], ''), '\n  ECONNREFUSED ::1\n  ECONNREFUSED 127.0.0.1\n'],
            [new Error('Cannot connect', { cause: Object.assign(new Error(''), { code: 'ETIMEDOUT' }) }), ': Cannot connect\n  ETIMEDOUT\n'],
            [new Error('Pool: full', { cause: new Error('full') }), ': Pool: full\nIf'],
            [new Error(' '), 'loading.js:'],
            [cyclic, ': Round\nIf'],
            [undefined, ': undefined was thrown'],
            [{ code: 7 }, ': { code: 7 } was thrown'],
            [await Fs.promises.readFile({}).catch((err) => err), 'The "path" argument']
        ]) {
            const { status, stderr } = await project.run(starting(() => Promise.reject(error)), 'check');

            expect(status).to.equal(2);
            expect(stderr).to.include(text).and.to.not.include('node:');
        }
    });
});


describe('an app that starts itself', { timeout: 60000 }, () => {

    it('is checked if it gives a server that has started', async (flags) => {

        const project = Project.open(flags);
        const server = await build(ACME, ['/v1/a']);

        await server.start();
        expect(await project.run(server, 'update').finally(() => server.stop())).to.include({ status: 0, stderr: '' });
    });

    it('gets the cure if its server is still starting, or is not set up yet', async (flags) => {

        const project = Project.open(flags);
        const early = await starting(() => new Promise(() => null));

        early.start();

        for (const [server, cause] of [[early, 'while it is in initializing phase'], [Hapi.server(), 'hapi-apiv is not registered on this server']]) {
            const { status, stderr } = await project.run(server, 'check');

            expect(status).to.equal(2);
            expect(stderr).to.include([cause, SELF_START]);
        }
    });

    it('gets the cure for its syntax, and no other than a bad change\'s own', async (flags) => {

        const project = Project.open(flags);

        const syntax = await within('check', project.write('a.cjs', 'throw new SyntaxError("Cannot use import statement outside a module");'));
        const change = await within('check', project.write('b.cjs', 'module.exports = () => { throw new Error(\'Invalid changes[0] "it": no\'); };'));

        const more = 'server.ext(\'onPreStart\', () => JSON.parse(\'{\'));';
        const later = await within('check', project.write('c.js', `${source({ more })}; module.exports = create;`));

        expect(later.stderr).to.include('--no-init').and.not.include('.mjs');
        expect([syntax.status, change.status]).to.equal([2, 2]);
        expect(syntax.stderr).to.include('name it .mjs').and.not.include('--no-init');
        expect(change.stderr).to.include('Invalid changes[0]').and.not.include('--no-init');
    });

    it('gets the cure if it exports nothing, or its port is taken', async (flags) => {

        const project = Project.open(flags);
        const taken = Net.createServer().listen(0, '127.0.0.1');

        await once(taken, 'listening');

        const more = `server.settings.port = ${taken.address().port};`;
        const silent = project.spawn(['check', project.write('a.js', `${source()}; create().then((server) => server.start());`)]);
        const refused = await within('check', project.write('b.js', `${source({ more })}; module.exports = () => create().then((server) => server.start());`));

        const crashing = hostOf(['--help']);
        const running = run(crashing);

        crashing.emit('uncaughtException', Object.assign(new Error('listen EADDRINUSE'), { syscall: 'listen' }));
        await running;
        taken.close();

        expect([silent.status, refused.status]).to.equal([2, 2]);
        expect(silent.stderr).to.include(['a.js must export a hapi server', SELF_START]);
        expect(refused.stderr).to.include(['EADDRINUSE', SELF_START]);
        expect(crashing.printed.stderr).to.include(['EADDRINUSE', SELF_START]);
    });
});


describe('a TypeScript entry', { timeout: 60000 }, () => {

    // An enum and an import with no extension, neither of which Node takes by itself

    const write = function (project, type) {

        project.write('package.json', JSON.stringify({ type }));
        project.write('app.cjs', `${source()}; module.exports = create;`);
        project.write('title.ts', 'export enum Title { Shop = "Shop" }');

        return project.write('server.ts', `
            import create from './app.cjs';
            import { Title } from './title';

            export const openapiOptions: object = { info: { title: Title.Shop } };
            export default create;`);
    };

    for (const type of ['commonjs', 'module']) {
        it(`loads through the app's tsx, in a package of type ${type}`, (flags) => {

            const project = Project.open(flags);

            Fs.mkdirSync('node_modules');
            Fs.symlinkSync(Path.join(ROOT, 'node_modules/tsx'), 'node_modules/tsx', 'junction');

            expect(project.spawn(['update', write(project, type)])).to.include({ status: 0, stderr: '' });
            expect(JSON.parse(project.read('openapi/v1.json')).info.title).to.equal('Shop');
        });
    }

    it('loads through Node\'s own support where that is enough, and gets the cure where it is not', (flags) => {

        const project = Project.open(flags);
        const refused = project.spawn(['update', write(project, 'module')]);

        expect(refused.status).to.equal(2);
        expect(refused.stderr).to.include(['Failed while loading server.ts', 'npm install --save-dev tsx']).and.to.not.include('node:internal');

        const plain = project.spawn(['update', project.write('plain.mts', 'import create from "./app.cjs"; export const createServer: unknown = create;')]);

        expect(plain.status).to.equal(process.features.typescript ? 0 : 2);
    });

    // The real tsx would stay in this process

    it('has the tsx that is nearest to it loaded first', async (flags) => {

        const project = Project.open(flags);
        const entry = 'module.exports = () => { throw new Error(`tsx is loaded: ${Object.keys(require.cache).some((path) => path.startsWith(require("path").join(__dirname, "node_modules")))}`); };';

        project.write('b/node_modules/tsx/index.js', '');

        expect((await within('check', project.write('a/server.cts', entry))).stderr).to.include('tsx is loaded: false');
        expect((await within('check', project.write('b/server.cts', entry))).stderr).to.include('tsx is loaded: true');
    });
});
