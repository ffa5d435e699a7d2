// The server that the live tests share.
import neo4j from 'neo4j-driver';
import { describe, inject } from 'vitest';
import { withDatabase } from '../../src/neo4j/connect.js';
import { rowsOf } from '../../src/neo4j/session.js';
import { command } from './command.js';

export const SERVER = inject('neo4j');
export const describeLive = describe.skipIf(SERVER === null);

export function connected(work) {
  const settings = {
    uri: SERVER.NEO4J_URI,
    username: SERVER.NEO4J_USERNAME,
    password: SERVER.NEO4J_PASSWORD,
  };
  return withDatabase(settings, () => Infinity, work);
}

/** Runs each statement in no transaction of ours, which those that commit in batches need. */
export async function autoCommitted(...statements) {
  const driver = neo4j.driver(
    SERVER.NEO4J_URI,
    neo4j.auth.basic(SERVER.NEO4J_USERNAME, SERVER.NEO4J_PASSWORD),
  );
  const session = driver.session();
  try {
    for (const text of statements) await session.run(text);
  } finally {
    await session.close();
    await driver.close();
  }
}

/** Commits each statement, and returns the rows of the last. */
export const cypher = (...statements) =>
  connected(async (database) => {
    let rows;
    for (const text of statements) rows = await database.committed((run) => rowsOf(run, text));
    return rows;
  });

export async function resetTo(...statements) {
  const constraints = await cypher('SHOW CONSTRAINTS YIELD name');
  const indexes = await cypher(
    "SHOW INDEXES YIELD name, type, owningConstraint WHERE owningConstraint IS NULL AND type <> 'LOOKUP'",
  );
  await cypher(
    ...constraints.map(({ name }) => `DROP CONSTRAINT \`${name}\``),
    ...indexes.map(({ name }) => `DROP INDEX \`${name}\``),
    'MATCH (n) DETACH DELETE n',
    ...statements,
  );
}

export const contents = () =>
  cypher(`MATCH (n) RETURN elementId(n) AS id, labels(n) AS labels, properties(n) AS properties,
          COLLECT { MATCH (n)-[r]->(m) RETURN [type(r), elementId(m)] ORDER BY elementId(r) } AS edges ORDER BY id`);

/** Runs the built command against the server. */
export const liveCommand = (args, { env, ...options } = {}) =>
  command(args, { ...options, env: { ...process.env, ...SERVER, ...env } });
