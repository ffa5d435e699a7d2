/** Queries and their clauses, but for CALL. */
import { reject } from '../../logic/errors.js';
import type { Clause, Expression, Projection, Query, Update } from './ast.js';
import { acceptModifier } from './atoms.js';
import { parseCall } from './calls.js';
import { BeyondTree, CLAUSE_WORDS, type Cursor } from './cursor.js';
import { parseExpression, parsePostfix, parseWhere } from './expressions.js';
import { parseLabel } from './labels.js';
import { parsePattern } from './patterns.js';

/** `WITH *`. */
export const PASS_THROUGH: Projection = { distinct: false, star: true, items: [], orderBy: [] };

export const atClause = (cursor: Cursor): boolean => cursor.atAny(CLAUSE_WORDS);

export function parseQuery(cursor: Cursor): Query {
  const parts = [parseClauses(cursor)];
  let distinct = false;
  while (cursor.accept('UNION')) {
    const first = cursor.index - 1;
    const isDistinct = cursor.acceptAny('ALL', 'DISTINCT') !== 'ALL';
    if (parts.length > 1 && isDistinct !== distinct)
      reject(
        '`UNION` and `UNION ALL` cannot be mixed',
        cursor.spanFrom(first),
        'put one of them in a `CALL { … }`',
      );
    distinct = isDistinct;
    parts.push(parseClauses(cursor));
  }
  if (cursor.at('NEXT')) throw new BeyondTree('`NEXT`');
  return { parts, distinct };
}

function parseClauses(cursor: Cursor): Clause[] {
  if (cursor.at('{')) throw new BeyondTree('a query in braces');
  const clauses = [parseClause(cursor)];
  while (atClause(cursor) && clauses.at(-1)?.kind !== 'return') clauses.push(parseClause(cursor));
  return clauses;
}

function parseClause(cursor: Cursor): Clause {
  const first = cursor.index;
  const span = (): Clause['span'] => cursor.spanFrom(first);
  if (!atClause(cursor))
    cursor.fail('a clause', 'clauses start with a word such as `MATCH`, `CREATE` or `CALL`');
  if (cursor.atAny(['ORDER', 'SKIP', 'OFFSET', 'LIMIT']))
    return { kind: 'with', ...PASS_THROUGH, ...parseOrdering(cursor), span: span() };
  const { key } = cursor.next();
  switch (key) {
    case 'OPTIONAL':
      if (cursor.accept('CALL')) return parseCall(cursor, true, first);
      cursor.expect('MATCH');
      return parseMatch(cursor, true, first);
    case 'MATCH':
      return parseMatch(cursor, false, first);
    case 'CALL':
      return parseCall(cursor, false, first);
    case 'UNWIND':
      return { kind: 'unwind', list: parseExpression(cursor), variable: parseAlias(cursor), span: span() };
    case 'LOAD': {
      cursor.expect('CSV');
      const withHeaders = cursor.accept('WITH', 'HEADERS');
      cursor.expect('FROM');
      const [url, variable] = [parseExpression(cursor), parseAlias(cursor)];
      const fieldTerminator = cursor.accept('FIELDTERMINATOR') ? parseCharacter(cursor) : ',';
      return { kind: 'loadCsv', url, variable, withHeaders, fieldTerminator, span: span() };
    }
    case 'WITH':
      return { kind: 'with', ...parseProjection(cursor, true), where: parseWhere(cursor), span: span() };
    case 'RETURN':
      return { kind: 'return', ...parseProjection(cursor, false), span: span() };
    case 'FINISH':
      return { kind: 'return', ...PASS_THROUGH, star: false, span: span() };
    case 'FILTER':
      cursor.accept('WHERE');
      return { kind: 'with', ...PASS_THROUGH, where: parseExpression(cursor), span: span() };
    case 'LET': {
      const items = cursor.separated(() => {
        const name = cursor.name('a variable');
        cursor.expect('=');
        return { name, expression: parseExpression(cursor) };
      });
      return { kind: 'with', ...PASS_THROUGH, items, span: span() };
    }
    case 'CREATE':
    case 'INSERT':
      if (cursor.at('UNIQUE', '(')) throw new BeyondTree('`CREATE UNIQUE`');
      return { kind: 'create', patterns: cursor.separated(() => parsePattern(cursor)), span: span() };
    case 'MERGE':
      return parseMerge(cursor, first);
    case 'SET':
    case 'REMOVE':
      return { kind: 'update', updates: parseUpdates(cursor, key === 'SET'), span: span() };
    case 'DETACH':
    case 'NODETACH':
    case 'DELETE': {
      if (key !== 'DELETE') cursor.expect('DELETE');
      const targets = cursor.separated(() => parseExpression(cursor));
      return { kind: 'delete', detach: key === 'DETACH', targets, span: span() };
    }
    case 'FOREACH': {
      cursor.expect('(');
      const variable = cursor.name('a variable');
      cursor.expect('IN');
      const list = parseExpression(cursor);
      cursor.expect('|');
      const body = cursor.deeper(() => parseClauses(cursor));
      cursor.expect(')');
      return { kind: 'foreach', variable, list, body, span: span() };
    }
    default:
      throw new BeyondTree(`\`${key}\``);
  }
}

