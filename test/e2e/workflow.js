'use strict';

// The manual's GitHub Actions workflow, through actionlint

const { spawnSync } = require('node:child_process');
const Fs = require('node:fs');
const Path = require('node:path');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');


const { describe, it } = exports.lab = Lab.script();

const [, WORKFLOW] = /^```yaml\n([^]*?)^```/m.exec(Fs.readFileSync(Path.join(__dirname, '../../docs/contract.md'), 'utf8'));

const lint = function (input) {

    const { error, status, stdout } = spawnSync('actionlint', ['-'], { input, encoding: 'utf8' });

    expect(error, 'actionlint must be on PATH').to.not.exist();
    return { status, stdout };
};


describe('the workflow in the manual', () => {

    it('passes actionlint, which does refuse a slip in it', () => {

        expect(lint(WORKFLOW)).to.equal({ status: 0, stdout: '' });
        expect(lint(WORKFLOW.replace('fetch-depth', 'fetch-dept')).stdout).to.include('"fetch-dept" is not defined');
    });
});
