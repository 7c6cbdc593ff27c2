'use strict';

const { build, route, send } = require('.');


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
