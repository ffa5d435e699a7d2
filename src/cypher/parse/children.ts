/** Ways into the syntax tree that the checks and the runner share. */
import type { Clause, Element, Expression, LabelExpression, Pattern, Query, Update, Word } from './ast.js';

const AGGREGATES = new Set(
  `count collect sum avg min max stdev stdevp percentilecont percentiledisc
   collect_list percentile_cont percentile_disc stdev_samp stdev_pop`.split(/\s+/),
);

/** A function with a namespace may be a user's aggregate. Those of APOC and of the built-in types are known. */
export const mayAggregate = (name: string): boolean =>
  AGGREGATES.has(name) ||
  name.startsWith('apoc.agg.') ||
  (name.includes('.') &&
    !/^(apoc|date|datetime|localdatetime|time|localtime|duration|point|vector|coll|db|graph)\./.test(name));

export type FunctionCall = Extract<Expression, { kind: 'function' }>;

export const present = <Item>(...items: (Item | undefined)[]): Item[] =>
  items.filter((item) => item !== undefined);

export const computedWords = (words: readonly Word[]): Expression[] =>
  words.filter((word) => typeof word !== 'string');

export function computedLabels(labels: LabelExpression | undefined): Expression[] {
  if (labels === undefined || labels.kind === 'any') return [];
  if (labels.kind === 'name') return computedWords([labels.name]);
  return labels.kind === 'not' ? computedLabels(labels.operand) : labels.operands.flatMap(computedLabels);
}

export const elementsOf = ({ nodes, relationships }: Pattern): Element[] => [...nodes, ...relationships];

export const variablesOf = (pattern: Pattern): string[] =>
  [pattern, ...elementsOf(pattern)].flatMap(({ variable }) => variable ?? []);

/** The expressions directly inside, but not those of a subquery. */
export function childExpressions(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'literal':
    case 'parameter':
    case 'variable':
    case 'subquery':
      return [];
    case 'list':
      return expression.items;
    case 'map':
      return expression.entries.map(([, value]) => value);
    case 'mapProjection':
      return [expression.target, ...expression.entries.map(([, value]) => value)];
    case 'property':
    case 'hasType':
      return [expression.target];
    case 'hasLabels':
      return [expression.target, ...computedLabels(expression.labels)];
    case 'index':
      return [expression.target, expression.index];
    case 'slice':
      return present(expression.target, expression.from, expression.to);
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'function':
      return expression.arguments;
    case 'case':
      return [...expression.branches.flat(), ...present(expression.otherwise)];
    case 'comprehension':
      return present(expression.list, expression.where, expression.value);
    case 'quantifier':
      return [expression.list, expression.where];
    case 'reduce':
      return [expression.initial, expression.list, expression.step];
  }
}

/** The expression and all that are inside it, each once. A loop, since a chain of `+` is as deep as it is long. */
export function descendants(root: Expression): Set<Expression> {
  const found = new Set([root]);
  for (const expression of found) for (const child of childExpressions(expression)) found.add(child);
  return found;
}

/** Every object in a piece of the tree, subqueries included, but not the queries in the strings of APOC. */
export function ownSyntaxOf(root: object): Set<object> {
  const parts = new Set([root]);
  for (const part of parts)
    if (Array.isArray(part)) {
      for (const item of part as unknown[]) if (typeof item === 'object' && item !== null) parts.add(item);
    } else
      for (const key in part) {
        const child = (part as Record<string, unknown>)[key];
        if (typeof child === 'object' && child !== null && key !== 'span') parts.add(child);
      }
  return parts;
}

/** Whether two expressions are written alike. */
export function isSameText(left: Expression, right: Expression): boolean {
  const text = (expression: Expression): string =>
    JSON.stringify(expression, (key, value: unknown) =>
      key === 'span' ? undefined : typeof value === 'bigint' ? [`${value}`] : value,
    );
  return left.kind === right.kind && text(left) === text(right);
}

export const isAggregate = (expression: Expression): expression is FunctionCall =>
  expression.kind === 'function' && AGGREGATES.has(expression.name);

export const aggregatesIn = (root: Expression): FunctionCall[] => [...descendants(root)].filter(isAggregate);

/** Whether a subquery gives columns back, rather than leaving the outer rows as they are. */
export function returnsColumns({ parts }: Query): boolean {
  const last = parts.at(0)?.at(-1);
  return last?.kind === 'return' && (last.star || last.items.length > 0);
}

/** The variables that a clause binds for those after it. Those of a pattern may have been bound before. */
export function declaredBy(clause: Clause): string[] {
  if ('items' in clause) return clause.items.map(({ name }) => name);
  if ('patterns' in clause) return clause.patterns.flatMap(variablesOf);
  if (clause.kind === 'merge') return variablesOf(clause.pattern);
  if (clause.kind === 'call') return clause.yields.map(({ variable }) => variable);
  if (clause.kind === 'unwind' || clause.kind === 'loadCsv') return [clause.variable];
  if (clause.kind !== 'subquery') return [];
  const returned = (part: readonly Clause[]): readonly Clause[] => {
    const last = part.at(-1);
    return last?.kind !== 'return' ? [] : last.star ? part : [last];
  };
  return [
    ...clause.query.parts.flatMap(returned).flatMap(declaredBy),
    ...present(clause.batches?.statusVariable),
  ];
}

/** Whether the first clause of a subquery without a list of imports names some, and so sees the outer variables. */
export const isImporting = (first: Clause): boolean =>
  first.kind === 'with' &&
  first.isImplied !== true &&
  first.items.every(({ expression }) => expression.kind === 'variable');

/** Whether a clause has an updating clause in it. Procedures do not count. */
export function isUpdating(clause: Clause): boolean {
  if (clause.kind === 'subquery') return clause.query.parts.some((part) => part.some(isUpdating));
  return ['create', 'merge', 'update', 'delete', 'foreach'].includes(clause.kind);
}

const setsWrittenKey = (item: Update | undefined): item is Update & { kind: 'property' } =>
  item?.kind === 'property' &&
  (typeof item.key === 'string' || (item.key.kind === 'literal' && !item.key.isJoined));

/** Neighbours that set written-out keys of one target are one step on the server, so `SET n.a = n.b, n.b = n.a` swaps. */
export const areOneStep = (item: Update | undefined, next: Update | undefined): boolean =>
  setsWrittenKey(item) &&
  setsWrittenKey(next) &&
  next.opensSet !== true &&
  isSameText(item.target, next.target);

/** The variable whose node or edge the item changes. Empty, as no variable is, if an expression gives that. */
export function variableUpdatedBy(update: Update): string {
  if (update.kind !== 'property') return update.variable;
  return update.target.kind === 'variable' ? update.target.name : '';
}
