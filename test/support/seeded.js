'use strict';

// Seeded, so that a run can be repeated. `npm run fuzz` sets RUNS higher and SEED to the time.

const Fc = require('fast-check');


exports.RUNS = Number(process.env.RUNS ?? 300);

exports.holds = function (arbitraries, check, share = 1) {

    return Fc.assert(Fc.asyncProperty(...arbitraries, check), { seed: Number(process.env.SEED ?? 1), numRuns: Math.ceil(exports.RUNS * share), includeErrorInReport: true });
};
