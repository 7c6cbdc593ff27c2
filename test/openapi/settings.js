'use strict';

// Whatever is data, and can change a version's answers, is in its document. So each option of hapi, joi and the plugin is
// taken from their own source, and must show in a difference, be listed under "What the check cannot see", or change nothing.

const Fs = require('node:fs');
const Module = require('node:module');
const Path = require('node:path');
const Vm = require('node:vm');

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Hoek = require('@hapi/hoek');
const Lab = require('@hapi/lab');
const Joi17 = require('joi');

const Apiv = require('../../src');
const { diff, openapi } = require('../../src/openapi');
const { ROUTE_OPTIONS } = require('../../src/openapi/settings/hapi');
const { FLAGS, PREFERENCES } = require('../../src/openapi/settings/joi');
const { PLUGIN_OPTIONS } = require('../../src/openapi/settings/plugin');
const { build, route } = require('../support');
const { around, levelOf } = require('../support/openapi');
const RouteOptions = require('../support/route-options');


const { describe, it } = exports.lab = Lab.script();

const read = (...path) => Fs.readFileSync(Path.join(...path), 'utf8');

const [, CANNOT_SEE] = read(__dirname, '../../docs/openapi.md').split('## What the check cannot see');

const VERSIONS = { validVersions: [1, 2], defaultVersion: 1, stripVersion: true };


// Those that are in no document must be owned up to

const expectListed = function (table, names) {

    for (const name of names) {
        const row = [name, name.split('.')[0]].find((each) => table.has(each));

        expect(table.get(row), `${name} is neither recorded nor listed`).to.match(/^(?:unseen|idle)$/);
        expect(CANNOT_SEE, name).to.include(`\`${row}\``);
    }
};


const prepare = function (server) {

    server.auth.scheme('any', () => ({ authenticate: Hoek.ignore, payload: Hoek.ignore }));
    ['a', 'b'].forEach((name) => server.auth.strategy(name, 'any'));
    server.rules((rules) => rules);
    server.validator(Joi17);
};


const documentOf = async function ({ method = 'POST', path = '/u/{id}', vhost, rules, config, ...options }, plugin, serverOptions) {

    const own = config ? { config } : { options };
    return openapi(await build({ ...VERSIONS, ...plugin }, [{ method, path, vhost, rules, handler: Hoek.ignore, ...own }], serverOptions, prepare), 1);
};


const messagesOf = (...documents) => diff(...documents).map(({ level, message }) => `${level}: ${message}`);


