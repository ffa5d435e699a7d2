/**
 * Constraints take a name to be the same however its accents are encoded, and the server does not. So a name in a
 * Cypher file is the constraints' word only if their file encodes it in the same way.
 */
import { getOrCreate } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import type { Source } from '../../logic/script.js';
import { symbol } from '../../logic/vocabulary.js';
import type { CypherStatement } from './ast.js';
import { partsOf, syntaxIn } from './walk.js';
import { wordsOf, type WordUse } from './words.js';

const adoptedNames = new WeakMap<CypherStatement, Set<string>>();

export const mayHaveAccents = (text: string): boolean => /[^\0-\u00bf]/.test(text);

/** The key of any map may become that of a property, and a parameter is matched with its declaration as a key is. */
const namesWrittenIn = (statements: readonly CypherStatement[]): WordUse[] => [
  ...wordsOf({ statements }),
  ...syntaxIn(statements).flatMap((part): WordUse[] => {
    if (part.kind === 'parameter') return [{ kind: 'key', name: part.name, span: part.span }];
    return 'entries' in part ? part.entries.map(([name]) => ({ kind: 'key', name, span: part.span })) : [];
  }),
];

/** Gives the statements the constraints' form of each name that both files write with its accents apart. */
export function adoptSpellings(statements: readonly CypherStatement[], sources: readonly Source[]): void {
  const names = new Set(namesWrittenIn(statements).map(({ name }) => name));
  const isIn = (name: string): boolean => sources.some(({ text }) => text.includes(name));
  for (const name of names) {
    const composed = mayHaveAccents(name) ? name.normalize('NFC') : name;
    if (composed === name || names.has(composed) || !isIn(name) || isIn(composed)) continue;
    for (const part of partsOf(statements))
      for (const [field, value] of Object.entries(part))
        if (value === name && field !== 'value') Reflect.set(part, field, composed);
    for (const statement of statements)
      getOrCreate(adoptedNames, statement, () => new Set<string>()).add(composed);
  }
}

/** `known` has the symbols of the constraints' words that may have accents. By symbol, those that the statements spell in another encoding. */
export function confusionsIn(
  statements: readonly CypherStatement[],
  known: ReadonlySet<string>,
  sources: readonly Source[],
): Map<string, Problem> {
  const confusions = new Map<string, Problem>();
  if (known.size === 0) return confusions;
  const texts = partsOf(statements).flatMap((part) => {
    const { kind, value, span } = part as { kind?: string; value?: unknown; span?: CypherStatement['span'] };
    return kind === 'literal' && typeof value === 'string' && span
      ? (['label', 'edge', 'key'] as const).map((each) => ({ kind: each, name: value, span }))
      : [];
  });
  for (const { kind, name, span } of [...namesWrittenIn(statements), ...texts]) {
    const word = symbol(kind, name.normalize('NFC'));
    if (!mayHaveAccents(name) || !known.has(word) || confusions.has(word)) continue;
    if (statements.some((statement) => adoptedNames.get(statement)?.has(name))) continue;
    if (name === name.normalize('NFC') && sources.some(({ text }) => text.includes(name))) continue;
    const message = `\`${name}\` is a word of the constraints, but its accents are not in the same encoding (NFC) in both files, and the server tells encodings apart`;
    confusions.set(word, {
      message,
      span,
      help: 'save both files in NFC, and check how the database spells it',
    });
  }
  return confusions;
}
