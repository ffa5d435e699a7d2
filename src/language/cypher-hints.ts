/** Our spelling for a test that was typed as Cypher has it. */
import type { Lexeme } from './lexer.js';

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^(\.\S+) IS NOT NULL/i, 'has($1)'],
  [/^(\.\S+) IS NULL/i, '!has($1)'],
  [/^(\.\S+) IS NOT (?:::|TYPED) (.*)/i, '!($1 :: TYPE)'],
  [/^(\.\S+) (?:IS ::|IS TYPED|::) (.*)/i, '$1 :: TYPE'],
  [/^(\.\S+) (?:< >|!=) (\S+)/, 'has($1) & !($1 = $2)'],
  [/^(\.\S+) STARTS WITH ["']([\w ]*)["']/i, '$1 =~ "(?s)$2.*"'],
  [/^(\.\S+) ENDS WITH ["']([\w ]*)["']/i, '$1 =~ "(?s).*$2"'],
  [/^(\.\S+) CONTAINS ["']([\w ]*)["']/i, '$1 =~ "(?s).*$2.*"'],
];

/** From the words of a type, and any that follow it. */
function typeIn(words: string): string {
  const [, list, kind = '', name] = /^(LIST < )?(?:(ZONED|LOCAL) )?(\w*)/i.exec(words) as (
    string | undefined
  )[];
  const type = `${/local/i.test(kind) ? 'local' : ''}${name?.toLowerCase() ?? ''}`
    .replace(/^int$/, 'integer')
    .replace(/^bool$/, 'boolean');
  return list === undefined ? type : `list<${type}>`;
}

/** For an error at this token. */
export function spellingOfCypher(tokens: readonly Lexeme[], index: number): string | undefined {
  const start = [index - 1, index - 2, index].find((at) => at >= 0 && tokens[at].kind === 'Key');
  if (start === undefined) return undefined;
  const text = tokens
    .slice(start, start + 9)
    .map(({ image }) => image)
    .join(' ');
  for (const [pattern, spelling] of HINTS) {
    const [found, , rest = ''] = pattern.exec(text) ?? [];
    if (found === undefined || /^\S+ :: [a-z]/.test(found)) continue;
    const written = found.replace(pattern, spelling.replace('TYPE', typeIn(rest)));
    return `write \`${written}\`${start === index ? ', without a variable' : ''}`;
  }
  return undefined;
}
