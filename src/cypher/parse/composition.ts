/**
 * UNION, WHEN, NEXT and braces. The last three become plain clauses, in the shape in which the server plans them.
 * Where its releases from 2025.10 on disagree about a form, the form is beyond the tree.
 */
import { reject } from '../../logic/errors.js';
import type { Span } from '../../logic/script.js';
import type { Clause, ClauseOf, Expression, Projection, Query } from './ast.js';
import { call, literal, PASS_THROUGH, projection, variable } from './building.js';
import { aggregatesIn, declaredBy, isUpdating, returnsColumns } from './children.js';
import { parseClauses } from './clauses.js';
import { BeyondTree, type Cursor } from './cursor.js';
import { binary, parseExpression } from './expressions.js';
import { checkEndings } from './scopes.js';
import { hasAggregate, variablesIn } from './walk.js';

type Part = readonly Clause[];

/** What a NEXT hands on, which may be several rows. The columns are unknown after `RETURN *`. */
interface Table {
  readonly columns?: readonly string[];
}

const single = (part: Part): Query => ({ parts: [part], distinct: false });
const lastOf = (part: Part): Clause => part[part.length - 1];
const groups = ({ distinct, items }: Projection): boolean =>
  distinct || items.some(({ expression }) => hasAggregate(expression));
const isCut = ({ orderBy, skip, limit }: Projection): boolean =>
  (skip ?? limit ?? orderBy.at(0)) !== undefined;
/** Of a last clause that returns nothing. */
const keepsRows = ({ kind }: Clause): boolean => kind === 'subquery' || kind === 'call';
const differing = (what: string, help: string): BeyondTree =>
  new BeyondTree(what, `releases of Neo4j run this in different ways; ${help}`);

export function parseQuery(cursor: Cursor, given?: Table): Query {
  const first = cursor.index;
  const query = parseStep(cursor, given);
  if (!cursor.at('NEXT')) return query;
  const clauses = [...asPart(query, cursor.spanFrom(first))];
  // The server drops variables only at a RETURN that is written out, and where the rows end.
  let lingering = [...(given?.columns ?? []), ...clauses.flatMap(declaredBy)];
  let dropped: string[] = [];
  while (cursor.acceptNew('NEXT')) {
    checkEndings(single(clauses));
    const last = lastOf(clauses);
    const table = handOn(clauses);
    const { columns } = table ?? { columns: [] };
    if (table === undefined || (last.kind === 'return' && !last.star && last.isImplied !== true))
      lingering = [...(columns ?? [])];
    if (columns !== undefined)
      dropped = lingering.filter((name) => !columns.includes(name) && !name.startsWith(' '));

    const start = cursor.index;
    const part = asPart(parseStep(cursor, table), cursor.spanFrom(start));
    const reused = variablesIn(part).find((name) => dropped.includes(name));
    if (reused !== undefined)
      throw new BeyondTree(
        `the name \`${reused}\` after the \`NEXT\` that drops it`,
        'after a CALL, WHEN or UNION the server may take it for the old variable; choose another name',
      );
    clauses.push(...part);
    lingering.push(...part.flatMap(declaredBy));
  }
  return single(clauses);
}

/** Changes the end of the clauses so that more can follow. An update or FINISH leaves one empty row, and no table. */
function handOn(clauses: Clause[]): Table | undefined {
  const last = lastOf(clauses);
  const { span } = last;
  if (last.kind === 'return') clauses.pop();
  if (last.kind === 'return' && returnsColumns(single([last]))) {
    clauses.push({ ...last, kind: 'with', isImplied: true });
    return { columns: last.star ? undefined : last.items.map(({ name }) => name) };
  }
  if (!keepsRows(last)) clauses.push(projection('with', [[' rows', call('count', [], span)]], span));
  clauses.push(projection('with', [], span));
  return keepsRows(last) ? { columns: [] } : undefined;
}

