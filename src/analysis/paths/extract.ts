/**
 * Word constraints that imply exactly those that a graph satisfies at a root (André et al., section 3). Each set of nodes
 * that a word reaches is named by its first word, the shortest first. Every other step is an equality, and of the
 * inclusions between sets only those with no set in between are needed.
 */
import type { Graph, Nodes } from '../../graph/graph.js';
import type { EdgeWord } from '../../language/path-constraint.js';
import { spell, type WordTrail } from '../../logic/automata/words.js';
import { append, getOrCreate, isSubset } from '../../logic/collections.js';
import { reject } from '../../logic/errors.js';
import type { Budget } from '../../solver/budget.js';

export interface WordConstraint {
  readonly kind: 'equal' | 'within';
  readonly left: EdgeWord;
  readonly right: EdgeWord;
}

export interface Extraction {
  readonly constraints: readonly WordConstraint[];
  /** The depth left nothing out. */
  readonly isComplete: boolean;
}

/** They are stated in docs/paths.md. */
const LIMITS = {
  'different sets of nodes': 10_000,
  'nodes in all its sets': 5_000_000,
  constraints: 100_000,
  'steps in all its constraints': 1_000_000,
};

interface Reached {
  readonly nodes: Nodes;
  readonly trail: WordTrail | undefined;
  readonly depth: number;
}

export function extract(graph: Graph, root: number, maxDepth: number, budget: Budget): Extraction {
  const counts = new Map<string, number>();
  let depth = 0;
  const count = (what: keyof typeof LIMITS, amount: number): void => {
    const total = (counts.get(what) ?? 0) + amount;
    counts.set(what, total);
    if (total <= LIMITS[what]) return;
    reject(
      `the result would have more than ${LIMITS[what].toLocaleString('en')} ${what}`,
      undefined,
      depth > 1 ? `look at shorter paths only, with \`--depth ${depth - 1}\` or less` : 'use a smaller graph',
    );
  };
  const constraints: WordConstraint[] = [];
  const state = (
    kind: WordConstraint['kind'],
    first: WordTrail | undefined,
    second: WordTrail | undefined,
  ): void => {
    const [left, right] = [spell(first), spell(second)];
    count('constraints', 1);
    count('steps in all its constraints', left.length + right.length);
    constraints.push({ kind, left, right });
  };

  const types = [...graph.edges.keys()].sort();
  const edgesFrom = new Map<number, { type: string; to: number }[]>();
  for (const edge of graph.allEdges()) append(edgesFrom, edge.from, edge);
  const sets = new Map<string, Reached>([
    [String(root), { nodes: new Set([root]), trail: undefined, depth }],
  ]);
  let isComplete = true;
  for (const from of sets.values()) {
    if (from.depth === maxDepth) {
      isComplete = false;
      break;
    }
    depth = from.depth + 1;
    const ends = new Map<string, Set<number>>();
    for (const node of from.nodes) {
      const edges = edgesFrom.get(node) ?? [];
      budget.charge(1 + edges.length);
      for (const { type, to } of edges) getOrCreate(ends, type, () => new Set<number>()).add(to);
    }
    for (const letter of types) {
      const nodes = ends.get(letter) ?? new Set<number>();
      const [key, trail] = [Int32Array.from(nodes).sort().join(), { before: from.trail, letter }];
      const known = sets.get(key);
      if (known !== undefined) state('equal', trail, known.trail);
      else {
        count('different sets of nodes', 1);
        count('nodes in all its sets', nodes.size);
        sets.set(key, { nodes, trail, depth });
      }
    }
  }
  for (const [part, whole] of covers([...sets.values()], budget)) state('within', part.trail, whole.trail);
  return { constraints, isComplete };
}

/** The pairs of a set and a larger one, with none between them. */
function* covers(sets: readonly Reached[], budget: Budget): Generator<[Reached, Reached]> {
  const having = new Map<number, Reached[]>();
  for (const set of sets.toSorted((first, second) => first.nodes.size - second.nodes.size))
    for (const node of set.nodes) append(having, node, set);
  const isBelow = (part: Reached, whole: Reached): boolean => {
    budget.charge(part.nodes.size);
    return part.nodes.size < whole.nodes.size && isSubset(part.nodes, whole.nodes);
  };
  const least = new Set(sets.filter(({ nodes }) => nodes.size > 0));
  for (const part of [...least]) {
    const candidates = [...part.nodes]
      .map((node) => having.get(node) ?? [])
      .reduce((fewest, each) => (each.length < fewest.length ? each : fewest));
    const above: Reached[] = [];
    for (const whole of candidates) {
      if (!isBelow(part, whole) || above.some((between) => isBelow(between, whole))) continue;
      above.push(whole);
      least.delete(whole);
      yield [part, whole];
    }
  }
  const empty = sets.find(({ nodes }) => nodes.size === 0);
  if (empty !== undefined) for (const whole of least) yield [empty, whole];
}