function parseCharacter(cursor: Cursor): string {
  const { kind, text } = cursor.peek();
  if (kind !== 'string' || text.length !== 1)
    cursor.fail('a string of one character', "write it as in `';'`");
  return cursor.next().text;
}

function parseAlias(cursor: Cursor): string {
  cursor.expect('AS');
  return cursor.name('a variable');
}

export function parseMatch(cursor: Cursor, optional: boolean, first: number): Clause {
  const mode = cursor.atAny(['='], 1) ? undefined : cursor.acceptAny('REPEATABLE', 'DIFFERENT');
  if (mode !== undefined) {
    if (!cursor.acceptAny('ELEMENT', 'ELEMENTS', 'RELATIONSHIP', 'RELATIONSHIPS'))
      cursor.fail('a match mode');
    cursor.accept('BINDINGS');
  }
  const patterns = cursor
    .separated(() => parsePattern(cursor))
    .map((pattern) => (mode === 'REPEATABLE' ? { ...pattern, opaque: true, parts: undefined } : pattern));
  while (cursor.accept('USING')) skipHint(cursor);
  return { kind: 'match', optional, patterns, where: parseWhere(cursor), span: cursor.spanFrom(first) };
}

/** A hint changes the plan, never the rows. */
function skipHint(cursor: Cursor): void {
  if (cursor.accept('JOIN', 'ON')) {
    cursor.separated(() => cursor.name('a variable'));
    return;
  }
  const isScan = cursor.accept('SCAN');
  if (!isScan) {
    cursor.acceptAny('BTREE', 'RANGE', 'TEXT', 'POINT');
    cursor.expect('INDEX');
    acceptModifier(cursor, 'SEEK');
  }
  cursor.name('a variable');
  cursor.expect(':');
  cursor.name('a label or type');
  if (!isScan) cursor.enclosed('(', () => cursor.name('a property key'), ')');
}

function parseMerge(cursor: Cursor, first: number): Clause {
  const pattern = parsePattern(cursor);
  const actions: Record<'CREATE' | 'MATCH', Update[][]> = { CREATE: [], MATCH: [] };
  while (cursor.accept('ON')) {
    const event = cursor.acceptAny('CREATE', 'MATCH') ?? cursor.fail('`CREATE` or `MATCH`');
    cursor.expect('SET');
    const earlier = actions[event as keyof typeof actions];
    const updates = parseUpdates(cursor, true);
    if (earlier.length > 0 && updates[0].kind === 'property') updates[0] = { ...updates[0], opensSet: true };
    earlier.push(updates);
  }
  const [onCreate, onMatch] = [actions.CREATE.flat(), actions.MATCH.flat()];
  // MERGE goes by the last value of a key, and MATCH by all of them.
  for (const { properties } of [...pattern.nodes, ...pattern.relationships])
    if (properties?.kind === 'map' && new Map(properties.entries).size < properties.entries.length)
      throw new BeyondTree('a MERGE that names one key twice');
  return { kind: 'merge', pattern, onCreate, onMatch, span: cursor.spanFrom(first) };
}

