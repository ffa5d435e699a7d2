/** Each clause of a run copies its rows, which is slow for a statement that has thousands of CREATEs and variables. */
import type { Clause, CypherStatement, Pattern } from '../parse/ast.js';
import { computedLabels, descendants, elementsOf, present } from '../parse/children.js';

const readsGraph = (pattern: Pattern): boolean =>
  elementsOf(pattern)
    .flatMap(({ labels, properties }) => [...computedLabels(labels), ...present(properties)])
    .some((root) => [...descendants(root)].some(({ kind }) => kind === 'subquery'));

function joined(clauses: readonly Clause[]): readonly Clause[] {
  const result: Clause[] = [];
  let patterns: Pattern[] | undefined;
  for (const clause of clauses) {
    if (clause.kind !== 'create' || clause.patterns.some(readsGraph)) {
      patterns = undefined;
      result.push(clause);
    } else if (patterns === undefined)
      result.push({ ...clause, patterns: (patterns = [...clause.patterns]) });
    else for (const pattern of clause.patterns) patterns.push(pattern);
  }
  return result;
}

const MANY_CLAUSES = 8;

/** It does the same with one CREATE for each row of them that asks nothing of the graph. */
export const withJoinedCreates = (statement: CypherStatement): CypherStatement =>
  statement.kind === 'query' && statement.query.parts.some(({ length }) => length >= MANY_CLAUSES)
    ? { ...statement, query: { ...statement.query, parts: statement.query.parts.map(joined) } }
    : statement;
