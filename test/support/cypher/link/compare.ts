// The first link of every proof: whatever the server does with a file, the interpreter can do too.
import { parseCypher } from '../../../../src/cypher/parse/parse.js';
import { syntaxIn } from '../../../../src/cypher/parse/walk.js';
import { runCypher } from '../../../../src/cypher/run/run.js';
import { withDeclarations } from '../../../../src/deployment/declarations.js';
import { factsRuleOut, factsRuleOutError } from '../../facts/admitted.js';
import { generateFile } from '../generate.js';
import { generateGraph, partsOf, reordered } from '../graphs.js';
import { Random } from '../random.js';
import { shapeOf } from './shape.js';

const GRAPHS_TRIED = 24;
const SERVER_ORDERS = 3;
const RACES = 3;
const MEMORY_ORDERS = 400;
const MOST_WORK = 20_000;
const MOST_ELEMENTS = 400;
const ABORTED = 'aborted';
const TOO_LARGE = 'a run that is too large for this test';

/** The interpreter lets these pass, except in a batch whose errors are swallowed. */
const CONSTRAINED =
  /already exists with (label|type)|type='RELATIONSHIP UNIQUENESS'|IndexEntryConflictException/;

/** Internal errors of the planner and the runtime, and its limits on time and memory, which say nothing of what a file means. */
const SERVER_FAULTS =
  /This must not happen|^key not found: PositionedNode|^Expected:\s|before the query results could be serialised|out of bounds for length 32|inside of expressions executing over lists|Variable `p\d+` not defined|not completed within the timeout|db\.memory\.transaction\.max|Ignored either because of an error|cannot be cast to class org\.neo4j\.cypher\.internal/;

const isRefusal = ({ message, code }) => /SyntaxError$|SyntaxException: /.test(message + code);

export const AGREEMENTS = {
  changed: 'agree, and change the graph',
  unchanged: 'agree, and change nothing',
  aborted: 'agree, and abort',
};
export const OMISSIONS = {
  unsupported: 'not compared: the interpreter declines',
  chance: 'not compared: a clock, chance, an id or the order of a set decides',
  order: 'not compared: more outcomes than the orders tried can show',
  constrained: "not compared: the file's own constraint aborts the run, which no verdict assumes",
  refused: 'not compared: the server does not compile the file',
  broken: 'not compared: the server fails by a fault of its own, or takes too long',
};
export const FAULTS = {
  different: 'DIFFERENT',
  ruledOut: 'RULED OUT: the facts say that the server cannot do what it did',
  crashed: 'CRASHED: the parser or the interpreter throws',
};

class TooLarge extends Error {}

/** An `outcome`, or what was `declined`. */
function inMemory(file, { parameters, files }, graph, arrange = undefined) {
  let work = 0;
  const pace = (more) => {
    if ((work += more) > MOST_WORK) throw new TooLarge();
  };
  try {
    const run = runCypher(file, graph, { parameters, readFile: (url) => files.get(url), pace, arrange });
    if (run.kind === 'unsupported') return { declined: run.what };
    if (run.kind === 'aborted') return { outcome: ABORTED, reason: run.reason };
    const parts = partsOf(run.after);
    if (parts.nodes.length + parts.edges.length > MOST_ELEMENTS) throw new TooLarge();
    return { outcome: shapeOf(parts) };
  } catch (error) {
    if (error instanceof TooLarge) return { declined: TOO_LARGE };
    throw error;
  }
}

function effectOf({ outcome }, graph) {
  if (outcome === undefined) return 'unsupported';
  if (outcome === ABORTED) return 'aborted';
  return outcome === shapeOf(partsOf(graph)) ? 'unchanged' : 'changed';
}

