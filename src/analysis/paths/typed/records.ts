/**
 * Forward and backward constraints over record types (Buneman, Fan and Weinstein, "Interaction between path and
 * type constraints", Theorem 5.2). With premises that start at names, one round decides. Premises on whole types
 * can state the word problem for monoids, so they are applied only where the graph breaks them, and up to a limit.
 */
import { Graph } from '../../../graph/graph.js';
import { type EdgeWord, statementOf } from '../../../language/path-constraint.js';
import { printTerm } from '../../../language/print.js';
import { append, getOrCreate } from '../../../logic/collections.js';
import type { Constraint } from '../../../logic/script.js';
import type { Statement } from '../../../logic/terms.js';
import type { Budget } from '../../../solver/budget.js';
import type { Decision, DecisionProcedure, Inference } from '../procedure.js';
import { across, chainBetween, type Merge, WordClosure, type WordPlace } from './closure.js';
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

// Writes out why two places were merged, in the eight rules of Buneman, Fan and Weinstein. A ninth, `instance`,
// applies a constraint on a whole type at the end of a path to that type.

type Pair = readonly [WordPlace, WordPlace];

/** `merges` are all that were made, in order. `uses` has the equations and the fields on their paths. */
function derive(
  goal: Equation,
  ends: Pair,
  merges: readonly Merge[],
  budget: Budget,
): { uses: Set<Constraint>; derivation: Inference[] } {
  const needed = new Set(chainBetween(...ends));
  for (const merge of needed) {
    const chain = merge.equation === undefined ? chainBetween(...parentsOf(merge)) : [];
    budget.charge(chain.length + 1);
    for (const earlier of chain) needed.add(earlier);
  }
  const writer = new Writer(goal, budget);
  for (const merge of merges) if (needed.has(merge)) writer.justify(merge);
  return { derivation: writer.conclude(ends), uses: writer.uses };
}

const parentsOf = ({ ends: [a, b] }: Merge): Pair => [a.step?.parent ?? a, b.step?.parent ?? b];

const wordForm = ({ written: { start } }: Equation, [left, right]: readonly EdgeWord[]): Statement =>
  statementOf({ start, prefix: [], left, right, isBackward: false });

const directionOf = ({ written }: Equation): string => (written.isBackward ? 'backward' : 'forward');

class Writer {
  readonly uses = new Set<Constraint>();
  private readonly lines: Inference[] = [];
  private readonly numbers = new Map<Statement, number>();
  private readonly justified = new Map<Merge, number>();

  constructor(
    private readonly goal: Equation,
    private readonly budget: Budget,
  ) {}

  justify(merge: Merge): void {
    const claim = this.claim(merge.ends);
    if (merge.equation === undefined) {
      this.justified.set(merge, this.line(claim, 'right-congruence', this.connect(parentsOf(merge))));
      return;
    }
    const { equation } = merge;
    this.uses.add(equation.source);
    const given = this.line(statementOf(equation.written), `given as \`${equation.source.name}\``);
    const word = this.line(wordForm(equation, equation.sides), `${directionOf(equation)}-to-word`, given);
    this.justified.set(merge, this.line(claim, 'instance', word));
  }

  conclude(ends: Pair): Inference[] {
    const { goal } = this;
    const last = this.line(statementOf(goal.written), `word-to-${directionOf(goal)}`, this.connect(ends));
    return this.lines.slice(0, last);
  }

  private connect([from, to]: Pair): number {
    let [reached, sofar]: [WordPlace, number?] = [from];
    for (const merge of chainBetween(from, to)) {
      const next = across(merge, reached);
      const known = this.justified.get(merge);
      if (known === undefined) throw new Error('a merge rests on a later one');
      const step = this.line(this.claim([reached, next]), 'commutativity', known);
      sofar = sofar === undefined ? step : this.line(this.claim([from, next]), 'transitivity', sofar, step);
      reached = next;
    }
    return sofar ?? this.line(this.claim([from, to]), 'reflexivity');
  }

  private claim(places: Pair): Statement {
    return wordForm(
      this.goal,
      places.map((place) => this.wordTo(place)),
    );
  }

  private wordTo(place: WordPlace): EdgeWord {
    const word: string[] = [];
    for (let { step } = place; step !== undefined; step = step.parent.step) {
      word.push(step.field);
      this.uses.add(step.source);
    }
    this.budget.charge(word.length);
    return word.reverse();
  }

  /** A claim gets one line, so a rule that would change nothing is left out. */
  private line(claim: Statement, rule: string, ...from: number[]): number {
    return getOrCreate(this.numbers, claim, () => this.lines.push({ claim: printTerm(claim), rule, from }));
  }
}
