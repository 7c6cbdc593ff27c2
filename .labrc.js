'use strict';

module.exports = {
    assert: '@hapi/code',
    typescript: true,
    flat: true,
    leaks: true,
    threshold: 100,
    'coverage-path': 'src',
    'coverage-all': true,
    timeout: 20000
};
