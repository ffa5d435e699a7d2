import { expect, test } from 'vitest';
import { AS_WRITTEN } from '../../../src/cypher/emit/query.js';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { readKnowledgeBase } from '../../../src/language/knowledge-base.js';
import { readScript } from '../../../src/language/script.js';
import { Regression } from '../../../src/logic/regress.js';
import { LiveGraph } from '../../../src/neo4j/live-graph.js';
import { elementIdsOfNames, loadGraph } from '../../../src/neo4j/load.js';
import { graphs } from '../../support/arbitraries.js';
import { connected, describeLive, resetTo } from '../../support/database.js';
import { kbFile } from '../../support/library.js';
import { forAll } from '../../support/property.js';

const MEET =
  'match ?x -[r]-> ?y, ?x -[^_]-> ?z, ?x is A then ?x -[_]-> ?m, ?m -[s*]-> ?y, ?z -[_]-> ?m || ?y = a';
const { constraints } = readKnowledgeBase({
  name: 'k.kb',
  text: kbFile(['every A is some(_*, B)', 'path ^r within ^_ except(r, s)', 'no B & some(_ except(r))', MEET])
    .content,
});
const [action] = readScript({ name: 's.act', text: `if ${MEET} { label B += A }` }, new Map()).actions;
const statements = constraints.map(({ statement }) => statement);
statements.push(new Regression(action).regress(statements[2]));

describeLive('on a real server', () => {
  test('`match` and `_` agree with the evaluator', async () => {
    await resetTo();
    await connected((database) =>
      forAll(4, [graphs({ edges: ['r', 's', 'other'] })], (graph) =>
        database.rolledBack(async (run) => {
          const ids = await loadGraph(run, graph, AS_WRITTEN);
          const live = new LiveGraph(run, AS_WRITTEN, elementIdsOfNames(graph, ids));
          for (const statement of statements)
            expect(await live.holds(statement)).toBe(new Evaluator(graph).holds(statement));
        }),
      ),
    );
  });
});
