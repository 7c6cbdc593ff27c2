'use strict';

// A plan's two servers: the app, with the plugin, and bare hapi with a pair of routes for each era

const { Hapi } = require('..');
const { VERSIONS, deepFreeze } = require('../changes');
const { Schemas } = require('./schemas');
const { tidy } = require('./values');


// PLUGIN=/path/to/a/build puts another release on trial

const Apiv = require(process.env.PLUGIN ?? '../../../src');

const OLDER_STATUS = { 201: 200, 400: 422, 500: 503 };

const ROUTES = {
    request: { method: 'POST', path: '/in', older: { method: 'PUT', path: '/older/in' } },
    response: { method: 'GET', path: '/out', older: { method: 'GET', path: '/older/out' } }
};


const take = function (request, h) {

    request.app.got = request.payload;
    return h.response({}).code(201);
};


const give = (request, h) => h.response(request.app.reply).code(201);


const failAction = function (request, h, err) {

    request.app.error = err;
    throw err;
};


const routesOf = function (plan, prefix, payload, reply) {

    const validate = { payload, options: plan.request, failAction };
    const response = { status: { 201: reply }, modify: plan.modify, options: plan.response, failAction };

    return [
        { method: 'POST', path: `${prefix}/in`, handler: take, options: { validate } },
        { method: 'GET', path: `${prefix}/out`, handler: give, options: { response } }
    ];
};


const routeChangesOf = function ({ renamedIn, statusIn }) {

    const nameOf = ({ method, path }) => `${method} ${path}`;
    const renames = Object.values(ROUTES).map((route) => ({ route: nameOf(route), renamedFrom: nameOf(route.older) }));

    return [
        ...renamedIn ? renames.map((rename) => ({ version: renamedIn, description: 'rename', ...rename })) : [],
        ...statusIn ? [{ version: statusIn, description: 'status', route: '*', status: OLDER_STATUS }] : []
    ];
};


// The status and, if that is a success, what the handler or the client got

const ask = async function (server, { method, path }, version, value, isGuest) {

    const isRequest = method !== 'GET';
    const app = { isGuest, limit: isGuest ? 6 : 50, reply: deepFreeze(structuredClone(value)) };
    const sent = isRequest ? JSON.stringify(value) : undefined;

    const { statusCode, payload, request } = await server.inject({ method, url: `/v${version}${path}`, app, payload: sent });

    if (statusCode >= 300) {
        return { status: statusCode, told: JSON.parse(payload).statusCode, error: request.app.error ?? request.response._error };
    }

    return { status: statusCode, value: tidy(JSON.parse(isRequest ? JSON.stringify(request.app.got) : payload)) };
};


// Returns nothing if the plugin refuses the changes at start-up

exports.startApp = async function (plan, schemas, changes) {

    const server = Hapi.server({ debug: false });
    const all = [...changes, ...routeChangesOf(plan.route)].sort((a, b) => a.version - b.version);

    await server.register({ plugin: Apiv, options: { ...VERSIONS, changes: all } });
    server.route(routesOf(plan, '', schemas.root(), schemas.root()));

    try {
        await server.initialize();
    }
    catch (err) {
        if (err.message.includes('Invalid changes')) {
            return undefined;
        }

        throw err;
    }

    const routeOf = (side, version, isOwn) => (version < plan.route.renamedIn === isOwn ? ROUTES[side].older : ROUTES[side]);

    return {
        ask: (side, version, ...rest) => ask(server, routeOf(side, version, true), version, ...rest),
        askByOtherName: (side, version, ...rest) => ask(server, routeOf(side, version, false), version, ...rest),
        stop: () => server.stop()
    };
};


exports.startBare = function (plan, eras) {

    const server = Hapi.server({ debug: false });

    for (const [version, era] of Object.entries(eras)) {
        server.route(routesOf(plan, `/v${version}`, new Schemas(plan, era, true).root(), new Schemas(plan, era).root()));
    }

    return {
        ask: (side, version, ...rest) => ask(server, ROUTES[side], version, ...rest),
        statusIn: (version, status) => (version < plan.route.statusIn ? OLDER_STATUS[status] : status)
    };
};
