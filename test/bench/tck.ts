// Runs the scenarios of the openCypher TCK through the parser and the runner, and compares their side effects.
// Usage: npm run bench:tck -- FOLDER
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { runQuery } from '../../src/cypher/run/clauses.js';
import { groupKey } from '../../src/cypher/run/compare.js';
import { contextOf } from '../../src/cypher/run/context.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { Store } from '../../src/cypher/run/store.js';
import { Graph } from '../../src/graph/graph.js';
import { InputProblem } from '../../src/logic/errors.js';

const [folder] = process.argv.slice(2);
if (folder === undefined) {
  console.error('usage: npm run bench:tck -- FOLDER');
  process.exit(2);
}

const parse = (text) => parseCypher({ name: 'scenario', text });

function* scenarios() {
  for (const file of readdirSync(folder, { recursive: true }).sort()) {
    if (!file.endsWith('.feature')) continue;
    const text = readFileSync(join(folder, file), 'utf8').replace(/^\s*#.*$/gm, '');
    for (const body of text.split(/^\s*Scenario(?: Outline)?: /m).slice(1)) {
      const [header, ...examples] = tableAfter(body, 'Examples:');
      for (const example of header === undefined ? [[]] : examples) {
        const filled = example.reduce(
          (steps, cell, column) => steps.replaceAll(`<${header[column]}>`, () => cell),
          body,
        );
        yield { name: `${file} ${body.split('\n')[0]}`, body: filled };
      }
    }
  }
}

function tableAfter(body, step) {
  const lines = new RegExp(String.raw`${step}((?:\s*\|.*)+)`).exec(body)?.[1].trim().split('\n') ?? [];
  return lines.map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

const queriesAfter = (body, step) =>
  [...body.matchAll(new RegExp(String.raw`${step}\s*"""(.*?)"""`, 'gs'))].map(([, text]) => text);

/** A Graph gives its edges no identity, so the effects are counted on the runner's own store. */
function perform(store, text, parameters) {
  const context = contextOf(store, { parameters });
  const rows = runQuery(parse(text).statements[0].query, context);
  store.commit();
  return rows;
}

function factsOf(store) {
  const [nodes, relationships] = [store.nodes(), store.relationships()];
  const properties = [...nodes, ...relationships].flatMap((entity) =>
    [...entity.properties].map((entry) => groupKey([entity, entry])),
  );
  return { nodes, relationships, properties, labels: nodes.flatMap(({ labels }) => [...labels]) };
}

function effectsBetween(before, after) {
  const countNew = (facts, known) => new Set(facts.filter((fact) => !known.includes(fact))).size;
  return Object.keys(before).flatMap((kind) => [
    [`+${kind}`, countNew(after[kind], before[kind])],
    [`-${kind}`, countNew(before[kind], after[kind])],
  ]);
}

const shown = (effects) =>
  effects
    .filter(([, count]) => Number(count) > 0)
    .map((effect) => effect.join(' '))
    .sort()
    .join(', ');

/** Returns the outcome, and what there is to say about it. */
function judge(body) {
  const [query] = queriesAfter(body, 'When executing query:');
  const setUp = queriesAfter(body, 'having executed:');
  const isInvalid = /should be raised at compile time/.test(body);
  let file;
  try {
    file = parse([...setUp, query].join(';'));
    for (const control of queriesAfter(body, 'control query:')) parse(control);
  } catch (error) {
    if (!(error instanceof InputProblem)) throw error;
    return isInvalid ? ['invalid, refused'] : ['valid, does not parse', error.message];
  }
  const store = new Store(new Graph());
  const given = tableAfter(body, 'parameters are:');
  const parameters = new Map(
    given.map(([name, text]) => [name, perform(store, `RETURN ${text} AS value`, new Map())[0].get('value')]),
  );
  const run = runCypher(file, new Graph(), { parameters });
  if (isInvalid) return [run.kind === 'aborted' ? 'invalid, aborts' : 'invalid, accepted', ''];
  if (run.kind === 'unsupported') return ['valid, unsupported', run.what];
  if ((run.kind === 'aborted') !== /should be raised/.test(body))
    return ['valid, differs', run.reason ?? 'no error'];
  if (run.kind === 'aborted') return ['valid, runs exactly'];

  for (const text of setUp) perform(store, text, parameters);
  const before = factsOf(store);
  const rows = perform(store, query, parameters);
  const actual = shown(effectsBetween(before, factsOf(store)));
  const expected = shown(tableAfter(body, 'side effects should be:'));
  if (actual !== expected) return ['valid, differs', `${actual} instead of ${expected}`];
  const table = tableAfter(body.split('control query:')[0], 'result should be.*:');
  if (table.length > 0 && rows.length !== table.length - 1) return ['valid, differs', `${rows.length} rows`];
  return ['valid, runs exactly'];
}

const FAILURES = ['valid, does not parse', 'valid, differs'];
const OUTCOMES = [
  'valid, runs exactly',
  'valid, unsupported',
  ...FAILURES,
  'invalid, refused',
  'invalid, aborts',
  'invalid, accepted',
];
const counts = new Map(OUTCOMES.map((outcome) => [outcome, 0]));
for (const { name, body } of scenarios()) {
  const [outcome, remark] = judge(body);
  counts.set(outcome, counts.get(outcome) + 1);
  if (remark !== undefined) console.log(`${outcome}: ${name}${remark && `: ${remark}`}`);
}
for (const [outcome, count] of counts) console.log(`${String(count).padStart(5)}  ${outcome}`);
process.exitCode = FAILURES.some((outcome) => counts.get(outcome) > 0) ? 1 : 0;
