// Runs a file on a real server as cypher-shell does: each statement commits itself, except between :begin and :commit.
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import neo4j from 'neo4j-driver';
import { readScalar } from '../../../../src/graph/read.js';
import { textOf } from '../../../../src/logic/position.js';
import { propertiesOf } from '../../../../src/neo4j/values.js';

// One text for every graph, since compiling takes longer than running. The server gives out freed ids in any order
// and scans by id, so the nodes are sorted before they get their parts.
const LOAD = `
  CALL () { MATCH (old) DETACH DELETE old }
  CALL () { UNWIND $nodes AS _ CREATE (n) WITH n ORDER BY id(n) RETURN collect(n) AS made }
  FOREACH (i IN range(0, size(made) - 1) | FOREACH (n IN [made[i]] | SET n = $nodes[i].properties, n:$($nodes[i].labels)))
  WITH made UNWIND $edges AS edge
  WITH edge, made[edge.from] AS from, made[edge.to] AS to
  CREATE (from)-[e:$(edge.type)]->(to) SET e = edge.properties`;

const DOWNLOAD = 'MATCH (n) RETURN n, [(n)-[e]->() | e] AS edges';
const LIMIT = { timeout: 10_000 };

function plain(value) {
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, plain(item)]));
}

function valuesOf({ properties }) {
  const written = propertiesOf(properties, (key) => {
    throw new Error(`the value of ${key} has no form in a graph`);
  });
  const read = (value) => (Array.isArray(value) ? value.map(readScalar) : readScalar(value));
  return new Map(Object.entries(written).map(([key, value]) => [key, read(value)]));
}

export class Server {
  /** With `replans`, each file is planned by the statistics of its own graph. */
  constructor({ NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD, NEO4J_IMPORT }, { replans = false } = {}) {
    this.replans = replans;
    this.driver = neo4j.driver(NEO4J_URI, neo4j.auth.basic(NEO4J_USERNAME, NEO4J_PASSWORD), {
      useBigInt: true,
    });
    // Looking for what to warn of is a good part of compiling.
    this.session = this.driver.session({ notificationFilter: { minimumSeverityLevel: 'OFF' } });
    this.imports = NEO4J_IMPORT;
  }

  async close() {
    await this.session.close();
    await this.driver.close();
  }

  async dropSchema() {
    for (const [kind, listing] of [
      ['CONSTRAINT', 'SHOW CONSTRAINTS YIELD name'],
      ['INDEX', 'SHOW RANGE INDEXES YIELD name'],
    ]) {
      const { records } = await this.session.run(listing);
      for (const record of records) await this.session.run(`DROP ${kind} \`${record.get('name')}\``);
    }
  }

  /** Takes and gives the parts of a graph. Gives `error` in their place if a statement fails. */
  async run(file, { parameters, files }, { nodes, edges }) {
    for (const [url, text] of files) writeFileSync(join(this.imports, basename(url)), text);
    const links = edges.map((edge) => ({ ...edge, from: BigInt(edge.from), to: BigInt(edge.to) }));
    const load = () => this.session.run(LOAD, plain({ nodes, edges: links }));
    await load().catch(() => this.#emptyInBatches().then(load));
    if (this.replans) await this.session.run('CALL db.prepareForReplanning()');
    const error = await this.#runStatements(file, plain(parameters));
    if (file.statements.some(({ kind, transaction }) => kind !== 'query' && !transaction))
      await this.dropSchema();
    return error ? { error } : this.#download();
  }

  /** For what a run left behind that is too much for one transaction. */
  async #emptyInBatches() {
    // Not IN TRANSACTIONS, whose outer transaction would hold every row.
    for (const pattern of ['()-[old]->()', '(old)'])
      for (let hasDeleted = true; hasDeleted;) {
        const { summary } = await this.session.run(`MATCH ${pattern} WITH old LIMIT 100 DELETE old`);
        hasDeleted = summary.counters.containsUpdates();
      }
  }

  async #runStatements({ statements }, parameters) {
    let transaction;
    try {
      for (const { span } of statements) {
        const text = textOf(span);
        if (text === ':begin') transaction = await this.session.beginTransaction(LIMIT);
        else if (text === ':commit') await transaction.commit();
        else if (transaction?.isOpen()) await transaction.run(text, parameters);
        else await this.session.run(text, parameters, LIMIT);
      }
    } catch (error) {
      // An error without a code is an answer that the server botched. One about the connection ends the test.
      if (!/^(Neo\.|N\/A$)/.test(error.code)) throw error;
      return error;
    } finally {
      await transaction?.close();
    }
  }

  async #download() {
    const rows = (await this.session.run(DOWNLOAD)).records.map((record) => record.toObject());
    const positions = new Map(rows.map(({ n }, position) => [n.elementId, position]));
    return {
      nodes: rows.map(({ n }) => ({ labels: n.labels, properties: valuesOf(n) })),
      edges: rows.flatMap(({ edges }, from) =>
        edges.map((edge) => ({
          from,
          type: edge.type,
          to: positions.get(edge.endNodeElementId),
          properties: valuesOf(edge),
        })),
      ),
    };
  }
}
