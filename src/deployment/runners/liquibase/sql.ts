/** Liquibase reads Cypher as SQL when it strips comments and splits statements, and so must we. */
import type { CypherStatement } from '../../../cypher/parse/ast.js';
import { parseStatements } from '../../../cypher/parse/parse.js';
import { InputProblem, type Problem } from '../../../logic/errors.js';
import { textOf } from '../../../logic/position.js';
import type { Span } from '../../../logic/script.js';
import { derived, verbatim } from '../../../logic/traced.js';
import { placeholderIn } from '../cypher-text.js';
import { sentTogether } from '../refusals.js';
import { type Attributes, type ChangeBody, isSet, without } from './attributes.js';
import { PLACEHOLDER } from './properties.js';

const quoted = (mark: string): string => String.raw`${mark}[^\\${mark}]*(?:\\[^][^\\${mark}]*)*\\?${mark}`;
/** It knows no `//`, and takes square brackets for quotes. */
const TOKEN = new RegExp(
  [
    String.raw`--[^\r\n]*|/\*[^]*?\*/`,
    quoted("'"),
    quoted('"'),
    String.raw`\x60[^\r\n\x60]+\x60|\[[^\d\]][^\r\n\]]*\]`,
    String.raw`;|(?<=\n)(?:go|/)(?=[ \t]*(?:[\r\n]|$))`,
  ].join('|'),
  'gi',
);

/** `text` stands in for that of the span, offset by offset. */
export function readSql(span: Span, text: string, attributes: Attributes, warnings: Problem[]): ChangeBody {
  if (![';', '', undefined].includes(attributes('endDelimiter')))
    return { statements: [without('`endDelimiter`', span)] };
  const [strips, splits] = [isSet(attributes, 'stripComments'), isSet(attributes, 'splitStatements', true)];
  const at = (start: number, end: number): Span => ({
    ...span,
    start: span.start + start,
    end: span.start + end,
  });
  const ends: number[] = [];
  const surprises: Problem[] = [];
  const sent = text.replace(TOKEN, (token, index: number) => {
    const isComment = token.startsWith('--');
    if (isComment ? !strips : !splits || !/^(;|go|\/)$/i.test(token)) return token;
    if (!isComment) ends.push(index);
    const line = text.slice(Math.max(index - LOOK_BACK, 0), index).replace(/^[^]*[\r\n]/, '');
    const isInRemark = /(^|\s)\/\//.test(line);
    if (isComment && !isInRemark && (/^--\s*(>|\([^()]*\)(?!\s*[a-z]))/.test(token) || /[)<]$/.test(line)))
      surprises.push({ ...CUT_PATTERN, span: at(index, index + token.length) });
    if (!isComment && isInRemark) surprises.push({ ...CUT_REMARK, span: at(index, index + 1) });
    return ' '.repeat(token.length);
  });
  const placeholder = placeholderIn(span, PLACEHOLDER, sent);
  if (placeholder !== undefined) return { statements: [placeholder] };

  const piecesIn = ({ source, start }: Span): CypherStatement[][] =>
    [0, ...ends].map((from, index) => {
      const to = ends.at(index) ?? sent.length;
      return parseStatements({ source, start: start + from, end: start + to }, sent.slice(from, to));
    });
  let pieces: CypherStatement[][];
  try {
    pieces = piecesIn(span);
  } catch (error) {
    throw error instanceof InputProblem && surprises.length > 0 ? new InputProblem(surprises[0]) : error;
  }
  warnings.push(...surprises);
  // Whoever replays or edits a statement takes the text of its span.
  const isAsWritten = ({ span: own }: CypherStatement): boolean =>
    sent.startsWith(textOf(own), own.start - span.start);
  if (!pieces.flat().every(isAsWritten)) pieces = piecesIn(derived(verbatim(span, sent), span));
  const joined = pieces.find(({ length }) => length > 1)?.[1];
  return {
    statements: pieces.flat(),
    refused:
      joined && sentTogether(joined, 'Liquibase', splits ? HIDDEN_END : 'give it a changeset of its own'),
  };
}

const LOOK_BACK = 500;
const CUT_PATTERN = {
  message: 'Liquibase takes this for a comment, and strips it to the end of the line',
  help: 'write `-[]->` or `-[]-` in a pattern, or set `stripComments:false`',
};
const CUT_REMARK = {
  message: 'Liquibase ends the statement at this `;`, and runs the rest of the comment',
  help: 'remove it, or write the comment in `/* */`',
};
const HIDDEN_END = 'it misses a `;` after `--` on its line, or after a quote in a `//` comment; rewrite that';
