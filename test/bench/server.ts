// Compares the interpreter with a real server on the generated files of a range of seeds, and prints each difference.
// Usage: npm run bench:server -- FROM TO
// With the NEO4J_* variables of `npm run neo4j` it takes that server, and empties it. SHRINK is the seconds for each difference.
import { compareSeed, describe, FAULTS, Tally } from '../support/cypher/link/compare.js';
import { Server } from '../support/cypher/link/server.js';
import { shrink } from '../support/cypher/link/shrink.js';
import { startServer } from '../support/neo4j/server.js';
import { progress } from './table.js';

const [from, to] = process.argv.slice(2).map(Number);
if (!(from < to)) throw new Error('usage: server.ts FROM TO, for the seeds from FROM up to but without TO');
const shrinking = Number(process.env.SHRINK ?? 15);

// A scan reads every id that was ever given out, so one run that creates without end would slow all that follow.
const settings = { 'db.memory.transaction.max': '3m' };
const own = process.env.NEO4J_URI ? undefined : await startServer({ heap: '2g', settings });
const env = own?.env ?? process.env;
if (!env.NEO4J_IMPORT)
  throw new Error('this needs the server of `npm run neo4j`, or Docker, or Java 17 with Maven');
const server = new Server(env);
await server.dropSchema();

/** A server that is gone ends the run, and a fault of the interpreter does not. */
function crashed(error) {
  if (error.name === 'Neo4jError') throw error;
  return { kind: 'crashed', error: error.stack };
}

const tally = new Tally();
const started = Date.now();
const rate = () => `${((1000 * tally.total) / (Date.now() - started)).toFixed(1)} files a second`;
for (let seed = from; seed < to; seed++) {
  const result = await compareSeed(server, seed).catch(crashed);
  tally.add(result);
  if (result.kind in FAULTS) {
    const shown = result.error ?? describe(await shrink(server, result, shrinking));
    console.log(`seed ${seed}: ${FAULTS[result.kind]}\n${shown}\n`);
  }
  if (tally.total % 500 === 0) progress(`${tally.total} files, ${rate()}`);
}
console.log(`${tally}\n\nSeeds ${from} to ${to - 1}, ${rate()}.`);
await server.close();
await own?.stop();
process.exitCode = tally.count(...Object.keys(FAULTS)) > 0 ? 1 : 0;
