// npm run neo4j: the server that the tests use, until Ctrl-C.
import { startServer } from './server.js';

const server = await startServer({ heap: '4g' });
if (server === undefined) throw new Error('Neo4j needs Docker, or Java 17 with Maven');
for (const [name, value] of Object.entries(server.env)) console.log(`export ${name}=${value}`);
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => server.stop().then(() => process.exit()));
setInterval(() => {}, 2 ** 30);
