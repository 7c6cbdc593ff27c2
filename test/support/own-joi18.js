'use strict';

// Gives the plugin itself joi 18, as npm does in an app that has it. The app's schemas are of both in any run.

const Module = require('node:module');
const Path = require('node:path');


const SOURCE = Path.join(__dirname, '../../src');

const { require: load } = Module.prototype;

Module.prototype.require = function (name) {

    return load.call(this, name === 'joi' && this.filename.startsWith(SOURCE) ? 'joi18' : name);
};
