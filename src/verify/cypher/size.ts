/** Which files are too large for one question about all of them. */
import type { CypherFile, CypherStatement } from '../../cypher/parse/ast.js';

export const MANY_STATEMENTS = 100;
const MANY_NODES = 40;
const SEVERAL_NODES = 6;

/** The nodes that its patterns and its lists of rows write out. */
function nodesIn(statement: CypherStatement): number {
  let count = 0;
  for (const clause of statement.kind === 'query' ? statement.query.parts.flat() : []) {
    if (clause.kind === 'unwind' && clause.list.kind === 'list')
      count += clause.list.items.filter(({ kind }) => kind === 'map').length;
    for (const { nodes } of clause.kind === 'create'
      ? clause.patterns
      : clause.kind === 'merge'
        ? [clause.pattern]
        : [])
      count += nodes.filter(({ labels, properties }) => labels ?? properties).length;
  }
  return count;
}

const nodesOf = ({ statements }: CypherFile): number =>
  statements.reduce((sum, each) => sum + nodesIn(each), 0);

export const isLarge = (file: CypherFile): boolean =>
  file.statements.length >= MANY_STATEMENTS || nodesOf(file) >= MANY_NODES;

/** It has so many that to run it is quicker than to reason about each. */
export const writesOutNodes = (file: CypherFile): boolean => nodesOf(file) >= SEVERAL_NODES;

/** The first statements, as many as are not large. */
export function openingOf({ statements }: CypherFile): CypherStatement[] {
  let nodes = 0;
  return statements.slice(0, MANY_STATEMENTS - 1).filter((each) => (nodes += nodesIn(each)) < MANY_NODES);
}
