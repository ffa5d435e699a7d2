/** Which labels, edge types, property keys and names a term mentions. */
import { parameterOf } from './names.js';
import { memoizeWeakly } from './recursion.js';
import { type Action, allSteps, type Step, termsOf } from './script.js';
import type { Term } from './terms.js';
import { subterms } from './traverse.js';

export type SymbolKind = 'label' | 'edge' | 'key';

/** One string for a label, edge type or property key, so that all three fit in one set. */
export const symbol = (kind: SymbolKind, name: string): string => `${kind} ${name}`;

export interface Vocabulary {
  readonly symbols: ReadonlySet<string>;
  /** Parameters included. */
  readonly names: ReadonlySet<string>;
}

function collect(roots: readonly Term[]): Vocabulary {
  const symbols = new Set<string>();
  const names = new Set<string>();
  for (const term of subterms(roots)) {
    if (term.kind === 'label' || term.kind === 'edge') symbols.add(symbol(term.kind, term.name));
    else if (term.kind === 'nominal') names.add(term.name);
    else if (term.kind === 'property') symbols.add(symbol('key', term.key));
    else if (term.kind === 'unique') for (const key of term.keys) symbols.add(symbol('key', key));
    else if (term.kind === 'same') symbols.add(symbol('key', term.startKey)).add(symbol('key', term.endKey));
  }
  return { symbols, names };
}

export const vocabularyOf: (term: Term) => Vocabulary = memoizeWeakly((term) => collect([term]));

/** The names that the action mentions, without its parameters and the nodes that it creates. */
export function namesOfAction(action: Pick<Action, 'steps'>): string[] {
  const { names } = collect(allSteps(action.steps).flatMap(termsOf));
  return [...names].filter((name) => parameterOf(name) === undefined);
}

export function symbolWrittenBy(step: Step): string | undefined {
  if (step.kind === 'label' || step.kind === 'edge') return symbol(step.kind, step.name);
  return step.kind === 'set' ? symbol('key', step.key) : undefined;
}
