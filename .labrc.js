'use strict';

// Coverage is asked of the whole suite, not of a file or folder that is named on the command line

const isWholeSuite = !process.argv.some((argument) => argument.startsWith('test/'));

// Laid out as src/ is. The tests in e2e/ and package/ need more than Node, and have commands of their own.

const FOLDERS = ['model', 'hapi', 'routes', 'read', 'respond', 'dispatch', 'changes', 'openapi', 'contract', 'plugins', 'manual'];

module.exports = {
    paths: FOLDERS.map((folder) => `test/${folder}`),
    assert: '@hapi/code',
    typescript: true,
    flat: true,
    leaks: true,
    globals: [
        'CSS', '__core-js_shared__', 'Symbol(react-redux-context)',                         // Set by hapi-swagger
        '__zod_globalConfig', '__zod_globalRegistry', 'Symbol(signal-exit emitter)'         // Set by playwright-core
    ].join(),
    timeout: 20000,
    ...isWholeSuite && { threshold: 100, 'coverage-path': 'src', 'coverage-all': true }
};
