/** A graph in a server, asked the questions that the evaluator answers for a graph in memory. */
import type { Node } from 'neo4j-driver';
import { type Binding, bindNodes } from '../cypher/emit/bindings.js';
import { type CompiledQuery, compileNodes, compileStatement } from '../cypher/emit/compile-check.js';
import { type Naming, QueryBuilder } from '../cypher/emit/query.js';
import type { GraphNode } from '../graph/format.js';
import type { ParameterValues } from '../graph/value-tests.js';
import { withValues } from '../logic/constructs.js';
import type { Concept, Statement } from '../logic/terms.js';
import type { Rewrite } from '../logic/traverse.js';
import { type Parameters, rowsOf, type RunQuery } from './session.js';
import { summaryOf } from './values.js';

export interface NodeList {
  readonly total: number;
  readonly first: GraphNode[];
}

export class LiveGraph {
  private readonly withValues: Rewrite;

  constructor(
    private readonly run: RunQuery,
    private readonly naming: Naming,
    /** The element id of the node of each name and parameter. One whose node is gone denotes nothing. */
    private readonly elementIds: ReadonlyMap<string, string>,
    values: ParameterValues = new Map(),
  ) {
    this.withValues = withValues(values);
  }

  async holds(statement: Statement): Promise<boolean> {
    const [{ holds }] = await this.ask<{ holds: boolean }>(
      compileStatement(this.withValues(statement), this.naming),
    );
    return holds;
  }

  async nodes(concept: Concept, limit: number): Promise<NodeList> {
    const rows = await this.ask<{ node: Node; total: bigint }>(
      compileNodes(this.withValues(concept), this.naming),
      {
        limit: BigInt(limit),
      },
    );
    return { total: Number(rows.at(0)?.total ?? 0), first: rows.map(({ node }) => summaryOf(node)) };
  }

  private ask<Shape>({ text, names }: CompiledQuery, parameters: Parameters = {}): Promise<Shape[]> {
    return rowsOf<Shape>(this.run, text, {
      ...parameters,
      nodes: names.map((name) => this.elementIds.get(name) ?? null),
    });
  }
}

/** The element ids of up to two nodes that match. */
export async function findNodes(
  run: RunQuery,
  naming: Naming,
  binding: Required<Binding>,
): Promise<string[]> {
  const query = new QueryBuilder(naming);
  query.add(`RETURN [node IN ${bindNodes(query, binding, '')} | elementId(node)] AS ids`);
  const [{ ids }] = await rowsOf<{ ids: string[] }>(run, query.text);
  return ids;
}
