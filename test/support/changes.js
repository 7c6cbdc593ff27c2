'use strict';

const { expect } = require('@hapi/code');

const { Hapi, build, route, send } = require('.');


exports.JOIS = [require('joi'), require('joi18')];

exports.VERSIONS = Object.freeze({ validVersions: [1, 2, 3, 4], defaultVersion: 1, stripVersion: true });


// Fills in what most tests do not care about

exports.described = (changes) => changes.map((change) => ({ version: 2, description: 'it', ...change }));


// A server with these changes. It keeps what its requests log in `server.app.logs`.

exports.changing = async function (changes, routes, { options, prepare, serverOptions } = {}) {

    const server = await build({ ...exports.VERSIONS, changes: exports.described(changes), ...options }, routes, serverOptions, prepare);

    server.app.logs = [];
    server.events.on('request', (request, { tags, error, data }) => server.app.logs.push(`${tags.join()}: ${error?.message ?? data}`));

    await server.initialize();
    return server;
};


// A route that keeps the payload it gets in `request.app.got`, and answers with the injected `reply`

exports.storing = function (name, { payload, query, response, responses, ...options } = {}) {

    const handler = ({ app, payload: body, query: search }, h) => {

        app.got = query ? { ...search } : body;
        return typeof app.reply === 'function' ? app.reply(h) : app.reply ?? null;
    };

    return route(name, { handler, ...options, validate: { ...payload && { payload }, query, ...options.validate }, response: { ...response && { schema: response }, ...responses } });
};


// What the handler gets for a client's payload; or the refusal's message

exports.up = async function (server, version, payload, name = 'POST /in') {

    const { request, statusCode, result } = await send(server, name, { 'api-version': version, 'content-type': 'application/json' }, { payload: JSON.stringify(payload) });
    return statusCode < 300 ? request.app.got : `${statusCode} ${result.message}`;
};


// What the client gets for a handler's value; or the status of an error

exports.down = async function (server, version, reply, name = '/out') {

    const { statusCode, payload } = await send(server, name, { 'api-version': version }, { app: { reply } });
    return statusCode < 300 ? JSON.parse(payload) : statusCode;
};


// One schema, taken by POST /in and given by GET /out

exports.both = function (changes, schema, routes = []) {

    const failAction = (request, h, err) => err;
    return exports.changing(changes, [exports.storing('POST /in', { payload: schema, validate: { failAction } }), exports.storing('/out', { response: schema }), ...routes]);
};


exports.deepFreeze = function (value) {

    if (value instanceof Object) {
        Object.values(Object.freeze(value)).forEach(exports.deepFreeze);
    }

    return value;
};


// Response options under which hapi sends only what the schema declares

exports.REDACTING = Object.freeze({ modify: true, options: { stripUnknown: true } });


// Functions for a change or a schema. The outcome of `hash` shows how often it has run.

exports.same = (value) => value;

exports.hash = (value) => `#${value}`;

exports.refuse = (value, helpers) => helpers.error('any.invalid');


const signIn = function (server) {

    const credentials = { id: 'ann', plan: 'free', quota: 10, groups: ['staff'] };

    server.auth.scheme('anyone', () => ({ authenticate: (request, h) => h.authenticated({ credentials }) }));
    server.auth.strategy('anyone', 'anyone');
    server.auth.default('anyone');
};


// A server whose POST /in tells a client what it has against a payload. With no changes, it is bare hapi.

exports.taking = function (changes, payload, validate) {

    const failAction = (request, h, err) => err;
    return serving(changes, exports.storing('POST /in', { payload, validate: { failAction, ...validate } }));
};


// The same for GET /out, which redacts unless it is given other options

exports.giving = function (changes, response, responses = exports.REDACTING) {

    return serving(changes, exports.storing('/out', { response, responses }));
};


const serving = function (changes, config) {

    if (changes) {
        return exports.changing([changes].flat(), [config], { prepare: signIn });
    }

    const server = Hapi.server({ debug: false });

    signIn(server);
    server.route(config);
    return server;
};


// Each case is what version 1 sends, and what `up` gives for it. From the newest version, it must fare as in bare hapi.

exports.expectUp = async function (changes, schema, cases, validate) {

    const [server, bare] = [await exports.taking(changes, schema, validate), exports.taking(null, schema, validate)];

    for (const [sent, outcome] of cases) {
        expect(await exports.up(server, 1, sent), JSON.stringify(sent)).to.equal(outcome);
        expect(await exports.up(server, 4, sent), 'the newest version').to.equal(await exports.up(bare, 4, sent));
    }
};


// Each case is what the handler returns, what version 1 gets and, if that is not what bare hapi sends, what the newest gets

exports.expectDown = async function (changes, schema, cases, responses) {

    const [server, bare] = [await exports.giving(changes, schema, responses), exports.giving(null, schema, responses)];

    for (const [reply, older, newest] of cases) {
        expect(await exports.down(server, 1, reply), 'version 1').to.equal(older);
        expect(await exports.down(server, 4, reply), 'the newest version').to.equal(newest ?? await exports.down(bare, 4, reply));
    }
};
