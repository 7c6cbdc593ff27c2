'use strict';

const Fs = require('node:fs');
const Path = require('node:path');


exports.which = function (name) {

    const path = [...process.env.PATH.split(Path.delimiter), '/usr/sbin'].map((folder) => Path.join(folder, name)).find(Fs.existsSync);
    if (!path) {
        throw new Error(`${name} is not on PATH. On Debian: apt-get install nginx-light chromium`);
    }

    return path;
};
