// Swagger UI, with a menu of each version's document

import { dirname } from 'node:path';

import * as Boom from '@hapi/boom';
import type { Server } from '@hapi/hapi';
import * as Inert from '@hapi/inert';
import { openapi, type OpenApiOptions } from 'hapi-apiv/openapi';


export const openapiOptions: OpenApiOptions = { info: { title: 'Users' } };


export async function addDocumentation(server: Server): Promise<void> {

    await server.register(Inert);

    const documents = (): { name: string; url: string }[] => server.plugins.apiv.versions().map(({ version }) => ({ name: `v${version}`, url: `/openapi/v${version}.json` })).reverse();

    server.route<{ Params: { name: string } }>([
        { method: 'GET', path: '/documentation', handler: (): string => page(documents()) },
        { method: 'GET', path: '/documentation/{file}', handler: { directory: { path: dirname(require.resolve('swagger-ui-dist/package.json')) } } },
        {
            method: 'GET',
            path: '/openapi/{name}.json',
            handler: ({ params: { name } }): object => (documents().some((each) => each.name === name) ? openapi(server, name, openapiOptions) : Boom.notFound())
        }
    ]);
}


function page(urls: object[]): string {

    return `<!doctype html>
<html lang="en">
<title>Users</title>
<link rel="stylesheet" href="/documentation/swagger-ui.css">
<div id="ui"></div>
<script src="/documentation/swagger-ui-bundle.js"></script>
<script src="/documentation/swagger-ui-standalone-preset.js"></script>
<script>
    SwaggerUIBundle({
        dom_id: '#ui', urls: ${JSON.stringify(urls)}, tryItOutEnabled: true, validatorUrl: null,
        layout: 'StandaloneLayout', presets: [SwaggerUIBundle.presets.apis, SwaggerUIStandalonePreset]
    });
</script>`;
}
