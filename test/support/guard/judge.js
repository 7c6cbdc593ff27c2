'use strict';

// Puts a plan's calls to the app, in each version, and to bare hapi. The judge has none of the plugin's code.

const { isDeepStrictEqual } = require('node:util');

const { Hapi } = require('..');
const { VERSIONS, deepFreeze } = require('../changes');
const { historyOf } = require('./history');
const { hasTwoForms } = require('./plans');
const { Schemas } = require('./schemas');
const Values = require('./values');


// PLUGIN=/path/to/a/build judges another release

const Apiv = require(process.env.PLUGIN ?? '../../../src');

const NEWEST = 4;

const OLDER_STATUS = { 201: 200, 400: 422, 500: 503 };


const routesOf = function (plan, prefix, payload, schema) {

    const take = (request, h) => {

        request.app.got = request.payload;
        return h.response({}).code(201);
    };

    const failAction = (request, h, err) => {

        request.app.error = err;
        throw err;
    };

    const give = (request, h) => h.response(request.app.reply).code(201);
    const response = { status: { 201: schema }, modify: plan.modify, options: plan.response, failAction };

    return [
        { method: 'POST', path: `${prefix}/in`, handler: take, options: { validate: { payload, options: plan.request, failAction } } },
        { method: 'GET', path: `${prefix}/out`, handler: give, options: { response } }
    ];
};


const routeChangesOf = function ({ route: { renamedIn, statusIn } }) {

    const changes = [
        { version: renamedIn, route: 'POST /in', renamedFrom: 'PUT /older/in' },
        { version: renamedIn, route: 'GET /out', renamedFrom: 'GET /older/out' },
        { version: statusIn, route: '*', status: OLDER_STATUS }
    ];

    return changes.filter(({ version }) => version).map((change) => ({ ...change, description: 'route' }));
};


const startApp = async function (plan, schemas, changes) {

    const server = Hapi.server({ debug: false });
    const all = [...changes, ...routeChangesOf(plan)].sort((a, b) => a.version - b.version);

    await server.register({ plugin: Apiv, options: { ...VERSIONS, changes: all } });
    server.route(routesOf(plan, '', schemas.root(), schemas.root()));
    await server.initialize();

    return server;
};


const startBare = function (plan, eras) {

    const server = Hapi.server({ debug: false });

    for (const [version, era] of Object.entries(eras)) {
        server.route(routesOf(plan, `/v${version}`, new Schemas(plan, era, true).root(), new Schemas(plan, era).root()));
    }

    return server;
};


// The status, and what the handler or the client got

const ask = async function (server, { method, url }, value, isGuest) {

    const isRequest = method !== 'GET';
    const app = { isGuest, limit: isGuest ? 6 : 50, reply: isRequest ? undefined : deepFreeze(structuredClone(value)) };
    const { statusCode, payload, request } = await server.inject({ method, url, app, payload: isRequest ? JSON.stringify(value) : undefined });

    if (statusCode >= 300) {
        return { status: statusCode, told: JSON.parse(payload).statusCode, error: request.app.error ?? request.response._error };
    }

    return { status: statusCode, value: Values.tidy(JSON.parse(isRequest ? JSON.stringify(request.app.got) : payload)) };
};


class Trial {

    faults = [];

    constructor(plan, eras, app, tally) {

        Object.assign(this, { plan, eras, app, tally, bare: startBare(plan, eras) });
    }

