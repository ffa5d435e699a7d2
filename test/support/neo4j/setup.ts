import { startServer } from './server.js';

export default async function setup({ provide }) {
  // With REUSE_NEO4J, the tests take the server of `npm run neo4j` from the NEO4J_* variables, and empty it.
  const { REUSE_NEO4J, NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD, NEO4J_IMPORT } = process.env;
  const reused = REUSE_NEO4J && {
    env: { NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD, NEO4J_IMPORT },
    stop() {},
  };
  const server = reused || (await startServer());
  if (server === undefined) {
    const missing = 'Neo4j needs Docker, or Java 17 with Maven';
    if (process.env.CI === 'true') throw new Error(missing);
    console.warn(`\n${'!'.repeat(80)}\nTHE LIVE TESTS ARE SKIPPED: ${missing}\n${'!'.repeat(80)}\n`);
  }
  provide('neo4j', server?.env ?? null);
  return () => server?.stop();
}
