/** Graphs that look like what a file searches for, for when no model of its facts leads to a counterexample. */
import type { Element, LabelExpression, Pattern } from '../../cypher/parse/ast.js';
import { Graph } from '../../graph/graph.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Statement } from '../../logic/terms.js';
import type { StoredValue } from '../../logic/values.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import type { Example } from './examples.js';
import type { Guess } from './guesses.js';
import type { Random } from './random.js';
import { wordsAmong } from './translated-file.js';
import type { Usage } from './usage.js';

const MAX_NODES = 7;

/** It has a match for most of the patterns. The premises may fail on it. */
export function likenessOf({ searches, types }: Usage, random: Random): Example {
  const graph = new Graph();
  const named = new Map<string | Element, number>();
  const [share, sharing] = [random.pick([1, 1, 0.8, 0.5]), random.pick([0, 0.2, 0.5])];
  const wordsFor = (labels: LabelExpression | undefined): string[] => {
    if (labels?.kind === 'name') return typeof labels.name === 'string' ? [labels.name] : [];
    if (labels?.kind === 'or') return wordsFor(random.pick(labels.operands));
    return labels?.kind === 'and' ? labels.operands.flatMap(wordsFor) : [];
  };
  const propertiesOf = ({ properties }: Element): [string, StoredValue][] =>
    (properties?.kind === 'map' ? properties.entries : []).map(([key, value]) => [
      key,
      value.kind === 'literal' ? (value.value ?? 'a') : 'a',
    ]);
  const nodeFor = (element: Element): number => {
    const isOld = graph.nodes.size >= MAX_NODES || (graph.nodes.size > 0 && random.chance(sharing));
    const node = getOrCreate(named, element.variable ?? element, () =>
      isOld ? random.pick([...graph.nodes]) : graph.addNode(),
    );
    for (const label of wordsFor(element.labels)) graph.addLabel(node, label);
    for (const [key, value] of propertiesOf(element)) graph.setProperty(node, key, value);
    return node;
  };
  const add = ({ nodes, relationships }: Pattern): void => {
    const ends = nodes.map(nodeFor);
    relationships.forEach((element, index) => {
      const type = wordsFor(element.labels).at(0) ?? random.pick([...types, 'OTHER']);
      const isLeft = element.direction === 'left' || (element.direction === 'either' && random.chance(0.5));
      const [from, to] = isLeft ? [ends[index + 1], ends[index]] : [ends[index], ends[index + 1]];
      graph.addParallelEdge({ from, type, to }, new Map(propertiesOf(element)));
    });
  };
  for (const { pattern, isNeeded } of searches) if (random.chance(isNeeded ? share : 0.4)) add(pattern);
  return { graph, parameters: new Map(), lines: new Map() };
}

/** The guess as an example to vary further, if its run changed something that the goal speaks of. */
export function leadFrom({ graph, parameters }: Guess, after: Graph, goal: Statement): Example | undefined {
  if (graph.nodes.size > MAX_NODES) return undefined;
  const words = wordsAmong([...vocabularyOf(goal).symbols]);
  const written = words.key.flatMap((key) =>
    [...(after.properties.get(key) ?? [])].flatMap(([node, value]) =>
      graph.valueOf(node, key) === value ? [] : [value],
    ),
  );
  const sizesIn = (each: Graph): string =>
    [
      ...words.label.map((label) => each.labels.get(label)?.size),
      ...words.key.map((key) => each.properties.get(key)?.size),
      words.edge.flatMap((type) => each.edgesOf(type)).flatMap((edge) => each.parallelEdges(edge)).length,
    ].join();
  const hasChanged = written.length > 0 || sizesIn(graph) !== sizesIn(after);
  return hasChanged ? { graph, parameters, written, lines: new Map() } : undefined;
}
