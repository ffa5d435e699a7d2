import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { writeGraph } from '../../src/graph/write.js';
import { allows } from '../support/allowed.js';
import { awkwardScripts } from '../support/awkward-cypher.js';
import { check, verdictsOf, verifyCypher } from '../support/library.js';
import { forAll } from '../support/property.js';
import { cypherScripts, propertyGraphs } from '../support/random-cypher.js';

const SCRIPTS = [
  ['ordinary', cypherScripts],
  ['awkward', awkwardScripts],
];

const CONSTRAINTS = [
  'every A is has(.k)',
  'every B is !has(.j) | .j :: integer',
  'every C is !has(.k) | .k in [1, "u"]',
  'unique A by .k',
  'unique any by .j',
  'disjoint(A, B)',
  'every any is A | B | C',
  'edge r: A -> any',
  'every B is some(r | s)',
  'every any is atmost(1, r)',
  'every C is atmost(1, ^s)',
  'acyclic r',
  'exists C',
];

function resultOf({ text, parameters }, graph) {
  const file = parseCypher({ name: 'random.cypher', text });
  const outcome = runCypher(file, graph, { parameters });
  return { file, after: outcome.kind === 'completed' ? outcome.after : undefined };
}

test.each(SCRIPTS)('the translation allows every run of %s scripts', async (_, scripts) => {
  let allowed = 0;
  const runs = await forAll(80, [scripts, propertyGraphs], (script, graph) => {
    const { file, after } = resultOf(script, graph);
    const answer = after && allows(file, graph, after);
    expect(answer).not.toBe(false);
    if (answer) allowed++;
  });
  expect(allowed).toBeGreaterThan(runs / 2);
});

test('the translation does not allow just anything', () => {
  const graphOf = (text, graph = undefined) =>
    resultOf({ text, parameters: new Map() }, graph ?? fc.sample(propertyGraphs, { seed: 1 })[0]).after;
  const before = graphOf('MATCH (n) DETACH DELETE n; CREATE (:A)-[:r]->(:B)');
  const file = parseCypher({ name: 'f.cypher', text: 'MATCH (:A)-[:r]->(b) SET b:C' });
  expect(allows(file, before, graphOf('MATCH (b:B) SET b:C', before))).toBe(true);
  expect(allows(file, before, graphOf('MATCH (a:A) SET a:C', before))).toBe(false);
  expect(allows(file, before, before)).toBe(false);
});

const longScripts = fc.array(awkwardScripts, { minLength: 4, maxLength: 4 }).map((parts) => ({
  text: parts.map(({ text }) => text).join('\n'),
  parameters: parts[0].parameters,
}));

test.each([...SCRIPTS, ['long', longScripts]])(
  'nothing that a run of %s scripts breaks is preserved',
  async (_, scripts) => {
    const holding = (graph) => verdictsOf(check(CONSTRAINTS, JSON.stringify(writeGraph(graph))));
    let broken = 0;
    const runs = await forAll(40, [scripts, propertyGraphs], async (script, graph) => {
      const { after } = resultOf(script, graph);
      if (after === undefined) return;
      const [earlier, later] = [await holding(graph), await holding(after)];
      const kept = CONSTRAINTS.filter((_, index) => earlier[index] === 'holds');
      const lost = kept.filter((constraint) => later[CONSTRAINTS.indexOf(constraint)] !== 'holds');
      if (lost.length === 0) return;
      broken++;
      const report = verifyCypher(script.text, kept, { post: lost, timeoutSeconds: 1 });
      expect(await verdictsOf(report)).not.toContain('preserved');
    });
    expect(broken).toBeGreaterThan(runs / 20);
  },
);
