/** Graphs that look like what a file searches for, for when no model of its facts leads to a counterexample. */
import type { Element, Expression, LabelExpression, Pattern } from '../../cypher/parse/ast.js';
import { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import type { StoredValue } from '../../logic/values.js';
import type { Example } from './examples.js';
import type { Random } from './random.js';
import type { Usage } from './usage.js';

const MAX_NODES = 7;

interface Manner {
  /** The nodes of the variables. It gets those that are chosen. */
  readonly named: Map<string | Element, number>;
  /** The chance that another variable gets a node that is already there. */
  readonly sharing: number;
  /** For a relationship that may have any. */
  readonly types: readonly string[];
  /** For a property that the pattern does not give as a literal. */
  readonly valueOf: (key: string, expression: Expression) => StoredValue;
  readonly random: Random;
}

/** It has a match for most of the patterns. The premises may fail on it. */
export function likenessOf({ searches, types }: Usage, random: Random): Example {
  const graph = new Graph();
  const [share, sharing] = [random.pick([1, 1, 0.8, 0.5]), random.pick([0, 0.2, 0.5])];
  const manner: Manner = { named: new Map(), sharing, types, valueOf: () => 'a', random };
  for (const { pattern, isNeeded } of searches)
    if (random.chance(isNeeded ? share : 0.4)) addMatch(graph, pattern, manner);
  return { graph, parameters: new Map(), lines: new Map() };
}

export function addMatch(
  graph: Graph,
  { nodes, relationships }: Pattern,
  { named, sharing, types, valueOf, random }: Manner,
): void {
  const wordsFor = (labels: LabelExpression | undefined): string[] => {
    if (labels?.kind === 'name') return typeof labels.name === 'string' ? [labels.name] : [];
    if (labels?.kind === 'or') return wordsFor(random.pick(labels.operands));
    return labels?.kind === 'and' ? labels.operands.flatMap(wordsFor) : [];
  };
  const propertiesOf = ({ properties }: Element): [string, StoredValue][] =>
    (properties?.kind === 'map' ? properties.entries : []).map(([key, value]) => [
      key,
      (value.kind === 'literal' ? value.value : undefined) ?? valueOf(key, value),
    ]);
  const ends = nodes.map((element) => {
    const isOld = graph.nodes.size >= MAX_NODES || (graph.nodes.size > 0 && random.chance(sharing));
    const node = getOrCreate(named, element.variable ?? element, () =>
      isOld ? random.pick([...graph.nodes]) : graph.addNode(),
    );
    for (const label of wordsFor(element.labels)) graph.addLabel(node, label);
    for (const [key, value] of propertiesOf(element)) graph.setProperty(node, key, value);
    return node;
  });
  relationships.forEach((element, index) => {
    const type = wordsFor(element.labels).at(0) ?? random.pick([...types, 'OTHER']);
    const isLeft = element.direction === 'left' || (element.direction === 'either' && random.chance(0.5));
    const [from, to] = isLeft ? [ends[index + 1], ends[index]] : [ends[index], ends[index + 1]];
    graph.addParallelEdge({ from, type, to }, new Map(propertiesOf(element)));
  });
}
