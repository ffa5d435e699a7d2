// The server that the live tests share.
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

/** Commits each statement, and returns the rows of the last. */
export const cypher = (...statements) =>
  connected(async (database) => {
    let rows;
    for (const text of statements) rows = await database.committed((run) => rowsOf(run, text));
    return rows;
  });

export async function resetTo(...statements) {
  const constraints = await cypher('SHOW CONSTRAINTS YIELD name');
  await cypher(
    ...constraints.map(({ name }) => `DROP CONSTRAINT \`${name}\``),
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
