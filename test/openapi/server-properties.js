'use strict';

// A real server is the judge: of the differences between two apps' documents, and of each document itself

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Fc = require('fast-check');

const { diff, openapi } = require('../../src/openapi');
const { build } = require('../support');
const { JOIS } = require('../support/changes');
const { compile } = require('../support/openapi');
const { RUNS, holds } = require('../support/seeded');


const { describe, it } = exports.lab = Lab.script();

// The schemas of a field. Its sibling `k` is 'on' or absent.

const fieldsOf = function (Joi) {

    const [any, string, number] = [Joi.any(), Joi.string(), Joi.number()];
    const when = (schema, then) => schema.when('k', { is: 'on', then });

    return [
        undefined, any, string, number, Joi.boolean(), string.required(), number.required(), any.forbidden(), string.allow(null), string.allow(''),
        string.max(2), string.max(2).truncate(), string.trim(), string.lowercase(), string.email(), string.pattern(/^a/i), string.empty(''), string.strip(), string.required().strip(),
        string.valid('ab'), string.lowercase().valid('ab'), string.insensitive().valid('ab'), number.valid(1), Joi.valid(1), string.default('x'), string.default('y'),
        number.max(1), number.integer(), number.precision(0), number.cast('string'), number.strict(), Joi.boolean().truthy('ab'),
        Joi.array().items(string), Joi.array().items(string).single(), Joi.alternatives(number, string), Joi.alternatives(string, number),
        when(string, Joi.required()), when(string, Joi.allow(null)), when(string.required(), Joi.optional()), when(string.forbidden(), Joi.optional()),
        when(string.max(2), string.max(9)), when(string.max(1), string.max(9)), when(string, Joi.strip()), when(Joi.valid('ab'), Joi.valid('AB'))
    ];
};

const FIELD = [...fieldsOf(JOIS[0]).keys()];
const FORBIDDEN = 7;
const OBJECT = ['closed', 'open', 'strips', 'none'];
const PREFERENCES = [{}, { allowUnknown: true }, { stripUnknown: true }, { noDefaults: true }, { presence: 'required' }, { convert: false }];

// An app is one choice for each of these. The first is the likeliest.

const CHOICES = {
    query: OBJECT, queryField: FIELD,
    payload: OBJECT, payloadField: FIELD,
    response: OBJECT, responseField: FIELD,
    path: ['/a/{p?}', '/a/{p}', '/a/{p*}', '/a/{p*2}'], paramField: [0, 2, 3, 5, 10, 24],
    preferences: PREFERENCES,
    responsePreferences: PREFERENCES,
    modify: [false, true],
    created: [undefined, 'other', 'text'],
    emptyStatusCode: [204, 200],
    auth: [false, ...['try', 'optional', 'required'].flatMap((mode) => [{ mode }, { mode, scope: 'read' }, { mode, scope: 'admin' }, { mode, scope: '!read' }])],
    allow: [undefined, 'application/json', ['application/json', 'application/x-www-form-urlencoded']],
    maxBytes: [undefined, 12],
    defaultContentType: [undefined, 'text/plain'],
    failAction: ['error', 'ignore'],
    cors: [false, true, { additionalExposedHeaders: ['x-got'] }],
    fill: ['member', 'admin'],
    unnamed: [{ defaultVersion: 1 }, { defaultVersion: 2 }, { requireVersion: true }, { defaultVersion: 1, passiveMode: true }],
    versionHeader: ['api-version', 'x-version', ['x-version', 'api-version']],
    vendorName: ['acme', undefined],
    stripVersion: [true, false],
    redirect: [false, true],
    strict: [false, true],
    sunset: [undefined, '2999-01-01', '2020-01-01']
};

const NAMES = Object.keys(CHOICES);

const choice = (name) => Fc.constantFrom(...CHOICES[name]);
const likely = (name) => (name.endsWith('Field') ? choice(name) : Fc.oneof({ weight: 4, arbitrary: Fc.constant(CHOICES[name][0]) }, choice(name)));

// What is past its sunset may change freely, so only an edit gives it one

const apps = Fc.record(Object.fromEntries(NAMES.map((name) => [name, likely(name)]))).filter(({ sunset }) => sunset !== '2020-01-01');
const edits = Fc.constantFrom(...NAMES, ...Array(6).fill(['queryField', 'payloadField', 'responseField']).flat()).chain((name) => Fc.record({ [name]: choice(name) }));


