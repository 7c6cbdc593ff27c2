'use strict';

const { execFileSync, spawnSync } = require('node:child_process');
const { EventEmitter } = require('node:events');
const Fs = require('node:fs');
const Module = require('node:module');
const Os = require('node:os');
const Path = require('node:path');
const { fileURLToPath } = require('node:url');

const { run } = require('../../src/openapi/contract/cli');


const ROOT = Path.join(__dirname, '../..');

exports.BIN = Path.join(ROOT, 'dist/openapi/bin.js');


// The source of an app's module, which has `create()` and exports nothing yet

exports.source = function ({ field = 'summary', versions = '[1, 2]', changes = '[]', more = '' } = {}) {

    return `
        const { createRequire } = require('node:module');
        const load = createRequire(${JSON.stringify(`${ROOT}/`)});
        const Joi = load('joi');

        async function create() {
            const server = load('@hapi/hapi').server({ host: '127.0.0.1' });
            const User = Joi.object({ id: Joi.number(), ${field}: Joi.string().required() }).meta({ resource: 'user' });

            await server.register({ plugin: load('./dist'), options: { validVersions: ${versions}, defaultVersion: 1, stripVersion: true, changes: ${changes} } });
            server.route({ method: 'PUT', path: '/me', handler: () => null, options: { validate: { payload: User }, response: { schema: User } } });
            ${more}
            return server;
        }`;
};


// A stand-in for `process`

exports.hostOf = function (args) {

    const printed = { stdout: '', stderr: '' };

    const stream = (name) => ({
        write(text, done) {

            printed[name] += text;
            done?.();
        }
    });

    const host = Object.assign(new EventEmitter(), { argv: ['node', 'hapi-apiv', ...args], printed, stdout: stream('stdout'), stderr: stream('stderr') });

    host.exit = (status) => {

        printed.status = status;
        host.emit('exit');
    };

    return host;
};


// The command in this process, which is quicker than in its own

exports.within = async function (...args) {

    const host = exports.hostOf(args);
    const { require: load } = Module.prototype;

    // lab compiles import() to require(), which takes no URL

    Module.prototype.require = function (name) {

        return load.call(this, name.startsWith('file:') ? fileURLToPath(name) : name);
    };

    await run(host).finally(() => Object.assign(Module.prototype, { require: load }));
    return host.printed;
};


// A temporary folder, which is the working directory until the test ends

exports.Project = class {

    static open(flags) {

        const [cwd, project] = [process.cwd(), new this()];

        process.chdir(project.folder);

        flags.onCleanup = () => {

            process.chdir(cwd);
            Fs.rmSync(project.folder, { recursive: true });
        };

        return project;
    }

    folder = Fs.realpathSync(Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-contract-')));

    openapiOptions = {};

    write(name, content) {

        Fs.mkdirSync(Path.dirname(name), { recursive: true });
        Fs.writeFileSync(name, content);
        return name;
    }

    read(name) {

        return Fs.readFileSync(name, 'utf8');
    }

    // The files of a folder, byte for byte

    stored(dir = 'openapi') {

        return Object.fromEntries(Fs.readdirSync(dir).map((name) => [name, Fs.readFileSync(Path.join(dir, name), 'latin1')]));
    }

    // Runs the command on a server, as if server.js exported it and `openapiOptions`

    async run(server, command, ...args) {

        const path = Path.resolve(this.write('server.js', ''));

        require.cache[path] = Object.assign(new Module(path), { loaded: true, exports: { createServer: () => server, openapiOptions: this.openapiOptions } });

        try {
            return await exports.within(command, 'server.js', ...args);
        }
        finally {
            delete require.cache[path];
            Fs.rmSync(path);
        }
    }

    spawn(args, options) {

        const { status, stdout, stderr } = spawnSync(process.execPath, [exports.BIN, ...args], { encoding: 'utf8', timeout: 40000, ...options });
        return { status, stdout, stderr };
    }

    // With none of the machine's or a hook's settings

    git(...args) {

        const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
        const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: Os.devNull, GIT_CONFIG_NOSYSTEM: '1' };

        return execFileSync('git', [...identity, ...args], { env, encoding: 'utf8', stdio: 'pipe' }).trim();
    }

    commit() {

        this.git('add', '--all');
        this.git('commit', '--allow-empty', '--message', 'Work');
    }
};
