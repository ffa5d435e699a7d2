// Proofs about seed files, by their forms and by running them, against runs on random graphs.
import { expect, test } from 'vitest';
import { runCypher } from '../../../src/cypher/run/run.js';
import { withJoinedCreates } from '../../../src/cypher/run/joined-creates.js';
import { CypherReader } from '../../../src/deployment/cypher-scripts.js';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { Graph } from '../../../src/graph/graph.js';
import { withInputs } from '../../../src/inputs/inputs.js';
import { isOfType, passes } from '../../../src/logic/values.js';
import { formsOf } from '../../../src/verify/cypher/forms.js';
import { SharedWords } from '../../../src/verify/cypher/translated-file.js';
import { CypherVerifier } from '../../../src/verify/cypher/verifier.js';
import { Premises } from '../../../src/verify/premises.js';
import { runInTurns } from '../../../src/verify/schedule.js';
import { Random } from '../../support/cypher/random.js';
import { fileOf, RULES, withWords } from '../../support/cypher/seed-files.js';
import { parsed, statementsOf } from '../../support/facts/proved.js';
import { kbFile } from '../../support/library.js';
import { seeds } from '../../support/seeds.js';

function graphOf(random) {
  const graph = Graph.withNodes(random.count(1, 3, 3, 2));
  const nodes = [...graph.nodes];
  for (const node of nodes) {
    for (const label of ['A', 'B']) if (random.chance(0.4)) graph.addLabel(node, label);
    for (const key of ['k', 'j'])
      if (random.chance(0.7)) graph.setProperty(node, key, BigInt(random.below(4)));
    if (random.chance(0.3))
      graph.addParallelEdge(
        { from: node, type: random.pick(['r', 's']), to: random.pick(nodes) },
        new Map([['w', 1n]]),
      );
  }
  return graph;
}

function after(file, graph, options) {
  const outcome = runCypher(file, graph, { parameters: new Map(), ...options });
  return outcome.kind === 'completed' ? outcome.after : undefined;
}

/** Returns how many goals `prove` has proved. */
async function proofsHold(count, repeats, prove, toRun = (file) => file) {
  let proved = 0;
  for (const seed of seeds(count)) {
    const random = new Random(seed);
    const text = fileOf(random, repeats);
    const rules = (number) => random.several(number, () => withWords(random.pick(RULES), random));
    const [given, added] = [rules(2 + random.below(4)), rules(3)];
    await withInputs({}, (inputs) => {
      const goals = inputs.knowledgeBase(kbFile([...given, ...added])).goals;
      const premises = new Premises(goals.slice(0, given.length));
      const program = new CypherReader(inputs, goals, {}).whole({ name: 'm.cypher', content: text });
      const verifier = new CypherVerifier(program, premises, { ...inputs.settings, explain: true });
      const verdicts = runInTurns(goals.map((goal) => prove(verifier, goal, program)));
      if (verdicts.every((verdict) => verdict === undefined)) return;
      proved += verdicts.filter(Boolean).length;
      for (const before of random.several(25, () => graphOf(random))) {
        const then = new Evaluator(before);
        const due = goals.filter((_, at) =>
          verdicts[at]?.uses.every(({ statement }) => then.holds(statement)),
        );
        const end =
          due.length > 0 &&
          after(toRun(program.file, random), before, { arrange: (items) => random.shuffled(items) });
        for (const goal of end ? due : [])
          expect(
            Evaluator.after(before, end).holds(goal.statement),
            `seed ${seed}: ${goal.text} from ${given.join('; ')} after\n${text}`,
          ).toBe(true);
      }
    });
  }
  return proved;
}

const constantOf = (part) =>
  part.kind === 'literal'
    ? part.value
    : part.kind === 'list'
      ? part.items.map(constantOf)
      : new Map(part.entries.map(([key, value]) => [key, constantOf(value)]));

function isOf(type, value = null) {
  if (value === null) return type.mayBeNull;
  if (type.kind === 'list') return value.every((item) => isOf(type.item, item));
  if (type.kind === 'map') return [...type.fields].every(([key, field]) => isOf(field, value.get(key)));
  return (
    isOfType(value, type.type) &&
    (type.known?.agreed ?? []).every(({ test, holds }) => passes(test, value) === holds)
  );
}

