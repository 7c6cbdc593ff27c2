import { createServer } from './server';


async function main(): Promise<void> {

    const server = await createServer(Number(process.env.PORT || 3000));
    await server.start();

    // The listeners stay, because under npm Ctrl-C can arrive twice

    const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));

    const { uri } = server.info;

    console.log(`Listening on ${uri}. Swagger UI is at ${uri}/documentation. Try:

  # A renamed field and a split one, by URL, header and Accept
  curl ${uri}/api/v1/users/1
  curl ${uri}/api/v2/users/1
  curl ${uri}/api/users/1 -H 'api-version: 2'
  curl ${uri}/api/users/1 -H 'accept: application/vnd.acme.v2+json'

  # Writes in the old shape
  curl ${uri}/api/v1/users -X POST -H 'content-type: application/json' -d '{"name":"Sample Three","summary":"New"}'
  curl ${uri}/api/v1/users/2 -X PATCH -H 'content-type: application/json' -d '{"summary":"Changed"}'

  # A list that became a page
  curl ${uri}/api/v2/users
  curl ${uri}/api/v3/users

  # A removed route
  curl ${uri}/api/v2/users/1/avatar
  curl ${uri}/api/v3/users/1/avatar

  # A handler that only version 1 has
  curl ${uri}/api/v1/status
  curl ${uri}/api/v2/status

  curl ${uri}/versions
  curl ${uri}/health

  # A renamed value, a moved field and another status. The handler returns the secret token, and no version sends it.
  curl ${uri}/api/v1/jobs -X POST -H 'content-type: application/json' -d '{"state":"pending","retries":3,"token":"secret"}' -i
  curl ${uri}/api/v2/jobs -X POST -H 'content-type: application/json' -d '{"state":"queued","retries":3,"token":"secret"}' -i
  curl ${uri}/api/v3/jobs -X POST -H 'content-type: application/json' -d '{"state":"queued","retry":{"limit":3},"token":"secret"}' -i

Ctrl-C stops it.`);

    await interrupted;
    await server.stop();
    console.log('Stopped.');
}


main();
