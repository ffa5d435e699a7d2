import { expect, test } from 'vitest';
import { templateOf } from '../../../src/cypher/parse/template.js';
import { Budget } from '../../../src/solver/budget.js';
import { Proofs } from '../../../src/verify/cypher/proof.js';
import { SharedWords, TranslatedFile } from '../../../src/verify/cypher/translated-file.js';
import { Premises } from '../../../src/verify/premises.js';
import { runInTurns } from '../../../src/verify/schedule.js';
import { asConstraints } from '../../support/arbitraries.js';
import { Random } from '../../support/cypher/random.js';
import { parsed, statementsOf } from '../../support/facts/proved.js';
import { seeds } from '../../support/seeds.js';

// Each L is a label, each T a type and each S a string, drawn on its own.
const FILES = [
  'MATCH (a:L) SET a:L',
  'MATCH (a:L) REMOVE a:L',
  'MATCH (a:L) DETACH DELETE a',
  'MATCH (a:L) SET a.j = S',
  'MATCH (a:L) WHERE S = S SET a.j = 1',
  'MATCH (a:L {j: S}) SET a:L',
  'MATCH (a:L), (b:L) MERGE (a)-[:T]->(b)',
  'MATCH (a:L) CREATE (:L {j: S})-[:T]->(a)',
  'MATCH (:L)-[e]->() WHERE e:T DELETE e',
];
const RULES = [
  'disjoint(L, L)',
  'disjoint(L, L, L)',
  'every L is L',
  'edge T: L -> L',
  'every L is some(T)',
  'every L is some(T, L)',
  'every L is .j in ["a", "b"]',
  'every L is .j :: string',
];
const POOLS = { L: ['A', 'B', 'C', 'D'], T: ['r', 's'], S: ["'a'", "'b'", "'x'", "'y'"] };

test('what is recalled from a look-alike follows from the premises that are named', async () => {
  let recalled = 0;
  for (const seed of seeds(60)) {
    const random = new Random(seed);
    const filled = (text) => text.replace(/\b[LTS]\b/g, (hole) => random.pick(POOLS[hole]));
    const kinds = random.several(3, () => random.pick(RULES));
    const statements = await statementsOf([...new Set(random.several(8, () => filled(random.pick(kinds))))]);
    const premises = new Premises(asConstraints(statements));
    const vocabulary = new SharedWords(statements, new Map());
    const form = random.pick(FILES);
    for (const text of new Set(random.several(12, () => filled(form)))) {
      const translated = new TranslatedFile(parsed(text), vocabulary);
      const prove = (proofs, goal) => runInTurns([proofs.start(goal)])[0].byFacts();
      const proofs = new Proofs(translated, premises, new Budget());
      for (const goal of premises.constraints) {
        const used = proofs.recall(goal);
        const result = prove(used ? new Proofs(translated, new Premises(used), new Budget()) : proofs, goal);
        if (used !== undefined) {
          recalled++;
          expect(result.kind, `SEED=${seed}: ${text}`).toBe('proved');
        } else if (result.kind === 'proved') proofs.remember(goal, result.used);
      }
    }
  }
  expect(recalled).toBeGreaterThan(250);
});

test.each([
  "MATCH (n) WHERE n.j STARTS WITH 'a' SET n:A",
  "MATCH (n) WHERE n.j < 'a' SET n:A",
  "MATCH (n) SET n.j = n.j + 'b'",
  "MATCH (n) WHERE 'A' IN labels(n) SET n:B",
  "MATCH (n) SET n:$('A')",
  "MATCH (n:$('A')) SET n.k = 1",
  "MATCH (n) SET n['k'] = 1",
  "MATCH (n) SET n.k = n['j']",
  "MATCH (n) SET n.k = date('2020-01-01')",
  "UNWIND ['a', 'b'] AS x WITH x ORDER BY x LIMIT 1 CREATE ({j: x})",
  "MATCH (n) CALL apoc.create.addLabels(n, ['A']) YIELD node RETURN 1",
  "MATCH (n) WHERE EXISTS { (n)-[e]->() WHERE type(e) = 'r' } SET n:A",
])('%s can tell how a word is spelled, so it has no template', (text) => {
  expect(templateOf(parsed(text).statements, new Set())).toBeUndefined();
});
