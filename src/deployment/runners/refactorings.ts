/** The refactorings that runners have built in, as Cypher that does the same. */
import { quoteName, valueText } from '../../cypher/emit/syntax.js';
import type { Literal } from '../../logic/values.js';

export interface Reach {
  /** Clauses that bind `it` to what is changed. By default that is all there is. */
  readonly rows?: string;
  /** From `IN TRANSACTIONS` on. */
  readonly batches?: string;
}

export type Entities = 'nodes' | 'edges';

const ALL: Record<Entities, string> = { nodes: 'MATCH (it)', edges: 'MATCH ()-[it]->()' };

export const updating = (rows: string, update: string, batches: string | undefined, used = 'it'): string =>
  batches === undefined ? `${rows} ${update}` : `${rows} CALL (${used}) { ${update} } ${batches}`;

export const renameLabel = (from: string, to: string, { rows, batches }: Reach): string =>
  updating(
    rows ?? `MATCH (it:${quoteName(from)})`,
    `REMOVE it:${quoteName(from)} SET it:${quoteName(to)}`,
    batches,
  );

/** `edge` is the pattern of each new one, which gets the name `copy`. */
function replaceEdges(type: string, edge: string, { rows, batches }: Reach): string {
  return updating(
    rows === undefined
      ? `MATCH (a)-[it:${quoteName(type)}]->(b)`
      : `${rows} WITH it, startNode(it) AS a, endNode(it) AS b`,
    `CREATE (a)${edge}(b) SET copy = properties(it) DELETE it`,
    batches,
    'it, a, b',
  );
}

export const renameType = (from: string, to: string, reach: Reach): string =>
  replaceEdges(from, `-[copy:${quoteName(to)}]->`, reach);

export const invertEdges = (type: string, reach: Reach): string =>
  replaceEdges(type, `<-[copy:${quoteName(type)}]-`, reach);

export function renameKey(of: Entities, from: string, to: string, { rows, batches }: Reach): string {
  const old = `it.${quoteName(from)}`;
  const update = `SET it.${quoteName(to)} = ${old} REMOVE ${old}`;
  return updating(`${rows ?? ALL[of]} WHERE ${old} IS NOT NULL`, update, batches);
}

export interface Truths {
  readonly key: string;
  readonly yes: readonly Literal[];
  readonly no: readonly Literal[];
  /** What any other value becomes. A Boolean is also written where there was no value. */
  readonly otherwise: boolean | 'removed' | 'kept';
}

export function normalizeBoolean({ key, yes, no, otherwise }: Truths, { rows, batches }: Reach): string[] {
  const value = `it.${quoteName(key)}`;
  const rest = otherwise === 'kept' ? value : otherwise === 'removed' ? 'null' : String(otherwise);
  const cases = [
    `WHEN ${value} IN ${valueText([...yes, true])} THEN true`,
    `WHEN ${value} IN ${valueText([...no, false])} THEN false`,
  ];
  const filter = typeof otherwise === 'boolean' ? '' : ` WHERE ${value} IS NOT NULL`;
  return (rows === undefined ? Object.values(ALL) : [rows]).map((each) =>
    updating(each + filter, `SET ${value} = CASE ${cases.join(' ')} ELSE ${rest} END`, batches),
  );
}

/**
 * Undefined unless every property is taken from the first node that has it, or every one from the last. A runner also
 * deletes the merged node if `rows` gives it twice, so the caller must rule that out.
 */
export function mergeNodes(rows: string, strategies: readonly string[]): string | undefined {
  const [strategy = 'KEEP_FIRST', other] = new Set(strategies);
  const properties = { KEEP_FIRST: 'discard', KEEP_LAST: 'overwrite' }[strategy];
  if (other !== undefined || properties === undefined) return undefined;
  const call = `CALL apoc.refactor.mergeNodes(nodes, {properties: '${properties}'}) YIELD node`;
  return `${rows} WITH collect(it) AS nodes WHERE size(nodes) > 1 ${call} RETURN count(*)`;
}

/** Whether these clauses give each node at most once: they match one node and at most sort it, or end in DISTINCT. */
export const givesEachOnce = (clauses: string): boolean =>
  /\b(WITH|RETURN)\s+DISTINCT\s+\w+(\s+AS\s+\w+)?(\s+ORDER\s+BY\s[\w\s.,()]*)?\s*$/i.test(clauses)
    ? !/\bUNION\s+ALL\b/i.test(clauses)
    : /^\s*MATCH\s*\([^()]*\)\s*($|(WHERE|WITH|RETURN)\b)/i.test(clauses) &&
      clauses.match(/\b(MATCH|UNWIND|CALL|UNION|FOR|LOAD|MERGE)\b/gi)?.length === 1;
