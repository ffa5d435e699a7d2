/** The properties of a changelog, which Liquibase puts in for `${name}` as text. */
import { plainText, replaced, type Traced } from '../../../logic/traced.js';

/** By name in lower case. One that is there without a value depends on how the runner is called. */
export type ChangelogProperties = ReadonlyMap<string, string | undefined>;

export const PLACEHOLDER = /\$\{[^}\r\n]*\}/;

const MAX_DEPTH = 8;
const MAX_VALUE_LENGTH = 100_000;

/** A placeholder without a known value stays. */
export function expanded(traced: Traced, properties: ChangelogProperties, depth = MAX_DEPTH): Traced {
  if (properties.size === 0 || depth === 0) return traced;
  const text = plainText(traced);
  const replacements = [...text.matchAll(/\$\{([^{}]*)\}/g)].flatMap(({ 0: whole, 1: name, index }) => {
    const value = properties.get(name.trim().toLowerCase());
    return value === undefined ? [] : { start: index, end: index + whole.length, text: value };
  });
  // A value may have placeholders of its own, and so grow without bound.
  const growth = replacements.reduce((sum, each) => sum + each.text.length, 0);
  if (replacements.length === 0 || (depth < MAX_DEPTH && growth > MAX_VALUE_LENGTH)) return traced;
  return expanded(replaced(traced, replacements), properties, depth - 1);
}

/** A Java properties file. A value with an escape or a continuation is left unknown. */
export const propertiesIn = (text: string): [name: string, value: string | undefined][] =>
  [...text.matchAll(/^[ \t]*([^\s#!=:][^\s=:]*)[ \t]*[=:]?[ \t]*((?:\\\r?\n|[^\r\n])*)/gm)].map(
    ([, name, value]) => [name, value.includes('\\') ? undefined : value],
  );
