/**
 * What a baseline remembers of a migration and a constraint. Stored baselines depend on it, so it is taken from
 * the text alone, and must stay as it is.
 */
import type { Definitions } from '../language/definitions.js';
import { tokenize } from '../language/lexer.js';
import { readWord } from '../language/words.js';
import { textOf } from '../logic/position.js';
import type { Constraint, Named, Span } from '../logic/script.js';

/** Of an action, that of its file. Line breaks are as on Unix, since git converts them. */
export function textOfScript(script: Named): string {
  const text = 'steps' in script ? script.span.source.text : (script.content ?? textOf(script.span));
  return text.replace(/\r\n?/g, '\n').trimEnd().normalize('NFC');
}

const tokensOf = (text: string): string[] =>
  tokenize({ name: '', text }).map(({ image }) => image.normalize('NFC'));

/** The tokens, and then those of each abbreviation that they use. Layout and comments do not count. */
function withAbbreviations(text: string, definitions: Definitions): string[] {
  const tokens = tokensOf(text);
  const used = new Set<Span>();
  for (const token of tokens) {
    for (const kind of ['label', 'edge']) {
      const whole = definitions.get(`${kind} ${readWord(token)}`)?.declaration;
      if (whole !== undefined && !used.has(whole)) tokens.push(...tokensOf(textOf(whole)));
      if (whole !== undefined) used.add(whole);
    }
  }
  return tokens;
}

async function digest(text: string): Promise<string> {
  const bytes = new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text)));
  return [...bytes.slice(0, 8)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

export const scriptFingerprint = (script: Named, definitions: Definitions): Promise<string> =>
  digest(
    'steps' in script ? withAbbreviations(textOfScript(script), definitions).join(' ') : textOfScript(script),
  );

export const constraintFingerprint = (
  { span, text }: Pick<Constraint, 'span' | 'text'>,
  definitions: Definitions,
): Promise<string> => digest(withAbbreviations(text ?? textOf(span), definitions).join(' '));
