'use strict';

// Follows the steps of docs/lifecycle.md for dropping the oldest version

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const { openapi } = require('../../src/openapi');
const { outcome, route, send } = require('../support');
const { changing } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const User = Joi.object({ bio: Joi.string(), state: Joi.valid('on') }).meta({ resource: 'user' });

const CONVERTING = [
    { resource: User, fields: { bio: { renamedFrom: 'about' }, state: { values: { on: 'yes' } } } },
    { route: 'GET /me', renamedFrom: 'GET /self' },
    { route: '*', status: { 200: 202 } },
    { route: 'PUT /me', added: true }
];

const REMOVING = [
    { resource: User, fields: { fax: { removed: Joi.string() } } },
    { route: 'GET /raw', response: { fields: { fax: { removed: Joi.string() } } } },
    { route: 'GET /faxes', removed: true }
];

const LATER = { version: 3, resource: User, fields: { telex: { removed: Joi.string() } } };


const app = function (validVersions, changes, user = { bio: 'Hi', state: 'on', fax: '555', telex: '1' }, more = ['/faxes']) {

    const routes = [
        route('/me', { handler: () => user, response: { schema: User } }),
        route('/raw', { handler: () => user }),
        route('PUT /me', { handler: ({ payload }) => payload, validate: { payload: User } }),
        ...more
    ];

    return changing(changes, routes, { options: { validVersions, defaultVersion: validVersions[0] } });
};


// All that the clients of two versions can see

const seen = async function (server, versions = [2, 3]) {

    const answers = [];

    for (const version of versions) {
        for (const [name, payload] of [['/me'], ['/raw'], ['/self'], ['/faxes'], ['PUT /me', { bio: 'Hi' }], ['PUT /me', { fax: '555' }]]) {
            const { statusCode, result } = await send(server, name.replace('/', `/v${version}/`), {}, { payload });
            answers.push(statusCode < 400 ? [statusCode, result] : statusCode);
        }

        const { paths, components } = openapi(server, version);
        answers.push({ paths, components });
    }

    return answers;
};


describe('dropping the oldest version', () => {

    const before = () => app([1, 2, 3], [...CONVERTING, ...REMOVING, LATER]);

    it('changes nothing for the others, with every change left as it is', async () => {

        const server = await app([2, 3], [...CONVERTING, ...REMOVING, LATER]);

        expect(await seen(server)).to.equal(await seen(await before()));
        expect((await send(server, '/v2/me')).result).to.equal({ bio: 'Hi', state: 'on', telex: '1' });
        expect(await outcome(server, '/v2/faxes')).to.equal('404 API_VERSION_NO_ROUTE');
        expect(await outcome(server, '/v1/me')).to.equal('400 API_VERSION_UNSUPPORTED');
        expect(server.app.warnings).to.equal([]);
    });

    it('lets the changes that remove nothing go', async () => {

        expect(await seen(await app([2, 3], [...REMOVING, LATER]))).to.equal(await seen(await before()));
    });

    it('lets the others go with what they removed', async () => {

        expect(await seen(await app([2, 3], [LATER], { bio: 'Hi', state: 'on', telex: '1' }, []))).to.equal(await seen(await before()));
    });

    it('fails for a change of a version that is gone, until it is given the oldest', async () => {

        await expect(app([3], [...REMOVING, LATER])).to.reject(/changes\[0] "it": .*the field "fax".*give the change the oldest version/);

        const server = await app([3], [...REMOVING, LATER].map((change) => ({ ...change, version: 3 })));
        expect(await seen(server, [3])).to.equal(await seen(await before(), [3]));
    });

    it('says what else to delete with such a change', async () => {

        for (const [change, advice] of [
            [CONVERTING[0], 'delete the change'],
            [CONVERTING[1], 'delete the change'],
            [REMOVING[1], 'and with it the field "fax" from what handlers return, or give the change the oldest version to keep that hidden'],
            [REMOVING[2], 'and with it the route GET /faxes, or give the change the oldest version to keep that hidden'],
            [{}, 'delete the change and with it each versionAtLeast(2)']
        ]) {
            expect((await expect(app([3], [change])).to.reject()).message).to.endWith(advice);
        }
    });
});
