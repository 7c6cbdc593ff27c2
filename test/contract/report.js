'use strict';

const Fs = require('node:fs');
const Path = require('node:path');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const Apiv = require('../../src');
const { check, update } = require('../../src/openapi');
const { run } = require('../../src/openapi/contract/cli');
const Fixture = require('../fixtures/app');
const { Hapi, build, route } = require('../support');
const { Project, hostOf, source } = require('../support/contract');
const { giving, taking, user } = require('../support/drafts');


const { describe, it } = exports.lab = Lab.script();

const text = Joi.string();
const number = Joi.number();

const V1 = Path.join('openapi', 'v1.json');

const range = (length) => Array.from({ length }, (item, index) => index);

const app = (routes, options) => build({ validVersions: [1], defaultVersion: 1, stripVersion: true, ...options }, routes);

const titlesIn = (stdout) => stdout.match(/^(?:breaking|review|safe)\b.*/gm).map((title) => title.replace(/\[\w{8}] /, ''));

// Stores the app with the routes `before`, and checks it with those `after`

const edited = async function (project, before, after, options, ...args) {

    await update(await app(before, options));
    return (await project.run(app(after, options), 'check', ...args)).stdout;
};


describe('one edit', () => {

    const VERSIONS = { validVersions: [1, 2, 3] };

    // 40 routes, which have the schema in several forms and places

    const routesAt = (index, schema) => [
        giving(`/things${index}`, Joi.object({ items: Joi.array().items(schema) })),
        giving(`/things${index}/{id}`, schema.keys({ id: number })),
        taking(`POST /things${index}`, schema),
        route(`PUT /things${index}/{id}`, { validate: { payload: schema }, response: { schema: Joi.array().items(schema) } })
    ];

    const routesWith = (schema) => range(10).flatMap((index) => routesAt(index, schema));

    for (const [name, schemaOf] of [['a resource', user], ['a schema with no name', Joi.object.bind(Joi)]]) {
        for (const [edit, before, after, told] of [
            ['a rename', { summary: text.required() }, { bio: text.required() }, 'the field "summary" is gone'],
            ['a limit', { bio: text.max(9) }, { bio: text.max(5) }, 'the field "bio" has its maxLength changed'],
            ['a valid list', { role: Joi.valid('a', 'b') }, { role: Joi.valid('a', 'c') }, 'the field "role" can no longer be "b"']
        ]) {
            it(`to ${name} in 40 routes and 3 versions is told once, with one id: ${edit}`, async (flags) => {

                const project = Project.open(flags);
                const stdout = await edited(project, routesWith(schemaOf(before)), routesWith(schemaOf(after)), VERSIONS);
                const [account] = stdout.split('A draft');

                expect(titlesIn(stdout)).to.equal(['breaking v1, v2, v3: 40 operations']);
                expect(account.split(told)).to.have.length(2);
                expect(account).to.include(['GET /things0,', 'PUT /things9/{id}']);
                expect((schemaOf === user ? stdout : account).split('\n').length).to.be.below(30);

                const ids = [...stdout.matchAll(/--accept (\w+)/g)].map(([, id]) => id);

                expect(ids).to.have.length(1);
                expect((await update(await app(routesWith(schemaOf(after)), VERSIONS), { accept: ids })).ok).to.be.true();
            });
        }
    }

    it('has an id that accepts no other edit, and no wider one', async (flags) => {

        const project = Project.open(flags);
        const routes = (keys, count) => range(3).map((index) => giving(`/a${index}`, user(index < count ? keys : { a: text, b: number })));
        const { edits: [edit], differences } = JSON.parse(await edited(project, routes({}, 0), routes({ b: number }, 2), {}, '--format', 'json'));

        expect(edit.differences).to.equal(differences.map(({ id }) => id));

        expect((await update(await app(routes({}, 2)), { accept: [edit.id] })).ok).to.be.false();
        expect((await project.run(app(routes({ b: number }, 3)), 'update', '--accept', edit.id)).stdout).to.include(['Nothing was written', `No edit or difference has the id ${edit.id}.`]);
        expect((await update(await app(routes({ b: number }, 2)), { accept: edit.differences })).ok).to.be.true();
    });

    it('is kept apart from the same edit to another resource, or another edit to a like field', async (flags) => {

        const routes = (keys, max) => [
            giving('/a', user(keys)),
            giving('/b', Joi.object(keys).meta({ resource: 'team' })),
            ...[1, 2].map((each) => route(`/c${each}`, { validate: { query: Joi.object({ limit: number.max(max * each) }) } }))
        ];

        expect(titlesIn(await edited(Project.open(flags), routes({ a: text }, 9), routes({}, 5))))
            .to.equal(['breaking v1 GET /v1/a', 'breaking v1 GET /v1/b', 'breaking v1 GET /v1/c1', 'breaking v1 GET /v1/c2']);
    });

    it('to the whole API, or to every route, is told once too', async (flags) => {

        const project = Project.open(flags);
        const routes = (maxBytes) => range(200).map((index) => route(`POST /route${index}`, { payload: { maxBytes } }));

        await update(await app(routes(99), VERSIONS));

        const { stdout } = await project.run(app(routes(9), { ...VERSIONS, versionHeader: 'x-version' }), 'check');

        expect(titlesIn(stdout)).to.include(['breaking v1, v2, v3', 'breaking v1, v2, v3: 200 operations']);
        expect(stdout).to.match(/POST \/route\d+ and \d+ more\n/);
        expect(stdout.split('\n').length).to.be.below(30);
    });

    it('is one annotation', async (flags) => {

        const stdout = await edited(Project.open(flags), routesWith(user({ a: text })), routesWith(user({})), VERSIONS, '--format', 'github');

        expect(stdout.match(/^::.*/gm)).to.have.length(1);
        expect(stdout).to.match(/^::error file=openapi.v1\.json,title=breaking \[\w{8}] v1%2C v2%2C v3%3A 40 operations::The schema "user": .*%0AIn /);
    });
});


