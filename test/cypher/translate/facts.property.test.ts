// The second link of every proof. The first, from the interpreter to the server, is in ../run/run.property.live.test.ts.
import { expect, test } from 'vitest';
import { generateFile } from '../../support/cypher/generate.js';
import { checkFile } from '../../support/facts/link.js';
import { seeds } from '../../support/seeds.js';

test.each([false, true])('every fact is true of each run (everyday files: %s)', (everyday) => {
  const kinds = [];
  for (const seed of seeds(everyday ? 100 : 250)) {
    checkFile(seed, ({ kind }) => kinds.push(kind), generateFile(seed, { everyday }));
  }
  expect(kinds.filter((kind) => kind === 'completed').length).toBeGreaterThan(0.75 * kinds.length);
});

// `npm run bench:reach` shows that generated files seldom or never have these forms.
test.each([
  'MATCH (a)-->(b) WITH a, count(DISTINCT b) AS c WHERE c >= 2 SET a:C',
  'MATCH (a)-->(b) WITH a, count(DISTINCT b.k) AS c WHERE c = 2 SET a:C',
  'MATCH (a)-->(b) WITH *, count(*) AS c WHERE c > 1 SET a:C',
  'MATCH (a) WITH a.k AS k, a WITH *, count(*) AS c WHERE c = 1 SET a.j = k',
  'MATCH (a)-->(b) WITH a, [x IN collect(b) | x.k] AS l SET a.j = size(l)',
  'MATCH (n:A) SET n = apoc.map.merge(properties(n), {k: 1, j: n.m})',
  "MATCH (n:A) SET n = apoc.map.setKey(properties(n), 'k', n.j)",
  "MATCH (n:A) SET n = apoc.map.removeKey(properties(n), 'k')",
  'MATCH (n) WHERE n.k IS :: NULL OR n.j IS :: NOTHING OR n.m IS :: LIST<INTEGER NOT NULL> SET n:C',
  'MATCH (n) WHERE n.k IS :: ANY NOT NULL AND n.j IS :: PROPERTY VALUE AND NOT n.m IS :: MAP SET n:C',
  'MATCH (n) WHERE n:A XOR n:B XOR n.k = 1 SET n:C',
  'MATCH (a)-[e]->() WHERE e:% SET a:C',
  'MATCH (n) WHERE n.k < NaN OR NOT n.k = NaN SET n:C',
  'MATCH (n) WHERE COUNT { MATCH (n)-->(m) RETURN m UNION MATCH (n)<--(m) RETURN m } > 1 SET n:C',
  'MATCH (a:A) MATCH (a)-[:r*1..2]->(b) MATCH (b) SET b:C',
  'MATCH (n:A) CREATE p = (n)-[:r]->() SET n.k = length(p)',
  "MATCH (n:A) CALL apoc.util.validate(n.k = 7, '', []) WITH n WHERE n:B SET n:C",
  "MATCH (n:A) CALL apoc.nodes.link([n, n], 'r', {avoidDuplicates: true})",
  "MATCH p = (:A) CALL apoc.create.addLabels(p, ['B']) YIELD node RETURN 1",
  'MATCH (a:A) CALL (a) { MATCH (a)-[e]->(b) WITH type(e) AS t, b, collect(e) AS es UNWIND tail(es) AS x DELETE x }',
  'CALL { MATCH (x:A) RETURN x UNION ALL MATCH (x:B) RETURN x } SET x:C',
])('every fact is true of %s', (text) => {
  const kinds = [];
  for (const seed of seeds(6))
    checkFile(seed, ({ kind }) => kinds.push(kind), { text, parameters: new Map() });
  expect(kinds).toContain('completed');
});