describe('each of hapi\'s route options', () => {

    const id = Joi17.object({ id: Joi17.number().required() });
    const AUTH = { auth: { strategy: 'a' } };
    const CORS = { cors: {} };
    const SECURE = { security: {} };
    const CACHED = { cache: { expiresIn: 1 } };

    // A value; the level of giving it, and of taking it away; and the options that it needs

    const SHOWN = {
        method: ['PUT', 'breaking', 'breaking'],
        path: ['/other', 'breaking', 'breaking'],
        vhost: ['a.test', 'review', 'none'],
        isInternal: [true, 'breaking', 'safe'],
        rules: [AUTH, 'breaking', 'safe'],
        config: [AUTH, 'breaking', 'safe'],
        description: ['text', 'none', 'none'],
        notes: ['text', 'none', 'none'],
        tags: [['text'], 'none', 'none'],
        'auth.strategy': ['a', 'breaking', 'safe'],
        'auth.strategies': [['a', 'b'], 'breaking', 'safe'],
        'auth.mode': ['try', 'safe', 'breaking', AUTH],
        'auth.scope': ['admin', 'breaking', 'safe', AUTH],
        'auth.entity': ['app', 'review', 'review', AUTH],
        'auth.access': [{ scope: '!banned' }, 'review', 'review', AUTH],
        'auth.payload': ['required', 'breaking', 'safe', AUTH],
        'cache.expiresIn': [5, 'review', 'review'],
        'cache.expiresAt': ['03:00', 'review', 'review'],
        'cache.privacy': ['public', 'review', 'review', CACHED],
        'cache.statuses': [[201], 'review', 'review', CACHED],
        'cache.otherwise': ['no-store', 'review', 'review'],
        'cors.maxAge': [1, 'safe', 'safe', CORS],
        'cors.headers': [['Accept'], 'breaking', 'safe', CORS],
        'cors.additionalHeaders': [['x-a'], 'safe', 'breaking', CORS],
        'cors.exposedHeaders': [[], 'breaking', 'safe', CORS],
        'cors.additionalExposedHeaders': [['x-a'], 'safe', 'breaking', CORS],
        'cors.credentials': [true, 'safe', 'breaking', CORS],
        'cors.preflightStatusCode': [204, 'review', 'review', CORS],
        'json.replacer': [['id'], 'review', 'review'],
        'json.space': [2, 'review', 'review'],
        'json.suffix': ['\n', 'review', 'review'],
        'json.escape': [true, 'review', 'review'],
        jsonp: ['callback', 'safe', 'breaking'],
        'payload.output': ['stream', 'review', 'review'],
        'payload.parse': [false, 'review', 'breaking'],
        'payload.multipart': [true, 'safe', 'breaking'],
        'payload.allow': ['application/json', 'breaking', 'safe'],
        'payload.override': ['text/plain', 'review', 'review'],
        'payload.protoAction': ['remove', 'safe', 'breaking'],
        'payload.maxBytes': [5, 'breaking', 'safe'],
        'payload.maxParts': [5000, 'safe', 'breaking'],
        'payload.failAction': ['ignore', 'safe', 'breaking'],
        'payload.timeout': [false, 'safe', 'breaking'],
        'payload.defaultContentType': ['text/plain', 'breaking', 'breaking'],
        'response.emptyStatusCode': [200, 'breaking', 'breaking'],
        'response.failAction': ['log', 'review', 'review'],
        'response.modify': [true, 'review', 'review'],
        'response.options': [{ convert: false }, 'review', 'review'],
        'response.ranges': [false, 'breaking', 'safe'],
        'response.sample': [0, 'review', 'review'],
        'response.schema': [id, 'safe', 'breaking'],
        'response.status': [{ 201: id }, 'safe', 'breaking'],
        'security.hsts': [{ maxAge: 1 }, 'review', 'review', SECURE],
        'security.xframe': ['sameorigin', 'review', 'review', SECURE],
        'security.xss': [false, 'review', 'review', SECURE],
        'security.noOpen': [false, 'review', 'review', SECURE],
        'security.noSniff': [false, 'review', 'review', SECURE],
        'security.referrer': ['origin', 'review', 'review', SECURE],
        'state.parse': [false, 'review', 'review'],
        'state.failAction': ['log', 'safe', 'breaking'],
        'timeout.socket': [5, 'breaking', 'safe'],
        'timeout.server': [5, 'breaking', 'safe'],
        'validate.headers': [id.unknown(), 'breaking', 'breaking'],
        'validate.params': [id, 'breaking', 'breaking'],
        'validate.query': [false, 'breaking', 'safe'],
        'validate.payload': [false, 'breaking', 'safe', { method: 'DELETE' }],
        'validate.state': [false, 'breaking', 'safe'],
        'validate.failAction': [Hoek.ignore, 'review', 'review'],
        'validate.errorFields': [{ help: '/docs' }, 'review', 'review'],
        'validate.options': [{ allowUnknown: true }, 'safe', 'breaking', { validate: { query: id } }],
        'validate.validator': [{ compile: () => id }, 'breaking', 'breaking', { validate: { query: { other: Joi17.any() } } }]
    };

    const known = RouteOptions.known().filter((name) => name !== 'options');        // Which holds the others

    for (const name of known.filter((each) => SHOWN[each])) {
        it(`is recorded, as ${name} is`, async () => {

            const [value, giving, taking, needs = {}] = SHOWN[name];
            const [group, member] = name.split('.');
            const given = { ...needs, [group]: member ? { ...needs[group], [member]: value } : value };
            const [before, after] = [await documentOf(needs), await documentOf(given)];

            expect(ROUTE_OPTIONS.get(name)).to.exist();
            expect(after).to.not.equal(before);
            expect([levelOf(before, after), levelOf(after, before)]).to.equal([giving, taking]);
        });
    }

    it('is otherwise listed as one that the check cannot see', () => {

        expectListed(ROUTE_OPTIONS, known.filter((name) => !SHOWN[name]));
    });

    it('is left out at hapi\'s default, and where it may be secret or differ by environment', async () => {

        const secret = { key: 'secret' };

        const document = await documentOf({
            id: 'secret', app: secret, bind: secret, plugins: { secret }, files: { relativeTo: '/secret' }, payload: { uploads: '/secret' }, cors: { origin: ['http://secret.test'] },
            validate: { query: id, options: { context: secret, convert: true } }, response: { schema: id, options: { context: secret } }
        });

        expect(JSON.stringify(document)).to.not.include('secret');
        expect(document.paths['/v1/u/{id}'].post).to.include({ 'x-hapi': { 'cors.enabled': true } }).and.to.not.include('x-joi');
        expect(document.paths['/v1/u/{id}'].post['x-hapi']).to.only.include('cors.enabled');
    });

    it('is recorded, for review, if this release does not know it', async () => {

        const documents = [];

        for (const value of [1, 2n]) {
            const server = await build(VERSIONS, ['POST /u']);
            const { settings } = server.table()[0];
            const later = { value, at: new Date(0), instance: new Map(), bare: Object.create(null), list: [null] };

            Object.assign(later, { self: later });
            Object.assign(settings.payload, { later });
            documents.push(openapi(server, 1));
        }

        expect(documents[0].paths['/v1/u'].post['x-hapi']).to.equal({ 'payload.later': { at: '1970-01-01T00:00:00.000Z', bare: {}, instance: 'object', list: [null], self: 'object', value: 1 } });
        expect(levelOf(...documents)).to.equal('review');
    });

    it('counts as the server\'s default too, and only where the method has it', async () => {

        const routes = { payload: { maxBytes: 5 } };
        const [before, after] = [await documentOf({ method: '*' }), await documentOf({ method: '*' }, {}, { routes })];

        expect(diff(before, after).map(({ method }) => method)).to.equal(['delete', 'patch', 'post', 'put']);
        expect(messagesOf(before, after)[0]).to.equal('breaking: The route option payload.maxBytes has changed from 1048576 to 5. A client may now get another answer to the same request.');
    });

    it('is told in words, and a group that is turned off is told once', async () => {

        const tell = async (before, after) => messagesOf(await documentOf(before), await documentOf(after)).map((message) => message.split('. ')[0]);
        const forms = { payload: { allow: ['application/json', 'application/x-www-form-urlencoded'] } };
        const other = { validate: { params: Joi17.object({}) } };

        expect(await tell({ cors: { credentials: true } }, {})).to.equal(['breaking: The route option cors is now off']);
        expect(await tell({}, { cors: true })).to.equal(['safe: The route option cors is now on.']);
        expect(await tell({ cors: { headers: ['A', 'b'] } }, { cors: { headers: ['b'], additionalHeaders: ['a'] } })).to.equal([]);
        expect(await tell(forms, {})).to.equal(['safe: The route option payload.allow no longer shuts out the media types that are not listed.']);
        expect(await tell({}, forms)).to.include('breaking: The route option payload.allow now shuts out the media types that are not listed');
        expect(await tell({}, other)).to.include('breaking: The route option validate.params now refuses a parameter of the path');
        expect(await tell(other, {})).to.include('safe: The route option validate.params no longer refuses a parameter of the path.');
        expect(await tell({ validate: { failAction: 'log' } }, { validate: { failAction: Hoek.ignore } })).to.equal(['review: The route option validate.failAction has changed from "log" to a function']);
        expect(await tell({}, { validate: { options: { convert: false } } })).to.equal(['review: The operation has its validation options changed from none to convert false']);
    });
});


