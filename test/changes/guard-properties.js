'use strict';

// Generated apps, with bare hapi as the judge of every answer: see test/support/guard. In each of them the newest version
// must answer as bare hapi does, whatever came before, and no junk may give a 500.

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { Tally, judge } = require('../support/guard/judge');
const { COVERING, DECLARED, EXACT, plans } = require('../support/guard/plans');
const { holds } = require('../support/seeded');


const { describe, it } = exports.lab = Lab.script();

// For each app that starts, the least that a run must have met

const USUAL = {
    'requests accepted': 3,
    'requests refused': 3,
    'requests converted': 1,
    'responses accepted': 3,
    'responses refused': 3,
    'responses converted': 1,
    'newest answers': 2,
    junk: 1
};

const RELAXED = { 'requests relaxed': 0.3, 'responses relaxed': 0.3 };


const agrees = async function (flags, arbitrary, share, least) {

    const tally = new Tally();

    await holds([arbitrary], async (plan) => {

        const [fault] = await judge(plan, tally);
        expect(fault, JSON.stringify(fault)).to.not.exist();
    }, share);

    flags.note([...tally].map(([name, count]) => `${count} ${name}`).join(', '));

    expect(tally.get('apps refused') ?? 0).to.be.below(tally.get('apps') / 3);

    for (const [name, each] of Object.entries({ ...USUAL, ...least })) {
        expect(tally.get(name), name).to.be.at.least(each * tally.get('apps'));
    }
};


describe('beside bare hapi, an old client', { timeout: 0 }, () => {

    it('gets the same answer under its own names, after renames, additions, values and moves', (flags) => {

        return agrees(flags, plans([...EXACT, ...DECLARED]), 0.06);
    });

    it('can do and see no more, except in the fields that a change covers', (flags) => {

        return agrees(flags, plans(COVERING), 0.08, RELAXED);
    });

    it('gets the same answer by a route\'s older name and with its older status, after changes of every kind', (flags) => {

        const all = plans([...EXACT, ...DECLARED, ...COVERING, 'from'], { movesRoutes: true });
        return agrees(flags, all, 0.06, { 'older statuses': 3, 'other names': 3 });
    });
});
