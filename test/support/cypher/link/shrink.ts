// Makes a difference small. It cuts the text and not the syntax tree, so as to reach into the strings of APOC too.
import { InputProblem } from '../../../../src/logic/errors.js';
import { graphOf, partsOf } from '../graphs.js';
import { compare } from './compare.js';

const TOKEN =
  /'[^']*'|ON (?:CREATE|MATCH) SET|ON ERROR|OPTIONAL \w+|(?:STARTS|ENDS) WITH|WITH HEADERS|DETACH DELETE|\$?\w+(?:\.\w+)*|\\*"|\S/g;
const CLAUSE =
  /^(MATCH|OPTIONAL .*|UNWIND|LOAD|WITH|RETURN|CREATE|MERGE|SET|REMOVE|(DETACH |NODETACH )?DELETE|FOREACH|CALL|UNION|FINISH)$/;
const SUBCLAUSE = /^(WHERE|ORDER|SKIP|LIMIT|ON .*|REPORT|AND|OR|XOR|ELSE)$/;
const opens = (token) => /^([([{]|CASE)$/.test(token);
const closes = (token) => /^([)\]}]|END)$/.test(token);

/** Shorter texts, the shortest first. Most are not Cypher, which the parser finds at little cost. */
function shorterTexts(text) {
  const tokens = [...text.matchAll(TOKEN)];
  const offset = (index) => tokens[index]?.index ?? text.length;
  /** The next token in the same brackets that `isEnd`, or the bracket that closes them. */
  const next = (from, isEnd) => {
    for (let index = from, depth = 0; index < tokens.length; index++) {
      const [token] = tokens[index];
      if (depth === 0 && (closes(token) || isEnd(token))) return index;
      depth += opens(token) ? 1 : closes(token) ? -1 : 0;
    }
    return tokens.length;
  };
  const endsClause = (token) => CLAUSE.test(token) || /^(;|\\*")$/.test(token);
  const endsPart = (token) => endsClause(token) || SUBCLAUSE.test(token) || token === '|';
  const endsItem = (token) => endsPart(token) || token === ',';
  const texts = new Set();
  tokens.forEach(([token], index) => {
    const put = (end, other = '') =>
      texts.add(`${text.slice(0, offset(index))}${other}${text.slice(offset(end))}`);
    const before = tokens[index - 1]?.[0] ?? ';';
    if (before === ';') put(next(index, (other) => other === ';') + 1);
    if (CLAUSE.test(token)) {
      const end = next(index + 1, endsClause);
      put(end);
      put(next(end + 1, endsClause));
      put(next(index + 1, (other) => !CLAUSE.test(other) && endsClause(other)));
      put(end, 'CREATE (:X) ');
    }
    if (SUBCLAUSE.test(token)) put(next(index + 1, endsPart));
    if (token === ',') put(next(index + 1, endsItem));
    if (endsPart(before) || opens(before) || before === 'DISTINCT') put(next(index, endsItem) + 1);
    if (/^(DISTINCT|NOT|DESC)$/.test(token)) put(index + 1);
    if (token === ':' || token === '&') put(index + 2);
    const bracket = opens(token)
      ? index
      : /^[a-zA-Z]/.test(token) && opens(tokens[index + 1]?.[0]) && !endsPart(token) && index + 1;
    if (bracket === false) return;
    const end = next(bracket + 1, () => false) + 1;
    const firstItem = text.slice(offset(bracket + 1), offset(next(bracket + 1, (other) => other === ',')));
    for (const other of ['', '1 ', 'true ', "'a' ", '[1] ', `${firstItem} `]) put(end, other);
  });
  const isWhole = (other) => other.includes(':begin') === other.includes(':commit');
  return [...texts]
    .filter((other) => other.length < text.length && isWhole(other))
    .sort((a, b) => a.length - b.length);
}

function smallerGraphs(graph) {
  const { nodes, edges } = partsOf(graph);
  const withoutNode = (gone) => ({
    nodes: nodes.toSpliced(gone, 1),
    edges: edges
      .filter(({ from, to }) => from !== gone && to !== gone)
      .map(({ from, to, ...rest }) => ({
        ...rest,
        from: from - Number(from > gone),
        to: to - Number(to > gone),
      })),
  });
  const poorer = (items) =>
    items.flatMap((item, index) =>
      [
        ...[...item.properties.keys()].map((gone) => ({
          properties: new Map([...item.properties].filter(([key]) => key !== gone)),
        })),
        ...(item.labels ?? []).map((_, gone) => ({ labels: item.labels.toSpliced(gone, 1) })),
      ].map((change) => items.with(index, { ...item, ...change })),
    );
  return [
    ...nodes.map((_, gone) => withoutNode(gone)),
    ...edges.map((_, gone) => ({ nodes, edges: edges.toSpliced(gone, 1) })),
    ...poorer(nodes).map((others) => ({ nodes: others, edges })),
    ...poorer(edges).map((others) => ({ nodes, edges: others })),
  ].map(graphOf);
}

/** Gives the smallest fault of the same kind that it finds in the time. */
export async function shrink(server, original, seconds) {
  let fault = original;
  const deadline = Date.now() + 1000 * seconds;
  const isStillFault = async (script, graph) => {
    if (Date.now() > deadline) return false;
    try {
      const result = await compare(server, script, graph, { memoryOrders: 40 });
      return result.kind === fault.kind && !/no procedure/.test(result.theirs) && (fault = result);
    } catch (error) {
      if (error instanceof InputProblem) return false;
      throw error;
    }
  };
  // After a success it goes on from the same place, since what failed before mostly fails again.
  const sweep = async (candidatesOf) => {
    for (let index = 0, candidates = candidatesOf(); index < candidates.length;)
      if (await isStillFault(...candidates[index])) candidates = candidatesOf();
      else index++;
  };
  for (let last; last !== fault;) {
    last = fault;

    await sweep(() =>
      shorterTexts(fault.script.text).map((text) => [{ ...fault.script, text }, fault.graph]),
    );
    await sweep(() => smallerGraphs(fault.graph).map((graph) => [fault.script, graph]));
  }
  // The few orders that were tried on the way may have missed an outcome.
  const checked = await compare(server, fault.script, fault.graph);
  return checked.kind === original.kind ? checked : original;
}
