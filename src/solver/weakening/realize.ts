/** Attempts to make a model of the abstraction real. They may fail: the evaluator has the last word. */
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { append } from '../../logic/collections.js';
import { equalityKey, type PropertyTest, type StoredValue } from '../../logic/values.js';
import type { Budget } from '../budget.js';
import { groupKeys, type KeyGroup } from '../values/key-groups.js';
import { signatureOf, valueClasses } from '../values/classes.js';
import { type Abstraction, isHiddenEdge } from './abstraction.js';
import type { HiddenUse } from './gaps.js';

/** Nodes and edges together. */
const MAX_CLONED = 50_000;

interface Cell {
  readonly key: string;
  readonly node: number;
  readonly equals: Cell[];
}

/** Gives values that the model says are equal one value, and all others distinct ones, where their tests allow. */
export function chooseValues(graph: Graph, abstraction: Abstraction, budget: Budget): void {
  const ownTests = new Map<string, PropertyTest[]>();
  for (const leaf of abstraction.leaves) if (leaf.kind === 'property') append(ownTests, leaf.key, leaf.test);
  const signature = (key: string, value: StoredValue | undefined): string =>
    signatureOf(ownTests.get(key) ?? [], value);

  for (const group of new Set(groupKeys(abstraction.leaves).values())) {
    if (!group.compared) continue;
    const components = equalCells(graph, abstraction, group);
    const candidates = valueClasses(group.tests, components.length + 1, budget).flat();
    // For each set of requirements, where in the candidates to go on looking.
    const cursors = new Map<string, number>();
    const used = new Set<string | undefined>([undefined]);
    for (const cells of components) {
      const wanted = cells.map(({ key, node }) => [key, signature(key, graph.valueOf(node, key))]);
      const fits = (value: StoredValue | undefined): boolean =>
        wanted.every(([key, expected]) => signature(key, value) === expected);
      const requirements = JSON.stringify(wanted);
      let index = cursors.get(requirements) ?? 0;
      while (
        index < candidates.length &&
        (used.has(equalityKey(candidates[index])) || !fits(candidates[index]))
      )
        index++;
      cursors.set(requirements, index);
      if (index === candidates.length) continue;
      used.add(equalityKey(candidates[index]));
      for (const { key, node } of cells) graph.setProperty(node, key, candidates[index]);
    }
  }
}

function equalCells(graph: Graph, abstraction: Abstraction, { keys }: KeyGroup): Cell[][] {
  const cellsOf = (key: string): Map<number, Cell> =>
    new Map([...(graph.properties.get(key)?.keys() ?? [])].map((node) => [node, { key, node, equals: [] }]));
  const cells = new Map([...keys].map((key) => [key, cellsOf(key)]));
  for (const hidden of abstraction.hidden.values()) {
    if (!isHiddenEdge(hidden) || hidden.definition.kind !== 'same') continue;
    for (const [from, ends] of graph.edges.get(hidden.symbol.name)?.forward ?? []) {
      for (const to of ends) {
        const start = cells.get(hidden.definition.startKey)?.get(from);
        const end = cells.get(hidden.definition.endKey)?.get(to);
        if (start === undefined || end === undefined) continue;
        start.equals.push(end);
        end.equals.push(start);
      }
    }
  }
  const unplaced = new Set([...cells.values()].flatMap((byNode) => [...byNode.values()]));
  const components: Cell[][] = [];
  for (const first of unplaced) {
    const component = new Set([first]);
    for (const cell of component) {
      unplaced.delete(cell);
      for (const equal of cell.equals) component.add(equal);
    }
    components.push([...component]);
  }
  return components;
}

/** Reaches the counts that the model claims by cloning unnamed neighbours. Undefined if there is nothing to clone. */
export function inflate(model: Graph, uses: readonly HiddenUse[], budget: Budget): Graph | undefined {
  const graph = model.clone();
  const named = new Set(graph.names.values());
  let cloned = 0;
  const counts = uses.flatMap(({ hidden, positive }) =>
    positive && !isHiddenEdge(hidden) && hidden.definition.kind === 'atleast'
      ? [{ symbol: hidden.symbol, ...hidden.definition }]
      : [],
  );
  for (const { symbol, count, role, target } of counts.sort((a, b) => a.count - b.count)) {
    for (const node of new Evaluator(model).nodes(symbol)) {
      const now = new Evaluator(graph, budget.charge);
      const neighbours = [...now.successors(role, node)].filter((other) => now.nodes(target).has(other));
      const original = neighbours.findLast((other) => other !== node && !named.has(other));
      const missing = count - neighbours.length;
      if (missing <= 0) continue;
      if (original === undefined) return undefined;
      const edges = graph.edgesAt(original);
      cloned += missing * (1 + edges.length);
      if (cloned > MAX_CLONED) return undefined;
      for (let made = 0; made < missing; made++) graph.copyNode(original, edges);
    }
  }
  return graph.nodes.size > model.nodes.size ? graph : undefined;
}