function parseUpdates(cursor: Cursor, isSet: boolean): Update[] {
  return cursor.separated((): Update => {
    const first = cursor.index;
    if (cursor.atAny([':', 'IS'], 1)) {
      const variable = cursor.name('a variable');
      cursor.next();
      const labels = cursor.separated(() => parseLabel(cursor), ':');
      return {
        kind: 'labels',
        variable,
        change: isSet ? 'add' : 'remove',
        labels,
        span: cursor.spanFrom(first),
      };
    }
    const place = parsePostfix(cursor);
    if (isSet && place.kind === 'variable' && cursor.atAny(['=', '+='])) {
      const replace = cursor.next().key === '=';
      const value = parseExpression(cursor);
      return { kind: 'properties', variable: place.name, replace, value, span: cursor.spanFrom(first) };
    }
    if (place.kind !== 'property' && place.kind !== 'index') {
      const help = isSet ? 'write `n.key = value`, `n += map` or `n:Label`' : 'write `n.key` or `n:Label`';
      reject(`\`${cursor.textFrom(first)}\` is not a property or a label`, place.span, help);
    }
    if (isSet) cursor.expect('=');
    const value: Expression = isSet
      ? parseExpression(cursor)
      : { kind: 'literal', value: null, span: place.span };
    const key = place.kind === 'property' ? place.key : place.index;
    return { kind: 'property', target: place.target, key, value, span: cursor.spanFrom(first) };
  });
}

function parseProjection(cursor: Cursor, needsAliases: boolean): Projection {
  const distinct = acceptModifier(cursor, 'DISTINCT');
  if (
    cursor.at('ALL', '*') ||
    (cursor.at('ALL') && cursor.peek(1).kind === 'name' && !atClauseOrAlias(cursor))
  )
    cursor.next();
  const star = cursor.accept('*');
  const parseItem = (): Projection['items'][number] => {
    const first = cursor.index;
    const expression = parseExpression(cursor);
    if (cursor.at('AS')) return { expression, name: parseAlias(cursor) };
    if (expression.kind === 'variable') return { expression, name: expression.name };
    const name = cursor.textFrom(first);
    if (needsAliases) reject(`\`${name}\` needs a name in \`WITH\``, expression.span, 'add `AS` and a name');
    return { expression, name };
  };
  const items = !star || cursor.accept(',') ? cursor.separated(parseItem) : [];
  return { distinct, star, items, ...parseOrdering(cursor) };
}

function atClauseOrAlias(cursor: Cursor): boolean {
  return cursor.atAny([...CLAUSE_WORDS, 'AS', 'WHERE', 'UNION', 'IS', 'IN', 'AND', 'OR'], 1);
}

function parseOrdering(cursor: Cursor): Pick<Projection, 'orderBy' | 'skip' | 'limit'> {
  const parseKey = (): Projection['orderBy'][number] => ({
    expression: parseExpression(cursor),
    descending: cursor.acceptAny('ASC', 'ASCENDING', 'DESC', 'DESCENDING')?.startsWith('DESC') ?? false,
  });
  const isOrdered = cursor.accept('ORDER');
  if (isOrdered) cursor.expect('BY');
  return {
    orderBy: isOrdered ? cursor.separated(parseKey) : [],
    skip: cursor.acceptAny('SKIP', 'OFFSET') ? parseExpression(cursor) : undefined,
    limit: cursor.accept('LIMIT') ? parseExpression(cursor) : undefined,
  };
}