/** Each parameter of the form, with what stands in its place. All else must be the same. */
function argumentsOf(form, instance) {
  if (form?.kind === 'parameter') return [[form.name, constantOf(instance)]];
  if (typeof form !== 'object' || form === null) return (expect(instance).toBe(form), []);
  expect(Object.keys(instance)).toEqual(Object.keys(form));
  return Object.keys(form).flatMap((key) => (key === 'span' ? [] : argumentsOf(form[key], instance[key])));
}

test('each statement is its form, with arguments of the types that the form declares', async () => {
  const vocabulary = new SharedWords(
    await statementsOf(RULES.map((rule) => withWords(rule, new Random(0)))),
    new Map(),
  );
  let instances = 0;
  for (const seed of seeds(100))
    for (const form of formsOf(parsed(fileOf(new Random(seed), [1, 12, 40])).statements, vocabulary))
      for (const instance of form.instances) {
        const given = argumentsOf(form.statement, instance);
        for (const [name, value] of given) {
          expect(value, `seed ${seed}`).toEqual(new Map(given).get(name));
          expect(isOf(form.parameters.get(name), value), `seed ${seed}`).toBe(true);
        }
        instances++;
      }
  expect(instances).toBeGreaterThan(1000);
});

test('what is proved of the forms of statements holds after every run', async () => {
  const proved = await proofsHold(80, [9, 12], function* (verifier, goal, { pieces }) {
    const restsOnForm = pieces.some(
      (piece) => piece.general !== piece && (goal.statement.kind === 'keep' || piece.mayBreak(goal)),
    );
    return restsOnForm ? yield* verifier.proofInPieces(goal) : undefined;
  });
  expect(proved).toBeGreaterThan(10);
});

test('what is proved throughout holds after any of the statements, in any order', async () => {
  const someOf = ({ source, statements }, random) => ({
    source,
    statements: random.shuffled(statements).slice(0, 1 + random.below(4)),
  });
  expect(
    await proofsHold(40, [4], (verifier, goal) => verifier.proofInPieces(goal, true), someOf),
  ).toBeGreaterThan(40);
});

test('what is proved by running a load holds after every run', async () => {
  expect(
    await proofsHold(400, [1, 1, 2, 3], (verifier, goal) => verifier.proofByRunning(goal)),
  ).toBeGreaterThan(200);
});

test('a run finds by its index of values, and makes with joined CREATEs, what it does without', () => {
  const described = (graph, isShown) =>
    graph &&
    [...graph.nodes].filter(isShown).map((node) => [
      [...graph.labels].flatMap(([label, nodes]) => (nodes.has(node) ? label : [])).sort(),
      ['k', 'j'].map((key) => graph.valueOf(node, key)),
      graph
        .edgesAt(node)
        .map(({ from, type }) => `${type} ${from === node}`)
        .sort(),
    ]);
  const creates =
    'CREATE (a:A {k: 1}) CREATE (b:B {k: a.k}) CREATE (c:A {j: COUNT { (:B) }}) CREATE (a)-[:r]->(b) CREATE (d:A {j: COUNT { (a)-->() }}) CREATE (b)-[:s]->(c) CREATE (:B) CREATE (c)-[:r]->(d)';
  let compared = 0;
  for (const seed of seeds(150)) {
    const random = new Random(seed);
    const file = parsed(
      `${creates};\n${fileOf(random, [2, 4]).replace('MATCH (n) DETACH', 'MATCH (n:A {k: 1}) DETACH')}`,
    );
    const small = graphOf(random);
    const padded = small.clone();
    const padding = new Set(random.several(64, () => padded.addNode()));
    const expected = described(after(file, small), () => true);
    if (expected === undefined || expected.length >= 64) continue;
    const joined = { ...file, statements: file.statements.map(withJoinedCreates) };
    expect(
      described(after(joined, padded), (node) => !padding.has(node)),
      `seed ${seed}`,
    ).toEqual(expected);
    compared++;
  }
  expect(compared).toBeGreaterThan(80);
});
