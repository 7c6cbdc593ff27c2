'use strict';

const Fs = require('node:fs');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const Joi = require('joi');

const { check, update } = require('../../src/openapi');
const { build, route } = require('../support');
const { Project } = require('../support/contract');


const { describe, it } = exports.lab = Lab.script();

const FILE = 'openapi/accepted.txt';

const app = (keys) => build({ validVersions: [1], defaultVersion: 1, stripVersion: true }, [route('/me', { response: { schema: Joi.object(keys) } })]);

const released = async function (flags) {

    const project = Project.open(flags);

    project.git('init');
    await update(await app({ é: Joi.any() }));
    project.commit();

    return project;
};


describe('accepted.txt', () => {

    it('gets a heading and a line for each accepted difference, and nothing for a safe one or a refused update', async (flags) => {

        const project = Project.open(flags);

        await update(await app({ a: Joi.any(), 'b\nc': Joi.number() }));

        const server = await app({ d: Joi.boolean().required(), e: Joi.array() });
        const [a, b] = (await check(server)).differences;

        await update(server, { accept: [a.id] });
        expect(Object.keys(project.stored())).to.equal(['v1.json']);

        await update(server, { accept: ['all'] });

        expect(project.read(FILE).split('\n')).to.equal([
            '# What `hapi-apiv update` has accepted. Under --base, only the lines added since the base count.',
            `${a.id} breaking v1 GET /v1/me: ${a.message}`,
            `${b.id} breaking v1 GET /v1/me: ${b.message}`,
            ''
        ]);
    });

    const utf16 = (text) => Buffer.from(text, 'utf16le');

    Object.entries({
        'no line end at its end': ['# Ours', '\n', Buffer.from],
        'CRLF and a byte-order mark': ['\ufeff# Ours\r\n', '\r\n', Buffer.from],
        'CR': ['# Ours\r', '\r', Buffer.from],
        'blank lines and notes': ['\n\nAgreed with the mobile team\n \t\n\n', '\n', Buffer.from],
        'UTF-16': ['\ufeff# Ours\r\n', '\r\n', utf16],
        'UTF-16, big end first': ['\ufeff# Ours\n', '\n', (text) => utf16(text).swap16()]
    }).forEach(([name, [text, end, encode]]) => {

        it(`keeps its bytes and its form, and is read back, with ${name}`, async (flags) => {

            const project = await released(flags);
            const server = await app({});

            project.write(FILE, encode(text));

            const { differences: [{ id, message }] } = await update(server, { accept: ['all'] });
            const closed = text.endsWith(end) ? text : text + end;

            expect(Fs.readFileSync(FILE)).to.equal(encode(`${closed}${id} breaking v1 GET /v1/me: ${message}${end}`));
            expect((await check(server, { base: 'HEAD' })).ok).to.be.true();
        });
    });

    it('counts an id only where it starts a line', async (flags) => {

        const project = await released(flags);
        const server = await app({});
        const [{ id }] = (await check(server)).differences;

        for (const [text, counts] of [[id, true], [`\ufeff \t${id}\tWhy`, true], [`# ${id}`, false], [`${id}0`, false], [`Not ${id}`, false], ['all', false]]) {
            project.write(FILE, text);
            expect((await check(server, { base: 'HEAD' })).differences[0].isAccepted, text).to.equal(counts);
        }
    });

    it('is exit 2 by name if it cannot be read, and nothing is written', async (flags) => {

        const project = await released(flags);

        for (const [content, cause] of [['<<<<<<< a\r\n=======\r\n>>>>>>> b\r\n', 'it holds a merge conflict'], [Buffer.from('# é', 'latin1'), 'it is neither UTF-8 nor UTF-16']]) {
            project.write(FILE, content);

            const before = project.stored();
            const { status, stderr } = await project.run(app({}), 'update', '--accept', 'all');

            expect([status, project.stored()]).to.equal([2, before]);
            expect(stderr).to.include(`accepted.txt: ${cause}`);
        }
    });

    it('is left as it was if a document cannot be written, and the reverse', async (flags) => {

        const project = await released(flags);

        project.write(FILE, '# Ours\n');

        const before = project.stored();

        for (const name of ['v1.json', 'accepted.txt']) {
            const obstacle = `openapi/${name}.${process.pid}.tmp`;

            Fs.mkdirSync(obstacle);
            await expect(update(await app({}), { accept: ['all'] })).to.reject(new RegExp(`^Cannot write openapi.${name}: `));
            Fs.rmdirSync(obstacle);

            expect(project.stored()).to.equal(before);
        }
    });
});
