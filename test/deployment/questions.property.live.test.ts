// The answers of `--also` on generated files, held against real runs that commit.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { Evaluator } from '../../src/graph/evaluate.js';
import { withInputs } from '../../src/inputs/inputs.js';
import { readReport } from '../../src/inputs/stored-report.js';
import { generateFile, generateGraph } from '../support/cypher/generate.js';
import { partsOf } from '../support/cypher/graphs.js';
import { dependsOnOrder } from '../support/cypher/link/compare.js';
import { Server } from '../support/cypher/link/server.js';
import { shapeOf } from '../support/cypher/link/shape.js';
import { connected, describeLive, resetTo, SERVER } from '../support/database.js';
import { replayReport } from '../../src/api/replay.js';
import { runGate } from '../support/gate.js';
import { kbFile } from '../support/library.js';
import { seeds } from '../support/seeds.js';

const GRAPHS = 3;
/** Few generated files undo another, so some pairs are written out. */
const PAIRS = [
  ['MATCH (n:A) WHERE NOT n:B SET n:B:Marked', 'MATCH (n:Marked) REMOVE n:B:Marked'],
  ['MATCH (n:A) SET n:B', 'MATCH (n:A) REMOVE n:B'],
  ['MATCH (n) SET n.spare = n.k REMOVE n.k', 'MATCH (n) SET n.k = n.spare REMOVE n.spare'],
  ['MATCH (a:A)-->(b) CREATE (a)-[:SPARE]->(b)', 'MATCH ()-[e:SPARE]->() DELETE e'],
  ['MATCH (a:A) CREATE (a)-[:r]->(:Marked)', 'MATCH (n:Marked) DETACH DELETE n'],
];
const KB = ['no Marked', 'no has(.spare)', 'no some(SPARE)'];

describeLive('the answers of `--also` are true on a real server', () => {
  let server;
  beforeAll(async () => {
    await resetTo();
    server = new Server(SERVER);
  });
  afterAll(async () => {
    await server.close();
    await resetTo();
  });

  test('what is preserved does not fail, and a counterexample is not refuted', async () => {
    const counts = {};
    const premises = await withInputs({}, (inputs) => inputs.knowledgeBase(kbFile(KB)).constraints);
    for (const seed of seeds(20)) {
      const generated = generateFile(seed, { everyday: true });
      const [text, undoing] =
        seed % 4 === 0 ? PAIRS[(seed / 4) % PAIRS.length] : [generated.text, 'RETURN 1'];
      const down = { name: 'down.cypher', content: undoing };
      const options = { also: ['completes,rerun,rollback'], down, timeoutSeconds: 4 };
      const report = await runGate({ 'a.cypher': text }, KB, options).catch((error) =>
        error.name === 'InputError' ? undefined : Promise.reject(error),
      );
      const run = (texts, graph) =>
        server.run(parseCypher({ name: '', text: texts.join(';\n') }), generated, partsOf(graph));
      for (const { constraint, verdict } of report?.results.slice(KB.length) ?? []) {
        counts[`${constraint} ${verdict}`] = (counts[`${constraint} ${verdict}`] ?? 0) + 1;
        for (let index = 0; verdict === 'preserved' && index < GRAPHS; index++) {
          const graph = generateGraph(seed * GRAPHS + index);
          expect(premises.every(({ statement }) => new Evaluator(graph).holds(statement))).toBe(true);
          const where = `SEED=${seed} ${constraint}\n${text}`;
          const once = await run([text], graph);
          if (constraint === '(completes)') expect(once.error?.message, where).toBeUndefined();
          if (constraint === '(completes)' || once.error) continue;
          const [expected, found] =
            constraint === '(rerun)'
              ? [once, await run([text, text], graph)]
              : [await run([], graph), await run([text, undoing], graph)];
          expect(found.error?.message, where).toBeUndefined();
          // Two runs draw different ids, read different times, and may take their rows in different orders.
          if (!/rand|uuid|time|date/i.test(text) && !dependsOnOrder({ ...generated, text }, graph))
            expect(shapeOf(found), where).toEqual(shapeOf(expected));
        }
      }
      const results = report?.results.slice(KB.length).filter(({ verdict }) => verdict === 'violated') ?? [];
      if (results.length === 0) continue;
      // Some generated files meet a fault of the server itself.
      const stored = { name: 'report.json', content: JSON.stringify({ ...report, results }) };
      const replayed = await replayReport({
        report: stored,
        listing: { scripts: [{ path: 'm/a.cypher' }], read: (name) => ({ name, content: text }) },
        ...{ kb: kbFile(KB), down, keep: false, connect: (_, work) => connected(work), progress() {} },
      }).catch((error) => (/^Neo\.DatabaseError/.test(error.code) ? { results: [] } : Promise.reject(error)));
      for (const [index, { constraint, verdict, reason }] of replayed.results.entries()) {
        const example = readReport(stored).counterexamples[index];
        const isByOrder = (whole) =>
          dependsOnOrder({ text: whole, parameters: example.values(), files: example.files }, example.before);
        if (verdict === 'not-reproduced' && [text, `${text};\n${text}`].some(isByOrder)) continue;
        expect(verdict, `SEED=${seed} ${constraint} ${reason}\n${text}`).not.toBe('not-reproduced');
        counts[`replay ${verdict}`] = (counts[`replay ${verdict}`] ?? 0) + 1;
      }
    }
    const least = [
      '(completes) preserved',
      '(rerun) preserved',
      '(rollback) preserved',
      'replay reproduced',
    ].map((each) => counts[each] ?? 0);
    expect(Math.min(...least)).toBeGreaterThan(1);
  });
});