function parseStep(cursor: Cursor, given: Table | undefined): Query {
  if (cursor.at('DEFINE')) throw new BeyondTree('`DEFINE`');
  if (cursor.at('WHEN')) return single(parseConditional(cursor, given));
  const first = cursor.index;
  const isBraced = cursor.at('{');
  const operands = [parseOperand(cursor, given)];
  let distinct = false;
  while (cursor.accept('UNION')) {
    const start = cursor.index - 1;
    const isDistinct = cursor.acceptAny('ALL', 'DISTINCT') !== 'ALL';
    if (operands.length > 1 && isDistinct !== distinct)
      reject(
        '`UNION` and `UNION ALL` cannot be mixed',
        cursor.spanFrom(start),
        'put one of them in a `CALL { … }`',
      );
    distinct = isDistinct;
    operands.push(parseOperand(cursor, given));
  }
  if (operands.length === 1) {
    const [{ parts }] = operands;
    if (isBraced && cursor.at('NEXT') && parts.length === 1 && keepsRows(lastOf(parts[0])))
      throw differing('`NEXT` after braces that end with a CALL or WHEN', 'leave out the braces');
    return operands[0];
  }
  const span = cursor.spanFrom(first);
  const union = { parts: operands.map((operand) => asPart(operand, span)), distinct };
  return given === undefined ? union : single(unionOver(given, union, span));
}

function parseOperand(cursor: Cursor, given: Table | undefined): Query {
  if (!cursor.acceptNew('{')) return single(parseClauses(cursor));
  const query = cursor.deeper(() => parseQuery(cursor, given));
  cursor.expect('}');
  if (given !== undefined && !query.parts.flat().every(isByRow) && !query.parts.flat().every(isPlain))
    throw differing('this query in braces after `NEXT`', 'leave out the braces');
  if (given !== undefined) query.parts.forEach((part) => checkKeeps(part, given));
  return query;
}

/** Whether it does to a table what it does to each of its rows. */
const isByRow = (clause: Clause): boolean =>
  'items' in clause ? !groups(clause) && !isCut(clause) : clause.kind === 'match' || clause.kind === 'unwind';

/** Whether it is sure to get the whole table in braces or in a UNION, if that matters to it. */
const isPlain = (clause: Clause): boolean =>
  'items' in clause
    ? !clause.distinct && !isCut(clause)
    : clause.kind !== 'subquery' && clause.kind !== 'call';

/** In some releases no WITH drops a column that NEXT has handed to a UNION or to braces. */
function checkKeeps(part: Part, { columns }: Table): void {
  part.forEach((clause, at) => {
    if (clause.kind !== 'with' || clause.star) return;
    const isDropped = (name: string): boolean =>
      (columns?.includes(name) ?? true) && clause.items.every((item) => item.name !== name);
    const later = part.slice(at + 1);
    if (variablesIn(later).some(isDropped) || later.some((each) => 'star' in each && each.star))
      throw differing('a `WITH` that drops what `NEXT` gave to a `UNION` or to braces', 'keep all columns');
  });
}

/** Each part of a UNION gets the whole table, which takes a list of its rows unless each row can go by itself. */
function unionOver(table: Table, union: Query, span: Span): Clause[] {
  const clauses = union.parts.flat();
  for (const part of union.parts) checkKeeps(part, table);
  if (!union.distinct && clauses.every(isByRow)) return enclosed(union, span);
  const { columns = [] } = table;
  const needsTable = clauses.some((clause) => isUpdating(clause) || ('items' in clause && groups(clause)));
  if (columns.length === 0 || !needsTable || !clauses.every(isPlain))
    throw differing('this `UNION` after `NEXT`', 'write `CALL (…) { … UNION … }` to run it for each row');
  const entries = columns.map((name) => [name, variable(name, span)] as const);
  const field = (key: string): Expression => ({
    kind: 'property',
    target: variable(' row', span),
    key,
    span,
  });
  const parts = union.parts.map((part): Part => [
    { kind: 'unwind', list: variable(' table', span), variable: ' row', span },
    projection(
      'with',
      columns.map((key) => [key, field(key)]),
      span,
    ),
    ...part,
  ]);
  const gathered = call('collect', [{ kind: 'map', entries, span }], span);
  return [projection('with', [[' table', gathered]], span), ...enclosed({ ...union, parts }, span)];
}

