/** One side of a containment: a query as the chase sees it, and what it really answers on a graph. */
import { Evaluator } from '../../graph/evaluate.js';
import type { Graph } from '../../graph/graph.js';
import { join } from '../../graph/matches.js';
import type { Problem } from '../../logic/errors.js';
import type { PatternQuery } from '../../logic/pattern.js';
import type { Budget } from '../../solver/budget.js';
import type { Assignment, Union } from './facts.js';
import { unionOf } from './patterns.js';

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

// Cypher's rule that the steps of one MATCH share no relationship, and when one query's steps can serve another's.

/** A relationship of a Cypher pattern, from its tail to its head. */
export interface QueryHop {
  readonly ends: readonly [number, number];
  /** Undefined if any will do. */
  readonly types: readonly string[] | undefined;
  readonly isDirected: boolean;
  readonly min: number;
  readonly max: number;
}

/** Of a member that may have fewer answers than its facts allow. */
export interface Caveat {
  readonly problem: Problem;
  /** The steps of each MATCH in which the rule can matter. */
  readonly matches: readonly (readonly QueryHop[])[];
}

const MAX_TRIES = 10_000;

/** The first step that may need a relationship of an earlier one, or its own twice. A shortest directed walk never does. */
export function firstReuse(steps: readonly QueryHop[]): number {
  const overlap = ({ types: first }: QueryHop, { types: second }: QueryHop): boolean =>
    first === undefined || second === undefined || first.some((type) => second.includes(type));
  return steps.findIndex(
    (step, at) =>
      step.min > 1 ||
      (!step.isDirected && step.min === 1 && step.max > 1) ||
      steps.slice(0, at).some((other) => overlap(other, step)),
  );
}

const serves = (given: QueryHop, wanted: QueryHop): boolean =>
  given.min >= wanted.min &&
  given.max <= wanted.max &&
  (given.isDirected || !wanted.isDirected) &&
  (wanted.types === undefined || given.types?.every((type) => wanted.types?.includes(type)) === true);

/**
 * Maps of the wanted variables to the given ones under which the rule is kept: the steps of each wanted MATCH
 * take the relationships of different steps of one given MATCH.
 */
export function alignments(wanted: Caveat['matches'], given: Caveat['matches']): Assignment[] {
  let tries = 0;
  function* align(
    steps: readonly QueryHop[],
    free: readonly QueryHop[],
    binding: Assignment,
  ): Generator<Assignment> {
    if (steps.length === 0) yield binding;
    else
      for (const [at, image] of free.entries()) {
        const [step] = steps;
        if (++tries > MAX_TRIES || !serves(image, step)) continue;
        for (const ends of step.isDirected ? [image.ends] : [image.ends, image.ends.toReversed()]) {
          const extended = [...binding];
          if (step.ends.every((variable, end) => (extended[variable] ??= ends[end]) === ends[end]))
            yield* align(steps.slice(1), free.toSpliced(at, 1), extended);
        }
      }
  }
  return wanted.reduce(
    (bindings: Assignment[], steps) =>
      bindings.flatMap((binding) => given.flatMap((free) => [...align(steps, free, binding)])),
    [[]],
  );
}
