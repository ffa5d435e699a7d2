/** Requires what follows from a precondition's result. Requiring less is always sound. */
import * as s from '../../logic/simplify.js';
import { ANY } from '../../logic/terms.js';
import type { Literal } from '../../logic/values.js';
import type { Clause, Expression, Precondition } from '../ast.js';
import { filter } from './filter.js';
import type { Frame } from './frame.js';
import { hasAggregate, syntaxIn } from '../walk.js';

const COMPARISONS: Partial<Record<string, (left: bigint, right: bigint) => boolean>> = {
  '=': (left, right) => left === right,
  '<>': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

export function requireResult(frame: Frame, { query, value, holds }: Precondition): void {
  const [clauses, other] = [query.parts[0], query.parts.at(1)];
  const result = soleItem(clauses.at(-1), 'return')?.expression;
  if (result === undefined || other !== undefined || syntaxIn(query).some(({ kind }) => kind === 'call'))
    return;
  const requireRows = (wanted: boolean): void => {
    const hasRows = frame.table.hasRows();
    // Rows without a node are modelled only on a graph that has one.
    frame.builder.assume(wanted ? s.disjunction([hasRows, s.negation(s.exists(ANY))]) : s.negation(hasRows));
  };

  // `WITH count(n) AS found RETURN found = 0`, or the same in one clause.
  const named = soleItem(clauses.at(-2), 'with');
  const count = countIn(result, named);
  if (count !== undefined) {
    const { counted, isNamed, resultFor, bound } = count;
    frame.run(frame, clauses.slice(0, isNamed ? -2 : -1));
    if (counted !== undefined) filter(frame, isNotNull(counted));
    const fits = (rows: bigint): boolean => (resultFor(rows) === value) === holds;
    const near = [bound, typeof value === 'bigint' ? value : 0n].flatMap((at) => [at - 1n, at, at + 1n]);
    if (typeof resultFor(0n) !== typeof value) return;
    if (!fits(0n)) requireRows(true);
    else if (![1n, ...near].some((rows) => rows > 0n && fits(rows))) requireRows(false);
  } else if (typeof value === 'boolean' && (value || holds) && !hasAggregate(result) && isTest(result)) {
    frame.run(frame, clauses.slice(0, -1));
    filter(frame, result, value === holds);
    // Liquibase takes no row for a failure.
    if (holds || clauses.length === 1) requireRows(true);
  }
}

/** Plainly a truth value or null. Liquibase would take the string "true" too. */
const isTest = (expression: Expression): boolean =>
  (expression.kind === 'binary' &&
    (expression.operator in COMPARISONS || /^(and|or)$/.test(expression.operator))) ||
  (expression.kind === 'unary' && (expression.operator === 'not' || expression.operator === 'isNull')) ||
  (expression.kind === 'subquery' && expression.mode === 'exists') ||
  (expression.kind === 'literal' && typeof expression.value === 'boolean');

type Item = Extract<Clause, { kind: 'with' }>['items'][number];

function soleItem(clause: Clause | undefined, kind: 'with' | 'return'): Item | undefined {
  if (clause?.kind !== kind) return undefined;
  const { items, star, skip, limit, where } = clause;
  return items.length === 1 && !star && !skip && !limit && !where ? items[0] : undefined;
}

function isNotNull(operand: Expression): Expression {
  const { span } = operand;
  return {
    kind: 'unary',
    operator: 'not',
    operand: { kind: 'unary', operator: 'isNull', operand, span },
    span,
  };
}

interface Count {
  /** Nothing for `count(*)`. */
  readonly counted: Expression | undefined;
  readonly isNamed: boolean;
  readonly resultFor: (rows: bigint) => Literal;
  /** The result changes only around this count. */
  readonly bound: bigint;
}

/** A count over all rows, alone or compared with a whole number. */
function countIn(result: Expression, named: Item | undefined): Count | undefined {
  const compare = result.kind === 'binary' ? COMPARISONS[result.operator] : undefined;
  const sides = result.kind === 'binary' && compare !== undefined ? [result.left, result.right] : [result];
  const index = sides.findIndex(({ kind }) => kind !== 'literal');
  const [side, other] = [sides.at(index), sides.at(1 - index)];
  const isNamed = side?.kind === 'variable' && side.name === named?.name;
  const call = isNamed ? named.expression : side;
  const bound = other === undefined ? 0n : other.kind === 'literal' ? other.value : undefined;
  if (call?.kind !== 'function' || call.name !== 'count' || typeof bound !== 'bigint') return undefined;
  const resultFor = (rows: bigint): Literal =>
    compare === undefined ? rows : index === 0 ? compare(rows, bound) : compare(bound, rows);
  return { counted: call.arguments.at(0), isNamed, resultFor, bound };
}
