/** What the server checks before it runs a query: that variables are defined, and clauses in their place. */
import { InputProblem, reject } from '../../logic/errors.js';
import type { Span } from '../../logic/script.js';
import type { Clause, Expression, Pattern, ProcedureCall, Projection, Query, Update } from './ast.js';
import {
  aggregatesIn,
  childExpressions,
  computedLabels,
  computedWords,
  declaredBy,
  descendants,
  elementsOf,
  isAggregate,
  isSameText,
  isUpdating,
  present,
  returnsColumns,
  variablesOf,
} from './children.js';
import { checkCreatable } from './creatable.js';
import { partsOf } from './walk.js';

type Scope = Set<string>;

/** In a scope, it stands for variables that are not known before the run. No variable has an empty name. */
const UNKNOWN_VARIABLES = '';

/** The position of the argument whose keys are variables of the nested queries. */
const PARAMETER_MAPS = new Map([
  ['apoc.do.when', 3],
  ['apoc.do.case', 2],
  ['apoc.cypher.doIt', 1],
  ['apoc.cypher.runWrite', 1],
]);

export function checkStatement(query: Query): void {
  checkEndings(query);
  checkQuery(query, () => new Set());
}

export function checkEndings({ parts }: Query): void {
  for (const part of parts) {
    const last = part[part.length - 1];
    const reads = ['match', 'with', 'unwind', 'loadCsv'].includes(last.kind);
    if (reads || (last.kind === 'subquery' && returnsColumns(last.query)))
      reject(
        'a query cannot end with this clause',
        last.span,
        'add `RETURN` or an update, or remove a stray `;`',
      );
  }
}

/** Returns the columns. The variables in `lasting` outlive each WITH. */
function checkQuery(
  query: Query,
  start: (part: readonly Clause[]) => Scope,
  lasting: Scope = new Set(),
): Scope {
  const results = query.parts.map((part) => {
    let scope = start(part);
    for (const clause of part) {
      scope = checkClause(clause, scope, lasting);
      if (clause.kind === 'with') for (const name of lasting) scope.add(name);
    }
    return part.at(-1)?.kind === 'return' ? scope : new Set<string>();
  });
  const [columns = new Set<string>()] = results;
  results.forEach((others, index) => {
    if (others.size !== columns.size || [...others].some((name) => !columns.has(name))) {
      const { span } = query.parts[index][query.parts[index].length - 1];
      reject('the parts of a `UNION` return different columns', span, 'give them the same names with `AS`');
    }
  });
  return columns;
}

function use(name: string, scope: Scope, span: Span): void {
  if (!scope.has(name) && !scope.has(UNKNOWN_VARIABLES))
    reject(
      `variable \`${name}\` is not defined`,
      span,
      'bind it in an earlier clause, and list it in each `WITH` since',
    );
}

function declare(name: string, scope: Scope, span: Span): void {
  if (scope.has(name) && name !== UNKNOWN_VARIABLES)
    reject(`variable \`${name}\` is already declared`, span, 'choose another name');
  scope.add(name);
}

