'use strict';

// Edits to the data in `changes` that no schema shows

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const { check, diff, openapi, update } = require('../../src/openapi');
const { build, route } = require('../support');
const { Project } = require('../support/contract');
const { VERSIONS, echo, taking, user } = require('../support/drafts');


const { describe, it } = exports.lab = Lab.script();

const text = Joi.string();
const User = user({ a: text, b: text, in: Joi.object({ c: text, d: text }), state: Joi.valid('x', 'y'), free: text });

const ROUTES = [
    taking('POST /users', User),
    route('POST /bare', { handler: echo }),
    route('POST /clash', { handler: () => Boom.conflict() }),
    route('POST /one/{id}', { handler: () => 'one' }),
    route('POST /two/{id}', { handler: () => 'two' })
];

const appOf = (changes, options) => build({ ...VERSIONS, ...options, changes: [changes].flat().map((each) => ({ version: 2, description: 'Edit', ...each })) }, ROUTES);

const fields = (given) => ({ resource: User, fields: given });
const states = (values) => fields({ state: { values } });
const renames = (a, b) => fields({ a: { renamedFrom: a }, b: { renamedFrom: b } });
const moves = (c, d) => fields({ 'in.c': { movedFrom: c }, 'in.d': { movedFrom: d } });
const bare = (name) => ({ route: 'POST /bare', payload: { fields: { a: { renamedFrom: name } } } });
const routes = (one, two) => [{ route: 'POST /one/{id}', renamedFrom: `POST /${one}/{id}` }, { route: 'post /two/{id}', renamedFrom: `POST /${two}/{id}` }];
const statuses = (status, name = '*') => ({ route: name, status });

const judged = async function (flags, before, after) {

    Project.open(flags);
    await update(before);

    return (await check(after)).differences.map(({ level, version, message }) => `${level} ${version} ${message}`);
};


describe('an edit to a change', () => {

    for (const [name, before, after, path, payload, expected] of [
        ['swaps values', states({ x: 'p', y: 'q' }), states({ x: 'q', y: 'p' }), 'users', { state: 'p' }, 'breaking v2 The older value "p" of user.state now stands for "y", not "x".'],
        ['puts another key first', states({ x: 'p', y: 'p' }), states({ y: 'p', x: 'p' }), 'users', { state: 'p' }, 'breaking v2 The older value "p" of user.state now stands for "y" and "x", not "x" and "y".'],
        ['drops the values of free text', fields({ free: { values: { x: 'p' } } }), [], 'users', { free: 'p' }, 'review v2 The older value "p" of user.free no longer stands for "x".'],
        ['swaps names', renames('p', 'q'), renames('q', 'p'), 'users', { p: 'hi' }, 'breaking v2 The older field "p" of user now stands for "b", not "a".'],
        ['swaps moves', moves('p', 'q'), moves('q', 'p'), 'users', { p: 'hi' }, 'breaking v2 The older field "p" of user now stands for "in.d", not "in.c".'],
        ['renames on a route with no schema', bare('p'), bare('q'), 'bare', { p: 'hi' }, 'breaking v2 The older field "p" of POST /bare payload no longer stands for "a".'],
        ['swaps routes', routes('p', 'q'), routes('q', 'p'), 'p/1', {}, 'breaking v2 The older route "POST /p/{}" now stands for "POST /two/{}", not "POST /one/{}".'],
        ['gives another status', statuses({ 409: 400 }), statuses({ 409: 422 }), 'clash', {}, 'breaking v2 The older status "400" of * no longer stands for "409".'],
        ['drops a status', statuses({ 409: 400 }, 'POST /clash'), [], 'clash', {}, 'review v2 The older status "400" of POST /clash no longer stands for "409".']
    ]) {
        it(`is found where it ${name}`, async (flags) => {

            const servers = [await appOf(before), await appOf(after)];
            const [was, now] = await Promise.all(servers.map((server) => server.inject({ method: 'POST', url: `/v1/${path}`, payload })));

            expect(now.payload).to.not.equal(was.payload);
            expect((await judged(flags, ...servers))[0]).to.startWith(expected);
            expect((await update(servers[1])).ok).to.be.false();
            expect((await update(servers[1], { accept: ['all'] })).ok).to.be.true();
        });
    }

    it('is no difference where it adds a row', async (flags) => {

        expect(await judged(flags, await appOf(statuses({ 409: 400 })), await appOf(statuses({ 404: 400, 409: 400 })))).to.equal([]);
    });

    it('is not told as wording where it is new', async (flags) => {

        const project = Project.open(flags);

        await update(await appOf([]));

        const { stdout } = await project.run(appOf(statuses({ 409: 400 })), 'check');
        expect(stdout).to.include('v2.json differs in what changes declare, which is taken on trust, at x-apiv > meanings.');
    });

    it('leaves the files as they are where it only regroups', async (flags) => {

        const apart = [fields({ b: { renamedFrom: 'q' } }), fields({ a: { renamedFrom: 'p' } })];
        const server = await appOf(apart);

        await judged(flags, await appOf(renames('p', 'q')), server);
        expect((await check(server)).ok).to.be.true();
    });

    it('is no difference once the older versions are gone', async (flags) => {

        const found = await judged(flags, await appOf(renames('p', 'q')), await appOf([], { validVersions: [2], defaultVersion: 2 }));
        expect(found.join()).to.include('The version is gone').and.to.not.include('The older');
    });

    it('may drop a row of a preview, but not give it another older one', async (flags) => {

        const preview = (status) => appOf(statuses(status), { previews: [2], prefix: 'api' });
        const found = await judged(flags, await preview({ 409: 400, 410: 404 }), await preview({ 409: 422 }));

        expect(found).to.have.length(1);
        expect(found[0]).to.startWith('breaking v2 The older status "400"');
    });

    it('is in no older document, and not for diff', async () => {

        const [before, after] = [await appOf(states({ x: 'p', y: 'q' })), await appOf(states({ x: 'q', y: 'p' }))];

        expect(openapi(before, 1)['x-apiv'].meanings).to.not.exist();
        expect(openapi(before, 2)['x-apiv'].meanings).to.equal({ '/': { 'value of user.state': { p: ['x'], q: ['y'] } } });
        expect(diff(openapi(before, 2), openapi(after, 2))).to.equal([]);
    });
});


describe('a choice of keys', () => {

    const keys = Joi.object({ a: text, b: text });
    const documentOf = async (schema) => openapi(await build(VERSIONS, [taking('POST /u', schema)]), 1);
    const told = async (schema) => diff(await documentOf(keys), await documentOf(schema)).map(({ message }) => message).join();

    it('is not told as a field that is required', async () => {

        expect(await told(keys.or('a', 'b'))).to.include('"a" is now needed unless there is "b"');
        expect(await told(keys.xor('a', 'b'))).to.include('"a" is now needed unless there is "b"');
        expect(await told(keys.or('a'))).to.include('"a" is now required');
        expect(await told(keys.keys({ a: text.required() }).or('a', 'b'))).to.include('"a" is now required');
    });
});