/** Ids that are only tested for equality with each other decide nothing. */
function readsChance(file) {
  const syntax = syntaxIn(file.statements);
  const isCall = (part, names) => part.kind === 'function' && names.test(part.name);
  const isId = (part) => isCall(part, /^(id|elementid)$/);
  const matched = syntax.flatMap(({ operator, left, right }) =>
    ['=', '<>'].includes(operator) && isId(left) && isId(right) ? [left, right] : [],
  );
  return syntax.some(
    (part) =>
      (isId(part) && !matched.includes(part)) ||
      isCall(part, /^apoc\.coll\.(subtract|union|intersection)$/) ||
      (isCall(part, /^(rand|randomuuid|timestamp|date|datetime)$/) && part.arguments.length === 0),
  );
}

/** The interpreter's outcomes, each with how often it came, in ever more orders until `wanted` is among them. */
function outcomesUntil(wanted, file, script, graph, orders) {
  const counts = new Map();
  let why;
  for (let order = 0; order < orders && !counts.has(wanted); order++) {
    const random = new Random(order, 3);
    const arrange = order % 2 === 0 ? undefined : (items) => random.shuffled(items);
    const { outcome, declined } = inMemory(file, script, reordered(graph, order), arrange);
    if (declined) why = declined;
    else counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  }
  return { counts, why };
}

/** Whether the run can end in several ways, as Cypher leaves the order of rows open. */
export const dependsOnOrder = (script, graph) =>
  outcomesUntil(undefined, parsed(script), script, graph, 60).counts.size > 1;

/** The server starts without constraints, so every name is free. */
function parsed({ text }) {
  const file = parseCypher({ name: 'generated.cypher', text });
  return { ...file, statements: withDeclarations(file.statements, () => true) };
}

/** Its `kind` is a key of one of the three tables. With `asksFacts`, they are asked even where the interpreter agrees. */
export async function compare(server, script, graph, { asksFacts = false, ...orders } = {}) {
  const file = parsed(script);
  let result = await compareRuns(server, file, script, graph, orders);
  // APOC reads the source while it writes the first batches, and which is faster differs from run to run.
  const isRace = /batchSize: [12]\b/.test(script.text);
  for (let tries = 0; isRace && result.kind === 'different' && tries < RACES; tries++)
    result = await compareRuns(server, file, script, graph, orders);
  // A run that is too large, or one in rounds, may not end on the server.
  const mayNotEnd = result.why === TOO_LARGE || script.text.includes('periodic.commit');
  if ((result.kind in AGREEMENTS && !asksFacts) || ['broken', 'refused'].includes(result.kind) || mayNotEnd)
    return result;
  const before = partsOf(result.graph ?? graph);
  const { error, ...after } = await server.run(file, script, before);
  if (error && (isRefusal(error) || SERVER_FAULTS.test(error.message) || CONSTRAINED.test(error.message)))
    return result;
  const isRuledOut = error
    ? factsRuleOutError(file, script.parameters, before)
    : factsRuleOut(file, script.parameters, before, after);
  if (!isRuledOut) return { ...result, isAdmitted: isRuledOut === false };
  return {
    kind: 'ruledOut',
    script,
    graph: result.graph ?? graph,
    ours: result.why ?? result.ours,
    theirs: error?.message ?? shapeOf(after),
  };
}

async function compareRuns(server, file, script, graph, { serverOrders = 1, memoryOrders = MEMORY_ORDERS }) {
  const agreed = new Set();
  let agreement;
  for (let order = 0; order < serverOrders; order++) {
    const ordered = order === 0 ? graph : reordered(graph, order);
    const ours = inMemory(file, script, ordered);
    if (ours.declined) return { kind: 'unsupported', why: ours.declined };
    const { error, ...parts } = await server.run(file, script, partsOf(ordered));
    const theirs = error ? ABORTED : shapeOf(parts);
    const details = {
      script,
      graph: ordered,
      ours: ours.reason ?? ours.outcome,
      theirs: error?.message ?? theirs,
    };
    if (error && SERVER_FAULTS.test(error.message))
      return { kind: 'broken', why: SERVER_FAULTS.exec(error.message)[0] };
    if (error && isRefusal(error)) return { kind: 'refused', ...details };
    if (theirs !== ours.outcome && !agreed.has(theirs)) {
      if (error && CONSTRAINED.test(error.message)) return { kind: 'constrained' };
      if (readsChance(file)) return { kind: 'chance' };
      const { counts, why } = outcomesUntil(theirs, file, script, graph, memoryOrders);
      if (why && !counts.has(theirs)) return { kind: 'unsupported', why };
      // Where some outcomes came only once or twice, others are likely not to have come at all.
      const isExhausted = Math.min(...counts.values()) > 2;
      if (!counts.has(theirs))
        return { kind: isExhausted ? 'different' : 'order', outcomes: counts.size, ...details };
    }
    agreed.add(theirs);
    agreement ??= effectOf({ outcome: theirs }, graph);
  }
  return { kind: agreement, dependsOnOrder: agreed.size > 1 };
}

