'use strict';

// The route's schema has the newest names, and its errors have the client's

const Boom = require('@hapi/boom');
const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { send } = require('../support');
const { JOIS, down, expectUp, giving, refuse, taking, up } = require('../support/changes');


const { describe, it } = exports.lab = Lab.script();

const throwing = function (message) {

    return () => {

        throw new Error(message);
    };
};


for (const Joi of JOIS) {
    const resource = (keys, name = 'user') => Joi.object(keys).meta({ resource: name });
    const text = Joi.string();
    const number = Joi.number();

    const User = resource({ bio: text, age: number });
    const renaming = { resource: User, fields: { bio: { renamedFrom: 'summary' } } };
    const withBio = (edit) => User.fork('bio', edit);
    const Refused = withBio((bio) => bio.custom(refuse));

    describe(`with joi ${Joi.version}, the error for an old request names the client's field`, () => {

        const sent = { summary: 'a' };
        const invalid = 'contains an invalid value';

        const cases = {
            'in a rule': [withBio((bio) => bio.email()), sent, '"summary" must be a valid email'],
            'in a custom rule': [Refused, sent, `"summary" ${invalid}`],
            'in an external that refuses': [withBio((bio) => bio.external(refuse)), sent, `"summary" ${invalid}`],
            'in an external that throws': [Joi.array().items(withBio((bio) => bio.external(throwing('taken')))), [sent], 'taken ([0].summary)'],
            'as a peer': [User.with('bio', 'age'), sent, '"summary" missing required peer "age"'],
            'in a reference': [User.keys({ age: Joi.valid(Joi.ref('bio')) }), { age: 1 }, '"age" must be [ref:summary]'],
            'in a list': [Joi.object({ all: Joi.array().items(Refused) }), { all: [{}, sent] }, `"all[1].summary" ${invalid}`],
            'in a single item': [Joi.array().items(Refused).single(), sent, `"summary" ${invalid}`],
            'in a map': [Joi.object().pattern(/./, Refused), { bio: sent }, `"bio.summary" ${invalid}`],
            'in a branch': [Joi.alternatives(number, Refused), sent, `"summary" ${invalid}`],
            'behind a link': [Refused.keys({ next: Joi.link('#node') }).id('node'), { next: sent }, `"next.summary" ${invalid}`],
            'as a key': [Joi.object({ by: Refused }).prefs({ errors: { label: 'key' } }), { by: sent }, `"summary" ${invalid}`],
            'after a word that holds its name': [Refused.messages({ 'any.invalid': 'biology, symbio: {#label}' }), sent, 'biology, symbio: "summary"'],
            'in what a function makes of the error': [withBio((bio) => bio.email().error(([fault]) => new Error(fault.toString()))), sent, '"summary" must be a valid email']
        };

        for (const [where, [schema, value, message]] of Object.entries(cases)) {
            it(where, () => expectUp(renaming, schema, [[value, `400 ${message}`]]));
        }

        it('unless the words are the app\'s own', async () => {

            const own = [
                [withBio((bio) => bio.custom(refuse).label('Your story')), `400 "Your story" ${invalid}`],
                [Refused.messages({ 'any.invalid': 'Try again' }), '400 Try again'],
                [withBio((bio) => bio.custom(refuse).error(Boom.conflict('Taken'))), '409 Taken'],
                [withBio((bio) => bio.custom(refuse).error(new Error('Taken (see ..bio)'))), '400 Taken (see ..bio)']
            ];

            for (const [schema, outcome] of own) {
                await expectUp(renaming, schema, [[sent, outcome]]);
            }

            await expectUp(renaming, Refused, [[sent, `400 ${invalid}`]], { options: { errors: { label: false } } });
        });

        it('unless an error() stands around the resource', async () => {

            await expectUp(renaming, Joi.object({ by: User }).error(Boom.conflict('No')), [[{ by: sent }, { by: { bio: 'a' } }], [{ by: { summary: 5 } }, '409 No']]);
        });

        it('at each level, through each change', async () => {

            const Team = resource({ lead: Refused }, 'team');

            const changes = [
                { resource: User, fields: { about: { renamedFrom: 'summary' } } },
                { version: 3, resource: User, fields: { bio: { renamedFrom: 'about' } } },
                { version: 3, resource: Team, fields: { lead: { renamedFrom: 'boss' } } },
                { version: 4, route: 'POST /in', payload: { fields: { team: { renamedFrom: 'crew' } } } }
            ];

            const server = await taking(changes, Joi.object({ team: Team }));

            expect(await up(server, 1, { crew: { boss: sent } })).to.equal(`400 "crew.boss.summary" ${invalid}`);
            expect(await up(server, 2, { crew: { boss: { about: 'a' } } })).to.equal(`400 "crew.boss.about" ${invalid}`);
            expect(await up(server, 3, { crew: { lead: { bio: 'a' } } })).to.equal(`400 "crew.lead.bio" ${invalid}`);
        });

        it('in each of its details, and in hapi\'s keys', async () => {

            const failAction = (request, h, { details, output }) => {

                const named = details.map(({ path, context }) => [path.join('.'), context.key, context.label]);
                return h.response({ named, keys: output.payload.validation.keys }).takeover();
            };

            const server = await taking(renaming, Joi.object({ by: Refused }), { failAction, options: { abortEarly: false } });
            const { result } = await send(server, 'POST /v1/in', {}, { payload: { by: { summary: 'a', age: 'x' } } });

            expect(result).to.equal({
                named: [['by.summary', 'summary', 'by.summary'], ['by.age', 'age', 'by.age']],
                keys: ['by.summary', 'by.age']
            });
        });
    });

    describe(`with joi ${Joi.version}, the log of a response that is refused`, () => {

        it('names the client\'s field', async () => {

            const server = await giving(renaming, Joi.array().items(User));

            expect(await down(server, 1, [{ bio: 5 }])).to.equal(500);
            expect(server.app.logs.at(-1)).to.endWith('"[0].summary" must be a string');
        });

        it('names the version whose schema refuses it', async () => {

            const server = await giving({ resource: User, fields: { bio: { was: number } } }, User);

            expect(await down(server, 1, { bio: 'a' })).to.equal(500);
            expect(server.app.logs.at(-1)).to.endWith('The response of GET /out fails the schema of version 1: "bio" must be a number');
        });

        it('is hapi\'s own for the newest version', async () => {

            const server = await giving({ resource: User, fields: { fax: { removed: text } } }, User);

            expect(await down(server, 4, { bio: 5, fax: '5' })).to.equal(500);
            expect(server.app.logs.at(-1)).to.endWith(': "bio" must be a string');
        });
    });
}