describe('authentication', () => {

    const [TRY, OPTIONAL, REQUIRED] = ['try', 'optional', 'required'].map((mode) => ({ strategies: ['a', 'b'], mode }));

    for (const [name, before, after, forwards, backwards] of [
        ['none, and try', false, TRY, 'none', 'none'],
        ['none, and optional', false, OPTIONAL, 'breaking', 'none'],
        ['none, and try with a scope', false, { ...TRY, scope: 'x' }, 'breaking', 'none'],
        ['try, and optional', TRY, OPTIONAL, 'breaking', 'safe'],
        ['optional, and required', OPTIONAL, REQUIRED, 'breaking', 'safe'],
        ['a scope under optional', OPTIONAL, { ...OPTIONAL, scope: 'x' }, 'breaking', 'none'],
        ['a scope under try', TRY, { ...TRY, scope: 'x' }, 'breaking', 'none'],
        ['a strategy under optional', OPTIONAL, { strategy: 'a', mode: 'optional' }, 'breaking', 'none'],
        ['the order of strategies', REQUIRED, { strategies: ['b', 'a'] }, 'review', 'review']
    ]) {
        it(`is weighed for ${name}, in one difference`, async () => {

            const [a, b] = [await documentOf({ auth: before }), await documentOf({ auth: after })];

            expect([levelOf(a, b), levelOf(b, a)]).to.equal([forwards, backwards]);
            expect(diff(a, b).length).to.be.below(2);
        });
    }
});


