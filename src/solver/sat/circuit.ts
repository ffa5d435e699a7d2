import { FALSE, negate, type SatLiteral, TRUE } from './literal.js';
import type { SatSolver } from './solver.js';

/** Builds gates on a solver. A gate is equivalent to its formula (Tseitin), and equal gates are shared. */
export class Circuit {
  readonly top = TRUE;
  private readonly gates = new Map<number | string, SatLiteral>();

  constructor(readonly solver: SatSolver) {}

  readonly and = (operands: readonly SatLiteral[]): SatLiteral => {
    if (operands.length === 2) return this.both(operands[0], operands[1]);
    const sorted = operands.toSorted((a, b) => a - b);
    const inputs: SatLiteral[] = [];
    let previous = TRUE;
    for (const input of sorted) {
      if (input === negate(previous)) return FALSE;
      if (input !== previous) inputs.push((previous = input));
    }
    if (inputs.length <= 2) return this.both(inputs.at(0) ?? TRUE, inputs.at(1) ?? TRUE);
    const key = inputs.join();
    return this.gates.get(key) ?? this.newGate(key, inputs);
  };

  both(left: SatLiteral, right: SatLiteral): SatLiteral {
    if (left > right) return this.both(right, left);
    if (left === TRUE || left === right) return right;
    if (left === FALSE || left === negate(right)) return FALSE;
    // Small enough for V8's fast integers in all but the largest problems.
    const key = (right * (right + 1)) / 2 + left;
    return this.gates.get(key) ?? this.newGate(key, [left, right]);
  }

  readonly or = (operands: readonly SatLiteral[]): SatLiteral =>
    (operands.length === 2 ? this.both(operands[0] ^ 1, operands[1] ^ 1) : this.and(operands.map(negate))) ^
    1;

  /** Where the condition holds, the two literals are equal. */
  requireEqualIf(condition: SatLiteral, left: SatLiteral, right: SatLiteral): void {
    this.solver.addClause([negate(condition), negate(left), right]);
    this.solver.addClause([negate(condition), left, negate(right)]);
  }

  /** New literals of which exactly one is true. */
  oneOf(count: number): SatLiteral[] {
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

  private newGate(key: number | string, inputs: readonly SatLiteral[]): SatLiteral {
    const gate = this.solver.newLiteral();
    const unlessAll = [gate];
    for (let index = 0; index < inputs.length; index++) {
      this.solver.addClause([gate ^ 1, inputs[index]]);
      unlessAll.push(inputs[index] ^ 1);
    }
    this.solver.addClause(unlessAll);
    this.gates.set(key, gate);
    return gate;
  }
}