/**
 * Compares the file of this seed on a graph that it changes, if one of those tried is such. A graph on which it
 * aborts gets a turn too, since a run that is wrongly dropped is the worst fault.
 */
export async function compareSeed(server, seed) {
  const script = generateFile(seed, { everyday: seed % 5 === 0 });
  const file = parsed(script);
  const byEffect = {};
  for (let index = 0; index < (byEffect.changed ? GRAPHS_TRIED / 4 : GRAPHS_TRIED); index++) {
    const graph = generateGraph(seed * GRAPHS_TRIED + index);
    byEffect[effectOf(inMemory(file, script, graph), graph)] ??= graph;
  }
  const { changed, unchanged, aborted, unsupported } = byEffect;
  const first = changed ?? unsupported ?? unchanged ?? aborted;
  const result = await compare(server, script, first, { serverOrders: SERVER_ORDERS });
  if (!(result.kind in AGREEMENTS)) return result;
  for (const graph of [aborted, unchanged].filter((other) => other && other !== first)) {
    const further = await compare(server, script, graph);
    if (further.kind in FAULTS) return further;
  }
  return result;
}

export function describe({ script, graph, ours, theirs, outcomes }) {
  const shown = (value) =>
    value instanceof Map ? Object.fromEntries(value) : typeof value === 'bigint' ? Number(value) : value;
  const inputs = [...script.parameters, ...script.files].filter(([name]) => script.text.includes(name));
  return [
    script.text.trim(),
    ...inputs.map(([name, value]) => `  ${name} = ${JSON.stringify(value, (_, item) => shown(item))}`),
    `  on:          ${shapeOf(partsOf(graph))}`,
    `  interpreter: ${ours}${outcomes > 1 ? ` (one of ${outcomes} outcomes)` : ''}`,
    `  server:      ${theirs.split('\n')[0]}`,
  ].join('\n');
}

/** Counts results, and prints them as Markdown. */
export class Tally {
  kinds = new Map();
  reasons = new Map();
  total = 0;
  dependOnOrder = 0;
  admitted = 0;

  add({ kind, why, dependsOnOrder, isAdmitted }) {
    this.total++;
    this.kinds.set(kind, this.count(kind) + 1);
    if (why) this.reasons.set(why, (this.reasons.get(why) ?? 0) + 1);
    if (dependsOnOrder) this.dependOnOrder++;
    if (isAdmitted && kind in OMISSIONS) this.admitted++;
  }

  count = (...kinds) => kinds.reduce((sum, kind) => sum + (this.kinds.get(kind) ?? 0), 0);

  toString() {
    const line = (what, count) => `| ${what} | ${count} | ${((100 * count) / this.total).toFixed(1)}% |`;
    const lines = (table) => Object.entries(table).map(([kind, what]) => line(what, this.count(kind)));
    const reasons = [...this.reasons].sort(([, a], [, b]) => b - a).slice(0, 15);
    return [
      '| files | count | share |',
      '| --- | --- | --- |',
      ...lines(AGREEMENTS),
      line('of those three: the server had several outcomes', this.dependOnOrder),
      ...lines(OMISSIONS),
      line("of those six: the facts were asked, and allow the server's run", this.admitted),
      ...lines(FAULTS),
      ...reasons.map(([why, count]) => line(`why not: ${why}`, count)),
    ].join('\n');
  }
}