/** Returns the scope after the clause, which may be the given one, changed. */
function checkClause(clause: Clause, scope: Scope, lasting: Scope): Scope {
  switch (clause.kind) {
    case 'match':
      for (const name of clause.patterns.flatMap(variablesOf)) scope.add(name);
      for (const pattern of clause.patterns) checkPattern(pattern, scope);
      checkExpressions(present(clause.where), scope);
      return scope;
    case 'unwind':
    case 'loadCsv':
      checkExpressions([clause.kind === 'unwind' ? clause.list : clause.url], scope);
      declare(clause.variable, scope, clause.span);
      return scope;
    case 'with':
    case 'return':
      checkGrouping(clause, lasting);
      return checkProjection(clause, scope, lasting, clause.kind === 'return' ? lasting : new Set());
    case 'create':
    case 'merge':
      for (const pattern of clause.kind === 'create' ? clause.patterns : [clause.pattern]) {
        checkCreatable(pattern, clause.kind, scope);
        checkPattern(pattern, scope);
      }
      if (clause.kind === 'merge') checkUpdates([...clause.onCreate, ...clause.onMatch], scope);
      return scope;
    case 'update':
      checkUpdates(clause.updates, scope);
      return scope;
    case 'delete':
      checkExpressions(clause.targets, scope);
      for (const { kind, span } of clause.targets)
        if (kind === 'hasLabels') reject('`DELETE` cannot remove a label', span, 'use `REMOVE`');
      return scope;
    case 'foreach': {
      checkExpressions([clause.list], scope);
      const inner = new Set(scope).add(clause.variable);
      for (const step of clause.body) {
        if (step.kind === 'subquery' || !isUpdating(step))
          reject('`FOREACH` can only hold updates', step.span, 'use `UNWIND` or `CALL { … }` instead');
        checkClause(step, inner, lasting);
      }
      return scope;
    }
    case 'subquery': {
      const { imports, query, batches, span } = clause;
      const imported = new Set(imports === '*' ? scope : imports);
      for (const name of imported) use(name, scope, span);
      checkEndings(query);
      const start = ([first]: readonly Clause[]): Scope =>
        new Set(
          imports === undefined && first.kind === 'with' && first.isImplied !== true ? scope : imported,
        );
      const returnsAll = query.parts.some((part) => part.some((last) => last.kind === 'return' && last.star));
      for (const name of checkQuery(query, start, imported))
        if (!returnsAll || !scope.has(name)) declare(name, scope, span);
      if (batches?.statusVariable !== undefined) declare(batches.statusVariable, scope, span);
      return scope;
    }
    case 'call':
      checkExpressions(clause.arguments, scope);
      checkNested(clause);
      for (const { variable } of clause.yields) declare(variable, scope, clause.span);
      checkExpressions(present(clause.where), scope);
      return scope;
  }
}

/** APOC passes the keys of its parameter map, and the columns of an iteration, as variables. */
function checkNested({ name, arguments: operands, nested }: ProcedureCall): void {
  if (name === 'apoc.periodic.iterate') {
    const [source, action] = [nested.get(operands[0]), nested.get(operands[1])];
    const returned = source && checkQuery(source, () => new Set());
    const columns = returned?.size ? returned : [UNKNOWN_VARIABLES];
    // Whether the columns are bound depends on the text and the options. Either way may be meant.
    if (action !== undefined && columnsOf(action, []) === undefined)
      checkQuery(action, () => new Set(columns));
    return;
  }
  const position = PARAMETER_MAPS.get(name);
  const map = position === undefined ? undefined : operands.at(position);
  const keys = map?.kind === 'map' ? map.entries.map(([key]) => key) : [UNKNOWN_VARIABLES];
  for (const query of nested.values())
    checkQuery(query, (part) => new Set(map !== undefined && part === query.parts[0] ? keys : []));
}

/** The columns of a query whose first part starts with these variables. Undefined if the server refuses that. */
export function columnsOf(query: Query, variables: readonly string[]): string[] | undefined {
  try {
    return [...checkQuery(query, (part) => new Set(part === query.parts[0] ? variables : []))];
  } catch (error) {
    if (error instanceof InputProblem) return undefined;
    throw error;
  }
}

function checkProjection(projection: Projection, scope: Scope, lasting: Scope, leftOutOfStar: Scope): Scope {
  const columns: Scope = new Set();
  for (const { expression, name } of projection.items) {
    checkExpressions([expression], scope, true);
    if (columns.has(name))
      reject(`two columns are named \`${name}\``, expression.span, 'rename one with `AS`');
    columns.add(name);
  }
  if (projection.star) for (const name of scope) if (!leftOutOfStar.has(name)) columns.add(name);
  const visible = new Set([...scope, ...columns]);
  const keys = projection.orderBy.map(({ expression }) => expression);
  const aggregates = projection.items.some(({ expression }) => aggregatesIn(expression).length > 0);
  const later = [...keys, ...present(projection.where)];
  const kept = new Set([...columns, ...lasting]);
  const groups = aggregates || projection.distinct;
  const dropped = groups ? [...scope].filter((name) => !kept.has(name)) : [];
  checkExpressions(later, visible, aggregates, dropped);
  if (groups) checkKept(later, projection, scope, kept);
  checkExpressions(present(projection.skip, projection.limit), visible);
  return columns;
}

