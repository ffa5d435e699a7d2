/**
 * Reads a Cypher file, by recursive descent. No keyword is reserved, and a pattern differs from an expression only
 * after its first closing bracket, so the rules look ahead over paired brackets and never backtrack.
 */
import { textOf } from '../../logic/position.js';
import type { Source, Span } from '../../logic/script.js';
import type { CypherFile, CypherStatement } from './ast.js';
import { Cursor } from './cursor.js';
import { checkStatement } from './scopes.js';
import { parseStatement } from './statements.js';

export function parseCypher(source: Source): CypherFile {
  return { source, statements: parseStatements({ source, start: 0, end: source.text.length }) };
}

/** `text` stands in for that of the span, offset by offset. */
export function parseStatements(span: Span, text = textOf(span)): CypherStatement[] {
  const { source, start: offset } = span;
  const cursor = new Cursor(text, (start, end) => ({ source, start: offset + start, end: offset + end }));
  const statements: CypherStatement[] = [];
  while (cursor.peek().kind !== 'end') {
    if (cursor.accept(';')) continue;
    const statement = parseStatement(cursor);
    if (statement.kind === 'query') checkStatement(statement.query);
    statements.push(statement);
  }
  return statements;
}
