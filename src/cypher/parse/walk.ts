import type { Clause, Expression, LabelExpression, Update } from './ast.js';
import { mayAggregate } from './children.js';

export type Syntax = Clause | Expression | LabelExpression | Update;

/** Every object in a piece of the syntax tree, nested queries included, in no set order. */
export function partsOf(root: unknown): object[] {
  const parts: object[] = [];
  for (const pending = [root]; pending.length > 0;) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    parts.push(value);
    if (value instanceof Map) for (const nested of value.values()) pending.push(nested);
    else if (Array.isArray(value)) for (const item of value) pending.push(item);
    else
      for (const field in value)
        if (field !== 'span') pending.push((value as Record<string, unknown>)[field]);
  }
  return parts;
}

/** The objects right below it, whatever lists they are in. */
export function childrenOf(part: object): object[] {
  const within = (value: unknown): object[] => {
    if (typeof value !== 'object' || value === null) return [];
    return Array.isArray(value) || value instanceof Map ? [...value.values()].flatMap(within) : [value];
  };
  return Object.entries(part).flatMap(([field, child]) => (field === 'span' ? [] : within(child)));
}

/** The clauses, expressions, label expressions and updates in it. Some kinds name more than one of those. */
export const syntaxIn = (root: unknown): Syntax[] =>
  partsOf(root).filter((part): part is Syntax => 'kind' in part);

/** The names of the variables that it uses, or binds in a pattern or a list. */
export const variablesIn = (root: unknown): string[] =>
  partsOf(root).flatMap((part) => {
    const { kind, name, variable, imports } = part as Partial<Record<string, unknown>>;
    const names: unknown[] = Array.isArray(imports) ? imports : [kind === 'variable' ? name : variable];
    return names.filter((each) => typeof each === 'string');
  });

/** Subqueries aggregate on their own, so they are not looked into. */
export function hasAggregate(expression: Expression): boolean {
  const parts = syntaxIn(expression);
  const nested = new Set(parts.flatMap((part) => (part.kind === 'subquery' ? syntaxIn(part.query) : [])));
  return parts.some((part) => part.kind === 'function' && mayAggregate(part.name) && !nested.has(part));
}

export function conjunctsOf(condition: Expression | undefined): Expression[] {
  if (condition === undefined) return [];
  return condition.kind === 'binary' && condition.operator === 'and'
    ? [condition.left, condition.right].flatMap(conjunctsOf)
    : [condition];
}
