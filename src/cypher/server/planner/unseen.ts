/** The reads that the planner fails to protect from the writes of the same query. */
import { cached } from '../../../logic/collections.js';
import type { Clause, Expression, Pattern, Query, Word } from '../../parse/ast.js';
import { isUpdating, ownSyntaxOf, returnsColumns, variablesOf } from '../../parse/children.js';
import { conjunctsOf, type Syntax } from '../../parse/walk.js';

/** The planner does not count these as reads, so they see the writes for earlier rows, and miss those for later ones. */
export function isUnseenRead(expression: Expression): boolean {
  if (expression.kind === 'function') return /^(keys$|startnode$|endnode$|apoc\.)/.test(expression.name);
  if (expression.kind === 'mapProjection') return expression.all;
  const first = expression.kind === 'subquery' ? expression.query.parts[0][0] : undefined;
  return first?.kind === 'match' && first.patterns.some(({ selector }) => selector !== undefined);
}

/** Where a projection reads one property of its entity twice, as `n {.id, key: n.id}` does, one of the reads may give null. */
export function readsKeyTwice({ target, entries }: Expression & { kind: 'mapProjection' }): boolean {
  const isTarget = (other: Expression): boolean =>
    other.kind === 'variable' && target.kind === 'variable' && other.name === target.name;
  const keys = entries.flatMap(([, value]) =>
    value.kind === 'property' && isTarget(value.target) ? [value.key] : [],
  );
  return new Set(keys).size < keys.length;
}

/** Whether the planner may answer it from a node's number of relationships. */
export function isDegree(expression: Expression): boolean {
  const first = expression.kind === 'subquery' ? expression.query.parts[0][0] : undefined;
  if (first?.kind !== 'match' || first.where !== undefined || first.patterns.length > 1) return false;
  const [{ nodes, relationships }] = first.patterns;
  return relationships.length === 1 && nodes.every(({ labels, properties }) => !labels && !properties);
}

/** Inside a SET, MERGE or FOREACH, the planner does not keep a subquery apart from the writes around it. */
const readsInWrite = cached((query: Query): boolean => {
  const hasRead = (clause: Clause): boolean =>
    clause.kind === 'subquery'
      ? readsInWrite(clause.query)
      : ['update', 'merge', 'foreach'].includes(clause.kind) &&
        [...(ownSyntaxOf(clause) as Set<Expression>)].some((part) => 'mode' in part);
  return query.parts.flat().some(hasRead);
});

/** So is `SET x = entity`, where the planner cannot tell that it is an entity. */
export function isTyped(entity: Expression, query: Query): boolean {
  if (entity.kind !== 'variable') return false;
  const parts = [...ownSyntaxOf(query)];
  const patterns = parts.filter((part): part is Pattern => 'relationships' in part);
  const isComputed = (parts as Clause[]).some((part) =>
    part.kind === 'with'
      ? part.items.some(({ name, expression }) => name === entity.name && expression.kind !== 'variable')
      : part.kind === 'unwind' && part.variable === entity.name,
  );
  return !isComputed && patterns.flatMap(variablesOf).includes(entity.name);
}

const isNamed = (expression: Expression, name: string | undefined): boolean =>
  expression.kind === 'variable' && expression.name === name;

/**
 * The planner may take a bare scan of relationships for safe from all writes. Yet it passes over those that were deleted
 * for earlier rows. An index may answer the conditions on the relationship, so only a label at an end makes it filter.
 */
export const scansThatLoseRows = cached((clauses: readonly Clause[]): readonly Pattern[] => {
  const parts = [...ownSyntaxOf(clauses)] as Syntax[];
  const targets = parts.flatMap((part) => (part.kind === 'delete' ? part.targets : []));
  if (targets.length === 0) return [];
  const isRebound = (name: string | undefined): boolean =>
    parts.some((part) =>
      'items' in part && part.kind !== 'list'
        ? part.items.some((item) => item.name === name && !isNamed(item.expression, name))
        : (part.kind === 'foreach' || part.kind === 'unwind') && part.variable === name,
    );
  return barePatterns(clauses, new Set()).filter(
    ({ relationships: [{ variable }] }) =>
      !targets.every((target) => isNamed(target, variable)) || isRebound(variable),
  );
});

/** Those of one relationship, neither end of which has been given a label. `given` are the variables that have. */
function barePatterns(clauses: readonly Clause[], given: ReadonlySet<string | undefined>): Pattern[] {
  let labelled = new Set(given);
  const keeping = (isKept: (name: string | undefined) => boolean): Set<string | undefined> =>
    new Set([...labelled].filter(isKept));
  return clauses.flatMap((clause) => {
    if (clause.kind === 'subquery') {
      const { imports = [], query } = clause;
      const imported = keeping((name) => imports === '*' || imports.some((each) => each === name));
      return query.parts.flatMap((part) => barePatterns(part, imported));
    }
    if (clause.kind === 'with')
      labelled = keeping((name) => {
        const item = clause.items.find((each) => each.name === name);
        return item === undefined ? clause.star : isNamed(item.expression, name);
      });
    if (clause.kind !== 'match') return [];
    for (const { variable, labels } of clause.patterns.flatMap(({ nodes }) => nodes))
      if (variable !== undefined && labels !== undefined) labelled.add(variable);
    return clause.patterns.filter(
      ({ nodes, relationships }) =>
        relationships.length === 1 && !nodes.some(({ variable, labels }) => labels ?? labelled.has(variable)),
    );
  });
}

