'use strict';

const Ajv = require('ajv/dist/2020');
const { expect } = require('@hapi/code');

const { diff, openapi } = require('../../src/openapi');
const { build, route } = require('.');


let validator;

// A version's document, which a real validator has accepted

exports.documentOf = async function (server, version, options) {

    validator ??= new (await import('@seriousme/openapi-schema-validator')).Validator();

    const document = openapi(server, version, options);

    expect(await validator.validate(structuredClone(document))).to.equal({ valid: true });
    return document;
};


// The document of an app whose one route takes and gives `schema`

exports.around = async function (schema, options = {}) {

    const server = await build({}, [route('POST /u', { validate: { payload: schema, options }, response: { schema, options } })]);
    return openapi(server, 1);
};


exports.bodyOf = (document) => document.paths['/api/v1/u'].post.requestBody.content['application/json'].schema;


// The worst level of the differences between two documents

exports.levelOf = function (before, after) {

    const levels = diff(before, after).map(({ level }) => level);
    return ['breaking', 'review', 'safe'].find((level) => levels.includes(level)) ?? 'none';
};


// A function that tells whether Ajv takes a value. Compiling also checks the schema against JSON Schema's own.

const ajv = new Ajv({ strict: false, validateFormats: false, addUsedSchema: false });

exports.compile = function (schema, components) {

    const whole = { allOf: [schema], components };
    const validate = ajv.compile(whole);

    ajv.removeSchema(whole);
    return validate;
};
