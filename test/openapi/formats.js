'use strict';

const Fs = require('node:fs');
const Os = require('node:os');
const Path = require('node:path');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const Apiv = require('../../src');
const { check, diff, openapi, update } = require('../../src/openapi');
const { FORMAT, compareStored, versionGone } = require('../../src/openapi/formats');
const Varied = require('../fixtures/varied/app');
const { Hapi, build, route } = require('../support');


const { describe, it } = exports.lab = Lab.script();

const folderOf = (format) => Path.join(__dirname, `../fixtures/varied/format-${format}`);
const storedIn = (format, version) => JSON.parse(Fs.readFileSync(Path.join(folderOf(format), `v${version}.json`), 'utf8'));

const compare = async function (stored, version, edits, options = {}) {

    const server = await Varied.create(Hapi, Apiv, edits);
    return compareStored(stored, 'stored.json', { server, version, options, document: openapi(server, version, options) });
};


for (const format of [1, FORMAT]) {
    describe(`a file of format ${format}`, () => {

        it('says what its unchanged app says', async () => {

            for (const version of [1, 2, 3]) {
                const { compared, ...result } = await compare(storedIn(format, version), version);

                expect(compared).to.equal(storedIn(format, version));
                expect(result).to.equal({ isSame: true, isOlderFormat: format < FORMAT, differences: [] });
            }
        });

        const string = Joi.string();

        for (const [name, edits, expected] of [
            ['a value that is no longer valid', { sort: string.lowercase().valid('asc') }, 'The query parameter "sort" can no longer be "desc"'],
            ['an edit to a field that has a condition', { note: string.max(5).when('kind', { is: 'gift', then: Joi.allow(null) }) }, 'the field "note" has its maxLength changed'],
            ['an edit to a response that is text', { greeting: string }, 'The 200 response has its maxLength changed from 20 to none'],
            ['a scope where authentication is not required', { auth: { strategy: 'key', mode: 'try', scope: 'admin' } }, 'Authentication has changed'],
            ['a first query validator', { query: Joi.object({ limit: Joi.number() }) }, 'The query: any other field can no longer be sent'],
            ['a sunset that is moved earlier', { sunset: '2998-01-01' }, 'The version has its sunset moved from 2999-01-01 to 2998-01-01'],
            ['a released version that is made a preview', { previews: [1, 3] }, 'The version is now a preview']
        ]) {
            it(`fails for ${name}`, async () => {

                const { isSame, differences } = await compare(storedIn(format, 1), 1, edits);
                const breaking = differences.filter(({ level }) => level === 'breaking');

                expect(isSame).to.be.false();
                expect(breaking).to.not.be.empty();
                breaking.forEach(({ message }) => expect(message).to.include(expected));
            });
        }

        it('passes check, and after update is of today\'s format', async (flags) => {

            const dir = Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-formats-'));
            const server = await Varied.create(Hapi, Apiv);

            flags.onCleanup = () => Fs.rmSync(dir, { recursive: true });
            Fs.cpSync(folderOf(format), dir, { recursive: true });

            expect(await check(server, { dir })).to.include({ ok: true, differences: [] });
            expect(await update(server, { dir })).to.include({ ok: true, differences: [] });
            expect(JSON.parse(Fs.readFileSync(Path.join(dir, 'v1.json'), 'utf8'))).to.equal(storedIn(FORMAT, 1));
        });
    });
}


describe('a file', () => {

    const marked = (format) => ({ ...storedIn(FORMAT, 1), 'x-apiv': { format } });

    it('of format 1 knows nothing of hapiSwagger', async () => {

        expect(await compare(storedIn(1, 1), 1, {}, { hapiSwagger: true })).to.include({ isSame: true });
    });

    it('of format 1 has no options for diff to miss', () => {

        const messages = [diff(storedIn(1, 2), storedIn(2, 2)), diff(storedIn(2, 2), storedIn(1, 2))].flat().map(({ message }) => message);
        expect(messages.join()).to.include('text/html').and.to.not.match(/route option|plugin option|server option|joined/);
    });

    it('of format 1 tells a query that takes any parameter from one that takes none', async () => {

        const { compared } = await compare(storedIn(1, 1), 1, { query: Joi.object().unknown() });
        const { differences } = await compare(compared, 1, { query: false });

        expect(differences.map(({ level }) => level)).to.equal(['breaking']);
    });

    it('of a later format, or of none that there is, is refused', async () => {

        await expect(compare(marked(FORMAT + 1), 1)).to.reject(/^stored\.json is of format 3, which a later release of hapi-apiv wrote/);
        await expect(compare({ 'x-apiv': { format: 9 }, openapi: '4.0.0' }, 1)).to.reject(/is of format 9/);
        expect(() => versionGone(marked(FORMAT + 1), 'v9.json', 'v9')).to.throw(/^v9\.json is of format 3/);

        for (const format of [0, 1.5, 'two', {}]) {
            await expect(compare(marked(format), 1)).to.reject('stored.json has a format in its x-apiv that no release of hapi-apiv wrote');
        }
    });

    it('of format 1 lacks the `was` of a resource that declares no keys', async () => {

        const Open = Joi.object().meta({ resource: 'open' });
        const fields = { a: { was: Joi.number() }, b: { removed: Joi.boolean() } };
        const was = (form) => form.keys({ c: Joi.boolean() });
        const changes = [{ version: 2, description: 'Edit', resource: Open, fields, was }];

        const server = await build({ validVersions: [1, 2], defaultVersion: 1, stripVersion: true, changes }, [route('/u', { validate: { query: Open }, response: { schema: Open } })]);
        const document = openapi(server, 1);
        const { compared } = compareStored(storedIn(1, 1), 'stored.json', { server, version: 1, options: {}, document });

        expect(compared.components.schemas.open).to.equal({ type: 'object', properties: { b: { type: 'boolean' }, c: { type: 'boolean' } }, additionalProperties: true });
        expect(compared.paths['/v1/u'].get.parameters.map(({ name }) => name)).to.equal(['b', 'c']);
        expect(Object.keys(document.components.schemas.open.properties)).to.equal(['a', 'b', 'c']);
    });

    it('that another tool wrote is compared with today\'s document, and is no version that is gone', async () => {

        const stored = { openapi: '3.0.0', paths: { '/old': { get: {} } } };

        expect(await compare(stored, 1)).to.include({ isSame: false, isOlderFormat: false });
        expect(versionGone(stored, 'other.json', 'other')).to.not.exist();
    });

    it('frees its version to go only if that was a preview or has retired', () => {

        const lives = [{}, { sunset: '2020-01-01' }, { retires: '2999-01-01' }, { retires: '2020-01-01' }, { preview: true }];
        expect(lives.map((life) => versionGone({ 'x-apiv': life }, 'v1.json', 'v1').level)).to.equal(['breaking', 'breaking', 'breaking', 'safe', 'safe']);
    });
});
