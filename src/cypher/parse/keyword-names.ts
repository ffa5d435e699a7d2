/** The server reserves no word, and backtracks where one can be a keyword or a variable. The parser only looks ahead. */
import { InputProblem } from '../../logic/errors.js';
import { parseQuery } from './composition.js';
import { BeyondTree, type Cursor } from './cursor.js';

/** Whether the statement at the cursor is valid once the names of its variables are no keywords. */
export function needsBackticks(cursor: Cursor): boolean {
  const names = new Set<string>();
  for (let ahead = 1; !cursor.atEndOfStatement(ahead); ahead++) {
    const isInPattern = cursor.atAny(['(', '['], ahead - 1) && cursor.atAny([':', ')', ']', '{'], ahead + 1);
    const { kind, text, key } = cursor.peek(ahead);
    // Keywords are usually in capitals, and must stay keywords.
    if (
      kind === 'name' &&
      text !== key &&
      (isInPattern || cursor.atAny(['AS', 'LET', 'FOR', 'YIELD'], ahead - 1))
    )
      names.add(text);
  }
  try {
    return cursor.withPlainNames(names, () => {
      parseQuery(cursor);
      return cursor.atEndOfStatement();
    });
  } catch (error) {
    if (error instanceof InputProblem) return false;
    if (error instanceof BeyondTree) return true;
    throw error;
  }
}
