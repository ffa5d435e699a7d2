/** What a `keep` asks of the graph after a run from one known graph, as a statement about that graph alone. */
import { Evaluator } from '../graph/evaluate.js';
import type { Graph } from '../graph/graph.js';
import { hiddenName } from '../logic/names.js';
import { areEqual } from '../logic/order.js';
import { comparison } from '../logic/property-history.js';
import * as t from '../logic/terms.js';
import type { Concept, Statement } from '../logic/terms.js';

/** The name under which a pinned statement speaks of a node of the graph before. */
export const nameOfNode = (node: number): string => hiddenName(`node ${node}`);

/** Any other statement stays as it is. */
export function pinned(statement: Statement, before: Graph): Statement {
  if (statement.kind !== 'keep') return statement;
  const { kept, key } = statement;
  const then = new Evaluator(before);
  const at = (node: number): Concept => t.nominal(nameOfNode(node));
  if (t.isRole(kept))
    return t.conjunction(
      [...before.nodes].flatMap((from) =>
        [...then.successors(kept, from)].map((to) => t.exists(t.and([at(from), t.some(kept, at(to))]))),
      ),
    );
  return t.conjunction(
    [...then.nodes(kept)].map((node) =>
      key === undefined ? t.exists(at(node)) : t.every(at(node), unchanged(before, node, key)),
    ),
  );
}

function unchanged(before: Graph, node: number, key: string): Concept {
  const [value, has] = [before.valueOf(node, key), t.property(key, { kind: 'present' })];
  if (value === undefined) return t.not(has);
  if (areEqual(value, value)) return comparison(key, '=', { kind: 'value', value });
  return t.and([has, t.not(t.compared(key, '=', { kind: 'key', name: key }))]);
}
