'use strict';

// Each test releases version 1, edits the app for version 2, and pastes what the failing check prints into `changes`

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const Apiv = require('../../src');
const { check, update } = require('../../src/openapi');
const { build, route, send } = require('../support');
const { Project } = require('../support/contract');
const { VERSIONS, draftIn, echo, giving, paste, taking, user, userRoutes } = require('../support/drafts');


const { describe, it } = exports.lab = Lab.script();

const text = Joi.string();
const number = Joi.number();


describe('the draft for a resource', () => {

    it('renames a field, as a guess, and old clients keep its name', async (flags) => {

        const User = user({ id: number, bio: text.required() });
        const { draft, server } = await paste(flags, userRoutes(user({ id: number, summary: text.required() })), userRoutes(User, { bio: 'Hi' }), { User });

        expect(draft).to.equal([
            '// A guess: "summary" was renamed to "bio".',
            '{ version: 2, description: \'summary is now bio\', resource: User, fields: { bio: { renamedFrom: \'summary\' } } },'
        ].join('\n'));

        expect((await send(server, '/v1/users')).result).to.equal({ items: [{ summary: 'Hi' }] });
        expect((await send(server, 'POST /v1/users', {}, { payload: { summary: 'Hi' } })).result).to.equal({ got: { bio: 'Hi' } });
    });

    for (const [name, before, after, members] of [
        ['an added field', {}, { a: text }, 'a: { added: true }'],
        ['an added field that is required', {}, { a: Joi.valid('x', 'y').required() }, 'a: { added: true, fill: \'x\' }'],
        ['a removed field', { a: text.email().max(9) }, {}, 'a: { removed: Joi.string().max(9).email() }'],
        ['a field that is now required', { a: number.min(3) }, { a: number.min(3).required() }, 'a: { fill: 3 }'],
        ['a tighter limit', { a: text.max(80).required() }, { a: text.max(5).required() }, 'a: { was: Joi.string().max(80) }'],
        ['a looser limit', { a: number.integer().max(5) }, { a: number.integer() }, 'a: { was: Joi.number().integer().max(5) }'],
        ['a shorter valid list', { a: Joi.valid('x', 'y') }, { a: Joi.valid('x') }, 'a: { was: Joi.valid(\'x\', \'y\') }'],
        ['a longer list of numbers', { a: Joi.valid(1) }, { a: Joi.valid(1, 2) }, 'a: { was: Joi.valid(1) }'],
        ['a list and a default that changed together', { a: Joi.valid('x').default('x') }, { a: Joi.valid('y').default('y') }, 'was: Joi.valid(\'x\').default(\'x\')'],
        ['another type', { a: text }, { a: Joi.array().items(text) }, 'a: { was: Joi.string() }'],
        ['a rename with a limit', { a: text.max(9) }, { b: text.max(5) }, 'b: { renamedFrom: \'a\', was: Joi.string().max(9) }'],
        ['a rename that is now required', { a: Joi.boolean() }, { b: Joi.boolean().required() }, 'b: { renamedFrom: \'a\', fill: false }'],
        ['no rename, between two types', { a: text }, { b: number }, 'a: { removed: Joi.string() }, b: { added: true }'],
        ['renames, by their likeness', { first_name: text, last_name: text }, { aLastName: text, theFirstName: text }, 'aLastName: { renamedFrom: \'last_name\' }'],
        ['names that need quotes', { 'it\'s': text }, { 'a.b': text }, '\'a.b\': { renamedFrom: "it\'s" }'],
        ['a limit within an object', { a: Joi.object({ b: number.max(9) }) }, { a: Joi.object({ b: number.max(5) }) }, 'was: Joi.object({ b: Joi.number().max(9) })'],
        ['a rename within a list', { a: Joi.array().items({ b: text }) }, { a: Joi.array().items({ c: text }) }, 'was: Joi.array().items(Joi.object({ b: Joi.string() }))'],
        ['a list that lost more than it gained', { a: Joi.valid('x', 'y') }, { a: Joi.valid('z') }, 'a: { was: Joi.valid(\'x\', \'y\') }'],
        ['a list that is now any text', { a: Joi.valid('x') }, { a: text }, 'a: { was: Joi.valid(\'x\') }'],
        ['a limit on a field that takes null', { a: text.max(9).allow(null) }, { a: text.max(5).allow(null) }, 'was: Joi.string().allow(null).max(9) }'],
        ['no move, of a field that changed too', { a: text.max(9) }, { b: Joi.object({ c: text }) }, 'a: { removed: Joi.string().max(9) }, b: { added: true }'],
        ['a move that is not all', { a: text }, { b: Joi.object({ c: text, d: number }) }, 'a: { removed: Joi.string() }, b: { added: true }'],
        ['a move beside another edit', { a: text, b: Joi.object({ d: number.max(1) }) }, { b: Joi.object({ c: text, d: number }) }, 'was: Joi.object({ d: Joi.number().max(1) })'],
        ['a rename and a limit within an object', { a: Joi.object({ b: text.max(9) }) }, { a: Joi.object({ c: text }) }, 'was: Joi.object({ b: Joi.string().max(9) })'],
        ['a renamed object', { a: Joi.object({ b: Joi.object({ b: text }) }) }, { c: Joi.object({ b: Joi.object({ b: text }) }) }, 'c: { renamedFrom: \'a\' }'],
        ['a removed resource', { a: Joi.object({ b: text }).meta({ resource: 'pet' }) }, {}, 'Joi.object({ b: Joi.string() }).meta({ resource: \'pet\' })'],
        ['an added field with an example', {}, { a: text.pattern(/^\d$/).example('7').required() }, 'fill: \'7\''],
        ['many edits', { a: text, b: number.max(1), c: Joi.date() }, { b: number, d: Joi.boolean(), e: Joi.array() }, 'description: \'user has changed\'']
    ]) {
        it(`restores the old version after ${name}`, async (flags) => {

            const [older, User] = [before, after].map((keys) => user({ id: number, ...keys }));
            expect((await paste(flags, userRoutes(older), userRoutes(User), { User })).draft).to.include(members);
        });
    }

    it('leaves a removed field optional if only a PATCH has it', async (flags) => {

        const User = user({ id: number });
        const { draft } = await paste(flags, [taking('PATCH /users', user({ id: number, a: text }))], [taking('PATCH /users', User)], { User });

        expect(draft).to.include('a: { removed: Joi.string() }');
    });

    it('restores what a form promised or demanded', async (flags) => {

        const User = user({ a: text.required() });
        const Order = Joi.object({ b: text }).meta({ resource: 'order' });

        const before = [giving('/users', user({ a: text })), taking('POST /orders', Order.keys({ b: text.required() }))];
        const { draft } = await paste(flags, before, [giving('/users', User), taking('POST /orders', Order)], { User, Order });

        expect(draft).to.include(['a: { was: Joi.string().optional() }', 'b: { was: Joi.string().required() }']);
    });

    it('names the nearest resource, and those inside a schema by their variables', async (flags) => {

        const item = (keys) => Joi.object(keys).meta({ resource: 'line item' });
        const [LineItem, User] = [item({ price: number }), user({ id: number })];
        const order = (keys) => Joi.object(keys).meta({ resource: 'order' });
        const Order = order({ lines: Joi.array().items(LineItem), by: User });

        const before = order({ lines: Joi.array().items(item({ cost: number })), by: User, watchers: Joi.array().items(User) });
        const { draft } = await paste(flags, userRoutes(before), userRoutes(Order), { LineItem, Order, User });

        expect(draft).to.include(['resource: LineItem', 'watchers: { removed: Joi.array().items(User) }']);
    });

    it('finds a resource that hapiSwagger names by its label', async (flags) => {

        const project = Object.assign(Project.open(flags), { openapiOptions: { hapiSwagger: true } });
        const app = (key) => build(VERSIONS, userRoutes(user({ [key]: text }).label('Person')));

        await project.run(app('a'), 'update');
        expect(draftIn(await project.run(app('b'), 'check'))).to.include('resource: User');
    });

    it('says what it could not write', async (flags) => {

        const project = Project.open(flags);
        const app = (a) => build(VERSIONS, userRoutes(user({ a })));

        await update(await app(text.custom((value) => value).max(9)));

        expect(draftIn(await project.run(app(number), 'check')).split('\n')).to.include([
            '// To finish: the older schema of "a" also had custom.',
            '// To finish: give "a" an up and a down, if its values must be converted.'
        ]);
    });
});


