import { FALSE, type Literal, negate, TRUE } from './literal.js';
import type { SatSolver } from './solver.js';

/** Builds gates on a solver. A gate is equivalent to its formula (Tseitin), and equal gates are shared. */
export class Circuit {
  readonly top = TRUE;
  private readonly gates = new Map<number | string, Literal>();

  constructor(readonly solver: SatSolver) {}

  readonly and = (operands: readonly Literal[]): Literal => {
    const sorted = operands.toSorted((a, b) => a - b);
    const inputs: Literal[] = [];
    let previous = TRUE;
    for (const input of sorted) {
      if (input === negate(previous)) return FALSE;
      if (input !== previous) inputs.push((previous = input));
    }
    if (inputs.length <= 1) return inputs.at(0) ?? TRUE;

    const key = inputs.length === 2 ? inputs[0] * 2 ** 24 + inputs[1] : inputs.join();
    let gate = this.gates.get(key);
    if (gate === undefined) {
      gate = this.solver.newLiteral();
      for (const input of inputs) this.solver.addClause([negate(gate), input]);
      this.solver.addClause([gate, ...inputs.map(negate)]);
      this.gates.set(key, gate);
    }
    return gate;
  };

  readonly or = (operands: readonly Literal[]): Literal => negate(this.and(operands.map(negate)));

  /** Where the condition holds, the two literals are equal. */
  requireEqualIf(condition: Literal, left: Literal, right: Literal): void {
    this.solver.addClause([negate(condition), negate(left), right]);
    this.solver.addClause([negate(condition), left, negate(right)]);
  }

  /** New literals of which exactly one is true. */
  oneOf(count: number): Literal[] {
    if (count === 1) return [TRUE];
    const choices = Array.from({ length: count }, () => this.solver.newLiteral());
    let earlier = FALSE;
    for (const choice of choices) {
      this.solver.addClause([negate(earlier), negate(choice)]);
      earlier = this.or([earlier, choice]);
    }
    this.solver.addClause([earlier]);
    return choices;
  }
}
