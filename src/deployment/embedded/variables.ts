/** The variables of a program, as far as they can be followed through its branches and loops. */
import type { Span } from '../../logic/script.js';
import { APPENDS } from './builtins.js';
import { type Code, codeIn } from './code.js';
import { type CodeScope, type Texts, type CodeValue, type CodeVariable } from './values.js';

export const innerScope = (outer: CodeScope | undefined, isFunction = false): CodeScope => ({
  variables: new Map(),
  outer,
  isFunction,
});

export function variableIn(scope: CodeScope | undefined, name: string): CodeVariable | undefined {
  for (let inner = scope; inner !== undefined; inner = inner.outer) {
    const variable = inner.variables.get(name);
    if (variable !== undefined) return variable;
  }
  return undefined;
}

/** The name at the start of `a.b(…).c`. */
export function rootNameOf(code: Code | undefined): string | undefined {
  let inner = code;
  while (inner?.kind === 'call' || inner?.kind === 'member' || inner?.kind === 'index') inner = inner.target;
  return inner?.kind === 'name' ? inner.name : undefined;
}

/** The names of the variables and members that the code gives another value. With `declared`, those that it declares too. */
export function namesChangedBy(root: Code, declared: boolean): Set<string> {
  const names = codeIn(root).flatMap((code) => {
    const changed =
      code.kind === 'assign' &&
      (code.declares === undefined ||
        code.target.kind !== 'name' ||
        (declared && code.declares === 'function'))
        ? code.target
        : code.kind === 'call' && APPENDS.test(code.name)
          ? code.target
          : undefined;
    if (changed?.kind === 'member') return changed.name;
    return rootNameOf(changed) ?? [];
  });
  return new Set(names);
}

export class Assignments {
  /** For each branch that is open, the values from before it. */
  private readonly journals: Map<CodeVariable, CodeValue>[] = [];

  constructor(
    private readonly texts: Texts,
    /** Whether code further on may be reached without the code at hand. */
    private readonly mayBeSkipped: () => boolean,
  ) {}

  assign(variable: CodeVariable, value: CodeValue, span: Span): void {
    this.set(variable, this.mayBeSkipped() ? this.texts.either([variable.value, value], span) : value);
  }

  private set(variable: CodeVariable, value: CodeValue): void {
    const journal = this.journals.at(-1);
    if (journal !== undefined && !journal.has(variable)) journal.set(variable, variable.value);
    variable.value = value;
  }

  /** Each arm starts from the same values. Afterwards a variable has any that an arm may leave it with. */
  branch(arms: readonly (() => void)[], span: Span): void {
    const outcomes = arms.map((arm) => {
      const journal = new Map<CodeVariable, CodeValue>();
      this.journals.push(journal);
      arm();
      this.journals.pop();
      const outcome = new Map([...journal.keys()].map((variable) => [variable, variable.value]));
      for (const [variable, value] of journal) variable.value = value;
      return outcome;
    });
    for (const variable of new Set(outcomes.flatMap((outcome) => [...outcome.keys()])))
      this.set(
        variable,
        this.texts.either(
          outcomes.map((outcome) => outcome.get(variable) ?? variable.value),
          span,
        ),
      );
  }
}
