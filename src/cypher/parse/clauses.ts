/** The clauses of a query, but for CALL. */
import { reject } from '../../logic/errors.js';
import type { Clause, Expression, Projection, Update } from './ast.js';
import { acceptModifier, atQuantifier } from './atoms.js';
import { PASS_THROUGH } from './building.js';
import { parseCall } from './calls.js';
import { BeyondTree, CLAUSE_WORDS, type Cursor } from './cursor.js';
import { parseExpression, parsePostfix, parseWhere } from './expressions.js';
import { groupedBy, parseGroupBy } from './grouping.js';
import { parseLabel } from './labels.js';
import { parseListing } from './listings.js';
import { parsePattern } from './patterns.js';

export const atClause = (cursor: Cursor): boolean => cursor.atAny(CLAUSE_WORDS);

export function parseClauses(cursor: Cursor): Clause[] {
  const clauses: Clause[] = [];
  do {
    const first = cursor.index;
    const key = cursor.acceptAny('WITH', 'RETURN');
    if (key !== undefined)
      clauses.push(...parseProjection(cursor, key === 'WITH' ? 'with' : 'return', first));
    else {
      const clause = parseClause(cursor);
      clauses.push(clause.kind === 'with' && clauses.length === 0 ? { ...clause, isImplied: true } : clause);
    }
  } while (atClause(cursor) && !cursor.at('WHEN') && clauses.at(-1)?.kind !== 'return');
  return clauses;
}

function parseClause(cursor: Cursor): Clause {
  const first = cursor.index;
  const span = (): Clause['span'] => cursor.spanFrom(first);
  if (!atClause(cursor) || cursor.at('WHEN'))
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
    case 'FOR': {
      cursor.isCypher25 = true;
      const variable = cursor.name('a variable');
      cursor.expect('IN');
      return { kind: 'unwind', list: parseExpression(cursor), variable, span: span() };
    }
    case 'SHOW':
      return parseListing(cursor, first);
    case 'LOAD': {
      cursor.expect('CSV');
      const withHeaders = cursor.accept('WITH', 'HEADERS');
      cursor.expect('FROM');
      const [url, variable] = [parseExpression(cursor), parseAlias(cursor)];
      const fieldTerminator = cursor.accept('FIELDTERMINATOR') ? parseCharacter(cursor) : ',';
      return { kind: 'loadCsv', url, variable, withHeaders, fieldTerminator, span: span() };
    }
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
  const where = parseWhere(cursor);
  if (cursor.at('SEARCH') && cursor.atAny(['IN'], 2))
    throw new BeyondTree(
      '`SEARCH`',
      'its index may give nodes that no longer fit the pattern; call `db.index.vector.queryNodes` or its kin',
    );
  return { kind: 'match', optional, patterns, where, span: cursor.spanFrom(first) };
}

/** A hint changes the plan, never the rows. */
function skipHint(cursor: Cursor): void {
  if (cursor.accept('JOIN', 'ON')) {
    cursor.separated(() => cursor.name('a variable'));
    return;
  }
  if (cursor.acceptNew('EXPAND')) {
    cursor.separated(() => {
      cursor.acceptAny('ALL', 'INTO');
      const words = cursor.at('FROM') ? ['FROM', 'TO'] : [];
      if (words.length === 0 || cursor.atAny(['VIA'], 4)) words.push('VIA');
      for (const word of words) {
        cursor.expect(word);
        cursor.name('a variable');
      }
    });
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

function parseProjection(cursor: Cursor, kind: 'with' | 'return', first: number): Clause[] {
  const distinct = acceptModifier(cursor, 'DISTINCT');
  if (!distinct) skipAll(cursor);
  const star = cursor.accept('*');
  const parseItem = (): Projection['items'][number] => {
    const first = cursor.index;
    const expression = parseExpression(cursor);
    if (cursor.at('AS')) return { expression, name: parseAlias(cursor) };
    if (expression.kind === 'variable') return { expression, name: expression.name };
    const name = cursor.textFrom(first);
    if (kind === 'with')
      reject(`\`${name}\` needs a name in \`WITH\``, expression.span, 'add `AS` and a name');
    return { expression, name };
  };
  const items = !star || cursor.accept(',') ? cursor.separated(parseItem) : [];
  const keys = parseGroupBy(cursor);
  const rest = { ...parseOrdering(cursor), ...(kind === 'with' && { where: parseWhere(cursor) }) };
  const clause = { kind, distinct, star, items, ...rest, span: cursor.spanFrom(first) };
  return keys === undefined ? [clause] : groupedBy(clause, keys);
}

/** Cypher 25 has ALL as the opposite of DISTINCT. In Cypher 5 it is a variable there. */
function skipAll(cursor: Cursor): void {
  if (!cursor.at('ALL') || atQuantifier(cursor)) return;
  const { kind, key } = cursor.peek(1);
  const mayBeKeyword = cursor.isCypher25 || cursor.peek().text === 'ALL';
  if (mayBeKeyword && ['-', '+', '[', '{'].includes(key))
    throw new BeyondTree(
      `\`ALL ${key}\``,
      'Cypher 5 and 25 read it differently; leave out ALL, or put the variable in backticks',
    );
  const following = [...CLAUSE_WORDS, 'AS', 'WHERE', 'UNION', 'IS', 'IN', 'AND', 'OR'];
  const isLater = ['FOR', 'SHOW', 'TERMINATE'].includes(key) && !cursor.atAny(['IN'], 3);
  const isItem =
    kind === 'name'
      ? !following.includes(key) || isLater
      : kind !== 'end' && ['', '*', '$', '(', 's"'].includes(key);
  if (isItem) cursor.acceptNew('ALL');
}

export function parseOrdering(cursor: Cursor): Pick<Projection, 'orderBy' | 'skip' | 'limit'> {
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
