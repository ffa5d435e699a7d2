/** From a model of the facts or the steps to what a run starts from: a graph, parameters and files. */
import { type Datum, isList, isMap, Node, Relationship, storable } from '../../cypher/run/data.js';
import { type Argument, Stop } from '../../cypher/run/outcome.js';
import { EDGE_TYPE, END, OLD_EDGE, OLD_NODE, START } from '../../cypher/translate/graph.js';
import { isScratch, SPARE } from '../../cypher/translate/steps/lowering.js';
import type { Translation } from '../../cypher/translate/translate.js';
import { Evaluator } from '../../graph/evaluate.js';
import { Graph } from '../../graph/graph.js';
import type { StoredValue } from '../../logic/values.js';
import type { GroundTerm } from '../../solver/instances/ground.js';
import { Draw, isPlain, type Sketch } from './concrete.js';
import type { Random } from './random.js';

export interface Example {
  readonly graph: Graph;
  /** Those that are missing, and the fields that a map lacks, do not matter to the model. */
  readonly parameters: ReadonlyMap<string, Argument>;
  /** The lines for each LOAD CSV. */
  readonly lines: ReadonlyMap<object, readonly Argument[]>;
}

const DRAWS = 12;

function stored(datum: Datum): StoredValue | undefined {
  try {
    return storable(datum);
  } catch (error) {
    if (error instanceof Stop) return ['a'];
    throw error;
  }
}

/** With `isFirst`, the values are the plainest, and the nodes are in the order of the model. */
export function exampleOf(
  sketch: Sketch,
  translation: Translation,
  random: Random,
  isFirst: boolean,
): Example {
  const { candidate } = sketch;
  const { history } = translation;
  const inOrder = (elements: GroundTerm[]): GroundTerm[] =>
    isFirst ? elements.sort((left, right) => left.id - right.id) : random.shuffled(elements);
  const nodes = inOrder(candidate.tuplesOf(OLD_NODE).flat());
  const endsOf = (edge: GroundTerm): number[] =>
    [START, END].map((end) => nodes.indexOf(candidate.stated(end, [edge]) as GroundTerm));
  const edges = inOrder(candidate.tuplesOf(OLD_EDGE).flat()).filter((edge) => !endsOf(edge).includes(-1));
  const entities = new Map<GroundTerm, Datum>(nodes.map((node, serial) => [node, new Node(serial)]));
  for (const edge of edges) entities.set(edge, new Relationship(entities.size, new Node(0), '', new Node(0)));

  let [draw, faults] = [new Draw(sketch, entities, random, isFirst), Infinity];
  for (
    let [count, next] = [0, draw];
    count < DRAWS && faults > 0;
    count++, next = new Draw(sketch, entities, random, false)
  ) {
    const own = next.faults();
    if (own < faults) [draw, faults] = [next, own];
  }
  const propertiesOf = (entity: GroundTerm): Map<string, StoredValue> =>
    new Map(
      sketch.fields.get(entity)?.flatMap(([key, element]): [string, StoredValue][] => {
        const value = stored(draw.valueOf(element));
        return value === undefined ? [] : [[key, value]];
      }),
    );

  const graph = Graph.withNodes(nodes.length);
  for (const [label, symbol] of history.labels)
    for (const [node] of candidate.tuplesOf(symbol))
      if (nodes.includes(node)) graph.addLabel(nodes.indexOf(node), label);
  nodes.forEach((node, number) =>
    propertiesOf(node).forEach((value, key) => graph.setProperty(number, key, value)),
  );
  for (const edge of edges) {
    const [[from, to], type] = [endsOf(edge), candidate.stated(EDGE_TYPE, [edge])];
    const name = type && draw.valueOf(type);
    graph.addParallelEdge(
      { from, type: typeof name === 'string' && name !== '' ? name : 'OTHER', to },
      propertiesOf(edge),
    );
  }
  for (const [name, symbol] of history.names)
    graph.names.set(name, Math.max(0, nodes.indexOf(candidate.stated(symbol, []) as GroundTerm)));

  const argumentOf = (element: GroundTerm | undefined): Argument[] => {
    const value = element && draw.valueOf(element);
    return value !== undefined && isPlain(value) ? [value as Argument] : [];
  };
  const parameters = [...translation.parameters].flatMap(([name, symbol]) =>
    argumentOf(candidate.stated(symbol, [])).map((value) => [name, value] as const),
  );
  const lines = translation.csvFiles.map(({ clause, rows, line }) => {
    const tuples = rows.kind === 'holds' ? candidate.tuplesOf(rows.symbol) : [];
    const lineOf = (tuple: readonly GroundTerm[]): Argument =>
      (line.kind === 'apply' ? argumentOf(candidate.stated(line.symbol, tuple)) : []).find(
        (each) => isList(each) || isMap(each),
      ) ?? null;
    return [clause, tuples.map(lineOf)] as const;
  });
  return { graph, parameters: new Map(parameters), lines: new Map(lines) };
}

/** A model of the steps without their own words and their spare nodes. */
export function exampleFrom(model: Graph): Example {
  const graph = model.clone();
  graph.deleteNodes(new Set(new Evaluator(model).nodes(SPARE)));
  for (const entries of [graph.labels, graph.edges, graph.properties])
    for (const name of entries.keys()) if (isScratch(name)) entries.delete(name);
  return { graph, parameters: new Map(), lines: new Map() };
}
