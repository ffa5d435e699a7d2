// The second link of every proof: each fact of the translation is true of the interpreter's trace.
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { Node } from '../../../src/cypher/run/data.js';
import { runCypher } from '../../../src/cypher/run/run.js';
import { translate } from '../../../src/cypher/translate/translate.js';
import * as f from '../../../src/logic/facts/formula.js';
import { ACCENTED, generateFile, generateGraph, reordered, WORDS } from '../cypher/generate.js';
import { Checker, FalseFact, TooLarge } from './checker.js';
import { keyOf, Structure } from './structure.js';

const TESTS = [
  { kind: 'compare', operator: '>=', bound: 1n },
  { kind: 'compare', operator: '<', bound: 3n },
  { kind: 'type', type: 'integer' },
  { kind: 'oneOf', values: ['a', 1n] },
  { kind: 'matches', pattern: 'a.*' },
  { kind: 'items', type: 'integer' },
];
export const SETTING = {
  procedures: new Map(),
  edgeKeys: WORDS.keys,
  tests: new Map(WORDS.keys.map((key) => [key, TESTS])),
};

const x = f.variable('x');
const MAX_WORK = 20_000;

/** Throws a `FalseFact` unless the facts, the assumptions and the last state are true of a run that completes. */
function checkCompleted(translation, checker) {
  const { history, assumptions, tables } = translation;
  const count = history.writes.length;
  const claims = [];
  for (const entity of checker.structure.entities) {
    const kind = entity instanceof Node ? 'node' : 'edge';
    const claim = (what, part, real) => claims.push({ what, part, real, entity });
    claim('existence', history.isAlive(count, kind, x), !entity.deleted);
    if (kind === 'edge') claim('existence', history.isAlive(count, kind, x, [entity.type]), !entity.deleted);
    if (entity.deleted) continue;
    for (const key of WORDS.keys)
      claim(`.${key}`, history.propertyOf(count, kind, x, key), entity.properties.get(key) ?? null);
    for (const label of kind === 'node' ? [...WORDS.labels, ...ACCENTED] : [])
      claim(`:${label}`, history.hasLabel(count, x, label), entity.labels.has(label));
  }
  checker.checkAll([
    ...tables.map((table) => table.of()),
    ...claims.map(({ part }) => part),
    ...assumptions.map(({ formula }) => formula),
  ]);
  for (const { formula } of assumptions) checker.require(formula, new Map(), 'an assumption');
  for (const { what, part, real, entity } of claims) {
    const said = checker[part.kind === 'apply' ? 'value' : 'truth'](part, new Map([[x, entity]]));
    if (keyOf(said) !== keyOf(real))
      throw new FalseFact(`${what} of ${keyOf(entity)} ends as ${keyOf(real)}, not ${keyOf(said)}`);
  }
  checker.checkAll([]);
}

/** A run that raises an error must have come to something that the translation says can fail. */
function checkAborted(risks, checker, reason) {
  if (!risks.some((risk) => checker.truth(risk))) throw new FalseFact(`no risk is true, though ${reason}`);
}

function checkOnce({ file, parameters, files }, translation, graph, options) {
  const trace = [];
  let work = 0;
  const pace = (more) => {
    if (graph.nodes.size > 0 && (work += more) + trace.length > MAX_WORK) throw new TooLarge();
  };
  const outcome = runCypher(file, graph, {
    ...options,
    parameters,
    trace,
    pace,
    readFile: (url) => files?.get(url),
  });
  if (outcome.kind === 'unsupported') return { kind: outcome.kind };
  if (translation.opaque.length > 0) return { kind: 'opaque' };
  const checker = new Checker(new Structure(trace, parameters));
  if (outcome.kind === 'aborted') {
    checkAborted(translation.risks, checker, outcome.reason);
    return { kind: outcome.kind };
  }
  checkCompleted(translation, checker);
  const failure = trace.findIndex(({ kind }) => kind === 'failed');
  if (failure >= 0) {
    const upToIt = new Checker(
      new Structure([...trace.slice(0, failure), ...trace[failure].events], parameters),
    );
    checkAborted(
      translation.safeguards.map(({ formula }) => formula),
      upToIt,
      'a batch failed',
    );
  }
  return { kind: outcome.kind, checker, before: graph, after: outcome.after };
}

/** Returns what the run came to, and for one that completes, the checker. A graph that gives too many rows loses nodes. */
export function checkRun(script, translation, graph, options = {}) {
  try {
    return checkOnce(script, translation, graph, options);
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    if (graph.nodes.size === 0) return { kind: 'tooLarge' };
    const smaller = graph.clone();
    smaller.deleteNodes(new Set([...graph.nodes].slice(-1)));
    return { ...checkRun(script, translation, smaller, options), isShrunk: true };
  }
}

export function prepared(generated) {
  const file = parseCypher({ name: 'generated.cypher', text: generated.text });
  return { ...generated, file, translation: translate(file, SETTING) };
}

const GRAPHS_FOR_A_FILE = 3;

/** Checks one generated file on a few graphs, each in two orders. `onRun` gets the result of each run. */
export function checkFile(seed, onRun = () => {}, generated = generateFile(seed)) {
  let [graph, index] = [];
  try {
    const script = prepared(generated);
    for (index = 0; index < 2 * GRAPHS_FOR_A_FILE; index++) {
      graph = generateGraph(seed * GRAPHS_FOR_A_FILE + (index >> 1));
      const options =
        index % 2 === 0 ? {} : { arrange: (items) => items.toReversed(), losesBatch: index === 1 };
      if (index % 2 === 1) graph = reordered(graph, seed);
      onRun({ ...checkRun(script, script.translation, graph, options), script, graph });
    }
  } catch (error) {
    error.message = `seed ${seed}, run ${index}: ${error.message}\n${generated.text}`;
    throw error;
  }
}
