/** One side of a containment: a query as the chase sees it, and what it really answers on a graph. */
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { join } from '../../graph/matches.js';
import type { PatternQuery } from '../../logic/pattern.js';
import type { Budget } from '../../solver/budget.js';
import type { Union } from './facts.js';
import { unionOf } from './patterns.js';
import type { Caveat, QueryHop } from './steps.js';

export interface SideWitness {
  readonly graph: Graph;
  readonly answer: readonly number[];
}

export interface QuerySide extends Union {
  readonly name: string;
  /** By member. */
  readonly caveats: readonly (Caveat | undefined)[];
  /** By member: the steps of each MATCH. */
  readonly matches: readonly (readonly (readonly QueryHop[])[])[];
  /** With no code of the chase. Undefined if that cannot be told. */
  gives(graph: Graph, answer: readonly number[], budget: Budget): boolean | undefined;
}

export const sideOf = (queries: readonly PatternQuery[]): QuerySide => ({
  ...unionOf(queries),
  name: queries[0].name,
  caveats: [],
  matches: [],
  gives(graph, answer, { charge }) {
    const now = new Evaluator(graph, charge);
    return queries.some(({ head, atoms }) => {
      const given = new Map(head.map((name, at) => [name, answer[at]]));
      const agrees = head.every((name, at) => given.get(name) === answer[at]);
      return agrees && join(atoms, given, now, charge, []).next().done !== true;
    });
  },
});
