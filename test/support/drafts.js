'use strict';

const { expect } = require('@hapi/code');
const Joi = require('joi');

const { check, update } = require('../../src/openapi');
const { build, route } = require('.');
const { Project } = require('./contract');


exports.VERSIONS = Object.freeze({ validVersions: [1, 2], defaultVersion: 1, stripVersion: true });

exports.user = (keys) => Joi.object(keys).meta({ resource: 'user' });

exports.echo = ({ payload }) => ({ got: payload });

exports.taking = (name, payload) => route(name, { validate: { payload }, handler: exports.echo });

exports.giving = (name, schema, value) => route(name, { response: { schema }, handler: () => value });


// A resource in a request, and deep in a response

exports.userRoutes = function (schema, value) {

    return [exports.taking('POST /users', schema), exports.giving('/users', Joi.object({ items: Joi.array().items(schema) }), { items: [value] })];
};


// The text that a user would copy from the report

exports.draftIn = function ({ stdout, stderr }) {

    const [, draft] = /^A draft .*\n\n((?: {2}.*\n)+)/m.exec(stdout) ?? [];

    expect(draft, stdout + stderr).to.exist();
    return draft.replace(/^ {2}/gm, '').trimEnd();
};


// Releases `before` as version 1, and pastes the draft for `after`, with `variables` in scope. Version 1 must then be as it was.

exports.paste = async function (flags, before, after, variables = {}, { restored = [], options } = {}) {

    const project = Project.open(flags);
    const settings = { ...exports.VERSIONS, ...options };

    await update(await build({ ...settings, validVersions: [1] }, before));

    const failed = await project.run(build(settings, after), 'check');
    const draft = exports.draftIn(failed);

    expect(failed.status).to.equal(1);

    const changes = new Function('Joi', ...Object.keys(variables), `return [\n${draft}\n];`)(Joi, ...Object.values(variables));
    const server = await build({ ...settings, changes }, [...after, ...restored]);

    expect((await check(server, { strict: true })).differences, draft).to.equal([]);
    expect((await update(server, { strict: true })).ok).to.be.true();
    expect((await check(server)).ok).to.be.true();

    return { draft, server };
};
