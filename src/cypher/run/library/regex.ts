/** Java's regular expressions, as far as they can be put so that JavaScript reads them alike. */
import { unsupported } from '../outcome.js';

const refuse = (): never => unsupported('this regular expression');

const TOKENS = /\\[pP]\{\w+\}|\\.|\(\?(?::|=|!)?|\[\^?\]?|&&|\{\d+(?:,\d*)?\}|./gsu;
const LINE_ENDS = String.raw`\n\r\x85\u2028\u2029`;
const SPACES = String.raw` \t-\r`;

function escapeOf(token: string, isInClass: boolean): string {
  if (/^\\(?:[dDwWtnrf]|[pP]\{(?:[LNMP]|L[lu]|Nd)\})$/.test(token)) return token;
  if (token === '\\s') return isInClass ? String.raw`\t\n\v\f\r ` : `[${SPACES}]`;
  if (!isInClass && token === '\\S') return `[^${SPACES}]`;
  if (!isInClass && token === '\\b') return token;
  return /^\\[ -/:-@[-`{-~]$/.test(token) ? `\\x${token.charCodeAt(1).toString(16)}` : refuse();
}

function translated(pattern: string): string {
  let isInClass = false;
  const tokens = (pattern.match(TOKENS) ?? []).map((token) => {
    if (token.startsWith('\\')) return escapeOf(token, isInClass);
    if (token.startsWith('[')) {
      if (isInClass || token.endsWith(']')) refuse();
      isInClass = true;
    } else if (token === ']') isInClass = false;
    else if (isInClass ? token === '&&' : token === '(?') refuse();
    return token === '.' && !isInClass ? `[^${LINE_ENDS}]` : token;
  });
  return tokens.join('');
}

function compiled(pattern: string, text: string, isWhole: boolean): RegExp {
  const ignoresCase = pattern.startsWith('(?i)');
  const body = pattern.slice(ignoresCase ? 4 : 0);
  if (
    // Java folds the case of ASCII only, but knows the boundaries of other words too.
    ((ignoresCase || body.includes('\\b')) && /[^\0-~]/.test(text + body)) ||
    (ignoresCase && /\\p/i.test(body)) ||
    /\\s-[^\]]|[^[^]-\\s/.test(body) ||
    // In Java, `$` also matches before a last line break.
    (body.includes('$') && /[\n\r\x85\u2028\u2029]$/.test(text)) ||
    // Repetition can take exponential time or a high power, and nothing could interrupt it.
    (/\)[*+{]/.test(body) && text.length > 20) ||
    text.length ** (body.split(/[*+{]/).length / 2) > 1e9
  )
    refuse();
  try {
    const { source } = new RegExp(translated(body), 'u');
    return new RegExp(isWhole ? `^(?:${source})$` : source, ignoresCase ? 'giu' : 'gu');
  } catch {
    return refuse();
  }
}

export const matchesWhole = (text: string, pattern: string): boolean =>
  compiled(pattern, text, true).test(text);

export function matchesIn(text: string, pattern: string): RegExpExecArray[] {
  // The two differ on what a repeated group holds, and on whether it may match nothing.
  if (/\)[*+{]|(?:[*?|}]\)|\(\|.*\))\?/.test(pattern)) refuse();
  const matches = [...text.matchAll(compiled(pattern, text, false))];
  // After an empty match, Java steps into the middle of a surrogate pair.
  return matches.some(([match]) => match === '') && /[^\0-\uffff]/u.test(text) ? refuse() : matches;
}

export function replaceMatches(text: string, pattern: string, replacement: string): string {
  let [result, at] = ['', 0];
  for (const match of matchesIn(text, pattern)) {
    const groups: (string | undefined)[] = match;
    const filled = replacement.replace(/\\.?|\$\d*/gs, (token) => {
      if (token.length !== 2) refuse();
      if (token.startsWith('\\')) return token[1];
      return Number(token[1]) < groups.length ? (groups[Number(token[1])] ?? '') : refuse();
    });
    result += text.slice(at, match.index) + filled;
    at = match.index + match[0].length;
  }
  return result + text.slice(at);
}

/** A positive limit is the most parts; with zero, empty parts at the end are dropped. */
export function splitAtMatches(text: string, pattern: string, limit: number): string[] {
  const matches = matchesIn(text, pattern).filter((match) => match.index + match[0].length > 0);
  if (matches.length === 0) return [text];
  const parts: string[] = [];
  let at = 0;
  for (const match of limit > 0 ? matches.slice(0, limit - 1) : matches) {
    parts.push(text.slice(at, match.index));
    at = match.index + match[0].length;
  }
  parts.push(text.slice(at));
  while (limit === 0 && parts.at(-1) === '') parts.pop();
  return parts;
}
