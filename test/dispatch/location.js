'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const Apiv = require('../../src');
const { ACME, build, listen, route, send, v, wire } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const OPTIONS = { ...ACME, basePath: '/api', stripVersion: true };

const handler = (request, h) => h.redirect(request.headers.to);

const locationOf = async (server, url, to, headers) => (await send(server, url, { to, ...headers })).headers.location;


describe('a Location under stripVersion', () => {

    const serving = (options, router) => build({ ...OPTIONS, ...options }, [route(`${options?.basePath ?? '/api'}/{p*}`, { handler })], { router });

    it('gets the segment back if it begins with the request\'s own path', async () => {

        const server = await serving();

        for (const rest of ['', '/', '/7', '/v1/7', '?next=/api/users/../x', '#top', '/a%2Fb/?a=1']) {
            expect(await locationOf(server, '/api/v2/users?page=1', `/api/users${rest}`)).to.equal(`/api/v2/users${rest}`);
        }

        expect(await locationOf(server, '/api/v1/users/', '/api/users/7')).to.equal('/api/v1/users/7');
        expect(await locationOf(server, '/api/v2/v1', '/api/v1/')).to.equal('/api/v2/v1/');
    });

    it('is left alone otherwise', async () => {

        const server = await serving();

        for (const to of [
            '/api', '/api/other', '/api/users-old', '/api/Users', '/api/v1/users', '/api/v2/users/7', '/login?next=/api/users', 'users/7', '?page=2',
            'http://other.test/api/users', '//other.test/api/users', '/api/users/../../login', '/api/users/%2E%2e/other',
            '/api/users/..\\..\\login', '/api/users/7\\..\\..', '/api/users%2F7'
        ]) {
            expect(await locationOf(server, '/api/v2/users', to)).to.equal(to);
        }

        expect(await locationOf(server, '/api/v2/users/', '/api/other')).to.equal('/api/other');
    });

    it('is left alone if no segment was taken off', async () => {

        const server = await serving();

        server.route(route('/api/v2/own', { handler }));

        expect(await locationOf(server, '/api/users', '/api/users/7', v('2'))).to.equal('/api/users/7');
        expect(await locationOf(server, '/api/v2/own', '/api/own/7')).to.equal('/api/own/7');
        expect(await locationOf(server, '/api/v2/own', '/api/v2/own/7')).to.equal('/api/v2/own/7');
    });

    it('gets no second version and names no other host, when the request is for the base', async () => {

        for (const basePath of ['/api', '']) {
            const server = await serving({ basePath });

            await server.register({ plugin: Apiv, options: { basePath: `${basePath}/other` } });

            for (const url of [`${basePath}/v2`, `${basePath}/v2/`]) {
                expect(await locationOf(server, url, `${basePath}/`)).to.equal(`${basePath}/v2/`);
                expect(await locationOf(server, url, `${basePath}/users`)).to.equal(`${basePath}/v2/users`);

                for (const to of [`${basePath}/v2/users`, `${basePath}/v1`, `${basePath}/v9/users`, `${basePath}/other/users`, '//a.test/', '/\\a.test/', '?a=1']) {
                    expect(await locationOf(server, url, to)).to.equal(to);
                }
            }
        }
    });

    it('is compared as the router compares paths', async () => {

        const server = await serving({}, { isCaseSensitive: false, stripTrailingSlash: true });

        expect(await locationOf(server, '/API/V2/Users/', '/api/users/7')).to.equal('/api/v2/users/7');
    });

    it('is compared whichever characters it escapes', async (flags) => {

        const port = await listen(await serving(), flags);
        const locationFor = async (name, spelt) => (await wire(port, `/api/v2/${name}`, { headers: { to: `/api/${spelt}/7` } })).headers.location;

        for (const [name, spelt] of [['a%40b', 'a%40b'], ['a@b', 'a%40b'], ['%c3%a9', '%c3%a9'], ['a%2fb', 'a%2fb'], ['{a}', '%7Ba%7D'], ['a%7Cb', 'a|b']]) {
            expect(await locationFor(name, spelt)).to.equal(`/api/v2/${spelt}/7`);
        }

        for (const [name, spelt] of [['a/b', 'a%2Fb'], ['a%2Fb', 'a%252Fb'], ['%C3%A9', '%C3%A8']]) {
            expect(await locationFor(name, spelt)).to.equal(`/api/${spelt}/7`);
        }
    });

    it('follows a later extension that moves the request to another path with no version', async () => {

        const server = await serving();

        server.route(route('/{p*}', { handler }));
        server.ext('onRequest', (request, h) => request.setUrl(request.headers.move) ?? h.continue);

        const moving = (move, to) => locationOf(server, '/api/v2/guide.html', to, { move });

        expect(await moving('/api/guide', '/api/guide/')).to.equal('/api/v2/guide/');
        expect(await moving('/api/guide', '/api/guide.html/')).to.equal('/api/v2/guide.html/');

        for (const [move, to] of [['/api/guide', '/api/other'], ['/api/v1/guide', '/api/v1/guide/'], ['/api/v9', '/api/v9/'], ['/', '/api/other'], ['/api', '/api/v1/guide']]) {
            expect(await moving(move, to), move).to.equal(to);
        }
    });

    it('gets the segment whoever sets it', async (flags) => {

        const server = await build(OPTIONS, [
            route('POST /api/made', { handler: (request, h) => h.response().created(`${request.path}/7`) }),
            route('POST /api/linked', { handler: (request, h) => h.response().created(request.versionedPath('/linked/7')) }),
            route('POST /api/raw', { handler: ({ raw, path }, h) => raw.res.writeHead(303, { Location: `${path}/7` }).end() && h.abandon }),
            route('POST /api/late', { ext: { onPreResponse: { method: ({ path }, h) => h.redirect(`${path}/7`) } } })
        ]);

        const port = await listen(server, flags);

        for (const name of ['made', 'linked', 'raw', 'late']) {
            expect((await wire(port, `/api/v2/${name}`, { method: 'POST' })).headers.location).to.equal(`/api/v2/${name}/7`);
        }
    });
});
