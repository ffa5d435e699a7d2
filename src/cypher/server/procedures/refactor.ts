/** The procedures of apoc.refactor that work on the nodes and relationships that they are given. */
import type { Expression } from '../../parse/ast.js';
import { stringOf } from '../../parse/expressions.js';
import type { Behaviour } from './behaviour.js';
import { expanded, type Expansion, failIf } from './expansion.js';
import {
  type Call,
  entriesIn,
  flagIn,
  isNull,
  plainName,
  plainNames,
  type Procedure,
  quoted,
  unknown,
} from './syntax.js';

const FIELDS = ['input', 'output', 'error'];
const OWN_TYPE = ':$(type(old))';

/** Type and ends are fixed, so APOC makes a copy of the relationship and deletes the original. */
function replace(expansion: Expansion, pattern: string, isEager: boolean, end?: Expression): Behaviour {
  const old = expansion.bind(expansion.arguments[0]);
  const hasEnd = end === undefined ? '' : `AND ${expansion.typed(end, 'NODE')} IS NOT NULL`;
  const text = `WITH *, ${old} AS old WHERE ${old} IS NOT NULL ${hasEnd}
    WITH *, id(old) AS input, startNode(old) AS from, endNode(old) AS to
    CREATE ${pattern} SET output += properties(old) DELETE old RETURN input, output, null AS error`;
  return expansion.query(text, { isEager, swallowsErrors: true });
}

const extractNode = expanded(
  'ANY, LIST<STRING>, STRING, STRING',
  FIELDS,
  (expansion, edges, labels, outgoing, incoming) => {
    const text = `${expansion.each(edges, 'RELATIONSHIP', 'old')}
    WITH *, id(old) AS input, startNode(old) AS from, endNode(old) AS to
    CREATE (from)-[${expansion.type(incoming)}]->(output${expansion.labels(labels, 'label IS NOT NULL')}),
      (output)-[${expansion.type(outgoing)}]->(to)
    SET output += properties(old) DELETE old RETURN input, output, null AS error`;
    return expansion.query(text, { swallowsErrors: true, commits: true });
  },
);

const collapseNode = expanded('ANY, STRING', FIELDS, (expansion, nodes, type) => {
  const text = `${expansion.each(nodes, 'NODE', 'node')}
    CALL (*) {
      WITH id(node) AS input, COUNT { ()-->(node) } = 1 AND COUNT { (node)-->() } = 1 AS isLink
      CALL (*) {
        MATCH (from)-[incoming]->(node) WHERE isLink MATCH (node)-[outgoing]->(to)
        CREATE (from)-[output${expansion.type(type)}]->(to)
        SET output += properties(outgoing) SET output += properties(incoming) SET output += properties(node)
        DETACH DELETE node RETURN head(collect(output)) AS output
      }
      RETURN input, output
    }
    RETURN input, output`;
  return expansion.query(text, { swallowsErrors: true });
});

/** A loop becomes a loop of the copy. Each copy also gets the edges that earlier copies have to its original. */
const COPY_EDGES = `
  CALL (node, output) {
    MATCH (node)-[old]->(next) WITH old, CASE WHEN next = node THEN output ELSE next END AS to
    CREATE (output)-[copy${OWN_TYPE}]->(to) SET copy += properties(old)
  }
  CALL (node, output) {
    MATCH (from)-[old]->(node) WHERE from <> node
    CREATE (from)-[copy${OWN_TYPE}]->(output) SET copy += properties(old)
  }`;

