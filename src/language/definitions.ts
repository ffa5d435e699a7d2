import { reject } from '../logic/errors.js';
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
  for (const mention of mentions) {
    if (definitionFor(definitions, mention) === undefined) continue;
    if (mention.tested === true)
      reject(
        `\`${mention.name}\` is an abbreviation, so it has no single edges`,
        mention.span,
        'name one edge type',
      );
    if (mention.excepted !== true) continue;
    const help = 'list the edge types that it stands for';
    reject(`\`${mention.name}\` is an abbreviation, so \`_\` cannot leave it out`, mention.span, help);
  }
  return substitution((term: Term) =>
    term.kind === 'label' || term.kind === 'edge'
      ? definitions.get(symbol(term.kind, term.name))?.body
      : undefined,
  );
}
