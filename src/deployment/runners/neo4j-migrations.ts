/** A Cypher file with the preconditions of neo4j-migrations: `// assume …` and `// assert …`. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { parseStatements } from '../../cypher/parse/parse.js';
import { stemOf } from '../../language/script.js';
import { InputProblem, type Problem } from '../../logic/errors.js';
import type { Source, Span } from '../../logic/script.js';
import { linesOf, openCondition, queryCondition, statementsIn } from './cypher-text.js';
import { conventionOf, isCallback, readVersion } from './names.js';
import type { CypherScript, RunCondition, Runner } from './runner.js';

const PRECONDITION = /^\s*\/\/ *(assume|assert)(?: in (schema|target))? (?:that (.*)|q'(.*))$/is;
/** The runner also finds a query further on in a comment, as when its line is commented out once more. */
const BURIED = /\/\/ *assume(?: in (?:schema|target))? q'/i;
const FORMS = "the forms are `that edition is enterprise`, `that version is ge 5.0` and `q' QUERY`";

export const neo4jMigrations: Runner = {
  read: (source, warnings) => [readCypherFile(source, warnings)],
  outline: () => undefined,
};

function readCypherFile(source: Source, warnings: Problem[]): CypherScript {
  const span = { source, start: 0, end: source.text.length };
  const convention = conventionOf(source.name);
  const conditions = { assume: [] as RunCondition[], assert: [] as RunCondition[] };
  // The runner splits a file after each `;` that ends a line, and reads the comments that a piece starts with.
  let place = 'start' as 'start' | 'comments' | 'body';
  for (const line of isCallback(convention) ? [] : linesOf(span)) {
    const isComment = line.text.trimStart().startsWith('//');
    if (place === 'start' && line.text.trim() === '') continue;
    place = isComment && place !== 'body' ? 'comments' : 'body';
    const match = PRECONDITION.exec(line.text);
    const condition = match && conditionOf(match, line);
    const keyword = match?.[1].toLowerCase() === 'assume' ? 'assume' : 'assert';
    if (condition && place === 'comments') conditions[keyword].push(condition);
    else if (condition) {
      if (keyword === 'assume') conditions.assume.push(openCondition(line));
      const help = 'put it in the first comment lines of the file, with no blank line among them';
      warnings.push({ message: 'neo4j-migrations does not read a precondition here', span: line, help });
    } else if (match && convention.role !== 'plain')
      warnings.push({ message: 'this is read as a comment, not as a precondition', span: line, help: FORMS });
    else if (place === 'comments' && convention.role !== 'plain' && BURIED.test(line.text)) {
      conditions.assume.push(openCondition(line));
      const help = 'start the line with it, or delete it';
      warnings.push({ message: 'neo4j-migrations still reads this as a precondition', span: line, help });
    }
    if (line.text.endsWith(';')) place = 'start';
  }
  const statements = statementsIn(span, source.text, /\$\{nm:[^}\r\n]*\}/);
  return {
    name: stemOf(source.name),
    span,
    statements: convention.role === 'plain' ? statements : statements.map(unlessSplit),
    assumes: conditions.assume,
    asserts: conditions.assert,
    tested: 'at-start',
    isOneTransaction: convention.role !== 'plain',
  };
}

/** The runner also splits after a `;` in a comment. That matters if the server takes what follows it. */
function unlessSplit(statement: CypherStatement): CypherStatement {
  const { span } = statement;
  const cut = linesOf(span).findLast(({ text, end }) => text.endsWith(';') && end < span.end);
  if (cut === undefined) return statement;
  try {
    parseStatements({ ...span, start: cut.end });
  } catch (error) {
    if (error instanceof InputProblem) return statement;
    throw error;
  }
  const help = 'the runner ends the statement there; remove that `;`';
  return { kind: 'other', what: 'a statement with a comment that ends in `;`', help, span: cut };
}

function conditionOf(match: RegExpExecArray, span: Span): RunCondition | undefined {
  const [, , database = 'target', claim = '', query = ''] = match as (string | undefined)[];
  if (query.trim() !== '') {
    const inQuery = { source: span.source, start: span.end - query.length, end: span.end };
    return database.toLowerCase() === 'schema'
      ? openCondition(inQuery, query.trim())
      : queryCondition(inQuery, true);
  }
  const edition = /^edition is *(enterprise|community)\s*;?$/i.exec(claim)?.[1];
  if (edition !== undefined) return { kind: 'edition', isEnterprise: /^e/i.test(edition), span };
  const [, word = 'is', list = ''] = /^version is *(?:(lt|ge) )?(\d.*)$/i.exec(claim) ?? [];
  const versions = (list.match(/\d+(?:\.\d+)*/g) ?? []).map((text) => readVersion(text) ?? []);
  const relation = word.toLowerCase() as 'is' | 'lt' | 'ge';
  return versions.length === 0 ? undefined : { kind: 'version', relation, versions, span };
}
