'use strict';

// Puts a plan's calls to the app, in each version, and to bare hapi. Bare hapi gets the value in the newest shape, and
// its answer is written out for the version. None of that uses the plugin's code.

const { isDeepStrictEqual } = require('node:util');

const { VERSIONS } = require('../changes');
const { historyOf } = require('./history');
const { Schemas } = require('./schemas');
const { startApp, startBare } = require('./servers');
const Values = require('./values');


const OLDEST = VERSIONS.validVersions.at(0);
const NEWEST = VERSIONS.validVersions.at(-1);


const faultOf = function (expected, actual, isClientPath) {

    const isAccepted = actual.status < 300;

    if (isAccepted !== expected.status < 300) {
        return isAccepted ? 'let through' : 'wrongly refused';
    }

    if (actual.status !== expected.status || (!isAccepted && actual.told !== actual.status)) {
        return 'with another status';
    }

    if (actual.error?.details?.some(({ path }) => !isClientPath(path))) {
        return 'with a foreign name';
    }

    return isDeepStrictEqual(actual.value, expected.value) ? undefined : 'with another value';
};


const summary = ({ status, value, error }) => ({ status, value, message: error?.message });


// One value of a plan, in one version

class Call {

    constructor(trial, version, isGuest) {

        Object.assign(this, { ...trial, version, isGuest, era: trial.eras[version] });
    }

    // With `misname`, each resource also has a key that only the other side knows. That is an unknown key, and never the field.

    async request(value, misname = () => undefined) {

        const meant = Values.sayable(value, this.era);
        const given = Values.withMisnamed(Values.inEra(meant, this.era), misname);

        const actual = await this.app.ask('request', this.version, given, this.isGuest);
        const bare = await this.#askBare('request', Values.withUnknown(meant, misname));

        const isConverted = !isDeepStrictEqual(given, meant);
        const isClientPath = (path) => Values.isPathIn(given, path, this.era);

        this.#compare('request', given, { ...bare, isConverted }, actual, isClientPath);
    }

    async response(value, misname = () => undefined) {

        const given = Values.withMisnamed(value, misname);
        const shown = Values.withUnknown(Values.withoutGone(value, this.era, this.eras[OLDEST]), misname);

        const actual = await this.app.ask('response', this.version, given, this.isGuest);
        let bare = await this.#askBare('response', shown);

        // A `was` judges what its `down` gives. So a bad value need not be refused, as long as it is not sent either.

        for (const withNull of [false, true]) {
            if (actual.status < 300 && bare.status >= 300) {
                bare = await this.#askBare('response', Values.mended(shown, this.era, withNull));
            }
        }

        const older = Values.inEra(bare.value, this.era, { isResponse: true });
        const isConverted = !isDeepStrictEqual(older, bare.value);

        this.#compare('response', given, { ...bare, value: older, isConverted }, actual, () => true);
    }

    async junk(value, junk) {

        const given = Values.spoiled(Values.inEra(Values.sayable(value, this.era), this.era), junk);
        const actual = await this.app.ask('request', this.version, given, this.isGuest);

        this.tally.add('junk');

        if (actual.status >= 500) {
            this.#report('failed', 'request', given, { status: 400 }, actual);
        }
    }

    // A route that was renamed has one name in each version

    async otherName(side, value) {

        const actual = await this.app.askByOtherName(side, this.version, value, this.isGuest);

        this.tally.add('other names');

        if (actual.status !== 404) {
            this.#report('found by another name', side, value, { status: 404 }, actual);
        }
    }

    async #askBare(side, value) {

        const { bare, version, isGuest } = this;

        const answer = await bare.ask(side, version, value, isGuest);
        const newest = answer.status < 300 && version < NEWEST ? await bare.ask(side, NEWEST, value, isGuest) : answer;
        const status = bare.statusIn(version, answer.status);

        return { ...answer, status, value: Values.withoutUnknown(answer.value), isRelaxed: newest.status !== answer.status };
    }

    #compare(side, given, expected, actual, isClientPath) {

        // joi itself throws where an `external` stands in an object that is stripped

        if (expected.error instanceof TypeError) {
            return;
        }

        const isAccepted = expected.status < 300;

        this.tally.add('answers');
        this.tally.add(`${side}s ${isAccepted ? 'accepted' : 'refused'}`);
        this.tally.add(`${side}s converted`, isAccepted && expected.isConverted);
        this.tally.add(`${side}s relaxed`, expected.isRelaxed);
        this.tally.add('newest answers', this.version === NEWEST);
        this.tally.add('older statuses', ![201, 400, 500].includes(expected.status));

        const fault = faultOf(expected, actual, isClientPath);

        // Rule 8: of two forms that both refuse a value unrelaxed, the wrong one may be picked, and refuse it

        const isWrongPick = fault === 'wrongly refused' && expected.isRelaxed && this.triesTwoForms;

        this.tally.add('wrong picks', isWrongPick);

        if (fault && !isWrongPick) {
            this.#report(fault, side, given, expected, actual);
        }
    }

    #report(fault, side, given, expected, actual) {

        const { version, isGuest } = this;

        this.tally.add(`${side}s ${fault}`);
        this.faults.push({ fault, side, version, isGuest, given, expected: summary(expected), actual: summary(actual) });
    }
}


exports.Tally = class extends Map {

    add(name, is = true) {

        this.set(name, (this.get(name) ?? 0) + Number(is));
    }
};


// Returns the answers that differ from bare hapi's

exports.judge = async function (plan, tally) {

    const schemas = new Schemas(plan);
    const { changes, eras } = historyOf(plan, schemas);
    const app = await startApp(plan, schemas, changes);

    tally.add(app ? 'apps' : 'apps refused');

    if (!app) {
        return [];
    }

    const stands = [plan.root, plan.one, plan.two].filter(Boolean);
    const triesTwoForms = stands.some(({ place }) => place.startsWith('twoForms'));
    const trial = { triesTwoForms, eras, app, bare: startBare(plan, eras), tally, faults: [] };

    for (const { junk, ...call } of plan.calls) {
        const value = Values.valueOf(plan, call, eras[OLDEST]);
        const oldest = new Call(trial, OLDEST, call.isGuest);

        await oldest.junk(value, junk);

        // A key that is dropped may change which of two forms takes the value

        if (!triesTwoForms) {
            await oldest.request(value, (resource) => Values.newerName(eras[OLDEST][resource]));
            await oldest.response(value, (resource) => Values.olderName(eras[OLDEST][resource]));
        }

        // The newest version comes last, and so meets whatever the others have left behind

        for (const version of VERSIONS.validVersions) {
            const each = new Call(trial, version, call.isGuest);

            for (const side of ['request', 'response']) {
                await each[side](value);

                if (plan.route.renamedIn) {
                    await each.otherName(side, value);
                }
            }
        }
    }

    await app.stop();
    return trial.faults;
};