/** After DISTINCT or an aggregate, a variable that is dropped can only be in a repeat of an item. */
function checkKept(roots: readonly Expression[], { items }: Projection, scope: Scope, kept: Scope): void {
  const pending = new Set(roots);
  for (const part of pending) {
    if (isAggregate(part) || items.some(({ expression }) => isSameText(expression, part))) continue;
    if ('variable' in part) kept.add(part.variable);
    if (part.kind === 'reduce') kept.add(part.accumulator);
    if (part.kind === 'variable' && scope.has(part.name)) use(part.name, kept, part.span);
    for (const child of childExpressions(part)) pending.add(child);
  }
}

/** Beside an aggregate, a variable must have one value in each group. */
function checkGrouping({ star, items }: Projection, lasting: Scope): void {
  const expressions = items.map(({ expression }) => expression);
  const keys = new Set(expressions.filter((expression) => aggregatesIn(expression).length === 0));
  if (star || keys.size === expressions.length) return;
  const fixed = new Set(lasting);
  for (const key of keys)
    for (const part of descendants(key)) if (part.kind === 'variable') fixed.add(part.name);
  const pending = new Set(expressions);
  for (const part of pending) {
    if ('variable' in part) fixed.add(part.variable);
    if (part.kind === 'reduce') fixed.add(part.accumulator);
    if (part.kind === 'variable' && !fixed.has(part.name))
      reject(
        `\`${part.name}\` is neither aggregated nor a grouping key`,
        part.span,
        'make it a column of its own',
      );
    if (!isAggregate(part)) for (const child of childExpressions(part)) pending.add(child);
  }
}

function checkPattern(pattern: Pattern, scope: Scope): void {
  for (const { labels, properties, where } of elementsOf(pattern))
    checkExpressions([...computedLabels(labels), ...present(properties, where)], scope);
}

function checkUpdates(updates: readonly Update[], scope: Scope): void {
  for (const update of updates) {
    if (update.kind === 'property') checkExpressions([update.target, ...computedWords([update.key])], scope);
    else use(update.variable, scope, update.span);
    checkExpressions(update.kind === 'labels' ? computedWords(update.labels) : [update.value], scope);
  }
}

/** A subquery may declare the variables in `dropped` again. */
function checkExpressions(
  roots: readonly Expression[],
  scope: Scope,
  mayAggregate = false,
  dropped: readonly string[] = [],
): void {
  const pending = new Set(roots);
  for (const expression of pending) {
    let children = childExpressions(expression);
    if (expression.kind === 'variable') use(expression.name, scope, expression.span);
    else if (expression.kind === 'subquery')
      checkSubquery(expression, withoutRedeclared(scope, dropped, expression));
    else if (isAggregate(expression)) {
      if (!mayAggregate)
        reject(
          `\`${expression.name}\` cannot aggregate here`,
          expression.span,
          'compute it in a `WITH` first',
        );
      checkExpressions(children, scope);
      children = [];
    } else if ('variable' in expression) {
      const inner = new Set(scope).add(expression.variable);
      if (expression.kind === 'reduce') inner.add(expression.accumulator);
      const outside = expression.kind === 'reduce' ? 2 : 1;
      checkExpressions(children.slice(outside), inner, false, dropped);
      children = children.slice(0, outside);
    }
    for (const child of children) pending.add(child);
  }
}

function withoutRedeclared(scope: Scope, dropped: readonly string[], subquery: Expression): Scope {
  if (dropped.length === 0) return scope;
  const declared = partsOf(subquery)
    .flatMap((part) => ('parts' in part && 'distinct' in part ? (part as Query).parts.flat() : []))
    .flatMap((clause) => ('items' in clause || 'patterns' in clause ? [] : declaredBy(clause)));
  return new Set([...scope].filter((name) => !dropped.includes(name) || !declared.includes(name)));
}

function checkSubquery({ mode, query, span }: Expression & { kind: 'subquery' }, scope: Scope): void {
  const update = query.parts.flat().find(isUpdating);
  if (update !== undefined)
    reject('a subquery in an expression cannot update the graph', update.span, 'use `CALL { … }` instead');
  const columns = checkQuery(query, () => new Set(scope), scope);
  if (mode === 'collect' && columns.size !== 1)
    reject('`COLLECT` must return exactly one column', span, 'end it with `RETURN` and one value');
}