const serve = function (Joi, app) {

    const fields = fieldsOf(Joi);

    const object = (kind, field, more) => {

        const schema = Joi.object({ k: Joi.string().optional(), ...field && { a: fields[field] }, ...more });
        return { closed: schema, open: schema.unknown(), strips: schema.prefs({ stripUnknown: true }) }[kind];
    };

    const payload = object(app.payload, app.payloadField, { role: Joi.string().required() })?.meta({ resource: 'user' });
    const created = { other: Joi.object({ id: Joi.number() }), text: Joi.string() }[app.created];

    const handler = ({ app: own, params, payload: body, pre, query }, h) => {

        own.got = { version: pre.apiVersion, params, query, payload: body };
        return h.response(own.reply).code(own.status);
    };

    const options = {
        auth: app.auth && { strategy: 'key', ...app.auth },
        cors: app.cors,
        payload: JSON.parse(JSON.stringify({ allow: app.allow, maxBytes: app.maxBytes, defaultContentType: app.defaultContentType })),
        validate: {
            query: object(app.query, app.queryField),
            params: app.paramField ? Joi.object({ p: fields[app.paramField] }) : undefined,
            payload,
            options: app.preferences,
            failAction: app.failAction
        },
        response: {
            schema: object(app.response, app.responseField)?.allow(null),
            status: created && { 201: created },
            options: app.responsePreferences,
            modify: app.modify,
            emptyStatusCode: app.emptyStatusCode
        }
    };

    const plugin = {
        validVersions: [1, 2],
        ...app.unnamed,
        ...Object.fromEntries(['versionHeader', 'vendorName', 'stripVersion', 'redirect', 'strict'].map((name) => [name, app[name]])),
        deprecations: app.sunset && { 1: { sunset: app.sunset, retire: true } },
        changes: payload && [{ version: 2, description: 'role is new', resource: payload, fields: { role: { added: true, fill: app.fill } } }]
    };

    const authenticate = ({ headers: { authorization } }, h) => {

        return authorization === 'good' ? h.authenticated({ credentials: { user: 'u', scope: ['read'] } }) : Boom.unauthorized(authorization ? 'Stale' : null, 'Key');
    };

    const prepare = (server) => {

        server.auth.scheme('key', () => ({ authenticate }));
        server.auth.strategy('key', 'key');
    };

    return build(plugin, [{ method: 'POST', path: app.path, handler, options }], {}, prepare).then((server) => server.initialize().then(() => server));
};


// A request is one choice for each of these. JSON has no value that joi converts to another type, which no document tells.

const VALUES = [undefined, 'ab', 'AB', ' ab', 'abc', '', 'a@b.com', 1, 1.5, true, null, ['ab']];
const TEXTS = [undefined, 'ab', 'AB', ' ab', 'abc', '', 'a@b.com', '1', '1.5', 'true', ['ab', 'c']];

const objectsOf = (values) => values.flatMap((a) => [{ a }, { a, k: 'on' }, { a, z: 'z' }]);

const PARTS = {
    query: objectsOf(TEXTS),
    payload: objectsOf(VALUES),
    reply: [...objectsOf(VALUES), null, 'text', { id: 1 }],
    rest: ['/1', '', '/abc', '/a/b', '/ab'],
    type: ['application/json', 'application/x-www-form-urlencoded', undefined],
    naming: [['/v1'], ['', { 'api-version': '1' }], ['', { 'x-version': '1' }], ['', { accept: 'application/vnd.acme.v1+json' }], [''], ['/v1', { 'api-version': '2' }]],
    authorization: ['good', undefined, 'stale'],
    status: [200, 201]
};


// `a` is sent only where the app names it, as a new optional input is safe. A header is a way to name the version only where it is read.

const send = async function (server, { query, payload, reply, rest, type, naming: [segment, named], authorization, status }, app) {

    const own = (value, kind, field) => (value instanceof Object ? JSON.parse(JSON.stringify({ ...value, ...(kind === 'none' || !field) && { a: undefined } })) : value);
    const encode = (value) => new URLSearchParams(Object.entries(value).flatMap(([key, each]) => [each].flat().map((item) => [key, item]))).toString();

    const body = own(payload, app.payload, app.payloadField);
    const isRead = Object.keys(named ?? {}).every((name) => (name === 'accept' ? app.vendorName : app.versionHeader.includes(name)));

    const response = await server.inject({
        method: 'POST',
        url: `${segment}/a${rest}?${encode(own(query, app.query, app.queryField))}`,
        headers: JSON.parse(JSON.stringify({ origin: 'http://a.test', 'content-type': type, authorization, ...isRead && named })),
        payload: type?.includes('form') ? encode({ ...body, a: typeof body.a === 'string' ? body.a : [] }) : JSON.stringify(body),
        app: { reply: own(reply, app.response, app.responseField), status }
    });

    const { statusCode, headers, request } = response;
    const media = headers['content-type']?.split(';')[0];

    const answer = media === 'application/json' ? JSON.parse(response.payload) : response.payload;

    return { statusCode, media, headers, body: answer, got: request.app.got, validated: Object.keys(request.orig).length };
};


// Finds a request that works, a part at a time, and gives each that differs from it in one part