describe('the draft for a route', () => {

    const querying = (name, keys) => route(name, { validate: { query: Joi.object(keys) }, handler: ({ query }) => ({ ...query }) });

    it('renames a query parameter, in one entry for all routes that need it', async (flags) => {

        const routes = (key, id) => [querying('/', { [key]: number }), querying(`/b/{${id}}`, { [key]: number })];
        const { draft, server } = await paste(flags, routes('count', 'key'), routes('limit', 'id'));

        expect(draft).to.include(['route: [\'GET /\', \'GET /b/{id}\']', 'query: { fields: { limit: { renamedFrom: \'count\' } } }']);
        expect((await send(server, '/v1/b/1?count=2')).result).to.equal({ limit: 2 });
    });

    it('converts a payload and a response that have no name', async (flags) => {

        const routes = (payload, schema) => [route('PUT /a/{id?}', { validate: { payload: Joi.object(payload) }, response: { schema: Joi.object(schema) }, handler: echo })];
        const { draft } = await paste(flags, routes({ a: text.max(9) }, { b: text }), routes({ a: text.max(5), c: number.required() }, { d: number }));

        expect(draft).to.include(['route: \'PUT /a/{id?}\'', 'a: { was: Joi.string().max(9) }', 'c: { added: true, fill: 0 }', 'b: { removed: Joi.string() }', 'the route has changed']);
    });

    it('gives the whole older schema of a body that is no object', async (flags) => {

        const routes = (schema) => [giving('/a', schema), taking('POST /a', schema)];
        const { draft } = await paste(flags, routes(Joi.array().items(text)), routes(Joi.object({ items: Joi.array().items(text) })));

        expect(draft).to.include(['response: { was: Joi.array().items(Joi.string()) }', 'give the response a down', 'give the payload an up']);
    });

    it('keeps a new route out of the old version', async (flags) => {

        const { draft, server } = await paste(flags, ['/a'], ['/a', 'POST /b/{id}']);

        expect(draft).to.equal('{ version: 2, description: \'the route is new\', route: \'POST /b/{id}\', added: true },');
        expect((await send(server, 'POST /v1/b/1')).statusCode).to.equal(404);
    });

    it('keeps a removed route in it, once the route is put back', async (flags) => {

        const { draft, server } = await paste(flags, ['/a', '/b/{id}', '/'], ['/a'], {}, { restored: ['/b/{id}', '/'] });

        expect(draft).to.include(['put the route back', 'route: [\'GET /\', \'GET /b/{id}\'], removed: true']);
        expect([(await send(server, '/v1/b/1')).statusCode, (await send(server, '/v2/b/1')).statusCode]).to.equal([200, 404]);
    });

    it('takes no route for another that has other schemas, or an unlike name among several', async (flags) => {

        const { draft } = await paste(flags, ['/a', '/users', giving('/cats', text)], ['/a', '/orders', giving('/cats/all', number)], {}, { restored: ['/users', giving('/cats', text)] });
        expect(draft).to.not.include('renamedFrom');
    });

    it('is for the API whose base it is under', async (flags) => {

        const project = Project.open(flags);

        const app = async (routes) => {

            const server = await build({ ...VERSIONS, basePath: '/shop' }, ['/shop/a']);

            await server.register({ plugin: Apiv, options: { ...VERSIONS, basePath: '/admin', validVersions: [1, 5] } });
            server.route(routes.map((name) => route(name)));
            return server;
        };

        await update(await app([]));
        expect(draftIn(await project.run(app(['/admin/b']), 'check'))).to.equal('{ version: 5, description: \'the route is new\', route: \'GET /b\', added: true },');
    });

    it('names it after the base, where the version is in a header', async (flags) => {

        const options = { prefix: 'api', stripVersion: false };
        const { draft } = await paste(flags, ['/a', '/b'], ['/a', '/c/{id}'], {}, { restored: ['/b'], options });

        expect(draft).to.include(['route: \'GET /b\', removed: true', 'route: \'GET /c/{id}\', added: true']);
    });
});