for (const name of ['joi', 'joi18']) {
    const Joi = require(name);

    const folder = Path.dirname(require.resolve(name));
    const [any, string, number] = [Joi.any(), Joi.string(), Joi.number()];

    describe(`in joi ${Joi.version},`, () => {

        const object = Joi.object({ a: string.default('a') });
        const tree = (link) => Joi.object({ a: link }).id('tree');
        const expectShown = (before, after, label) => expect([levelOf(before, after), levelOf(after, before)].join(), label).to.match(/breaking|review/);

        it('each flag is recorded or listed', async () => {

            const SHOWN = {
                cast: [number, number.cast('string')],
                default: [Joi.object({ a: any }), Joi.object({ a: any.default(() => 1) })],
                empty: [string, string.empty(null)],
                encoding: [Joi.binary(), Joi.binary().encoding('hex')],
                error: [string, string.error(Boom.badData())],
                failover: [string, string.failover('a')],
                format: [Joi.date(), Joi.date().iso()],
                id: [Joi.object({ a: string.id('x'), b: number, c: Joi.link('/x') }), Joi.object({ a: string, b: number.id('x'), c: Joi.link('/x') })],
                insensitive: [string.valid('a'), string.valid('a').insensitive()],
                match: [Joi.alternatives(number, any), Joi.alternatives(number, any).match('all')],
                maxRecursion: [tree(Joi.link('#tree')), tree(Joi.link('#tree').maxRecursion?.(2) ?? any)],
                only: [any.allow(1), any.allow(1).only()],
                presence: [Joi.object({ a: any }), Joi.object({ a: any.required() })],
                relative: [tree(Joi.link('#tree')), tree(Joi.link('#tree').relative())],
                result: [string, string.raw()],
                sensitive: [Joi.boolean(), Joi.boolean().sensitive()],
                single: [Joi.array(), Joi.array().single()],
                sparse: [Joi.array().items(string.empty('')), Joi.array().items(string.empty('')).sparse()],
                truncate: [string.max(1), string.max(1).truncate()],
                unknown: [object, object.unknown()],
                unsafe: [number, number.unsafe()]
            };

            const source = Fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js')).map((file) => read(folder, file)).join();
            const flags = new Set([...source.matchAll(/(?:\$_setFlag\('|_default\('|\._flags\.)([a-z]\w*)/g)].map(([, flag]) => flag));

            expect(flags.size).to.be.above(20);

            for (const flag of [...flags].filter((each) => SHOWN[each])) {
                expect(FLAGS.get(flag), flag).to.exist();
                expectShown(await around(SHOWN[flag][0]), await around(SHOWN[flag][1]), flag);
            }

            expectListed(FLAGS, [...flags].filter((flag) => !SHOWN[flag] && flag !== 'description'));
        });

        it('each preference is recorded or listed, on a route and on a schema', async () => {

            const SHOWN = {
                allowUnknown: true, stripUnknown: true, presence: 'required', noDefaults: true, convert: false, externals: false,
                nonEnumerables: true, skipFunctions: true, artifacts: true, debug: true, warnings: true
            };

            const preferences = Object.keys(require(Path.join(folder, 'schemas.js')).preferences.describe().keys);
            const plain = await around(object);

            for (const preference of preferences.filter((each) => each in SHOWN)) {
                const given = { [preference]: SHOWN[preference] };

                expect(PREFERENCES.get(preference), preference).to.exist();
                expectShown(plain, await around(object, given), preference);

                if (!['externals', 'debug', 'warnings'].includes(preference)) {         // Which joi takes only from its caller
                    expectShown(plain, await around(object.prefs(given)), preference);
                }
            }

            expectListed(PREFERENCES, preferences.filter((preference) => !(preference in SHOWN)));
        });

        it('a flag, a term or a preference that this release does not know is for review', async () => {

            const Later = Joi.extend({
                type: 'string',
                base: string,
                terms: { more: { init: [] } },
                rules: {
                    flag: { method() { return this.$_setFlag('later', 1); } },        // eslint-disable-line brace-style, @hapi/scope-start
                    term: { method() { return Object.assign(this.clone(), { $_terms: { ...this.$_terms, more: [1] } }); } }        // eslint-disable-line brace-style, @hapi/scope-start
                }
            });

            const plain = await around(Later.string());

            for (const document of [await around(Later.string().flag()), await around(Later.string().term()), await around(Later.string(), { later: 1 })]) {
                expect(levelOf(plain, document)).to.equal('review');
            }
        });
    });
}


describe('each of the plugin\'s options', () => {

    const User = Joi17.object({ a: Joi17.any() }).meta({ resource: 'user' });
    const OPEN = { validVersions: undefined, defaultVersion: undefined, stripVersion: undefined };

    const SHOWN = {
        enabled: [false, 'throws'],
        prefix: ['api', 'breaking', 'breaking'],
        basePath: ['/u', 'breaking', 'breaking'],
        version: [2, 'breaking', 'safe'],
        validVersions: [[1, 2, 3], 'none', 'none'],
        defaultVersion: [2, 'breaking', 'none'],
        previews: [[1], 'breaking', 'safe', { defaultVersion: 2 }],
        versionMatch: ['semver', 'safe', 'breaking', { validVersions: ['1.0.0'], defaultVersion: '1.0.0' }],
        requireVersion: [true, 'breaking', 'safe'],
        passiveMode: [true, 'breaking', 'review'],
        versionHeader: ['x-version', 'breaking', 'breaking'],
        header: [['api-version', 'x-version'], 'safe', 'breaking'],
        vendorName: ['acme', 'safe', 'breaking'],
        acceptParameter: [false, 'breaking', 'safe'],
        contentType: [true, 'review', 'review'],
        queryParameter: ['v', 'safe', 'breaking'],
        getVersion: [Hoek.ignore, 'review', 'review'],
        vary: ['x-key', 'safe', 'breaking'],
        strict: [true, 'breaking', 'safe'],
        invalidVersionErrorCode: [415, 'review', 'review'],
        responseHeader: [false, 'breaking', 'safe'],
        redirect: [true, 'review', 'review'],
        stripVersion: [false, 'breaking', 'breaking'],
        changes: [[{ version: 2, description: 'it', resource: User, fields: { a: { added: true } } }], 'breaking', 'safe'],
        fallback: [true, 'safe', 'breaking', { validVersions: [0, 1] }],
        deprecations: [{ 1: { sunset: '2020-01-01' } }, 'breaking', 'none'],
        reportVersions: [true, 'safe', 'breaking'],
        versionTags: [true, 'none', 'none']
    };

    const source = read(__dirname, '../../src/model/options.ts');
    const known = [.../const schema = [^]*?^}\)/m.exec(source)[0].matchAll(/^ {4}(\w+):/gm)].map(([, name]) => name);

    const documentWith = async (options) => {

        const all = { ...VERSIONS, ...options.requireVersion && { defaultVersion: undefined }, ...options };
        const server = await build(all, [route('POST /u', { validate: { payload: User } }), ...all.validVersions[0] === 0 ? ['/v0/old'] : []]);

        return openapi(server, all.validVersions.at(0) || 1);
    };

    for (const name of known.filter((each) => SHOWN[each])) {
        it(`is recorded, as ${name} is`, async () => {

            const [value, giving, taking, needs = {}] = SHOWN[name];

            expect(PLUGIN_OPTIONS.get(name)).to.exist();

            if (giving === 'throws') {
                await expect(documentWith({ [name]: value })).to.reject('The API has no version 1');
                return;
            }

            const [before, after] = [await documentWith(needs), await documentWith({ ...needs, [name]: value })];
            expect([levelOf(before, after), levelOf(after, before)]).to.equal([giving, taking]);
        });
    }

    it('is otherwise listed as one that the check cannot see', () => {

        expect(known.length).to.be.above(25);
        expectListed(PLUGIN_OPTIONS, known.filter((name) => !SHOWN[name]));
    });

    it('leaves an older version\'s document as it was when a version is added', async () => {

        expect(await documentWith({ validVersions: [1, 2, 3] })).to.equal(await documentWith({}));
    });

    it('is told once, of the version', async () => {

        const [before, after] = [await documentWith({}), await documentWith({ defaultVersion: 2 })];

        expect(diff(before, after)).to.have.length(1).and.to.part.include([{ method: '', path: '' }]);
        expect(messagesOf(before, after)[0]).to.startWith('breaking: The plugin option defaultVersion no longer names this version.');
        expect(messagesOf(after, before)).to.equal([]);
    });

    it('has the order of headers, the version\'s spelling, and the sources of a registration that joins', async () => {

        const joined = await build(VERSIONS, [route('POST /u', { validate: { payload: User } })]);
        await joined.register({ plugin: Apiv, options: { ...VERSIONS, descriptor: 'key', versionHeader: 'x-key' } });

        expect(levelOf(await documentWith({ versionHeader: ['a', 'b'], responseHeader: 'a' }), await documentWith({ versionHeader: ['b', 'a'], responseHeader: 'a' }))).to.equal('review');
        expect(levelOf(await documentWith({}), await documentWith({ validVersions: ['v1', 'v2'] }))).to.equal('breaking');
        expect(levelOf(openapi(joined, 1), await documentWith({}))).to.equal('breaking');
    });

    it('has the URLs that isDefault and an override give a route', async () => {

        const withRoutes = async (...routes) => openapi(await build({ ...OPEN, basePath: '/api' }, routes), 1);
        const [one, two] = [1, 2].map((version) => route('/u/{id}', {}, { version }));

        const byDefault = await withRoutes({ ...one, isDefault: true }, two);
        const overridden = await withRoutes(route('/u/{key}', { plugins: { apiv: { prefix: 'other' } } }, { version: 1, isDefault: true }), route('/api/n', { plugins: { apiv: false } }));

        expect(byDefault.paths['/api/v1/u/{id}'].get['x-hapi']).to.equal({ aliases: ['/api/u/{}'] });
        expect(Object.values(overridden.paths).map(({ get }) => get['x-hapi'].aliases)).to.equal([['/n'], ['/api/u/{}', '/other/v1/u/{}']]);
        expect(levelOf(byDefault, await withRoutes(one, { ...two, isDefault: true }))).to.equal('breaking');
        expect(openapi(await build({ ...OPEN, basePath: '/api' }, [{ ...one, version: [1, 2], isDefault: true }]), 2).paths['/api/v2/u/{id}'].get).to.not.include('x-hapi');
    });
});


describe('each of hapi\'s server options', () => {

    it('is recorded or listed', async () => {

        const file = Path.join(Path.dirname(require.resolve(process.env.HAPI ?? '@hapi/hapi')), 'config.js');
        const { server } = Vm.compileFunction(`${read(file)}; return internals;`, ['exports', 'require'])({}, Module.createRequire(file));

        const SHOWN = {
            router: [{ isCaseSensitive: false }, { stripTrailingSlash: true }],
            query: [{ parser: Hoek.ignore }],
            routes: [{ cors: true }]
        };

        for (const { key } of server.$_terms.keys) {
            for (const value of SHOWN[key] ?? []) {
                expect(levelOf(await documentOf({}, {}, { [key]: value }), await documentOf({})), key).to.match(/breaking|review/);
            }

            expect(key in SHOWN || CANNOT_SEE.includes(`\`${key}\``), key).to.be.true();
        }
    });
});
