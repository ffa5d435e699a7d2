/** Liquibase's formatted Cypher: a changelog whose `-- changeset` lines each start a migration. */
import type { CypherStatement } from '../../../cypher/parse/ast.js';
import { stemOf } from '../../../language/script.js';
import { type Problem, reject } from '../../../logic/errors.js';
import { textOf } from '../../../logic/position.js';
import type { Span } from '../../../logic/script.js';
import { derived, plainText, verbatim } from '../../../logic/traced.js';
import { linesOf } from '../cypher-text.js';
import { type RunCondition, unmodelled } from '../runner.js';
import {
  type Attributes,
  type ChangeBody,
  checkOf,
  filtersOf,
  includeOf,
  isForNeo4j,
  isSet,
  type ChangesetPreconditions,
  preconditionsOf,
  rerunsOf,
  scriptOf,
} from './attributes.js';
import { expanded, type ChangelogProperties } from './properties.js';
import type { Changeset, ReadChangelog, Reading } from './reading.js';
import { readSql } from './sql.js';

/** A `/* liquibase rollback` block is one empty line with what it holds. */
type Line = ReturnType<typeof linesOf>[number] & { readonly rollback?: Span };

const CHANGESET = /^\s*--\s*changeset\s+("[^"]+"|[^:]+):\s*("[^"]+"|\S+)/i;
const INCLUDE = /^\s*--\s*include(All)?\s+(?:file|path):/i;
const PROPERTY = /^\s*--\s*property\s+.*:.*\s.*:/i;
/** `-->(b)` and `--(b)` are meant to go on with a pattern. */
const COMMENT = /^\s*--(?![>(])/;
const SQL_CHECK =
  /^\s*--\s*precondition-(?:sql|cypher)-?check\s+(?:expectedResult:)?(\w+|'[^']+'|"[^"]+") (.*)$/is;

export const readFormatted: ReadChangelog = (source, reading) => {
  const lines = withoutIgnored(linesOf({ source, start: 0, end: source.text.length }));
  const logicalPath = attributesOf(
    lines.find(({ text }) => text.trim() !== ''),
    new Map(),
  )('logicalFilePath');
  let group: Line[] = [];
  const close = (): void => {
    if (group.length === 0) return;
    const changeset = changesetOf(group, reading.properties(), logicalPath);
    reading.add(changeset);
    group = [];
  };
  for (const line of lines) {
    const include = INCLUDE.exec(line.text);
    if (PROPERTY.test(line.text)) defineProperty(line, reading);
    if (include !== null) {
      close();
      const [attributes, isAll] = [attributesOf(line, reading.properties()), include[1] !== undefined];
      reading.include(includeOf(attributes(isAll ? 'path' : 'file') ?? '', isAll, attributes, line));
    } else if (/^\s*--\s*changeset/i.test(line.text)) {
      close();
      group = [line];
    } else if (group.length > 0) group.push(line);
    else if (!COMMENT.test(line.text) && !/^\s*(\/\/|$)/.test(line.text))
      reject('this is in no changeset', line, 'start one with `-- changeset author:id`');
  }
  close();
};

/** A file without the header is one changeset, which Liquibase sends as it is. */
export const readHeaderless: ReadChangelog = (source, reading) => {
  const span = { source, start: 0, end: source.text.length };
  const named = { name: stemOf(source.name), span };
  const attributes: Attributes = (name) => (name === 'splitStatements' ? 'false' : undefined);
  const [properties, header] = [reading.properties(), { ...span, end: 0 }];
  reading.add({
    ...named,
    reruns: 'never',
    parse: (warnings) =>
      scriptOf(named, header, attributes, {
        preconditions: () => ({ assumes: [], asserts: [] }),
        body: () => bodyOf(span, source.text, attributes, properties, warnings),
      }),
  });
};

function defineProperty(line: Line, reading: Reading): void {
  const attributes = attributesOf(line, reading.properties());
  const name =
    attributes('name') ?? reject('a property needs a name', line, 'write `-- property name:n value:v`');
  const value = filtersOf(attributes, line).length > 0 ? undefined : attributes('value');
  if (isForNeo4j(attributes('dbms')) !== false)
    reading.define(name, value, isSet(attributes, 'global', true));
}

/** Without what `-- ignoreLines` hides. */
function withoutIgnored(lines: readonly Line[]): Line[] {
  const kept: Line[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    const count = /^--\s*ignoreLines:(\w+)$/i.exec(line.text)?.[1];
    const isRollback = /^\s*\/\*\s*liquibase\s*rollback\s*$/i.test(line.text);
    const first = index;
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
      if (isRollback) {
        const block = {
          source: line.source,
          start: lines[first + 1].start,
          end: lines[index].start + lines[index].text.lastIndexOf('*/'),
        };
        kept.push({ ...line, text: '', end: line.start, rollback: block });
      }
    } else if (count === undefined) kept.push(line);
    else if (/^\d+$/.test(count)) index += Number(count);
    else reject('expected `start` or a number of lines', line, 'as in `-- ignoreLines:2`');
  }
  return kept;
}

