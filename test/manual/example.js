'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { startExample } = require('../support/example');


const { describe, it } = exports.lab = Lab.script();


describe('the example', () => {

    it('serves each version by URL, header and Accept', async (flags) => {

        const { uri } = await startExample(flags);

        const newer = { id: 1, given: 'Sample', family: 'One', bio: 'The first' };

        for (const [version, user] of [[1, { id: 1, name: 'Sample One', summary: 'The first' }], [2, newer], [3, newer]]) {
            for (const [path, headers] of [
                [`/api/v${version}/users/1`],
                ['/api/users/1', { 'api-version': version }],
                ['/api/users/1', { accept: `application/vnd.acme.v${version}+json` }]
            ]) {
                const res = await fetch(uri + path, { headers });

                expect(await res.json()).to.equal(user);
                expect(res.headers.get('api-version')).to.equal(`${version}`);
            }
        }

        const get = async (path, headers) => (await fetch(uri + path, { headers })).json();

        expect(await get('/api/status', { 'api-version': 2 })).to.equal({ apiVersion: 2 });
        expect(await get('/health')).to.equal({ ok: true });
        expect((await get('/versions')).map(({ version, status, routes, changes }) => [version, status, routes.length, changes?.length])).to.equal([[1, 'deprecated', 1, undefined], [2, 'active', 0, 4], [3, 'active', 0, 3]]);
    });

    it('prints curl lines that show each change, and stops cleanly on Ctrl-C', async (flags) => {

        const example = await startExample(flags);
        const answers = [];

        for (const [, url, method, name, value, body] of example.output.matchAll(/curl (\S+)(?: -X (\w+))?(?: -H '(.+?): (.+?)')?(?: -d '(.+)')?/g)) {
            const res = await fetch(url, { method, headers: name && { [name]: value }, body });
            answers.push({ status: res.status, body: await res.json() });
        }

        const users = [{ id: 1, given: 'Sample', family: 'One', bio: 'The first' }, { id: 2, given: 'Sample', family: 'Two', bio: 'Changed' }, { id: 3, given: 'Sample', family: 'Three', bio: 'New' }];

        expect(answers.map(({ status }) => status)).to.equal([200, 200, 200, 200, 201, 200, 200, 200, 200, 404, 200, 200, 200, 200, 200, 201, 201]);
        expect(answers.slice(4, 8).map(({ body }) => body)).to.equal([{ id: 3, name: 'Sample Three', summary: 'New' }, { id: 2, name: 'Sample Two', summary: 'Changed' }, users, { items: users, total: 3 }]);
        expect(answers.slice(10, 12).map(({ body }) => body)).to.equal([{ up: true }, { apiVersion: 2 }]);

        expect(answers.slice(-3).map(({ body }) => body)).to.equal([
            { id: 1, state: 'pending', retries: 3 },
            { id: 2, state: 'queued', retries: 3 },
            { id: 3, state: 'queued', retry: { limit: 3 } }
        ]);

        example.child.kill('SIGINT');

        expect(await example.closed).to.equal([0, null]);
        expect(example.output).to.endWith('Stopped.\n');
    });
});
