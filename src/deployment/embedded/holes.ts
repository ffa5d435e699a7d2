/** Makes Cypher of a text with holes, and gives each value that the program passes a parameter of its own. */
import { quoteString } from '../../cypher/emit/syntax.js';
import { cached } from '../../logic/collections.js';
import { plainText, type TextReplacement, replaced, type Traced } from '../../logic/traced.js';
import {
  constantOf,
  HOLE,
  type Hole,
  isHole,
  type Text,
  type CodeValue,
  withHoleMarks,
  wordFor,
} from './values.js';

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|\$?[\p{L}\p{N}_\0]+|\S/gu;
const BEFORE_VALUE = /^([=<>+*/%-]|IN|CONTAINS|LIMIT|SKIP|UNWIND|OF|THEN|ELSE|FROM)$/i;
const KEYWORD =
  /^(MATCH|CREATE|MERGE|INSERT|WHERE|AND|OR|XOR|NOT|WITH|RETURN|SET|DELETE|WHEN|CALL|FOREACH|EXISTS|ALL|ANY|NONE|SINGLE)$/i;

/** The parameters of statements that run together. Two of one name have one value. */
export class HoleParameters {
  private readonly values = new Map<string, object>();

  nameFor(word: string, value: object, taken: ReadonlySet<string> = new Set()): string {
    for (let count = 1; ; count++) {
      const name = count === 1 ? word : `${word}_${count}`;
      if ((this.values.get(name) ?? value) !== value || (taken.has(name) && !this.values.has(name))) continue;
      this.values.set(name, value);
      return name;
    }
  }
}

export type Filled =
  /** `strings` are the parameters that stand for a hole in quotes. */
  | { readonly cypher: Traced; readonly strings: readonly string[] }
  /** `mayBeClause` unless every such hole is in a string, is a label, a type or a key, or follows the last RETURN. */
  | { readonly hole: Hole; readonly mayBeClause: boolean };

export function filled(
  text: Text,
  values: ReadonlyMap<string, { readonly value: CodeValue }> | undefined,
  parameters: HoleParameters,
): Filled {
  const marked = withHoleMarks(text);
  const holes = text.parts.filter(isHole);
  const tokens = [...plainText(marked).matchAll(TOKEN)];
  const code = tokens.filter(([token]) => !/^\/[/*]/.test(token));
  const positions = new Map(code.map((token, index) => [token, index]));
  const written = new Set(code.flatMap(([token]) => (token.startsWith('$') ? token.slice(1) : [])));
  const result = code.findLastIndex(([word]) => /^RETURN$/i.test(word));
  const own = new Map<string, string>();
  const open: number[] = [];
  const replacements: TextReplacement[] = [];
  const strings: string[] = [];
  const others: { hole: Hole; mayBeClause: boolean }[] = [];
  let next = 0;

  for (const match of tokens) {
    const [token, index] = [match[0], positions.get(match) ?? -1];
    const near = (step: number, from = index): string => code[from + step]?.[0] ?? '';
    const replace = (by: string): number =>
      replacements.push({ start: match.index, end: match.index + token.length, text: by });
    if ('([{'.includes(token)) open.push(index);
    else if (')]}'.includes(token)) open.pop();
    const inside = holes.slice(next, (next += token.split(HOLE).length - 1));
    const [hole] = inside as (Hole | undefined)[];
    if (hole === undefined) {
      if (!/^\$./.test(token)) continue;
      const [word, value] = [token.slice(1), values?.get(token.slice(1))?.value];
      const constant = constantOf(value);
      const truth = value?.kind === 'scalar' && /^(true|false)$/.test(value.text) ? value.text : undefined;
      if (!own.has(word))
        own.set(
          word,
          truth ??
            (constant === undefined
              ? `$${parameters.nameFor(word, value?.kind === 'unknown' ? value : {}, new Set([...written].filter((each) => each !== word)))}`
              : quoteString(constant)),
        );
      if (own.get(word) !== token) replace(own.get(word) ?? token);
      continue;
    }
    const isQuoted = token === `'${HOLE}'` || token === `"${HOLE}"`;
    const bracket = open.at(-1) ?? -1;
    const [opener, beforeOpener] = [near(0, bracket), near(-1, bracket)];
    const isInList =
      opener === '['
        ? beforeOpener !== '-'
        : opener === '(' && /^\w+$/.test(beforeOpener) && !KEYWORD.test(beforeOpener);
    const isValue =
      token === HOLE &&
      !/^[.([:]$/.test(near(1)) &&
      !(opener === '[' && beforeOpener === '-') &&
      (BEFORE_VALUE.test(near(-1)) ||
        (near(-1) === ':' && opener === '{' && /^[{,]$/.test(near(-3))) ||
        (/^[([,]$/.test(near(-1)) && isInList) ||
        /^(STARTS|ENDS)$/i.test(near(-2)));
    if (!hole.value.isEdit && (isQuoted || isValue)) {
      // A value is not the same as its text.
      const name = parameters.nameFor(
        wordFor(hole),
        isQuoted ? asString(hole.value) : asCode(hole.value),
        written,
      );
      replace(` $${name} `);
      if (isQuoted) strings.push(name);
    } else {
      const isInResult = result >= 0 && index > result;
      const isWord = isInResult || /^['"`]/.test(token) || /^[:.|&]$/.test(near(-1));
      others.push({ hole, mayBeClause: !isWord || inside.some(({ value }) => value.isEdit) });
    }
  }
  if (others.length > 0)
    return { hole: others[0].hole, mayBeClause: others.some(({ mayBeClause }) => mayBeClause) };
  return { cypher: replaced(marked, replacements), strings };
}

const asString = cached<CodeValue, object>(() => ({}));
const asCode = cached<CodeValue, object>(() => ({}));
