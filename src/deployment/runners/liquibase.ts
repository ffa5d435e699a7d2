/** Liquibase's formatted Cypher: a changelog whose `-- changeset` lines each start a migration. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { rejectDuplicate } from '../../language/places.js';
import { reject } from '../../logic/errors.js';
import type { Source, Span } from '../../logic/script.js';
import { linesOf, openCondition, queryCondition, statementsIn } from './cypher-text.js';
import type { CypherScript, RunCondition, Runner } from './runner.js';

type Line = ReturnType<typeof linesOf>[number];

interface Changeset {
  readonly name: string;
  readonly span: Span;
  readonly header: Line;
  readonly body: readonly Line[];
}

const CHANGESET = /^\s*--\s*changeset\s+("[^"]+"|[^:]+):\s*("[^"]+"|\S+)/i;
/** `-->(b)` and `--(b)` go on with a pattern. */
const COMMENT = /^\s*--(?![>(])/;
/** With a quote, it may be the inside of a string. */
const CLOSING_COMMENT = /(?<=;)\s*--[^'"`]*$/;
const SQL_CHECK =
  /^\s*--\s*precondition-(?:sql|cypher)-?check\s+(?:expectedResult:)?(\w+|'[^']+'|"[^"]+") (.*)$/is;

export const liquibase: Runner = { read: (source) => split(source).map(readChangeset), outline: split };

function split(source: Source): Changeset[] {
  const groups: Line[][] = [];
  for (const line of withoutIgnored(linesOf({ source, start: 0, end: source.text.length }))) {
    if (/^\s*--\s*include(All)?\s+(file|path):/i.test(line.text))
      reject(
        'what a changelog includes is not read',
        line,
        'leave this file out, and name the changelogs that it includes',
      );
    if (/^\s*--\s*changeset/i.test(line.text)) groups.push([line]);
    else if (groups.length > 0) groups[groups.length - 1].push(line);
    else if (!COMMENT.test(line.text) && !/^\s*(\/\/|$)/.test(line.text))
      reject('this is before the first changeset', line, 'start one with `-- changeset author:id`');
  }
  const seen = new Map<string, Span>();
  return groups.map(([header, ...body]) => {
    const [, ...parts] =
      CHANGESET.exec(header.text) ??
      reject('a changeset needs an author and an id', header, 'write `-- changeset author:id`');
    const name = parts
      .map((part) =>
        part
          .trim()
          .replace(/^"(.*)"$/, '$1')
          .normalize('NFC'),
      )
      .join(':');
    rejectDuplicate('changeset', name, header, seen.get(name));
    seen.set(name, header);
    const end = body.findLast(({ text }) => text.trim() !== '')?.end ?? header.end;
    return { name, span: { source, start: header.start, end }, header, body };
  });
}

/** Without what `-- ignoreLines` and `/* liquibase rollback` hide. */
function withoutIgnored(lines: readonly Line[]): Line[] {
  const kept: Line[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    const count = /^--\s*ignoreLines:(\w+)$/i.exec(line.text)?.[1];
    const isRollback = /^\s*\/\*\s*liquibase\s*rollback\s*$/i.test(line.text);
    if (isRollback || count === 'start') {
      const end = isRollback ? /\*\/\s*$/ : /^--\s*ignoreLines:end$/i;
      do index++;
      while (index < lines.length && !end.test(lines[index].text));
      if (index === lines.length)
        reject(
          'this block never ends',
          line,
          `close it with \`${isRollback ? '*/' : '-- ignoreLines:end'}\``,
        );
    } else if (count === undefined) kept.push(line);
    else if (/^\d+$/.test(count)) index += Number(count);
    else reject('expected `start` or a number of lines', line, 'as in `-- ignoreLines:2`');
  }
  return kept;
}

/** Their value ends at any punctuation, as in `onFail:WARN,onError:HALT`. */
const IS_WORD = /^(runAlways|runOnChange|runInTransaction|failOnError|ignore|onFail|onError)$/;

/** Liquibase looks anywhere in the line, and takes the last. */
function attributeOf({ text }: Line, name: string): string | undefined {
  const value = IS_WORD.test(name) ? String.raw`\w+|\$\{` : String.raw`"[^"]*"|\S*`;
  const start = name === 'endDelimiter' ? String.raw`\b` : '';
  return [...text.matchAll(new RegExp(`${start}${name}:(${value})`, 'gi'))].at(-1)?.[1].toLowerCase();
}

function readChangeset({ name, span, header, body }: Changeset): CypherScript {
  const attribute = (key: string): string | undefined => attributeOf(header, key);
  const isOneTransaction = attribute('runInTransaction') !== 'false';
  const { assumes, asserts } = preconditionsOf(header, body);

  for (const filter of ['context', 'contextFilter', 'labels', 'dbms', 'ignore']) {
    const value = attribute(filter);
    if (value !== undefined && !/^(dbms:(neo4j|all)|ignore:(true|false))$/.test(`${filter}:${value}`))
      assumes.push(openCondition(header, `${filter}:${value}`));
  }
  const mayFail = (attribute('failOnError') ?? 'true') !== 'true';
  if (mayFail) assumes.push(openCondition(header));
  const unmodelled = [
    attribute('runWith') !== undefined && '`runWith`',
    (attribute('endDelimiter') ?? ';') !== ';' && '`endDelimiter`',
    mayFail && !isOneTransaction && '`failOnError:false` outside a transaction',
  ].find((what) => what !== false);

  const statements = (): CypherStatement[] => {
    if (attribute('ignore') === 'true') return [];
    if (unmodelled !== undefined) {
      const help = 'write the changeset without it, or accept this finding in a baseline';
      return [{ kind: 'other', what: `a changeset with ${unmodelled}`, help, span: header }];
    }
    return statementsIn(span, cypherOf(span, body), /\$\{[^}\r\n]*\}/);
  };
  const isSet = (key: string): boolean => attribute(key) === 'true';
  return {
    name,
    span,
    statements: statements(),
    assumes,
    asserts,
    tested: 'just-before',
    isOneTransaction,
    reruns: isSet('runAlways') ? 'always' : isSet('runOnChange') ? 'on-change' : 'never',
  };
}

/** The text with blanks for all that is not Cypher, so that places stay as they are. */
function cypherOf({ start, end }: Span, body: readonly Line[]): string {
  let text = '';
  for (const line of body) {
    if (line.end > end || COMMENT.test(line.text)) continue;
    text += '\n'.repeat(line.start - start - text.length) + line.text.replace(CLOSING_COMMENT, '');
  }
  return text;
}

function preconditionsOf(
  header: Line,
  body: readonly Line[],
): { assumes: RunCondition[]; asserts: RunCondition[] } {
  // Each `-- preconditions` line discards the conditions above it.
  const start = body.findLastIndex(({ text }) => /^\s*--\s*preconditions/i.test(text));
  const options = start < 0 ? undefined : body[start];
  const [onFail, onError] = ['onFail', 'onError'].map(
    (name) => (options && attributeOf(options, name)) ?? 'halt',
  );
  const conditions = body
    .slice(start + 1)
    .filter(({ text }) => /^\s*--\s*precondition-/i.test(text))
    .map(conditionOf);
  if (conditions.length === 0) return { assumes: [], asserts: [] };
  // An error in a precondition then runs the changeset, or skips it, whatever the graph is.
  if (onError !== 'halt')
    return {
      assumes: [openCondition(header)],
      asserts: onFail === 'halt' ? [openCondition(conditions[0].span)] : [],
    };
  return {
    assumes: onFail === 'halt' || onFail === 'warn' ? [] : conditions,
    asserts: onFail === 'halt' ? conditions : [],
  };
}

/** Liquibase compares the result as text, which a whole number and a truth value survive. */
function conditionOf(line: Line): RunCondition {
  const [, quoted = '', query = ''] = SQL_CHECK.exec(line.text) ?? [];
  const expected = quoted.replace(/^['"]|['"]$/g, '');
  const span = { source: line.source, start: line.end - query.length, end: line.end };
  if (/^(0|[1-9]\d*)$/.test(expected)) return queryCondition(span, BigInt(expected));
  return /^(true|false)$/.test(expected) ? queryCondition(span, expected === 'true') : openCondition(line);
}
