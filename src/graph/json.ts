/** Reads JSON without losing digits, and finds the place of a value for an error message. */
import { type JSONPath, type JSONVisitor, printParseErrorCode, visit } from 'jsonc-parser';
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import type { Source, Span } from '../logic/script.js';
import { withPlainSpaces } from './odd-spaces.js';

export { type JSONPath, withPlainSpaces };

const SYNTAX_MESSAGES: Partial<Record<string, string>> = {
  PropertyNameExpected: 'expected a field name in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected `:`',
  CommaExpected: 'expected `,`',
  CloseBraceExpected: 'expected `}`',
  CloseBracketExpected: 'expected `]`',
  EndOfFileExpected: 'expected the end of the file',
  InvalidCommentToken: 'comments are not allowed',
  UnexpectedEndOfString: 'this string is never closed',
  InvalidEscapeCharacter: 'this string has an invalid escape',
  InvalidUnicode: 'this string has an invalid escape',
  InvalidCharacter: 'this string has a control character',
};

function walk(source: Source, visitor: JSONVisitor, allowComments = true): void {
  visit(withPlainSpaces(source.text), visitor, { disallowComments: !allowComments });
}

type Container = unknown[] | Record<string, unknown>;

/** `readNumber` gets each number as it is written, with how many containers enclose it. */
export function readJson(
  source: Source,
  readNumber: (text: string, span: Span, depth: number) => unknown,
  { allowComments = false, pace }: { allowComments?: boolean; pace?: (work: number) => void } = {},
): unknown {
  const spanAt = (start: number, length: number): Span => ({ source, start, end: start + length });
  if (source.text.trim() === '') reject('the file is empty', spanAt(0, 0), 'it should hold a JSON object');
  const root: unknown[] = [];
  const open: Container[] = [root];
  let field = '';

  function add(value: unknown): void {
    pace?.(1);
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else if (field !== '__proto__') parent[field] = value;
    else Object.defineProperty(parent, field, { value, enumerable: true });
  }

  function begin(container: Container, offset: number): void {
    add(container);
    if (open.push(container) <= LIMITS.nesting) return;
    reject(
      `brackets are nested more than ${LIMITS.nesting} deep`,
      spanAt(offset, 1),
      'a property value is at most a flat list',
    );
  }

  const visitor: JSONVisitor = {
    onObjectBegin: (offset) => {
      begin({}, offset);
    },
    onArrayBegin: (offset) => {
      begin([], offset);
    },
    onObjectEnd: () => open.pop(),
    onArrayEnd: () => open.pop(),
    onObjectProperty: (name, offset, length) => {
      if (Object.hasOwn(open[open.length - 1], name)) {
        reject(`duplicate field \`${name}\``, spanAt(offset, length), 'keep only one of them');
      }
      field = name;
    },
    onLiteralValue: (value: unknown, offset, length) => {
      if (typeof value !== 'number') add(value);
      else
        add(readNumber(source.text.slice(offset, offset + length), spanAt(offset, length), open.length - 1));
    },
    onError: (code, offset, length) => {
      const message = SYNTAX_MESSAGES[printParseErrorCode(code)] ?? 'unexpected text';
      reject(
        `invalid JSON: ${message}`,
        spanAt(offset, length),
        'JSON has double quotes only, and no comma before `]` or `}`',
      );
    },
  };
  walk(source, visitor, allowComments);
  return root[0];
}

/** Where the value at the path starts, or with `field`, where its name stands. The text must be valid JSON. */
export function locate(
  source: Source,
  path: JSONPath,
  part: 'value' | 'field' = 'value',
  pace?: (work: number) => void,
): Span {
  let span: Span = { source, start: 0, end: 0 };
  // How many containers are open, and how many of those are on the path.
  let [depth, onPath] = [0, 0];
  const consider = (start: number, length: number, pathHere: () => JSONPath): boolean => {
    pace?.(1);
    if (depth > onPath) return false;
    const leadsThere = pathHere().every((segment, index) => String(segment) === String(path[index]));
    if (leadsThere && depth === path.length && span.end === 0) span = { source, start, end: start + length };
    return leadsThere;
  };
  // The parser could skip the other containers, but `pace` would not be told of that work.
  const begin: JSONVisitor['onArrayBegin'] = (offset, length, _line, _column, pathHere) => {
    if (consider(offset, length, pathHere)) onPath++;
    depth++;
  };
  const end = (): void => {
    onPath = Math.min(onPath, --depth);
  };
  walk(source, {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onLiteralValue: (_value, offset, length, _line, _column, pathHere) => consider(offset, length, pathHere),
    onObjectProperty: (name, offset, length, _line, _column, pathHere) => {
      if (part === 'field') consider(offset, length, () => [...pathHere(), name]);
    },
  });
  return span;
}
