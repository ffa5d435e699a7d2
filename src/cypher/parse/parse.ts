/**
 * Reads a Cypher file, by recursive descent. No keyword is reserved, and a pattern differs from an expression only
 * after its first closing bracket, so the rules look ahead over paired brackets and never backtrack.
 */
import type { Source } from '../../logic/script.js';
import type { CypherFile, CypherStatement } from '../ast.js';
import { Cursor } from './cursor.js';
import { checkStatement } from './scopes.js';
import { parseStatement } from './statements.js';

export function parseCypher(source: Source): CypherFile {
  const cursor = new Cursor(source.text, (start, end) => ({ source, start, end }));
  const statements: CypherStatement[] = [];
  while (cursor.peek().kind !== 'end') {
    if (cursor.accept(';')) continue;
    const statement = parseStatement(cursor);
    if (statement.kind === 'query') checkStatement(statement.query);
    statements.push(statement);
  }
  return { source, statements };
}