/**
 * The position from which clauses read entities out of lists and maps that a later one deletes, or -1. Only a search
 * for relationships in between, or for what is deleted, makes the planner hold the rows back.
 */
export const unguardedFrom = cached((clauses: readonly Clause[]): number => {
  let start = 0;
  const unwound = new Set<string | undefined>();
  const searches = ({ relationships }: Pattern): boolean =>
    relationships.some(({ variable }) => !unwound.has(variable));
  for (const [at, clause] of clauses.entries()) {
    if (clause.kind === 'unwind') unwound.add(clause.variable);
    const patterns =
      clause.kind === 'match' ? clause.patterns : clause.kind === 'merge' ? [clause.pattern] : [];
    if (patterns.some(searches)) {
      start = at + 1;
      unwound.clear();
    }
    const targets = [...(ownSyntaxOf(clause) as Set<Clause>)].flatMap((part) =>
      part.kind === 'delete' ? part.targets : [],
    );
    const isFound = (name: string): boolean =>
      !unwound.has(name) &&
      clauses
        .slice(start, at)
        .some((earlier) => earlier.kind === 'match' && earlier.patterns.flatMap(variablesOf).includes(name));
    const isListed = (target: Expression): boolean =>
      target.kind !== 'variable' || (unwound.size > 0 && !isFound(target.name));
    if (targets.some(isListed)) return start;
  }
  return -1;
});

/** The rows of one part of a UNION may pass through the clauses after it before the next part starts. */
export const hasUnion = (clause: Clause): boolean =>
  clause.kind === 'subquery' &&
  returnsColumns(clause.query) &&
  (clause.query.parts.length > 1 || clause.query.parts[0].some(hasUnion));

const writesBesideUnion = (clauses: readonly Clause[]): boolean =>
  (clauses.length > 1 && clauses.some(hasUnion) && clauses.some(isUpdating)) ||
  clauses.some((clause) => clause.kind === 'subquery' && clause.query.parts.some(writesBesideUnion));

const partsOf = (root: object): Syntax[] => [...ownSyntaxOf(root)] as Syntax[];
const isChoice = (part: Syntax): boolean =>
  'operator' in part
    ? ['or', 'xor', 'not'].includes(part.operator)
    : part.kind === 'or' || part.kind === 'not';

/** The planner turns a choice of labels, as in `n:A|B` or `n:A OR n:B`, into one test that it does not count as a read. */
function choosesLabel(clause: Clause, written: readonly Word[]): boolean {
  const isWritten = (name: Word): boolean =>
    written.some((word) => word === name || typeof word !== 'string');
  return partsOf(clause).some((choice) => {
    const names = isChoice(choice)
      ? partsOf(choice).flatMap((part) => (part.kind === 'name' ? [part.name] : []))
      : [];
    return names.length > 1 && names.some(isWritten);
  });
}

/** Where indexes answer each side of a choice, the planner holds back the rows of only one side. None answers IS NULL. */
function choosesIndex(clause: Clause): boolean {
  const isNullTest = (side: Expression): boolean => side.kind === 'unary' && side.operator === 'isNull';
  const isUnion = (part: Syntax): boolean => {
    if (part.kind === 'unary') return part.operator === 'not' && conjunctsOf(part.operand).length > 1;
    if (part.kind !== 'binary') return part.kind === 'or';
    return isChoice(part) && !isNullTest(part.left) && !isNullTest(part.right);
  };
  return (clause.kind === 'match' || clause.kind === 'with') && partsOf(clause).some(isUnion);
}

/** The planner takes a subquery's tests of an imported node for tests by which it was found, and so misses a clash. */
const filtersInside = (clause: Clause): boolean =>
  clause.kind === 'subquery' &&
  returnsColumns(clause.query) &&
  clause.query.parts
    .flat()
    .some((inner) => inner.kind === 'match' || ('where' in inner && inner.where) || filtersInside(inner));

const picksBranch = (part: Syntax): boolean => part.kind === 'with' && part.picksBranch === true;

/** The clauses that the planner may fail to keep apart from the writes of the others. */
export const overlookedIn = cached((clauses: readonly Clause[]): Clause[] => {
  if (!clauses.some(isUpdating)) return [];
  const parts = partsOf(clauses);
  const written = parts.flatMap((part) => (part.kind === 'labels' ? part.labels : []));
  const readsKey = parts.some((part) => ['property', 'index', 'map'].includes(part.kind));
  const changesEntities = parts.some(({ kind }) => ['create', 'merge', 'delete'].includes(kind));
  const isMisled =
    (changesEntities && clauses.some(filtersInside)) || (readsKey && clauses.some(choosesIndex));
  const isNested = (clause: Clause): boolean =>
    clause.kind === 'subquery' &&
    clause.query.parts.some((part) =>
      partsOf(part).some((inner) => 'patterns' in inner && choosesIndex(inner)),
    );
  return clauses.filter(
    (clause) =>
      picksBranch(clause) ||
      (isMisled && clause.kind === 'match') ||
      (readsKey && isNested(clause)) ||
      (written.length > 0 && choosesLabel(clause, written)),
  );
});

/** Whether a query has such a read wherever it runs. The others depend on its values. */
export const hasUnseenRead = (query: Query): boolean =>
  readsInWrite(query) ||
  partsOf(query).some(picksBranch) ||
  query.parts.some(
    (part) =>
      scansThatLoseRows(part).length > 0 ||
      unguardedFrom(part) >= 0 ||
      overlookedIn(part).length > 0 ||
      writesBesideUnion(part),
  );
