// What preflight asks of the graph before a run, for rules about single edges, against the run itself.
import { expect, test } from 'vitest';
import { runCypher } from '../../../src/cypher/run/run.js';
import { isCovered } from '../../../src/cypher/translate/translate.js';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { range } from '../../../src/logic/collections.js';
import { readsSingleEdges } from '../../../src/logic/fragment.js';
import { vocabularyOf } from '../../../src/logic/vocabulary.js';
import { Budget } from '../../../src/solver/budget.js';
import { regressed } from '../../../src/verify/cypher/preflight.js';
import { SharedWords, TranslatedFile } from '../../../src/verify/cypher/translated-file.js';
import { generateDetailedConstraints } from '../../support/cypher/constraints.js';
import { generateFile, generateGraph } from '../../support/cypher/generate.js';
import { parsed, statementsOf } from '../../support/facts/proved.js';
import { seeds } from '../../support/seeds.js';

/** Returns for how many goals the query is exact, and how often a run changed the truth of one of those. */
function compare(generated, goals, lines, graphSeeds) {
  const { text, parameters = new Map(), files } = generated;
  const translated = new TranslatedFile(parsed(text), new SharedWords(goals, new Map()));
  const counts = { exact: 0, changed: 0 };
  if (!isCovered(translated.translation)) return counts;
  const runs = graphSeeds.map(generateGraph).flatMap((before) => {
    const budget = new Budget();
    const options = { parameters, readFile: (url) => files?.get(url), pace: (work) => budget.spend(work) };
    const outcome = budget.slice(100_000, () => runCypher(translated.file, before, options));
    return outcome?.kind === 'completed' ? { before, now: Evaluator.after(before, outcome.after) } : [];
  });
  goals.forEach((goal, index) => {
    const { holdsAfter } = readsSingleEdges(goal) ? regressed(translated, goal) : {};
    if (holdsAfter === undefined || [...vocabularyOf(holdsAfter).symbols].join().includes('\0')) return;
    counts.exact++;
    for (const { before, now } of runs) {
      const then = Evaluator.after(before, before);
      expect(then.holds(holdsAfter), `${lines[index]}\n${text}`).toBe(now.holds(goal));
      if (then.holds(goal) !== now.holds(goal)) counts.changed++;
    }
  });
  return counts;
}

test('on generated files', async () => {
  let changed = 0;
  for (const seed of seeds(250)) {
    const lines = range(2).flatMap((turn) => generateDetailedConstraints(2 * seed + turn));
    const graphSeeds = range(6).map((turn) => 6 * seed + turn);
    changed += compare(
      generateFile(seed, { everyday: seed % 3 > 0 }),
      await statementsOf(lines),
      lines,
      graphSeeds,
    ).changed;
  }
  expect(changed).toBeGreaterThan(10);
});

test.each([
  ['MATCH (a:A), (b:B) CREATE (a)-[:r]->(b)', 'no parallel r'],
  ['MATCH (a)-[:s]->(b) CREATE (a)-[:r {k: 1}]->(b)', 'no parallel r{.k = 1}'],
  ['MATCH (a:A)-[:s]->(b) CREATE (a)-[:r]->(b)', 'every edge r is has(.k)'],
  ['MATCH (:A)-[e:r]->() SET e.k = 1', 'no parallel r{.k = 1}'],
  ['MATCH ()-[e:r]->() WHERE e.k IS NULL SET e.k = 1', 'every edge r is .k :: number'],
  ['MATCH ()-[e:r {k: 1}]->() DELETE e', 'no parallel r'],
  ['MATCH ()-[e:r]->(:B) DELETE e', 'keep edge r{has(.k)}'],
  ['MATCH (:A)-[e:r]->() SET e.m = e.k', 'every edge r{has(.k)} is .k <= .m'],
  ['MATCH (n:A) DETACH DELETE n', 'every B is some(r{has(.k)})'],
])('it is exact for `%s` and `%s`', async (text, line) => {
  const { exact, changed } = compare({ text }, await statementsOf([line]), [line], seeds(300));
  expect([exact, changed > 0]).toEqual([1, true]);
});