/** Their value ends at any punctuation, as in `onFail:WARN,onError:HALT`. */
const IS_WORD =
  /^(runAlways|runOnChange|runInTransaction|failOnError|ignore|stripComments|splitStatements|onFail|onError)$/;

/** Liquibase looks anywhere in the line, and takes the last. */
function attributesOf(line: Line | undefined, properties: ChangelogProperties): Attributes {
  const text = line === undefined ? '' : plainText(expanded(verbatim(line), properties));
  return (name) => {
    const value = IS_WORD.test(name) ? String.raw`\w+|\$\{` : String.raw`"[^"]*"|\S*`;
    const start = ['endDelimiter', 'stripComments', 'splitStatements', 'path', 'file'].includes(name)
      ? String.raw`\b`
      : '';
    const found = [...text.matchAll(new RegExp(`${start}${name}:(${value})`, 'gi'))].at(-1);
    return found?.[1].replace(/^"(.*)"$/, '$1');
  };
}

function changesetOf(
  [header, ...body]: readonly Line[],
  properties: ChangelogProperties,
  logicalPath?: string,
): Changeset {
  const [, ...parts] =
    CHANGESET.exec(header.text) ??
    reject('a changeset needs an author and an id', header, 'write `-- changeset author:id`');
  const name = parts
    .map((part) => part.trim().replace(/^"(.*)"$/, '$1'))
    .join(':')
    .normalize('NFC');
  const end = body.findLast(({ text }) => text.trim() !== '')?.end ?? header.end;
  const span = { source: header.source, start: header.start, end };
  const own = attributesOf(header, properties);
  // In this format, comments are stripped unless the changeset says otherwise.
  const attributes: Attributes = (key) => own(key) ?? (key === 'stripComments' ? 'true' : undefined);
  const content = plainText(expanded(verbatim(span), properties));
  return {
    name,
    span,
    reruns: rerunsOf(attributes),
    logicalPath: attributes('logicalFilePath') ?? logicalPath,
    content: content === textOf(span) ? undefined : content,
    parse: (warnings) =>
      scriptOf({ name, span }, header, attributes, {
        preconditions: () => preconditionsIn(header, body, properties),
        body: () => bodyOf(span, cypherOf(span, body), attributes, properties, warnings),
        rollback: () => rollbackIn(header, body, attributes, properties),
      }),
  };
}

function rollbackIn(
  header: Line,
  body: readonly Line[],
  attributes: Attributes,
  properties: ChangelogProperties,
): readonly CypherStatement[] | undefined {
  const parts = body.flatMap((line) => {
    const lead = /^\s*--\s*rollback /i.exec(line.text)?.[0];
    return (
      line.rollback ??
      (lead === undefined ? [] : { source: line.source, start: line.start + lead.length, end: line.end })
    );
  });
  const text = expanded(
    parts.flatMap((part) => verbatim(part, `${textOf(part)}\n`)),
    properties,
  );
  if (parts.length === 0) return undefined;
  if (/^\s*(empty|not required)/i.test(plainText(text))) return [];
  if (/changeSetId:/i.test(plainText(text))) return [unmodelled('a rollback by another changeset', parts[0])];
  const own: Attributes = (name) => attributes(`rollback${name}`);
  return readSql(derived(text, header), plainText(text), own, []).statements;
}

function bodyOf(
  span: Span,
  text: string,
  attributes: Attributes,
  properties: ChangelogProperties,
  warnings: Problem[],
): ChangeBody {
  const filled = expanded(verbatim(span, text), properties);
  const place = plainText(filled) === text ? span : derived(filled, span);
  return readSql(place, plainText(filled), attributes, warnings);
}

/** The text with blanks for all that is not Cypher, so that places stay as they are. */
function cypherOf({ start, end }: Span, body: readonly Line[]): string {
  let text = '';
  for (const line of body) {
    if (line.end > end || COMMENT.test(line.text)) continue;
    text += '\n'.repeat(line.start - start - text.length) + line.text;
  }
  return text;
}

function preconditionsIn(
  header: Line,
  body: readonly Line[],
  properties: ChangelogProperties,
): ChangesetPreconditions {
  // Each `-- preconditions` line discards the conditions above it.
  const start = body.findLastIndex(({ text }) => /^\s*--\s*preconditions/i.test(text));
  const conditions = body
    .slice(start + 1)
    .filter(({ text }) => /^\s*--\s*precondition-/i.test(text))
    .map((line): RunCondition => {
      const [, quoted = '', query = ''] = SQL_CHECK.exec(line.text) ?? [];
      const span = { source: line.source, start: line.end - query.length, end: line.end };
      return checkOf(
        derived(expanded(verbatim(span), properties), span),
        quoted.replace(/^['"]|['"]$/g, ''),
        line,
      );
    });
  return preconditionsOf(conditions, attributesOf(start < 0 ? undefined : body[start], properties), header);
}
