/** CALL of a subquery or a procedure, and the Cypher that APOC takes in strings. */
import { InputProblem, reject } from '../../logic/errors.js';
import type { Batches, Clause, Expression, ProcedureCall, Query } from './ast.js';
import { atClause } from './clauses.js';
import { parseQuery } from './composition.js';
import { Cursor } from './cursor.js';
import { parseExpression, parseWhere, stringOf } from './expressions.js';
import { parseStatement } from './statements.js';

export function parseCall(cursor: Cursor, optional: boolean, first: number): Clause {
  if (!cursor.atAny(['(', '{'])) return parseProcedureCall(cursor, optional, first);
  let imports: string[] | '*' | undefined;
  if (cursor.accept('(', '*', ')')) imports = '*';
  else if (cursor.at('(')) imports = cursor.enclosed('(', () => cursor.name('a variable'), ')');
  cursor.expect('{');
  const query = cursor.deeper(() => parseQuery(cursor));
  cursor.expect('}');
  const batches = cursor.accept('IN') ? parseBatches(cursor) : undefined;
  return { kind: 'subquery', optional, imports, query, batches, span: cursor.spanFrom(first) };
}

function parseBatches(cursor: Cursor): Batches {
  if (!cursor.atAny(['CONCURRENT', 'TRANSACTIONS']) && !cursor.atEndOfStatement()) parseExpression(cursor);
  let batches: Batches = { concurrent: cursor.accept('CONCURRENT'), onError: 'fail' };
  cursor.expect('TRANSACTIONS');
  for (;;) {
    if (cursor.accept('OF')) {
      batches = { ...batches, size: parseExpression(cursor) };
      if (!cursor.acceptAny('ROW', 'ROWS')) cursor.fail('`ROWS`');
    } else if (cursor.accept('ON', 'ERROR')) {
      // A batch that is tried again still ends as a whole, or not at all.
      const isRetried = cursor.acceptNew('RETRY');
      if (isRetried) skipRetryTime(cursor);
      const choice =
        isRetried && !cursor.accept('THEN')
          ? 'FAIL'
          : (cursor.acceptAny('FAIL', 'CONTINUE', 'BREAK') ?? cursor.fail('`CONTINUE`, `BREAK` or `FAIL`'));
      batches = { ...batches, onError: choice.toLowerCase() as Batches['onError'] };
    } else if (cursor.accept('REPORT', 'STATUS', 'AS')) {
      batches = { ...batches, statusVariable: cursor.name('a variable') };
    } else if (cursor.acceptNew('DISJOINT', 'BY')) {
      // It only keeps some batches from running at the same time.
      if (!cursor.acceptAny('AUTO', 'NONE')) cursor.enclosed('(', () => parseExpression(cursor), ')');
    } else return batches;
  }
}

function skipRetryTime(cursor: Cursor): void {
  const isLoop = cursor.at('FOR') && cursor.atAny(['IN'], 2);
  const following = ['THEN', 'OF', 'ON', 'REPORT', 'DISJOINT', 'NEXT', 'UNION', 'ELSE', '}'];
  const isGiven = !isLoop && cursor.accept('FOR');
  if (!isGiven && (cursor.atEndOfStatement() || atClause(cursor) || cursor.atAny(following))) return;
  parseExpression(cursor);
  if (!cursor.acceptAny('SEC', 'SECOND', 'SECONDS')) cursor.fail('`SECONDS`');
}

export function parseYields(cursor: Cursor): ProcedureCall['yields'] {
  const parseYield = (): ProcedureCall['yields'][number] => {
    const field = cursor.name('a column');
    return { field, variable: cursor.accept('AS') ? cursor.name('a variable') : field };
  };
  return cursor.accept('YIELD') && !cursor.accept('*') ? cursor.separated(parseYield) : [];
}

function parseProcedureCall(cursor: Cursor, optional: boolean, first: number): Clause {
  const name = cursor.separated(() => cursor.name('a procedure'), '.').join('.');
  const operands = cursor.at('(') ? cursor.enclosed('(', () => parseExpression(cursor), ')') : [];
  const yields = parseYields(cursor);
  const where = yields.length > 0 ? parseWhere(cursor) : undefined;
  const nested = new Map<Expression, Query>();
  for (const literal of queryArguments(name, operands)) {
    const isAction = name === 'apoc.periodic.iterate' && literal === operands[1];
    const query = parseNested(literal, cursor.depth + 1, isAction);
    if (query !== undefined) nested.set(literal, query);
  }
  return {
    kind: 'call',
    optional,
    name,
    arguments: operands,
    yields,
    where,
    nested,
    span: cursor.spanFrom(first),
  };
}

function queryArguments(procedure: string, operands: readonly Expression[]): readonly Expression[] {
  switch (procedure) {
    case 'apoc.periodic.iterate':
      return operands.slice(0, 2);
    case 'apoc.periodic.commit':
    case 'apoc.cypher.doIt':
    case 'apoc.cypher.runWrite':
      return operands.slice(0, 1);
    case 'apoc.do.when':
      return operands.slice(1, 3);
    case 'apoc.do.case': {
      const pairs = operands.at(0);
      const branches = pairs?.kind === 'list' ? pairs.items.filter((_, index) => index % 2 === 1) : [];
      return [...branches, ...operands.slice(1, 2)];
    }
    default:
      return [];
  }
}

/** Undefined if the argument is computed, or holds something other than a query. */
function parseNested(literal: Expression, depth: number, isAction: boolean): Query | undefined {
  const written = stringOf(literal);
  if (written === undefined) return undefined;
  // APOC puts a WITH in front of an action, which may therefore start with its WHERE.
  const text = isAction && /^\s*WHERE\b/i.test(written) ? `WITH * ${written}` : written;
  try {
    const cursor = new Cursor(text, () => literal.span, depth);
    if (cursor.peek().kind === 'end') return { parts: [], distinct: false };
    const statement = parseStatement(cursor);
    cursor.accept(';');
    if (cursor.peek().kind !== 'end')
      cursor.fail('the end of the query', 'APOC runs one statement at a time');
    if (statement.kind !== 'query') return undefined;
    // What APOC puts in front of the text cannot come before a WHEN, and reaches only the first part of a UNION.
    const start = statement.query.parts[0].slice(0, 2);
    if (start.some((clause) => clause.kind === 'subquery' && clause.isImplied === true)) return undefined;
    return cursor.isCypher25 ? { ...statement.query, isCypher25: true } : statement.query;
  } catch (error) {
    if (!(error instanceof InputProblem)) throw error;
    return reject(`in this query, ${error.problem.message}`, literal.span, error.problem.help);
  }
}