    async request(version, value, isGuest) {

        const era = this.eras[version];
        const meant = Values.sayable(value, era);
        const sent = Values.inEra(meant, era);

        const expected = await this.#judge('POST', 'in', version, meant, isGuest);
        const actual = await ask(this.app, this.#address('POST', 'in', version), sent, isGuest);

        this.#compare({ side: 'request', era, version, isGuest, given: sent, expected, actual }, !isDeepStrictEqual(sent, meant));
    }

    // A key under a name that only the other side has is an unknown key there, and never the field

    async misnamedRequest(version, value, isGuest) {

        const era = this.eras[version];
        const meant = Values.sayable(value, era);
        const sent = Values.withMisnamed(Values.inEra(meant, era), (name) => Values.newerName(era[name]));

        const answer = await this.#judge('POST', 'in', version, Values.withMisnamed(meant, (name) => Values.newerName(era[name]) && 'misnamed'), isGuest);
        const expected = { ...answer, value: Values.withoutMisnamed(answer.value) };
        const actual = await ask(this.app, this.#address('POST', 'in', version), sent, isGuest);

        this.#compare({ side: 'misnamed request', version, isGuest, given: sent, expected, actual }, true);
    }

    async misnamedResponse(version, value, isGuest) {

        const era = this.eras[version];
        const given = Values.withMisnamed(value, (name) => Values.olderName(era[name]));
        const newest = await this.#judge('GET', 'out', version, Values.withoutGone(Values.withMisnamed(value, (name) => Values.olderName(era[name]) && 'misnamed'), era, this.eras[1]), isGuest);

        const expected = { ...newest, value: Values.inEra(Values.withoutMisnamed(newest.value), era, { isResponse: true }) };
        const actual = await ask(this.app, this.#address('GET', 'out', version), given, isGuest);

        this.#compare({ side: 'misnamed response', version, isGuest, given, expected, actual }, true);
    }

    async junkRequest(value, { isGuest, junk }) {

        const given = Values.spoiled(Values.inEra(Values.sayable(value, this.eras[1]), this.eras[1]), junk);
        const actual = await ask(this.app, this.#address('POST', 'in', 1), given, isGuest);

        this.tally.add('junk requests');

        if (actual.status >= 500) {
            this.faults.push({ fault: 'failed', side: 'junk request', isGuest, given, actual: summary(actual) });
        }
    }

    async response(version, value, isGuest) {

        const era = this.eras[version];
        const newest = await this.#judge('GET', 'out', version, Values.withoutGone(value, era, this.eras[1]), isGuest);

        const expected = { ...newest, value: Values.inEra(newest.value, era, { isResponse: true }) };
        const actual = await ask(this.app, this.#address('GET', 'out', version), value, isGuest);

        this.#compare({ side: 'response', version, isGuest, given: value, expected, actual }, !isDeepStrictEqual(expected.value, newest.value));
    }

    async #judge(method, path, version, value, isGuest) {

        const answer = await ask(this.bare, { method, url: `/v${version}/${path}` }, value, isGuest);
        const isCovered = answer.value !== undefined && !isDeepStrictEqual(this.eras[version], this.eras[NEWEST]);
        const newest = isCovered ? await ask(this.bare, { method, url: `/v${NEWEST}/${path}` }, value, isGuest) : answer;
        const status = version < this.plan.route.statusIn ? OLDER_STATUS[answer.status] : answer.status;

        return { ...answer, status, isRelaxed: newest.status !== answer.status };
    }

    #address(method, path, version) {

        if (version < this.plan.route.renamedIn) {
            return { method: method === 'POST' ? 'PUT' : method, url: `/v${version}/older/${path}` };
        }

        return { method, url: `/v${version}/${path}` };
    }

    #compare(call, isConverted) {

        const { side, expected, actual } = call;

        // joi throws where an `external` stands inside a stripped object

        if (expected.error instanceof TypeError) {
            return;
        }

        const isAccepted = expected.status < 300;
        if (process.env.WHY > 1 && !isAccepted) this.tally.add(expected.error.details?.[0].type + ' ' + expected.error.details?.[0].path.at(-1));
        const count = (name, is = true) => this.tally.add(`${side}s ${name}`, is);

        count('in all');
        count(isAccepted ? 'accepted' : 'refused');
        count('converted', isAccepted && isConverted);
        count('relaxed', expected.isRelaxed);

        const fault = faultOf(call);

        if (fault) {
            count(fault);
            this.faults.push({ fault, ...call, era: undefined, expected: summary(expected), actual: summary(actual) });
        }
    }
}


const summary = ({ status, value, error }) => ({ status, value, message: error?.message });


const faultOf = function ({ era, given, expected, actual }) {

    if (actual.status < 300 !== expected.status < 300) {
        return actual.status < 300 ? 'let through' : 'wrongly refused';
    }

    if (actual.status !== expected.status || (actual.told ?? actual.status) !== actual.status) {
        return 'with another status';
    }

    if (era && actual.error?.details?.some(({ path }) => !Values.isPathIn(given, path, era))) {
        return 'with a foreign name';
    }

    return isDeepStrictEqual(actual.value, expected.value) ? undefined : 'with another value';
};


exports.Tally = class extends Map {

    add(name, is = true) {

        this.set(name, (this.get(name) ?? 0) + Number(is));
    }
};


// Returns the answers that differ from bare hapi's

exports.judge = async function (plan, tally) {

    const schemas = new Schemas(plan);
    const { changes, eras } = historyOf(plan, schemas);

    tally.add('apps');

    let app;

    try {
        app = await startApp(plan, schemas, changes);
    }
    catch (err) {
        if (!err.message.includes('Invalid changes')) {
            throw err;
        }

        tally.add('apps refused');
        tally.add(process.env.WHY ? err.message.replace(/^.*?\): /s, '').replace(/"[^"]*"/g, '_').slice(0, 170) : 'x');
        return [];
    }

    const trial = new Trial(plan, eras, app, tally);

    // The newest version comes last, so that it meets whatever the older ones have left behind

    for (const call of plan.calls) {
        const value = Values.valueOf(plan, call, eras[1]);

        for (const version of VERSIONS.validVersions) {
            await trial.request(version, value, call.isGuest);
            await trial.response(version, value, call.isGuest);
        }

        await trial.junkRequest(value, call);

        if (![plan.root, plan.one, plan.two].some(hasTwoForms)) {
            await trial.misnamedRequest(1, value, call.isGuest);
            await trial.misnamedResponse(1, value, call.isGuest);
        }
    }

    await app.stop();
    return trial.faults;
};
