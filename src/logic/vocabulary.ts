/** Which labels, edge types, property keys and names a term mentions. */
import { parameterOf } from './names.js';
import { memoizeWeakly, onTerms } from './recursion.js';
import { type Action, allSteps, type Constraint, type Step, termsOf } from './script.js';
import type { Term, TermOf } from './terms.js';
import { edgeKeysOf, keysOf } from './traverse.js';

export type SymbolKind = 'label' | 'edge' | 'key';

/** One string for a label, edge type or property key, so that all three fit in one set. */
export const symbol = (kind: SymbolKind, name: string): string => `${kind} ${name}`;

/** For a key of edges, which is another word than the same key of nodes. */
export const edgeKeySymbol = (key: string): string => `on edges ${key}`;

/** Stands in a vocabulary for `_`, which reads every edge type. No type has the empty name. */
export const EVERY_EDGE = symbol('edge', '');

export interface Vocabulary {
  readonly symbols: ReadonlySet<string>;
  /** Parameters included. */
  readonly names: ReadonlySet<string>;
}

/** A term up to this size is walked as a tree, which is cheaper than to remember what was seen. */
const MAX_TREE_SIZE = 200;
const NO_NAMES: ReadonlySet<string> = new Set();

function collect(roots: readonly Term[]): Vocabulary {
  const symbols = new Set<string>();
  let names: Set<string> | undefined;
  const terms = [...roots];
  const seen = roots.length === 1 && roots[0].size <= MAX_TREE_SIZE ? undefined : new Set(roots);
  for (let index = 0; index < terms.length; index++) {
    const term = terms[index];
    if (term.kind === 'label' || term.kind === 'edge') symbols.add(symbolOf(term));
    else if (term.kind === 'nominal') (names ??= new Set()).add(term.name);
    else if (term.kind === 'property') symbols.add(symbolOf(term));
    else if (term.kind === 'compared') for (const key of keysOf(term)) symbols.add(symbol('key', key));
    else if (term.kind === 'tested') for (const key of edgeKeysOf(term)) symbols.add(edgeKeySymbol(key));
    else if (term.kind === 'keep' && term.key !== undefined) symbols.add(symbol('key', term.key));
    else if (term.kind === 'wildcard') {
      for (const type of ['', ...term.except]) symbols.add(symbol('edge', type));
    } else if (term.kind === 'unique') for (const key of term.keys) symbols.add(symbol('key', key));
    else if (term.kind === 'same') symbols.add(symbol('key', term.startKey)).add(symbol('key', term.endKey));
    for (let at = 0; at < term.children.length; at++) {
      const child = term.children[at];
      if (seen?.has(child) !== true) terms.push(child);
      seen?.add(child);
    }
  }
  return { symbols, names: names ?? NO_NAMES };
}

const symbols = onTerms<Term, string>();

/** Always the same string, which a table then finds at once. */
export function symbolOf(term: TermOf<'label' | 'edge' | 'property'>): string {
  let known = symbols.get(term);
  if (known === undefined)
    symbols.set(
      term,
      (known = term.kind === 'property' ? symbol('key', term.key) : symbol(term.kind, term.name)),
    );
  return known;
}

export const vocabularyOf: (term: Term) => Vocabulary = memoizeWeakly((term) => collect([term]));

export const hasWildcard = (term: Term): boolean => vocabularyOf(term).symbols.has(EVERY_EDGE);

/** Whether a change to the label, edge type or key can matter to a term with these symbols. */
export const reads = (symbols: ReadonlySet<string>, written: string): boolean =>
  symbols.has(written) || (symbols.has(EVERY_EDGE) && written.startsWith(EVERY_EDGE));

export function namesIn(constraints: readonly Constraint[]): string[] {
  const names = new Set<string>();
  for (const { statement } of constraints) {
    const own = vocabularyOf(statement).names;
    if (own.size > 0) for (const name of own) names.add(name);
  }
  return [...names];
}

/** The names that the action mentions, without its parameters and the nodes that it creates. */
export function namesOfAction(action: Pick<Action, 'steps'>): string[] {
  const { names } = collect(allSteps(action.steps).flatMap(termsOf));
  return [...names].filter((name) => parameterOf(name) === undefined);
}

export function symbolWrittenBy(step: Step): string | undefined {
  if (step.kind === 'label' || step.kind === 'edge') return symbol(step.kind, step.name);
  if (step.kind === 'setOnEdges') return edgeKeySymbol(step.key);
  return step.kind === 'set' ? symbol('key', step.key) : undefined;
}
