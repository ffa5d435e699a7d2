/** Tells queries from commands. Of a command, only enough is read to know that it changes no data. */
import { InputProblem } from '../../logic/errors.js';
import type { CypherStatement } from './ast.js';
import { parseQuery } from './composition.js';
import { constraintAt } from './constraints.js';
import { BeyondTree, type Cursor, WRITING_WORDS } from './cursor.js';
import { parseGraphTypeCommand } from './graph-types.js';
import { needsBackticks } from './keyword-names.js';
import { BEFORE_NAME, isComposed } from './listings.js';

const INDEX_KINDS = ['BTREE', 'RANGE', 'TEXT', 'POINT', 'LOOKUP', 'FULLTEXT', 'VECTOR'];
const ADMINISTERED = [
  'DATABASE',
  'COMPOSITE',
  'ALIAS',
  'USER',
  'ROLE',
  'IMMUTABLE',
  'SERVER',
  'CURRENT',
  'AUTH',
  'REPLICA',
];
const ADMINISTRATION =
  'GRANT DENY REVOKE ALTER RENAME START STOP ENABLE TERMINATE DRYRUN DEALLOCATE REALLOCATE'.split(' ');
const STATEMENT_WORDS = [...WRITING_WORDS, 'MATCH', 'UNWIND', 'LOAD', 'CALL', 'DROP'];

/** Stops before the `;`. */
export function parseStatement(cursor: Cursor): CypherStatement {
  const first = cursor.index;
  const other = (what: string, help?: string): CypherStatement => {
    while (!cursor.atEndOfStatement()) cursor.next();
    return { kind: 'other', what, help, span: cursor.spanFrom(first) };
  };
  cursor.isCypher25 = false;
  cursor.accept(':', 'AUTO');
  if (cursor.at(':')) return parseShellCommand(cursor);
  const isExplained = skipOptions(cursor);

  const object = cursor.at('CREATE', 'OR', 'REPLACE') ? 3 : 1;
  const defines = cursor.atAny(['CREATE', 'DROP']) && !cursor.atAny(['='], object + 1);
  const isIndex = cursor.atAny(['INDEX'], cursor.atAny(INDEX_KINDS, object) ? object + 1 : object);
  if (
    (cursor.at('SHOW') && !isComposed(cursor)) ||
    (defines && (isIndex || cursor.atAny(['CONSTRAINT'], object)))
  ) {
    const change = !isExplained && defines && cursor.atAny(['CONSTRAINT'], object) ? changeAt(cursor) : {};
    skipCommand(cursor);
    return { kind: 'schema', ...change, span: cursor.spanFrom(first) };
  }
  if (cursor.accept('ALTER', 'CURRENT', 'GRAPH', 'TYPE')) {
    const graphType = parseGraphTypeCommand(cursor);
    // Any operation but ADD may take constraints away, and which of the file's own is not worked out.
    const drops = graphType === 'unread' || graphType.operation !== 'add' ? {} : undefined;
    const change = isExplained ? {} : { graphType, constrains: {}, drops };
    return { kind: 'schema', ...change, span: cursor.spanFrom(first) };
  }
  if (cursor.atAny(ADMINISTRATION) || (defines && cursor.atAny(ADMINISTERED, object))) {
    const words = [cursor.peek().key, cursor.atAny(ADMINISTERED, object) ? cursor.peek(object).key : ''];
    return other(`\`${words.join(' ').trim()}\``);
  }

  const { index, depth } = cursor;
  const restart = (): void => {
    [cursor.index, cursor.depth, cursor.separator] = [index, depth, -1];
  };
  try {
    const query = parseQuery(cursor);
    if (!cursor.atEndOfStatement())
      cursor.fail('the end of the statement', 'check the spelling, and that statements end with `;`');
    const span = cursor.spanFrom(first);
    return isExplained ? { kind: 'schema', span } : { kind: 'query', query, span };
  } catch (error) {
    restart();
    if (error instanceof BeyondTree) return other(error.message, error.help);
    if (!(error instanceof InputProblem) || !needsBackticks(cursor)) throw error;
    restart();
    return other('a variable that can be read as a keyword', 'rename it, or put it in backticks');
  }
}

function changeAt(cursor: Cursor): Pick<CypherStatement & { kind: 'schema' }, 'constrains' | 'drops'> {
  if (cursor.at('CREATE')) return { constrains: constraintAt(cursor) };
  const { kind, text } = cursor.peek(2);
  return { drops: { name: kind === 'name' && !cursor.atAny(['('], 3) ? text : undefined } };
}

/** Returns whether the statement is only to be explained. */
function skipOptions(cursor: Cursor): boolean {
  let isExplained = false;
  for (;;) {
    if (cursor.accept('EXPLAIN')) isExplained = true;
    else if (cursor.accept('CYPHER') || cursor.accept('USING', 'PERIODIC', 'COMMIT')) {
      const version = cursor.peek().kind === 'number' ? cursor.next().text : undefined;
      cursor.isCypher25 ||= version === '25' && cursor.peek(-2).key === 'CYPHER';
      while (cursor.peek().kind === 'name' && cursor.atAny(['='], 1) && cursor.peek(2).kind !== 'symbol')
        cursor.index += 3;
    } else if (!cursor.accept('PROFILE')) return isExplained;
  }
}

/** A forgotten `;` must not hide the next statement in the command. */
function skipCommand(cursor: Cursor): void {
  const verb = cursor.next();
  while (!cursor.atEndOfStatement()) {
    if (
      cursor.atAny(STATEMENT_WORDS) &&
      !cursor.atAny([...BEFORE_NAME, 'INDEX', 'CONSTRAINT'], -1) &&
      !cursor.atAny(['.'], 1)
    )
      cursor.fail('`;`', 'end the command before the next statement starts');
    cursor.index += cursor.past(0);
  }
  if (cursor.peek(-1) === verb || (verb.key !== 'SHOW' && cursor.peek(-2) === verb))
    cursor.fail('the rest of the command', 'say what it is for, as in `DROP INDEX name`');
}

/** Commands of cypher-shell end with their line. */
function parseShellCommand(cursor: Cursor): CypherStatement {
  const first = cursor.index++;
  const name = cursor.name('a command of cypher-shell').toLowerCase();
  while (!cursor.atEndOfStatement() && !cursor.onNewLine()) cursor.index += cursor.past(0);
  const isHarmless = (name === 'begin' || name === 'commit') && cursor.index === first + 2;
  const span = cursor.spanFrom(first);
  return isHarmless
    ? { kind: 'schema', transaction: name, isWritten: true, span }
    : { kind: 'other', what: `\`:${name}\``, span };
}
