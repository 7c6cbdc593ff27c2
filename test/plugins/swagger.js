'use strict';

const SwaggerParser = require('@apidevtools/swagger-parser');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const HapiSwagger = require('hapi-swagger');
const Joi = require('joi');

const Apiv = require('../../src');
const { Hapi, route, send } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const documented = (name, version, options, extra) => route(name, { tags: ['api'], ...options }, { version, ...extra });


describe('hapi-swagger', () => {

    for (const OAS of ['v2', 'v3.0']) {
        it(`gives each version a valid ${OAS} document of its own and inherited operations`, async () => {

            const server = Hapi.server();
            const validate = { params: Joi.object({ id: Joi.number().required() }) };

            await server.register({ plugin: HapiSwagger, options: { OAS, documentationPage: false, swaggerUI: false, jsonPath: '/doc', jsonRoutePath: '/doc' } });
            await server.register({ plugin: Apiv, options: { prefix: 'api', validVersions: [1, 2, 10], defaultVersion: 1, fallback: true, versionTags: true } });

            server.route(route('/status', { tags: ['api', 'v2'] }));
            server.routev([
                documented('/users/{id}', 1, { validate, description: 'first' }, { isDefault: true }),
                documented('/users/{id}', 2, { validate, description: 'second' }),
                documented('POST /users', 1, { validate: { payload: Joi.object({ name: Joi.string() }) }, description: 'add' }),
                documented('/old', 1, { description: 'old', plugins: { apiv: { until: 1 } } }),
                documented('/new', 10, { description: 'new' })
            ]);

            await server.initialize();

            for (const [segment, expected] of Object.entries({
                v1: ['get /api/v1/old old', 'get /api/v1/users/{id} first', 'post /api/v1/users add'],
                v2: ['get /api/status undefined', 'get /api/v2/users/{id} second', 'post /api/v2/users add'],
                v10: ['get /api/v10/new new', 'get /api/v10/users/{id} second', 'post /api/v10/users add']
            })) {
                const { paths } = await SwaggerParser.validate(JSON.parse((await send(server, `/doc?tags=${segment}`)).payload));
                const operations = Object.entries(paths).flatMap(([path, methods]) => Object.entries(methods).map(([method, { summary }]) => `${method} ${path} ${summary}`));

                expect(operations.sort()).to.equal(expected);
            }
        });
    }
});