const asPart = (query: Query, span: Span): Part =>
  query.parts.length === 1 ? query.parts[0] : enclosed(query, span);

/** The query as a subquery that sees every variable. Its columns go by other names, since it may return those it got. */
function enclosed(query: Query, span: Span): Clause[] {
  const last = lastOf(query.parts[0]);
  const parts = query.parts.map((part) => {
    const end = lastOf(part);
    return end.kind === 'return' ? [...part.slice(0, -1), withInnerNames(end)] : part;
  });
  const subquery: Clause = {
    kind: 'subquery',
    optional: false,
    imports: '*',
    query: { ...query, parts },
    isImplied: true,
    span,
  };
  if (last.kind !== 'return' || last.items.length === 0) return [subquery];
  const items = last.items.map(({ name }) => [name, variable(innerName(name), span)] as const);
  return [subquery, { ...projection('return', items, span), isImplied: true }];
}

const innerName = (name: string): string => ` column ${name}`;

function withInnerNames(clause: ClauseOf<'return'>): Clause {
  if (clause.star) throw differing('`RETURN *` under `WHEN`, or in this `UNION`,', 'name the columns');
  const isAlias = (name: string): boolean =>
    clause.items.some(
      (item) => item.name === name && (item.expression.kind !== 'variable' || item.expression.name !== name),
    );
  const orderBy = clause.orderBy.map((key) => {
    const { expression } = key;
    if (expression.kind === 'variable' && isAlias(expression.name))
      return { ...key, expression: variable(innerName(expression.name), expression.span) };
    if (variablesIn(expression).some(isAlias))
      throw new BeyondTree(
        'an `ORDER BY` that computes with a column, in a composed query,',
        'sort in a `WITH`',
      );
    return key;
  });
  return { ...clause, orderBy, items: clause.items.map((item) => ({ ...item, name: innerName(item.name) })) };
}

/** For each row, the conditions are tried in order, before its branch runs. */
function parseConditional(cursor: Cursor, given: Table | undefined): Clause[] {
  const first = cursor.index;
  const conditions: Expression[] = [];
  const bodies: Part[] = [];
  const parseBody = (): void => {
    const start = cursor.index;
    bodies.push(asPart(parseOperand(cursor, undefined), cursor.spanFrom(start)));
  };
  while (cursor.acceptNew('WHEN')) {
    conditions.push(parseExpression(cursor));
    cursor.expect('THEN');
    parseBody();
  }
  if (cursor.accept('ELSE')) parseBody();
  const span = cursor.spanFrom(first);
  const aggregate = conditions.find((condition) => aggregatesIn(condition).length > 0);
  if (aggregate !== undefined)
    reject('a condition of `WHEN` cannot aggregate', aggregate.span, 'compute it before a `NEXT`');
  const gathersAll = (clause: Clause): boolean =>
    'items' in clause &&
    clause.items.length > 0 &&
    clause.items.every(({ expression }) => hasAggregate(expression));
  if (bodies.flat().some(gathersAll))
    throw new BeyondTree(
      'a branch of `WHEN` with an aggregate of all rows, or with `NEXT` after an update,',
      'some releases of Neo4j run the rest of it although its condition fails; put the branch in `CALL (*) { … }`',
    );

  const name = ` branch ${first}`;
  const numberOf = (at: number): Expression => literal(BigInt(at), span);
  const branches = conditions.map((condition, at) => [condition, numberOf(at)] as const);
  const choice: Expression = { kind: 'case', branches, otherwise: numberOf(conditions.length), span };
  const parts = bodies.map((body, at): Part => [
    { kind: 'with', ...PASS_THROUGH, where: binary('=', variable(name, span), numberOf(at)), span },
    ...body,
  ]);
  return [
    { ...projection('with', [[name, choice]], span), star: true, picksBranch: given !== undefined },
    ...enclosed({ parts, distinct: false }, span),
  ];
}