const requestsFor = async function (server, app) {

    let base = Object.fromEntries(Object.entries(PARTS).map(([name, [first]]) => [name, first]));

    const progress = async (request) => {

        const { statusCode, got, validated } = await send(server, request, app);
        return statusCode < 300 ? 9 : got ? 8 : validated + Number(statusCode !== 404);
    };

    let best = await progress(base);

    for (const name of ['naming', 'rest', 'query', 'payload', 'reply']) {
        for (const value of PARTS[name]) {
            const reached = best < 9 ? await progress({ ...base, [name]: value }) : 0;
            [base, best] = reached > best ? [{ ...base, [name]: value }, reached] : [base, best];
        }
    }

    return (names) => names.flatMap((name) => PARTS[name].map((value) => ({ ...base, [name]: value })));
};


// What a client can tell of an answer, leaving out a field that the earlier app did not name

const meaningOf = function ({ statusCode, media, headers, got, body }, app) {

    const known = (value, kind, field) => (value instanceof Object && (kind === 'none' || !field || field === FORBIDDEN) ? { ...value, a: undefined, role: kind === 'none' ? undefined : value.role } : value);

    return JSON.stringify({
        statusCode,
        media,
        ...got,
        query: known({ ...got?.query }, app.query, app.queryField),
        payload: known(typeof got?.payload === 'object' ? { ...got.payload } : got?.payload, app.payload, app.payloadField),
        body: known(body, app.response, app.responseField),
        cors: app.cors && [Boolean(headers['access-control-allow-origin']), app.cors !== true && headers['access-control-expose-headers']?.includes('x-got')]
    }, (key, value) => (value instanceof Object && !Array.isArray(value) ? Object.fromEntries(Object.entries(value).sort()) : value));
};


describe('with a real server as the judge', { timeout: 0 }, () => {

    it('no edit passes that refuses a request that worked, or gives it another meaning', async () => {

        const counts = { moved: 0, passed: 0 };

        await holds([Fc.constantFrom(...JOIS.keys()), apps, edits], async (joi, app, edit) => {

            const servers = [await serve(JOIS[joi], app), await serve(JOIS[joi], { ...app, ...edit })];
            const differences = [1, 2].flatMap((version) => diff(...servers.map((server) => openapi(server, version))));
            const isPassed = differences.every(({ level }) => level === 'safe');

            const [name] = Object.keys(edit);
            const parts = { queryField: ['query'], payloadField: ['payload'], responseField: ['reply'] }[name] ?? Object.keys(PARTS);

            for (const request of (await requestsFor(servers[0], app))(parts)) {
                const before = await send(servers[0], request, app);

                // A handler is edited with its response's schema, so a reply that the new one refuses is no answer.
                // Nor is a request that is not valid a client's right.

                const after = before.statusCode < 300 && (app.failAction === 'error' || name === 'failAction') && await send(servers[1], request, app);

                if (after && after.statusCode !== 500 && meaningOf(before, app) !== meaningOf(after, app)) {
                    expect(isPassed, `${JSON.stringify(request)}\n${meaningOf(before, app)}\n${meaningOf(after, app)}`).to.be.false();
                    ++counts.moved;
                    break;
                }
            }

            counts.passed += isPassed && differences.length > 0;
        }, 0.5);

        expect(counts.moved).to.be.above(RUNS / 10);
        expect(counts.passed).to.be.above(RUNS / 60);
    });

    it('each response has a status, a media type and a body that its document states', async () => {

        let held = 0;

        await holds([Fc.constantFrom(...JOIS.keys()), apps], async (joi, app) => {

            const server = await serve(JOIS[joi], app);
            const { paths, components } = openapi(server, 1);
            const validators = new Map();
            const converting = JOIS[joi].object({ a: fieldsOf(JOIS[joi])[app.responseField] ?? JOIS[joi].any() }).unknown();

            for (const request of (await requestsFor(server, app))(['reply']).flatMap((each) => [each, { ...each, status: 201 }])) {
                const { statusCode, media, body, got } = await send(server, request, app);

                if (statusCode >= 300 || got.version !== 1) {
                    continue;
                }

                const { responses } = Object.values(paths).at(-1).post;
                const isDescribed = app.response !== 'none' || (statusCode === 201 && app.created);

                // Without `modify`, hapi sends what joi has only taken for another value

                const { a = body?.a } = { ...converting.validate(body).value };
                const isConverted = !app.modify && body?.a !== undefined && JSON.stringify(a) !== JSON.stringify(body.a);

                if (isDescribed && body !== '' && !isConverted) {
                    const { schema } = (responses[statusCode] ?? responses['2XX']).content[media];

                    validators.set(schema, validators.get(schema) ?? compile(schema, components));
                    expect(validators.get(schema)(body), JSON.stringify([body, schema])).to.be.true();
                    ++held;
                }
            }
        }, 0.3);

        expect(held).to.be.above(RUNS);
    });
});
