'use strict';

// A pull request's life, with real git

const Fs = require('node:fs');
const Path = require('node:path');
const { pathToFileURL } = require('node:url');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const { check, update } = require('../../src/openapi');
const { build, route } = require('../support');
const { Project } = require('../support/contract');


const { describe, it } = exports.lab = Lab.script();

const BASE = ['--base', 'main'];

// Its one response has these fields

const app = function (fields, options) {

    const schema = Joi.object(Object.fromEntries([...fields].map((name) => [name, Joi.string()])));
    return build({ validVersions: [1], defaultVersion: 1, stripVersion: true, ...options }, [route('/me', { response: { schema } })]);
};

// `main` has released the fields a and b, and the branch `work` is checked out

const released = async function (flags, { dir = 'openapi', options } = {}) {

    const project = Project.open(flags);

    project.git('init', '--initial-branch', 'main');
    await update(await app('ab', options), { dir });
    project.commit();
    project.git('switch', '--create', 'work');

    return project;
};

const regenerate = async function (server, dir = 'openapi') {

    Fs.rmSync(dir, { recursive: true });
    await update(server, { dir });
};

const merge = function (project, from, into) {

    project.commit();
    project.git('switch', into);
    project.git('merge', '--no-edit', from);
};

const acceptedLines = (project) => project.read('openapi/accepted.txt').split('\n').filter((line) => /^\w{8} /.test(line));

const open = async (server, options) => (await check(server, { base: 'main', ...options })).differences.filter(({ isAccepted }) => !isAccepted);


