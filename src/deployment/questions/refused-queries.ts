/** The statements that the parser takes and Neo4j 5 does not, as far as they are known. */
import type { Clause, Expression, Query } from '../../cypher/parse/ast.js';
import { isUpdating } from '../../cypher/parse/children.js';
import { tokenize } from '../../cypher/parse/tokens.js';
import { behaviourOf, describeCall } from '../../cypher/server/procedures/catalog.js';
import { isMisformed } from '../../cypher/server/procedures/compiles.js';
import { entriesIn } from '../../cypher/server/procedures/syntax.js';
import { inFile, textOf } from '../../logic/position.js';
import type { Span } from '../../logic/script.js';

const isWrongSize = (size: Expression | undefined): boolean =>
  size?.kind === 'literal' && !(typeof size.value === 'bigint' && size.value > 0n);

function hasWrongBatches(clause: Clause, index: number, clauses: readonly Clause[]): boolean {
  if (clause.kind === 'call')
    return (
      behaviourOf(clause).kind === 'batches' &&
      ['batchSize', 'concurrency'].some((key) => isWrongSize(entriesIn(clause.arguments.at(2))?.get(key)))
    );
  if (clause.kind !== 'subquery' || clause.batches === undefined) return false;
  return (
    isWrongSize(clause.batches.size) ||
    clauses.slice(0, index).some((each) => isUpdating(each) && !('batches' in each && each.batches))
  );
}

export function isRefusedQuery(query: Query, span: Span): boolean {
  if (query.parts.some((clauses) => clauses.some(hasWrongBatches))) return true;
  const text = textOf(span);
  // A runner's XML may stand in the place of the query, and Cypher 25 needs no WITH after a write.
  if (text.startsWith('<') || /^CYPHER\s+25\b/i.test(text)) return false;
  if (/^CYPHER\s+[1-4]\.\d/i.test(text)) return true;
  const standsAlone = query.parts.flat().length === 1 && query.parts[0][0].kind === 'call';
  return isMisformed(
    query,
    tokenize(text, () => inFile(span)),
    standsAlone,
    describeCall,
  );
}
