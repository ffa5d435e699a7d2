import neo4j from 'neo4j-driver';
import { startServer } from './server.js';

/** What the server does on a timer would give one seeded test different plans from run to run. */
const WITHOUT_TIMERS = {
  'dbms.cypher.min_replan_interval': '24h',
  'db.index_sampling.background_enabled': false,
};

/**
 * A scan meets nodes and edges in the order of their ids, and the server hands out freed ids whenever a timer finds
 * them. It frees none while an older transaction is open, so until this one ends, ids follow the order of creation.
 */
async function holdIds({ NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD }) {
  const driver = neo4j.driver(NEO4J_URI, neo4j.auth.basic(NEO4J_USERNAME, NEO4J_PASSWORD));
  await driver.session().beginTransaction().run('RETURN 1');
  return () => driver.close();
}

export default async function setup({ provide }) {
  // With REUSE_NEO4J, the tests take the server of `npm run neo4j` from the NEO4J_* variables, and empty it.
  const { REUSE_NEO4J, NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD, NEO4J_IMPORT } = process.env;
  const reused = REUSE_NEO4J && {
    env: { NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD, NEO4J_IMPORT },
    stop() {},
  };
  const server = reused || (await startServer({ settings: WITHOUT_TIMERS }));
  if (server === undefined) {
    const missing = 'Neo4j needs Docker, or Java 17 with Maven';
    if (process.env.CI === 'true') throw new Error(missing);
    console.warn(`\n${'!'.repeat(80)}\nTHE LIVE TESTS ARE SKIPPED: ${missing}\n${'!'.repeat(80)}\n`);
  }
  provide('neo4j', server?.env ?? null);
  const release = server && (await holdIds(server.env));
  return async () => {
    await release?.();
    await server?.stop();
  };
}