describe('the version of a draft', () => {

    const app = (key, options) => build({ ...VERSIONS, ...options }, userRoutes(user({ [key]: text })));

    it('is a new one, if the newest has moved too', async (flags) => {

        const project = Project.open(flags);

        await update(await app('a'));

        const draft = draftIn(await project.run(app('b'), 'check'));

        expect(draft).to.startWith('// To finish: v2 has moved too, so add a version, 3 here, to validVersions.\n').and.include('{ version: 3,');

        const changes = new Function('User', `return [${draft}]`)(user({ b: text }));

        expect(await check(await app('b', { validVersions: [1, 2, 3], changes }))).to.include({ differences: [] });
    });

    it('is left to the user where versions are labels', async (flags) => {

        const project = Project.open(flags);
        const options = { validVersions: ['2026-01-01'], defaultVersion: '2026-01-01' };

        await update(await app('a', options));
        expect(draftIn(await project.run(app('b', options), 'check'))).to.include('version: \'NEXT\'');
    });

    it('follows the newest version that has moved, whose names it uses', async (flags) => {

        const project = Project.open(flags);

        const limited = (max, validVersions, more = () => []) => {

            const User = user({ bio: text.max(max) });
            const changes = [{ version: 2, description: 'bio', resource: User, fields: { bio: { renamedFrom: 'summary' } } }, ...more(Joi, User)];

            return build({ ...VERSIONS, validVersions, changes }, userRoutes(User));
        };

        await update(await limited(9, [1, 2]));

        const draft = draftIn(await project.run(limited(5, [1, 2, 3]), 'check'));

        expect(draft).to.startWith('{ version: 3,').and.include('bio: { was');
        expect(await check(await limited(5, [1, 2, 3], new Function('Joi', 'User', `return [${draft}]`)))).to.include({ differences: [] });
    });
});


