/** SHOW as a clause of a query. It is a call that only reads, and may give any records. */
import { type Clause, LISTING } from './ast.js';
import { parseYields } from './calls.js';
import { parseOrdering } from './clauses.js';
import { BeyondTree, CLAUSE_WORDS, type Cursor } from './cursor.js';
import { parseWhere } from './expressions.js';

/** The words that come before the name of a column, a variable or a key. */
export const BEFORE_NAME = ['.', ':', '|', '$', ',', 'AS', 'YIELD'];

const READING = [
  'WITH',
  'RETURN',
  'FINISH',
  'FILTER',
  'LET',
  'ORDER',
  'SKIP',
  'OFFSET',
  'LIMIT',
  'SHOW',
  'TERMINATE',
  'FOR',
  'WHEN',
  'USE',
  'OPTIONAL',
];

/** Whether more follows the SHOW at the cursor than ways to present its rows. */
export function isComposed(cursor: Cursor): boolean {
  for (let ahead = 1; !cursor.atEndOfStatement(ahead); ahead = cursor.past(ahead)) {
    const isClause = cursor.atAny(CLAUSE_WORDS, ahead) && !cursor.atAny(READING, ahead);
    const joins =
      cursor.atAny(['NEXT', 'UNION'], ahead) &&
      cursor.atAny([...CLAUSE_WORDS, '{', 'ALL', 'DISTINCT', 'DEFINE'], ahead + 1);
    if ((isClause || joins) && !cursor.atAny(BEFORE_NAME, ahead - 1) && !cursor.atAny(['.'], ahead + 1))
      return true;
  }
  return false;
}

/** After the word SHOW. */
export function parseListing(cursor: Cursor, first: number): Clause {
  cursor.isCypher25 = true;
  cursor.name('what to show');
  while (!cursor.at('YIELD')) {
    if (cursor.atEndOfStatement() || cursor.atAny([...CLAUSE_WORDS, '}', ')']))
      cursor.fail('`;`', 'end the command before the next statement starts, or give it a `YIELD`');
    cursor.index += cursor.past(0);
  }
  if (cursor.at('YIELD', '*'))
    throw new BeyondTree('`SHOW` with `YIELD *` in a longer query', 'name the columns');
  const yields = parseYields(cursor);
  // Sorted or cut short, they are still any records.
  parseOrdering(cursor);
  const where = parseWhere(cursor);
  const span = cursor.spanFrom(first);
  return {
    kind: 'call',
    optional: false,
    name: LISTING,
    arguments: [],
    yields,
    where,
    nested: new Map(),
    span,
  };
}
