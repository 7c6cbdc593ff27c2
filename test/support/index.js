'use strict';

const Http = require('node:http');

const Apiv = require('../../src');


// HAPI=hapi20 runs the suite on the older peer

exports.Hapi = require(process.env.HAPI ?? '@hapi/hapi');

exports.isHapi20 = exports.Hapi.server().version.startsWith('20.');

exports.ACME = Object.freeze({ validVersions: [1, 2], defaultVersion: 1, vendorName: 'acme' });


// Answers with all that a handler can see of routing

exports.echo = function (request) {

    return { route: request.route.path, path: request.path, version: request.pre.apiVersion, params: { ...request.params }, query: { ...request.query } };
};


// '/users' or 'PUT /users', and any route options

exports.route = function (name, options = {}, extra = {}) {

    const [path, method = 'GET'] = name.split(' ').reverse();
    return { method, path, options: { handler: exports.echo, ...options }, ...extra };
};


// A server with the plugin and the given routes. Those with a `version` or `isDefault` go to routev. `prepare` runs before the plugin.

exports.build = async function (options, routes = [], serverOptions = {}, prepare = undefined) {

    const server = exports.Hapi.server({ host: '127.0.0.1', debug: false, ...serverOptions });

    server.app.warnings = [];
    server.events.on({ name: 'log', filter: { tags: ['apiv', 'warn'], all: true } }, ({ data }) => server.app.warnings.push(data));

    await prepare?.(server);
    await server.register({ plugin: Apiv, options });

    for (const item of routes) {
        const route = typeof item === 'string' ? exports.route(item) : item;
        server['version' in route || 'isDefault' in route ? 'routev' : 'route'](route);
    }

    return server;
};


exports.send = function (server, name, headers = {}, extra = {}) {

    const [url, method = 'GET'] = name.split(' ').reverse();
    return server.inject({ method, url, headers, ...extra });
};


// The outcome in one line: '/v2/users as 2', '400 API_VERSION_UNSUPPORTED' or '404'

exports.outcome = async function (...args) {

    const { statusCode, result } = await exports.send(...args);
    return statusCode === 200 ? `${result.route} as ${result.version}` : [statusCode, result?.code].filter(Boolean).join(' ');
};


exports.v = (value) => ({ 'api-version': value });

exports.paths = (server) => [...new Set(server.table().map(({ path }) => path))].sort();


// Over a socket, with the path exactly as given. server.inject() would tidy it.

exports.wire = function (port, path, { method = 'GET', headers = {}, agent = false, body } = {}) {

    return new Promise((resolve, reject) => {

        Http.request({ host: '127.0.0.1', port, path, method, headers, agent }, async (res) => {

            const payload = Buffer.concat(await res.toArray()).toString();
            const result = payload && res.headers['content-type']?.includes('json') ? JSON.parse(payload) : payload;
            resolve({ statusCode: res.statusCode, statusMessage: res.statusMessage, headers: res.headers, result });
        }).on('error', reject).end(body);
    });
};


exports.listen = async function (server, flags) {

    await server.start();
    flags.onCleanup = () => server.stop();
    return server.info.port;
};
