import type { Term } from '../logic/terms.js';
import { type Rewrite, substitution } from '../logic/traverse.js';
import { symbol } from '../logic/vocabulary.js';
import type { Definition, Mention } from './syntax.js';

/** Abbreviations by `symbol`, each with a body in which none is left. */
export type Definitions = ReadonlyMap<string, Definition>;

export function definitionFor(definitions: Definitions, { kind, name }: Mention): Definition | undefined {
  return kind === 'label' || kind === 'edge' ? definitions.get(symbol(kind, name)) : undefined;
}

/** Writes out the abbreviations in terms that have these mentions. */
export function expansion(definitions: Definitions, mentions: readonly Mention[]): Rewrite {
  if (!mentions.some((mention) => definitionFor(definitions, mention) !== undefined)) return (term) => term;
  return substitution((term: Term) =>
    term.kind === 'label' || term.kind === 'edge'
      ? definitions.get(symbol(term.kind, term.name))?.body
      : undefined,
  );
}
