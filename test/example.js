'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { startExample } = require('./support/example');


const { describe, it } = exports.lab = Lab.script();


describe('the example', () => {

    it('serves each version by URL, header and Accept', async (flags) => {

        const { uri } = await startExample(flags);

        for (const [version, name] of [[1, 'Sample One'], [2, { given: 'Sample', family: 'One' }]]) {
            for (const [path, headers] of [
                [`/api/v${version}/users/1`],
                ['/api/users/1', { 'api-version': version }],
                ['/api/users/1', { accept: `application/vnd.acme.v${version}+json` }]
            ]) {
                const res = await fetch(uri + path, { headers });

                expect(await res.json()).to.equal({ id: 1, name });
                expect(res.headers.get('api-version')).to.equal(`${version}`);
            }
        }

        const get = async (path, headers) => (await fetch(uri + path, { headers })).json();

        expect(await get('/api/v2/users')).to.equal(['/api/v2/users/1', '/api/v2/users/2']);
        expect(await get('/api/status', { 'api-version': 2 })).to.equal({ apiVersion: 2 });
        expect(await get('/health')).to.equal({ ok: true });
        expect((await get('/versions')).map(({ version, status, routes }) => [version, status, routes.length])).to.equal([[1, 'deprecated', 3], [2, 'active', 2]]);
    });

    it('prints curl lines that work, and stops cleanly on Ctrl-C', async (flags) => {

        const example = await startExample(flags);
        const statuses = [];

        for (const [, url, name, value] of example.output.matchAll(/curl -i (\S+)(?: -H '(.+): (.+)')?/g)) {
            statuses.push((await fetch(url, { headers: name && { [name]: value } })).status);
        }

        expect(statuses).to.equal([200, 200, 200, 200, 200, 404, 200, 200, 200]);           // The avatar ended with v1

        example.child.kill('SIGINT');

        expect(await example.closed).to.equal([0, null]);
        expect(example.output).to.endWith('Stopped.\n');
    });
});
