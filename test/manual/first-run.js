'use strict';

// The two lines that the README gives for a fresh clone

const Fs = require('node:fs');
const Path = require('node:path');

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');

const { scripts } = require('../../package.json');


const { describe, it } = exports.lab = Lab.script();

const linesOf = (name) => Fs.readFileSync(Path.join(__dirname, '../..', name), 'utf8').split('\n').map((line) => line.replace(/#.*/, '').trim());

const lineFor = (script) => linesOf('README.md').find((line) => line.endsWith(`&& npm ${script}`));


describe('the README', () => {

    it('has a line for the example and one for the tests, which install and build all they need', () => {

        for (const script of ['start', 'test']) {
            expect(lineFor(script)).to.startWith('npm ci && ');
            expect(scripts[`pre${script}`]).to.equal('npm run build:example');
        }
    });

    it('has the very line that CI tests with, before any other use of npm', () => {

        expect(linesOf('.ci/run').find((line) => /^\(?npm /.test(line))).to.equal(`(${lineFor('test')})`);
    });
});
