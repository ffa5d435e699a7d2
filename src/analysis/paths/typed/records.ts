/**
 * Forward and backward constraints over record types (Buneman, Fan and Weinstein, "Interaction between path and
 * type constraints", Theorem 5.2). With premises that start at names, one round decides. Premises on whole types
 * can state the word problem for monoids, so they are applied only where the graph breaks them, and up to a limit.
 */
import { Graph } from '../../../graph/graph.js';
import type { EdgeWord } from '../../../language/path-constraint.js';
import { append, getOrCreate } from '../../../logic/collections.js';
import type { Budget } from '../../../solver/budget.js';
import type { Decision, DecisionProcedure } from '../procedure.js';
import { WordClosure, type WordPlace } from './closure.js';
import { derive } from './derivation.js';
import { type Equation, RecordSchema } from './schema.js';

const method = 'record-types';

/** In steps along fields, for applying the premises on whole types to one goal. */
const MAX_WORK = 300_000;

export const recordTypes: DecisionProcedure = (premises, { budget, explain }) => {
  const schema = new RecordSchema(premises);
  if (schema.isEmpty) return () => undefined;
  const equations = { nominal: new Map<string, Equation[]>(), label: new Map<string, Equation[]>() };
  for (const premise of premises) {
    const equation = schema.equationOf(premise);
    if (equation === undefined) continue;
    const { kind, name } = equation.written.start;
    append(equations[kind], name, equation);
  }

  return (constraint): Decision | undefined => {
    const goal = schema.equationOf(constraint);
    if (goal === undefined) return undefined;
    const closure = new WordClosure(schema, budget);
    const names = new Map<string, WordPlace>();
    for (const [name, { type }] of schema.names) {
      const place = closure.addStart(type);
      names.set(name, place);
      for (const equation of equations.nominal.get(name) ?? []) closure.assume(equation, place);
    }
    const { kind, name } = goal.written.start;
    // What holds at a node of which only the type is known holds at all nodes of that type.
    const start = (kind === 'nominal' ? names.get(name) : undefined) ?? closure.addStart(goal.type);
    const ends = closure.endsOf(goal, start);

    const follows = saturate(closure, equations.label, ends, budget);
    if (follows === undefined) return undefined;
    if (!follows) return { method, kind: 'refuted', graph: graphOf(schema, [start], names) };
    if (!explain) return { method, kind: 'implied', uses: premises };
    const { uses, derivation } = derive(goal, ends, closure.merges, budget);
    const typing = kind === 'nominal' ? schema.names.get(name)?.source : undefined;
    return {
      method,
      kind: 'implied',
      uses: premises.filter((each) => uses.has(each) || each === typing),
      derivation,
    };
  };
};

/** True once the ends are merged, false once the graph satisfies all the equations, and undefined at the limit. */
function saturate(
  closure: WordClosure,
  byType: ReadonlyMap<string, readonly Equation[]>,
  [one, other]: readonly WordPlace[],
  budget: Budget,
): boolean | undefined {
  const limit = budget.spent + MAX_WORK;
  for (let hasChanged = true; hasChanged && one.leader !== other.leader;) {
    hasChanged = false;
    for (const place of closure.places.filter((each) => each.leader === each)) {
      for (const equation of byType.get(place.type) ?? []) {
        if (budget.spent > limit) return one.leader === other.leader || undefined;
        budget.charge(1 + equation.sides[0].length + equation.sides[1].length);
        if (holdsAt(equation, place)) continue;
        closure.assume(equation, place);
        hasChanged = true;
      }
    }
  }
  return one.leader === other.leader;
}

// The graph of a closure: a node for each leader. Every field that is still open leads to one spare node of its type.

/** Undefined for a spare node, whose fields all lead to spare nodes. */
const endOf = (start: WordPlace, word: EdgeWord): WordPlace | undefined =>
  word.reduce<WordPlace | undefined>((place, field) => place?.successors.get(field)?.leader, start.leader);

const holdsAt = ({ sides }: Equation, place: WordPlace): boolean =>
  endOf(place, sides[0]) === endOf(place, sides[1]);

function graphOf(
  schema: RecordSchema,
  starts: readonly WordPlace[],
  names: ReadonlyMap<string, WordPlace>,
): Graph {
  const graph = new Graph();
  // A spare node goes by the name of its type.
  const nodes = new Map<WordPlace | string, number>();
  const nodeOf = (key: WordPlace | string): number => getOrCreate(nodes, key, () => graph.addNode());
  for (const start of starts) nodeOf(start.leader);
  for (const [name, place] of names) graph.names.set(name, nodeOf(place.leader));
  for (const [key, from] of nodes) {
    const [label, successors] = typeof key === 'string' ? [key] : [key.type, key.successors];
    graph.addLabel(from, label);
    for (const [field, { type }] of schema.fieldsOf(label))
      graph.addEdge({ from, type: field, to: nodeOf(successors?.get(field)?.leader ?? type) });
  }
  return graph;
}
