'use strict';

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const Fs = require('node:fs');
const Net = require('node:net');
const Os = require('node:os');
const Path = require('node:path');

const { expect } = require('@hapi/code');
const Hoek = require('@hapi/hoek');
const Lab = require('@hapi/lab');

const { ACME, build, route, v, wire } = require('../support');
const { which } = require('../support/which');


const { describe, it } = exports.lab = Lab.script();


const freePort = async function () {

    const probe = Net.createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');

    const { port } = probe.address();
    await once(probe.close(), 'close');
    return port;
};


// Returns nginx's port

const startNginx = async function (flags, options, location, directives) {

    const cacheable = (name) => route(name, { cache: { expiresIn: 60000, privacy: 'public' } });
    const server = await build(options, [cacheable('/v1/u'), cacheable('/v2/u')]);
    await server.start();

    const folder = Fs.mkdtempSync(Path.join(Os.tmpdir(), 'apiv-nginx-'));
    const port = await freePort();

    Fs.writeFileSync(Path.join(folder, 'nginx.conf'), `
        daemon off; master_process off; pid nginx.pid; events {}
        http {
            access_log off;
            ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
            proxy_cache_path cache keys_zone=api:1m;
            server {
                listen 127.0.0.1:${port};
                location ${location} { proxy_pass ${server.info.uri}/; proxy_cache api; add_header x-cache $upstream_cache_status always; ${directives} }
            }
        }`);

    const nginx = spawn(which('nginx'), ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' });
    const closed = once(nginx, 'close');

    flags.onCleanup = async () => {

        nginx.kill();
        await Promise.all([closed, server.stop()]);
        Fs.rmSync(folder, { recursive: true });
    };

    while (!await wire(port, location).catch(() => expect(nginx.exitCode, 'nginx ended').to.be.null() && false)) {
        await Hoek.wait(20);
    }

    return port;
};


// Returns a function that asks through nginx, and gives the route that answered and whether the cache did

const behindNginx = async function (flags, directives = '') {

    const port = await startNginx(flags, ACME, '/', directives);

    return async (headers) => {

        const { result, headers: { 'x-cache': cache } } = await wire(port, '/u', { headers });
        return `${result.route ?? result.code} ${cache}`;
    };
};


describe('behind nginx', () => {

    it('clients that alternate versions never get each other\'s body, and the cache hits', async (flags) => {

        const ask = await behindNginx(flags);
        const clients = [[{}, 1], [v('2'), 2], [v('1'), 1], [{ accept: 'application/vnd.acme.v2+json' }, 2], [{ accept: 'application/json; version=1' }, 1]];

        for (const cache of ['MISS', 'HIT', 'HIT']) {
            for (const [headers, version] of clients) {
                expect(await ask(headers)).to.equal(`/v${version}/u ${cache}`);
            }

            expect(await ask(v('9'))).to.equal('API_VERSION_UNSUPPORTED MISS');
        }
    });

    it('they would if the cache ignored Vary', async (flags) => {

        const ask = await behindNginx(flags, 'proxy_ignore_headers Vary;');

        expect(await ask(v('1'))).to.equal('/v1/u MISS');
        expect(await ask(v('2'))).to.equal('/v1/u HIT');
    });

    for (const [directives, expected] of [['', '/v2/u'], ['proxy_redirect / /shop/;', '/shop/v2/u']]) {
        it(`under a sub-path, a redirect goes to ${expected} with "${directives}"`, async (flags) => {

            const port = await startNginx(flags, { ...ACME, redirect: true }, '/shop/', directives);
            const { headers } = await wire(port, '/shop/u', { headers: v('2') });

            expect(new URL(headers.location, 'http://proxy.test').pathname).to.equal(expected);
        });
    }
});