const cloneNodes = expanded('LIST<NODE>, BOOLEAN=, LIST<STRING>=', FIELDS, (expansion, nodes) => {
  const [option, skipped] = [expansion.arguments.at(1), expansion.arguments.at(2)];
  const keys = skipped === undefined || isNull(skipped) ? [] : plainNames(skipped);
  const removals =
    skipped === undefined || keys !== undefined
      ? (keys ?? []).map((key) => `REMOVE output.${quoted(key)}`).join(' ')
      : `FOREACH (key IN [key IN ${expansion.typed(skipped, 'LIST<STRING>')} WHERE key <> ''] | REMOVE output[key])`;
  const copy = `CREATE (output:$(labels(node))) SET output += properties(node) ${removals}`;
  const withEdges = flagIn(option, false);
  const edges =
    option === undefined || withEdges !== undefined
      ? COPY_EDGES
      : `CALL (*) { WITH * WHERE ${expansion.typed(option, 'BOOLEAN NOT NULL')} ${COPY_EDGES} }`;
  const all = nodes.kind === 'list' ? expansion.bind(nodes) : expansion.typed(nodes, 'LIST<ANY>');
  const text = `UNWIND ${all} AS node ${failIf('NOT node IS :: NODE NOT NULL')}
    ${withEdges === false ? copy : `CALL (*) { ${copy} WITH output ${edges} RETURN output }`}
    RETURN id(node) AS input, output, null AS error`;
  return expansion.query(text, { swallowsErrors: true });
});

/** For each policy, the clauses that give the properties of `other` to `rel`. */
const POLICIES = new Map(
  Object.entries({
    overwrite: 'SET rel += properties(other)',
    override: 'SET rel += properties(other)',
    discard: 'WITH *, properties(rel) AS own SET rel += properties(other) SET rel += own',
    combine: `CALL (rel, other) {
    UNWIND keys(other) AS key
    WITH key, reduce(items = [], item IN [] + coalesce(rel[key], []) + other[key] |
      CASE WHEN any(known IN items WHERE known = item AND valueType(known) = valueType(item))
      THEN items ELSE items + item END) AS items
    ${failIf('items = [] AND rel[key] IS NOT NULL')}
    SET rel[key] = CASE WHEN rel[key] IS NULL THEN other[key] WHEN size(items) = 1 THEN items[0]
      WHEN all(item IN items WHERE valueType(item) = valueType(items[0])) THEN items ELSE toStringList(items) END
  }`,
  }),
);

const mergeRelationships = expanded('LIST<RELATIONSHIP>, MAP=', ['rel'], (expansion, edges) => {
  const options = entriesIn(expansion.arguments.at(1));
  const policy = options?.get('properties');
  const moves = POLICIES.get(policy === undefined ? 'combine' : (stringOf(policy) ?? ''));
  if (options === undefined || moves === undefined || options.has('singleElementAsArray'))
    return unknown(expansion.call, 'options other than one policy for all properties');
  const all = expansion.typed(edges, 'LIST<RELATIONSHIP>');
  // A list of nulls alone gives null.
  expansion.refuse(
    `NOT ${all} IS :: LIST<RELATIONSHIP NOT NULL> AND any(item IN ${all} WHERE item IS NOT NULL)`,
  );
  return expansion.query(`WITH ${all} AS rels, head(${all}) AS rel WHERE any(item IN rels WHERE true)
    CALL (rel, rels) {
      UNWIND rels AS other WITH DISTINCT other WHERE other <> rel
      ${failIf('startNode(other) <> startNode(rel)', 'endNode(other) <> endNode(rel)')}
      CALL (rel, other) { ${moves} DELETE other }
    }
    RETURN rel`);
});

/** APOC compares as Java does: an integer is no float, and an array equals nothing. */
function isAmong(expansion: Expansion, list: Expression): string {
  const isPlain =
    list.kind === 'list' &&
    list.items.every((item) => item.kind === 'literal' && ['string', 'boolean'].includes(typeof item.value));
  if (isPlain) return `value IN ${expansion.bind(list)}`;
  const isSame = `CASE WHEN value IS :: FLOAT THEN item IS :: FLOAT NOT NULL AND toString(item) = toString(value)
    ELSE NOT value IS :: LIST<ANY> AND NOT item IS :: FLOAT AND item = value END`;
  return `any(item IN ${expansion.typed(list, 'LIST<ANY>')} WHERE ${isSame})`;
}

