/**
 * Which proofs about an action still stand after an edit. A label, edge type or key ends up as a function of the
 * graph before the run, and that function is fixed by its *history*: the steps that write it, their conditions,
 * and the histories of all that those read. The same goes for the nodes, and for whether a `require` passes.
 * So if the edited action has each `require` with its old history, every run of it that completes is one of the
 * original too; and a constraint whose words have their old histories holds after both or after neither.
 */
import { getOrCreate } from '../logic/collections.js';
import { type Action, type Constraint, type Step, termsOf } from '../logic/script.js';
import type { Term } from '../logic/terms.js';
import { literalText } from '../logic/values.js';
import { hasWildcard, reads, symbol, symbolWrittenBy, vocabularyOf } from '../logic/vocabulary.js';

const NODES = 'nodes';

class Histories {
  readonly requirements = new Set<number>();
  private readonly current = new Map<string, number>();

  /** Equal histories get one number from the table. */
  constructor(
    steps: readonly Step[],
    private readonly table: Map<string, number>,
  ) {
    this.follow(steps, []);
  }

  /** Terms are hash-consed, and the actions keep theirs alive, so an id stands for one. */
  of(term: Term): number {
    const { symbols } = vocabularyOf(term);
    const words = hasWildcard(term)
      ? [...this.current.keys()].filter((word) => reads(symbols, word)).sort()
      : symbols;
    return this.numberOf([term.id, ...[NODES, ...words].map((word) => this.current.get(word))]);
  }

  private numberOf(parts: readonly unknown[]): number {
    return getOrCreate(this.table, JSON.stringify(parts), () => this.table.size);
  }

  private follow(steps: readonly Step[], guards: readonly unknown[]): void {
    const write = (word: string, ...how: unknown[]): void =>
      void this.current.set(word, this.numberOf([word, this.current.get(word), guards, ...how]));
    for (const step of steps) {
      const written = symbolWrittenBy(step) ?? NODES;
      if (step.kind === 'if') {
        const conditions = step.branches.map(({ condition }) => this.of(condition));
        const blocks = [...step.branches.map((branch) => branch.steps), step.otherwise];
        blocks.forEach((block, taken) => this.follow(block, [this.numberOf([guards, conditions, taken])]));
      } else if (step.kind === 'require')
        this.requirements.add(this.numberOf([guards, this.of(step.condition)]));
      else if (step.kind === 'create') write(written, step.parameter);
      else if (step.kind === 'delete') write(written, this.of(step.nodes));
      else if ('change' in step) write(written, step.change, ...termsOf(step).map((term) => this.of(term)));
      else {
        const { value } = step;
        const copied = value.kind === 'copy' && [value.key, this.current.get(symbol('key', value.key))];
        write(
          written,
          ...termsOf(step).map((term) => this.of(term)),
          value.kind === 'literal' ? literalText(value.value) : copied,
        );
      }
    }
    // From here on, the name of a created node is that of a parameter.
    if (steps.some(({ kind }) => kind === 'create')) write(NODES, null);
  }
}

/** Those of the constraints whose proofs have to be made again. */
export function affectedBy(
  edited: Action,
  original: Action,
  constraints: readonly Constraint[],
): readonly Constraint[] {
  const table = new Map<string, number>();
  const [was, is] = [original, edited].map(({ steps }) => new Histories(steps, table));
  // A parameter keeps the empty graph out of a proof.
  const runsLess =
    original.parameters.every((parameter) => edited.parameters.includes(parameter)) &&
    [...was.requirements].every((history) => is.requirements.has(history));
  return runsLess
    ? constraints.filter(({ statement }) => was.of(statement) !== is.of(statement))
    : constraints;
}
