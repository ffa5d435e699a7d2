/** Which labels the constraints and the scripts put on one node. */
import { append } from '../../logic/collections.js';
import type { Concept, Statement, Term } from '../../logic/terms.js';
import { conjunctsOf, subterms } from '../../logic/traverse.js';

/** The labels of the node itself, and not those of its neighbours. */
function ownLabels(concept: Concept): string[] {
  if (concept.kind === 'label') return [concept.name];
  if (concept.kind === 'not') return ownLabels(concept.operand);
  return concept.kind === 'and' || concept.kind === 'or' ? concept.operands.flatMap(ownLabels) : [];
}

export const labelsIn = (terms: readonly Term[]): string[] =>
  [...subterms(terms)].flatMap((term) => (term.kind === 'label' ? term.name : []));

export class LabelOverlaps {
  private readonly groupsOf = new Map<string, ReadonlySet<string>[]>();
  private readonly above = new Map<string, string[]>();

  /** Each of the `groups` is on one node somewhere, and a label that is `roaming` may be on any. */
  constructor(
    rules: readonly Statement[],
    groups: readonly Iterable<string>[],
    private readonly roaming: ReadonlySet<string>,
  ) {
    const terms = [...subterms(rules)];
    for (const term of terms)
      if (term.kind === 'every' && term.subject.kind === 'label')
        for (const part of conjunctsOf(term.predicate))
          if (part.kind === 'label') append(this.above, term.subject.name, part.name);
    for (const group of [...groups, ...terms.flatMap(groupsIn)]) {
      const whole = this.implied(group);
      for (const label of whole) append(this.groupsOf, label, whole);
    }
  }

  /** The labels, and those that a node with them must have too. */
  implied(labels: Iterable<string>): Set<string> {
    const all = new Set(labels);
    for (const label of all) for (const other of this.above.get(label) ?? []) all.add(other);
    return all;
  }

  areTogether(one: string, other: string): boolean {
    return (
      this.roaming.has(one) ||
      this.roaming.has(other) ||
      (this.groupsOf.get(one) ?? []).some((group) => group.has(other))
    );
  }
}

function groupsIn(term: Term): string[][] {
  if (term.kind === 'and') return [ownLabels(term)];
  if (term.kind === 'match') return [labelsIn([term])];
  if (term.kind !== 'every') return [];
  return ownLabels(term.subject).flatMap((label) => ownLabels(term.predicate).map((other) => [label, other]));
}
