'use strict';

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const Path = require('node:path');


// Runs what `npm start` runs, on a free port

exports.startExample = async function (flags) {

    const child = spawn(process.execPath, [Path.join(__dirname, '../../.build/example')], { env: { ...process.env, PORT: '0' }, stdio: ['ignore', 'pipe', 'inherit'] });
    const closed = once(child, 'close');
    const example = { child, closed, output: '' };

    flags.onCleanup = () => child.kill('SIGKILL');

    await new Promise((resolve, reject) => {

        closed.then(() => reject(new Error('The example ended early')));
        child.stdout.on('data', (chunk) => {

            example.output += chunk;
            if (example.output.includes('Ctrl-C')) {
                resolve();
            }
        });
    });

    example.uri = example.output.match(/http:\/\/localhost:\d+/)[0];
    return example;
};
