'use strict';

const { expect } = require('@hapi/code');
const Lab = require('@hapi/lab');
const { chromium } = require('playwright-core');

const { ACME, Hapi, build, route } = require('../support');
const { startExample } = require('../support/example');
const { which } = require('../support/which');


const { after, before, describe, it } = exports.lab = Lab.script();

const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic', '--no-first-run'];


describe('in Chromium', { timeout: 60000 }, () => {

    let browser;

    before(async () => {

        browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? which('chromium'), args: QUIET });
    }, { timeout: 60000 });

    after(() => browser.close());

    describe('a page of another origin', () => {

        const sites = { allowed: Hapi.server({ host: '127.0.0.1' }), other: Hapi.server({ host: '127.0.0.1' }) };
        const handled = [];
        let api;

        before(async () => {

            for (const site of Object.values(sites)) {
                site.route({ method: 'GET', path: '/', handler: () => '<!doctype html><title>Client</title>' });
                await site.start();
            }

            const cors = { origin: [sites.allowed.info.uri] };
            api = await build({ ...ACME, deprecations: { 1: { date: '2026-01-01', sunset: '2999-01-01', link: '/up' } } }, ['/v1/u', '/v2/u', 'PUT /v2/u'].map((name) => route(name, { cors })));
            api.ext('onPreHandler', (request, h) => handled.push(request.method) && h.continue);
            await api.start();
        });

        after(() => Promise.all([api, ...Object.values(sites)].map((server) => server.stop())));

        const open = async function (site) {

            const page = await browser.newPage();
            await page.goto(site.info.uri);

            const inPage = async ([url, init]) => {

                try {
                    const res = await fetch(url, init);
                    const { route: served, code } = await res.json();
                    return { status: res.status, served: served ?? code, ...Object.fromEntries(res.headers) };
                }
                catch {
                    return 'blocked';
                }
            };

            return (method, version, path = '/u') => page.evaluate(inPage, [api.info.uri + path, { method, headers: version ? { 'api-version': version } : {} }]);
        };

        it('sends the version header, and reads the response headers and refusals', async () => {

            const call = await open(sites.allowed);

            expect(await call('GET', '2')).to.include({ status: 200, served: '/v2/u', 'api-version': '2' });
            expect(await call('GET')).to.include({ served: '/v1/u', deprecation: '@1767225600', sunset: 'Tue, 01 Jan 2999 00:00:00 GMT', link: '</up>; rel="deprecation"' });
            expect(await call('GET', '9')).to.include({ status: 400, served: 'API_VERSION_UNSUPPORTED' });
        });

        it('PUTs to a route that only v2 has', async () => {

            const call = await open(sites.allowed);

            expect(await call('PUT', '2')).to.include({ status: 200, served: '/v2/u' });
            expect(await call('PUT', '1')).to.include({ status: 404, served: 'API_VERSION_NO_ROUTE' });
            expect(await call('PUT', undefined, '/v1/u')).to.include({ status: 404, served: 'API_VERSION_NO_ROUTE' });
        });

        it('stays blocked if its origin is not allowed', async () => {

            const call = await open(sites.other);
            handled.length = 0;

            for (const args of [['GET', '2'], ['GET', '9'], ['PUT', '2'], ['GET', undefined, '/v9/u']]) {
                expect(await call(...args)).to.equal('blocked');
            }

            expect(handled).to.equal([]);
        });
    });

    it('the example\'s Swagger UI runs an operation of each version', async (flags) => {

        const { uri } = await startExample(flags);
        const page = await browser.newPage({ viewport: { width: 1200, height: 1700 } });

        const paths = ['/jobs', '/status', '/users', '/users', '/users/{id}', '/users/{id}'];

        for (const [segment, more, answer] of [['v1', ['/users/{id}/avatar'], '"name": "Sample One"'], ['v2', ['/users/{id}/avatar'], '"given": "Sample"'], ['v3', [], '"bio": "The first"']]) {
            await page.goto(`${uri}/documentation`);            // Anew, as the UI keeps an operation open across versions
            await page.getByLabel('Select a definition').selectOption({ label: segment });

            const operation = page.locator('.opblock', { has: page.locator(`[data-path="/api/${segment}/users/{id}"]`), hasText: 'GET' });

            await operation.locator('.opblock-summary-control').click();
            await operation.getByPlaceholder('id').fill('1');
            await operation.getByRole('button', { name: 'Execute' }).click();

            expect(await operation.locator('.live-responses-table .highlight-code').innerText()).to.include(answer);

            const listed = await page.locator('[data-path]').evaluateAll((nodes) => nodes.map(({ dataset }) => dataset.path));
            expect(listed.sort()).to.equal([...paths, ...more].map((path) => `/api/${segment}${path}`));

            await page.screenshot({ path: `.build/swagger-${segment}.png` });
        }
    });
});
