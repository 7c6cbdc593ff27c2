import { createServer } from './server';


async function main(): Promise<void> {

    const server = await createServer(Number(process.env.PORT || 3000));
    await server.start();

    // The listeners stay, because under npm Ctrl-C can arrive twice

    const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));

    const { uri } = server.info;

    console.log(`Listening on ${uri}. Swagger UI is at ${uri}/documentation. Try:

  curl -i ${uri}/api/v1/users/1
  curl -i ${uri}/api/v2/users/1
  curl -i ${uri}/api/users/1 -H 'api-version: 2'
  curl -i ${uri}/api/users/1 -H 'accept: application/vnd.acme.v2+json'
  curl -i ${uri}/api/v2/users
  curl -i ${uri}/api/v2/users/1/avatar
  curl -i ${uri}/api/status -H 'api-version: 2'
  curl -i ${uri}/versions
  curl -i ${uri}/health

Ctrl-C stops it.`);

    await interrupted;
    await server.stop();
    console.log('Stopped.');
}


main();