describe('no draft', () => {

    const User = user({ a: text, b: text });
    const own = (name, options) => ({ version: 1, ...route(name, options) });
    const gives = (keys) => ({ response: { schema: Joi.object(keys) } });
    const headers = (keys) => route('/a', { validate: { headers: Joi.object(keys).unknown() } });

    for (const [name, before, after, options] of [
        ['a safe addition to the only version', userRoutes(User), userRoutes(User.keys({ c: text })), { validVersions: [1] }],
        ['a version\'s own route', [own('/a', gives({ a: text })), own('/b')], [own('/a', gives({}))], { stripVersion: false }],
        ['an API with no validVersions', userRoutes(User), userRoutes(user({})), { validVersions: undefined, defaultVersion: undefined, stripVersion: undefined }],
        ['a header', [headers({ a: text })], [headers({ a: number })]],
        ['a resource in a header', [headers({ a: user({ b: text }) }), giving('/b', User)], [headers({ a: user({}) }), giving('/b', User)]],
        ['a resource that takes other keys no more', userRoutes(User.unknown()), userRoutes(User)],
        ['a route option', ['POST /a'], [route('POST /a', { payload: { maxBytes: 9 } })]],
        ['a rule across a resource\'s keys', userRoutes(User), userRoutes(User.or('a', 'b'))],
        ['a rule across a query', [route('/a', { validate: { query: User.unknown() } })], [route('/a', { validate: { query: User } })]],
        ['an error\'s body', [route('/a', { response: { status: { 404: text } } })], [route('/a', { response: { status: { 404: number } } })]]
    ]) {
        it(`is given for ${name}`, async (flags) => {

            const project = Project.open(flags);

            await update(await build({ ...VERSIONS, ...options }, before));

            const { status, stdout } = await project.run(build({ ...VERSIONS, ...options }, after), 'check');

            expect(status).to.equal(1);
            expect(stdout).to.match(/^(?:safe|breaking|review) \[/).and.to.not.include('draft');
        });
    }
});
