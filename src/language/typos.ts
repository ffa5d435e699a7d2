/** A misspelled label is a label that nothing constrains, so a script that uses it is trivially safe. */
import { append, getOrCreate } from '../logic/collections.js';
import type { Problem } from '../logic/errors.js';
import type { Span } from '../logic/script.js';
import type { SymbolKind } from '../logic/vocabulary.js';
import type { Mention } from './syntax.js';

const NOUNS: Record<SymbolKind, string> = { label: 'label', edge: 'edge type', key: 'property' };

// Words as short as `A` and `B`, or `IN` and `ON`, differ in one letter on purpose.
const MIN_LENGTH = 4;
const MAX_LENGTH = 64;
/** A file with more was generated, not typed. */
const MAX_LONE_WORDS = 10_000;

/** `known` are words that exist though no file may mention them: abbreviations, and what a graph has. */
export function findTypos(
  mentions: readonly Mention[],
  known: readonly { kind: SymbolKind; name: string }[],
): Problem[] {
  return (['label', 'edge', 'key'] as const).flatMap((kind) => {
    const places = new Map<string, Map<string, Span>>();
    for (const { name, span } of mentions.filter((mention) => mention.kind === kind)) {
      // A file that both `--kb` and `--post` import is read twice.
      const spans = getOrCreate(places, name, () => new Map<string, Span>());
      if (spans.size < 2) spans.set(`${span.start} ${span.source.name}`, span);
    }
    const established = new Set(known.filter((word) => word.kind === kind).map((word) => word.name));
    const lone = new Map<string, Span>();
    for (const [name, spans] of places) {
      if (spans.size === 1 && !established.has(name)) lone.set(name, [...spans.values()][0]);
      else established.add(name);
    }
    return suspects(lone, established).map(([name, span, meant]) => ({
      message: `the ${NOUNS[kind]} \`${name}\` appears only once, and is very like \`${meant}\``,
      span,
      help: `if the two are meant to be one ${NOUNS[kind]}, spell them alike`,
    }));
  });
}

function suspects(
  lone: ReadonlyMap<string, Span>,
  established: ReadonlySet<string>,
): [string, Span, string][] {
  if (lone.size === 0 || lone.size > MAX_LONE_WORDS) return [];
  const candidates = withRivals([...established, ...lone.keys()]);
  const index = new Map<string, string[]>();
  const found: [string, Span, string][] = [];
  // Of two words that each appear once, the later is taken for the slip.
  for (const name of candidates) {
    const [keys, span] = [indexKeys(name, MIN_LENGTH), lone.get(name)];
    const meant = span && keys.flatMap((key) => index.get(key) ?? []).find((other) => isSlip(name, other));
    if (span !== undefined && meant !== undefined) found.push([name, span, meant]);
    for (const key of keys) append(index, key, name);
  }
  return found;
}

/** Large schemas have long series of numbered words. Only those whose letters are like another word's can be slips. */
function withRivals(names: readonly string[]): string[] {
  const seriesOf = (name: string): string => name.replace(/\d+$/, '');
  const series = names.map(seriesOf);
  const sharing = new Map<string, string[]>();
  for (const each of new Set(series))
    for (const key of new Set(indexKeys(each.replace(/\d/g, ''), 0))) append(sharing, key, each);
  const rivals = new Set([...sharing.values()].filter(({ length }) => length > 1).flat());
  return names.filter((_, index) => rivals.has(series[index]) || series[index].length > MAX_LENGTH);
}

/** Two words that are one slip apart share a key: the word itself, or the word without one letter. */
function indexKeys(name: string, minLength: number): string[] {
  const letters = Array.from(name.toLowerCase());
  const keys = [letters.join('')];
  if (letters.length < minLength || letters.length > MAX_LENGTH) return keys;
  return keys.concat(letters.map((_, index) => letters.toSpliced(index, 1).join('')));
}

export const mayBeSlipFor = (name: string, meant: string): boolean =>
  isSlip(name, meant) &&
  indexKeys(name, MIN_LENGTH).some((key) => indexKeys(meant, MIN_LENGTH).includes(key));

/** Words that differ only in digits, such as `Level1` and `Level2`, are a series and no slip. */
function isSlip(name: string, other: string): boolean {
  const a = Array.from(name.toLowerCase());
  const b = Array.from(other.toLowerCase());
  while (a.length > 0 && a[0] === b[0]) [a, b].forEach((word) => word.shift());
  while (a.length > 0 && a.at(-1) === b.at(-1)) [a, b].forEach((word) => word.pop());
  if (/^\d+$/.test(a.join('') + b.join(''))) return false;
  return (
    (a.length <= 1 && b.length <= 1) || (a.length === 2 && b.length === 2 && a[0] === b[1] && a[1] === b[0])
  );
}
