/**
 * Writes out why two places were merged, in the eight rules of Buneman, Fan and Weinstein. A ninth, `instance`,
 * applies a constraint on a whole type at the end of a path to that type.
 */
import { type EdgeWord, statementOf } from '../../../language/path-constraint.js';
import { printTerm } from '../../../language/print.js';
import { getOrCreate } from '../../../logic/collections.js';
import type { Constraint } from '../../../logic/script.js';
import type { Statement } from '../../../logic/terms.js';
import type { Budget } from '../../../solver/budget.js';
import type { Inference } from '../procedure.js';
import { across, chainBetween, type Merge, type WordPlace } from './closure.js';
import type { Equation } from './schema.js';

type Pair = readonly [WordPlace, WordPlace];

/** `merges` are all that were made, in order. `uses` has the equations and the fields on their paths. */
export function derive(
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
