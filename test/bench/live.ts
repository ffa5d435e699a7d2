// Checks databases of 100,000 and 1,000,000 nodes with the built command, and prints the ratio of the times.
// Usage: npm run bench:live
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import neo4j from 'neo4j-driver';
import { startServer } from '../support/neo4j/server.js';
import { runProduct } from './processes.js';

const SIZES = [100_000, 1_000_000];
const CHAINS = 100;
const KB = `
constraint ends: edge IN: Folder -> Folder
constraint rooted: every Folder is some(IN*, {root})
constraint no_cycles: acyclic IN
constraint one_parent: every Folder is atmost(1, IN)
constraint has_id: every Folder is .id :: integer
constraint id_is_key: unique Folder by .id`;

const server = await startServer({ heap: '6g' });
const { NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD } = server.env;
const driver = neo4j.driver(NEO4J_URI, neo4j.auth.basic(NEO4J_USERNAME, NEO4J_PASSWORD));
const session = driver.session();
const folder = mkdtempSync(join(tmpdir(), 'verify-action-'));
writeFileSync(join(folder, 'k.kb'), KB);

/** The root has CHAINS chains below it, so the depth grows with the size. */
async function grow(from, to) {
  const batches = `UNWIND range(${from}, ${to - 1}, 10000) AS first CALL (first) { UNWIND range(first, first + 9999) AS id`;
  await session.run(`${batches} CREATE (:Folder {id: id}) } IN TRANSACTIONS OF 1 ROW`);
  await session.run(`${batches} WITH id WHERE id > 0 MATCH (f:Folder {id: id}), (p:Folder {id: CASE WHEN id < ${CHAINS} THEN 0 ELSE id - ${CHAINS} END})
                     CREATE (f)-[:IN]->(p) } IN TRANSACTIONS OF 1 ROW`);
}

function check() {
  const args = ['check', '--kb', join(folder, 'k.kb'), '--bind', 'root=Folder.id=0', '--timeout', '600'];
  const run = runProduct(args, { env: { ...process.env, ...server.env }, memory: true });
  if (run.status !== 0) throw new Error(run.stdout + run.stderr);
  return run;
}

try {
  await session.run('CREATE INDEX FOR (f:Folder) ON (f.id)');
  await session.run('CALL db.awaitIndexes()');
  const rows = [];
  for (const [index, nodes] of SIZES.entries()) {
    await grow(SIZES[index - 1] ?? 0, nodes);
    // The faster of two runs, as the first also plans the queries and warms the server.
    const { seconds, megabytes } = [check(), check()].sort((a, b) => a.seconds - b.seconds)[0];
    rows.push({
      nodes,
      depth: nodes / CHAINS,
      seconds: +seconds.toFixed(1),
      'client MB': Math.round(megabytes),
    });
    console.log(rows.at(-1));
  }
  console.log(`ratio of the times: ${(rows[1].seconds / rows[0].seconds).toFixed(1)}`);
} finally {
  await driver.close();
  await server.stop();
  rmSync(folder, { recursive: true });
}