describe('a report', () => {

    it('is as the manual shows it', async (flags) => {

        const project = Project.open(flags);

        const shop = (field, validVersions) => {

            const User = user({ id: number, [field]: text });
            return app([giving('/me', User), route('PUT /me', { validate: { payload: User }, response: { schema: User } })], { prefix: 'api', validVersions });
        };

        await update(await shop('summary', [1]));

        const { stdout } = await project.run(shop('bio', [1, 2]), 'check');
        const shownIn = (page) => /^```text\n([^]*?)^```/m.exec(project.read(Path.join(__dirname, '../..', page)))[1];

        expect(stdout).to.equal(shownIn('docs/contract.md')).and.include(shownIn('README.md'));
    });

    it('of many edits has the worst first, only some safe ones, and one flag for all', async (flags) => {

        const stdout = await edited(Project.open(flags), range(9).map((index) => `/z${index}`), range(12).map((index) => `POST /a${index}/{id}`));

        expect(titlesIn(stdout).map((title) => title.split(' ')[0]).join()).to.equal([...Array(9).fill('breaking'), ...Array(10).fill('safe')].join());
        expect(stdout).to.include(['And 2 more safe edits, which --format json lists.', 'update server.js --accept all\n']);
    });

    it('tells the routes of a collection together, and stays short where every path has changed', async (flags) => {

        const project = Project.open(flags);
        const routes = (stem) => range(60).map((index) => `/${stem}/{id}/part${index}`);
        const stdout = await edited(project, routes('old'), routes('new'));

        expect(titlesIn(stdout)).to.equal(['breaking v1: 60 operations', 'safe v1: 60 operations']);
        expect(stdout).to.not.include('A guess');
    });

    it('shows only the first files and drafts of many', async (flags) => {

        const routes = (max) => range(22).map((index) => taking(`POST /a${index}`, Joi.object({ a: number.max(max + index) })));
        const stdout = await edited(Project.open(flags), routes(99), routes(9), { validVersions: [1, 2, 3, 4] });

        expect(stdout).to.include(['v3.json and 1 more\n', '// And 2 more, which --format json lists.']);
    });

    it('tells joi\'s rules in words', async (flags) => {

        const routes = (schema) => [taking('POST /a', Joi.object({ kind: text, a: schema }))];
        const stdout = await edited(Project.open(flags), routes(text), routes(text.trim().when('kind', { is: 'a', then: Joi.required() })));

        expect(stdout).to.include('trim').and.to.not.include('x-joi');
    });

    it('as JSON keeps its members, and has the drafts and notes too', async (flags) => {

        const project = Project.open(flags);
        const server = await app([giving('/a', user({}))], { validVersions: [1, 2] });

        await update(await app([giving('/a', user({ a: text }))]));

        const { edits, drafts, notes, ...result } = JSON.parse((await project.run(server, 'check', '--format', 'json')).stdout);

        expect(result).to.equal(await check(server));
        expect(Object.keys(result.differences[0])).to.equal(['id', 'level', 'method', 'path', 'message', 'version', 'file', 'isAccepted']);
        expect(edits).to.equal([{ id: result.differences[0].id, differences: [result.differences[0].id] }]);
        expect(drafts).to.equal(['{ version: 2, description: \'a is gone\', resource: User, fields: { a: { removed: Joi.string() } } },']);
        expect(notes).to.equal([`There was no ${Path.join('openapi', 'v2.json')}, so nothing was compared for v2.`]);
    });

    it('says that no client is harmed only if every version was compared', async (flags) => {

        const project = Project.open(flags);

        expect(await edited(project, ['/a'], ['/a', '/b'], { validVersions: [1, 3], previews: [3] })).to.include('No client is harmed');
        expect((await project.run(app(['/a']), 'check')).stdout).to.include(['The version is gone. It was a preview.', 'No client is harmed']);

        for (const [options, ...args] of [[{}, '--dir', 'opneapi'], [{ validVersions: [1, 2] }]]) {
            const { status, stdout } = await project.run(app(['/a', '/b'], options), 'check', ...args);

            expect(status).to.equal(1);
            expect(stdout).to.include('nothing was compared').and.to.not.include('No client is harmed');
        }
    });

    it('says where a file differs only in wording', async (flags) => {

        const routes = (description, tags) => [route('/a', { description, tags })];

        expect(await edited(Project.open(flags), routes('Old', ['a']), routes('New', ['a', 'b'])))
            .to.include(`${V1} differs only in wording or form, at paths > /v1/a > get > summary, paths > /v1/a > get > tags > 1.`);
    });

    it('says where a file has a member that the app lacks', async (flags) => {

        expect(await edited(Project.open(flags), [route('/a', { tags: ['a'] })], ['/a'])).to.include('wording or form, at paths > /v1/a > get > tags.');
    });

    it('counts the routes whose data for hapi-swagger is left out', async (flags) => {

        const project = Project.open(flags);
        const routes = ['/a', '/b'].map((path) => route(path, { plugins: { 'hapi-swagger': { deprecated: true } } }));

        expect(await edited(project, routes, routes)).to.include(['2 routes have data for hapi-swagger', '`hapiSwagger: true`']);

        project.openapiOptions = { hapiSwagger: true };
        expect((await project.run(app(routes), 'check')).stdout).to.not.include('hapi-swagger');
    });

    it('gives a command that a shell reads as it is', async (flags) => {

        const { stdout } = await Project.open(flags).run(app(['/a']), 'check', '--dir', 'it\'s $HOME', '--timeout', '60');
        expect(stdout).to.include('update server.js --dir \'it\'\\\'\'s $HOME\' --timeout 60\n');
    });

    it('that cannot be written is exit 2', async () => {

        const host = hostOf(['--help']);

        host.stdout.write = (report, done) => {

            done(new Error('EPIPE'));
            host.emit('uncaughtException', new Error('EPIPE'));         // As the stream's error event is
        };

        await run(host);
        expect(host.printed).to.equal({ status: 2, stdout: '', stderr: 'hapi-apiv: Cannot write the report: EPIPE\n' });
    });

    it('to a full disk is exit 2', { skip: !Fs.existsSync('/dev/full') }, (flags) => {

        const project = Project.open(flags);
        const full = Fs.openSync('/dev/full', 'w');
        const args = ['update', project.write('server.js', `${source()}; module.exports = create;`)];
        const { status, stderr } = project.spawn(args, { stdio: ['ignore', full, 'pipe'] });

        Fs.closeSync(full);
        expect(status).to.equal(2);
        expect(stderr).to.startWith('hapi-apiv: Cannot write the report: ENOSPC');
    });
});


