/** ZOI has a finite model wherever it has a model, but with `acyclic` some facts hold only because graphs are finite. */
import type { Evaluator } from '../../graph/evaluate.js';
import { inverse, repeatedStep } from '../../logic/simplify-roles.js';
import { and, not } from '../../logic/simplify.js';
import { ANY, type Concept, isConcept } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import { type HiddenSymbol, isHiddenEdge } from './abstraction.js';
import { finitenessLemma } from './lemmas.js';

/** Lemmas against a model that denies that this node is on a cycle. Each speaks of what the cycle's nodes share. */
export function lemmasAgainstCycle(
  hidden: HiddenSymbol,
  node: number,
  problem: readonly Concept[],
  now: Evaluator,
): Concept[] {
  if (isHiddenEdge(hidden) || hidden.definition.kind !== 'loop') return [];
  const { role } = hidden.definition;
  const step = repeatedStep(role);
  if (step === undefined) return [];
  const before = now.successors(inverse(role), node);
  const cycle = [...now.successors(role, node)].filter((other) => before.has(other));
  const concepts = [...subterms(problem)].filter(isConcept);
  const labels = concepts.filter(
    (concept) => concept.kind === 'label' && cycle.every((member) => now.nodes(concept).has(member)),
  );
  const unreachable = concepts.filter(
    (concept) =>
      concept.kind === 'some' &&
      concept.role.kind === 'star' &&
      !cycle.some((member) => now.nodes(concept).has(member)),
  );
  const shared = new Set([ANY, and(labels), and([...labels, ...unreachable.map(not)])]);
  return [...shared].flatMap((nodes) =>
    [step, inverse(step)].map((direction) => finitenessLemma(hidden.symbol, direction, nodes)),
  );
}