const normalizeAsBoolean = expanded(
  'ANY, STRING, LIST<ANY>, LIST<ANY>',
  [],
  (expansion, entity, key, trues, falses) => {
    const target = expansion.bind(entity);
    const computed = plainName(key) === undefined ? expansion.typed(key, 'STRING') : undefined;
    const place = computed === undefined ? `${target}${expansion.key(key)}` : `${target}[${computed}]`;
    return expansion.query(`WITH * WHERE ${target} IS :: NODE NOT NULL | RELATIONSHIP NOT NULL
    ${computed === undefined ? '' : failIf(`${computed} IS NULL`)}
    WITH *, ${place} AS value WHERE value IS NOT NULL
    WITH *, ${isAmong(expansion, trues)} AS isTrue, ${isAmong(expansion, falses)} AS isFalse
    ${failIf(...[trues, falses].flatMap((list) => (list.kind === 'list' ? [] : `${expansion.bind(list)} IS NULL`)))}
    SET ${place} = CASE WHEN isTrue AND isFalse THEN value WHEN isTrue THEN true WHEN isFalse THEN false END`);
  },
);

const PICKING_ONE = ['overwrite', 'override', 'discard'];
const MERGE_FLAGS = ['mergeRels', 'produceSelfRel', 'preserveExistingSelfRels', 'singleElementAsArray'];

function mergeNodes(call: Call): Behaviour {
  const [nodes, config] = [call.arguments[0], call.arguments.at(1)];
  const options = entriesIn(config);
  // Only its look at the loops makes APOC fail on a first node that is deleted. Without that, the others are lost.
  if (options === undefined || flagIn(options.get('preserveExistingSelfRels'), true) !== true)
    return unknown(call, 'options that are not written out, or `preserveExistingSelfRels: false`');
  const policy = options.get('properties');
  const byPattern = entriesIn(policy);
  const policies = [...(byPattern?.values() ?? (policy === undefined ? [] : [policy]))].map(stringOf);
  const areAmong = (...names: string[]): boolean => policies.every((each) => names.includes(each ?? ''));
  const isFlag = ([name, value]: [string, Expression]): boolean =>
    MERGE_FLAGS.includes(name) && flagIn(value, false) !== undefined;
  return {
    kind: 'mergeNodes',
    nodes,
    config,
    mayCombine: !areAmong(...PICKING_ONE),
    mayCopyNothing: !areAmong(...PICKING_ONE, 'combine'),
    mayRefuseOptions:
      ![...options].every((option) => option[0] === 'properties' || isFlag(option)) ||
      // The keys of a map of policies are regular expressions.
      ![...(byPattern?.keys() ?? [])].every((pattern) => /^(\w|\.\*?)+$/.test(pattern)),
    mayDropLoops: flagIn(options.get('produceSelfRel'), true) !== true,
    mayMergeEdges: flagIn(options.get('mergeRels'), false) !== false,
  };
}

export const REFACTORING: Readonly<Record<string, Procedure>> = {
  'apoc.refactor.setType': expanded('RELATIONSHIP, STRING', FIELDS, (expansion, _old, type) =>
    replace(expansion, `(from)-[output${expansion.type(type)}]->(to)`, false),
  ),
  'apoc.refactor.invert': expanded('RELATIONSHIP', FIELDS, (expansion) =>
    replace(expansion, `(to)-[output${OWN_TYPE}]->(from)`, true),
  ),
  'apoc.refactor.to': expanded('RELATIONSHIP, NODE', FIELDS, (expansion, _old, end) =>
    replace(expansion, `(from)-[output${OWN_TYPE}]->(${expansion.bind(end)})`, true, end),
  ),
  'apoc.refactor.from': expanded('RELATIONSHIP, NODE', FIELDS, (expansion, _old, end) =>
    replace(expansion, `(${expansion.bind(end)})-[output${OWN_TYPE}]->(to)`, true, end),
  ),
  'apoc.refactor.extractNode': extractNode,
  'apoc.refactor.collapseNode': collapseNode,
  'apoc.refactor.mergeRelationships': mergeRelationships,
  'apoc.refactor.cloneNodes': cloneNodes,
  'apoc.refactor.normalizeAsBoolean': normalizeAsBoolean,
  'apoc.refactor.mergeNodes': { takes: 'LIST<NODE>, MAP=', fields: ['node'], describe: mergeNodes },
};
