'use strict';

// One case for each of hapi's route options: [name, its value, the request that shows it, other options it needs].
// A request with a payload is a POST.

const Fs = require('node:fs');
const Module = require('node:module');
const Path = require('node:path');
const Vm = require('node:vm');
const Zlib = require('node:zlib');

const Boom = require('@hapi/boom');
const Joi = require('joi');

const { isHapi20 } = require('.');


const USER = { headers: { authorization: 'user' } };
const ORIGIN = { headers: { origin: 'http://a.test' } };
const PREFLIGHT = { method: 'OPTIONS', headers: { ...ORIGIN.headers, 'access-control-request-method': 'GET', 'access-control-request-headers': 'x-a' } };
const FORM = {
    headers: { 'content-type': 'multipart/form-data; boundary=b' },
    payload: `${['a', 'c'].map((name) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n1\r\n`).join('')}--b--\r\n`
};

const CORS = { cors: { maxAge: 1, additionalHeaders: ['x-a'] } };
const SECURE = { security: {} };
const CACHED = { cache: { expiresIn: 5000 } };
const NUMBER = Joi.object({ n: Joi.number().required() });
const TEAPOT = () => Promise.reject(Boom.teapot());

const typed = (type, payload) => ({ headers: { 'content-type': type }, payload });
const answer = (handler, others) => ({ handler, ...others });
const shown = (name) => answer((request) => ({ value: request.route.settings[name] }));
const mark = function (request, h) {

    request.app.trace.push('route');
    return h.continue;
};

const uploadSlowly = function ({ raw: { req } }, h) {

    const read = req._read.bind(req);
    req._read = () => setTimeout(read, 30);
    return h.continue;
};


exports.cases = [
    ['vhost', ['a.test', 'b.test']],
    ['rules', { auth: 'token' }],
    ['app', { a: 1 }, {}, shown('app')],
    ['plugins', { other: 1 }, {}, answer((request) => ({ value: request.route.settings.plugins.other }))],
    ['description', 'text', {}, shown('description')],
    ['notes', ['text'], {}, shown('notes')],
    ['tags', ['api'], {}, shown('tags')],
    ['isInternal', true],
    ['bind', { name: 'route' }, {}, answer((request, h) => h.context.name)],
    ['pre', [[{ method: (request, h) => h.context.name, assign: 'a' }], mark], {}, answer((request) => ({ a: request.pre.a }))],

    ['auth.strategy', 'token'],
    ['auth.strategies', ['never', 'token'], USER],
    ['auth.mode', 'try', {}, { auth: { strategy: 'token' } }],
    ['auth.scope', ['+read', '!banned', 'item-{params.id}'], USER, { auth: { strategy: 'token' } }],
    ['auth.entity', 'app', USER, { auth: { strategy: 'token' } }],
    ['auth.access', [{ scope: 'admin' }, { entity: 'app' }], USER, { auth: { strategy: 'token' } }],
    ['auth.payload', 'required', { ...USER, payload: {} }, { auth: { strategy: 'token' } }],

    ['cache.expiresIn', 5000],
    ['cache.expiresAt', '03:00'],
    ['cache.privacy', 'private', {}, CACHED],
    ['cache.statuses', [201], {}, CACHED],
    ['cache.otherwise', 'no-store'],

    ['compression.gzip', { level: 0 }, { headers: { 'accept-encoding': 'gzip' } }, answer(() => 'x'.repeat(2000))],

    ['cors.origin', ['http://b.test'], ORIGIN, CORS],
    ['cors.maxAge', 9, PREFLIGHT, { cors: { additionalHeaders: ['x-a'] } }],
    ['cors.headers', ['x-b'], PREFLIGHT, CORS],
    ['cors.additionalHeaders', ['x-a'], PREFLIGHT, { cors: {} }],
    ['cors.exposedHeaders', ['x-b'], ORIGIN, CORS],
    ['cors.additionalExposedHeaders', ['x-b'], ORIGIN, CORS],
    ['cors.credentials', true, ORIGIN, CORS],

    ...['onPreAuth', 'onCredentials', 'onPostAuth', 'onPreHandler', 'onPostHandler', 'onPreResponse', 'onPostResponse']
        .map((point) => [`ext.${point}`, [{ method: mark }, { method: [mark, mark] }], USER, { auth: 'token' }]),

    ['files.relativeTo', __dirname, {}, answer({ file: 'route-options.js' })],

    ['json.replacer', ['params']],
    ['json.space', 2],
    ['json.suffix', '\n'],
    ['json.escape', true, {}, answer(() => ['<'])],

    ['log.collect', true, {}, answer((request) => [request.log('a'), request.logs.length])],

    ['payload.output', 'stream', { payload: {} }, answer((request) => request.payload.constructor.name)],
    ['payload.parse', false, { payload: {} }],
    ['payload.multipart', true, FORM],
    ['payload.maxParts', 1, FORM, { payload: { multipart: true } }],
    ['payload.allow', 'text/plain', { payload: {} }],
    ['payload.override', 'text/plain', { payload: {} }],
    ['payload.protoAction', 'remove', typed('application/json', '{"__proto__":{}}')],
    ['payload.maxBytes', 1, { payload: {} }],
    ['payload.uploads', Path.join(__dirname, 'absent'), { payload: {} }, answer((request) => [Fs.rmSync(request.payload.path)], { payload: { output: 'file' } })],
    ['payload.failAction', TEAPOT, typed('application/json', '{')],
    ['payload.timeout', 1, { payload: {} }, { ext: { onPreAuth: { method: uploadSlowly } } }],
    ['payload.defaultContentType', 'text/plain', { payload: '[]' }],
    ['payload.compression', { gzip: { finishFlush: Zlib.constants.Z_SYNC_FLUSH } }, { headers: { 'content-encoding': 'gzip' }, payload: Zlib.gzipSync('[]').subarray(0, -4) }],

    ['response.disconnectStatusCode', 490, {}, answer((request) => [request.raw.req.emit('aborted'), request.raw.res.end()].length)],
    ['response.emptyStatusCode', 200, {}, answer(() => '')],
    ['response.schema', NUMBER],
    ['response.status', { 200: NUMBER }],
    ['response.failAction', TEAPOT, {}, { response: { schema: NUMBER } }],
    ['response.modify', true, {}, answer(() => ({ n: '1' }), { response: { schema: NUMBER } })],
    ['response.options', { convert: false }, {}, answer(() => ({ n: '1' }), { response: { schema: NUMBER } })],
    ['response.sample', 0, {}, { response: { schema: NUMBER } }],
    ['response.ranges', false, { headers: { range: 'bytes=0-1' } }],

    ['security.hsts', { maxAge: 1, preload: true }, {}, SECURE],
    ['security.xframe', 'sameorigin', {}, SECURE],
    ['security.xss', false, {}, SECURE],
    ['security.noOpen', false, {}, SECURE],
    ['security.noSniff', false, {}, SECURE],
    ['security.referrer', 'origin', {}, SECURE],

    ['state.parse', false, { headers: { cookie: '=' } }],
    ['state.failAction', TEAPOT, { headers: { cookie: '=' } }],

    ['timeout.server', 150, {}, answer(() => new Promise((resolve) => setTimeout(resolve, 200, 'late')))],
    ['timeout.socket', 50000],

    ['validate.headers', NUMBER],
    ['validate.params', { id: Joi.number() }],
    ['validate.query', NUMBER],
    ['validate.payload', NUMBER, { payload: {} }],
    ['validate.state', NUMBER],
    ['validate.failAction', TEAPOT, {}, { validate: { query: NUMBER } }],
    ['validate.errorFields', { a: 1 }, {}, { validate: { query: NUMBER, failAction: (request, h, err) => err } }],
    ['validate.options', { convert: false }, {}, { validate: { params: { id: Joi.number() } } }],
    ['validate.validator', { compile: () => NUMBER }, {}, { validate: { params: { id: Joi.number() } } }],

    isHapi20 ? ['jsonp', 'callback', { query: 'callback=f' }] : ['cors.preflightStatusCode', 204, PREFLIGHT, CORS]
];


// The options that the installed hapi takes, two levels deep. It exports no list of them, so its schemas are read.

exports.known = function () {

    const file = Path.join(Path.dirname(require.resolve(process.env.HAPI ?? '@hapi/hapi')), 'config.js');
    const schemas = Vm.compileFunction(`${Fs.readFileSync(file, 'utf8')}; return internals;`, ['exports', 'require'])({}, Module.createRequire(file));

    const keysOf = ({ $_terms: { keys, matches } }) => keys ?? (matches ?? []).flatMap(({ schema }) => keysOf(schema));

    return [schemas.route, schemas.routeConfig].flatMap(keysOf).flatMap(({ key, schema }) => {

        return keysOf(schema).length ? keysOf(schema).map((child) => `${key}.${child.key}`) : key;
    });
};
