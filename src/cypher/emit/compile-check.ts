/** Read-only queries about constraints. */
import { getOrCreate } from '../../logic/collections.js';
import type { Concept, Statement } from '../../logic/terms.js';
import { Conditions } from './conditions.js';
import { type Naming, QueryBuilder } from './query.js';

export interface CompiledQuery {
  readonly text: string;
  /** The query expects their element ids as the list `$nodes`, with null for a node that was deleted. */
  readonly names: readonly string[];
}

function compile(
  naming: Naming,
  finish: (query: QueryBuilder, conditions: Conditions) => void,
): CompiledQuery {
  const query = new QueryBuilder(naming);
  const lists = new Map<string, string>();
  const listForName = (name: string): string =>
    getOrCreate(lists, name, () => {
      const node = query.fresh('n');
      return query.bind(
        'node',
        `COLLECT { MATCH (${node}) WHERE elementId(${node}) = $nodes[${lists.size}] RETURN ${node} }`,
      );
    });
  finish(query, new Conditions(query, listForName));
  return { text: query.text, names: [...lists.keys()] };
}

/** One row, with the Boolean `holds`. */
export const compileStatement = (statement: Statement, naming: Naming): CompiledQuery =>
  compile(naming, (query, conditions) => {
    query.add(`RETURN ${conditions.holds(statement)} AS holds`);
  });

/** A row for each of the first `$limit` nodes: `node`, and `total`, the number of them all. */
export const compileNodes = (concept: Concept, naming: Naming): CompiledQuery =>
  compile(naming, (query, conditions) => {
    const nodes = conditions.listOf(conditions.prepare(concept));
    query.add(`UNWIND ${nodes}[..$limit] AS node RETURN node, size(${nodes}) AS total`);
  });