describe('files of another format', () => {

    it('pass if they are of format 1, and are migrated with no --accept, under a base too', async (flags) => {

        const project = Object.assign(Project.open(flags), { openapiOptions: Fixture.openapiOptions });
        const command = (...args) => project.run(Fixture.create(Hapi, Apiv), ...args);

        Fs.cpSync(Path.join(__dirname, '../fixtures/openapi'), 'openapi', { recursive: true });
        project.git('init');
        project.commit();

        const checked = await command('check');

        expect(checked.status).to.equal(0);
        expect(checked.stdout).to.startWith('The documents are up to date.\nAn earlier release wrote').and.include('`update` will record more');

        const updated = await command('update', '--strict');

        expect(updated.stdout).to.startWith(`Updated ${V1}, `).and.to.not.include('earlier release');
        expect(Object.keys(project.stored())).to.equal(['v1.json', 'v2.json']);
        expect(JSON.parse(project.read(V1))['x-apiv'].format).to.equal(2);

        const again = await command('check', '--base', 'HEAD', '--strict');

        expect(again.status).to.equal(0);
        expect(again.stdout).to.not.include('earlier release');
    });

    it('are not migrated past a break', async (flags) => {

        const project = Object.assign(Project.open(flags), { openapiOptions: Fixture.openapiOptions });

        Fs.cpSync(Path.join(__dirname, '../fixtures/openapi'), 'openapi', { recursive: true });

        const document = JSON.parse(project.read(V1));

        document.paths['/lost'] = { get: { responses: {} } };
        project.write(V1, JSON.stringify(document));

        const before = project.stored();
        const { status, stdout } = await project.run(Fixture.create(Hapi, Apiv), 'update');

        expect([status, project.stored()]).to.equal([1, before]);
        expect(stdout).to.include(['GET /lost', 'An earlier release wrote']);
    });

    it('are exit 2 if it is a later one, and are neither overwritten nor removed', async (flags) => {

        const project = Project.open(flags);

        await update(await app(['/a']));
        project.write(V1, project.read(V1).replace('"format": 2', '"format": 3'));

        const before = project.stored();

        for (const options of [{}, { validVersions: [2], defaultVersion: 2 }]) {
            const { status, stderr } = await project.run(app(['/a'], options), 'update', '--accept', 'all');

            expect([status, project.stored()]).to.equal([2, before]);
            expect(stderr).to.include([V1, 'format 3']);
        }
    });
});