describe('--base', () => {

    it('passes an unchanged app', async (flags) => {

        const project = await released(flags);
        const stdout = 'The documents are up to date.\n0 of 1 operations have no response schema.\n';

        expect(await project.run(app('ab'), 'check', ...BASE)).to.equal({ status: 0, stdout, stderr: '' });
    });

    it('sees a break through regenerated files, committed or not', async (flags) => {

        const project = await released(flags);
        const broken = await app('a');

        await regenerate(broken);
        expect((await check(broken)).ok).to.be.true();
        expect(await check(broken, { base: 'main' })).to.include({ ok: false, outdated: [] });

        project.commit();

        const { status, stdout } = await project.run(broken, 'check', ...BASE);

        expect(status).to.equal(1);
        expect(stdout).to.include(['the field "b" is gone', 'npx hapi-apiv update server.js --base main --accept ']);
        expect((await update(broken, { base: 'main' })).ok).to.be.false();

        // The command that it prints is the cure

        const accepted = await project.run(broken, 'update', .../update server\.js (.*)/.exec(stdout)[1].split(' '));

        expect(accepted.stdout).to.include('Updated accepted.txt, which lists what was accepted.');
        expect((await check(broken, { base: 'main' })).ok).to.be.true();
    });

    it('sees a break when the files are deleted, and a version that went with its file', async (flags) => {

        const project = await released(flags, { options: { validVersions: [1, 2], defaultVersion: 2 } });

        Fs.rmSync('openapi', { recursive: true });
        project.commit();

        expect((await open(await app('a', { validVersions: [1, 2], defaultVersion: 2 }))).map(({ version }) => version)).to.equal(['v1', 'v2']);

        const without = await app('ab', { validVersions: [2], defaultVersion: 2 });

        await update(without);

        const { ok, outdated, differences } = await check(without, { base: 'main' });

        expect([ok, outdated]).to.equal([false, []]);
        expect(differences.map(({ version, level, message }) => `${version} ${level} ${message}`).join()).to.startWith('v1 breaking The version is gone');
        expect((await update(without, { base: 'main', accept: ['all'] })).ok).to.be.true();
        expect((await check(without, { base: 'main' })).ok).to.be.true();
    });

    it('still wants the working files up to date', async (flags) => {

        const project = await released(flags);

        expect(await project.run(app('abc'), 'check', ...BASE)).to.include({ status: 1 });
        expect(await project.run(app('abc'), 'update', ...BASE)).to.include({ status: 0 });
        expect(await project.run(app('abc'), 'check', ...BASE)).to.include({ status: 0 });

        // What the branch itself added was never released

        expect(await project.run(app('ab'), 'update', ...BASE)).to.include({ status: 0 });
        expect(project.git('status', '--porcelain')).to.equal('');
    });

    it('lets a version that the base lacks change and go freely, and says that it was not compared', async (flags) => {

        const project = await released(flags);

        const withNew = async (fields) => {

            const server = await app('ab', { validVersions: [1, 2] });
            const schema = Joi.object(Object.fromEntries([...fields].map((name) => [name, Joi.string()])));

            server.routev({ version: 2, ...route('/new', { response: { schema } }) });
            return server;
        };

        await update(await withNew('xy'));
        project.commit();

        expect((await update(await withNew('x'))).ok).to.be.false();
        expect((await update(await withNew('x'), { base: 'main' })).ok).to.be.true();

        const { status, stdout } = await project.run(withNew('x'), 'check', ...BASE);

        expect(status).to.equal(0);
        expect(stdout).to.include(`The base has no ${Path.join('openapi', 'v2.json')}, so nothing was compared for v2.`);
        expect(await update(await app('ab'), { base: 'main' })).to.include({ ok: true, differences: [] });
        expect(Object.keys(project.stored())).to.equal(['v1.json']);
    });

    it('passes an accepted break, but not another in the same branch', async (flags) => {

        const project = await released(flags);
        const [{ id }] = (await check(await app('a'))).differences;

        expect(await project.run(app('a'), 'update', '--accept', id)).to.include({ status: 0 });
        expect(acceptedLines(project)).to.equal([`${id} breaking v1 GET /v1/me: The 200 response: the field "b" is gone. A client that reads it will not find it.`]);
        project.commit();

        const passed = await project.run(app('a'), 'check', ...BASE);

        expect(passed.status).to.equal(0);
        expect(passed.stdout).to.startWith(`breaking, accepted [${id}]`);

        // It is not listed twice, and needs no flag again

        expect((await update(await app('a'), { base: 'main', accept: [id] })).ok).to.be.true();
        expect((await project.run(app('ac'), 'check', ...BASE)).stdout).to.include('Each difference is safe or accepted, so').and.to.not.include('No client is harmed');
        expect((await update(await app('ac'), { base: 'main' })).ok).to.be.true();
        expect(acceptedLines(project)).to.have.length(1);

        const { status, stdout } = await project.run(app(''), 'check', ...BASE);

        expect(status).to.equal(1);
        expect(stdout).to.include('1 difference moves').and.to.not.include(`--accept ${id}`);
    });

    // `main` accepted the loss of b, and then got it back

    const acceptedOnce = async function (flags) {

        const project = await released(flags);

        await update(await app('a'), { accept: ['all'] });
        await update(await app('ab'));
        merge(project, 'work', 'main');
        project.git('switch', 'work');

        return project;
    };

    it('does not let an old acceptance cover the same break again, however its line is saved', async (flags) => {

        const project = await acceptedOnce(flags);
        const [broken, text] = [await app('a'), project.read('openapi/accepted.txt')];

        expect((await update(broken)).ok).to.be.false();

        await regenerate(broken);

        for (const saved of [text, `\ufeff${text.replaceAll('\n', '\r\n')}`, `\n\n${text.replace('is gone', 'went')}A note\n`]) {
            project.write('openapi/accepted.txt', saved);
            expect(await open(broken)).to.have.length(1);
        }

        await update(broken, { base: 'main', accept: ['all'] });

        expect(acceptedLines(project)).to.have.length(2);
        expect((await check(broken, { base: 'main' })).ok).to.be.true();
    });

    it('takes an acceptance in a branch that has cleared the old ones', async (flags) => {

        await acceptedOnce(flags);
        Fs.rmSync('openapi/accepted.txt');

        expect((await update(await app('a'), { base: 'main', accept: ['all'] })).ok).to.be.true();
        expect((await check(await app('a'), { base: 'main' })).ok).to.be.true();
    });

    it('judges by the merge base when main has moved on, and by main once that is merged', async (flags) => {

        const project = await released(flags);

        project.git('switch', 'main');
        await update(await app('ac'), { accept: ['all'] });
        project.commit();
        project.git('switch', 'work');
        project.commit();

        expect(await check(await app('ab'), { base: 'main' })).to.include({ ok: true, differences: [] });

        // What main accepted is not this branch's acceptance

        expect(await open(await app('a'))).to.have.length(1);

        merge(project, 'main', 'work');

        expect(await check(await app('ac'), { base: 'main' })).to.include({ ok: true, differences: [] });
        expect(await open(await app('a'))).to.have.length(1);
    });

    it('refuses the merge conflict of two branches that each accepted a break, until both sides are kept', async (flags) => {

        const project = await released(flags);

        await update(await app('a'), { accept: ['all'] });
        project.commit();
        project.git('switch', 'main');
        await update(await app('b'), { accept: ['all'] });

        expect(() => merge(project, 'main', 'work')).to.throw();
        project.git('checkout', '--theirs', 'openapi/v1.json');

        const before = project.stored();
        const { status, stderr } = await project.run(app(''), 'update', ...BASE, '--accept', 'all');

        expect([status, project.stored()]).to.equal([2, before]);
        expect(stderr).to.include('accepted.txt: it holds a merge conflict. Keep the lines of both sides');

        project.write('openapi/accepted.txt', project.read('openapi/accepted.txt').replace(/^[<=>]{7}.*\n/gm, ''));
        project.commit();

        expect((await update(await app(''), { base: 'main' })).ok).to.be.true();
        expect((await check(await app(''), { base: 'main' })).ok).to.be.true();
    });

    it('finds a folder in a subdirectory, from anywhere, and in a hook', async (flags) => {

        const dir = 'packages/é [1]/:docs';
        const project = await released(flags, { dir });
        const broken = await app('a');

        await regenerate(broken, dir);
        expect(await open(broken, { dir })).to.have.length(1);

        process.chdir('packages');
        expect(await open(broken, { dir: 'é [1]/:docs' })).to.have.length(1);

        process.chdir(Path.dirname(project.folder));
        expect(await open(broken, { dir: Path.join(project.folder, dir) })).to.have.length(1);

        process.chdir(project.folder);
        Fs.rmSync('packages', { recursive: true });
        expect(await open(broken, { dir })).to.have.length(1);

        await update(broken, { dir });
        process.env.GIT_DIR = Path.join(project.folder, '.git');
        expect(await open(broken, { dir }).finally(() => delete process.env.GIT_DIR)).to.have.length(1);
    });

    it('finds a folder that has moved and left a link, before and after that is merged', async (flags) => {

        const project = await released(flags);

        await update(await app('a'), { dir: 'moved' });
        Fs.rmSync('openapi', { recursive: true });
        Fs.symlinkSync('moved', 'openapi');
        expect(await open(await app('a'))).to.have.length(1);

        project.commit();
        project.git('branch', '--force', 'main');
        expect(await open(await app('a'))).to.have.length(0);
        expect(await open(await app('b'))).to.have.length(1);
    });

    it('is exit 2 in a shallow clone, until the cure that it gives is taken', async (flags) => {

        const project = await released(flags);

        project.commit();
        project.git('switch', 'main');
        project.write('other', '');
        project.commit();

        project.git('clone', '--depth', '1', '--branch', 'work', String(pathToFileURL(project.folder)), 'clone');
        process.chdir('clone');

        const run = () => project.run(app('ab'), 'check', '--base', 'origin/main');
        const unknown = await run();

        expect(unknown.status).to.equal(2);
        expect(unknown.stderr).to.include(['git knows no commit "origin/main"', 'git remote set-branches origin "*"', 'git fetch --unshallow', 'fetch-depth: 0']);

        project.git('remote', 'set-branches', 'origin', '*');
        project.git('fetch', '--depth', '1');

        const apart = await run();

        expect(apart.status).to.equal(2);
        expect(apart.stderr).to.include(['no merge base of HEAD and "origin/main"', 'git fetch --unshallow', 'fetch-depth: 0']);

        project.git('fetch', '--unshallow');
        expect(await run()).to.include({ status: 0 });
    });

    it('takes any name of a commit, and never reads one as a flag or by a shell', async (flags) => {

        const project = await released(flags);
        const broken = await app('a');

        project.git('tag', '--annotate', 'release', '--message', 'A release');
        project.git('branch', 'a$(b);c');

        for (const base of ['release', 'HEAD', 'a$(b);c', project.git('rev-parse', '--short', 'main')]) {
            expect(await open(broken, { base }), base).to.have.length(1);
        }

        for (const base of ['mian', 'origin/', '--all', '--output=made', '-h', '^main', 'main..work', 'main; touch made', '$(touch made)', 'main:openapi', project.git('rev-parse', 'main^{tree}')]) {
            const { status, stderr } = await project.run(broken, 'check', `--base=${base}`);

            expect(status, base).to.equal(2);
            expect(stderr).to.include(JSON.stringify(base));
        }

        expect(project.git('status', '--porcelain')).to.equal('');
        await expect(check(broken, { base: 'a\0' })).to.reject(/^Cannot read openapi at the base "a\\u0000": .*null bytes/);
        await expect(check(broken, { base: '' })).to.reject('"base" must be a git ref');
        await expect(check(broken, { base: 1 })).to.reject('"base" must be a git ref');
    });

    it('is exit 2 with no repository, or no git', async (flags) => {

        const project = Project.open(flags);
        const { PATH } = process.env;

        project.write('.git', 'gitdir: nowhere');
        expect((await project.run(app('a'), 'check', ...BASE)).stderr).to.match(/^hapi-apiv: Cannot read openapi at the base "main": .*nowhere/);

        process.env.PATH = project.folder;

        const { status, stderr } = await project.run(app('a'), 'check', ...BASE).finally(() => Object.assign(process.env, { PATH }));

        expect(status).to.equal(2);
        expect(stderr).to.include('git is not installed, or not on PATH');
    });

    it('names a file of the base that it cannot read', async (flags) => {

        const project = await released(flags);
        const good = project.read('openapi/v1.json');

        for (const [name, text, cause] of [['v1.json', '{', 'it is not JSON'], ['v1.json/a', '', 'it is not a file'], ['v1.json', good.replace('"format": 2', '"format": 99'), 'format 99']]) {
            Fs.rmSync('openapi', { recursive: true });
            project.write(`openapi/${name}`, text);
            project.commit();
            await regenerate(await app('ab'));

            const { status, stderr } = await project.run(app('ab'), 'check', '--base', 'HEAD');

            expect(status).to.equal(2);
            expect(stderr).to.include([`v1.json at the base (${project.git('rev-parse', 'HEAD').slice(0, 8)})`, cause]);
        }
    });
});


describe('--strict', () => {

    const options = { validVersions: [1, 2, 3], previews: [3] };

    it('wants a safe difference accepted in the versions older than the newest', async (flags) => {

        const project = await released(flags, { options });
        const grown = await app('abc', options);

        expect((await open(grown, { strict: true })).map(({ version, level }) => `${version} ${level}`)).to.equal(['v1 safe']);
        expect((await update(grown, { strict: true })).ok).to.be.false();

        // An update that was not strict hides nothing

        await update(grown);

        const { status, stdout } = await project.run(grown, 'check', ...BASE, '--strict');

        expect(status).to.equal(1);
        expect(stdout).to.include('update server.js --base main --strict --accept ');

        expect((await project.run(grown, 'update', ...BASE, '--strict', '--accept', 'all')).stdout).to.startWith('safe, accepted [');
        expect(acceptedLines(project).map((line) => line.slice(9))).to.equal(['safe v1 GET /v1/me: The 200 response: the field "c" is new.']);
        expect((await check(grown, { base: 'main', strict: true })).ok).to.be.true();
        await expect(check(grown, { strict: 'false' })).to.reject('"strict" must be a boolean');
    });
});
