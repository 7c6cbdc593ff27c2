'use strict';

// Prints the names of a request's spans. OpenTelemetry patches modules as they load, so this is a process of its own.

const { context, SpanKind } = require('@opentelemetry/api');
const { getRPCMetadata } = require('@opentelemetry/core');
const { HapiInstrumentation } = require('@opentelemetry/instrumentation-hapi');
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node');


const exporter = new InMemorySpanExporter();

new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
[new HttpInstrumentation(), new HapiInstrumentation()].forEach((instrumentation) => instrumentation.enable());

const Hapi = require('@hapi/hapi');

const Apiv = require('../../dist');


const main = async function (setUp) {

    const server = Hapi.server({ host: '127.0.0.1' });

    await server.register({ plugin: Apiv, options: { validVersions: [1, 2], defaultVersion: 1, fallback: true, stripVersion: true } });
    server.route({ method: 'GET', path: setUp === 'neutral' ? '/u' : '/v1/u', handler: () => 'ok' });

    if (setUp === 'renamed') {
        server.ext('onPreResponse', (request, h) => {

            Object.assign(getRPCMetadata(context.active()) ?? {}, { route: request.route.path });
            return h.continue;
        });
    }

    await server.start();
    await (await fetch(`${server.info.uri}/v2/u`)).text();
    await server.stop();

    const spans = exporter.getFinishedSpans();
    console.log(JSON.stringify([spans.find(({ kind }) => kind === SpanKind.SERVER).name, spans.find(({ name }) => name.startsWith('route')).name]));
};


main(process.argv[2]);
